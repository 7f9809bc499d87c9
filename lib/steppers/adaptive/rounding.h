/* The rounding error of what drives a chain, which no step can get below. */
#ifndef TODAI_STEPPERS_ADAPTIVE_ROUNDING_H
#define TODAI_STEPPERS_ADAPTIVE_ROUNDING_H

#include "model/model.h"

/* What rounding in a user's formulas of t can add to the estimated error of a step. It matters near
 * rest: a ramp such as 1 + tanh(t - 10) starts as a small difference of large terms. */
double todai_drive_rounding(const todai_model *model, double time, double dt);

#endif
