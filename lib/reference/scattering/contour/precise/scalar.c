#include "reference/scattering/contour/precise/scalar.h"

#include "reference/scattering/contour/precise/coefficients.h"

/* Within the ellipse whose major axis is this many panels long, the largest rule needs a correction
 * to reach TRIPLE_EPSILON. */
#define NEAR 1.45

/* The arcs keep at least 30 degrees from the radius, which gives the panels past the first this
 * factor in accuracy. The solitons can come close, but need only SOLITON_ACCURACY. */
#define CLEARANCE_GAIN 1e15
#define SOLITON_ACCURACY 1e-19

/* log T without its poles. `phase` follows the branch from z = 0, so points go by falling r. */
static void sample(precise_state *s, int index, double *phase)
{
    const orientation *o = s->contour->orientation;
    const precise_rule *rule = todai_precise_rule(&s->rules, FULL_ORDER);
    precise_outer *outer = &s->outer;
    const triple low = xp_of(outer->low[index]);
    const triple half = xp_scale(xp_subtract(xp_of(outer->high[index]), low), 0.5);
    const ctriple junction = xc_scale(xc_conjugate(s->contour->turn), -o->sign);
    const int first = index * FULL_ORDER;
    ctriple z[FULL_ORDER];
    big_complex values[FULL_ORDER], factors[FULL_ORDER];
    for (int j = 0; j < FULL_ORDER; j++) {
        outer->r[first + j] = xp_add_product(low, half, xp_add_limb(rule->node[j], 1));
        z[j] = xc_times(junction, xp_add_limb(xp_negate(outer->r[first + j]), 1));
    }
    todai_precise_transmission(s, FULL_ORDER, z, values);
    todai_precise_blaschke(s, NULL, true, FULL_ORDER, z, factors);
    for (int j = FULL_ORDER - 1; j >= 0; j--) {
        ctriple f = todai_triple_log(xc_multiply(values[j].digits, factors[j].digits));
        f.re = xp_add_product(xp_add(f.re, o->data->initial.sides[0].log_bonds), TRIPLE_LOG2,
                              xp_of(values[j].exponent + factors[j].exponent));
        const double turns = nearbyint((*phase - triple_round(f.im)) / (2 * PI));
        f.im = xp_add_product(f.im, TRIPLE_PI, xp_of(2 * turns));
        *phase = triple_round(f.im);
        outer->weighted[first + j] = xc_times(f, xp_multiply(half, rule->weight[j]));
        outer->barycentric[first + j] = xc_times(f, rule->barycentric[j]);
    }
}

/* The last Legendre coefficients, of which that of degree k is k + 1/2 moments. */
static double roughness(const precise_state *s, int index)
{
    double moments[FULL_ORDER] = {0};
    todai_precise_moments(&s->rules, s->kernels, s->outer.weighted + index * FULL_ORDER, moments);
    return FULL_ORDER * fmax(moments[FULL_ORDER - 1], moments[FULL_ORDER - 2]) /
           (s->outer.high[index] - s->outer.low[index]);
}

static bool is_resolved(const precise_state *s, double low, double rough, double parent,
                        double tolerance)
{
    const double rounding = 100 * TRIPLE_EPSILON * (1 + s->contour->outer.largest) *
                            sqrt(data_width(s->contour->orientation->data));
    tolerance = fmax(tolerance, rounding);
    /* Next to a resonance T has more rounding, which does not fall as a panel shrinks. */
    const bool only_noise = rough < 1e12 * rounding && rough > parent / 8;
    return only_noise ||
           rough <= (low > 0 ? fmin(SOLITON_ACCURACY, tolerance * CLEARANCE_GAIN) : tolerance);
}

static bool cover(precise_state *s, double low, double high, double parent, double tolerance,
                  double *phase)
{
    precise_outer *outer = &s->outer;
    const double seconds = FULL_ORDER * coefficient_seconds(s->contour->orientation->data);
    if (outer->count == OUTER_PANELS || high - low < 1e-15 || !precise_spend(s, seconds))
        return false;
    double last_phase = *phase;
    outer->low[outer->count] = low;
    outer->high[outer->count] = high;
    sample(s, outer->count, &last_phase);
    const double rough = roughness(s, outer->count);
    if (is_resolved(s, low, rough, parent, tolerance)) {
        outer->count++;
        *phase = last_phase;
        return true;
    }
    /* The singularities lie beyond r = 0. */
    const double middle = low == 0 ? high / 4 : (low + high) / 2;
    return cover(s, middle, high, rough, tolerance, phase) &&
           cover(s, low, middle, rough, tolerance, phase);
}

bool todai_precise_outer_build(precise_state *s, double tolerance)
{
    double phase = 0;
    s->outer.count = 0;
    return cover(s, 0, 1, INFINITY, fmin(tolerance, SOLITON_ACCURACY), &phase);
}

/* Adds what the rule misses on one panel at the points that `which` lists: f(x), by barycentric
 * interpolation, times what it misses for f = 1. */
static void correct(precise_state *s, int index, int count, const int *which, const ctriple *points,
                    ctriple *integrals)
{
    const precise_rule *rule = todai_precise_rule(&s->rules, FULL_ORDER);
    const precise_outer *outer = &s->outer;
    const triple *r = outer->r + index * FULL_ORDER;
    const double low = outer->low[index], high = outer->high[index];
    const triple half = xp_scale(xp_add_limb(xp_of(high), -low), 0.5);
    ctriple x[FULL_ORDER], f[FULL_ORDER], above[FULL_ORDER], below[FULL_ORDER], ones[FULL_ORDER];
    for (int k = 0; k < count; k++)
        x[k] = points[which[k]];
    s->kernels->cauchy(FULL_ORDER, r, outer->barycentric + index * FULL_ORDER, count, x, above);
    for (int j = 0; j < FULL_ORDER; j++)
        f[j] = xc_of(rule->barycentric[j]);
    s->kernels->cauchy(FULL_ORDER, r, f, count, x, below);
    for (int j = 0; j < FULL_ORDER; j++)
        f[j] = xc_of(rule->weight[j]);
    s->kernels->cauchy(FULL_ORDER, r, f, count, x, ones);
    for (int k = 0; k < count; k++) {
        const ctriple exact =
            todai_triple_log(xc_divide(xc_add_limb(x[k], -high), xc_add_limb(x[k], -low)));
        const ctriple missed = xc_add_multiple(exact, ones[k], xp_negate(half));
        integrals[which[k]] =
            xc_add(integrals[which[k]], xc_multiply(missed, xc_divide(above[k], below[k])));
    }
}

/* The integrals of f(r) / (r - x) over [0, 1]. */
static void cauchy(precise_state *s, int count, const ctriple *x, ctriple *integrals)
{
    const precise_outer *outer = &s->outer;
    s->kernels->cauchy(outer->count * FULL_ORDER, outer->r, outer->weighted, count, x, integrals);
    for (int index = 0; index < outer->count; index++) {
        const double low = outer->low[index], high = outer->high[index];
        int near[FULL_ORDER], near_count = 0;
        for (int j = 0; j < count; j++) {
            const cplx rough = ctriple_round(x[j]);
            if (sqrt(cplx_norm(rough - low)) + sqrt(cplx_norm(rough - high)) < NEAR * (high - low))
                near[near_count++] = j;
        }
        if (near_count)
            correct(s, index, near_count, near, x, integrals);
    }
}

void todai_precise_outer_log(precise_state *s, int count, const ctriple *excess, ctriple *logs)
{
    /* r at z, at its conjugate, and at their inverses. */
    ctriple x[4][FULL_ORDER], integrals[4][FULL_ORDER];
    const ctriple twice_turned = xc_negate(xc_multiply(s->contour->turn, s->contour->turn));
    for (int j = 0; j < count; j++) {
        const ctriple ratio = xc_add_limb(excess[j], 1), inverse = xc_invert(ratio);
        x[0][j] = xc_negate(excess[j]);
        x[1][j] = xc_add_limb(xc_multiply(twice_turned, xc_conjugate(ratio)), 1);
        x[2][j] = xc_add_limb(xc_multiply(twice_turned, inverse), 1);
        x[3][j] = xc_conjugate(xc_multiply(excess[j], inverse));
    }
    for (int image = 0; image < 4; image++)
        cauchy(s, count, x[image], integrals[image]);
    const triple factor = xp_invert(xp_scale(TRIPLE_PI, -2));
    for (int j = 0; j < count; j++) {
        const ctriple sum = xc_add(xc_subtract(integrals[0][j], integrals[2][j]),
                                   xc_conjugate(xc_subtract(integrals[3][j], integrals[1][j])));
        logs[j] = xc_times(xc_times_i(sum), factor);
    }
}

triple todai_precise_outer_log_at_origin(const precise_state *s)
{
    const contour *c = s->contour;
    const ctriple one = ctriple_of(1);
    ctriple integral;
    s->kernels->cauchy(s->outer.count * FULL_ORDER, s->outer.r, s->outer.weighted, 1, &one,
                       &integral);
    const triple whole = todai_outer_log_whole(c->orientation->data);
    return xp_divide(xp_add_product(integral.im, whole, xp_of(c->angle)), TRIPLE_PI);
}
