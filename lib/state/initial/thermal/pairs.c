/* Strains are independent but for the chain's length, so Metropolis moves that shift strain between
 * two bonds anywhere in the chain mix in a number of sweeps that is independent of N. These are the
 * draws of release 1.0, which are promised to stay as they are wherever they converge. */
#include <math.h>

#include "core/memory.h"
#include "core/streams.h"
#include "state/initial/thermal/survey.h"

/* In the first sweeps each bond tunes its step, to accept a third of its moves. The rest obey
 * detailed balance. */
enum { TUNING_SWEEPS = 24, SWEEPS = 80 };

typedef struct sampler {
    todai_gibbs *gibbs;
    double temperature;
    bool keeps_length;
    size_t bonds;
    double *strain, *energy, *step, *trial, *trial_energy;
} sampler;

static bool is_whole(const sampler *s, size_t i)
{
    return todai_bounds_hold(todai_gibbs_whole(s->gibbs, i, 0, s->keeps_length), s->trial[i]);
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
static double first_step(const sampler *s, size_t i, double stiffness)
{
    const toda_chain *chain = &s->gibbs->model->chain;
    const double energy = s->temperature / (chain->springs ? chain->springs[i] : 1);
    const double k = todai_bond_parameter(chain, TODA_PARAMETER_STIFFNESS, i);
    const double beta = todai_bond_parameter(chain, TODA_PARAMETER_BETA, i);
    double spread = stiffness > 0 ? sqrt(s->temperature / stiffness) : INFINITY, final_slope = 0;
    if (beta > 0)
        spread = fmin(spread, pow(energy / beta, 0.25));
    if (chain->potential == TODA_POTENTIAL_TODA)
        final_slope = k / fabs(todai_bond_parameter(chain, TODA_PARAMETER_DECAY, i));
    if (chain->potential == TODA_POTENTIAL_HERTZ) {
        const double exponent = todai_bond_parameter(chain, TODA_PARAMETER_EXPONENT, i);
        spread = fmin(spread, pow(energy / k, 1 / exponent));
        final_slope = k * pow(todai_bond_parameter(chain, TODA_PARAMETER_OVERLAP, i), exponent - 1);
    }
    if (!s->keeps_length && final_slope > 0)
        spread = fmax(spread, 2 * energy / final_slope);
    return 2 * (isfinite(spread) ? spread : 1);
}

/* The width of a bond's thermal motion. It is NaN unless the bond starts in the only well that
 * matters, and the tuning can find its step. */
static double easy_width(const sampler *s, size_t i, double load)
{
    const todai_terrain terrain = todai_survey_terrain(s->gibbs->survey, i);
    const double half_period = todai_gibbs_shape(s->gibbs, i)->period / 2;
    const todai_bounds whole = todai_gibbs_whole(s->gibbs, i, 0, s->keeps_length);
    const todai_bounds within = half_period > 0 ? (todai_bounds){-half_period, half_period} : whole;
    const todai_wells wells = todai_terrain_wells(&terrain, load, within);
    if (wells.traps || wells.lowest < terrain.at[0].energy - 3 * s->temperature)
        return NAN;
    todai_gibbs_doubt_breaks(s->gibbs, TODAI_BONDS, i, whole, load, terrain.at[0].energy);
    double sides[2];
    for (int side = 0; side < 2; side++) {
        const int last = side ? terrain.high : terrain.low, direction = side ? 1 : -1;
        int j = 0;
        while (j != last &&
               terrain.at[j].energy + load * terrain.x[j] < terrain.at[0].energy + s->temperature)
            j += direction;
        sides[side] = fmin(fabs(terrain.x[j]), side ? within.high : -within.low);
    }
    /* At a fixed length, the other bonds stop one from going far on its soft side. */
    const double width = s->keeps_length ? fmin(sides[0], sides[1]) : fmax(sides[0], sides[1]);
    return s->step[i] > width / 8 && s->step[i] < 40 * width ? width : NAN;
}

/* At a fixed length, a soft bond moves only when its partner is soft too. */
static bool converges(const sampler *s)
{
    const double least_soft_share = 0.2;
    todai_gibbs *gibbs = s->gibbs;
    const double *springs = gibbs->model->chain.springs;
    const double load = s->keeps_length ? -todai_gibbs_at(gibbs, TODAI_BONDS, 0, 0).slope : 0;
    double sum = 0, most = 0, weakest = INFINITY, strongest = 0;
    for (size_t i = 0; i < (gibbs->bonds_are_equal ? 1 : s->bonds); i++) {
        double softness = springs ? 1 / springs[i] : 1;
        /* Of bonds that are alike, those between two that converge do so too. */
        if (!gibbs->bonds_are_alike || 1 / softness < weakest || 1 / softness > strongest) {
            const double width = easy_width(s, i, load);
            if (isnan(width))
                return false;
            weakest = fmin(weakest, 1 / softness);
            strongest = fmax(strongest, 1 / softness);
            softness = gibbs->bonds_are_alike ? softness : width * width;
        }
        sum += softness;
        most = fmax(most, softness);
    }
    return !s->keeps_length || gibbs->bonds_are_equal ||
           sum >= least_soft_share * most * (double)s->bonds;
}

/* Periodic bonds wander from well to well. At a fixed length the last one takes up the turns, and a
 * few turns are left as release 1.0 left them. */
static void unwind(const sampler *s)
{
    double most_turns = 0;
    for (size_t i = 0; i < s->bonds; i++)
        if (todai_gibbs_shape(s->gibbs, i)->period > 0)
            most_turns =
                fmax(most_turns, fabs(s->strain[i]) / todai_gibbs_shape(s->gibbs, i)->period);
    if (most_turns <= (s->keeps_length ? 4 : 0))
        return;
    for (size_t i = 0; i < s->bonds; i++) {
        const double period = todai_gibbs_shape(s->gibbs, i)->period;
        if (period > 0 &&
            (!s->keeps_length || period == todai_gibbs_shape(s->gibbs, s->bonds - 1)->period))
            s->strain[i] = remainder(s->strain[i], period);
    }
}

static toda_status sweep_strains(const sampler *s, toda_error *error)
{
    todai_gibbs *gibbs = s->gibbs;
    gibbs->failure = todai_model_bonds(gibbs->model, gibbs->first_bond, 0, s->bonds, s->strain,
                                       s->energy, NULL, s->step);
    TODAI_TRY(todai_gibbs_check(gibbs, error));
    for (size_t i = 0; i < s->bonds; i++)
        s->step[i] = first_step(s, i, s->step[i]);
    if (s->bonds && !converges(s)) {
        gibbs->doubt = NULL;
        return TODA_ERROR_UNSUPPORTED;
    }
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        TODAI_TRY(todai_report(gibbs->listener, (double)sweep / SWEEPS, error));
        const size_t pivot = (size_t)(draw(s, TODAI_STREAM_PAIRS, sweep, 0) * (double)s->bonds);
        propose(s, sweep, pivot);
        TODAI_TRY(todai_gibbs_energies(gibbs, s->trial, s->trial_energy, error));
        decide(s, sweep, pivot);
    }
    unwind(s);
    return TODA_OK;
}

toda_status todai_draw_by_pairs(todai_gibbs *gibbs, double *strain, toda_error *error)
{
    const size_t bonds = gibbs->bonds;
    double *work = todai_allocate(4 * bonds, sizeof *work);
    if (!work)
        return TODAI_OUT_OF_MEMORY(error, "a thermal state");
    sampler s = {gibbs,
                 gibbs->hottest,
                 gibbs->keeps_length,
                 bonds,
                 .energy = work,
                 .step = work + bonds,
                 .trial = work + 2 * bonds,
                 .trial_energy = work + 3 * bonds};
    s.strain = strain;
    const toda_status status = sweep_strains(&s, error);
    todai_free(work);
    return status;
}
