/* From particles to bonds and back, at any kind of end. */
#ifndef TODAI_STEPPERS_STENCIL_H
#define TODAI_STEPPERS_STENCIL_H

#include "steppers/plain/segment_type.h"

/* out[i] = base[i] + h (w[i+1] v[i+1] - w[i] v[i]) for each bond. base and w may be NULL. */
void todai_segment_differences(const todai_segment *segment, double h, const double *v,
                               const double *w, const double *base, double *out);

/* out[i] = base[i] + h (slopes[i] - slopes[i-1]) for each particle. base may be NULL. */
void todai_segment_pull(const todai_segment *segment, double h, const double *base, double *out);

/* The last site's entry of `values` and its right neighbour. */
static inline void todai_segment_last_pair(const todai_segment *segment, const double *values,
                                           double pair[2])
{
    pair[0] = values[todai_segment_sites(segment) - 1];
    pair[1] = segment->ring ? values[0] : 0;
}

#endif
