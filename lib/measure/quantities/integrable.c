/* What the nearest Toda chain conserves. */
#include <math.h>
#include <toda/ring.h>

#include "measure/reading.h"

static toda_status integrals(const todai_reading *at, double *values, toda_error *error)
{
    return toda_lattice_integrals(at->lattice, at->indices.count, values, error);
}

static toda_status four(const toda_lattice *lattice, size_t *count, toda_error *error)
{
    (void)lattice, (void)error;
    *count = 4;
    return TODA_OK;
}

const todai_quantity todai_quantity_integrals = {.name = "integrals",
                                                 .column = "integral_",
                                                 .summary =
                                                     "four Toda integrals; integrals:K for K",
                                                 .indexing = TODAI_BY_NUMBER,
                                                 .number = TODA_QUANTITY_INTEGRALS,
                                                 .read = integrals,
                                                 .usual_count = four};

static toda_status actions(const todai_reading *at, double *values, toda_error *error)
{
    return toda_lattice_actions(at->lattice, at->indices.count, values, error);
}

static toda_status count_actions(const toda_lattice *lattice, size_t *count, toda_error *error)
{
    (void)error;
    toda_lattice_range(lattice, NULL, count);
    *count -= toda_lattice_chain(lattice)->ends == TODA_ENDS_PERIODIC;
    return TODA_OK;
}

const todai_quantity todai_quantity_actions = {.name = "actions",
                                               .column = "action_",
                                               .summary =
                                                   "the Toda actions; actions:K for the first K",
                                               .indexing = TODAI_BY_NUMBER,
                                               .read = actions,
                                               .usual_count = count_actions};

/* Off the Toda lattice, the count of eigenvalues can fall during a run. */
static toda_status eigenvalues(const todai_reading *at, double *values, toda_error *error)
{
    size_t count;
    TODAI_TRY(toda_lattice_lax_spectrum(at->lattice, at->indices.count, values, &count, error));
    for (size_t i = count; i < at->indices.count; i++)
        values[i] = NAN;
    return TODA_OK;
}

static toda_status count_eigenvalues(const toda_lattice *lattice, size_t *count, toda_error *error)
{
    return toda_lattice_lax_spectrum(lattice, 0, NULL, count, error);
}

const todai_quantity todai_quantity_lax = {
    .name = "lax",
    .column = "eigenvalue_",
    .summary = "the Lax matrix's eigenvalues; lax:K for the lowest K",
    .indexing = TODAI_BY_NUMBER,
    .read = eigenvalues,
    .usual_count = count_eigenvalues};
