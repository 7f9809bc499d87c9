/* The scattering data, and the four orientations that reduce every site and time to n >= 0 and
 * t >= 0. Sites here count from the data's centre.
 * docs/appendix/scattering-method.md derives the formulas
 * of this folder and its neighbours. */
#ifndef TODAI_SCATTERING_DATA_H
#define TODAI_SCATTERING_DATA_H

#include <toda/scattering.h>

#include "reference/scattering/common/elementary.h"
#include "reference/scattering/common/gauss.h"
#include "reference/scattering/common/scaled.h"
#include "reference/scattering/forward/profile.h"

/* The circles on which the radiation is bounded. */
#define BOUNDING_CIRCLES 64

typedef struct soliton {
    triple zeta; /* Twins differ only in the last limb. */
    dd kappa;
    dd rate;              /* zeta - 1/zeta */
    dd log_norming[2];    /* Of psi- and psi+. */
    dd log_gap;           /* log(1 - zeta^2) */
    dd log_outer;         /* log T(zeta), with every pole of T divided out. */
    double norming_error; /* Relative, against the data as it was given. */
} soliton;

/* What computed eigenvalues and norming constants bring to the solution. */
typedef struct spectral_error {
    double dither;  /* How far b was moved. */
    double norming; /* Relative, for the data so moved. */
} spectral_error;

struct toda_scattering {
    toda_scattering_options options;
    initial_data initial;
    int count;
    soliton *solitons;   /* By ascending eigenvalue. */
    double *interaction; /* log of the squared Blaschke factor of j at zeta_k; 0 for j = k. */
    double closest;      /* The least of those. */
    spectral_error error;
    double tails_shift; /* How far the dropped tails can move an eigenvalue. */
    double half_spread; /* Bounds half the width of the spectrum of L, and so every speed. */
    double log_growth[BOUNDING_CIRCLES]; /* Bounds what the poles add to |R| on each circle. */
    gauss_tables gauss;
};

/* Mirroring the lattice reflects it, and negates b and q. Reversing time negates b, and so z. */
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

static inline double zeta_of(const toda_scattering *data, int j)
{
    return data->solitons[j].zeta.limb[0];
}

static inline double oriented_zeta(const orientation *o, int j)
{
    return o->sign * zeta_of(o->data, j);
}

static inline int data_width(const toda_scattering *data)
{
    return data->initial.sides[0].width;
}

/* Unimodular on the circle, 0 at zeta and positive at 0. */
static inline cplx blaschke(double zeta, cplx z)
{
    return copysign(1, zeta) * (zeta - z) * cplx_invert(1 - zeta * z);
}

#endif
