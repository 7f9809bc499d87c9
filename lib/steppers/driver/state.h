/* How a stepper is stored. */
#ifndef TODAI_STEPPERS_DRIVER_STATE_H
#define TODAI_STEPPERS_DRIVER_STATE_H

#include <toda/stepper.h>

#include "kernels/kernels.h"
#include "state/lattice/state.h"
#include "steppers/plain/kept.h"

enum {
    TODAI_NAME_SIZE = 64,
    TODAI_MAX_HISTORY = 64,
    TODAI_MAX_SCRATCH = 256,
    TODAI_MAX_VALUES = 65536
};

/* With the lattice, the options and the history, this decides every later bit. */
typedef struct todai_progress {
    uint64_t age; /* steps since the fresh start */

    /* The current stretch of equal steps: the time is run_origin + run_steps * run_dt. */
    double run_origin, run_dt;
    uint64_t run_steps;

    double proposal; /* the length of an adaptive method's next step; 0 before the first */

    /* The infinite lattice's window is refitted after so many steps or so much time. */
    uint64_t window_steps;
    double window_time;
    /* The largest entry at the fresh start, which says what is negligible; with added forces, the
     * largest that error control has seen. */
    double amplitude;
} todai_progress;

/* What health.c remembers. No bit of a run depends on it. */
typedef struct todai_health {
    uint64_t life_before;          /* the stepper's steps, less its age */
    uint64_t last_look, next_look; /* in the steps of its whole life */
    double energy, time;           /* the baseline; the energy is NaN if it is free to change */
    double scale;                  /* against which the energy's change counts */
    double longest_step;           /* that has been checked */
    bool has_baseline, told_unstable, told_energy, is_ignored;
} todai_health;

enum { TODAI_TRAIL = 4 };

/* An event function's values at the ends of the last steps, the latest first. */
typedef struct todai_trail {
    double times[TODAI_TRAIL], values[TODAI_TRAIL];
    double cut_at; /* the event at which the last step's search was cut short, or NaN */
    double bulge;  /* as the last search found it */
    uint8_t count;
    uint8_t trust; /* for so many more steps, they may stand for a search */
    bool began_at_zero;
} todai_trail;

struct toda_stepper {
    toda_lattice *lattice;
    toda_method method;
    toda_stepper_options options; /* owns its baths */
    toda_storage storage;
    void *self;
    int error_power; /* see todai_setup */
    bool created;

    /* If `started` and the lattice still has this revision, progress and history hold. Otherwise
     * the next step is a fresh start. */
    bool started;
    uint64_t revision;
    todai_progress progress;
    todai_health health;
    todai_trail *trail; /* NULL until a run has had events */

    /* Planes that hold the sites [origin, origin + capacity), like the lattice's. Each list has
     * one entry for each array in `storage`. */
    int64_t origin;
    size_t capacity;
    ptrdiff_t pad;   /* 0 if neither the method nor the frame looks past the sites */
    double **planes; /* owns the three lists and `slopes` */
    double **history, **next_history, **scratch;
    double *values, *next_values;

    double *slopes;        /* a plane for the frame's calls */
    double **frame_arrays; /* the three lists as a frame sees them */
    todai_plain plain;
    const todai_kernels *kernels;
    todai_tiling tiling;
    double sound_speed;

    struct todai_engine *engine;   /* takes the steps in place of the method; or NULL */
    struct todai_hazards *hazards; /* what error control must not step over; or NULL */
    struct todai_meter *meters;    /* what is measured during runs */
};

/* Whether progress and history hold. */
static inline bool todai_stepper_is_current(const toda_stepper *stepper)
{
    return stepper->started && stepper->revision == stepper->lattice->revision;
}

#endif
