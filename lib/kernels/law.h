/* V' and V'' of each law, on vectors. */
#ifndef TODAI_KERNELS_LAW_H
#define TODAI_KERNELS_LAW_H

#include "kernels/exponential.h"
#include "kernels/sine.h"

#if defined(TODAI_HAVE_SLEEF) && defined(SLEEF_POW)
#include <sleef.h>
#define general_power(base, exponent) ((vec)SLEEF_POW(base, splat(exponent)))
#else
static inline vec general_power(vec base, double exponent)
{
    double lanes[LANES];
    store(lanes, base);
    for (int i = 0; i < LANES; i++)
        lanes[i] = pow(lanes[i], exponent);
    return load(lanes);
}
#endif

/* Runs `CALL(kind)` with `kind` as a constant. */
#define SPECIALISE_FOR_LAW(kind, CALL)                                                             \
    switch (kind) {                                                                                \
    case TODAI_LAW_TODA:                                                                           \
        CALL(TODAI_LAW_TODA);                                                                      \
        break;                                                                                     \
    case TODAI_LAW_POLYNOMIAL:                                                                     \
        CALL(TODAI_LAW_POLYNOMIAL);                                                                \
        break;                                                                                     \
    case TODAI_LAW_SCALED_TODA:                                                                    \
        CALL(TODAI_LAW_SCALED_TODA);                                                               \
        break;                                                                                     \
    case TODAI_LAW_MORSE:                                                                          \
        CALL(TODAI_LAW_MORSE);                                                                     \
        break;                                                                                     \
    case TODAI_LAW_LENNARD_JONES:                                                                  \
        CALL(TODAI_LAW_LENNARD_JONES);                                                             \
        break;                                                                                     \
    case TODAI_LAW_ROTOR:                                                                          \
        CALL(TODAI_LAW_ROTOR);                                                                     \
        break;                                                                                     \
    default:                                                                                       \
        CALL(TODAI_LAW_HERTZ);                                                                     \
    }

/* A law's numbers, held in registers. */
typedef struct vector_law {
    vec c0, c1, c2, load;
    double exponent;
} vector_law;

INLINE vec hertz_power(vec base, double exponent)
{
    return exponent == 1.5 ? base * root(base) : general_power(base, exponent);
}

INLINE vector_law vector_law_of(todai_law_kind kind, const todai_law *law)
{
    /* The load goes through the same pow as the bonds, so that V'(0) is exactly 0. */
    const vec c1 = splat(law->c[1]);
    return (vector_law){splat(law->c[0]), c1, splat(law->c[2]),
                        kind == TODAI_LAW_HERTZ ? hertz_power(c1, law->c[2]) : c1, law->c[2]};
}

/* (d / (d + r))^6 - 1 without cancellation, from 1 / (d + r). */
INLINE vec sixth_power_excess(vec r, vec inverse)
{
    const vec x = -r * inverse, cube = x * madd(x, x + splat(3), splat(3));
    return cube * (cube + splat(2));
}

/* Infinite once particles have passed through each other, so that the step fails. */
INLINE vec inverse_distance(const vector_law *law, vec r)
{
    return splat(1) / larger(splat(0), law->c1 + r);
}

INLINE bool is_exponential(todai_law_kind kind)
{
    return kind == TODAI_LAW_TODA || kind == TODAI_LAW_SCALED_TODA || kind == TODAI_LAW_MORSE;
}

/* How many vectors should go through the law abreast. */
INLINE int group_for(todai_law_kind kind)
{
    return FEW_REGISTERS && is_exponential(kind) ? 4 : UNROLL;
}

/* An exponential law takes 1 - exp(-c1 r) for r. */
INLINE vec slope_formula(todai_law_kind kind, const vector_law *law, vec r)
{
    switch (kind) {
    case TODAI_LAW_FLASCHKA:
        return madd(r, r, r);
    case TODAI_LAW_TODA:
        return r;
    case TODAI_LAW_POLYNOMIAL:
        return r * madd(r, madd(r, law->c2, law->c1), law->c0);
    case TODAI_LAW_SCALED_TODA:
        return law->c0 * r;
    case TODAI_LAW_MORSE:
        return law->c0 * madd(-r, r, r);
    case TODAI_LAW_ROTOR:
        return law->c0 * sine_of(r);
    case TODAI_LAW_LENNARD_JONES: {
        const vec inverse = inverse_distance(law, r), excess = sixth_power_excess(r, inverse);
        return -law->c0 * inverse * madd(excess, excess, excess);
    }
    default:
        return law->c0 * (law->load - hertz_power(larger(splat(0), law->c1 - r), law->exponent));
    }
}

INLINE void slopes_of(todai_law_kind kind, const vector_law *law, int width, const vec *r,
                      vec *slopes)
{
    FOR_GROUP (u, width)
        slopes[u] = is_exponential(kind) && kind != TODAI_LAW_TODA ? law->c1 * r[u] : r[u];
    if (is_exponential(kind))
        one_minus_exp_minus_each(width, slopes);
    FOR_GROUP (u, width)
        slopes[u] = slope_formula(kind, law, slopes[u]);
}

INLINE vec slope_of(todai_law_kind kind, const vector_law *law, vec r)
{
    slopes_of(kind, law, 1, &r, &r);
    return r;
}

INLINE vec curvature_of(todai_law_kind kind, const vector_law *law, vec r)
{
    const vec one = splat(1);
    switch (kind) {
    case TODAI_LAW_TODA:
        return one - one_minus_exp_minus(r);
    case TODAI_LAW_POLYNOMIAL:
        return madd(r, madd(r, splat(3) * law->c2, splat(2) * law->c1), law->c0);
    case TODAI_LAW_SCALED_TODA:
        return law->c0 * law->c1 * (one - one_minus_exp_minus(law->c1 * r));
    case TODAI_LAW_MORSE: {
        const vec drop = one_minus_exp_minus(law->c1 * r);
        return law->c0 * law->c1 * (one - drop) * madd(splat(-2), drop, one);
    }
    case TODAI_LAW_ROTOR:
        return law->c0 * cosine_of(r);
    case TODAI_LAW_LENNARD_JONES: {
        const vec inverse = inverse_distance(law, r), excess = sixth_power_excess(r, inverse);
        return law->c0 * inverse * inverse * (one + excess) * madd(splat(13), excess, splat(6));
    }
    default: {
        const vec overlap = larger(splat(0), law->c1 - r);
        return law->c0 * law->c2 * hertz_power(overlap, law->exponent) /
               larger(splat(0x1p-1000), overlap);
    }
    }
}

#endif
