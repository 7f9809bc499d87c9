#ifndef TODAI_FORMULA_FUNCTIONS_EXPM1_H
#define TODAI_FORMULA_FUNCTIONS_EXPM1_H

#include "core/exponential.h"
#include "formula/functions/precise_exponential.h"
#include "formula/vector_function.h"
#include "kernels/exponential.h"

INLINE vec vector_expm1(vec x)
{
    return -one_minus_exp_minus(-x);
}

DEFINE_ROWS(expm1, expm1)

INLINE void precise_exponentials(bool less_one, const double *x, double *restrict hi,
                                 double *restrict lo, ptrdiff_t stride, ptrdiff_t count)
{
    for (ptrdiff_t i = 0; i < count; i++) {
        const todai_exponential y = todai_exponential_of((dd){x[i], x[stride + i]});
        hi[i] = less_one ? y.excess.hi : y.whole.hi;
        lo[i] = less_one ? y.excess.lo : y.whole.lo;
    }
    for (ptrdiff_t i = 0; i < count; i++)
        hi[i] = fabs(x[i]) < TODAI_EXPONENT_LIMIT ? hi[i] : NAN;
}

static void precise_expm1_row(const double *x, double *y, ptrdiff_t stride, ptrdiff_t count)
{
    precise_exponentials(true, x, y, y + stride, stride, count);
}

static const todai_function expm1_function = {.name = "expm1",
                                              .value = expm1,
                                              .precise = todai_dd_expm1,
                                              .precise_row = precise_expm1_row,
                                              .on_rows = expm1_rows,
                                              .derivative = "exp(x)"};

#endif
