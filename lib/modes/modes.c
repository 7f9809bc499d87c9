#include "modes/modes.h"

#include <math.h>
#include <string.h>

#include "core/memory.h"
#include "core/status.h"
#include "lattice/state.h"
#include "model/chain.h"
#include "modes/linear.h"

static void read_pinning(const todai_model *model, size_t count, double *pinning)
{
    for (size_t i = 0; i < count; i++)
        pinning[i] = todai_model_onsite(model, (ptrdiff_t)i, 0).curvature;
}

static toda_status prepare(toda_modes *modes, const toda_lattice *lattice, toda_error *error)
{
    const size_t count = modes->particles;
    const bool pinned = lattice->model->terms & TODAI_TERMS_ONSITE;
    modes->masses = todai_allocate((pinned ? 7 : 5) * (count + 1), sizeof(double));
    if (!modes->masses)
        return TODAI_OUT_OF_MEMORY(error, "the modes");
    modes->stiffnesses = modes->masses + count + 1;
    modes->frequencies = modes->stiffnesses + count + 1;
    modes->r = modes->frequencies + count + 1;
    modes->p = modes->r + count + 1;
    if (pinned) {
        modes->q = modes->p + count + 1;
        modes->pinning = modes->q + count + 1;
        read_pinning(lattice->model, count, modes->pinning);
    }
    for (size_t i = 0; i < count; i++)
        modes->masses[i] = todai_mass(toda_lattice_chain(lattice), i);
    TODAI_TRY(todai_linear_stiffnesses(lattice, modes->stiffnesses, error));

    modes->has_equal_masses = todai_all_equal(modes->masses, count);
    const bool uniform = modes->has_equal_masses &&
                         todai_all_equal(modes->stiffnesses, modes->bonds) &&
                         todai_all_equal(modes->pinning, count);
    for (size_t i = 0; i < modes->bonds; i++) {
        const double stiffness = modes->stiffnesses[i];
        if (!isfinite(stiffness) || stiffness < 0 || (stiffness == 0 && !uniform && !pinned))
            return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                              "this chain has no normal modes: a bond has s V''(0) = %g",
                              stiffness);
    }
    return uniform ? todai_uniform_prepare(modes, error)
                   : todai_unequal_prepare(modes, lattice->listener, error);
}

toda_status todai_modes_new(toda_modes **modes, const toda_lattice *lattice, toda_error *error)
{
    const toda_chain *chain = toda_lattice_chain(lattice);
    if (chain->ends == TODA_ENDS_INFINITE)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "normal modes need a finite chain, and this one is infinite");
    if (chain->particles > TODA_MAX_MODES)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%zu modes are past the limit of %d",
                          chain->particles, TODA_MAX_MODES);
    toda_modes *result = todai_allocate(1, sizeof *result);
    if (!result)
        return TODAI_OUT_OF_MEMORY(error, "the modes");
    result->ends = chain->ends;
    result->particles = chain->particles;
    result->bonds = todai_chain_bond_count(chain);
    const toda_status status = prepare(result, lattice, error);
    if (status == TODA_OK)
        *modes = result;
    else
        toda_modes_free(result);
    return status;
}

static toda_status refuse(const char *reason, toda_error *error)
{
    return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "this chain has no normal modes: %s", reason);
}

/* Energies need rest to be an equilibrium. That is known before any mode is computed. */
static toda_status check_rest(const todai_model *model, toda_error *error)
{
    const unsigned outside =
        TODAI_TERM_DAMPING | TODAI_TERM_DRIVEN_PARTICLE | TODAI_TERM_DRIVEN_WALL;
    const unsigned served = TODAI_TERMS_WEIGHTS | TODAI_TERM_CALLBACK |
                            TODAI_TERM_BOND_COEFFICIENTS | TODAI_TERMS_ONSITE | outside;
    TODAI_TRY(todai_model_require(model, served, "normal modes", NULL, error));
    return model->phases ? refuse("the cosine's wells are not at the particles' places", error)
                         : TODA_OK;
}

static toda_status check_stability(const toda_modes *modes, toda_error *error)
{
    bool is_stiff = modes->bonds == 0 || modes->stiffnesses[0] > 0;
    for (size_t i = 0; modes->pinning && i < modes->particles; i++) {
        if (modes->pinning[i] < 0)
            return refuse("a particle has U''(0) < 0", error);
        is_stiff |= modes->pinning[i] > 0;
    }
    return is_stiff ? TODA_OK : refuse("its bonds have s V''(0) = 0", error);
}

toda_status toda_modes_new(toda_modes **modes, const toda_lattice *lattice, toda_error *error)
{
    TODAI_REQUIRE(modes, error);
    *modes = NULL;
    TODAI_REQUIRE(lattice, error);
    TODAI_TRY(check_rest(lattice->model, error));
    TODAI_TRY(todai_modes_new(modes, lattice, error));
    const toda_status status = check_stability(*modes, error);
    if (status != TODA_OK) {
        toda_modes_free(*modes);
        *modes = NULL;
    }
    return status;
}

void toda_modes_free(toda_modes *modes)
{
    if (!modes)
        return;
    todai_fourier_free(modes->fourier);
    todai_free(modes->half_turns.re);
    todai_free(modes->shapes);
    todai_free(modes->masses);
    todai_free(modes);
}

double toda_modes_frequency(const toda_modes *modes, size_t mode)
{
    return modes && mode >= 1 && mode <= modes->particles ? modes->frequencies[mode - 1] : NAN;
}

static toda_status check_chain(toda_modes *modes, const toda_lattice *lattice, toda_error *error)
{
    const toda_chain *chain = toda_lattice_chain(lattice);
    bool same = chain->ends == modes->ends && chain->particles == modes->particles;
    if (same && chain->masses)
        same = memcmp(chain->masses, modes->masses, modes->particles * sizeof(double)) == 0;
    else if (same)
        same = modes->masses[0] == 1 && modes->has_equal_masses;
    same &= !modes->pinning == !(lattice->model->terms & TODAI_TERMS_ONSITE);
    if (same && modes->pinning) {
        read_pinning(lattice->model, modes->particles, modes->q);
        same = memcmp(modes->q, modes->pinning, modes->particles * sizeof(double)) == 0;
    }
    if (same)
        TODAI_TRY(todai_linear_stiffnesses(lattice, modes->r, error));
    if (!same || memcmp(modes->r, modes->stiffnesses, modes->bonds * sizeof(double)) != 0)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the modes are those of a chain with other ends, masses or springs");
    return TODA_OK;
}

toda_status toda_modes_energies(toda_modes *modes, const toda_lattice *lattice, size_t count,
                                double *energies, toda_error *error)
{
    TODAI_REQUIRE(modes, error);
    TODAI_REQUIRE(lattice, error);
    TODAI_REQUIRE(energies, error);
    if (count > modes->particles)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no mode %zu; they are 1 to %zu",
                          count, modes->particles);
    TODAI_TRY(check_chain(modes, lattice, error));
    int64_t first;
    toda_lattice_range(lattice, &first, NULL);
    modes->r[0] = 0;
    if (todai_chain_keeps_length(toda_lattice_chain(lattice)))
        TODAI_TRY(toda_lattice_get(lattice, TODA_VIEW_STRAIN, 0, 1, modes->r, NULL, error));
    TODAI_TRY(toda_lattice_get(lattice, TODA_VIEW_STRAIN, first, modes->particles, modes->r + 1,
                               modes->p, error));
    if (modes->pinning)
        TODAI_TRY(toda_lattice_get(lattice, TODA_VIEW_QP, first, modes->particles, modes->q, NULL,
                                   error));
    if (modes->fourier)
        todai_uniform_energies(modes, count, energies);
    else
        todai_unequal_energies(modes, count, energies);
    return TODA_OK;
}

double todai_modes_unit_energy(const toda_modes *modes, size_t mode)
{
    const double frequency = modes->frequencies[mode - 1];
    return frequency * frequency / 2 *
           (modes->fourier ? todai_uniform_modal_mass(modes, mode)
                           : todai_unequal_modal_mass(modes, mode));
}

void todai_modes_add(toda_modes *modes, size_t lowest, size_t highest, todai_excite_fn excite,
                     const void *context, double *q, double *p)
{
    if (modes->fourier)
        todai_uniform_add(modes, lowest, highest, excite, context, q, p);
    else
        for (size_t mode = lowest; mode <= highest; mode++)
            todai_unequal_add(modes, mode, excite(mode, context), q, p);
}
