#include "reference/scattering/common/scaled.h"

#include "core/exponential.h"

static const dd log_unit = {SCALED_BITS * 0x1.62e42fefa39efp-1,
                            SCALED_BITS * 0x1.abc9e3b39803fp-56};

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
