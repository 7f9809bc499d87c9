#ifndef TODAI_FORMULA_FUNCTIONS_ERF_H
#define TODAI_FORMULA_FUNCTIONS_ERF_H

#include "core/exponential.h"
#include "formula/vector_function.h"

DEFINE_ROWS_BY_LANE(erf, erf)

/* A series of positive terms, and further out the continued fraction of 1 - erf: Abramowitz and
 * Stegun, 7.1.6 and 7.1.14. At |x| = 2, both have 32 digits within TERMS. */
static dd precise_erf(dd x)
{
    enum { TERMS = 200 };
    const dd root_of_pi = {0x1.c5bf891b4ef6bp+0, -0x1.618f13eb7ca89p-54};
    const dd size = dd_abs(x), square = dd_multiply(x, x);
    const dd bell = dd_divide(todai_dd_exp(dd_negate(square)), root_of_pi);
    dd sum = size;
    for (int k = TERMS; k > 0; k--)
        sum = dd_add(size, size.hi < 2 ? dd_multiply(dd_divide_double(square, k + 0.5), sum)
                                       : dd_divide(dd_of(k / 2.0), sum));
    const dd value = size.hi < 2 ? dd_scale(dd_multiply(bell, sum), 2)
                                 : dd_subtract(dd_of(1), dd_divide(bell, sum));
    return dd_scale(value, copysign(1, x.hi));
}

static const todai_function erf_function = {.name = "erf",
                                            .value = erf,
                                            .precise = precise_erf,
                                            .on_rows = erf_rows,
                                            .derivative = "2/sqrt(pi)*exp(-x^2)"};

#endif
