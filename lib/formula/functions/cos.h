#ifndef TODAI_FORMULA_FUNCTIONS_COS_H
#define TODAI_FORMULA_FUNCTIONS_COS_H

#include "formula/functions/sin.h"

INLINE vec vector_cos(vec x)
{
    return cosine_of(x);
}

DEFINE_ROWS(cos, cos)

static dd precise_cos(dd x)
{
    return precise_turned_sine(x, 1);
}

static const todai_function cos_function = {.name = "cos",
                                            .value = cos,
                                            .precise = precise_cos,
                                            .on_rows = cos_rows,
                                            .derivative = "-sin(x)",
                                            .minus_one = "-versin(x)",
                                            .takes_angle = true};

#endif
