/* Takes many Taylor steps on a short chain without leaving the kernels' block.
 *
 * On 32 sites, a call to the method costs over half as much again as its arithmetic. A burst takes
 * the same steps with the same bits, and ends before any that needs more: one that holds a sample,
 * ends the run, fails, or could pass a contact. */
#ifndef TODAI_STEPPERS_ADAPTIVE_BURST_H
#define TODAI_STEPPERS_ADAPTIVE_BURST_H

#include "steppers/driver/stepper.h"
#include "steppers/sampling/watch.h"

/* For a prepared stepper of the Taylor method. Returns whether it committed any step. */
bool todai_take_burst(toda_stepper *stepper, double end, double longest, const todai_watch *watch);

#endif
