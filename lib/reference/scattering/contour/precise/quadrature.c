#include "reference/scattering/contour/precise/quadrature.h"

#include "reference/scattering/contour/jump.h"
#include "reference/scattering/contour/panels.h"
#include "reference/scattering/contour/precise/coefficients.h"
#include "reference/scattering/contour/precise/eliminate.h"
#include "reference/scattering/contour/precise/scalar.h"

/* The seconds that the elementary functions take at one point. */
#define POINT_SECONDS 15e-6

/* The relative rounding of a jump, whose exponent can be in the hundreds. */
#define JUMP_NOISE (1000 * TRIPLE_EPSILON)

/* The jumps of contour/jump.c times dz / (2 pi i z), at the nodes of one rule. */
typedef struct sample {
    int order;
    ctriple offsets[FULL_ORDER], excess[FULL_ORDER]; /* exp(-offset) - 1 */
    ctriple after[FULL_ORDER], before[FULL_ORDER];
} sample;

/* Fills the offsets, and leaves dz / (2 pi i z) in `after`. */
static void place(const panel *p, const precise_rule *rule, sample *taken)
{
    const ctriple from = ctriple_of(p->piece->from);
    ctriple to = ctriple_of(p->piece->to);
    if (p->piece->closes)
        to.im = xp_add_limb(TRIPLE_PI, -p->contour->angle);
    const ctriple whole = xc_subtract(to, from);
    const triple half = xp_scale(xp_add_limb(xp_of(p->high), -p->low), 0.5);
    const triple measure = xp_divide(half, xp_scale(TRIPLE_PI, -2));
    for (int j = 0; j < taken->order; j++) {
        const triple along = xp_add_product(xp_of(p->low), half, xp_add_limb(rule->node[j], 1));
        taken->offsets[j] = xc_add_multiple(
            from, whole, panel_on_ray(p) ? todai_triple_exp(xc_of(along)).re : along);
        taken->excess[j] = todai_triple_expm1(xc_negate(taken->offsets[j]));
        taken->after[j] = xc_times(xc_times_i(panel_on_ray(p) ? taken->offsets[j] : whole),
                                   xp_multiply(measure, rule->weight[j]));
    }
}

/* log E less its value at the junction, for the site after the block. With e = exp(-x) - 1,
 * cosh x - 1 = e^2 / 2(1 + e), and sinh x is that less e. */
static ctriple log_exponential(const contour *c, ctriple offset, ctriple excess)
{
    const ctriple even =
        xc_scale(xc_divide(xc_multiply(excess, excess), xc_add_limb(excess, 1)), 0.5);
    const ctriple change =
        xc_combine(xc_subtract(even, excess), c->turn.re, xc_times_i(even), c->turn.im);
    return xc_combine(change, xp_of(2 * c->orientation->time), offset,
                      xp_of(-2 * (c->first + c->span)));
}

static void take_sample(precise_state *s, const panel *p, int order, sample *taken)
{
    const contour *c = p->contour;
    const arc side = p->piece->side;
    const profile *data = arc_profile(c, side);
    const ctriple junction = xc_scale(xc_conjugate(c->turn), -c->orientation->sign);
    const double direction = side == ARC_RIGHT ? 1 : -1;
    const triple phase = todai_junction_phase(c);
    ctriple z[FULL_ORDER], reflection[FULL_ORDER], outer[FULL_ORDER] = {0};
    big_complex factors[FULL_ORDER];
    taken->order = order;
    place(p, todai_precise_rule(&s->rules, order), taken);
    for (int j = 0; j < order; j++)
        z[j] = xc_multiply(junction, xc_add_limb(taken->excess[j], 1));
    todai_precise_reflection(s, data, order, z, reflection);
    todai_precise_blaschke(s, c->flipped, side == ARC_RIGHT, order, z, factors);
    if (c->shape == SHAPE_CROSS)
        todai_precise_outer_log(s, order, taken->excess, outer);
    for (int j = 0; j < order; j++) {
        const ctriple x = taken->offsets[j], u = {x.re, xp_add_limb(x.im, c->angle)};
        ctriple exponent =
            xc_subtract(log_exponential(c, x, taken->excess[j]), xc_scale(outer[j], 2));
        exponent.im = xp_add(exponent.im, phase);
        /* The last two terms refer R to the centre, and restore the size of the Blaschke product.
         */
        exponent = xc_add_multiple(xc_scale(exponent, direction), u, xp_of(2 * data->reach));
        exponent.re = xp_add_product(exponent.re, TRIPLE_LOG2, xp_of(2 * factors[j].exponent));
        const ctriple rest = xc_multiply(xc_multiply(taken->after[j], reflection[j]),
                                         xc_multiply(factors[j].digits, factors[j].digits));
        taken->after[j] = xc_multiply(rest, todai_triple_exp(exponent));
        exponent = xc_add_multiple(exponent, x, xp_of(2 * direction * (c->span + 1)));
        taken->before[j] = xc_multiply(rest, todai_triple_exp(exponent));
    }
}

/* Near the junction the jump is offset^(2 i nu) on the right arc and its inverse on the left, where
 * |T| = exp(-pi nu). This is nu times half the length of a panel there. */
static double winding(const panel *p)
{
    return panel_on_ray(p) ? p->contour->outer.nu * (p->high - p->low) / 2 : 0;
}

/* Errors of quadrature grow with nu. They grow the more on shallow rays, whose jumps hide it, and
 * near a front. Counting the winding this many times keeps the error near the tolerance for
 * shocks, boxes and thermal patches with nu up to 23. */
static double winding_weight(const contour *c)
{
    if (c->shape != SHAPE_CROSS)
        return 0;
    return c->slant * (1.2 + 0.6 * todai_front_closeness(c));
}

/* The moments of the jump without that power. Each is raised to those after it. */
static void smooth_moments(precise_state *s, const panel *p, const sample *full,
                           double moments[FULL_ORDER])
{
    const precise_rule *rule = todai_precise_rule(&s->rules, FULL_ORDER);
    const triple frequency = xp_of((p->piece->side == ARC_RIGHT ? -2 : 2) * winding(p));
    ctriple smooth[2][FULL_ORDER], unwinding[FULL_ORDER];
    for (int j = 0; j < FULL_ORDER; j++) {
        unwinding[j] =
            j < FULL_ORDER / 2
                ? todai_triple_exp((ctriple){.im = xp_multiply(frequency, rule->node[j])})
                : xc_conjugate(unwinding[FULL_ORDER - 1 - j]);
        smooth[0][j] = xc_multiply(full->after[j], unwinding[j]);
        smooth[1][j] = xc_multiply(full->before[j], unwinding[j]);
        moments[j] = 0;
    }
    for (int k = 0; k < 2; k++)
        todai_precise_moments(&s->rules, s->kernels, smooth[k], moments);
    for (int k = FULL_ORDER - 2; k >= 0; k--)
        moments[k] = fmax(moments[k], moments[k + 1]);
}

/* Bernstein's bound on the coefficient of some degree in exp(i frequency x) times a kernel. */
static double kernel_coefficient(int degree, double frequency, double rate)
{
    if (degree <= frequency || degree <= 0)
        return 1;
    const double ellipse = frequency > 0 ? fmin(rate, acosh(degree / frequency)) : rate;
    return exp(frequency * sinh(ellipse) - degree * ellipse);
}

/* A rule of order p integrates degree 2p, which the smooth part of the jump shares with the power
 * and the kernel. Moments past the last are taken to fall as the last quarter did. */
static double rule_error(int order, const double *moments, double frequency, double rate)
{
    enum { LAST = FULL_ORDER - 2, STRETCH = FULL_ORDER / 4 };
    const double fall = pow(moments[LAST] / moments[LAST - STRETCH], 1.0 / STRETCH);
    double error = 0, moment = 0;
    for (int k = 0; k <= 2 * order; k++) {
        moment = k <= LAST ? moments[k] : moment * fall;
        error = fmax(error, moment * kernel_coefficient(2 * order - k, frequency, rate));
    }
    return error;
}

/* More than FULL_ORDER if the panel must be cut. */
static int least_order(precise_state *s, const panel *p, const sample *full, double tolerance)
{
    double moments[FULL_ORDER];
    smooth_moments(s, p, full, moments);
    const double frequency = winding_weight(p->contour) * winding(p),
                 rate = todai_panel_kernel_rate(p);
    int order = RULE_STEP;
    while (order <= FULL_ORDER && rule_error(order, moments, frequency, rate) > tolerance)
        order += RULE_STEP;
    return order;
}

static double node_size(const sample *taken, int j)
{
    return cabs(ctriple_round(taken->after[j])) + cabs(ctriple_round(taken->before[j]));
}

/* The left arc's poles are at 1 / z. Their conjugates lie next to the junction. */
static void append(precise_state *s, const panel *p, const sample *chosen)
{
    for (int j = 0; j < chosen->order; j++) {
        const ctriple e = chosen->excess[j], weight = chosen->after[j];
        /* A weight that is tiny after the block, and not before it, would be out of range. */
        if (node_size(chosen, j) < p->tolerance / FULL_ORDER ||
            cabs(ctriple_round(weight)) < 1e-200)
            continue;
        if (p->piece->side == ARC_RIGHT)
            todai_precise_add_node(s, e, weight);
        else
            todai_precise_add_node(s, xc_conjugate(xc_divide(xc_negate(e), xc_add_limb(e, 1))),
                                   xc_conjugate(weight));
    }
}

static bool pay_for_sample(precise_state *s, int order)
{
    const contour *c = s->contour;
    return precise_spend(s, order * (POINT_SECONDS + coefficient_seconds(c->orientation->data) +
                                     (c->shape == SHAPE_CROSS ? outer_seconds(s) : 0)));
}

/* Away from the junction the jump is no longer a power, so its winding does not allow for the
 * growth of errors. That is a few panels, which can afford a tolerance smaller by |T|^(3/4). */
static double own_tolerance(const panel *p)
{
    const contour *c = p->contour;
    if (c->shape != SHAPE_CROSS ||
        (panel_on_ray(p) && cabs(p->piece->to) * exp(p->low) < todai_stationary_width(c) / 2))
        return p->tolerance;
    return p->tolerance * exp(-0.75 * PI * c->outer.nu);
}

static panel_outcome cover(const panel *given, void *context)
{
    panel tightened = *given;
    tightened.tolerance = own_tolerance(given);
    const panel *p = &tightened;
    precise_state *s = context;
    sample taken;
    if (!pay_for_sample(s, FULL_ORDER))
        return PANEL_FAILED;
    take_sample(s, p, FULL_ORDER, &taken);
    double size = 0;
    for (int j = 0; j < FULL_ORDER; j++)
        size += node_size(&taken, j);
    if (!(size > p->tolerance && isfinite(size)))
        return isfinite(size) ? PANEL_NEGLIGIBLE : PANEL_FAILED;
    const int order = least_order(s, p, &taken, fmax(p->tolerance, JUMP_NOISE * size));
    if (order > FULL_ORDER)
        return PANEL_TOO_LONG;
    if (s->row_count + order > MAX_PRECISE_NODES || !pay_for_sample(s, order))
        return PANEL_FAILED;
    if (order < FULL_ORDER)
        take_sample(s, p, order, &taken);
    append(s, p, &taken);
    return PANEL_COVERED;
}

bool todai_precise_place_nodes(precise_state *s, double tolerance)
{
    return todai_panels_cover(s->contour, tolerance, cover, s);
}
