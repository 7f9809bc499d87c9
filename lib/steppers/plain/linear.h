/* The linear part of the force, -K q, where K is the Hessian of the potential energy at q = 0 and
 * t = 0; and its exact flow. */
#ifndef TODAI_STEPPERS_PLAIN_LINEAR_H
#define TODAI_STEPPERS_PLAIN_LINEAR_H

#include <toda/lattice.h>

#include "steppers/plain/segment.h"

enum { TODAI_LINEAR_ARRAYS = 4 };

typedef struct todai_linear todai_linear;

/* `who` starts the message of a refusal. The caller frees the result even after a failure. */
toda_status todai_linear_new(todai_linear **linear, const toda_lattice *lattice, toda_kernel kernel,
                             const char *who, toda_error *error);
void todai_linear_free(todai_linear *linear);

/* out = base + h times the linear force; base may be NULL. */
void todai_linear_kick(const todai_linear *linear, const todai_segment *segment, double h,
                       const double *x, const double *base, double *out);

/* Moves x and y in place, by way of TODAI_LINEAR_ARRAYS arrays. Returns false, and does nothing, if
 * that would take too long. */
bool todai_linear_flow(todai_linear *linear, const todai_segment *segment, double h, double *x,
                       double *y, double *const *work);

#endif
