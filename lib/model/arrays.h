/* A model's bonds, many at a time, on the kernels. */
#ifndef TODAI_MODEL_ARRAYS_H
#define TODAI_MODEL_ARRAYS_H

#include "model/model.h"

/* out = s V, s V' or s V'' at the bonds whose indices are in `bonds`. The arrays start at the first
 * of those, which is bond number `first`, and do not overlap. Returns the code of a user's
 * potential, and 0 for a formula. */
int todai_bond_derivatives(const todai_model *model, const todai_kernels *kernels, dd time,
                           int64_t first, todai_span bonds, todai_order order, const double *strain,
                           double *out);

#endif
