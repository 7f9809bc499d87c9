/* The couplings of a whole chain, pair by pair.
 *
 * Arrays are by entry: a fixed chain's left wall is entry 0. Each has room for one entry after the
 * last, which is the right wall, or on a ring the first entry one turn on. */
#ifndef TODAI_MODEL_COUPLINGS_H
#define TODAI_MODEL_COUPLINGS_H

#include "model/convolution.h"

enum { TODAI_PAIR_WORK_ARRAYS = 3 };

typedef struct todai_pairs {
    const todai_model *model;
    const todai_kernels *kernels;
    dd time;
    const double *q;
    double *work; /* TODAI_PAIR_WORK_ARRAYS arrays, each as long as q */
} todai_pairs;

/* How many pairs there are at a distance. */
size_t todai_pair_count(const todai_model *model, size_t distance);

/* out += h times the force on each entry, the walls included. `far` may be NULL, which is slower.
 */
void todai_pairs_add_forces(const todai_pairs *pairs, todai_convolution *far, double h,
                            double *out);

/* Likewise for the change of that force along the displacements `v`, whose last entry is not read
 * on a ring. */
void todai_pairs_add_variation(const todai_pairs *pairs, double h, const double *v, double *out);

/* Adds half of each pair's energy to each of its entries, or all of it if the other is a wall. The
 * energy between the two walls belongs to no particle, and is left out. */
void todai_pairs_add_energies(const todai_pairs *pairs, double *out);

/* Adds to each bond the power that the pairs of particles carry across it to the right. */
void todai_pairs_add_currents(const todai_pairs *pairs, const double *velocities, double *out);

#endif
