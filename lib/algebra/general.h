/* Square matrices without symmetry, by LAPACK. They are stored by columns, and are spoilt. `what`
 * starts the message if there is no LAPACK. */
#ifndef TODAI_ALGEBRA_GENERAL_H
#define TODAI_ALGEBRA_GENERAL_H

#include <toda/status.h>

/* The matrix is followed by `sides` right-hand sides, which become the solutions. `sign` gets that
 * of the determinant; if it is 0, there are none. */
toda_status todai_general_solve(int order, int sides, double *matrix, int *sign, const char *what,
                                toda_error *error);

toda_status todai_general_eigenvalues(int order, double *matrix, double *real, double *imaginary,
                                      const char *what, toda_error *error);

#endif
