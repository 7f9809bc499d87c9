/* Double-double numbers with an exponent of their own, for solutions that grow by thousands of
 * orders of magnitude across the lattice. */
#ifndef TODAI_SCATTERING_SCALED_H
#define TODAI_SCATTERING_SCALED_H

#include <stdbool.h>

#include "core/double_double.h"

#define SCALED_BITS 256
#define SCALED_UNIT 0x1p256

/* digits * SCALED_UNIT^scale. Numbers of ordinary size have scale 0, so the branches predict well.
 */
typedef struct scaled {
    dd digits;
    int scale;
} scaled;

static inline scaled scaled_balance(dd digits, int scale)
{
    while (fabs(digits.hi) > 0x1p160 && isfinite(digits.hi)) {
        digits = dd_scale(digits, 1 / SCALED_UNIT);
        scale++;
    }
    while (fabs(digits.hi) < 0x1p-160 && digits.hi != 0) {
        digits = dd_scale(digits, SCALED_UNIT);
        scale--;
    }
    return (scaled){digits, scale};
}

static inline scaled scaled_of(dd x)
{
    return scaled_balance(x, 0);
}

/* digits * 2^exponent */
static inline scaled scaled_ldexp(dd digits, int exponent)
{
    return scaled_balance(dd_scale(digits, ldexp(1, exponent % SCALED_BITS)),
                          exponent / SCALED_BITS);
}

static inline scaled scaled_of_double(double x)
{
    return scaled_of(dd_of(x));
}

/* The digits of x at another scale. */
static inline dd scaled_at(scaled x, int scale)
{
    if (x.scale == scale)
        return x.digits;
    const int bits = SCALED_BITS * (x.scale - scale);
    return (dd){ldexp(x.digits.hi, bits), ldexp(x.digits.lo, bits)};
}

static inline bool scaled_is_zero(scaled x)
{
    return x.digits.hi == 0;
}

static inline bool scaled_is_negative(scaled x)
{
    return x.digits.hi < 0;
}

static inline scaled scaled_add(scaled x, scaled y)
{
    if (x.scale == y.scale)
        return scaled_balance(dd_add_sloppy(x.digits, y.digits), x.scale);
    const int scale =
        scaled_is_zero(y) || (x.scale > y.scale && !scaled_is_zero(x)) ? x.scale : y.scale;
    return scaled_balance(dd_add_sloppy(scaled_at(x, scale), scaled_at(y, scale)), scale);
}

static inline scaled scaled_subtract(scaled x, scaled y)
{
    return scaled_add(x, (scaled){dd_negate(y.digits), y.scale});
}

static inline scaled scaled_multiply(scaled x, scaled y)
{
    return scaled_balance(dd_multiply(x.digits, y.digits), x.scale + y.scale);
}

static inline scaled scaled_times(scaled x, dd factor)
{
    return scaled_balance(dd_multiply(x.digits, factor), x.scale);
}

static inline scaled scaled_square(scaled x)
{
    return scaled_multiply(x, x);
}

/* One Newton step, which is a digit short of dd_divide and much quicker. */
static inline dd dd_invert(dd x)
{
    const double guess = 1 / x.hi;
    const dd product = dd_two_product(x.hi, guess);
    return dd_quick_sum(guess, guess * (((1 - product.hi) - product.lo) - x.lo * guess));
}

static inline scaled scaled_invert(scaled x)
{
    return (scaled){dd_invert(x.digits), -x.scale};
}

static inline scaled scaled_divide(scaled x, scaled y)
{
    return scaled_multiply(x, scaled_invert(y));
}

/* log2|x|, to the nearest few digits; very negative for 0. */
double todai_scaled_size(scaled x);

scaled todai_scaled_exp(dd x);
dd todai_scaled_log(scaled x);

#endif
