/* 1 - exp(-r), the Toda force, for any r.
 *
 * It is inlined rather than taken from a library because a call spills every vector register, and
 * because the force needs less: the absolute accuracy of exp(-r), and full relative accuracy only
 * in the tails. The error is within 3e-16 max(1, exp(-r)) (1 + |r|/2), about what
 * rounding r itself causes. Overflow and NaN give a
 * result that is not finite. The polynomials are Chebyshev fits to (exp(s) - 1 - s) / s^2. */
#ifndef TODAI_KERNELS_EXPONENTIAL_H
#define TODAI_KERNELS_EXPONENTIAL_H

#include "kernels/vector.h"

#define LN_2 0x1.62e42fefa39efp-1
#define LOG2_E 0x1.71547652b82fep+0

/* (exp(-s) - 1 + s) / s^2 for |s| up to 1/2, by its Taylor series, whose next term is 1e-17. */
INLINE vec small_exponential_remainder(vec s)
{
    static const double factorials[] = {2,         6,          24,          120,          720,
                                        5040,      40320,      362880,      3628800,      39916800,
                                        479001600, 6227020800, 87178291200, 1307674368000};
    const vec square = s * s;
    vec even = splat(1 / factorials[12]), odd = splat(1 / factorials[13]);
    UNROLLED
    for (int k = 10; k >= 0; k -= 2) {
        even = madd(square, even, splat(1 / factorials[k]));
        odd = madd(square, odd, splat(1 / factorials[k + 1]));
    }
    return madd(-s, odd, even);
}

#if defined(TODAI_SET_AVX512)

/* -r = k ln 2 - s, with k a multiple of 1/16 whose fraction is looked up. */
INLINE vec one_minus_exp_minus(vec r)
{
    const vec low = {0x1.0000000000000p+0, 0x1.0b5586cf9890fp+0, 0x1.172b83c7d517bp+0,
                     0x1.2387a6e756238p+0, 0x1.306fe0a31b715p+0, 0x1.3dea64c123422p+0,
                     0x1.4bfdad5362a27p+0, 0x1.5ab07dd485429p+0};
    const vec high = {0x1.6a09e667f3bcdp+0, 0x1.7a11473eb0187p+0, 0x1.8ace5422aa0dbp+0,
                      0x1.9c49182a3f090p+0, 0x1.ae89f995ad3adp+0, 0x1.c199bdd85529cp+0,
                      0x1.d5818dcfba487p+0, 0x1.ea4afa2a490dap+0};
    const vec rounder = splat(0x1.8p48);
    const vec rounded = madd(r, splat(-LOG2_E), rounder), k = rounded - rounder;
    const vec s = madd(k, splat(LN_2), r);
    const vec scale = _mm512_scalef_pd(_mm512_permutex2var_pd(low, (__m512i)rounded, high), k);
    vec sum = madd(s, splat(-0x1.6c17bb5ebddb4p-10), splat(0x1.11120b03cd855p-7));
    sum = madd(s, sum, splat(-0x1.555555551946fp-5));
    sum = madd(s, sum, splat(0x1.55555554dd388p-3));
    sum = madd(s, sum, splat(-0.5));
    sum = madd(s, sum, splat(1));
    return madd(scale * s, sum, splat(1) - scale);
}

INLINE void one_minus_exp_minus_each(int width, vec *r)
{
    FOR_GROUP (u, width)
        r[u] = one_minus_exp_minus(r[u]);
}

#define steady_one_minus_exp_minus_each one_minus_exp_minus_each

#else

/* For |s| up to ln(2) / 2. */
INLINE void small_one_minus_exp_minus_each(int width, vec *s)
{
    static const double terms[][2] = {{-0x1.289185613a3d6p-22, 0x1.af38a9b0ec855p-26},
                                      {-0x1.a019b90d2ae7ap-16, 0x1.71de0dae63bb3p-19},
                                      {-0x1.6c16c1788bd90p-10, 0x1.a01a01a7c41d5p-13},
                                      {-0x1.5555555553d63p-5, 0x1.11111111109b3p-7},
                                      {-0x1.0000000000001p-1, 0x1.5555555555556p-3}};
    vec square[WIDEST_GROUP], even[WIDEST_GROUP], odd[WIDEST_GROUP];
    FOR_GROUP (u, width) {
        square[u] = s[u] * s[u];
        even[u] = splat(terms[0][0]);
        odd[u] = splat(terms[0][1]);
    }
    UNROLLED
    for (int j = 1; j < 5; j++) {
        FOR_GROUP (u, width)
            odd[u] = madd(square[u], odd[u], splat(terms[j][1]));
        FOR_GROUP (u, width)
            even[u] = madd(square[u], even[u], splat(terms[j][0]));
    }
    FOR_GROUP (u, width)
        s[u] = madd(square[u], madd(s[u], odd[u], even[u]), s[u]);
}

INLINE vec largest_of(int width, const vec *r)
{
    vec size = splat(0);
    FOR_GROUP (u, width)
        size = size_bound(size, r[u]);
    return size;
}

/* -r = k ln 2 - s, with k whole. It takes no branch that the size of r could make hard to predict.
 */
INLINE void steady_one_minus_exp_minus_each(int width, vec *r)
{
    const vec size = largest_of(width, r);
    vec scale[WIDEST_GROUP];
    if (__builtin_expect(!all_below(size, 699), 0))
        FOR_GROUP (u, width)
            r[u] = larger(splat(-710), smaller(splat(700), r[u]));
    const vec rounder = splat(0x1.8p52 + 1023);
    FOR_GROUP (u, width) {
        const vec rounded = madd(r[u], splat(-LOG2_E), rounder);
        r[u] = madd(rounded - rounder, splat(LN_2), r[u]);
        scale[u] = as_vec(as_words(rounded) << 52);
    }
    small_one_minus_exp_minus_each(width, r);
    FOR_GROUP (u, width)
        r[u] = madd(scale[u], r[u], splat(1) - scale[u]);
}

/* The shortcut is the case k = 0, to the bit. A group hides the polynomial's latency, and its
 * branches are easier to predict than one vector's. */
INLINE void one_minus_exp_minus_each(int width, vec *r)
{
    if (all_below(largest_of(width, r), 0.346))
        small_one_minus_exp_minus_each(width, r);
    else
        steady_one_minus_exp_minus_each(width, r);
}

INLINE vec one_minus_exp_minus(vec r)
{
    one_minus_exp_minus_each(1, &r);
    return r;
}

#endif

#endif
