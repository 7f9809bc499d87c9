#ifndef TODAI_FORMULA_FUNCTIONS_EXPM1_H
#define TODAI_FORMULA_FUNCTIONS_EXPM1_H

#include "core/exponential.h"
#include "formula/vector_function.h"
#include "kernels/exponential.h"

INLINE vec vector_expm1(vec x)
{
    return -one_minus_exp_minus(-x);
}

DEFINE_ROWS(expm1, expm1)

static const todai_function expm1_function = {.name = "expm1",
                                              .value = expm1,
                                              .precise = todai_dd_expm1,
                                              .on_rows = expm1_rows,
                                              .derivative = "exp(x)"};

#endif
