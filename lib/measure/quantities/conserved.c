/* Energy and momentum, and where the energy is. */
#include "measure/reading.h"

static toda_status energy(const todai_reading *at, double *values, toda_error *error)
{
    return toda_lattice_energy(at->lattice, values, error);
}

const todai_quantity todai_quantity_energy = {.name = "energy",
                                              .column = "energy",
                                              .summary = "the total energy",
                                              .indexing = TODAI_TOTAL,
                                              .number = TODA_QUANTITY_ENERGY,
                                              .read = energy};

static toda_status momentum(const todai_reading *at, double *values, toda_error *error)
{
    return toda_lattice_momentum(at->lattice, values, error);
}

const todai_quantity todai_quantity_momentum = {.name = "momentum",
                                                .column = "momentum",
                                                .summary = "the total momentum",
                                                .indexing = TODAI_TOTAL,
                                                .number = TODA_QUANTITY_MOMENTUM,
                                                .read = momentum};

static toda_status site_energies(const todai_reading *at, double *values, toda_error *error)
{
    return toda_lattice_site_energies(at->lattice, at->indices.first, at->indices.count, values,
                                      error);
}

const todai_quantity todai_quantity_site_energies = {.name = "site-energies",
                                                     .column = "energy_",
                                                     .summary = "the energy of each site",
                                                     .indexing = TODAI_BY_PARTICLE,
                                                     .number = TODA_QUANTITY_SITE_ENERGIES,
                                                     .read = site_energies};

static toda_status participation(const todai_reading *at, double *values, toda_error *error)
{
    return todai_reading_reduce(at, &todai_quantity_site_energies, toda_participation_number,
                                values, error);
}

const todai_quantity todai_quantity_participation = {
    .name = "participation",
    .column = "participation",
    .summary = "the participation number of the site energies",
    .indexing = TODAI_TOTAL,
    .number = TODA_QUANTITY_PARTICIPATION,
    .read = participation};
