/* One call to a method. Its result goes to the spare planes, and counts only once committed. */
#ifndef TODAI_STEPPERS_DRIVER_ATTEMPT_H
#define TODAI_STEPPERS_DRIVER_ATTEMPT_H

#include "steppers/driver/follow.h"
#include "steppers/driver/stepper.h"
#include "steppers/plain/frame.h"

/* How many steps of dt the next attempt, or the engine's next run, may take at most. */
uint64_t todai_stepper_batch(const toda_stepper *stepper, double dt, bool is_polled);

toda_status todai_stepper_attempt(toda_stepper *stepper, double dt, uint64_t steps,
                                  todai_frame *frame, toda_error *error);

void todai_stepper_commit(toda_stepper *stepper, const todai_anchor *anchor, double dt,
                          uint64_t steps, double time);

/* The two parts of a commit: the first takes the state, and the second moves the clock. */
void todai_stepper_accept(toda_stepper *stepper, const todai_anchor *anchor);

static inline void todai_stepper_count(toda_stepper *stepper, double dt, uint64_t steps,
                                       double time)
{
    toda_lattice *lattice = stepper->lattice;
    lattice->q_cached = false;
    lattice->time = time;
    lattice->steps += steps;
    stepper->revision = ++lattice->revision;
    stepper->progress.age += steps;
    if (lattice->model->chain.ends == TODA_ENDS_INFINITE)
        todai_window_count_steps(stepper, dt, steps);
}

/* The lattice as it would be after committing one step. It owns nothing. */
toda_lattice todai_stepper_preview(const toda_stepper *stepper, const todai_frame *frame,
                                   double time);

#endif
