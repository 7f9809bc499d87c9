#ifndef TODAI_FORMULA_FUNCTIONS_LOG1P_H
#define TODAI_FORMULA_FUNCTIONS_LOG1P_H

#include "formula/functions/log.h"

/* What rounding took from 1 + x is given back to first order. */
INLINE vec vector_log1p(vec x)
{
    const vec sum = splat(1) + x, lost = (x - (sum - splat(1))) / larger(sum, splat(0x1p-1022));
    return vector_log(sum) + only(lanes_below(x, INFINITY), lost);
}

DEFINE_ROWS(log1p, log1p)

static dd precise_log1p(dd x)
{
    return precise_log_of(dd_add_double(x, 1), x);
}

static const todai_function log1p_function = {.name = "log1p",
                                              .value = log1p,
                                              .precise = precise_log1p,
                                              .on_rows = log1p_rows,
                                              .derivative = "1/(1 + x)"};

#endif
