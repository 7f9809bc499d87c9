#include "reference/scattering/contour/nodes.h"

#include <float.h>

#include "reference/scattering/contour/jump.h"
#include "reference/scattering/contour/panels.h"

/* A rule must differ from the one that it is checked against. */
#define MAX_ORDER (SAMPLES - 2)
#define ORDER_STEP 4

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
        s->offsets[j] = todai_panel_offset(p, rule->node[j], &slopes[j]);
    todai_jump(p->contour, p->piece->side, order, s->offsets, jumps);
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
    const double rate = todai_panel_kernel_rate(p);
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
    const double steepness = fmin(data_width(p->contour->orientation->data), order / length);
    const double rounding = full->total_noise + DBL_EPSILON * (8 + steepness) * full->size;
    return order + ORDER_STEP > MAX_ORDER ? rounding : rounding / 8;
}

static bool append(const panel *p, const sample *chosen, double relative_error, node_list *list)
{
    if (list->count + chosen->order > MAX_NODES)
        return false;
    /* The left arc's poles are at 1 / z. Their conjugates lie next to the junction. */
    const bool left = p->piece->side == ARC_LEFT;
    for (int j = 0; j < chosen->order; j++)
        if (cplx_norm(chosen->after[j]) > 1e-200) /* Its inverse would overflow. */
            list->nodes[list->count++] =
                (node){cplx_expm1(left ? conj(chosen->offsets[j]) : -chosen->offsets[j]),
                       left ? conj(chosen->after[j]) : chosen->after[j],
                       chosen->noise[j] + relative_error};
    return true;
}

/* The least rule that agrees with the largest, up to a few tolerances. */
static panel_outcome cover(const panel *p, void *context)
{
    node_list *list = context;
    sample full, chosen;
    take_sample(p, SAMPLES, &full);
    list->samples += SAMPLES;
    if (!isfinite(full.size))
        return PANEL_FAILED;
    if (full.size <= p->tolerance) {
        list->neglected += full.size;
        return PANEL_NEGLIGIBLE;
    }
    /* A jump that is mostly rounding, as for pure solitons, can be resolved no further. */
    const bool faint = full.total_noise > 1e-6 * full.size;
    const double tolerance = faint ? fmax(p->tolerance, full.total_noise / 16) : p->tolerance;
    for (int order = likely_order(p, &full, tolerance); order <= MAX_ORDER; order += ORDER_STEP) {
        take_sample(p, order, &chosen);
        list->samples += order;
        const double missed = mismatch(&chosen, &full);
        if (missed <= 4 * tolerance + excusable(p, order, &full))
            return append(p, &chosen, (tolerance + 6 * missed) / full.size, list) ? PANEL_COVERED
                                                                                  : PANEL_FAILED;
    }
    return PANEL_TOO_LONG;
}

bool todai_nodes_place(const contour *c, double tolerance, node_list *list)
{
    list->count = list->samples = 0;
    list->neglected = 0;
    /* Ahead of the front the tolerance follows the solution down, for five digits more. */
    if (c->shape == SHAPE_LOOP) {
        jump_value peak;
        todai_jump(c, ARC_RIGHT, 1, &c->pieces[0].from, &peak);
        tolerance *= fmin(1, fmax(1e-5, jump_size(&peak)));
    }
    return todai_panels_cover(c, tolerance, cover, list);
}
