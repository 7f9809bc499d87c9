#include "reference/scattering/contour/panels.h"

/* A panel that is cut this often has met a singularity. */
#define MAX_HALVINGS 24

/* The lengths of panels on a ray, in the logarithm. Outside the stationary point's width the jump
 * falls as a Gaussian. Within, it is a power, and only the kernels limit the length. */
#define OUTER_LENGTH 2
#define INNER_LENGTH 4

cplx todai_panel_offset(const panel *p, double x, cplx *slope)
{
    const double half = (p->high - p->low) / 2, along = p->low + half * (1 + x);
    const cplx whole = p->piece->to - p->piece->from;
    const cplx offset = panel_on_ray(p) ? whole * exp(along) : p->piece->from + whole * along;
    *slope = half * (panel_on_ray(p) ? offset : whole);
    return offset;
}

static double rate_for(const panel *p, cplx singularity)
{
    const cplx fraction =
        (singularity - p->piece->from) * cplx_invert(p->piece->to - p->piece->from);
    const cplx along = panel_on_ray(p) ? clog(fraction) : fraction;
    return todai_gauss_rate((2 * along - p->low - p->high) / (p->high - p->low));
}

/* They are singular on the contour's image in the circle, on the other arc, and at the solitons. */
double todai_panel_kernel_rate(const panel *p)
{
    const contour *c = p->contour;
    double rate = INFINITY;
    cplx slope;
    for (int x = -1; x <= 1; x++)
        rate = fmin(rate, rate_for(p, -conj(todai_panel_offset(p, x, &slope))));
    if (c->shape == SHAPE_CROSS) {
        rate = fmin(rate, rate_for(p, cplx_of(0, -2 * c->angle)));
        rate = panel_on_ray(p) ? rate : fmin(rate, rate_for(p, 0));
    }
    for (int j = 0; j < c->orientation->data->count; j++)
        rate = fmin(rate, rate_for(p, soliton_offset(c, j)));
    return rate;
}

double todai_stationary_width(const contour *c)
{
    return 1 / sqrt(c->orientation->time * cimag(contour_turn(c)));
}

double todai_front_closeness(const contour *c)
{
    return fmin(1, sqrt(2 * fabs(c->outer.nu)) * todai_stationary_width(c) / c->angle);
}

typedef struct coverer {
    panel_rule rule;
    void *context;
} coverer;

static panel_outcome cover(const coverer *by, panel p, int halvings)
{
    const panel_outcome outcome = by->rule(&p, by->context);
    if (outcome != PANEL_TOO_LONG)
        return outcome;
    panel upper = p;
    p.high = upper.low = (p.low + p.high) / 2;
    return halvings < MAX_HALVINGS && cover(by, upper, halvings + 1) != PANEL_FAILED &&
                   cover(by, p, halvings + 1) != PANEL_FAILED
               ? PANEL_COVERED
               : PANEL_FAILED;
}

/* Panels start from the stationary point's width, so that their number does not grow with t. */
static bool cover_ray(const coverer *by, panel p)
{
    const double start = fmin(0, log(todai_stationary_width(p.contour) / cabs(p.piece->to)));
    for (p.low = start; p.low < 0; p.low = p.high) {
        /* The last panel takes a short remainder too. */
        p.high = p.low > -1.25 * OUTER_LENGTH ? 0 : p.low + OUTER_LENGTH;
        if (cover(by, p, 0) == PANEL_FAILED)
            return false;
    }
    for (p.high = start;; p.high = p.low) {
        p.low = p.high - INNER_LENGTH;
        const panel_outcome outcome = cover(by, p, 0);
        /* Wide data can still hide a larger jump in the first few panels. */
        if (outcome == PANEL_FAILED ||
            (outcome == PANEL_NEGLIGIBLE && p.low <= start - 3 * INNER_LENGTH))
            return outcome != PANEL_FAILED;
    }
}

/* Panels double in length from a few depths, so that the samples cannot miss a peak at the start.
 * The last takes a short remainder too. */
static bool cover_segment(const coverer *by, panel p)
{
    const double first = 6 * creal(p.piece->from) / cabs(p.piece->to - p.piece->from);
    for (p.low = 0; p.low < 1; p.low = p.high) {
        p.high = 2 * p.low + first > 0.75 ? 1 : 2 * p.low + first;
        if (cover(by, p, 0) == PANEL_FAILED)
            return false;
    }
    return true;
}

bool todai_panels_cover(const contour *c, double tolerance, panel_rule rule, void *context)
{
    const coverer by = {rule, context};
    for (int k = 0; k < c->piece_count; k++) {
        const panel whole = {c, &c->pieces[k], tolerance, 0, 0};
        if (!(panel_on_ray(&whole) ? cover_ray(&by, whole) : cover_segment(&by, whole)))
            return false;
    }
    return true;
}
