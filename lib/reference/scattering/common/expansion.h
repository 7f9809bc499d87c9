/* Arithmetic on expansions, which are unevaluated sums of LIMBS doubles: `xp` is real, and `xc`
 * complex. Errors are relative to the operands, not to the result. The code has no branches, so a
 * file that includes lanes.h first gets it on vectors. Other files get it on triples.
 *
 * A term of level k, about 2^(-53 k) of the whole, is added to limb k without error, and what that
 * addition rounds off goes on to the next limb. Only the last limb rounds. */
#ifndef TODAI_SCATTERING_EXPANSION_H
#define TODAI_SCATTERING_EXPANSION_H

#include <math.h>
#include <stdbool.h>

#include "reference/scattering/common/triple.h"

#ifndef LANES
#define LIMBS 3
typedef double limb;
typedef triple xp;
typedef ctriple xc;

static inline limb limb_fma(limb a, limb b, limb c)
{
    return fma(a, b, c);
}
#endif

/* Knuth's sum and Dekker's product, as in core/double_double.h. */
static inline limb limb_sum(limb a, limb b, limb *lost)
{
    const limb sum = a + b, from_b = sum - a;
    *lost = (a - (sum - from_b)) + (b - from_b);
    return sum;
}

static inline limb limb_product(limb a, limb b, limb *lost)
{
    const limb product = a * b;
#ifdef FP_FAST_FMA
    *lost = limb_fma(a, b, -product);
#else
    const limb spread_a = a * 134217729.0, spread_b = b * 134217729.0; /* 2^27 + 1 */
    const limb a_hi = spread_a - (spread_a - a), a_lo = a - a_hi;
    const limb b_hi = spread_b - (spread_b - b), b_lo = b - b_hi;
    *lost = ((a_hi * b_hi - product) + a_hi * b_lo + a_lo * b_hi) + a_lo * b_lo;
#endif
    return product;
}

static inline xp xp_of(limb x)
{
    return (xp){{x}};
}

static inline void xp_deposit(xp *sum, limb term, int level)
{
    for (int k = level; k < LIMBS - 1; k++)
        sum->limb[k] = limb_sum(sum->limb[k], term, &term);
    sum->limb[LIMBS - 1] += term;
}

/* Moves digits up. Where a sum has cancelled by more than a limb, it takes a second call. */
static inline xp xp_normalise(xp x)
{
    for (int k = 0; k < LIMBS - 1; k++)
        x.limb[k] = limb_sum(x.limb[k], x.limb[k + 1], &x.limb[k + 1]);
    return x;
}

/* Deposits all of a b but the product of the leading limbs. */
static inline void xp_deposit_cross_terms(xp *sum, xp a, xp b)
{
    for (int level = 1; level < LIMBS - 1; level++)
        for (int i = 0; i <= level; i++) {
            limb lost;
            xp_deposit(sum, limb_product(a.limb[i], b.limb[level - i], &lost), level);
            xp_deposit(sum, lost, level + 1);
        }
    for (int i = 0; i < LIMBS; i++)
        sum->limb[LIMBS - 1] += a.limb[i] * b.limb[LIMBS - 1 - i];
}

/* a b and sum + a b, not normalised. */
static inline xp xp_raw_product(xp a, xp b)
{
    limb lost;
    xp product = xp_of(limb_product(a.limb[0], b.limb[0], &lost));
    product.limb[1] = lost;
    xp_deposit_cross_terms(&product, a, b);
    return product;
}

static inline xp xp_raw_add_product(xp sum, xp a, xp b)
{
    limb lost;
    xp_deposit(&sum, limb_product(a.limb[0], b.limb[0], &lost), 0);
    xp_deposit(&sum, lost, 1);
    xp_deposit_cross_terms(&sum, a, b);
    return sum;
}

static inline xp xp_negate(xp a)
{
    for (int k = 0; k < LIMBS; k++)
        a.limb[k] = -a.limb[k];
    return a;
}

/* `power` is a power of two, of either sign. */
static inline xp xp_scale(xp a, limb power)
{
    for (int k = 0; k < LIMBS; k++)
        a.limb[k] *= power;
    return a;
}

static inline xp xp_add(xp a, xp b)
{
    for (int k = 0; k < LIMBS; k++)
        xp_deposit(&a, b.limb[k], k);
    return xp_normalise(a);
}

static inline xp xp_subtract(xp a, xp b)
{
    return xp_add(a, xp_negate(b));
}

static inline xp xp_add_limb(xp a, limb b)
{
    xp_deposit(&a, b, 0);
    return xp_normalise(a);
}

static inline xp xp_multiply(xp a, xp b)
{
    return xp_normalise(xp_raw_product(a, b));
}

/* sum + a b */
static inline xp xp_add_product(xp sum, xp a, xp b)
{
    return xp_normalise(xp_raw_add_product(sum, a, b));
}

/* a b + c d */
static inline xp xp_dot(xp a, xp b, xp c, xp d)
{
    return xp_add_product(xp_raw_product(a, b), c, d);
}

/* sum + a b + c d */
static inline xp xp_add_dot(xp sum, xp a, xp b, xp c, xp d)
{
    return xp_add_product(xp_raw_add_product(sum, a, b), c, d);
}

/* With a guess g and the residual r = 1 - a g, the inverse is g (1 + r + r^2 + ...). */
static inline xp xp_invert(xp a)
{
    a = xp_normalise(a);
    const limb guess = 1 / a.limb[0];
    xp residual = xp_raw_product(a, xp_of(-guess));
    residual.limb[0] += 1; /* Exact, as the product is within rounding of -1. */
    residual = xp_normalise(residual);
    residual.limb[1] += residual.limb[0] * residual.limb[0];
    const xp correction = xp_raw_product(residual, xp_of(guess));
    xp inverse = xp_of(guess);
    for (int k = 1; k < LIMBS; k++)
        inverse.limb[k] = correction.limb[k - 1];
    return xp_normalise(inverse);
}

static inline xp xp_divide(xp a, xp b)
{
    return xp_multiply(a, xp_invert(b));
}

static inline xc xc_of(xp re)
{
    return (xc){.re = re};
}

static inline xc xc_conjugate(xc a)
{
    return (xc){a.re, xp_negate(a.im)};
}

static inline xc xc_negate(xc a)
{
    return (xc){xp_negate(a.re), xp_negate(a.im)};
}

static inline xc xc_times_i(xc a)
{
    return (xc){xp_negate(a.im), a.re};
}

static inline xc xc_scale(xc a, limb power)
{
    return (xc){xp_scale(a.re, power), xp_scale(a.im, power)};
}

static inline xc xc_add(xc a, xc b)
{
    return (xc){xp_add(a.re, b.re), xp_add(a.im, b.im)};
}

static inline xc xc_subtract(xc a, xc b)
{
    return xc_add(a, xc_negate(b));
}

static inline xc xc_add_limb(xc a, limb b)
{
    return (xc){xp_add_limb(a.re, b), a.im};
}

static inline xc xc_times(xc a, xp factor)
{
    return (xc){xp_multiply(a.re, factor), xp_multiply(a.im, factor)};
}

static inline xc xc_add_multiple(xc sum, xc a, xp factor)
{
    return (xc){xp_add_product(sum.re, a.re, factor), xp_add_product(sum.im, a.im, factor)};
}

/* a x + b y, and sum plus that. */
static inline xc xc_combine(xc a, xp x, xc b, xp y)
{
    return (xc){xp_dot(a.re, x, b.re, y), xp_dot(a.im, x, b.im, y)};
}

static inline xc xc_add_combination(xc sum, xc a, xp x, xc b, xp y)
{
    return (xc){xp_add_dot(sum.re, a.re, x, b.re, y), xp_add_dot(sum.im, a.im, x, b.im, y)};
}

static inline xc xc_multiply(xc a, xc b)
{
    return xc_combine(a, b.re, xc_times_i(a), b.im);
}

static inline xp xc_norm(xc a)
{
    return xp_dot(a.re, a.re, a.im, a.im);
}

/* For |a| between 1e-130 and 1e130. */
static inline xc xc_invert(xc a)
{
    return xc_times(xc_conjugate(a), xp_invert(xc_norm(a)));
}

static inline xc xc_divide(xc a, xc b)
{
    return xc_multiply(a, xc_invert(b));
}

#endif
