/* One call to a method. Its result goes to the spare planes, and counts only once committed. */
#ifndef TODAI_STEPPERS_DRIVER_ATTEMPT_H
#define TODAI_STEPPERS_DRIVER_ATTEMPT_H

#include "steppers/driver/stepper.h"
#include "steppers/plain/frame.h"

/* Starts afresh if the lattice was edited, and refits its window if that is due. */
toda_status todai_stepper_prepare(toda_stepper *stepper, toda_error *error);

/* How many steps of dt the next attempt may take, at most. */
uint64_t todai_stepper_batch(const toda_stepper *stepper, double dt);

/* The lattice's whole chain, for this stepper. */
todai_segment todai_stepper_segment(const toda_stepper *stepper);

toda_status todai_stepper_attempt(toda_stepper *stepper, double dt, uint64_t steps,
                                  todai_frame *frame, toda_error *error);

void todai_stepper_commit(toda_stepper *stepper, const todai_anchor *anchor, double dt,
                          uint64_t steps, double time);

/* The lattice as it would be after committing one step. It owns nothing. */
toda_lattice todai_stepper_preview(const toda_stepper *stepper, const todai_frame *frame,
                                   double time);

/* The largest entry of the state. */
double todai_stepper_amplitude(const toda_stepper *stepper);

#endif
