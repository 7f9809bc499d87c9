/* Thermal states: what is refused, and which sampler serves each chain. */
#include <float.h>
#include <math.h>
#include <toda/initial.h>

#include "core/sized.h"
#include "core/streams.h"
#include "initial/profile.h"
#include "initial/thermal/gibbs.h"
#include "modes/linear.h"

typedef struct request {
    toda_thermal thermal;
    todai_gibbs gibbs;
} request;

static bool is_zero(todai_coefficient coefficient)
{
    return !coefficient.values && coefficient.value == 0;
}

static bool is_quadratic(const todai_model *model)
{
    return model->potential->family == TODAI_FAMILY_POLYNOMIAL &&
           is_zero(model->of[TODA_PARAMETER_ALPHA]) && is_zero(model->of[TODA_PARAMETER_BETA]) &&
           is_zero(model->of[TODA_PARAMETER_ONSITE_K4]) &&
           !(model->terms & TODAI_TERM_ONSITE_COSINE);
}

static bool draws_displacements(const todai_gibbs *gibbs)
{
    return gibbs->keeps_length || (gibbs->model->terms & TODAI_TERMS_ONSITE);
}

/* Writing q, and not strains, leaves a wall or a ring's length exactly as it is. */
static void sum_strains(double *x, size_t count)
{
    double q = 0;
    for (size_t i = 0; i < count; i++) {
        const double strain = x[i];
        x[i] = q;
        q += strain;
    }
}

static toda_status draw_strains(const request *wanted, double *strain, toda_error *error)
{
    const todai_gibbs *gibbs = &wanted->gibbs;
    const unsigned terms = gibbs->model->terms;
    if (wanted->thermal.at_pressure || (terms & TODAI_TERM_FORCE))
        return todai_draw_independent(gibbs, strain, error);
    const bool bonds_differ =
        terms & (TODAI_TERM_SPRINGS | TODAI_TERM_BOND_COEFFICIENTS | TODAI_TERM_CALLBACK);
    if (wanted->thermal.sampler == TODA_SAMPLER_METROPOLIS || (gibbs->keeps_length && bonds_differ))
        return todai_draw_by_pairs(gibbs, strain, error);
    if (!gibbs->keeps_length)
        return todai_draw_independent(gibbs, strain, error);
    const toda_status status = todai_draw_at_length(gibbs, strain, error);
    return status == TODA_ERROR_UNSUPPORTED ? todai_draw_by_pairs(gibbs, strain, error) : status;
}

static toda_status draw_places(const request *wanted, const todai_profile *profile,
                               toda_error *error)
{
    const todai_gibbs *gibbs = &wanted->gibbs;
    const todai_model *model = gibbs->model;
    if (!draws_displacements(gibbs))
        return draw_strains(wanted, profile->x, error);
    double *q = profile->x + (model->chain.ends == TODA_ENDS_FIXED);
    const bool has_site_terms = model->terms & (TODAI_TERMS_ONSITE | TODAI_TERM_FORCE);
    if (is_quadratic(model) && (has_site_terms || wanted->thermal.sampler == TODA_SAMPLER_DIRECT))
        return todai_draw_gaussian(gibbs, q, error);
    if (has_site_terms)
        return todai_draw_collectively(gibbs, q, error);
    TODAI_TRY(draw_strains(wanted, profile->x, error));
    sum_strains(profile->x, profile->count);
    return TODA_OK;
}

static void draw_momenta(const request *wanted, double *p)
{
    const todai_model *model = wanted->gibbs.model;
    const toda_chain *chain = &model->chain;
    double momentum = 0, mass = 0;
    for (size_t i = 0; i < chain->particles; i++) {
        p[i] = sqrt(todai_mass(chain, i)) * sqrt(wanted->thermal.temperature) *
               todai_random_normal(wanted->thermal.seed, TODAI_STREAM_MOMENTA, i);
        momentum += p[i];
        mass += todai_mass(chain, i);
    }
    if (!todai_chain_floats(chain) || wanted->thermal.at_pressure ||
        (model->terms & TODAI_TERMS_ONSITE))
        return;
    for (size_t i = 0; i < chain->particles; i++)
        p[i] -= todai_mass(chain, i) / mass * momentum;
}

static toda_status fill_thermal(const todai_profile *profile, void *context, toda_error *error)
{
    const request *wanted = context;
    if (wanted->thermal.temperature > 0)
        TODAI_TRY(draw_places(wanted, profile, error));
    draw_momenta(wanted, profile->y + (wanted->gibbs.model->chain.ends == TODA_ENDS_FIXED));
    return TODA_OK;
}

static toda_status check_request(const toda_thermal *thermal, toda_error *error)
{
    if (!(thermal->temperature >= 0 && thermal->temperature <= 1e100))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the temperature is %g; it must be from 0 to 1e100",
                          thermal->temperature);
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
static bool slides(const todai_model *model)
{
    if (!(model->terms & TODAI_TERM_FORCE) || !todai_chain_floats(&model->chain) ||
        (model->terms & TODAI_TERM_ONSITE_POLYNOMIAL))
        return false;
    double sum = 0, size = 0;
    for (ptrdiff_t i = 0; i < (ptrdiff_t)model->chain.particles; i++) {
        const double force = todai_coefficient_at(model->of[TODA_PARAMETER_FORCE], i);
        sum += force;
        size += fabs(force);
    }
    return fabs(sum) > 16 * DBL_EPSILON * size;
}

static bool has_open_well(const todai_model *model)
{
    for (ptrdiff_t i = 0; i < (ptrdiff_t)model->chain.particles; i++)
        if (todai_coefficient_at(model->of[TODA_PARAMETER_ONSITE_K4], i) < 0)
            return true;
    return false;
}

static bool has_cut(const todai_gibbs *gibbs)
{
    const double *springs = gibbs->model->chain.springs;
    for (size_t i = 0; springs && i < gibbs->bonds; i++)
        if (springs[i] == 0)
            return true;
    return false;
}

static const char *why_none(const request *wanted)
{
    const todai_model *model = wanted->gibbs.model;
    const bool is_cold = wanted->thermal.temperature == 0;
    if (model->chain.ends == TODA_ENDS_INFINITE)
        return "needs a finite chain, and this one is infinite";
    if (model->chain.hook_flags & TODA_HOOK_HAS_ENERGY)
        return "cannot count a hook's energy; start from any state and let a bath act";
    if (wanted->thermal.at_pressure && (model->terms & (TODAI_TERMS_ONSITE | TODAI_TERM_FORCE)))
        return "at a pressure needs a chain without on-site terms or constant forces";
    if (is_cold && (wanted->thermal.pressure != 0 || (model->terms & TODAI_TERM_FORCE)))
        return "under a pressure or a constant force needs a temperature above 0";
    if (!is_cold && has_cut(&wanted->gibbs) && !(model->terms & TODAI_TERMS_ONSITE))
        return "does not exist for a chain with a spring constant of 0";
    if (slides(model))
        return "does not exist for a chain that its constant forces push along";
    if (has_open_well(model))
        return "does not exist for an on-site potential with K4 below 0";
    return NULL;
}

toda_status toda_lattice_draw_thermal(toda_lattice *lattice, const toda_thermal *thermal,
                                      toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_REQUIRE(thermal, error);
    request wanted;
    TODAI_TRY(
        todai_sized_read(&wanted.thermal, sizeof wanted.thermal, thermal, "toda_thermal", error));
    TODAI_TRY(check_request(&wanted.thermal, error));
    wanted.gibbs = (todai_gibbs){.lattice = lattice,
                                 .model = lattice->model,
                                 .temperature = wanted.thermal.temperature,
                                 .pressure = wanted.thermal.pressure,
                                 .keeps_length = todai_chain_keeps_length(&lattice->model->chain) &&
                                                 !wanted.thermal.at_pressure,
                                 .seed = wanted.thermal.seed};
    toda_lattice_bonds(lattice, &wanted.gibbs.first_bond, &wanted.gibbs.bonds);
    const char *reason = why_none(&wanted);
    if (reason)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "a thermal state %s", reason);
    const todai_profile profile = {.view = draws_displacements(&wanted.gibbs) ? TODA_VIEW_QP
                                                                              : TODA_VIEW_STRAIN};
    return todai_initial_replace(lattice, profile, fill_thermal, &wanted, 0, error);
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
