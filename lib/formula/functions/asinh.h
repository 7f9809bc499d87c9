#ifndef TODAI_FORMULA_FUNCTIONS_ASINH_H
#define TODAI_FORMULA_FUNCTIONS_ASINH_H

#include "formula/functions/log1p.h"

/* Past 1e8 the root is |x| to the last bit, and its square could overflow. */
INLINE vec vector_asinh(vec x)
{
    const vec size = magnitude_of(x), square = size * size;
    const vec more = choose(lanes_below(size, 1e8), square / (splat(1) + root(splat(1) + square)),
                            size - splat(1));
    return with_sign_of(vector_log1p(size + more), x);
}

DEFINE_ROWS(asinh, asinh)

static dd precise_asinh(dd x)
{
    const dd square = dd_multiply(x, x);
    const dd more = dd_divide(square, dd_add_double(dd_sqrt(dd_add_double(square, 1)), 1));
    return dd_scale(precise_log1p(dd_add(dd_abs(x), more)), copysign(1, x.hi));
}

static const todai_function asinh_function = {.name = "asinh",
                                              .value = asinh,
                                              .precise = precise_asinh,
                                              .on_rows = asinh_rows,
                                              .derivative = "(1 + x^2)^-0.5"};

#endif
