/* The equations of motion on a stretch of chain: a whole one, or a tile whose halo may be wrong. */
#ifndef TODAI_STEPPERS_SEGMENT_H
#define TODAI_STEPPERS_SEGMENT_H

#include <toda/method.h>

#include "steppers/plain/stencil.h"

/* Whether the kernels' law alone cannot give the force, so that the chain cannot be cut in tiles.
 */
bool todai_model_needs_whole_chain(const todai_model *model);

/* Whether the fused Runge-Kutta and Adams kernels take this lattice. */
bool todai_law_is_fusable(const toda_lattice *lattice);

/* Fills the sites of `out` with s V, s V' or s V'', and with 0 for a missing bond. */
void todai_segment_of_bonds(todai_segment *segment, const double *x, todai_order order,
                            double *out);

/* out = base + h dy/dt, from the forces that do not read the momenta; base may be NULL. */
void todai_segment_steady_kick(todai_segment *segment, double h, const double *x,
                               const double *base, double *out);

/* The same, but it fails if any force other than the damping reads them. */
void todai_segment_kick(todai_segment *segment, double h, const double *x, const double *base,
                        double *out);

/* out = base + h dx/dt for strains; base may be NULL. */
void todai_segment_stretch(const todai_segment *segment, double h, const double *y,
                           const double *base, double *out);

void todai_segment_drift(const todai_segment *segment, double h, double *x, const double *y);

void todai_segment_rhs(todai_segment *segment, const double *x, const double *y, double *dx,
                       double *dy);

/* s V'' of each bond; and if the model has added forces, what todai_added_curvatures() gives. */
void todai_segment_curvatures(todai_segment *segment, const double *x, double *of_bonds,
                              double *of_particles);

/* out = F'(q) v, for displacements v. It fails on a hook. */
void todai_segment_jacobian(todai_segment *segment, const double *x, const double *v, double *out);

/* out = F'(q) M^-1 force, the force of a splitting's corrector. It fails on a hook. */
void todai_segment_corrector(todai_segment *segment, const double *x, const double *force,
                             double *out);

/* sum += the weighted arrays. With a `carry` the sum is compensated, by way of `spare`. */
void todai_segment_accumulate(const todai_segment *segment, double *sum, double *carry,
                              double *spare, size_t terms, const double *weights,
                              const double *const *arrays);

#endif
