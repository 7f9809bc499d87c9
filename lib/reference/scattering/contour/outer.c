/* Schwarz's integral over the arc is moved onto the two radii, where log T is smooth however near
 * to the circle the resonances lie. */
#include "reference/scattering/contour/outer.h"

#include "reference/scattering/forward/jost.h"

/* log T without its poles. `phase` follows the branch from z = 0, so panels go by falling r. */
static void sample(outer_function *outer, outer_panel *panel, double *phase)
{
    const orientation *o = outer->orientation;
    const gauss_rule *rule = gauss_of_order(&o->data->gauss, SAMPLES);
    const double half = (panel->high - panel->low) / 2;
    const cplx junction = -o->sign * cexp(cplx_of(0, -outer->angle));
    cplx z[SAMPLES];
    jost_value values[SAMPLES];
    for (int j = 0; j < SAMPLES; j++) {
        panel->r[j] = panel->low + half * (1 + rule->node[j]);
        z[j] = junction * (1 - panel->r[j]);
    }
    todai_jost(o->data->initial.sides, 0, SAMPLES, z, values);
    for (int j = SAMPLES - 1; j >= 0; j--) {
        cplx value = values[j].transmission;
        int exponent = values[j].exponent;
        for (int k = 0; k < o->data->count; k++) {
            value *= blaschke(zeta_of(o->data, k), z[j]);
            if (cplx_norm(value) < 0x1p-200) {
                value *= 0x1p100;
                exponent -= 100;
            }
        }
        int bits;
        const double size = log(frexp(cabs(value), &bits)), principal = carg(value);
        *phase = principal + 2 * PI * nearbyint((*phase - principal) / (2 * PI));
        const cplx logarithm = cplx_of(size + (exponent + bits) * log(2), *phase);
        outer->largest = fmax(outer->largest, sqrt(cplx_norm(logarithm)));
        panel->weighted[j] = logarithm * (half * rule->weight[j]);
    }
}

/* The last Legendre coefficients, relative to the function or to 1. */
static double roughness(const gauss_tables *gauss, const outer_panel *panel)
{
    double size = panel->high - panel->low, tail = 0;
    for (int j = 0; j < SAMPLES; j++)
        size += sqrt(cplx_norm(panel->weighted[j]));
    for (int degree = SAMPLES - 3; degree < SAMPLES; degree++)
        tail += todai_gauss_moment(gauss, panel->weighted, degree);
    return tail / size;
}

static bool cover(outer_function *outer, double low, double high, double parent, double *phase)
{
    if (outer->count == OUTER_PANELS || high - low < 1e-15)
        return false;
    outer_panel *panel = &outer->panels[outer->count];
    double last_phase = *phase;
    panel->low = low;
    panel->high = high;
    sample(outer, panel, &last_phase);
    const double rough = roughness(&outer->orientation->data->gauss, panel);
    /* Truncation falls fast as a panel shrinks, and rounding does not. */
    const bool only_noise = rough < 1e-12 && rough > parent / 8;
    if (rough < 5e-16 || only_noise) {
        outer->count++;
        *phase = last_phase;
        return true;
    }
    /* The singularities lie beyond r = 0. */
    const double middle = low == 0 ? high / 4 : (low + high) / 2;
    return cover(outer, middle, high, rough, phase) && cover(outer, low, middle, rough, phase);
}

bool todai_outer_build(outer_function *outer, const orientation *o, double angle)
{
    double phase = 0;
    outer->orientation = o;
    outer->angle = angle;
    outer->count = 0;
    outer->largest = 0;
    outer->nu =
        -todai_log_transmission(o->data->initial.sides, -o->sign * cexp(cplx_of(0, -angle))) / PI;
    return cover(outer, 0, 1, INFINITY, &phase);
}

/* What the rule misses of the integral of f(r) / (r - x) for x near the panel: f(x), by
 * barycentric interpolation, times what it misses for f = 1. */
static cplx near_correction(const gauss_rule *rule, const outer_panel *panel, cplx x)
{
    const double half = (panel->high - panel->low) / 2;
    cplx above = 0, below = 0, missed = clog((panel->high - x) * cplx_invert(panel->low - x));
    for (int j = 0; j < SAMPLES; j++) {
        const double node = rule->node[j], weight = half * rule->weight[j];
        const cplx kernel = cplx_invert(panel->r[j] - x);
        const cplx share = (j % 2 ? -1 : 1) * sqrt((1 - node) * (1 + node) * weight) * kernel;
        above += share * panel->weighted[j] / weight;
        below += share;
        missed -= weight * kernel;
    }
    return missed * above * cplx_invert(below);
}

enum { IMAGES = 4 };

/* The integrals of f(r) / (r - x) over [0, 1]. */
static void cauchy(const outer_function *outer, const cplx x[IMAGES], cplx integrals[IMAGES])
{
    const gauss_rule *rule = gauss_of_order(&outer->orientation->data->gauss, SAMPLES);
    double x_re[IMAGES], x_im[IMAGES], re[IMAGES] = {0}, im[IMAGES] = {0};
    for (int m = 0; m < IMAGES; m++) {
        x_re[m] = creal(x[m]);
        x_im[m] = cimag(x[m]);
        integrals[m] = 0;
    }
    for (const outer_panel *panel = outer->panels; panel < outer->panels + outer->count; panel++) {
        for (int j = 0; j < SAMPLES; j++) {
            const double f_re = creal(panel->weighted[j]), f_im = cimag(panel->weighted[j]);
            for (int m = 0; m < IMAGES; m++) {
                const double along = panel->r[j] - x_re[m];
                const double inverse = 1 / (along * along + x_im[m] * x_im[m]);
                re[m] += (f_re * along - f_im * x_im[m]) * inverse;
                im[m] += (f_im * along + f_re * x_im[m]) * inverse;
            }
        }
        /* Outside this ellipse the rule is good to 1e-17 by itself. */
        for (int m = 0; m < IMAGES; m++)
            if (sqrt(cplx_norm(x[m] - panel->low)) + sqrt(cplx_norm(x[m] - panel->high)) <
                1.2 * (panel->high - panel->low))
                integrals[m] += near_correction(rule, panel, x[m]);
    }
    for (int m = 0; m < IMAGES; m++)
        integrals[m] += cplx_of(re[m], im[m]);
}

cplx todai_outer_log(const outer_function *outer, cplx offset)
{
    /* r at z, at its conjugate, and at their inverses. */
    const cplx turn = cplx_of(0, 2 * outer->angle);
    const cplx x[IMAGES] = {-cplx_expm1(-offset), -cplx_expm1(turn - conj(offset)),
                            -cplx_expm1(turn + offset), -cplx_expm1(conj(offset))};
    cplx integrals[IMAGES];
    cauchy(outer, x, integrals);
    const cplx sum = integrals[0] - integrals[2] - conj(integrals[1] - integrals[3]);
    return cplx_of(cimag(sum), -creal(sum)) / (2 * PI);
}

triple todai_outer_log_whole(const toda_scattering *data)
{
    triple sum = data->initial.sides[0].log_bonds;
    for (int j = 0; j < data->count; j++)
        sum = xp_subtract(sum, triple_of_dd(data->solitons[j].kappa));
    return sum;
}

double todai_outer_log_at_origin(const outer_function *outer)
{
    double sum = outer->angle * triple_round(todai_outer_log_whole(outer->orientation->data));
    for (const outer_panel *panel = outer->panels; panel < outer->panels + outer->count; panel++)
        for (int j = 0; j < SAMPLES; j++)
            sum -= cimag(panel->weighted[j]) / (1 - panel->r[j]);
    return sum / PI;
}
