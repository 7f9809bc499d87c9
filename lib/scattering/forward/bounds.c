/* Where the radiation ends, and where everything does. R+(z) z^(2 reach), times the Blaschke
 * factors of its poles, is analytic in the disc and at most 1 on the circle. That bounds the
 * Marchenko kernel by an integral round any circle |z| = exp(-depth), plus the poles within. */
#include "scattering/forward/data.h"

static double rung_depth(int rung)
{
    return 8 * exp2(-rung / 3.0);
}

void todai_bounds_fill(toda_scattering *data)
{
    for (int rung = 0; rung < RUNGS; rung++) {
        const double depth = rung_depth(rung);
        double growth = -log(-expm1(-2 * depth));
        for (int j = 0; j < data->count; j++)
            growth -= log(cabs(blaschke(fabs(data->solitons[j].zeta.hi), exp(-depth))));
        data->log_growth[rung] = growth;
    }
}

static double loop_end(const orientation *o, int rung, double threshold)
{
    const double depth = rung_depth(rung);
    const double log_size = o->data->log_growth[rung] + 2 * o->time * sinh(depth);
    return ceil((log_size - log(threshold)) / (2 * depth)) + o->data->sides[!o->reflected].reach +
           1;
}

quiet_zone todai_quiet_zone(const orientation *o)
{
    quiet_zone best = {INFINITY, 0};
    for (int rung = 0; rung < RUNGS; rung++) {
        const double site = loop_end(o, rung, NEGLIGIBLE);
        if (site < best.site)
            best = (quiet_zone){site, rung_depth(rung)};
    }
    return best;
}

double todai_background_site(const orientation *o, double threshold)
{
    /* The kernel stands for the solution only where it is small. */
    const double share = fmin(threshold, 1e-2) / (2 * (o->data->count + 1));
    double best = INFINITY;
    for (int rung = 0; rung < RUNGS; rung++) {
        double site = loop_end(o, rung, share);
        for (int j = 0; j < o->data->count; j++) {
            const double kappa = o->data->solitons[j].kappa.hi;
            if (kappa > rung_depth(rung))
                site = fmax(site, ceil((todai_log_weight(o, j, -1).hi - log(share)) / (2 * kappa)));
        }
        best = fmin(best, site);
    }
    return best;
}
