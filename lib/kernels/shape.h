/* A polynomial bond's slope and curvature, in the scaled forms of todai_shape. */
#ifndef TODAI_KERNELS_SHAPE_H
#define TODAI_KERNELS_SHAPE_H

#include "kernels/block.h"
#include "kernels/vector.h"

typedef struct polynomial {
    vec c[3];
} polynomial;

INLINE polynomial polynomial_of(const todai_law *law)
{
    return (polynomial){{splat(law->c[0]), splat(law->c[1]), splat(law->c[2])}};
}

INLINE polynomial polynomial_at(const double *coefficients, ptrdiff_t stride)
{
    return (polynomial){
        {load(coefficients), load(coefficients + stride), load(coefficients + 2 * stride)}};
}

INLINE vec shape_slope(todai_shape shape, polynomial p, vec r)
{
    return shape == TODAI_SHAPE_HARMONIC ? r
           : shape == TODAI_SHAPE_ALPHA  ? r * (r + p.c[0])
           : shape == TODAI_SHAPE_BETA   ? r * madd(r, r, p.c[0])
                                         : r * madd(r, madd(r, p.c[2], p.c[1]), p.c[0]);
}

/* Each shares what it can with the slope. */
INLINE vec shape_curvature(todai_shape shape, polynomial p, vec r)
{
    return shape == TODAI_SHAPE_HARMONIC ? splat(1)
           : shape == TODAI_SHAPE_ALPHA  ? r + (r + p.c[0])
           : shape == TODAI_SHAPE_BETA
               ? madd(splat(3), madd(r, r, p.c[0]), splat(-2) * p.c[0])
               : madd(r, madd(r, splat(3) * p.c[2], splat(2) * p.c[1]), p.c[0]);
}

/* Adds the force -q (k2 + k4 q^2). */
INLINE vec with_onsite_force(vec force, vec k2, vec k4, vec q)
{
    return madd(-q, madd(q * q, k4, k2), force);
}

#endif
