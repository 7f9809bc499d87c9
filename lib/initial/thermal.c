/* Gibbs states. Strains are independent but for the chain's length, so Metropolis moves that shift
 * strain between two bonds anywhere in the chain mix in a number of sweeps that is independent of
 * N. */
#include <math.h>
#include <toda/initial.h>

#include "core/memory.h"
#include "core/status.h"
#include "core/streams.h"
#include "initial/profile.h"
#include "model/chain.h"
#include "modes/linear.h"

/* In the first sweeps each bond tunes its step, to accept a third of its moves. The rest obey
 * detailed balance. */
enum { TUNING_SWEEPS = 24, SWEEPS = 80 };

typedef struct sampler {
    const toda_lattice *lattice;
    const toda_chain *chain;
    double temperature;
    uint64_t seed;
    bool keeps_length;
    int64_t first;
    size_t bonds;
    double *strain, *energy, *step, *trial, *trial_energy;
} sampler;

/* Whether a bond is short of breaking, on those chains where exp(-V / T) has no finite integral. */
static bool is_whole(const sampler *s, double r)
{
    const toda_chain *chain = s->chain;
    switch (chain->potential) {
    case TODA_POTENTIAL_MORSE:
        return s->keeps_length || chain->decay * r < 5;
    case TODA_POTENTIAL_LENNARD_JONES:
        return s->keeps_length || r < 1.5 * chain->spacing;
    case TODA_POTENTIAL_HERTZ:
        return s->keeps_length || chain->overlap > 0 || r <= 0;
    case TODA_POTENTIAL_TODA:
    case TODA_POTENTIAL_CALLBACK:
        return true;
    default:
        return chain->beta > 0 || chain->stiffness + r * (chain->alpha + r * chain->beta) > 0;
    }
}

/* In a sweep, bond i moves with this bond, which may be itself. */
static size_t partner(const sampler *s, size_t i, size_t pivot)
{
    if (!s->keeps_length)
        return i;
    return pivot >= i ? pivot - i : pivot + s->bonds - i;
}

static double draw(const sampler *s, uint64_t stream, int sweep, size_t i)
{
    return todai_random_uniform(s->seed, stream, (uint64_t)sweep << 32 | i);
}

static void propose(const sampler *s, int sweep, size_t pivot)
{
    for (size_t i = 0; i < s->bonds; i++) {
        const size_t j = partner(s, i, pivot);
        if (j < i)
            continue;
        const double move =
            fmin(s->step[i], s->step[j]) * (2 * draw(s, TODAI_STREAM_MOVES, sweep, i) - 1);
        s->trial[j] = s->strain[j] - move;
        s->trial[i] = s->strain[i] + (i == j && s->keeps_length ? 0 : move);
    }
}

static void decide(const sampler *s, int sweep, size_t pivot)
{
    const double growth = sweep < TUNING_SWEEPS ? exp(2.0 / (4 + sweep)) : 1;
    for (size_t i = 0; i < s->bonds; i++) {
        const size_t j = partner(s, i, pivot);
        if (j < i || (j == i && s->keeps_length))
            continue;
        double cost = s->trial_energy[i] - s->energy[i];
        if (j != i)
            cost += s->trial_energy[j] - s->energy[j];
        const bool accepted =
            is_whole(s, s->trial[i]) && is_whole(s, s->trial[j]) &&
            (cost <= 0 || cost < -s->temperature * log(draw(s, TODAI_STREAM_VERDICTS, sweep, i)));
        for (size_t k = i, left = 1 + (j != i); left--; k = j) {
            s->step[k] *= accepted ? growth * growth : 1 / growth;
            s->strain[k] = accepted ? s->trial[k] : s->strain[k];
            s->energy[k] = accepted ? s->trial_energy[k] : s->energy[k];
        }
    }
}

/* |V'| far out, where V grows only linearly and so lets a hot, unloaded bond stretch far; or 0. */
static double final_slope(const toda_chain *chain)
{
    if (chain->potential == TODA_POTENTIAL_TODA)
        return chain->stiffness / fabs(chain->decay);
    if (chain->potential == TODA_POTENTIAL_HERTZ)
        return chain->stiffness * pow(chain->overlap, chain->exponent - 1);
    return 0;
}

/* Starts from a few standard deviations of the harmonic part, or of the nonlinear one if smaller.
 */
static toda_status guess_steps(const sampler *s, toda_error *error)
{
    TODAI_TRY(todai_linear_stiffnesses(s->lattice, s->step, error));
    const toda_chain *chain = s->chain;
    for (size_t i = 0; i < s->bonds; i++) {
        const double spring = chain->springs ? chain->springs[i] : 1;
        if (spring == 0)
            return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                              "a chain with a spring constant of 0 has no thermal state");
        const double energy = s->temperature / spring;
        double spread = s->step[i] > 0 ? sqrt(s->temperature / s->step[i]) : INFINITY;
        if (chain->beta > 0)
            spread = fmin(spread, pow(energy / chain->beta, 0.25));
        if (chain->potential == TODA_POTENTIAL_HERTZ)
            spread = fmin(spread, pow(energy / chain->stiffness, 1 / chain->exponent));
        if (!s->keeps_length && final_slope(chain) > 0)
            spread = fmax(spread, 2 * energy / final_slope(chain));
        s->step[i] = 2 * (isfinite(spread) ? spread : 1);
    }
    return TODA_OK;
}

static toda_status sweep_strains(const sampler *s, toda_error *error)
{
    TODAI_TRY(guess_steps(s, error));
    TODAI_TRY(toda_lattice_potential(s->lattice, s->first, s->bonds, s->strain, s->energy, NULL,
                                     NULL, error));
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        const size_t pivot = (size_t)(draw(s, TODAI_STREAM_PAIRS, sweep, 0) * (double)s->bonds);
        propose(s, sweep, pivot);
        TODAI_TRY(toda_lattice_potential(s->lattice, s->first, s->bonds, s->trial, s->trial_energy,
                                         NULL, NULL, error));
        decide(s, sweep, pivot);
    }
    return TODA_OK;
}

static void draw_momenta(const sampler *s, double *p)
{
    const size_t count = s->chain->particles;
    double momentum = 0, mass = 0;
    for (size_t i = 0; i < count; i++) {
        p[i] = sqrt(todai_mass(s->chain, i)) * sqrt(s->temperature) *
               todai_random_normal(s->seed, TODAI_STREAM_MOMENTA, i);
        momentum += p[i];
        mass += todai_mass(s->chain, i);
    }
    for (size_t i = 0; todai_chain_floats(s->chain) && i < count; i++)
        p[i] -= todai_mass(s->chain, i) / mass * momentum;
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

static toda_status fill_thermal(const todai_profile *profile, void *context, toda_error *error)
{
    sampler *s = context;
    double *work = todai_allocate(4 * s->bonds, sizeof *work);
    if (!work)
        return TODAI_OUT_OF_MEMORY(error, "a thermal state");
    s->first = profile->first;
    s->strain = profile->x;
    s->energy = work;
    s->step = work + s->bonds;
    s->trial = work + 2 * s->bonds;
    s->trial_energy = work + 3 * s->bonds;
    const toda_status status = s->temperature > 0 ? sweep_strains(s, error) : TODA_OK;
    todai_free(work);
    if (s->keeps_length)
        sum_strains(profile->x, profile->count);
    draw_momenta(s, profile->y + (s->chain->ends == TODA_ENDS_FIXED));
    return status;
}

toda_status toda_lattice_set_thermal(toda_lattice *lattice, double temperature, uint64_t seed,
                                     toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    const toda_chain *chain = toda_lattice_chain(lattice);
    if (!(temperature >= 0 && temperature <= 1e100))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the temperature is %g; it must be from 0 to 1e100", temperature);
    if (chain->ends == TODA_ENDS_INFINITE)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "a thermal state needs a finite chain, and this one is infinite");
    sampler s = {.lattice = lattice,
                 .chain = chain,
                 .temperature = temperature,
                 .seed = seed,
                 .keeps_length = todai_chain_keeps_length(chain),
                 .bonds = todai_chain_bond_count(chain)};
    const todai_profile profile = {.view = s.keeps_length ? TODA_VIEW_QP : TODA_VIEW_STRAIN};
    return todai_initial_replace(lattice, profile, fill_thermal, &s, 0, error);
}
