#include "core/exponential.h"

static const dd LN2 = {0.6931471805599453, 2.3190468138462996e-17};

/* For |x| up to ln(2) / 2: a series at x / 32, then five doublings. */
static dd small_expm1(dd x)
{
    x = dd_scale(x, 1.0 / 32);
    dd sum = dd_of(0);
    for (int k = 13; k >= 1; k--)
        sum = dd_multiply(dd_divide_double(x, k), dd_add_double(sum, 1));
    for (int k = 0; k < 5; k++)
        sum = dd_multiply(sum, dd_add_double(sum, 2));
    return sum;
}

dd todai_dd_exp(dd x)
{
    if (!(fabs(x.hi) < 750))
        return dd_of(exp(x.hi));
    const double power = rint(x.hi / LN2.hi);
    const dd rest = dd_add_double(small_expm1(dd_subtract(x, dd_multiply_double(LN2, power))), 1);
    return (dd){ldexp(rest.hi, (int)power), ldexp(rest.lo, (int)power)};
}

dd todai_dd_expm1(dd x)
{
    return fabs(x.hi) <= LN2.hi / 2 ? small_expm1(x) : dd_add_double(todai_dd_exp(x), -1);
}

dd todai_dd_log(dd x)
{
    const double guess = log(x.hi);
    const dd excess = dd_add_double(dd_multiply(x, todai_dd_exp(dd_of(-guess))), -1);
    return dd_add_double(dd_add_double(excess, -excess.hi * excess.hi / 2), guess);
}
