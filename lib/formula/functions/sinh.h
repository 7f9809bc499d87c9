#ifndef TODAI_FORMULA_FUNCTIONS_SINH_H
#define TODAI_FORMULA_FUNCTIONS_SINH_H

#include "formula/functions/expm1.h"

INLINE vec vector_sinh(vec x)
{
    const vec rise = vector_expm1(magnitude_of(x));
    return with_sign_of(splat(0.5) * madd(rise, splat(1) / (rise + splat(1)), rise), x);
}

DEFINE_ROWS(sinh, sinh)

static dd precise_sinh(dd x)
{
    const dd rise = todai_dd_expm1(dd_abs(x));
    return dd_scale(dd_add(rise, dd_divide(rise, dd_add_double(rise, 1))), copysign(0.5, x.hi));
}

static const todai_function sinh_function = {.name = "sinh",
                                             .value = sinh,
                                             .precise = precise_sinh,
                                             .on_rows = sinh_rows,
                                             .derivative = "cosh(x)"};

#endif
