/* What the tangent vectors show. */
#include <string.h>
#include <toda/tangent.h>

#include "measure/reading.h"

static toda_status lyapunov(const todai_reading *at, double *values, toda_error *error)
{
    return toda_tangent_lyapunov(at->stepper, values, error);
}

const todai_quantity todai_quantity_lyapunov = {
    .name = "lyapunov",
    .column = "lyapunov",
    .summary = "the largest Lyapunov exponent, with a splitting method",
    .indexing = TODAI_TOTAL,
    .needs = TODAI_NEEDS_TANGENT,
    .read = lyapunov};

static toda_status exponents(const todai_reading *at, double *values, toda_error *error)
{
    const size_t count = toda_tangent_count(at->stepper);
    if (count < at->indices.count)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the run has fewer tangent vectors than exponents are asked for");
    double *all;
    TODAI_TRY(todai_reading_room(at, count, &all, error));
    TODAI_TRY(toda_tangent_spectrum(at->stepper, all, error));
    memcpy(values, all, at->indices.count * sizeof *all);
    return TODA_OK;
}

static toda_status count_exponents(const toda_lattice *lattice, size_t *count, toda_error *error)
{
    (void)error;
    *count = 2 * toda_lattice_chain(lattice)->particles;
    return TODA_OK;
}

const todai_quantity todai_quantity_exponents = {
    .name = "exponents",
    .column = "exponent_",
    .summary = "the Lyapunov spectrum; exponents:K for the largest K",
    .indexing = TODAI_BY_NUMBER,
    .needs = TODAI_NEEDS_EXPONENTS,
    .read = exponents,
    .usual_count = count_exponents};
