/* A model's bonds, many at a time, on the kernels wherever they serve. */
#ifndef TODAI_MODEL_ARRAYS_H
#define TODAI_MODEL_ARRAYS_H

#include "model/model.h"

/* out = s V, s V' or s V'' for `order` 0, 1 or 2, at the bonds whose indices are in `bonds`. The
 * arrays start at the first of those, which is bond number `first`, and do not overlap. Returns the
 * code of a user's potential, and 0 for a built-in one. */
int todai_bond_derivatives(const todai_model *model, const todai_kernels *kernels, int64_t first,
                           todai_span bonds, int order, const double *strain, double *out);

#endif
