/* The state in the normal modes of the linearised chain. */
#include "measure/reading.h"

static toda_status energies(const todai_reading *at, double *values, toda_error *error)
{
    toda_modes *modes;
    TODAI_TRY(todai_reading_modes(at, &modes, error));
    return toda_modes_energies(modes, at->lattice, at->indices.count, values, error);
}

const todai_quantity todai_quantity_modes = {.name = "modes",
                                             .column = "mode_",
                                             .summary = "mode energies; modes:K for the first K",
                                             .indexing = TODAI_BY_NUMBER,
                                             .number = TODA_QUANTITY_MODES,
                                             .read = energies};

static toda_status entropy(const todai_reading *at, double *values, toda_error *error)
{
    return todai_reading_reduce(at, &todai_quantity_modes, toda_spectral_entropy, values, error);
}

const todai_quantity todai_quantity_entropy = {.name = "entropy",
                                               .column = "entropy",
                                               .summary = "the spectral entropy of all the modes",
                                               .indexing = TODAI_TOTAL,
                                               .number = TODA_QUANTITY_ENTROPY,
                                               .read = entropy};

const todai_quantity todai_quantity_mean_entropy = {
    .name = "mean-entropy",
    .column = "mean_entropy",
    .summary = "the spectral entropy of the members' mean mode energies",
    .indexing = TODAI_BY_NUMBER,
    .needs = TODAI_NEEDS_MEMBERS,
    .read = energies};
