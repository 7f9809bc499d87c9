/* Sweeps across a tridiagonal matrix at many values of lambda at once, in vector lanes.
 *
 * The pivots of 2 lambda - 2L are D[k] = 2 lambda - 2b[k] - 4a[k-1]^2 / D[k-1]. As many are
 * negative as there are eigenvalues above lambda (Sturm), and their product is the determinant. In
 * a solution, psi[k+1] / psi[k] = D[k] / 2a[k]. */
#ifndef TODAI_SCATTERING_STURM_H
#define TODAI_SCATTERING_STURM_H

#include <stddef.h>

#include "reference/scattering/common/triple.h"

/* The most values of lambda in one call. */
#define STURM_BATCH 16

/* At least two sites, so that no eigenvector has a node on all of them. */
typedef struct tridiagonal {
    int order;
    triple *diagonal; /* 2b */
    triple *squares;  /* 4a^2 of the bond to the right */
} tridiagonal;

/* What lies beyond one end, as the solution there sees it from the end's site. */
typedef struct sturm_end {
    triple ratio;   /* psi at the next site out over psi at the end. */
    triple squares; /* The sum of psi^2 beyond the end over psi^2 at the end. */
} sturm_end;

typedef struct sturm_point {
    triple twice_lambda;
    sturm_end ends[2]; /* Left and right. */
} sturm_point;

typedef struct sturm_count {
    double determinant; /* Times 2^exponent. */
    int exponent, negatives;
} sturm_count;

/* psi^2 at each end in the normalised eigenvector, as digits times 2^exponent. */
typedef struct sturm_weights {
    triple digits[2];
    int exponent[2];
} sturm_weights;

typedef struct sturm_kernels {
    void (*count)(const tridiagonal *matrix, int count, const sturm_point *points,
                  sturm_count *counts);
    /* The points are eigenvalues. `scratch` has `scratch_size` bytes for each site, and comes from
     * todai_allocate(). */
    void (*weigh)(const tridiagonal *matrix, int count, const sturm_point *points,
                  sturm_weights *weights, void *scratch);
    size_t scratch_size;
} sturm_kernels;

/* With two limbs and with three. */
extern const sturm_kernels todai_sturm_dd_portable, todai_sturm_dd_avx2;
extern const sturm_kernels todai_sturm_portable, todai_sturm_avx2;

#endif
