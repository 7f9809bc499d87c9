#ifndef TODAI_FORMULA_FUNCTIONS_ATAN_H
#define TODAI_FORMULA_FUNCTIONS_ATAN_H

#include "formula/functions/cos.h"

/* The angle is counted from 0, pi / 4 or pi / 2, whichever is nearest, so that its tangent s is at
 * most tan(pi / 8). The polynomial is a Chebyshev fit to (atan(s) / s - 1) / s^2. */
INLINE vec vector_atan(vec x)
{
    static const double terms[] = {
        -0x1.5555555555555p-2, 0x1.9999999999952p-3, -0x1.249249248d739p-3, 0x1.c71c71c2fc236p-4,
        -0x1.745d165c497f3p-4, 0x1.3b1392a9c2d8bp-4, -0x1.110e84aa36d9dp-4, 0x1.e199c62156609p-5,
        -0x1.ac7858539e493p-5, 0x1.74d3a7b43351ap-5, -0x1.1b1992aa413c9p-5, 0x1.0a997ba33c1dbp-6};
    const vec size = magnitude_of(x), one = splat(1);
    const lane_mask is_low = lanes_below(size, 0.41421356),
                    is_middle = lanes_below(size, 2.41421356);
    const vec s = choose(is_low, size, choose(is_middle, size - one, -one)) /
                  choose(is_low, one, choose(is_middle, size + one, size));
    const vec from =
        choose(is_low, splat(0), choose(is_middle, splat(PI_HIGH / 4), splat(PI_HIGH / 2)));
    return with_sign_of(from + madd(s * s * s, polynomial_in(s * s, terms, 12), s), x);
}

DEFINE_ROWS(atan, atan)

/* What a double's angle lacks is so small that it equals its tangent. */
static dd precise_atan(dd x)
{
    const dd angle = dd_of(atan(x.hi)), sine = precise_sin(angle), cosine = precise_cos(angle);
    return dd_add(angle, dd_divide(dd_subtract(dd_multiply(x, cosine), sine),
                                   dd_add(cosine, dd_multiply(x, sine))));
}

static const todai_function atan_function = {.name = "atan",
                                             .value = atan,
                                             .precise = precise_atan,
                                             .on_rows = atan_rows,
                                             .derivative = "1/(1 + x^2)"};

#endif
