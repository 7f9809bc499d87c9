#include "reference/waves/orbit.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>
#include <toda/observables.h>
#include <toda/orbits.h>

#include "algebra/general.h"
#include "algebra/lapack.h"
#include "core/memory.h"
#include "reference/waves/vectors.h"
#include "state/lattice/state.h"

/* A multiplier must be this far outside the unit circle to count as unstable. Two that meet on the
 * circle are moved by the root of the rounding. */
static const double MARGIN = 1e-6;

/* Each period adds the slip, and multiplies what has gathered. */
static toda_status move(const toda_wave *wave, double time, toda_lattice *lattice, double *estimate,
                        toda_error *error)
{
    const todai_orbit *orbit = (const todai_orbit *)wave;
    const double span = time - lattice->time, period = orbit->shot.period;
    if (!(fabs(span) < 0x1p52 * period))
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "the time %g is past 2^52 periods", time);
    const double phase = fmod(span, period), turns = ceil(fabs(span) / period);
    const double rate = log(span < 0 ? 1 / orbit->smallest : wave->summary.radius);
    const double gathered = rate == 0 ? turns : expm1(rate * turns) / expm1(rate);
    const double gain = orbit->gain * (span < 0 ? 1 / orbit->smallest : 1);
    *estimate = wave->summary.estimate + gain * orbit->slip * gathered +
                4 * DBL_EPSILON * fabs(time) * orbit->speed;
    TODAI_TRY(
        todai_shooting_advance(&orbit->shot, lattice, phase + (phase < 0 ? period : 0), 0, error));
    return toda_lattice_set_clock(lattice, time, wave->start->steps, error);
}

/* A symmetry gives a double multiplier 1, which an error e would split by sqrt(e). So its direction
 * and its gradient are projected out of the matrix, which leaves zeros in their place. Damping
 * conserves nothing, and there only the direction is. `vectors` become orthonormal. */
static void project_out(size_t rows, size_t count, double *vectors, double *matrix, double *image)
{
    for (double *vector = vectors; vector < vectors + count * rows; vector += rows) {
        for (const double *earlier = vectors; earlier < vector; earlier += rows)
            todai_combine(rows, vector, vector, -todai_inner(rows, vector, earlier), earlier);
        todai_stretch(rows, vector, 1 / todai_length(rows, vector));
        memset(image, 0, rows * sizeof *image);
        for (size_t j = 0; j < rows; j++) {
            double *column = matrix + j * rows;
            todai_combine(rows, column, column, -todai_inner(rows, column, vector), vector);
            todai_combine(rows, image, image, vector[j], column);
        }
        for (size_t j = 0; j < rows; j++)
            todai_combine(rows, matrix + j * rows, matrix + j * rows, -vector[j], image);
    }
}

static double size_of(const double *multiplier)
{
    return hypot(multiplier[0], multiplier[1]);
}

/* A double multiplier 1 that no symmetry explains is split by the root of the matrix's error. */
static bool is_unstable(const double *multiplier, double roughness)
{
    return size_of(multiplier) > 1 + fmax(MARGIN, roughness) &&
           hypot(multiplier[0] - 1, multiplier[1]) > sqrt(roughness);
}

static int larger_first(const void *one, const void *other)
{
    const double *a = one, *b = other;
    const double gap = size_of(a) != size_of(b) ? size_of(b) - size_of(a) : b[1] - a[1];
    return (gap > 0) - (gap < 0);
}

static toda_status find_multipliers(todai_orbit *orbit, const todai_newton *newton,
                                    const double *point, toda_error *error)
{
    const todai_shooting *shot = &newton->shot;
    const size_t rows = newton->rows;
    double *matrix = newton->derivative, *multipliers = orbit->wave.numbers;
    size_t trivial;
    TODAI_TRY(todai_shooting_derivative(shot, point, 1, rows, matrix, error));
    TODAI_TRY(todai_shooting_symmetries(shot, point, true, newton->pairs, &trivial, error));
    trivial *= shot->dissipates ? 1 : 2;
    orbit->gain = 1;
    for (size_t j = 0; j < rows; j++)
        orbit->gain = fmax(orbit->gain, todai_length(rows, matrix + j * rows));
    project_out(rows, trivial, newton->pairs, matrix, newton->spare);
    TODAI_TRY(todai_general_eigenvalues((int)rows, matrix, newton->trial, newton->spare,
                                        TODAI_ORBITS, error));
    for (size_t i = 0; i < rows; i++) {
        multipliers[2 * i] = newton->trial[i];
        multipliers[2 * i + 1] = newton->spare[i];
    }
    qsort(multipliers, rows, 2 * sizeof *multipliers, larger_first);
    for (size_t i = rows - trivial; i < rows; i++) {
        multipliers[2 * i] = 1;
        multipliers[2 * i + 1] = 0;
    }
    qsort(multipliers, rows, 2 * sizeof *multipliers, larger_first);
    toda_wave_summary *summary = &orbit->wave.summary;
    summary->radius = size_of(multipliers);
    orbit->smallest = fmax(size_of(multipliers + 2 * (rows - 1)), DBL_MIN);
    for (size_t i = 0; i < rows; i++)
        summary->unstable += is_unstable(multipliers + 2 * i, shot->roughness);
    return TODA_OK;
}

/* The largest difference of a q or a p. */
static double gap_between(const todai_shooting *shot, const double *one, const double *other)
{
    const size_t count = shot->particles;
    return fmax(todai_largest_gap(count, one, other),
                shot->unit * todai_largest_gap(count, one + count, other ? other + count : NULL));
}

/* Goes round twice, the second time in shorter steps, which shows the error of the stepping. */
static toda_status find_residual(todai_orbit *orbit, const todai_newton *newton,
                                 const double *point, toda_error *error)
{
    const todai_shooting *shot = &newton->shot;
    double *const ends[] = {newton->trial, newton->spare}, longest = 0;
    for (size_t turn = 0; turn < 2; turn++) {
        toda_lattice *lattice;
        TODAI_TRY(toda_lattice_clone(&lattice, orbit->wave.start, error));
        toda_status status = todai_shooting_advance(shot, lattice, shot->period, longest, error);
        if (status == TODA_OK)
            status = todai_shooting_read(shot, lattice, ends[turn], error);
        longest = shot->period / (1.5 * (double)(lattice->steps - shot->lattice->steps) + 1);
        toda_lattice_free(lattice);
        TODAI_TRY(status);
    }
    const double residual = orbit->wave.summary.residual = gap_between(shot, ends[1], point);
    const double size = todai_largest_gap(newton->rows, point, NULL) * fmax(1, shot->unit);
    /* A strain is the difference of two q, and errors in q and p turn into each other. */
    orbit->slip = 2 * fmax(shot->unit, 1 / shot->unit) *
                  (residual + gap_between(shot, ends[0], ends[1]) + 4 * DBL_EPSILON * size);
    if (!(residual <= 1e-6 * size))
        return TODAI_FAIL(error, TODA_ERROR_ACCURACY,
                          "the orbit does not close: a period moves it by %.1e, as it drifts or is "
                          "too unstable",
                          residual);
    return TODA_OK;
}

static toda_status warn_of_shorter_period(todai_orbit *orbit, const todai_newton *newton,
                                          const double *point, toda_error *error)
{
    static const int primes[] = {2, 3, 5, 7, 11, 13};
    const double motion = orbit->speed / newton->shot.frequency / fmax(1, newton->shot.unit);
    for (size_t i = 0; i < sizeof primes / sizeof *primes; i++) {
        TODAI_TRY(todai_shooting_flow(&newton->shot, point, 1.0 / primes[i], newton->trial, error));
        if (todai_largest_gap(newton->rows, newton->trial, point) < 1e-8 * motion) {
            orbit->repeats = primes[i];
            todai_warn(orbit->wave.start->warnings, TODA_WARNING_OTHER,
                       "the orbit repeats %d times in the period that was asked for", primes[i]);
            break;
        }
    }
    return TODA_OK;
}

static toda_status describe(todai_orbit *orbit, todai_newton *newton, const double *point,
                            double doubt, toda_error *error)
{
    toda_wave *wave = &orbit->wave;
    todai_shooting *shot = &newton->shot;
    wave->move = move;
    wave->numbers = todai_allocate(newton->rows, 2 * sizeof(double));
    if (!wave->numbers)
        return TODAI_OUT_OF_MEMORY(error, "the multipliers");
    TODAI_TRY(todai_shooting_calibrate(shot, point, error));
    orbit->shot = *shot;
    orbit->shot.lattice = wave->start;
    orbit->shot.listener = (todai_listener){0};
    orbit->from_rest = newton->from_rest;
    TODAI_TRY(todai_newton_motion(newton, point, &orbit->speed, error));
    orbit->speed *= shot->frequency * fmax(1, shot->unit);
    TODAI_TRY(find_residual(orbit, newton, point, error));
    TODAI_TRY(find_multipliers(orbit, newton, point, error));
    TODAI_TRY(warn_of_shorter_period(orbit, newton, point, error));
    if (shot->roughness > MARGIN)
        todai_warn(wave->start->warnings, TODA_WARNING_ACCURACY,
                   "the multipliers are good only to about %.0e, as a force is not smooth",
                   shot->roughness);
    wave->summary.amplitude = todai_largest_gap(shot->particles, point, NULL);
    wave->summary.frequency = shot->frequency;
    wave->summary.estimate = orbit->slip + 2 * doubt * fmax(1, shot->unit);
    return toda_lattice_energy(wave->start, &wave->summary.energy, error);
}

toda_status todai_orbit_new(toda_wave **orbit, todai_newton *newton, const double *point,
                            double doubt, toda_error *error)
{
    toda_lattice *start;
    toda_status status = todai_shooting_place(&newton->shot, point, &start, error);
    if (status == TODA_OK)
        status = todai_wave_new(orbit, sizeof(todai_orbit), start, error);
    toda_lattice_free(start);
    TODAI_TRY(status);
    return todai_wave_finish(orbit, describe((todai_orbit *)*orbit, newton, point, doubt, error));
}

/* `guess` holds the guess, and then room for a point. */
static toda_status find(toda_wave **orbit, todai_newton *newton, double *guess, toda_error *error)
{
    const todai_shooting *shot = &newton->shot;
    const size_t count = shot->particles, rows = 2 * count;
    double *point = guess + rows, motion, doubt, likeness;
    TODAI_TRY(todai_shooting_read(shot, shot->lattice, guess, error));
    newton->from_rest = !shot->is_driven && todai_largest_gap(count, guess + count, NULL) == 0;
    TODAI_TRY(todai_newton_allocate(newton, error));
    const double size = todai_length(rows, guess);
    TODAI_TRY(todai_newton_motion(newton, guess, &motion, error));
    if (!shot->is_driven && !(motion > 0 && size > 0))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the guess is the state of rest; without a drive, it needs the shape of "
                          "the orbit");
    TODAI_TRY(todai_newton_search(newton, guess, point, &doubt, error));
    const double found = todai_length(rows, point);
    TODAI_TRY(todai_newton_motion(newton, point, &motion, error));
    if (!(motion > 1e-8 * found && found > 1e-12 * size))
        return TODAI_FAIL(error, TODA_ERROR_ACCURACY,
                          "Newton's method found only a state of rest at the frequency %.15g",
                          shot->frequency);
    TODAI_TRY(todai_newton_likeness(newton, guess, point, &likeness, error));
    /* A linear mode's amplitude is free, and Newton's step along it says nothing. */
    TODAI_TRY(todai_orbit_new(orbit, newton, point, doubt < 1e-3 * found ? doubt : 0, error));
    const int repeats = ((const todai_orbit *)*orbit)->repeats;
    if (!shot->is_driven && repeats && todai_largest_gap(rows, guess, point) > 1e-6 * size)
        return todai_wave_finish(
            orbit, TODAI_FAIL(error, TODA_ERROR_ACCURACY,
                              "Newton's method found no orbit of frequency %.15g near the guess, "
                              "only one that repeats %d times in its period",
                              shot->frequency, repeats));
    if (!shot->is_driven && likeness < 0.8)
        todai_warn((*orbit)->start->warnings, TODA_WARNING_OTHER,
                   "the orbit is unlike the guess, with which it has a correlation of %.2f; it may "
                   "lie on another branch",
                   likeness);
    return TODA_OK;
}

toda_status toda_wave_new_orbit(toda_wave **orbit, const toda_lattice *guess, double frequency,
                                toda_error *error)
{
    TODAI_REQUIRE(orbit, error);
    *orbit = NULL;
    TODAI_REQUIRE(guess, error);
    todai_newton newton = {.shot.listener = guess->listener};
    TODAI_TRY(todai_shooting_aim(&newton.shot, guess, frequency, error));
    todai_lapack lapack;
    TODAI_TRY(todai_lapack_enter(&lapack, TODAI_ORBITS, error));
    todai_lapack_leave(&lapack);
    double *room = todai_allocate(4 * newton.shot.particles + 1, sizeof *room);
    const toda_status status =
        room ? find(orbit, &newton, room, error) : TODAI_OUT_OF_MEMORY(error, "the orbit");
    todai_free(room);
    todai_free(newton.defect);
    return status;
}

toda_status todai_orbit_check(const toda_wave *wave, toda_error *error)
{
    return wave && wave->move == move
               ? TODA_OK
               : TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the wave is not a periodic orbit");
}

toda_status toda_wave_multipliers(const toda_wave *orbit, double *real, double *imaginary,
                                  toda_error *error)
{
    TODAI_REQUIRE(orbit, error);
    TODAI_REQUIRE(real, error);
    TODAI_REQUIRE(imaginary, error);
    TODAI_TRY(todai_orbit_check(orbit, error));
    for (size_t i = 0; i < 2 * orbit->start->model->chain.particles; i++) {
        real[i] = orbit->numbers[2 * i];
        imaginary[i] = orbit->numbers[2 * i + 1];
    }
    return TODA_OK;
}
