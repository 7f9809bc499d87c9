/* What the tangent vectors show. */
#include <math.h>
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

/* `read` gives a number for each of the stepper's vectors. */
static toda_status read_first(const todai_reading *at,
                              toda_status (*read)(const toda_stepper *, double *, toda_error *),
                              double *values, toda_error *error)
{
    const size_t count = toda_tangent_count(at->stepper);
    if (count < at->indices.count)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the run has fewer tangent vectors than %s:%zu asks for",
                          at->quantity->name, at->indices.count);
    double *all;
    TODAI_TRY(todai_reading_room(at, count, &all, error));
    TODAI_TRY(read(at->stepper, all, error));
    memcpy(values, all, at->indices.count * sizeof *all);
    return TODA_OK;
}

static toda_status exponents(const todai_reading *at, double *values, toda_error *error)
{
    return read_first(at, toda_tangent_spectrum, values, error);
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

static toda_status gali(const todai_reading *at, double *values, toda_error *error)
{
    TODAI_TRY(read_first(at, toda_tangent_alignment, values, error));
    for (size_t i = 0; i < at->indices.count; i++)
        values[i] = exp(values[i]);
    return TODA_OK;
}

static toda_status two(const toda_lattice *lattice, size_t *count, toda_error *error)
{
    (void)lattice, (void)error;
    *count = 2;
    return TODA_OK;
}

const todai_quantity todai_quantity_gali = {
    .name = "gali",
    .column = "gali_",
    .summary = "the alignment indices of tangent vectors; gali:K for GALI_1 to GALI_K",
    .indexing = TODAI_BY_NUMBER,
    .needs = TODAI_NEEDS_ALIGNMENT,
    .read = gali,
    .usual_count = two};
