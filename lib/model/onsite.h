/* A model's on-site potential, with its constant force, on arrays of particles. */
#ifndef TODAI_MODEL_ONSITE_H
#define TODAI_MODEL_ONSITE_H

#include "model/model.h"

/* out -= h U'(q) for all particles. q is read only if the model has TODAI_TERMS_ONSITE. */
void todai_onsite_kick(const todai_model *model, const todai_kernels *kernels, double h,
                       const double *q, double *out);

/* out = U''(q) for all particles. */
void todai_onsite_curvatures(const todai_model *model, const todai_kernels *kernels,
                             const double *q, double *out);

/* out += U(q) for the particles with these indices. The arrays start at the first of them. */
void todai_onsite_add_energies(const todai_model *model, const todai_kernels *kernels,
                               todai_span particles, const double *q, double *out);

#endif
