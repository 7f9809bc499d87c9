/* The variables of each site, in every view. */
#include "measure/reading.h"

#define VARIABLE(name, view, x, y)                                                                 \
    static toda_status name(const todai_reading *at, double *values, toda_error *error)            \
    {                                                                                              \
        return toda_lattice_get(at->lattice, view, at->indices.first, at->indices.count, x, y,     \
                                error);                                                            \
    }

VARIABLE(displacements, TODA_VIEW_QP, values, NULL)
VARIABLE(momenta, TODA_VIEW_STRAIN, NULL, values)
VARIABLE(strains, TODA_VIEW_STRAIN, values, NULL)
VARIABLE(flaschka_a, TODA_VIEW_AB, values, NULL)
VARIABLE(flaschka_b, TODA_VIEW_AB, NULL, values)
VARIABLE(deviations, TODA_VIEW_DEVIATION, values, NULL)

static toda_status temperatures(const todai_reading *at, double *values, toda_error *error)
{
    const double *masses = toda_lattice_chain(at->lattice)->masses;
    if (masses) {
        const todai_range particles = todai_all_sites(at->lattice, TODAI_BY_PARTICLE);
        if (!todai_range_holds(particles, at->indices))
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "only a particle has a temperature");
        masses += at->indices.first - particles.first;
    }
    TODAI_TRY(momenta(at, values, error));
    for (size_t i = 0; i < at->indices.count; i++)
        values[i] *= masses ? values[i] / masses[i] : values[i];
    return TODA_OK;
}

static const char *variable_of_view(toda_view view, size_t which)
{
    static const char *const names[][2] = {[TODA_VIEW_AB] = {"a", "b"},
                                           [TODA_VIEW_DEVIATION] = {"a_minus_half", "b"},
                                           [TODA_VIEW_QP] = {"q", "p"},
                                           [TODA_VIEW_STRAIN] = {"r", "p"}};
    return names[view][which];
}

const todai_quantity todai_quantity_state = {.name = "state",
                                             .column = "",
                                             .summary = "both variables of --view, by site",
                                             .indexing = TODAI_BY_PARTICLE,
                                             .part = variable_of_view};

const todai_quantity todai_quantity_q = {.name = "q",
                                         .column = "q_",
                                         .summary = "the displacement of each site",
                                         .indexing = TODAI_BY_PARTICLE,
                                         .number = TODA_QUANTITY_Q,
                                         .read = displacements};

const todai_quantity todai_quantity_p = {.name = "p",
                                         .column = "p_",
                                         .summary = "the momentum of each site",
                                         .indexing = TODAI_BY_PARTICLE,
                                         .number = TODA_QUANTITY_P,
                                         .read = momenta};

const todai_quantity todai_quantity_r = {.name = "r",
                                         .column = "r_",
                                         .summary = "the strain of each bond",
                                         .indexing = TODAI_BY_BOND,
                                         .number = TODA_QUANTITY_R,
                                         .read = strains};

const todai_quantity todai_quantity_a = {
    .name = "a", .column = "a_", .indexing = TODAI_BY_BOND, .read = flaschka_a};

const todai_quantity todai_quantity_b = {
    .name = "b", .column = "b_", .indexing = TODAI_BY_PARTICLE, .read = flaschka_b};

const todai_quantity todai_quantity_a_minus_half = {.name = "a_minus_half",
                                                    .column = "a_minus_half_",
                                                    .indexing = TODAI_BY_BOND,
                                                    .read = deviations};

const todai_quantity todai_quantity_temperature = {.name = "temperature",
                                                   .column = "temperature_",
                                                   .summary = "p^2 / m of each site",
                                                   .indexing = TODAI_BY_PARTICLE,
                                                   .number = TODA_QUANTITY_TEMPERATURE,
                                                   .read = temperatures};
