/* The paper's runs, kept in a folder.
 *
 * A trajectory is one data, method and dt. It is cut into segments, one for each time, which are
 * the runs of the sweep. A finished segment leaves a checkpoint NAME.state, from which it is scored
 * and the next segment starts; an unfinished one leaves NAME.part. Stepping never needs a
 * reference. */
#ifndef TOOLS_REPRODUCE_H
#define TOOLS_REPRODUCE_H

#include "bench/sweep.h"
#include "common/progress.h"

#define PAPER_LAST_TIME 5000.0

typedef struct reproduction {
    sweep grid;
    const char *folder;
    double save_interval;        /* In seconds. */
    toda_reference **references; /* For each data and time; NULL until needed. */
    bool *reference_failed;
    progress meter;
} reproduction;

bool step_divides(double dt, double time);

/* toda_stepper_advance(), without the sites that can no longer change a score. */
toda_status cone_advance(toda_stepper *stepper, const toda_lattice *lattice, double time, double dt,
                         const toda_observer *observer, toda_error *error);

/* Roughly the site-steps of that, from 0 to `time`. */
double cone_cost(double time, double dt);

/* The path of a segment's "state" or "part", for the caller to free. */
char *segment_path(const reproduction *work, size_t segment, const char *kind);
bool segment_has(const reproduction *work, size_t segment, const char *kind);

/* Loads a segment's "state" or "part", and returns the processor time spent on its trajectory.
 * `stepper` may be NULL. */
double segment_load(const reproduction *work, size_t segment, const char *kind,
                    toda_lattice **lattice, toda_stepper **stepper);

/* Runs this rank's segments, the cheapest first, until they are done or a signal comes. After each
 * it calls `on_finish`, on one thread at a time. */
void segments_run(reproduction *work, void (*on_finish)(reproduction *work));

#endif
