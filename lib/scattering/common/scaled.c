#include "scattering/common/scaled.h"

#include "core/exponential.h"

static const dd log_unit = {SCALED_BITS * 0x1.62e42fefa39efp-1,
                            SCALED_BITS * 0x1.abc9e3b39803fp-56};
static const dd two_pi = {0x1.921fb54442d18p+2, 0x1.1a62633145c07p-52};

double todai_scaled_size(scaled x)
{
    return scaled_is_zero(x) ? -1e300 : log2(fabs(x.digits.hi)) + (double)SCALED_BITS * x.scale;
}

scaled todai_scaled_exp(dd x)
{
    const double scale = nearbyint(x.hi / log_unit.hi);
    const dd rest = dd_subtract(x, dd_multiply_double(log_unit, scale));
    return scaled_balance(todai_dd_exp(rest), (int)scale);
}

dd todai_scaled_log(scaled x)
{
    return dd_add(todai_dd_log(x.digits), dd_multiply_double(log_unit, x.scale));
}

void todai_dd_sincos(double x, dd *sine, dd *cosine)
{
    const dd minus_square = dd_two_product(x, -x);
    dd odd = dd_of(1), even = dd_of(1);
    for (int k = 48; k > 0; k -= 2) {
        odd = dd_add_double(dd_divide_double(dd_multiply(odd, minus_square), k * (k + 1)), 1);
        even = dd_add_double(dd_divide_double(dd_multiply(even, minus_square), k * (k - 1)), 1);
    }
    *sine = dd_multiply_double(odd, x);
    *cosine = even;
}

double todai_dd_angle(dd x)
{
    return dd_subtract(x, dd_multiply_double(two_pi, nearbyint(x.hi / two_pi.hi))).hi;
}
