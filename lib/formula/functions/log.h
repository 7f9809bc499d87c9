#ifndef TODAI_FORMULA_FUNCTIONS_LOG_H
#define TODAI_FORMULA_FUNCTIONS_LOG_H

#include "core/exponential.h"
#include "formula/vector_function.h"
#include "kernels/exponential.h"

/* x = 2^k m, with m within a factor of sqrt(2) of 1, and log m = 2 atanh(s) for s = (m - 1) / (m +
 * 1). The polynomial is a Chebyshev fit to (atanh(s) / s - 1) / s^2. A subnormal x counts as 0. */
INLINE vec vector_log(vec x)
{
    static const double terms[] = {0x1.5555555555555p-2, 0x1.9999999999a39p-3, 0x1.2492492476a1ap-3,
                                   0x1.c71c7201a55d7p-4, 0x1.745cf8e4bba1bp-4, 0x1.3b1c3c1c81c8fp-4,
                                   0x1.0fbde0f4ad17bp-4, 0x1.0c0aff044a970p-4};
    const uint64_t one = UINT64_C(0x3ff0000000000000), root_of_half = UINT64_C(0x3fe6a09e667f3bcd);
    const words biased = (as_words(x) + (one - root_of_half)) >> 52;
    const vec m = as_vec(as_words(x) - (biased << 52) + one);
    const vec k = as_vec(biased | as_words(splat(0x1p52))) - splat(0x1p52 + 1023);
    const vec s = (m - splat(1)) / (m + splat(1)), square = s * s;
    const vec half = madd(s * square, polynomial_in(square, terms, 8), s);
    const vec usual = choose(lanes_below(x, INFINITY), madd(k, splat(LN_2), half + half), x);
    return choose(lanes_below(x, 0x1p-1022),
                  choose(lanes_below(x, 0), splat(NAN), splat(-INFINITY)), usual);
}

DEFINE_ROWS(log, log)

/* Near 1, a step of Newton's method on expm1 keeps the relative accuracy. */
static dd precise_log_of(dd x, dd excess)
{
    if (!(fabs(excess.hi) < 0.5))
        return todai_dd_log(x);
    const dd guess = dd_of(log1p(excess.hi));
    return dd_add(guess, dd_divide(dd_subtract(excess, todai_dd_expm1(guess)), x));
}

static dd precise_log(dd x)
{
    return precise_log_of(x, dd_add_double(x, -1));
}

static const todai_function log_function = {
    .name = "log", .value = log, .precise = precise_log, .on_rows = log_rows, .derivative = "1/x"};

#endif
