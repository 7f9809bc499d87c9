/* The highest frequencies of a chain, linearised about its present state. Friction and a hook have
 * no part in them. */
#ifndef TODAI_STEPPERS_DRIVER_FREQUENCIES_H
#define TODAI_STEPPERS_DRIVER_FREQUENCIES_H

#include "steppers/driver/state.h"

/* An upper bound; with couplings, a rough estimate. It is NaN for a user's potential, which need
 * not know its curvature. */
double todai_frequency_bound(const toda_stepper *stepper);

/* How many modes are faster than this, in a chain without couplings. */
size_t todai_modes_above(const toda_stepper *stepper, double frequency);

/* For a chain with couplings: a lower bound of the highest frequency, within about 1 / (4 rounds)
 * of it. Each round costs about as much as the force. NaN if memory is short. */
double todai_coupled_frequency(const toda_stepper *stepper, int rounds);

#endif
