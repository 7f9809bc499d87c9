/* Thermal states: what is refused, and which sampler serves each chain. */
#include <float.h>
#include <string.h>
#include <toda/initial.h>

#include "core/memory.h"
#include "core/sized.h"
#include "core/streams.h"
#include "state/initial/profile.h"
#include "state/initial/thermal/survey.h"
#include "state/modes/linear.h"

typedef struct request {
    toda_thermal thermal;
    todai_gibbs gibbs;
} request;

/* Whether more than the chain's length ties one bond's strain to another's. */
static bool has_joined_bonds(const todai_gibbs *gibbs)
{
    return gibbs->is_pinned || gibbs->is_coupled;
}

static bool draws_displacements(const todai_gibbs *gibbs)
{
    return gibbs->keeps_length || has_joined_bonds(gibbs);
}

/* Writing q, and not strains, leaves a wall or a ring's length exactly as it is. */
static void sum_strains(const todai_gibbs *gibbs, double *x)
{
    double q = 0;
    for (size_t i = 0; i < gibbs->bonds; i++) {
        const double strain = x[i];
        x[i] = q;
        q += strain;
    }
}

/* Whether 1.0 or 1.1 drew these strains by pairs. Such draws keep their numbers if they converge.
 */
static bool prefers_pairs(const request *wanted)
{
    const todai_gibbs *gibbs = &wanted->gibbs;
    if (wanted->thermal.at_pressure || gibbs->is_forced || gibbs->temperatures)
        return false;
    return wanted->thermal.sampler == TODA_SAMPLER_METROPOLIS ||
           (gibbs->keeps_length && !gibbs->bonds_are_equal && !gibbs->is_quadratic);
}

/* Tries each sampler that may serve, until one does not answer TODA_ERROR_UNSUPPORTED. `x` takes
 * the strains or the nodes' q, as draws_displacements() says. */
static toda_status draw_places(request *wanted, double *x, toda_error *error)
{
    todai_gibbs *gibbs = &wanted->gibbs;
    TODAI_TRY(todai_gibbs_list_shells(gibbs, error));
    const bool is_gaussian = gibbs->is_quadratic && (has_joined_bonds(gibbs) ||
                                                     (gibbs->keeps_length && !gibbs->temperatures));
    if (is_gaussian && (has_joined_bonds(gibbs) || !prefers_pairs(wanted)))
        return todai_draw_gaussian(gibbs, x, error);
    TODAI_TRY(todai_survey_bonds(gibbs, error));
    if (has_joined_bonds(gibbs))
        return todai_draw_by_moves(gibbs, false, x, error);
    toda_status status =
        prefers_pairs(wanted) ? todai_draw_by_pairs(gibbs, x, error) : TODA_ERROR_UNSUPPORTED;
    if (!gibbs->keeps_length)
        return status == TODA_ERROR_UNSUPPORTED ? todai_draw_independent(gibbs, x, error) : status;
    if (status == TODA_ERROR_UNSUPPORTED && is_gaussian)
        return todai_draw_gaussian(gibbs, x, error);
    if (gibbs->is_forced && !gibbs->temperatures) {
        status = todai_draw_by_moves(gibbs, true, x, error);
        if (status != TODA_ERROR_UNSUPPORTED)
            return status;
    }
    if (status == TODA_ERROR_UNSUPPORTED)
        status = todai_draw_at_length(gibbs, x, error);
    if (status == TODA_OK)
        sum_strains(gibbs, x);
    if (status != TODA_ERROR_UNSUPPORTED)
        return status;
    memset(x, 0, gibbs->nodes * sizeof *x);
    return todai_draw_by_moves(gibbs, false, x, error);
}

/* The total momentum is taken out of each particle in proportion to its variance, which is what
 * conditioning on a total of 0 does. */
static void draw_momenta(const request *wanted, double *p)
{
    const todai_gibbs *gibbs = &wanted->gibbs;
    const toda_chain *chain = &gibbs->model->chain;
    double momentum = 0, variance = 0;
    for (size_t i = 0; i < chain->particles; i++) {
        const double temperature = todai_gibbs_temperature(gibbs, TODAI_SITES, i);
        p[i] = sqrt(todai_mass(chain, i)) * sqrt(temperature) *
               todai_random_normal(gibbs->seed, TODAI_STREAM_MOMENTA, i);
        momentum += p[i];
        variance += todai_mass(chain, i) * (temperature / gibbs->hottest);
    }
    if (!todai_gibbs_floats(gibbs) || wanted->thermal.at_pressure || gibbs->is_pinned)
        return;
    for (size_t i = 0; i < chain->particles; i++)
        p[i] -= todai_mass(chain, i) *
                (todai_gibbs_temperature(gibbs, TODAI_SITES, i) / gibbs->hottest) / variance *
                momentum;
}

/* At temperature 0 the state is rest. */
static void doubt_rest(todai_gibbs *gibbs)
{
    bool is_stable = true;
    for (size_t i = 0; i < gibbs->bonds; i++)
        is_stable &= todai_gibbs_at(gibbs, TODAI_BONDS, i, 0).curvature >= 0;
    for (size_t i = 0; gibbs->is_pinned && i < gibbs->particles; i++) {
        const todai_derivatives at = todai_gibbs_at(gibbs, TODAI_SITES, i, 0);
        is_stable &= at.slope == 0 && at.curvature >= 0;
    }
    if (!is_stable)
        gibbs->doubt = "it is the state of rest, which is not this chain's minimum; a temperature "
                       "above 0 would find that";
}

static toda_status fill_thermal(const todai_profile *profile, void *context, toda_error *error)
{
    request *wanted = context;
    todai_gibbs *gibbs = &wanted->gibbs;
    if (gibbs->hottest == 0) {
        doubt_rest(gibbs);
        return todai_gibbs_check(gibbs, error);
    }
    /* The profile has no room for a right wall. */
    double *x = todai_allocate(gibbs->nodes, sizeof *x);
    if (!x)
        return TODAI_OUT_OF_MEMORY(error, "a thermal state");
    toda_error reason = {TODA_OK, ""}; /* a sampler that declines may leave one */
    const toda_status status = draw_places(wanted, x, &reason);
    memcpy(profile->x, x, profile->count * sizeof *x);
    todai_free(x);
    todai_free(gibbs->survey);
    todai_free(gibbs->shapes);
    todai_free(gibbs->shells);
    if (status != TODA_OK)
        return TODAI_FAIL(error, status, "%s", reason.message);
    draw_momenta(wanted, profile->y + gibbs->first_particle);
    return TODA_OK;
}

static toda_status read_temperatures(const toda_thermal *thermal, todai_gibbs *gibbs,
                                     toda_error *error)
{
    const double *values = thermal->temperatures ? thermal->temperatures : &thermal->temperature;
    const size_t count = thermal->temperatures ? gibbs->particles : 1;
    gibbs->coldest = INFINITY;
    for (size_t i = 0; i < count; i++) {
        if (!(values[i] >= 0 && values[i] <= 1e100))
            return thermal->temperatures
                       ? TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                                    "temperatures[%zu] is %g; it must be from 0 to 1e100", i,
                                    values[i])
                       : TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                                    "the temperature is %g; it must be from 0 to 1e100", values[i]);
        gibbs->hottest = fmax(gibbs->hottest, values[i]);
        gibbs->coldest = values[i] > 0 ? fmin(gibbs->coldest, values[i]) : gibbs->coldest;
    }
    gibbs->temperatures = todai_all_equal(values, count) ? NULL : values;
    return TODA_OK;
}

static toda_status check_request(const toda_thermal *thermal, toda_error *error)
{
    if (!isfinite(thermal->pressure) || (thermal->pressure != 0 && !thermal->at_pressure))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the pressure is %g; it must be finite, and 0 unless at_pressure is set",
                          thermal->pressure);
    if (thermal->sampler != TODA_SAMPLER_DIRECT && thermal->sampler != TODA_SAMPLER_METROPOLIS)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no sampler %d",
                          (int)thermal->sampler);
    return TODA_OK;
}

/* Whether the constant forces push a chain along that nothing else holds. */
static bool slides(todai_gibbs *gibbs)
{
    if (!gibbs->is_forced || gibbs->is_pinned || !todai_gibbs_floats(gibbs))
        return false;
    double sum = 0, size = 0;
    for (size_t i = 0; i < gibbs->particles; i++) {
        const double force = todai_gibbs_at(gibbs, TODAI_SITES, i, 0).slope;
        sum += force;
        size += fabs(force);
    }
    return fabs(sum) > 16 * DBL_EPSILON * size;
}

static bool has_cut(const todai_gibbs *gibbs)
{
    const double *springs = gibbs->model->chain.springs;
    for (size_t i = 0; springs && i < gibbs->bonds; i++)
        if (springs[i] == 0)
            return true;
    return false;
}

static const char *why_none(request *wanted)
{
    todai_gibbs *gibbs = &wanted->gibbs;
    const toda_chain *chain = &gibbs->model->chain;
    const bool is_cold = gibbs->hottest == 0;
    if (chain->ends == TODA_ENDS_INFINITE)
        return "needs a finite chain, and this one is infinite";
    if (chain->hook_flags & TODA_HOOK_HAS_ENERGY)
        return "cannot count a hook's energy; start from any state and let a bath act";
    if (wanted->thermal.at_pressure && (has_joined_bonds(gibbs) || gibbs->is_forced))
        return "at a pressure needs a chain without on-site terms, couplings or constant forces";
    if (is_cold && (gibbs->pressure != 0 || gibbs->is_forced))
        return "under a pressure or a constant force needs a temperature above 0";
    if (!is_cold && has_cut(gibbs) && !has_joined_bonds(gibbs))
        return "does not exist for a chain with a spring constant of 0";
    if (slides(gibbs))
        return "does not exist for a chain that its constant forces push along";
    return NULL;
}

static toda_status read_request(request *wanted, const toda_lattice *lattice,
                                const toda_thermal *thermal, toda_error *error)
{
    const unsigned in_the_energy =
        TODAI_TERMS_WEIGHTS | TODAI_TERM_CALLBACK | TODAI_TERM_BOND_COEFFICIENTS |
        TODAI_TERM_ONSITE | TODAI_TERM_FORCE | TODAI_TERM_COUPLING | TODAI_TERM_TIMED_POTENTIAL;
    const unsigned from_outside = TODAI_TERM_DAMPING | TODAI_TERMS_DRIVES | TODAI_TERM_HOOK |
                                  TODAI_TERM_OUTSIDE_FORCE | TODAI_TERM_DRAG | TODAI_TERM_FRICTION;
    TODAI_TRY(
        todai_sized_read(&wanted->thermal, sizeof wanted->thermal, thermal, "toda_thermal", error));
    todai_gibbs *gibbs = &wanted->gibbs;
    *gibbs = (todai_gibbs){.pressure = wanted->thermal.pressure,
                           .seed = wanted->thermal.seed,
                           .keeps_length = todai_chain_keeps_length(&lattice->model->chain) &&
                                           !wanted->thermal.at_pressure};
    todai_gibbs_describe(gibbs, lattice);
    TODAI_TRY(read_temperatures(&wanted->thermal, gibbs, error));
    TODAI_TRY(check_request(&wanted->thermal, error));
    TODAI_TRY(todai_model_require(lattice->model, in_the_energy | from_outside, "a thermal state",
                                  NULL, error));
    const char *reason = why_none(wanted);
    return reason ? TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "a thermal state %s", reason)
                  : TODA_OK;
}

/* Whether a force from outside acts, at time 0, on something that does not move: as a potential
 * would. A force that only changes with the time is a drive. */
static bool acts_at_rest(const todai_force *force, todai_variable position, size_t count)
{
    static const double places[] = {0.37, -1.9}, zero = 0;
    for (size_t i = 0; force->value && i < count; i++) {
        todai_arguments at = {.from = (ptrdiff_t)i};
        at.arrays[TODAI_R] = at.arrays[TODAI_Q] = at.arrays[TODAI_P] = at.arrays[TODAI_V] = &zero;
        const double drive =
            force->value->depends & TODAI_ON(TODAI_T) ? todai_formula_value(force->value, &at) : 0;
        for (int k = 0; k < 2; k++) {
            at.arrays[position] = &places[k];
            if (todai_formula_value(force->value, &at) != drive)
                return true;
        }
    }
    return false;
}

static const char *force_left_out(const todai_gibbs *gibbs)
{
    const todai_model *model = gibbs->model;
    if (model->terms & TODAI_TERM_HOOK)
        return "the hook's force";
    if (acts_at_rest(&model->force, TODAI_Q, gibbs->particles))
        return "the force, which could be part of the on-site potential";
    if (acts_at_rest(&model->friction, TODAI_R, gibbs->bonds))
        return "the friction, which could be part of the potential";
    return NULL;
}

toda_status toda_lattice_draw_thermal(toda_lattice *lattice, const toda_thermal *thermal,
                                      toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_REQUIRE(thermal, error);
    request wanted;
    TODAI_TRY(read_request(&wanted, lattice, thermal, error));
    const todai_profile profile = {.view = draws_displacements(&wanted.gibbs) ? TODA_VIEW_QP
                                                                              : TODA_VIEW_STRAIN};
    TODAI_TRY(todai_initial_replace(lattice, profile, fill_thermal, &wanted, 0, error));
    if (wanted.gibbs.doubt)
        todai_warn(lattice->warnings, TODA_WARNING_THERMAL,
                   "the thermal state may not be in equilibrium: %s", wanted.gibbs.doubt);
    const char *left_out = force_left_out(&wanted.gibbs);
    if (left_out)
        todai_warn(lattice->warnings, TODA_WARNING_THERMAL,
                   "the thermal state leaves out %s, so the chain may settle at "
                   "another temperature; let a bath act before you measure",
                   left_out);
    return TODA_OK;
}

toda_status toda_lattice_set_thermal(toda_lattice *lattice, double temperature, uint64_t seed,
                                     toda_error *error)
{
    const toda_thermal thermal = {.size = sizeof thermal,
                                  .temperature = temperature,
                                  .sampler = TODA_SAMPLER_METROPOLIS,
                                  .seed = seed};
    return toda_lattice_draw_thermal(lattice, &thermal, error);
}
