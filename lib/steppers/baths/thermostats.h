/* What each kind of bath does to the momenta while the particles stand still. */
#ifndef TODAI_STEPPERS_THERMOSTATS_H
#define TODAI_STEPPERS_THERMOSTATS_H

#include "steppers/plain/segment.h"

/* The kernels make this many draws of a stream at once. */
enum { TODAI_NOISE_ROWS = 4 };

typedef struct todai_thermostats {
    const toda_stepper_options *options;
    const todai_segment *segment;
    double *y, *heat, *z; /* by entry */
    double *const *noise; /* TODAI_NOISE_ROWS arrays, by bath */
    uint64_t noise_block; /* the block of draws that they hold; start it at UINT64_MAX */
} todai_thermostats;

/* Each acts for a time h, tallies the heat, and returns the momentum that it gave. `draw` picks the
 * random numbers. */
double todai_langevin_act(todai_thermostats *baths, double h, uint64_t draw);
double todai_andersen_act(todai_thermostats *baths, double h, uint64_t draw);
double todai_nose_hoover_act(todai_thermostats *baths, double h);

#endif
