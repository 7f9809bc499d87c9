#ifndef TODAI_FORMULA_FUNCTIONS_TANH_H
#define TODAI_FORMULA_FUNCTIONS_TANH_H

#include "formula/functions/expm1.h"

INLINE vec vector_tanh(vec x)
{
    const vec fall = -vector_expm1(larger(splat(-80), splat(-2) * magnitude_of(x)));
    return with_sign_of(fall / (splat(2) - fall), x);
}

DEFINE_ROWS(tanh, tanh)

static dd precise_tanh(dd x)
{
    const dd fall = todai_dd_expm1(dd_scale(dd_abs(x), -2));
    return dd_scale(dd_divide(fall, dd_add_double(fall, 2)), -copysign(1, x.hi));
}

static const todai_function tanh_function = {.name = "tanh",
                                             .value = tanh,
                                             .precise = precise_tanh,
                                             .on_rows = tanh_rows,
                                             .derivative = "1 - y^2"};

#endif
