/* Terms k and k + 1 of V'(r(t)) on a group of vectors, from the terms of r up to k + 1. `at` is row
 * 0 in the group's first column. */
#ifndef TODAI_STEPPERS_METHODS_TAYLOR_SLOPES_H
#define TODAI_STEPPERS_METHODS_TAYLOR_SLOPES_H

#include "kernels/exponential.h"
#include "steppers/methods/taylor/products.h"

/* c[which], from its row in a general block. */
INLINE vec coefficient(bool general, const todai_series *block, place rows, int which, int u)
{
    return general ? term(rows, which, u) : splat(block->c[which]);
}

/* As r (c0 + f), where f = c1 r + c2 r^2 is kept as a series. */
INLINE void cubic_slopes(bool general, const todai_series *block, place at, int k)
{
    const place c = below(at, TODAI_ROW_BOND), r = below(at, TODAI_ROW_STRAIN);
    const place factor = below(at, TODAI_ROW_SQUARE);
    vec terms[2][GROUP];
    half_square_terms(r, k, terms[0], terms[1]);
    FOR_GROUP (j, 2)
        FOR_GROUP (u, GROUP)
            set_term(factor, k + j, u,
                     madd(coefficient(general, block, c, 1, u), term(r, k + j, u),
                          splat(2) * coefficient(general, block, c, 2, u) * terms[j][u]));
    product_terms(r, factor, k, terms[0], terms[1]);
    FOR_GROUP (u, GROUP)
        terms[1][u] = madd(term(r, k + 1, u), term(factor, 0, u), terms[1][u]);
    FOR_GROUP (j, 2)
        FOR_GROUP (u, GROUP)
            set_term(at, TODAI_ROW_SLOPE + k + j, u,
                     madd(coefficient(general, block, c, 0, u), term(r, k + j, u), terms[j][u]));
}

INLINE void quadratic_slopes(bool general, const todai_series *block, place at, int k)
{
    const place c = below(at, TODAI_ROW_BOND), r = below(at, TODAI_ROW_STRAIN);
    vec squares[2][GROUP];
    half_square_terms(r, k, squares[0], squares[1]);
    FOR_GROUP (j, 2)
        FOR_GROUP (u, GROUP)
            set_term(at, TODAI_ROW_SLOPE + k + j, u,
                     madd(coefficient(general, block, c, 0, u), term(r, k + j, u),
                          splat(2) * coefficient(general, block, c, 1, u) * squares[j][u]));
}

/* Turns each z into 1 - exp(-z), and gives exp(-z) too. */
static inline void library_exponentials(vec *z, vec *exponentials)
{
    double rises[GROUP_WIDTH], falls[GROUP_WIDTH];
    memcpy(rises, z, sizeof rises);
    for (int i = 0; i < GROUP_WIDTH; i++) {
        falls[i] = exp(-rises[i]);
        /* Only small arguments lose digits in the subtraction. */
        rises[i] = fabs(rises[i]) < 0.125 ? -expm1(-rises[i]) : 1 - falls[i];
    }
    memcpy(z, rises, sizeof rises);
    memcpy(exponentials, falls, sizeof falls);
}

/* The slope is c0 + e, with e = -c0 exp(-c1 r). From e' = -c1 r' e follows k e[k] = the sum of
 * d[j] e[k - j], with d[j] = -c1 j r[j]. So the strain's rows hold d from term 1 on, the slope's
 * rows hold e, and term 0 of the slope has a row of its own. */
INLINE void first_exponential_slopes(bool general, const todai_series *block, place at)
{
    const place c = below(at, TODAI_ROW_BOND);
    vec rises[GROUP], exponentials[GROUP];
    FOR_GROUP (u, GROUP)
        rises[u] = coefficient(general, block, c, 1, u) * term(at, TODAI_ROW_STRAIN, u);
    if (general && block->unbiased) {
        library_exponentials(rises, exponentials);
    } else {
        one_minus_exp_minus_each(GROUP, rises);
        FOR_GROUP (u, GROUP)
            exponentials[u] = splat(1) - rises[u];
    }
    FOR_GROUP (u, GROUP) {
        const vec scale = coefficient(general, block, c, 0, u), e = -scale * exponentials[u];
        set_term(at, TODAI_ROW_FIRST_SLOPE, u, scale * rises[u]);
        set_term(at, TODAI_ROW_SLOPE, u, e);
        set_term(at, TODAI_ROW_SLOPE + 1, u, term(at, TODAI_ROW_STRAIN + 1, u) * e);
    }
}

/* 1, 2, 3 and so on, and their reciprocals. */
#define UP_TO_24(F)                                                                                \
    F(1), F(2), F(3), F(4), F(5), F(6), F(7), F(8), F(9), F(10), F(11), F(12), F(13), F(14),       \
        F(15), F(16), F(17), F(18), F(19), F(20), F(21), F(22), F(23), F(24)
#define RECIPROCAL(k) (1.0 / (k))
enum { COUNTED = 24 };
static const double naturals[COUNTED] = {UP_TO_24()}, reciprocals[COUNTED] = {UP_TO_24(RECIPROCAL)};

INLINE vec divided(bool unbiased, vec value, int k)
{
    return unbiased ? value / splat(naturals[k - 1]) : value * splat(reciprocals[k - 1]);
}

INLINE void exponential_slopes(bool general, const todai_series *block, place at, int k)
{
    if (k == 0) {
        first_exponential_slopes(general, block, at);
        return;
    }
    const bool unbiased = general && block->unbiased;
    const place d = below(at, TODAI_ROW_STRAIN + 1);
    const place e = below(at, TODAI_ROW_SLOPE);
    vec low[GROUP], high[GROUP];
    product_terms(e, d, k - 1, low, high);
    FOR_GROUP (u, GROUP) {
        const vec lower = divided(unbiased, low[u], k);
        set_term(e, k, u, lower);
        set_term(e, k + 1, u, divided(unbiased, madd(lower, term(d, 0, u), high[u]), k + 1));
    }
}

#endif
