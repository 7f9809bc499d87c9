/* Eigenproblems of symmetric tridiagonal matrices, by LAPACK; TODA_ERROR_UNSUPPORTED without it.
 * beside[i] joins rows i and i + 1. On a ring, its last entry joins the last row to the first. */
#ifndef TODAI_MODES_EIGEN_H
#define TODAI_MODES_EIGEN_H

#include <stdbool.h>
#include <stddef.h>
#include <toda/status.h>

/* Fills the rows of the zeroed `vectors`, in order of eigenvalue. Both inputs are overwritten. */
toda_status todai_jacobi_vectors(size_t count, bool ring, double *diagonal, double *beside,
                                 double *vectors, toda_error *error);

/* Overwrites `diagonal` with a ring's eigenvalues, in rising order. */
toda_status todai_jacobi_ring_values(size_t count, double *diagonal, const double *beside,
                                     toda_error *error);

#endif
