#ifndef TODAI_SCATTERING_JUMP_H
#define TODAI_SCATTERING_JUMP_H

#include "reference/scattering/contour/contour.h"

typedef struct jump_value {
    cplx after, before; /* For the site after the block, and the site before it. */
    double noise;       /* Their relative rounding error, which is large where R cancels. */
} jump_value;

static inline double jump_size(const jump_value *value)
{
    return sqrt(cplx_norm(value->after) + cplx_norm(value->before));
}

/* The imaginary part of log E at the junction, for the site after the block, within pi of 0. */
triple todai_junction_phase(const contour *c);

/* At up to SAMPLES offsets. */
void todai_jump(const contour *c, arc side, int count, const cplx *offsets, jump_value *jumps);

#endif
