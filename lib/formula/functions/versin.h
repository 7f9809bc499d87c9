/* 1 - cos(x), with all its digits near 0. */
#ifndef TODAI_FORMULA_FUNCTIONS_VERSIN_H
#define TODAI_FORMULA_FUNCTIONS_VERSIN_H

#include "formula/functions/sin.h"

static double versin(double x)
{
    const double sine = sin(x / 2);
    return 2 * sine * sine;
}

INLINE vec vector_versin(vec x)
{
    const vec sine = vector_sin(splat(0.5) * x);
    return splat(2) * sine * sine;
}

DEFINE_ROWS(versin, versin)

static dd precise_versin(dd x)
{
    const dd sine = precise_sin(dd_scale(x, 0.5));
    return dd_scale(dd_multiply(sine, sine), 2);
}

static const todai_function versin_function = {.name = "versin",
                                               .value = versin,
                                               .precise = precise_versin,
                                               .on_rows = versin_rows,
                                               .derivative = "sin(x)",
                                               .takes_angle = true};

#endif
