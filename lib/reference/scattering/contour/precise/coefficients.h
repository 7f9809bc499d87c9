/* R, T and Blaschke products in triple-double, at up to FULL_ORDER points. */
#ifndef TODAI_SCATTERING_PRECISE_COEFFICIENTS_H
#define TODAI_SCATTERING_PRECISE_COEFFICIENTS_H

#include "reference/scattering/contour/precise/state.h"

/* R-(z) z^(2 reach). */
void todai_precise_reflection(const precise_state *s, const profile *data, int count,
                              const ctriple *z, ctriple *values);

/* T(z) over the product of 2a. */
void todai_precise_transmission(const precise_state *s, int count, const ctriple *z,
                                big_complex *values);

/* The product of blaschke() over the solitons whose entry in `marks` is `wanted`; over all if
 * `marks` is NULL. */
void todai_precise_blaschke(precise_state *s, const bool *marks, bool wanted, int count,
                            const ctriple *z, big_complex *products);

/* The seconds that these take at one point. */
static inline double coefficient_seconds(const toda_scattering *data)
{
    return 30e-9 * (data_width(data) + data->count);
}

#endif
