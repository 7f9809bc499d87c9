/* exp and log for the double-double reference. They are kept apart from those in core, on which
 * inverse scattering rests, so that one reference can check the other. */
#ifndef TODAI_FORMULA_FUNCTIONS_PRECISE_EXPONENTIAL_H
#define TODAI_FORMULA_FUNCTIONS_PRECISE_EXPONENTIAL_H

#include <stdint.h>
#include <string.h>

#include "core/double_double.h"

/* The largest size of an exponent: beyond it, products leave the range of double-double. */
#define TODAI_EXPONENT_LIMIT 650.0

/* exp(y) and exp(y) - 1, each to its own relative accuracy. */
typedef struct todai_exponential {
    dd whole, excess;
} todai_exponential;

/* Free of branches, so that a loop over it vectorises. */
static inline __attribute__((always_inline)) todai_exponential todai_exponential_of(dd y)
{
    /* Adding 1.5 * 2^52 rounds to an integer and leaves it in the low bits. */
    const double shifter = 0x1.8p52, shifted = y.hi * 1.4426950408889634 + shifter;
    uint64_t bits;
    double power;
    memcpy(&bits, &shifted, sizeof bits);
    bits = (bits + 1023) << 52;
    memcpy(&power, &bits, sizeof power);

    const dd log_two = {0.6931471805599453, 2.3190468138462996e-17};
    const dd small = dd_scale(dd_add(y, dd_multiply_double(log_two, shifter - shifted)), 1.0 / 16);

    /* Horner's rule on 14! times the series, whose coefficients are then exact. */
    dd sum = small;
    double factorial = 1;
#pragma GCC unroll 13
    for (int n = 14; n > 1; n--) {
        factorial *= n;
        sum = dd_multiply(dd_add_double(sum, factorial), small);
    }
    sum = dd_divide_double(sum, factorial);
#pragma GCC unroll 4
    for (int doubling = 0; doubling < 4; doubling++)
        sum = dd_multiply(sum, dd_add_double(sum, 2));

    sum = dd_scale(sum, power);
    return (todai_exponential){dd_add_double(sum, power), dd_add(sum, dd_two_sum(power, -1))};
}

/* The inverse, by Newton's method. */
static inline dd todai_logarithm_of(todai_exponential x)
{
    const int is_small = x.whole.hi < 0.5;
    dd y = dd_of(is_small ? log(x.whole.hi) : log1p(x.excess.hi));
    for (int i = 0; i < 2; i++) {
        const todai_exponential at = todai_exponential_of(y);
        const dd miss =
            is_small ? dd_subtract(x.whole, at.whole) : dd_subtract(x.excess, at.excess);
        y = dd_add(y, dd_divide(miss, at.whole));
    }
    return y;
}

#endif
