/* Where the radiation ends, and where everything does. R+(z) z^(2 reach), times the Blaschke
 * factors of its poles, is analytic in the disc and at most 1 on the circle. That bounds the
 * Marchenko kernel by an integral round any circle |z| = exp(-depth), plus the poles within. */
#include "reference/scattering/forward/bounds.h"

#include "reference/scattering/forward/solitons.h"

/* From 8, past the deepest pole, to 4e-6, below the saddle at the largest time. */
static double circle_depth(int circle)
{
    return 8 * exp2(-circle / 3.0);
}

/* Gershgorin's discs, with those of the background. */
static double half_spread(const profile *data)
{
    double lowest = -1, highest = 1, before = 0.5;
    for (int k = 0; k < data->width; k++) {
        const double a = sqrt(1 + data->excess[k].limb[0]) / 2;
        lowest = fmin(lowest, data->b[k] - before - a);
        highest = fmax(highest, data->b[k] + before + a);
        before = a;
    }
    return (highest - lowest) / 2;
}

void todai_bounds_fill(toda_scattering *data)
{
    data->half_spread = half_spread(data->initial.sides);
    for (int circle = 0; circle < BOUNDING_CIRCLES; circle++) {
        const double depth = circle_depth(circle);
        double growth = -log(-expm1(-2 * depth));
        for (int j = 0; j < data->count; j++)
            growth -= log(cabs(blaschke(fabs(zeta_of(data, j)), exp(-depth))));
        data->log_growth[circle] = growth;
    }
}

static double loop_end(const orientation *o, int circle, double threshold)
{
    const double depth = circle_depth(circle);
    const double log_size = o->data->log_growth[circle] + 2 * o->time * sinh(depth);
    return ceil((log_size - log(threshold)) / (2 * depth)) +
           o->data->initial.sides[!o->reflected].reach + 1;
}

quiet_zone todai_quiet_zone(const orientation *o)
{
    quiet_zone best = {INFINITY, 0};
    for (int circle = 0; circle < BOUNDING_CIRCLES; circle++) {
        const double site = loop_end(o, circle, NEGLIGIBLE);
        if (site < best.site)
            best = (quiet_zone){site, circle_depth(circle)};
    }
    return best;
}

/* The same for the tails that were dropped. */
static double tails_end(const orientation *o, double threshold)
{
    const dropped_tails *tails = &o->data->initial.tails;
    if (4 * sqrt(tails->squares) < threshold)
        return -INFINITY;
    const double last = (double)(o->reflected ? -tails->first : tails->last);
    return ceil(last + o->time + front_tail(o->time));
}

double todai_background_site(const orientation *o, double threshold)
{
    /* The kernel stands for the solution only where it is small. */
    const double share = fmin(threshold, 1e-2) / (2 * (o->data->count + 1));
    double best = INFINITY;
    for (int circle = 0; circle < BOUNDING_CIRCLES; circle++) {
        double site = loop_end(o, circle, share);
        for (int j = 0; j < o->data->count; j++) {
            const double kappa = o->data->solitons[j].kappa.hi;
            if (kappa > circle_depth(circle))
                site = fmax(site, ceil((todai_log_weight(o, j, -1).hi - log(share)) / (2 * kappa)));
        }
        best = fmin(best, site);
    }
    return fmax(best, tails_end(o, threshold));
}
