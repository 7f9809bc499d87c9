#include "reference/scattering/common/elementary.h"

/* Within this radius 20 terms of the series reach TRIPLE_EPSILON, and 20! is exact in a double. */
#define SERIES_RADIUS 0x1p-5

/* The series at z / 2^k, then k doublings. Its coefficients are scaled to integers. */
static ctriple small_expm1(ctriple z)
{
    double size = sqrt(cplx_norm(ctriple_round(z)));
    const int doublings = size > SERIES_RADIUS ? ilogb(size / SERIES_RADIUS) + 1 : 0;
    z = xc_scale(z, ldexp(1, -doublings));
    size = ldexp(size, -doublings);
    int terms = 1;
    for (double next = size / 2; next > TRIPLE_EPSILON / 100;)
        next *= size / (++terms + 1);
    ctriple sum = z;
    double coefficient = 1;
    for (int k = terms; k > 1; k--) {
        coefficient *= k;
        sum = xc_multiply(xc_add_limb(sum, coefficient), z);
    }
    sum = xc_times(sum, xp_invert(xp_of(coefficient)));
    for (int k = 0; k < doublings; k++)
        sum = xc_multiply(sum, xc_add_limb(sum, 2));
    return sum;
}

triple todai_triple_angle(triple x)
{
    return xp_add_product(x, TRIPLE_PI, xp_of(-2 * nearbyint(triple_round(x) / (2 * PI))));
}

ctriple todai_triple_exp(ctriple z)
{
    const cplx rough = ctriple_round(z);
    /* Out of range, or with no digit left in the angle. */
    if (!(fabs(creal(rough)) < 650 && fabs(cimag(rough)) < 1e16))
        return ctriple_of(creal(rough) < 0 ? 0 : INFINITY);
    const double power = nearbyint(creal(rough) / TRIPLE_LOG2.limb[0]);
    const ctriple rest = {xp_add_product(z.re, TRIPLE_LOG2, xp_of(-power)),
                          todai_triple_angle(z.im)};
    return xc_scale(xc_add_limb(small_expm1(rest), 1), ldexp(1, (int)power));
}

ctriple todai_triple_expm1(ctriple z)
{
    return cplx_norm(ctriple_round(z)) < 1 ? small_expm1(z) : xc_add_limb(todai_triple_exp(z), -1);
}

/* A guess in double, plus log(1 + d) = d - d^2/2 + d^3/3 of what it leaves. */
ctriple todai_triple_log(ctriple z)
{
    const ctriple guess = ctriple_of(clog(ctriple_round(z)));
    const ctriple d = xc_add_limb(xc_multiply(z, todai_triple_exp(xc_negate(guess))), -1);
    const ctriple factor = xc_add_limb(ctriple_of(ctriple_round(d) / 3), -0.5);
    return xc_add(guess, xc_multiply(d, xc_add_limb(xc_multiply(d, factor), 1)));
}
