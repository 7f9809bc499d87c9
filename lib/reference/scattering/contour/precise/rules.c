#include "reference/scattering/contour/precise/rules.h"

/* From Tricomi's guess, which is good to 1e-3, Newton's method doubles the digits each time. */
#define NEWTON_STEPS 5

/* Fills P_0(x) to P_order(x), and returns the slope of the last. ratios[k] is k / (k + 1). */
static triple legendre(int order, triple x, const triple *ratios, triple *p)
{
    p[0] = xp_of(1);
    p[1] = x;
    for (int k = 1; k < order; k++) {
        const triple product = xp_multiply(x, p[k]);
        p[k + 1] = xp_add_product(product, ratios[k], xp_subtract(product, p[k - 1]));
    }
    const triple minus_x = xp_negate(x);
    return xp_divide(xp_multiply(xp_add_product(p[order - 1], minus_x, p[order]), xp_of(order)),
                     xp_add_product(xp_of(1), minus_x, x));
}

static void fill_rule(precise_rules *rules, int order, precise_rule *rule)
{
    triple ratios[FULL_ORDER], p[FULL_ORDER + 1];
    for (int k = 1; k < order; k++)
        ratios[k] = xp_divide(xp_of(k), xp_of(k + 1));
    for (int j = 0, image = order - 1; j < image; j++, image--) {
        triple x = xp_of(-(1 - 0.125 / (order * order)) * cos(PI * (j + 0.75) / (order + 0.5)));
        triple inverse_slope = xp_invert(legendre(order, x, ratios, p));
        for (int step = 0; step < NEWTON_STEPS; step++) {
            x = xp_subtract(x, xp_multiply(p[order], inverse_slope));
            inverse_slope = xp_invert(legendre(order, x, ratios, p));
        }
        rule->node[j] = x;
        rule->node[image] = xp_negate(x);
        rule->barycentric[j] = inverse_slope;
        rule->barycentric[image] = xp_negate(inverse_slope);
        rule->weight[j] = rule->weight[image] =
            xp_divide(xp_scale(xp_multiply(inverse_slope, inverse_slope), 2),
                      xp_add_product(xp_of(1), xp_negate(x), x));
        for (int k = 0; order == FULL_ORDER && k < order; k += 2)
            rules->legendre[j][k / 2] = (ctriple){p[k], p[k + 1]};
    }
}

const precise_rule *todai_precise_rule(precise_rules *rules, int order)
{
    precise_rule *rule = &rules->rules[order / RULE_STEP - 1];
    if (rule->weight[0].limb[0] == 0)
        fill_rule(rules, order, rule);
    return rule;
}

/* The even moments see the sum of f at x and -x, and the odd ones its difference. */
void todai_precise_moments(const precise_rules *rules, const precise_kernels *kernels,
                           const ctriple *weighted, double moments[FULL_ORDER])
{
    enum { HALF = FULL_ORDER / 2 };
    triple sums[2][2][HALF] = {0}; /* By parity, by real and imaginary part, and by degree. */
    const triple zero = xp_of(0);
    for (int j = 0; j < HALF; j++) {
        const ctriple even = xc_add(weighted[j], weighted[FULL_ORDER - 1 - j]);
        const ctriple odd = xc_subtract(weighted[j], weighted[FULL_ORDER - 1 - j]);
        const ctriple factors[2][2] = {{{even.re, zero}, {even.im, zero}},
                                       {{zero, odd.re}, {zero, odd.im}}};
        for (int k = 0; k < 4; k++)
            kernels->add_dots(&factors[k / 2][k % 2], HALF, rules->legendre[j], sums[k / 2][k % 2]);
    }
    for (int k = 0; k < FULL_ORDER; k++)
        moments[k] = fmax(moments[k], hypot(triple_round(sums[k % 2][0][k / 2]),
                                            triple_round(sums[k % 2][1][k / 2])));
}
