/* The shape of a solitary wave, as cosine series. */
#ifndef TODAI_WAVES_SHAPE_H
#define TODAI_WAVES_SHAPE_H

#include "core/progress.h"
#include "reference/waves/sketch.h"

typedef struct todai_wave_shape {
    size_t terms;
    double wavenumber; /* of the first harmonic */
    /* The coefficients of R(x), and of the momentum half a site to the right of x. One allocation.
     */
    double *strain, *momentum;
    double reach;  /* beyond this distance from the crest, both are below rounding */
    double crest;  /* R(0) */
    double size;   /* the largest strain or momentum */
    double doubt;  /* their error, as a share of that */
    double drift;  /* how fast that share grows, since a wave of another height is faster */
    double growth; /* a bound on the exponential rate of an instability; 0 if it is stable */
} todai_wave_shape;

toda_status todai_wave_shape_find(todai_wave_shape *shape, todai_carrier *carrier,
                                  const todai_sketch *sketch, todai_listener listener,
                                  toda_error *error);

/* The sum of one of the two series. */
double todai_wave_shape_at(const todai_wave_shape *shape, const double *series, double x);

#endif
