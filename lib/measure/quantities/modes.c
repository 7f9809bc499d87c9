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

static toda_status amplitudes(const todai_reading *at, bool is_real, double *values,
                              toda_error *error)
{
    toda_modes *modes;
    double *other;
    TODAI_TRY(todai_reading_modes(at, &modes, error));
    TODAI_TRY(todai_reading_room(at, at->indices.count, &other, error));
    return toda_modes_amplitudes(modes, at->lattice, at->indices.count, is_real ? values : other,
                                 is_real ? other : values, error);
}

static toda_status real_parts(const todai_reading *at, double *values, toda_error *error)
{
    return amplitudes(at, true, values, error);
}

static toda_status imaginary_parts(const todai_reading *at, double *values, toda_error *error)
{
    return amplitudes(at, false, values, error);
}

static const char *part_of_amplitudes(toda_view view, size_t which)
{
    (void)view;
    return which ? "amplitudes-im" : "amplitudes-re";
}

const todai_quantity todai_quantity_amplitudes = {
    .name = "amplitudes",
    .column = "",
    .summary = "the modes' complex amplitudes, in two parts; amplitudes:K for the first K",
    .indexing = TODAI_BY_NUMBER,
    .part = part_of_amplitudes};

const todai_quantity todai_quantity_amplitudes_re = {.name = "amplitudes-re",
                                                     .column = "amplitude_re_",
                                                     .summary = "their real parts",
                                                     .indexing = TODAI_BY_NUMBER,
                                                     .read = real_parts};

const todai_quantity todai_quantity_amplitudes_im = {.name = "amplitudes-im",
                                                     .column = "amplitude_im_",
                                                     .summary = "their imaginary parts",
                                                     .indexing = TODAI_BY_NUMBER,
                                                     .read = imaginary_parts};
