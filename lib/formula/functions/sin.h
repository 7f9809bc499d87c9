#ifndef TODAI_FORMULA_FUNCTIONS_SIN_H
#define TODAI_FORMULA_FUNCTIONS_SIN_H

#include "formula/vector_function.h"
#include "kernels/sine.h"

INLINE vec vector_sin(vec x)
{
    return sine_of(x);
}

DEFINE_ROWS(sin, sin)

/* sin(x + quarters pi / 2), by the series of a sine or a cosine within pi / 4 of 0. */
static dd precise_turned_sine(dd x, int quarters)
{
    static const double right_angle[] = {0x1.921fb54442d18p+0, 0x1.1a62633145c07p-54,
                                         -0x1.f1976b7ed8fbcp-110};
    const double taken = rint(x.hi / right_angle[0]);
    if (!(fabs(taken) < 0x1p50))
        return dd_of(NAN);
    for (int i = 0; i < 3; i++)
        x = dd_subtract(x, dd_two_product(taken, right_angle[i]));
    const uint64_t quadrant = (uint64_t)((int64_t)taken + quarters) % 4;
    const dd square = dd_multiply(x, x);
    dd sum = dd_of(1);
    for (int k = quadrant % 2 ? 28 : 29; k > 1; k -= 2)
        sum = dd_add_double(dd_multiply(dd_divide_double(square, k * (1 - k)), sum), 1);
    return dd_scale(quadrant % 2 ? sum : dd_multiply(sum, x), quadrant < 2 ? 1 : -1);
}

static dd precise_sin(dd x)
{
    return precise_turned_sine(x, 0);
}

static const todai_function sin_function = {.name = "sin",
                                            .value = sin,
                                            .precise = precise_sin,
                                            .on_rows = sin_rows,
                                            .derivative = "cos(x)",
                                            .takes_angle = true};

#endif
