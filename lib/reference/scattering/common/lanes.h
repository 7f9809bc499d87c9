/* Expansions in vector lanes, for files that are compiled once for each instruction set. The build
 * defines VARIANT, which ends the names that such a file exports, and may define LIMBS. */
#ifndef TODAI_SCATTERING_LANES_H
#define TODAI_SCATTERING_LANES_H

#include <stdint.h>
#include <string.h>

#ifndef LIMBS
#define LIMBS 3
#endif
#ifndef VARIANT
#define VARIANT portable
#endif
#define VARIANT_JOIN(name, variant) name##_##variant
#define VARIANT_EXPAND(name, variant) VARIANT_JOIN(name, variant)
#define OF_VARIANT(name) VARIANT_EXPAND(name, VARIANT)

#ifdef __AVX2__
#define LANES 4
#else
#define LANES 2
#endif

/* Inlines all the arithmetic in a function, so that the limbs stay in registers. */
#define KERNEL __attribute__((flatten))

typedef double limb __attribute__((vector_size(8 * LANES)));
typedef int64_t integers __attribute__((vector_size(8 * LANES)));

typedef struct xp {
    limb limb[LIMBS];
} xp;

typedef struct xc {
    xp re, im;
} xc;

static inline limb limb_fma(limb a, limb b, limb c)
{
    for (int lane = 0; lane < LANES; lane++)
        c[lane] = __builtin_fma(a[lane], b[lane], c[lane]);
    return c;
}

#include "reference/scattering/common/expansion.h"

static inline limb limb_all(double x)
{
    return x - (limb){0};
}

static inline limb limb_abs(limb x)
{
    return (limb)((integers)x & INT64_MAX);
}

/* Adds the binary exponent of x to `exponent`, and returns the power of two that takes it out. */
static inline limb limb_take_exponent(limb x, integers *exponent)
{
    const integers biased = (integers)limb_abs(x) >> 52;
    *exponent += biased - 1023;
    return (limb)(((2046 - biased) & 2047) << 52);
}

static inline xp xp_all(triple x)
{
    xp all;
    for (int k = 0; k < LIMBS; k++)
        all.limb[k] = limb_all(x.limb[k]);
    return all;
}

static inline xc xc_all(ctriple x)
{
    return (xc){xp_all(x.re), xp_all(x.im)};
}

static inline void xp_put(xp *x, int lane, triple value)
{
    for (int k = 0; k < LIMBS; k++)
        x->limb[k][lane] = value.limb[k];
}

static inline triple xp_get(const xp *x, int lane)
{
    triple value = {{0}};
    for (int k = 0; k < LIMBS; k++)
        value.limb[k] = x->limb[k][lane];
    return value;
}

/* Lanes past `count` repeat the first value. */
static inline xc xc_gather(const ctriple *values, int count)
{
    xc x = xc_all(values[0]);
    for (int lane = 1; lane < LANES && lane < count; lane++) {
        xp_put(&x.re, lane, values[lane].re);
        xp_put(&x.im, lane, values[lane].im);
    }
    return x;
}

static inline ctriple xc_get(const xc *x, int lane)
{
    return (ctriple){xp_get(&x->re, lane), xp_get(&x->im, lane)};
}

#endif
