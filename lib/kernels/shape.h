/* A polynomial bond's slope and curvature, in the forms of todai_shape, times a factor. */
#ifndef TODAI_KERNELS_SHAPE_H
#define TODAI_KERNELS_SHAPE_H

#include "kernels/block.h"
#include "kernels/vector.h"

typedef struct polynomial {
    vec factor, c[3];
} polynomial;

INLINE polynomial polynomial_of(todai_shape shape, const double c[3], double factor)
{
    const vec k = splat(factor), c0 = splat(c[0]);
    return (polynomial){
        k, {shape == TODAI_SHAPE_BETA ? c0 : k * c0, k * splat(c[1]), k * splat(c[2])}};
}

INLINE vec shape_slope(todai_shape shape, polynomial p, vec r)
{
    const vec first =
        shape == TODAI_SHAPE_ALPHA || shape == TODAI_SHAPE_ALPHA_BETA ? r : p.factor * r;
    return shape == TODAI_SHAPE_HARMONIC ? first
           : shape == TODAI_SHAPE_ALPHA  ? first * madd(r, p.factor, p.c[0])
           : shape == TODAI_SHAPE_BETA   ? first * madd(r, r, p.c[0])
                                         : first * madd(r, madd(r, p.c[2], p.c[1]), p.c[0]);
}

INLINE vec shape_curvature(todai_shape shape, polynomial p, vec r)
{
    const vec two = splat(2), three = splat(3);
    const vec general = madd(r, madd(r, three * p.c[2], two * p.c[1]), p.c[0]);
    /* The beta chain's shares a term with its slope. */
    return shape == TODAI_SHAPE_HARMONIC ? p.factor
           : shape == TODAI_SHAPE_ALPHA  ? madd(r, two * p.factor, p.c[0])
           : shape == TODAI_SHAPE_BETA
               ? madd(three * p.factor, madd(r, r, p.c[0]), -two * p.factor * p.c[0])
               : general;
}

/* Adds the force -q (k2 + k4 q^2). */
INLINE vec with_onsite_force(vec force, vec k2, vec k4, vec q)
{
    return madd(-q, madd(q * q, k4, k2), force);
}

#endif
