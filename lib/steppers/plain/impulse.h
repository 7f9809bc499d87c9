/* What the momenta gain in a kick, where the forces depend on them. */
#ifndef TODAI_STEPPERS_IMPULSE_H
#define TODAI_STEPPERS_IMPULSE_H

#include "steppers/plain/segment.h"

/* What y gains in time h while x stands still, with or without the damping. */
void todai_segment_impulse(todai_segment *segment, double h, const double *x, const double *y,
                           bool damps, double *out);

/* A tangent vector in a kick. `force` is the change along dq of the forces that do not read the
 * momenta. Each array has the segment's count of entries. */
typedef struct todai_variation {
    const double *dq, *force;
    double *dp;
} todai_variation;

/* Adds to dp the exact derivative of that impulse, without the damping. It uses the work array of
 * the impulse. */
void todai_segment_kick_variation(todai_segment *segment, double h, const double *x,
                                  const double *y, const todai_variation *variation);

#endif
