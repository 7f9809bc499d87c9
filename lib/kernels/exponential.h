/* 1 - exp(-r), the Toda force, for any r.
 *
 * It is inlined rather than taken from SLEEF because a call spills every vector register, and
 * because the force needs less: the absolute accuracy of exp(-r), and full relative accuracy only
 * in the tails. The error is within 3e-16 max(1, exp(-r)) (1 + |r|/2), about what
 * rounding r itself causes. Overflow and NaN give a
 * result that is not finite. The polynomials are Chebyshev fits to (exp(s) - 1 - s) / s^2. */
#ifndef TODAI_KERNELS_EXPONENTIAL_H
#define TODAI_KERNELS_EXPONENTIAL_H

#include "kernels/vector.h"

#define LN_2 0x1.62e42fefa39efp-1
#define LOG2_E 0x1.71547652b82fep+0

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

#else

/* For |s| up to ln(2) / 2. */
INLINE vec small_one_minus_exp_minus(vec s)
{
    const vec square = s * s;
    vec even = madd(square, splat(-0x1.289185613a3d6p-22), splat(-0x1.a019b90d2ae7ap-16));
    vec odd = madd(square, splat(0x1.af38a9b0ec855p-26), splat(0x1.71de0dae63bb3p-19));
    even = madd(square, even, splat(-0x1.6c16c1788bd90p-10));
    odd = madd(square, odd, splat(0x1.a01a01a7c41d5p-13));
    even = madd(square, even, splat(-0x1.5555555553d63p-5));
    odd = madd(square, odd, splat(0x1.11111111109b3p-7));
    even = madd(square, even, splat(-0x1.0000000000001p-1));
    odd = madd(square, odd, splat(0x1.5555555555556p-3));
    return madd(square, madd(s, odd, even), s);
}

/* -r = k ln 2 - s, with k whole. The shortcut is the case k = 0, to the bit. */
INLINE vec one_minus_exp_minus(vec r)
{
    if (all_below(r * r, 0.12))
        return small_one_minus_exp_minus(r);
    const vec rounder = splat(0x1.8p52 + 1023);
    const vec bounded = larger(splat(-710), smaller(splat(700), r));
    const vec rounded = madd(bounded, splat(-LOG2_E), rounder);
    const vec s = madd(rounded - rounder, splat(LN_2), bounded);
    const vec scale = shift_bits_left(rounded, 52);
    return madd(scale, small_one_minus_exp_minus(s), splat(1) - scale);
}

#endif

#endif
