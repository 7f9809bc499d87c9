/* The force of far pairs by Fourier transforms, where V' is a polynomial in r whose coefficients
 * depend on the distance alone. Each power of q[j] - q[i] is a sum of products of powers of the
 * two, and so of convolutions. */
#ifndef TODAI_MODEL_CONVOLUTION_H
#define TODAI_MODEL_CONVOLUTION_H

#include "model/model.h"

/* Nearer pairs are the strongest, and would lose the most digits in that sum. */
enum { TODAI_NEAREST_CONVOLVED = 17 };

typedef struct todai_convolution todai_convolution;

/* Whether a coupling is of that form, and reaches far enough for it to pay. */
bool todai_is_convolved(const todai_coupling *coupling);

/* For all such couplings of a model; NULL if it has none. One thread at a time may use it. */
toda_status todai_convolution_new(todai_convolution **convolution, const todai_model *model,
                                  toda_kernel kernel, toda_error *error);
void todai_convolution_free(todai_convolution *convolution);

/* out += h times their force, with arrays as in couplings.h. It does nothing and returns false if
 * rounding could pass 1e-12 of `tension`, which is the size of the sums of V' on one particle. */
bool todai_convolution_add_forces(todai_convolution *c, const double *q, double tension, double h,
                                  double *out);

#endif
