/* exp(x) - 1 - x, with all its digits near 0. */
#ifndef TODAI_FORMULA_FUNCTIONS_EXPREM_H
#define TODAI_FORMULA_FUNCTIONS_EXPREM_H

#include "formula/functions/expm1.h"

/* For |x| <= 1/2, 17 terms reach the last bit. */
static double exprem(double x)
{
    if (!(fabs(x) <= 0.5))
        return expm1(x) - x;
    double sum = 1;
    for (int k = 17; k > 2; k--)
        sum = 1 + sum * x / k;
    return x * x / 2 * sum;
}

INLINE vec vector_exprem(vec x)
{
    const vec size = magnitude_of(x), near = x * x * small_exponential_remainder(-x);
    return all_below(size, 0.5) ? near : choose(lanes_below(size, 0.5), near, vector_expm1(x) - x);
}

DEFINE_ROWS(exprem, exprem)

static dd precise_exprem(dd x)
{
    if (!(fabs(x.hi) <= 0.25))
        return dd_subtract(todai_dd_expm1(x), x);
    dd sum = dd_of(1);
    for (int k = 23; k > 2; k--)
        sum = dd_add_double(dd_multiply(dd_divide_double(x, k), sum), 1);
    return dd_multiply(dd_scale(dd_multiply(x, x), 0.5), sum);
}

static const todai_function exprem_function = {.name = "exprem",
                                               .value = exprem,
                                               .precise = precise_exprem,
                                               .on_rows = exprem_rows,
                                               .derivative = "expm1(x)"};

#endif
