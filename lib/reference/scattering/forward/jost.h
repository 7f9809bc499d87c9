/* The data's reflection and transmission coefficients anywhere in the unit disc. */
#ifndef TODAI_SCATTERING_JOST_H
#define TODAI_SCATTERING_JOST_H

#include "reference/scattering/common/gauss.h"
#include "reference/scattering/forward/profile.h"

typedef struct jost_value {
    cplx reflection;   /* R-(z) z^(2 (reach - shift)) */
    cplx transmission; /* T(z) / 2^exponent */
    int exponent;
    double noise; /* The likely rounding error of `reflection`. */
} jost_value;

/* At up to SAMPLES points. A `shift` of `reach` gives R- about the centre, and needs
 * |z|^(2 reach) > 1e-150; a shift of 0 gives it about the first site. */
void todai_jost(const profile *data, int shift, int count, const cplx *z, jost_value *values);

/* log|T(z)| */
double todai_log_transmission(const profile *data, cplx z);

#endif
