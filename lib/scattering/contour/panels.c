/* Quadrature on a leg. The jumps are triangular, so no arc acts on itself and plain Gauss rules
 * serve. The solution behaves as a complex power at the junction, so rays are cut into panels in
 * the logarithm of the distance, whose orders fall as they near it. */
#include "scattering/contour/contour.h"

#include <float.h>

#define MAX_ORDER (SAMPLES - 2)
#define ORDER_STEP 4
#define MAX_HALVINGS 24

typedef struct panel {
    contour *contour;
    const leg *leg;
    double tolerance;
    double low, high; /* The fraction of the leg; its logarithm on a ray. */
} panel;

static bool on_ray(const panel *p)
{
    return p->leg->from == 0;
}

/* The offset at x in [-1, 1], and its derivative. */
static cplx offset_at(const panel *p, double x, cplx *slope)
{
    const double half = (p->high - p->low) / 2, along = p->low + half * (1 + x);
    const cplx whole = p->leg->to - p->leg->from;
    const cplx offset = on_ray(p) ? whole * exp(along) : p->leg->from + whole * along;
    *slope = half * (on_ray(p) ? offset : whole);
    return offset;
}

static double rate_for(const panel *p, cplx singularity)
{
    const cplx fraction = (singularity - p->leg->from) * cplx_invert(p->leg->to - p->leg->from);
    const cplx along = on_ray(p) ? clog(fraction) : fraction;
    return todai_gauss_rate((2 * along - p->low - p->high) / (p->high - p->low));
}

/* How fast the rules converge on the Cauchy kernels and the solution. These are singular on the
 * contour's image in the circle, on the other arc, and at the solitons. */
static double kernel_rate(const panel *p)
{
    const contour *c = p->contour;
    double rate = INFINITY;
    cplx slope;
    for (int x = -1; x <= 1; x++)
        rate = fmin(rate, rate_for(p, -conj(offset_at(p, x, &slope))));
    if (c->shape == SHAPE_CROSS) {
        rate = fmin(rate, rate_for(p, cplx_of(0, -2 * c->angle)));
        rate = on_ray(p) ? rate : fmin(rate, rate_for(p, 0));
    }
    for (int j = 0; j < c->orientation->data->count; j++)
        rate = fmin(rate, rate_for(p, soliton_offset(c, j)));
    return rate;
}

/* The jumps times dz / (2 pi i z), at the nodes of one rule. */
typedef struct sample {
    int order;
    cplx offsets[SAMPLES], after[SAMPLES], before[SAMPLES];
    double noise[SAMPLES]; /* Relative. */
    double size, total_noise;
    cplx sum_after, sum_before;
} sample;

static void take_sample(const panel *p, int order, sample *s)
{
    const gauss_rule *rule = gauss_of_order(&p->contour->orientation->data->gauss, order);
    cplx slopes[SAMPLES];
    jump_value jumps[SAMPLES];
    *s = (sample){.order = order};
    for (int j = 0; j < order; j++)
        s->offsets[j] = offset_at(p, rule->node[j], &slopes[j]);
    todai_jump(p->contour, p->leg->side, order, s->offsets, jumps);
    for (int j = 0; j < order; j++) {
        const cplx measure = slopes[j] * cplx_of(0, -rule->weight[j] / (2 * PI));
        const double size = jump_size(&jumps[j]) * sqrt(cplx_norm(measure));
        s->sum_after += s->after[j] = jumps[j].after * measure;
        s->sum_before += s->before[j] = jumps[j].before * measure;
        s->noise[j] = jumps[j].noise;
        s->size += size;
        s->total_noise += size * jumps[j].noise;
    }
}

/* A rule of order p integrates degree 2p, which the jump and the kernel share between them. The
 * jump's moments past p are taken to fall as fast as those before. */
static bool suffices(int order, const double *moments, double size, double rate, double tolerance)
{
    const double growth = exp(rate);
    double kernel = exp(-2 * order * rate);
    if (size * kernel > tolerance)
        return false;
    for (int k = 0; k < SAMPLES; k++, kernel *= growth)
        if (moments[k] * (k < order ? kernel : moments[k] / size) > tolerance)
            return false;
    return true;
}

/* More than MAX_ORDER if the panel must be cut. */
static int likely_order(const panel *p, const sample *full, double tolerance)
{
    const gauss_tables *gauss = &p->contour->orientation->data->gauss;
    double moments[SAMPLES];
    for (int k = 0; k < SAMPLES; k++)
        moments[k] = fmax(todai_gauss_moment(gauss, full->after, k),
                          todai_gauss_moment(gauss, full->before, k));
    const double rate = kernel_rate(p);
    int order = 2;
    while (order <= MAX_ORDER && !suffices(order, moments, full->size, rate, tolerance))
        order += 2;
    return order;
}

/* A sharp resonance, or the data's far tail, adds a faint part to the jump that is much rougher
 * than the rest, and that only the integrals themselves show. */
static double mismatch(const sample *chosen, const sample *full)
{
    return cabs(chosen->sum_after - full->sum_after) + cabs(chosen->sum_before - full->sum_before);
}

/* How much of a mismatch may be rounding. The last rule before a cut has the benefit of doubt. */
static double excusable(const panel *p, int order, const sample *full)
{
    const double length = cabs(full->offsets[SAMPLES - 1] - full->offsets[0]);
    const double steepness = fmin(p->contour->orientation->data->sides[0].width, order / length);
    const double rounding = full->total_noise + DBL_EPSILON * (8 + steepness) * full->size;
    return order + ORDER_STEP > MAX_ORDER ? rounding : rounding / 8;
}

static bool append(const panel *p, const sample *chosen, double relative_error)
{
    contour *c = p->contour;
    if (c->node_count + chosen->order > MAX_NODES)
        return false;
    /* The left arc's poles are at 1 / z. Their conjugates lie next to the junction. */
    const bool left = p->leg->side == ARC_LEFT;
    for (int j = 0; j < chosen->order; j++)
        if (cplx_norm(chosen->after[j]) > 1e-200)
            c->nodes[c->node_count++] =
                (node){cplx_expm1(left ? conj(chosen->offsets[j]) : -chosen->offsets[j]),
                       left ? conj(chosen->after[j]) : chosen->after[j],
                       chosen->noise[j] + relative_error};
    return true;
}

static bool cover(panel p, int halvings)
{
    sample full, chosen;
    take_sample(&p, SAMPLES, &full);
    if (!isfinite(full.size))
        return false;
    if (full.size <= p.tolerance) {
        p.contour->neglected += full.size;
        return true;
    }
    /* A jump that is mostly rounding, as for pure solitons, can be resolved no further. */
    const bool faint = full.total_noise > 1e-6 * full.size;
    const double tolerance = faint ? fmax(p.tolerance, full.total_noise / 16) : p.tolerance;
    for (int order = likely_order(&p, &full, tolerance); order <= MAX_ORDER; order += ORDER_STEP) {
        take_sample(&p, order, &chosen);
        const double missed = mismatch(&chosen, &full);
        if (missed <= 4 * tolerance + excusable(&p, order, &full))
            return append(&p, &chosen, (tolerance + 6 * missed) / full.size);
    }
    panel upper = p;
    p.high = upper.low = (p.low + p.high) / 2;
    return halvings < MAX_HALVINGS && cover(upper, halvings + 1) && cover(p, halvings + 1);
}

/* Panels start from the stationary point's width, so that their number does not grow with t. */
static bool cover_ray(panel p)
{
    const contour *c = p.contour;
    const double length = cabs(p.leg->to), width = 1 / sqrt(c->orientation->time * c->sine.hi);
    const double start = fmin(0, log(width / length));
    for (p.low = start; p.low < 0; p.low = p.high) {
        p.high = p.low > -2.5 ? 0 : p.low + 2;
        if (!cover(p, 0))
            return false;
    }
    for (p.high = start; length * exp(p.high) > p.tolerance / 1e4; p.high = p.low) {
        const int before = c->node_count;
        p.low = p.high - 4;
        if (!cover(p, 0))
            return false;
        if (c->node_count == before && p.low < start - 10)
            break;
    }
    return true;
}

/* Panels double in length, so that the samples cannot miss a peak at the start. */
static bool cover_segment(panel p)
{
    const double first = 6 * creal(p.leg->from) / cabs(p.leg->to - p.leg->from);
    for (p.low = 0; p.low < 1; p.low = p.high) {
        p.high = 2 * p.low + first > 0.75 ? 1 : 2 * p.low + first;
        if (!cover(p, 0))
            return false;
    }
    return true;
}

bool todai_leg_discretise(contour *c, const leg *piece, double tolerance)
{
    const panel whole = {c, piece, tolerance, 0, 0};
    return on_ray(&whole) ? cover_ray(whole) : cover_segment(whole);
}
