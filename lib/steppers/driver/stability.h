/* Whether a fixed step is stable on the chain, linearised about its present state. */
#ifndef TODAI_STEPPERS_DRIVER_STABILITY_H
#define TODAI_STEPPERS_DRIVER_STABILITY_H

#include "steppers/driver/state.h"

/* The factor by which a step multiplies an oscillation that should turn by `angle` in it. It is NaN
 * for a method whose formula the library does not know. */
double todai_step_growth(const toda_stepper *stepper, double angle);

/* If steps of dt multiply some mode by more than `allowed`, returns a length up to which they do
 * not; otherwise 0. */
double todai_stable_step(const toda_stepper *stepper, double dt, double allowed);

#endif
