/* Conversions and elementary functions of triples. */
#ifndef TODAI_SCATTERING_ELEMENTARY_H
#define TODAI_SCATTERING_ELEMENTARY_H

#include "core/double_double.h"
#include "reference/scattering/common/expansion.h"
#include "reference/scattering/common/plane.h"

#define TRIPLE_PI ((triple){{0x1.921fb54442d18p+1, 0x1.1a62633145c07p-53, -0x1.f1976b7ed8fbcp-109}})
#define TRIPLE_LOG2                                                                                \
    ((triple){{0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56, 0x1.7b57a079a1934p-111}})

static inline triple triple_of_dd(dd x)
{
    return (triple){{x.hi, x.lo, 0}};
}

static inline dd dd_of_triple(triple x)
{
    x = xp_normalise(xp_normalise(x));
    return dd_two_sum(x.limb[0], x.limb[1] + x.limb[2]);
}

static inline double triple_round(triple x)
{
    return x.limb[0] + x.limb[1] + x.limb[2];
}

static inline ctriple ctriple_of(cplx z)
{
    return (ctriple){xp_of(creal(z)), xp_of(cimag(z))};
}

static inline cplx ctriple_round(ctriple z)
{
    return cplx_of(triple_round(z.re), triple_round(z.im));
}

/* Each has a relative error of a few TRIPLE_EPSILON max(1, |z|); the logarithm's is absolute. */
ctriple todai_triple_exp(ctriple z);
ctriple todai_triple_expm1(ctriple z);
ctriple todai_triple_log(ctriple z);

/* x less the nearest multiple of 2 pi. */
triple todai_triple_angle(triple x);

#endif
