/* Momentum exchange: neighbours collide elastically at random times, which keeps the energy and the
 * momentum. */
#ifndef TODAI_STEPPERS_EXCHANGE_H
#define TODAI_STEPPERS_EXCHANGE_H

#include "steppers/plain/segment.h"

/* Makes the collisions of step number `step`, of length dt, and adds the energy that each carries
 * to the right to its bond's entry of `carried`. */
void todai_exchange_momenta(const todai_segment *segment, const toda_stepper_options *options,
                            double dt, uint64_t step, double *y, double *carried);

#endif
