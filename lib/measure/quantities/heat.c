/* The flow of energy along the chain, and into it. */
#include <string.h>

#include "measure/reading.h"

static toda_status currents(const todai_reading *at, double *values, toda_error *error)
{
    return toda_lattice_heat_currents(at->lattice, at->indices.first, at->indices.count, values,
                                      error);
}

const todai_quantity todai_quantity_currents = {.name = "currents",
                                                .column = "current_",
                                                .summary = "the heat current across each bond",
                                                .indexing = TODAI_BY_BOND,
                                                .number = TODA_QUANTITY_CURRENTS,
                                                .read = currents};

static toda_status add_up(size_t count, const double *values, double *sum, toda_error *error)
{
    (void)error;
    *sum = 0;
    for (size_t i = 0; i < count; i++)
        *sum += values[i];
    return TODA_OK;
}

static toda_status current(const todai_reading *at, double *values, toda_error *error)
{
    return todai_reading_reduce(at, &todai_quantity_currents, add_up, values, error);
}

const todai_quantity todai_quantity_current = {.name = "current",
                                               .column = "current",
                                               .summary = "the heat current, summed over the bonds",
                                               .indexing = TODAI_TOTAL,
                                               .number = TODA_QUANTITY_CURRENT,
                                               .read = current};

static toda_status heat(const todai_reading *at, double *values, toda_error *error)
{
    return toda_stepper_heat(at->stepper, values, error);
}

const todai_quantity todai_quantity_heat = {
    .name = "heat",
    .column = "heat_",
    .summary = "the energy that each bath has given; as an average, its power",
    .indexing = TODAI_BY_BATH,
    .needs = TODAI_NEEDS_TALLIES,
    .number = TODA_QUANTITY_HEAT,
    .read = heat};

static toda_status exchanged(const todai_reading *at, double *values, toda_error *error)
{
    const todai_range bonds = todai_all_sites(at->lattice, TODAI_BY_BOND);
    if (!todai_range_holds(bonds, at->indices))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "only a bond carries exchanged energy");
    double *all;
    TODAI_TRY(todai_reading_room(at, bonds.count, &all, error));
    TODAI_TRY(toda_stepper_exchanged(at->stepper, all, error));
    memcpy(values, all + (at->indices.first - bonds.first), at->indices.count * sizeof *all);
    return TODA_OK;
}

const todai_quantity todai_quantity_exchanged = {
    .name = "exchanged",
    .column = "exchanged_",
    .summary = "the energy that --exchange has carried; as an average, its power",
    .indexing = TODAI_BY_BOND,
    .needs = TODAI_NEEDS_TALLIES,
    .number = TODA_QUANTITY_EXCHANGED,
    .read = exchanged};
