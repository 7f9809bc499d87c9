#ifndef TODAI_FORMULA_FUNCTIONS_ERF_H
#define TODAI_FORMULA_FUNCTIONS_ERF_H

#include "formula/vector_function.h"

DEFINE_ROWS_BY_LANE(erf, erf)

static const todai_function erf_function = {
    .name = "erf", .value = erf, .on_rows = erf_rows, .derivative = "2/sqrt(pi)*exp(-x^2)"};

#endif
