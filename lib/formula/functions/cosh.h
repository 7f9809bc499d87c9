#ifndef TODAI_FORMULA_FUNCTIONS_COSH_H
#define TODAI_FORMULA_FUNCTIONS_COSH_H

#include "formula/functions/exp.h"

INLINE vec vector_cosh(vec x)
{
    const vec rise = vector_exp(magnitude_of(x));
    return madd(splat(0.5), rise, splat(0.5) / rise);
}

DEFINE_ROWS(cosh, cosh)

static dd precise_cosh(dd x)
{
    const dd rise = todai_dd_exp(dd_abs(x));
    return dd_scale(dd_add(rise, dd_divide(dd_of(1), rise)), 0.5);
}

static const todai_function cosh_function = {.name = "cosh",
                                             .value = cosh,
                                             .precise = precise_cosh,
                                             .on_rows = cosh_rows,
                                             .derivative = "sinh(x)",
                                             .log_derivative = "tanh(x)",
                                             .minus_one = "2*sinh(x/2)^2"};

#endif
