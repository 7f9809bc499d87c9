/* The data, and its reflection and transmission coefficients anywhere in the unit disc. */
#ifndef TODAI_SCATTERING_JOST_H
#define TODAI_SCATTERING_JOST_H

#include <stdbool.h>
#include <toda/status.h>

#include "core/double_double.h"
#include "scattering/common/gauss.h"

/* Sites -reach to width - 1 - reach, about the data's centre. The last bond is background. */
typedef struct profile {
    int width, reach;
    double *a_minus_half, *b;
    dd *inverse_bond; /* 1 / (2a) */
    double bonds;     /* The product of 2a is bonds * 2^bonds_exponent. */
    int bonds_exponent;
} profile;

/* Copies `width` sites; if `reflected`, as a[n] -> a[-n-1] and b[n] -> b[-n], which swaps R+ and
 * R-. Free it after a failure too. */
toda_status todai_profile_make(profile *made, int width, int reach, const double *a_minus_half,
                               const double *b, bool reflected, toda_error *error);
void todai_profile_free(profile *data);

typedef struct jost_value {
    cplx reflection;   /* R-(z) z^(2 (reach - shift)) */
    cplx transmission; /* T(z) / 2^exponent */
    int exponent;
    double noise; /* The likely rounding error of `reflection`. */
} jost_value;

/* At up to SAMPLES points. A `shift` of `reach` gives R- about the centre, and needs
 * |z|^(2 reach) > 1e-150; a shift of 0 gives it about the first site. */
void todai_jost(const profile *data, int shift, int count, const cplx *z, jost_value *values);

#endif
