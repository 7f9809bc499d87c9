/* The Lennard-Jones force over the strain x, at unit spacing and stiffness: ((1 + x)^-7 - (1 +
 * x)^-13) / (6 x). Written as a polynomial over (1 + x)^13 it has no cancellation near 0. It is one
 * function because each of the powers would otherwise pass through memory. */
#ifndef TODAI_FORMULA_FUNCTIONS_LJ_SECANT_H
#define TODAI_FORMULA_FUNCTIONS_LJ_SECANT_H

#include "formula/vector_function.h"

/* Of ((1 + x)^6 - 1) / x, highest first. */
static const double sixth_power_terms[] = {1, 6, 15, 20, 15, 6};

static dd precise_lj_secant(dd x)
{
    const dd gap = dd_add(dd_of(1), x);
    dd sum = dd_of(0), power = dd_of(6);
    for (int i = 0; i < 6; i++)
        sum = dd_add(dd_multiply(sum, x), dd_of(sixth_power_terms[i]));
    for (int i = 0; i < 13; i++)
        power = dd_multiply(power, gap);
    return gap.hi <= 0 ? dd_of(INFINITY) : dd_divide(sum, power);
}

/* In the gap g = 1 + x, the polynomial is (1 + g) (1 + g^2 + g^4). */
INLINE vec vector_lj_secant(vec x)
{
    const vec gap = larger(splat(0), splat(1) + x), square = gap * gap, fourth = square * square;
    const vec sixth = splat(1.0 / 6), even = madd(madd(square, sixth, sixth), square, sixth);
    return madd(gap, even, even) / (gap * fourth * (fourth * fourth));
}

static double lj_secant(double x)
{
    double lanes[LANES];
    store(lanes, vector_lj_secant(splat(x)));
    return lanes[0];
}

DEFINE_ROWS(lj_secant, lj_secant)

static const todai_function lj_secant_function = {
    .name = "lj_secant",
    .value = lj_secant,
    .precise = precise_lj_secant,
    .on_rows = lj_secant_rows,
    .derivative =
        "(15 + x*(40 + x*(45 + x*(24 + 5*x))))/6*inverse_gap(1 + x)^13 - 13*y*inverse_gap(1 + x)"};

#endif
