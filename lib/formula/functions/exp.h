#ifndef TODAI_FORMULA_FUNCTIONS_EXP_H
#define TODAI_FORMULA_FUNCTIONS_EXP_H

#include "formula/functions/expm1.h"

/* x = k ln 2 + s. 2^(k - 1) is a normal number for all x from -708 to where exp(x) overflows. */
INLINE vec vector_exp(vec x)
{
    const vec rounder = splat(0x1.8p52 + 1022), within = smaller(splat(710), x);
    const vec rounded = madd(within, splat(LOG2_E), rounder), k = rounded - rounder;
    const vec s = madd(k, splat(-0x1.abc9e3b39803fp-56), madd(k, splat(-LN_2), within));
    const vec result = madd(splat(2), vector_expm1(s), splat(2)) * as_vec(as_words(rounded) << 52);
    return choose(lanes_below(x, -708), splat(0), result);
}

DEFINE_ROWS(exp, exp)

static void precise_exp_row(const double *x, double *y, ptrdiff_t stride, ptrdiff_t count)
{
    precise_exponentials(false, x, y, y + stride, stride, count);
}

static const todai_function exp_function = {.name = "exp",
                                            .value = exp,
                                            .precise = todai_dd_exp,
                                            .precise_row = precise_exp_row,
                                            .on_rows = exp_rows,
                                            .derivative = "y",
                                            .log_derivative = "1",
                                            .minus_one = "expm1(x)"};

#endif
