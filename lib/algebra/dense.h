/* Dense linear algebra on the calling thread. Matrices are by columns, `order` rows to each. */
#ifndef TODAI_ALGEBRA_DENSE_H
#define TODAI_ALGEBRA_DENSE_H

#include <stdbool.h>

/* `matrix` is square and followed by `sides` right-hand sides, which become the solutions. False
 * if it is singular. */
bool todai_dense_solve(int order, int sides, double *matrix);

/* Adds x^T y to the lower triangle of `product`, which has `sides` rows and columns. */
void todai_dense_add_gram(int order, int sides, const double *x, const double *y, double *product);

#endif
