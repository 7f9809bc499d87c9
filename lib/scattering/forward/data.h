/* The scattering data, and the four ways of looking at it that reduce every site and time to
 * n >= 0 and t >= 0. Sites here count from the data's centre. */
#ifndef TODAI_SCATTERING_DATA_H
#define TODAI_SCATTERING_DATA_H

#include <toda/scattering.h>

#include "scattering/common/scaled.h"
#include "scattering/forward/jost.h"

/* Smaller deviations are background, in the data and in the solution. */
#define NEGLIGIBLE 1e-22

/* Depths at which the radiation is bounded. */
#define RUNGS 64

typedef struct soliton {
    dd zeta, kappa;
    dd rate;           /* zeta - 1/zeta */
    dd log_norming[2]; /* Of psi- and psi+. */
    dd log_gap;        /* log(1 - zeta^2) */
    double log_outer;  /* log T(zeta), with every pole of T divided out. */
} soliton;

struct toda_scattering {
    toda_scattering_options options;
    int64_t centre;
    profile sides[2]; /* As given, and reflected. */
    int count;
    soliton *solitons;   /* By ascending eigenvalue. */
    double *interaction; /* log of the squared Blaschke factor of j at zeta_k; 0 for j = k. */
    double closest;      /* The least of those. */
    double dither, norming_error;
    double log_growth[RUNGS]; /* Bounds what the poles add to |R| at each depth. */
    gauss_tables gauss;
};

/* Mirroring the lattice reflects it and negates b. Reversing time negates b, and so z. */
typedef struct orientation {
    const toda_scattering *data;
    int reflected;
    double sign; /* Of b and z. */
    double time; /* Not negative. */
} orientation;

static inline orientation orientation_of(const toda_scattering *data, double time, bool mirrored)
{
    return (orientation){data, mirrored, mirrored != (time < 0) ? -1 : 1, fabs(time)};
}

static inline double oriented_zeta(const orientation *o, int j)
{
    return o->sign * o->data->solitons[j].zeta.hi;
}

/* Unimodular on the circle, 0 at zeta and positive at 0. */
static inline cplx blaschke(double zeta, cplx z)
{
    return copysign(1, zeta) * (zeta - z) * cplx_invert(1 - zeta * z);
}

/* Solves the forward problem for `width` sites, of which the last has a background bond. */
toda_status todai_forward(toda_scattering *data, int64_t first, int width,
                          const double *a_minus_half, const double *b, toda_error *error);

/* log of the product of squared Blaschke factors at zeta_j, over the other solitons that `chosen`
 * marks; over all if it is NULL. */
dd todai_log_interaction(const toda_scattering *data, int j, const bool *chosen);

/* log of gamma(t) zeta^(2 site) / (1 - zeta^2), which is 0 near a lone soliton's peak. */
dd todai_log_weight(const orientation *o, int j, double site);

/* From `site` on, the loop at `depth` adds nothing, and only the poles within it count. */
typedef struct quiet_zone {
    double site, depth;
} quiet_zone;

void todai_bounds_fill(toda_scattering *data);
quiet_zone todai_quiet_zone(const orientation *o);

/* The first site from which the solution is below `threshold`. */
double todai_background_site(const orientation *o, double threshold);

#endif
