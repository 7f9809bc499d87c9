/* Double-double numbers with an exponent of their own, for solutions that grow by thousands of
 * orders of magnitude across the lattice, and the elementary functions that phases need. */
#ifndef TODAI_SCATTERING_WIDE_H
#define TODAI_SCATTERING_WIDE_H

#include <stdbool.h>

#include "core/double_double.h"

#define WIDE_BITS 256
#define WIDE_UNIT 0x1p256

/* digits * WIDE_UNIT^scale. Numbers of ordinary size have scale 0, so the branches predict well. */
typedef struct wide {
    dd digits;
    int scale;
} wide;

static inline wide wide_balance(dd digits, int scale)
{
    while (fabs(digits.hi) > 0x1p160 && isfinite(digits.hi)) {
        digits = dd_scale(digits, 1 / WIDE_UNIT);
        scale++;
    }
    while (fabs(digits.hi) < 0x1p-160 && digits.hi != 0) {
        digits = dd_scale(digits, WIDE_UNIT);
        scale--;
    }
    return (wide){digits, scale};
}

static inline wide wide_of(dd x)
{
    return wide_balance(x, 0);
}

static inline wide wide_of_double(double x)
{
    return wide_of(dd_of(x));
}

/* The digits of x at another scale. */
static inline dd wide_at(wide x, int scale)
{
    if (x.scale == scale)
        return x.digits;
    const int bits = WIDE_BITS * (x.scale - scale);
    return (dd){ldexp(x.digits.hi, bits), ldexp(x.digits.lo, bits)};
}

static inline bool wide_is_zero(wide x)
{
    return x.digits.hi == 0;
}

static inline bool wide_is_negative(wide x)
{
    return x.digits.hi < 0;
}

static inline wide wide_add(wide x, wide y)
{
    if (x.scale == y.scale)
        return wide_balance(dd_add_sloppy(x.digits, y.digits), x.scale);
    const int scale =
        wide_is_zero(y) || (x.scale > y.scale && !wide_is_zero(x)) ? x.scale : y.scale;
    return wide_balance(dd_add_sloppy(wide_at(x, scale), wide_at(y, scale)), scale);
}

static inline wide wide_subtract(wide x, wide y)
{
    return wide_add(x, (wide){dd_negate(y.digits), y.scale});
}

static inline wide wide_multiply(wide x, wide y)
{
    return wide_balance(dd_multiply(x.digits, y.digits), x.scale + y.scale);
}

static inline wide wide_times(wide x, dd factor)
{
    return wide_balance(dd_multiply(x.digits, factor), x.scale);
}

static inline wide wide_square(wide x)
{
    return wide_multiply(x, x);
}

/* One Newton step, which is a digit short of dd_divide and much quicker. */
static inline dd dd_invert(dd x)
{
    const double guess = 1 / x.hi;
    const dd product = dd_two_product(x.hi, guess);
    return dd_quick_sum(guess, guess * (((1 - product.hi) - product.lo) - x.lo * guess));
}

static inline wide wide_invert(wide x)
{
    return (wide){dd_invert(x.digits), -x.scale};
}

static inline wide wide_divide(wide x, wide y)
{
    return wide_multiply(x, wide_invert(y));
}

/* log2|x|, to the nearest few digits; very negative for 0. */
double todai_wide_size(wide x);

wide todai_wide_exp(dd x);
dd todai_wide_log(wide x);

/* For |x| <= 4. */
void todai_dd_sincos(double x, dd *sine, dd *cosine);

/* x less the nearest multiple of 2 pi. */
double todai_dd_angle(dd x);

#endif
