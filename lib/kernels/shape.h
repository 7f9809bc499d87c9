/* A polynomial bond's slope and curvature, in the forms of todai_shape, times a factor. */
#ifndef TODAI_KERNELS_SHAPE_H
#define TODAI_KERNELS_SHAPE_H

#include "kernels/block.h"
#include "kernels/vector.h"

typedef struct polynomial {
    vec factor, c[TODAI_SHAPE_TERMS];
} polynomial;

INLINE polynomial polynomial_of(todai_shape shape, const double *c, double factor)
{
    polynomial p = {.factor = splat(factor)};
    FOR_GROUP (i, TODAI_SHAPE_TERMS)
        p.c[i] = shape == TODAI_SHAPE_BETA ? splat(c[i]) : p.factor * splat(c[i]);
    return p;
}

/* The slope over r, from the terms up to `last`: all of them, or those of even index. */
INLINE vec quotient_of(polynomial p, int last, bool is_odd, vec r)
{
    const vec power = is_odd ? r * r : r;
    vec sum = p.c[last];
    FOR_GROUP (i, last >> is_odd)
        sum = madd(sum, power, p.c[last - ((i + 1) << is_odd)]);
    return sum;
}

INLINE vec shape_slope(todai_shape shape, polynomial p, vec r)
{
    if (shape == TODAI_SHAPE_ODD_SEPTIC)
        return r * quotient_of(p, TODAI_SHAPE_TERMS - 1, true, r);
    if (shape == TODAI_SHAPE_SEPTIC)
        return r * quotient_of(p, TODAI_SHAPE_TERMS - 1, false, r);
    const vec first =
        shape == TODAI_SHAPE_ALPHA || shape == TODAI_SHAPE_ALPHA_BETA ? r : p.factor * r;
    return shape == TODAI_SHAPE_HARMONIC ? first
           : shape == TODAI_SHAPE_ALPHA  ? first * madd(r, p.factor, p.c[0])
           : shape == TODAI_SHAPE_BETA   ? first * madd(r, r, p.c[0])
                                         : first * madd(r, madd(r, p.c[2], p.c[1]), p.c[0]);
}

/* Not for a septic. */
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

#endif
