/* 1 / x for a positive x, and otherwise infinite: the inverse of a distance between particles that
 * may not pass through each other. */
#ifndef TODAI_FORMULA_FUNCTIONS_INVERSE_GAP_H
#define TODAI_FORMULA_FUNCTIONS_INVERSE_GAP_H

#include "formula/vector_function.h"

static double inverse_gap(double x)
{
    return x <= 0 ? INFINITY : 1 / x;
}

INLINE vec vector_inverse_gap(vec x)
{
    return splat(1) / (larger(splat(0), x) + splat(0));
}

DEFINE_ROWS(inverse_gap, inverse_gap)

static dd precise_inverse_gap(dd x)
{
    return x.hi <= 0 ? dd_of(INFINITY) : dd_divide(dd_of(1), x);
}

static const todai_function inverse_gap_function = {.name = "inverse_gap",
                                                    .value = inverse_gap,
                                                    .precise = precise_inverse_gap,
                                                    .on_rows = inverse_gap_rows,
                                                    .derivative = "-y^2"};

#endif
