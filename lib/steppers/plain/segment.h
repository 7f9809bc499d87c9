/* The equations of motion on a stretch of chain: a whole one, or a tile whose rim may be wrong. */
#ifndef TODAI_STEPPERS_PLAIN_SEGMENT_H
#define TODAI_STEPPERS_PLAIN_SEGMENT_H

#include <toda/method.h>

#include "kernels/kernels.h"

typedef struct todai_segment {
    const todai_kernels *kernels;
    todai_medium medium; /* its spans may reach past the segment */
    ptrdiff_t count;
    bool ring;      /* the last entry's neighbour is the first */
    double *slopes; /* room for entries -1 to count - 1 */

    const toda_chain *user; /* set if the potential is a callback */
    int64_t first;
    int failure; /* the first nonzero code from that callback */
} todai_segment;

todai_law todai_law_of(const toda_chain *chain, toda_variables variables);

/* Whether the fused Runge-Kutta and Adams kernels take this lattice. */
bool todai_law_is_fusable(const toda_lattice *lattice);

/* out = base + h dy/dt; base may be NULL. */
void todai_segment_kick(todai_segment *segment, double h, const double *x, const double *base,
                        double *out);

/* out = base + h dx/dt for strains; base may be NULL. */
void todai_segment_stretch(const todai_segment *segment, double h, const double *y,
                           const double *base, double *out);

void todai_segment_drift(const todai_segment *segment, double h, double *x, const double *y);

void todai_segment_rhs(todai_segment *segment, const double *x, const double *y, double *dx,
                       double *dy);

/* out = F'(q) M^-1 force, the force of a splitting's corrector. */
void todai_segment_corrector(todai_segment *segment, const double *x, const double *force,
                             double *out);

/* sum += the weighted arrays. With a `carry` the sum is compensated, by way of `spare`. */
void todai_segment_accumulate(const todai_segment *segment, double *sum, double *carry,
                              double *spare, size_t terms, const double *weights,
                              const double *const *arrays);

#endif
