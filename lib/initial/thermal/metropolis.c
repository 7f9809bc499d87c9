/* Strains are independent but for the chain's length, so Metropolis moves that shift strain between
 * two bonds anywhere in the chain mix in a number of sweeps that is independent of N. The draws for
 * a seed are promised to stay as they are. */
#include <math.h>

#include "core/memory.h"
#include "core/streams.h"
#include "initial/thermal/gibbs.h"
#include "modes/linear.h"

/* In the first sweeps each bond tunes its step, to accept a third of its moves. The rest obey
 * detailed balance. */
enum { TUNING_SWEEPS = 24, SWEEPS = 80 };

typedef struct sampler {
    const todai_gibbs *gibbs;
    double temperature;
    bool keeps_length;
    size_t bonds;
    todai_bond first_bond;
    double *strain, *energy, *step, *trial, *trial_energy;
} sampler;

static bool is_whole(const sampler *s, size_t i)
{
    const todai_model *model = s->gibbs->model;
    if (model->terms & TODAI_TERM_BOND_COEFFICIENTS)
        return todai_gibbs_is_whole(s->gibbs, i, s->trial[i], s->keeps_length);
    return todai_bond_is_whole(model->potential->family, &s->first_bond, s->trial[i],
                               s->keeps_length);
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
    return todai_random_uniform(s->gibbs->seed, stream, (uint64_t)sweep << 32 | i);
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
            is_whole(s, i) && is_whole(s, j) &&
            (cost <= 0 || cost < -s->temperature * log(draw(s, TODAI_STREAM_VERDICTS, sweep, i)));
        for (size_t k = i, left = 1 + (j != i); left--; k = j) {
            s->step[k] *= accepted ? growth * growth : 1 / growth;
            s->strain[k] = accepted ? s->trial[k] : s->strain[k];
            s->energy[k] = accepted ? s->trial_energy[k] : s->energy[k];
        }
    }
}

/* A few standard deviations of the harmonic part, or of the nonlinear one if that is smaller. Where
 * V grows only linearly far out, a hot, unloaded bond stretches further. */
static double first_step(const sampler *s, size_t i, double stiffness, double spring)
{
    const todai_family family = s->gibbs->model->potential->family;
    const todai_bond bond = todai_model_bond(s->gibbs->model, (ptrdiff_t)i);
    const double energy = s->temperature / spring;
    double spread = stiffness > 0 ? sqrt(s->temperature / stiffness) : INFINITY, final_slope = 0;
    if (bond.beta > 0)
        spread = fmin(spread, pow(energy / bond.beta, 0.25));
    if (family == TODAI_FAMILY_TODA)
        final_slope = bond.stiffness / fabs(bond.decay);
    if (family == TODAI_FAMILY_HERTZ) {
        spread = fmin(spread, pow(energy / bond.stiffness, 1 / bond.exponent));
        final_slope = bond.stiffness * pow(bond.overlap, bond.exponent - 1);
    }
    if (!s->keeps_length && final_slope > 0)
        spread = fmax(spread, 2 * energy / final_slope);
    return 2 * (isfinite(spread) ? spread : 1);
}

static toda_status sweep_strains(const sampler *s, toda_error *error)
{
    const todai_gibbs *gibbs = s->gibbs;
    const double *springs = gibbs->model->chain.springs;
    TODAI_TRY(todai_linear_stiffnesses(gibbs->lattice, s->step, error));
    for (size_t i = 0; i < s->bonds; i++)
        s->step[i] = first_step(s, i, s->step[i], springs ? springs[i] : 1);
    TODAI_TRY(todai_gibbs_energies(gibbs, s->strain, s->energy, error));
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        TODAI_TRY(todai_report(gibbs->lattice->listener, (double)sweep / SWEEPS, error));
        const size_t pivot = (size_t)(draw(s, TODAI_STREAM_PAIRS, sweep, 0) * (double)s->bonds);
        propose(s, sweep, pivot);
        TODAI_TRY(todai_gibbs_energies(gibbs, s->trial, s->trial_energy, error));
        decide(s, sweep, pivot);
    }
    return TODA_OK;
}

toda_status todai_draw_by_pairs(const todai_gibbs *gibbs, double *strain, toda_error *error)
{
    const size_t bonds = gibbs->bonds;
    double *work = todai_allocate(4 * bonds, sizeof *work);
    if (!work)
        return TODAI_OUT_OF_MEMORY(error, "a thermal state");
    sampler s = {gibbs,
                 gibbs->temperature,
                 gibbs->keeps_length,
                 bonds,
                 todai_model_bond(gibbs->model, 0),
                 .energy = work,
                 .step = work + bonds,
                 .trial = work + 2 * bonds,
                 .trial_energy = work + 3 * bonds};
    s.strain = strain;
    const toda_status status = sweep_strains(&s, error);
    todai_free(work);
    return status;
}
