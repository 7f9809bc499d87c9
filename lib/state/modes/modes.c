#include "state/modes/modes.h"

#include <math.h>
#include <string.h>

#include "core/memory.h"
#include "core/status.h"
#include "model/chain.h"
#include "state/lattice/state.h"
#include "state/modes/linear.h"

static bool pinning_may_differ(const todai_model *model)
{
    const todai_formula *curvature = model->onsite.of[TODAI_CURVATURE];
    return curvature && (curvature->depends & TODAI_ON(TODAI_N));
}

static void read_pinning(const todai_model *model, size_t count, double *pinning)
{
    for (size_t i = 0; i < count; i++)
        pinning[i] = i && !pinning_may_differ(model)
                         ? pinning[0]
                         : todai_model_onsite(model, (ptrdiff_t)i, 0).curvature;
}

/* Finds whether the chain is uniform, with no array of its length. If not, `ring` is 0. */
static toda_status find_uniform(const toda_lattice *lattice, const todai_links *links,
                                todai_uniform *found, toda_error *error)
{
    enum { BLOCK = 256 };

    const todai_model *model = lattice->model;
    const toda_chain *chain = &model->chain;
    *found = (todai_uniform){.ends = chain->ends,
                             .particles = chain->particles,
                             .mass = todai_mass(chain, 0),
                             .pinning = todai_model_onsite(model, 0, 0).curvature,
                             .range = links->range,
                             .couplings = links->stiffnesses};
    bool is_uniform = todai_all_equal(chain->masses, chain->particles) &&
                      (!links->range || (links->is_uniform && chain->ends == TODA_ENDS_PERIODIC));
    for (size_t i = 1; is_uniform && pinning_may_differ(model) && i < chain->particles; i++)
        is_uniform = todai_model_onsite(model, (ptrdiff_t)i, 0).curvature == found->pinning;
    size_t bonds = todai_chain_bond_count(chain);
    if (bonds && todai_bonds_are_equal(model))
        bonds = 1;
    for (size_t done = 0; is_uniform && done < bonds; done += BLOCK) {
        double stiffnesses[BLOCK];
        const size_t count = bonds - done < BLOCK ? bonds - done : BLOCK;
        TODAI_TRY(todai_bonds_at_rest(lattice, done, count, NULL, stiffnesses, error));
        found->stiffness = done ? found->stiffness : stiffnesses[0];
        is_uniform = stiffnesses[0] == found->stiffness && todai_all_equal(stiffnesses, count);
    }
    if (is_uniform && isfinite(found->stiffness) && (found->stiffness >= 0 || links->range))
        found->ring = todai_uniform_ring(chain->ends, chain->particles);
    return TODA_OK;
}

static toda_status prepare(toda_modes *modes, const toda_lattice *lattice, toda_error *error)
{
    const size_t count = modes->particles;
    const bool pinned = lattice->model->terms & TODAI_TERM_ONSITE;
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
    modes->has_equal_masses = todai_all_equal(modes->masses, count);
    TODAI_TRY(todai_linear_stiffnesses(lattice, modes->stiffnesses, error));
    TODAI_TRY(todai_links_new(&modes->links, lattice->model, error));
    TODAI_TRY(find_uniform(lattice, &modes->links, &modes->uniform, error));
    if (modes->uniform.ring)
        return todai_uniform_prepare(modes, lattice->listener, error);
    for (size_t i = 0; i < modes->bonds; i++) {
        const double stiffness = modes->stiffnesses[i];
        if (!isfinite(stiffness) ||
            (!modes->links.range && (stiffness < 0 || (stiffness == 0 && !pinned))))
            return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                              "this chain has no normal modes: a bond has s V''(0) = %g",
                              stiffness);
    }
    return todai_unequal_prepare(modes, lattice->listener, error);
}

toda_status todai_check_mode_count(const toda_chain *chain, toda_error *error)
{
    if (chain->ends == TODA_ENDS_INFINITE)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "normal modes need a finite chain, and this one is infinite");
    if (chain->particles > TODA_MAX_MODES)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%zu modes are past the limit of %d",
                          chain->particles, TODA_MAX_MODES);
    return TODA_OK;
}

static toda_status make_modes(toda_modes **modes, const toda_lattice *lattice, toda_error *error)
{
    const toda_chain *chain = toda_lattice_chain(lattice);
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

/* The terms whose linear part is known, and those that only act from outside. */
enum {
    SERVED_AT_REST = TODAI_TERMS_WEIGHTS | TODAI_TERM_CALLBACK | TODAI_TERM_BOND_COEFFICIENTS |
                     TODAI_TERM_ONSITE | TODAI_TERM_COUPLING | TODAI_TERM_TIMED_POTENTIAL |
                     TODAI_TERM_DAMPING | TODAI_TERMS_DRIVES | TODAI_TERM_OUTSIDE_FORCE |
                     TODAI_TERM_DRAG | TODAI_TERM_FRICTION
};

toda_status todai_require_waves(const todai_model *model, const char *who, toda_error *error)
{
    return todai_model_require(model, SERVED_AT_REST | TODAI_TERM_FORCE | TODAI_TERM_HOOK, who,
                               NULL, error);
}

static toda_status refuse(const char *reason, toda_error *error)
{
    return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "this chain has no normal modes: %s", reason);
}

/* Energies need rest to be an equilibrium. That is known before any mode is computed. */
static toda_status check_rest(const toda_lattice *lattice, toda_error *error)
{
    TODAI_TRY(todai_model_require(lattice->model, SERVED_AT_REST, "normal modes", NULL, error));
    if (lattice->model->phases)
        return refuse("the cosine's wells are not at the particles' places", error);
    bool is_balanced = true;
    if (lattice->model->chain.potential_formula ||
        (lattice->model->terms & (TODAI_TERM_ONSITE | TODAI_TERM_COUPLING)))
        TODAI_TRY(todai_rest_is_balanced(lattice, &is_balanced, error));
    return is_balanced ? TODA_OK : refuse("its forces do not balance at q = 0", error);
}

static toda_status check_stability(const toda_modes *modes, toda_error *error)
{
    bool is_stiff = modes->bonds == 0;
    for (size_t i = 0; modes->links.range && i < modes->particles; i++)
        is_stiff |= modes->frequencies[i] > 0;
    for (size_t i = 0; i < modes->bonds; i++)
        is_stiff |= modes->stiffnesses[i] > 0;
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
    TODAI_TRY(todai_check_mode_count(&lattice->model->chain, error));
    TODAI_TRY(check_rest(lattice, error));
    TODAI_TRY(make_modes(modes, lattice, error));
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
    todai_links_free(&modes->links);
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
    same &= todai_links_match(&modes->links, lattice->model);
    same &= !modes->pinning == !(lattice->model->terms & TODAI_TERM_ONSITE);
    if (same && modes->pinning) {
        read_pinning(lattice->model, modes->particles, modes->q);
        same = memcmp(modes->q, modes->pinning, modes->particles * sizeof(double)) == 0;
    }
    if (same)
        TODAI_TRY(todai_linear_stiffnesses(lattice, modes->r, error));
    if (!same || memcmp(modes->r, modes->stiffnesses, modes->bonds * sizeof(double)) != 0)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the modes are those of a chain with other ends, masses or springs, or "
                          "other couplings");
    return TODA_OK;
}

static toda_status read_state(toda_modes *modes, const toda_lattice *lattice, size_t count,
                              toda_error *error)
{
    TODAI_REQUIRE(modes, error);
    TODAI_REQUIRE(lattice, error);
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
    return TODA_OK;
}

toda_status toda_modes_amplitudes(toda_modes *modes, const toda_lattice *lattice, size_t count,
                                  double *real, double *imaginary, toda_error *error)
{
    TODAI_REQUIRE(real, error);
    TODAI_REQUIRE(imaginary, error);
    TODAI_TRY(read_state(modes, lattice, count, error));
    if (modes->fourier)
        todai_uniform_amplitudes(modes, count, real, imaginary);
    else
        todai_unequal_amplitudes(modes, count, real, imaginary);
    return TODA_OK;
}

toda_status toda_modes_energies(toda_modes *modes, const toda_lattice *lattice, size_t count,
                                double *energies, toda_error *error)
{
    TODAI_REQUIRE(energies, error);
    TODAI_TRY(read_state(modes, lattice, count, error));
    if (modes->fourier)
        todai_uniform_energies(modes, count, energies);
    else
        todai_unequal_energies(modes, count, energies);
    return TODA_OK;
}

/* `modes` is NULL for a uniform chain. */
static toda_status add_modes(const todai_uniform *uniform, const toda_modes *modes, size_t lowest,
                             size_t highest, todai_excite_fn excite, const void *context,
                             todai_excitation *excitations, double *q, double *p, toda_error *error)
{
    for (size_t mode = lowest; mode <= highest; mode++) {
        const double unit_energy = modes ? todai_unequal_unit_energy(modes, mode)
                                         : todai_uniform_unit_energy(uniform, mode);
        excitations[mode - lowest] = excite(mode, unit_energy, context);
        if (isnan(unit_energy))
            return todai_refuse_unstable(error);
        if (!isfinite(excitations[mode - lowest].amplitude))
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                              "mode %zu has frequency 0, so it cannot be given an energy", mode);
        if (modes)
            todai_unequal_add(modes, mode, excitations[mode - lowest], q, p);
    }
    return modes ? TODA_OK : todai_uniform_add(uniform, lowest, highest, excitations, q, p, error);
}

static toda_status find_and_add(const toda_lattice *lattice, const todai_links *links,
                                size_t lowest, size_t highest, todai_excite_fn excite,
                                const void *context, double *q, double *p, toda_error *error)
{
    todai_uniform uniform;
    toda_modes *modes = NULL;
    TODAI_TRY(find_uniform(lattice, links, &uniform, error));
    if (!uniform.ring)
        TODAI_TRY(make_modes(&modes, lattice, error));
    todai_excitation *excitations = todai_allocate(highest - lowest + 1, sizeof *excitations);
    const toda_status status = excitations ? add_modes(&uniform, modes, lowest, highest, excite,
                                                       context, excitations, q, p, error)
                                           : TODAI_OUT_OF_MEMORY(error, "the modes");
    todai_free(excitations);
    toda_modes_free(modes);
    return status;
}

toda_status todai_modes_add(const toda_lattice *lattice, size_t lowest, size_t highest,
                            todai_excite_fn excite, const void *context, double *q, double *p,
                            toda_error *error)
{
    todai_links links;
    toda_status status = todai_links_new(&links, lattice->model, error);
    if (status == TODA_OK)
        status = find_and_add(lattice, &links, lowest, highest, excite, context, q, p, error);
    todai_links_free(&links);
    return status;
}
