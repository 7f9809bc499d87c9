/* Calls a run's observer and its stepper's meters when they are due. */
#ifndef TODAI_STEPPERS_WATCH_H
#define TODAI_STEPPERS_WATCH_H

#include "steppers/sampling/events.h"
#include "steppers/sampling/meter.h"
#include "steppers/sampling/schedule.h"

typedef struct todai_watch {
    toda_observer observer;
    todai_schedule schedule;

    toda_stepper *stepper;
    double direction;  /* 1 or -1 */
    double dt;         /* the run's step, or 0 under error control */
    double length;     /* of its steps: |dt|, or the whole span if that is shorter */
    uint64_t steps;    /* the lattice's count when the watch last saw it */
    uint64_t unpolled; /* site-steps that may pass before the next poll */
    double shown;      /* the time of the last state that was observed, or NaN */

    todai_events events; /* if there is an event function */
    double last_event;   /* the time of the last event, or NaN */
    double event_time;   /* of the event that has stopped the run, or NaN */

    /* For an ensemble's member. */
    bool pauses;         /* a stop inside an adaptive step drops the step, to take it again */
    uint64_t most_steps; /* in a batch; 0 for any number */
} todai_watch;

/* Whether the driver chooses the stepper's steps. */
bool todai_watch_is_adaptive(const toda_stepper *stepper);

/* Checks `observer`, which may be NULL, for a run to `end` in steps of dt. It shows the start. */
toda_status todai_watch_begin(todai_watch *watch, toda_stepper *stepper,
                              const toda_observer *observer, double end, double dt,
                              toda_error *error);

/* Ends a run whose steps gave `status`, once the lattice is no longer busy. It shows the end. */
toda_status todai_watch_end(todai_watch *watch, toda_status status, toda_error *error);

/* The parts of those two, for ensembles, which watch one run in many pieces. The first two change
 * nothing but the watch. */
toda_status todai_watch_read_observer(todai_watch *watch, const toda_observer *observer,
                                      toda_error *error);
toda_status todai_watch_check(const todai_watch *watch, const toda_stepper *stepper, double end,
                              double dt, toda_error *error);
toda_status todai_watch_enter(todai_watch *watch, toda_stepper *stepper, double end, double dt,
                              toda_error *error);
toda_status todai_watch_leave(todai_watch *watch, toda_status status, toda_error *error);

/* How many of `wanted` steps of dt lead to the next sample; at least 1. */
uint64_t todai_watch_steps_left(const todai_watch *watch, const toda_lattice *lattice, double dt,
                                uint64_t wanted);

/* Whether a batch from time `before` ended on a sample. An adaptive method passes a dt of 0. */
bool todai_watch_is_due(const todai_watch *watch, const toda_lattice *lattice, double before,
                        double dt);

/* The calls below return TODA_STOPPED if the observer or an event asks. */

/* After each committed batch. Unless the run `is_over`, it polls. */
toda_status todai_watch_after_steps(todai_watch *watch, const toda_lattice *lattice, bool is_due,
                                    bool is_over, toda_error *error);

/* After `steps` steps or attempts. It polls the first time, and then once enough work is done. */
toda_status todai_watch_poll(todai_watch *watch, uint64_t steps, toda_error *error);

/* Whether todai_watch_inside_step() may want a preview in a step from now to `end`. */
bool todai_watch_looks_inside(const todai_watch *watch, double end);

/* Before an adaptive step to `end` is committed: serves whatever lies inside it. After a stop, the
 * caller commits the state at `reach`. If that is the step's start, it commits nothing and keeps
 * its proposal, so that the same step comes again. */
toda_status todai_watch_inside_step(todai_watch *watch, double end, todai_interpolant states,
                                    double *reach, toda_error *error);

#endif
