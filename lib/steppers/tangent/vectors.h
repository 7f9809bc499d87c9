/* Sets of vectors. Vector k is the pair of arrays 2k and 2k + 1, each of `entries` numbers. */
#ifndef TODAI_STEPPERS_VECTORS_H
#define TODAI_STEPPERS_VECTORS_H

#include <stdbool.h>
#include <toda/kernel.h>
#include <toda/lattice.h>

/* A vector that keeps less of its length across the others has fewer than six digits left. */
#define TODAI_LEAST_SHARE 1e-10

/* Zeros, in one block for todai_free(); NULL on failure. */
double **todai_vectors_new(size_t count, size_t entries);

void todai_vectors_copy(double *const *to, double *const *from, size_t count, size_t entries);

/* The largest entry of one vector; not finite if any entry is not. */
double todai_vector_size(double *const *vector, size_t entries);

/* Multiplies one vector by 2^power. */
void todai_vector_scale(double *const *vector, size_t entries, int power);

/* Modified Gram-Schmidt. It adds to `growths`, unless that is NULL, the logarithm of each vector's
 * length across those before it. Returns false if one lies too nearly in their span. */
bool todai_vectors_orthonormalise(toda_kernel kernel, double *const *vectors, size_t count,
                                  size_t entries, double *growths);

/* The same, which also multiplies `triangle`, unless that is NULL, by the factor R of this step. It
 * is `count` by `count`, row by row. */
bool todai_vectors_factorise(toda_kernel kernel, double *const *vectors, size_t count,
                             size_t entries, double *growths, double *triangle);

/* The logarithm of one vector's length in (dr, dp), or -infinity for zero. Its direction goes to
 * each of `unit` that is not NULL: a number for each bond, and one for each particle. */
double todai_vector_direction(const toda_lattice *lattice, bool in_strains, double *const *vector,
                              double *const unit[2]);

#endif
