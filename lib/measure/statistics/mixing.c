#include "measure/statistics/mixing.h"

#include <math.h>
#include <string.h>
#include <toda/observables.h>

#include "core/memory.h"
#include "core/status.h"
#include "fourier/fourier.h"
#include "state/modes/linear.h"
#include "steppers/driver/stepper.h"

/* Multiplying by the dynamical matrix this often leaves about the top tenth of the modes. */
enum { SHARPENINGS = 16 };

/* A snapshot costs up to 200 steps. The first ones are as many steps apart as the chain has sites,
 * within these bounds, so that they add little to any run that takes noticeable time. */
enum { LEAST_SPACING = 32, MOST_FIRST_SPACING = 1024 };

/* Fewer say nothing. */
enum { FEWEST_SNAPSHOTS = 8 };

/* A chain has to forget this many times in a run. Left alone it has to do so more often, since its
 * Toda integrals then outlast the energies of its modes by far. */
enum { LAGS_IN_A_RUN = 24, LAGS_IF_ALONE = 128 };

/* Arrays by particle, each with a place before the first and one after the last. */
typedef struct chain_arrays {
    size_t count;
    bool is_ring;
    double *velocity, *force;  /* both times the root of the mass */
    double *diagonal, *beside; /* of the dynamical matrix; beside[i] joins i and i + 1 */
    double *spare, *other;
} chain_arrays;

enum { ARRAYS = 6 };

static void add_waves(const chain_arrays *all, bool has_walls, const double *energies,
                      todai_witnesses *shot)
{
    const size_t period = all->is_ring ? all->count : 2 * (all->count + has_walls);
    const todai_phasor turn = todai_turn(1, period);
    todai_phasor wave = has_walls ? turn : todai_turn(1, 2 * period);
    double velocity = 0, force = 0;
    for (size_t i = 0; i < all->count; i++) {
        const double kinetic = all->velocity[i] * all->velocity[i] / 2;
        shot->kinetic[TODAI_WHOLE_ENERGY] += kinetic;
        shot->potential[TODAI_WHOLE_ENERGY] += energies[i] - kinetic;
        shot->kinetic[TODAI_ENERGY_PROFILE] += wave.re * kinetic;
        shot->potential[TODAI_ENERGY_PROFILE] += wave.re * (energies[i] - kinetic);
        velocity += (has_walls ? wave.im : wave.re) * all->velocity[i];
        force += (has_walls ? wave.im : wave.re) * all->force[i];
        wave = todai_phasor_times(wave, turn);
    }
    shot->kinetic[TODAI_LONGEST_WAVE] = velocity * velocity;
    shot->potential[TODAI_LONGEST_WAVE] = force * force;
}

/* Puts the bonds' stiffnesses in `beside`, each at its left particle. A bond that has none at rest
 * counts as much as its spring, and so does a user's function, which may lack V''. */
static toda_status read_stiffnesses(const toda_lattice *state, chain_arrays *all, toda_error *error)
{
    size_t bonds;
    toda_lattice_bonds(state, NULL, &bonds);
    double *stiffnesses = all->beside - (state->model->chain.ends == TODA_ENDS_FIXED);
    if (!state->model->chain.callback)
        TODAI_TRY(todai_linear_stiffnesses(state, stiffnesses, error));
    for (size_t i = 0; i < bonds; i++)
        if (!(stiffnesses[i] > 0 && stiffnesses[i] < INFINITY))
            stiffnesses[i] = state->model->chain.springs ? state->model->chain.springs[i] : 1;
    if (all->is_ring)
        all->beside[-1] = all->beside[bonds - 1];
    for (ptrdiff_t i = 0; i < (ptrdiff_t)all->count; i++)
        all->diagonal[i] = all->beside[i] + all->beside[i - 1];
    return TODA_OK;
}

/* Returns the least square of a frequency that the pinning alone would give. */
static double add_pinning(const toda_lattice *state, chain_arrays *all)
{
    if (!(state->model->terms & TODAI_TERM_ONSITE))
        return 0;
    const todai_formula *formula = state->model->onsite.of[TODAI_CURVATURE];
    double least = INFINITY, *curvatures = all->other;
    memset(all->spare, 0, all->count * sizeof *all->spare);
    todai_formula_run(formula, todai_kernels_for(toda_kernel_best()),
                      &(todai_arguments){.arrays[TODAI_Q] = all->spare}, &curvatures,
                      (ptrdiff_t)all->count);
    for (size_t i = 0; i < all->count; i++) {
        const double curvature = isfinite(curvatures[i]) ? fabs(curvatures[i]) : 0;
        const double square = curvature / todai_mass(&state->model->chain, i);
        all->diagonal[i] += curvature;
        least = square < least ? square : least;
    }
    return least;
}

static void divide_by_masses(const double *masses, chain_arrays *all)
{
    const size_t count = all->count;
    double *roots = all->spare;
    for (size_t i = 0; i < count; i++)
        roots[i] = 1 / sqrt(masses[i]);
    roots[count] = roots[0];
    for (size_t i = 0; i < count; i++) {
        all->velocity[i] *= roots[i];
        all->force[i] *= roots[i];
        all->diagonal[i] *= roots[i] * roots[i];
        all->beside[i] *= roots[i] * roots[i + 1];
    }
}

static void multiply(const chain_arrays *all, double *restrict from, double *restrict to)
{
    const ptrdiff_t count = (ptrdiff_t)all->count;
    const double *diagonal = all->diagonal, *beside = all->beside;
    from[-1] = all->is_ring ? from[count - 1] : 0;
    from[count] = all->is_ring ? from[0] : 0;
    for (ptrdiff_t i = 0; i < count; i++)
        to[i] = diagonal[i] * from[i] - beside[i - 1] * from[i - 1] - beside[i] * from[i + 1];
}

static double dot(const double *one, const double *other, size_t count)
{
    return todai_analysis_for(TODA_KERNEL_PORTABLE)->dot(one, other, (ptrdiff_t)count);
}

/* A harmonic chain conserves the sum of these two parts, in the right proportion, however
 * disordered it is. `floor` is taken off the squares of the frequencies to sharpen the band. */
static void add_fastest_modes(chain_arrays *all, double floor, todai_witnesses *shot)
{
    double top = 0;
    for (size_t i = 0; i < all->count; i++)
        top = all->diagonal[i] - floor > top ? all->diagonal[i] - floor : top;
    const double scale = top > 0 ? 1 / (2 * top) : 0;
    for (size_t i = 0; i < all->count; i++) {
        all->diagonal[i] = (all->diagonal[i] - floor) * scale;
        all->beside[i] *= scale;
    }
    all->beside[-1] = all->beside[all->count - 1];
    for (int i = 0; i < SHARPENINGS; i += 2) {
        multiply(all, all->velocity, all->spare);
        multiply(all, all->spare, all->velocity);
        multiply(all, all->force, all->spare);
        multiply(all, all->spare, all->force);
    }
    multiply(all, all->velocity, all->spare);
    for (size_t i = 0; i < all->count; i++)
        all->spare[i] += floor * scale * all->velocity[i];
    for (size_t quarter = 0; quarter < 4; quarter++) {
        const size_t from = quarter * all->count / 4, count = (quarter + 1) * all->count / 4 - from;
        const double kinetic = dot(all->velocity + from, all->spare + from, count);
        const double potential = dot(all->force + from, all->force + from, count);
        shot->kinetic[TODAI_FASTEST_MODES] += kinetic;
        shot->potential[TODAI_FASTEST_MODES] += potential;
        if (quarter == 1 || quarter == 2) {
            shot->kinetic[TODAI_CONFINED_MODES + quarter - 1] = kinetic;
            shot->potential[TODAI_CONFINED_MODES + quarter - 1] = potential;
        }
    }
}

static toda_status fill(const toda_lattice *state, chain_arrays *all, todai_witnesses *shot,
                        toda_error *error)
{
    const int64_t first = todai_chain_first_particle(&state->model->chain);
    TODAI_TRY(
        toda_lattice_get(state, TODA_VIEW_STRAIN, first, all->count, NULL, all->velocity, error));
    TODAI_TRY(toda_lattice_forces(state, first, all->count, all->force, error));
    TODAI_TRY(read_stiffnesses(state, all, error));
    const double floor = add_pinning(state, all);
    if (state->model->chain.masses)
        divide_by_masses(state->model->chain.masses, all);
    TODAI_TRY(toda_lattice_site_energies(state, first, all->count, all->other, error));
    add_waves(all, state->model->chain.ends == TODA_ENDS_FIXED, all->other, shot);
    add_fastest_modes(all, floor, shot);
    return TODA_OK;
}

static toda_status take_snapshot(const toda_lattice *state, todai_witnesses *shot,
                                 toda_error *error)
{
    const size_t count = state->model->chain.particles, length = count + 2;
    double *room = todai_allocate(ARRAYS * length, sizeof *room);
    if (!room)
        return TODAI_OUT_OF_MEMORY(error, "a measurement");
    chain_arrays all = {.count = count, .is_ring = state->model->chain.ends == TODA_ENDS_PERIODIC};
    double **const arrays[ARRAYS] = {&all.velocity, &all.force, &all.diagonal,
                                     &all.beside,   &all.spare, &all.other};
    for (size_t i = 0; i < ARRAYS; i++)
        *arrays[i] = room + 1 + i * length;
    *shot = (todai_witnesses){{0}, {0}};
    const toda_status status = fill(state, &all, shot, error);
    todai_free(room);
    return status;
}

bool todai_mixing_reserve(todai_mixing *mixing)
{
    if (!mixing->snapshots)
        mixing->snapshots = todai_allocate(TODAI_MOST_SNAPSHOTS, sizeof *mixing->snapshots);
    return mixing->snapshots;
}

toda_status todai_mixing_look(todai_mixing *mixing, const toda_stepper *stepper,
                              const toda_lattice *state, toda_error *error)
{
    const uint64_t step = stepper->lattice->steps;
    /* A hook may keep a state of its own, which one more call would change. */
    if (state->model->chain.ends == TODA_ENDS_INFINITE || state->model->chain.hook ||
        (mixing->count && step - mixing->last_step < mixing->spacing))
        return TODA_OK;
    if (!todai_mixing_reserve(mixing))
        return TODAI_OUT_OF_MEMORY(error, "a measurement");
    TODAI_TRY(take_snapshot(state, &mixing->snapshots[mixing->count], error));
    if (mixing->count++ == 0)
        mixing->spacing = (uint64_t)todai_clamp((ptrdiff_t)state->model->chain.particles,
                                                LEAST_SPACING, MOST_FIRST_SPACING);
    mixing->last_step = step;
    if (mixing->count == TODAI_MOST_SNAPSHOTS) {
        mixing->count /= 2;
        mixing->spacing *= 2;
        for (size_t i = 0; i < mixing->count; i++)
            mixing->snapshots[i] = mixing->snapshots[2 * i + 1];
    }
    return TODA_OK;
}

static double square(double x)
{
    return x * x;
}

/* How much a witness changes over a lag, as a share of what independent snapshots would. */
static double renewal(const todai_mixing *mixing, int witness, size_t lags)
{
    const size_t count = mixing->count, lag = count < lags ? 1 : count / lags;
    double mean_a = 0, mean_b = 0;
    for (size_t i = 0; i < count; i++) {
        mean_a += mixing->snapshots[i].kinetic[witness] / (double)count;
        mean_b += mixing->snapshots[i].potential[witness] / (double)count;
    }
    /* A mode's two parts are equal on average, whatever stiffness the heat gives the bonds. */
    const double weight = witness >= TODAI_FASTEST_MODES && mean_b > 0 ? mean_a / mean_b : 1;
    double sums[TODAI_MOST_SNAPSHOTS], of_sum = 0, of_difference = 0, change = 0;
    for (size_t i = 0; i < count; i++) {
        const double a = mixing->snapshots[i].kinetic[witness] - mean_a;
        const double b = weight * (mixing->snapshots[i].potential[witness] - mean_b);
        sums[i] = a + b;
        of_sum += square(a + b) / (double)(count - 1);
        of_difference += square(a - b) / (double)(count - 1);
        change += i < lag ? 0 : square(sums[i] - sums[i - lag]) / (double)(2 * (count - lag));
    }
    const double expected = fmax(of_sum, of_difference);
    return expected > 0 ? change / expected : 1;
}

/* Without memory a renewal is 1, and its logarithm scatters by about 2.3 / sqrt(count). */
static double by_chance(const todai_mixing *mixing, double deviations)
{
    return exp(-2.3 * deviations / sqrt((double)mixing->count));
}

static bool lingers(const todai_mixing *mixing, int witness, size_t lags)
{
    /* The longest wave is the slowest in any chain, and counts only if it is all but frozen. */
    const double least = witness == TODAI_LONGEST_WAVE ? 0.25 : 0.6;
    return renewal(mixing, witness, lags) < fmin(least, by_chance(mixing, 2.8));
}

static bool keeps_energy(const toda_stepper *stepper)
{
    const toda_stepper_options *options = toda_stepper_get_options(stepper);
    for (size_t i = 0; i < options->bath_count; i++)
        if (options->baths[i].friction != 0)
            return false;
    return !(stepper->lattice->model->terms & (TODAI_TERM_DAMPING | TODAI_TERMS_TIMED));
}

static bool is_quadratic(const todai_energy *energy)
{
    return !energy->of[TODAI_ENERGY] || energy->degree <= 2;
}

static bool is_integrable(const todai_model *model)
{
    bool is_linear =
        !model->chain.callback && is_quadratic(&model->bond) && is_quadratic(&model->onsite);
    for (size_t i = 0; i < model->coupling_count; i++)
        is_linear &= is_quadratic(&model->couplings[i].energy);
    return is_linear || (model->chain.potential == TODA_POTENTIAL_TODA && !model->terms);
}

/* Such a chain's covariances have a long tail that is lost in the noise. The factor is what makes
 * up for it on beta and Toda chains that are only just not slow. */
double todai_mixing_widening(const todai_mixing *mixing, const toda_stepper *stepper)
{
    const int first = keeps_energy(stepper) ? TODAI_ENERGY_PROFILE : TODAI_WHOLE_ENERGY;
    for (int witness = first; mixing->count >= FEWEST_SNAPSHOTS && witness < TODAI_WITNESSES;
         witness++)
        if (renewal(mixing, witness, TODAI_MOST_SNAPSHOTS) < by_chance(mixing, 2))
            return 1.6;
    return 1;
}

todai_mixing_verdict todai_mixing_judge(const todai_mixing *mixing, const toda_stepper *stepper,
                                        bool is_profile, double precision)
{
    const toda_stepper_options *options = toda_stepper_get_options(stepper);
    const todai_model *model = stepper->lattice->model;
    todai_mixing_verdict verdict = {.keeps_energy = keeps_energy(stepper)};
    const bool is_alone = verdict.keeps_energy && options->exchange_rate == 0;
    verdict.is_integrable = is_alone && is_integrable(model);
    if (verdict.keeps_energy && mixing->count)
        verdict.energy = mixing->snapshots->kinetic[TODAI_WHOLE_ENERGY] +
                         mixing->snapshots->potential[TODAI_WHOLE_ENERGY];
    if (mixing->count < FEWEST_SNAPSHOTS) {
        verdict.is_slow = is_alone;
        return verdict;
    }
    verdict.is_slow =
        (!verdict.keeps_energy && lingers(mixing, TODAI_WHOLE_ENERGY, LAGS_IN_A_RUN)) ||
        (is_profile && lingers(mixing, TODAI_ENERGY_PROFILE, LAGS_IN_A_RUN));
    for (int witness = TODAI_FASTEST_MODES; witness < TODAI_LONGEST_WAVE; witness++)
        verdict.is_slow |= lingers(mixing, witness, is_alone ? LAGS_IF_ALONE : LAGS_IN_A_RUN);
    /* One mode has up to 2 / N of a site's energy. It counts from half of the error on. */
    if (precision * (double)model->chain.particles < 4)
        verdict.is_slow |= lingers(mixing, TODAI_LONGEST_WAVE, LAGS_IN_A_RUN / 2);
    return verdict;
}
