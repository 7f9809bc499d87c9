/* Eigenproblems of Jacobi matrices, which are symmetric and tridiagonal, and of their rings. */
#ifndef TODAI_ALGEBRA_JACOBI_H
#define TODAI_ALGEBRA_JACOBI_H

#include <stdbool.h>
#include <stddef.h>

#include "core/progress.h"

/* beside[i] joins rows i and i + 1. On a ring, its last entry joins the last row to the first. */
typedef struct todai_jacobi {
    size_t count;
    bool ring;
    const double *diagonal, *beside;
} todai_jacobi;

/* The eigenvalues, in rising order. They may overwrite the matrix. */
toda_status todai_jacobi_values(const todai_jacobi *matrix, double *values, todai_listener listener,
                                toda_error *error);

/* Fills the rows of the zeroed `vectors` with orthonormal eigenvectors, in order of eigenvalue. It
 * needs LAPACK. */
toda_status todai_jacobi_vectors(const todai_jacobi *matrix, double *vectors,
                                 todai_listener listener, toda_error *error);

/* The same for any symmetric matrix, which the vectors replace. It cannot be stopped. */
toda_status todai_symmetric_vectors(size_t count, double *matrix, double *values,
                                    toda_error *error);

#endif
