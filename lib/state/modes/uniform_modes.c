/* The modes of a uniform chain. A wall reflects q with a change of sign and a free end without, so
 * every chain is part of a ring whose modes are Fourier's. Particle j, from 1, is its site j. */
#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "core/memory.h"
#include "core/status.h"
#include "state/modes/modes.h"

/* How many times the ring holds the chain. */
static size_t copies(toda_ends ends)
{
    return ends == TODA_ENDS_PERIODIC ? 1 : ends == TODA_ENDS_WINDOW ? 4 : 2;
}

size_t todai_uniform_ring(toda_ends ends, size_t particles)
{
    const bool has_wall = ends == TODA_ENDS_FIXED || ends == TODA_ENDS_WINDOW;
    return copies(ends) * particles + (has_wall ? 2 : 0);
}

size_t todai_uniform_harmonic(const todai_uniform *chain, size_t mode)
{
    if (chain->ends == TODA_ENDS_WINDOW)
        return 2 * mode - 1;
    return chain->ends != TODA_ENDS_FIXED && mode == chain->particles ? 0 : mode;
}

/* exp(-i theta / 2) */
static todai_phasor half_turn(const todai_uniform *chain, size_t mode)
{
    return todai_turn(todai_uniform_harmonic(chain, mode), 2 * chain->ring);
}

/* m omega^2 is U''(0) plus the sum over the distances d of 4 k[d] sin^2(theta d / 2). `sines` is
 * NULL, or has sin(theta / 2) of each mode of a ring, up to its sign. */
static double frequency_of(const todai_uniform *chain, size_t mode, const double *sines)
{
    const double strain = 2 * half_turn(chain, mode).im; /* of a wave of amplitude 1 */
    double sum = chain->pinning + chain->stiffness * strain * strain;
    double size = fabs(chain->pinning) + fabs(chain->stiffness) * strain * strain;
    for (size_t d = 0, multiple = 0; d < chain->range; d++) {
        multiple += mode - (multiple + mode > chain->ring ? chain->ring : 0);
        const double sine = sines ? sines[multiple - 1] : half_turn(chain, multiple).im;
        sum += 4 * chain->couplings[d] * sine * sine;
        size += 4 * fabs(chain->couplings[d]) * sine * sine;
    }
    if (chain->range && sum < -1e-13 * size)
        return NAN;
    return sqrt(fmax(sum, 0)) / sqrt(chain->mass);
}

toda_status todai_uniform_prepare(toda_modes *modes, todai_listener listener, toda_error *error)
{
    const todai_uniform *chain = &modes->uniform;
    const size_t count = modes->particles;
    modes->fourier = todai_fourier_new(chain->ring);
    modes->half_turns.re = todai_allocate(2 * count, sizeof(double));
    if (!modes->fourier || !modes->half_turns.re)
        return TODAI_OUT_OF_MEMORY(error, "the modes");
    double *re = modes->half_turns.re, *im = modes->half_turns.im = re + count;
    for (size_t i = 0; i < count; i++) {
        const todai_phasor turn = half_turn(chain, i + 1);
        re[i] = turn.re;
        im[i] = turn.im;
    }
    for (size_t i = 0; i < count; i++) {
        if (chain->range && i % 1024 == 1023)
            TODAI_TRY(todai_report(listener, (double)i / (double)count, error));
        modes->frequencies[i] = frequency_of(chain, i + 1, im);
        if (isnan(modes->frequencies[i]))
            return todai_refuse_unstable(error);
    }
    for (size_t i = 0; i < count; i++) {
        const double scale =
            im[i] != 0 ? modes->frequencies[i] * sqrt(chain->mass) / (2 * fabs(im[i])) : 0;
        re[i] *= scale;
        im[i] *= scale;
    }
    return TODA_OK;
}

static void copy_scaled(double *restrict to, const double *restrict from, double scale,
                        size_t count)
{
    for (size_t i = 0; i < count; i++)
        to[i] = scale * from[i];
}

/* Copies the `count` values that end at `last` in reverse order. */
static void reflect(double *restrict to, const double *restrict last, double sign, size_t count)
{
    for (ptrdiff_t i = 0; i < (ptrdiff_t)count; i++)
        to[i] = sign * last[-i];
}

/* Extends p of sites 1 to N and r of bonds 0 to N to the whole ring. */
static void unfold(const toda_modes *modes, double *p, double *r)
{
    const size_t count = modes->particles, half = modes->uniform.ring / 2;
    if (modes->ends == TODA_ENDS_FREE) {
        reflect(p + count + 1, p + count, 1, count - 1);
        reflect(r + count + 1, r + count - 1, -1, count - 1);
        p[0] = p[1];
        return;
    }
    p[0] = p[count + 1] = 0; /* the walls */
    reflect(p + count + 2, p + count, -1, count);
    reflect(r + count + 1, r + count, 1, count + 1);
    if (modes->ends == TODA_ENDS_FIXED)
        return;
    /* A window's free end gives the second half the opposite sign. */
    p[0] = p[1];
    copy_scaled(p + half, p, -1, half);
    copy_scaled(r + half, r, -1, half);
}

static todai_split_complex transform_state(toda_modes *modes)
{
    const size_t count = modes->particles;
    const double p_scale = 1 / sqrt(modes->masses[0]);
    const todai_split_complex sites = todai_fourier_parts(modes->fourier);
    const bool is_ring = modes->ends == TODA_ENDS_PERIODIC;
    copy_scaled(sites.re + 1, modes->p, p_scale, count - is_ring);
    copy_scaled(sites.im, modes->r, 1, count + !is_ring);
    if (is_ring)
        sites.re[0] = p_scale * modes->p[count - 1];
    else
        unfold(modes, sites.re, sites.im);
    return todai_fourier_run_parts(modes->fourier);
}

/* omega Q of the mode in which all particles move together. */
static double common_swing(const toda_modes *modes)
{
    double sum = 0;
    for (size_t i = 0; modes->pinning && i < modes->particles; i++)
        sum += modes->q[i];
    return modes->pinning ? sum * sqrt(modes->pinning[0] / (double)modes->particles) : 0;
}

/* What turns the transform of a standing mode's shape to the positive real axis. */
static todai_phasor turn_of_shape(const toda_modes *modes, size_t mode)
{
    if (modes->ends == TODA_ENDS_PERIODIC || modes->ends == TODA_ENDS_FIXED)
        return modes->ends == TODA_ENDS_FIXED ? (todai_phasor){0, 1} : (todai_phasor){1, 0};
    return todai_phasor_conjugate(half_turn(&modes->uniform, mode));
}

void todai_uniform_amplitudes(toda_modes *modes, size_t count, double *re, double *im)
{
    const todai_split_complex z = transform_state(modes);
    const size_t ring = modes->uniform.ring;
    const double sites = (double)(ring * copies(modes->ends));
    if (count && todai_uniform_harmonic(&modes->uniform, count) == 0) {
        re[--count] = common_swing(modes) / sqrt(2);
        im[count] = z.re[0] / sqrt(2 * sites);
    }
    const double scale = sqrt((modes->ends == TODA_ENDS_PERIODIC ? 1 : 2) / (8 * sites));
    for (size_t i = 0; i < count; i++) {
        /* z is the transform of p + i r, so these are twice those of i p and of -i r. */
        const size_t k = todai_uniform_harmonic(&modes->uniform, i + 1), mirror = ring - k;
        const todai_phasor of_p = {z.im[mirror] - z.im[k], z.re[k] + z.re[mirror]};
        const todai_phasor of_r = {z.re[mirror] - z.re[k], -z.im[k] - z.im[mirror]};
        const todai_phasor of_q = todai_phasor_times(
            of_r, (todai_phasor){modes->half_turns.re[i], modes->half_turns.im[i]});
        const todai_phasor amplitude = todai_phasor_times(
            (todai_phasor){of_q.re + of_p.re, of_q.im + of_p.im}, turn_of_shape(modes, i + 1));
        re[i] = scale * amplitude.re;
        im[i] = scale * amplitude.im;
    }
}

void todai_uniform_energies(toda_modes *modes, size_t count, double *energies)
{
    const todai_split_complex spectrum = transform_state(modes);
    const double sites = (double)(modes->uniform.ring * copies(modes->ends));
    if (count && todai_uniform_harmonic(&modes->uniform, count) == 0)
        energies[--count] =
            spectrum.re[0] * spectrum.re[0] / (2 * sites) + pow(common_swing(modes), 2) / 2;
    /* A standing mode is two travelling waves. */
    const double scale = (modes->ends == TODA_ENDS_PERIODIC ? 1 : 2) / (8 * sites);
    /* A window has only the odd harmonics, which move to the places of 1, 2, 3 and so on. */
    for (size_t k = 2; modes->ends == TODA_ENDS_WINDOW && k <= count; k++) {
        const size_t from = todai_uniform_harmonic(&modes->uniform, k), ring = modes->uniform.ring;
        spectrum.re[k] = spectrum.re[from];
        spectrum.im[k] = spectrum.im[from];
        spectrum.re[ring - k] = spectrum.re[ring - from];
        spectrum.im[ring - k] = spectrum.im[ring - from];
    }
    todai_analysis_for(TODA_KERNEL_AUTO)
        ->wave_energies(spectrum, (ptrdiff_t)modes->uniform.ring, modes->half_turns,
                        (ptrdiff_t)count, scale, energies);
}

double todai_uniform_unit_energy(const todai_uniform *chain, size_t mode)
{
    /* A standing wave's mean square is 1/2, but a travelling one has two parts in quadrature. */
    const double mean_square =
        chain->ends == TODA_ENDS_PERIODIC || !todai_uniform_harmonic(chain, mode) ? 1 : 0.5;
    const double frequency = frequency_of(chain, mode, NULL);
    return frequency * frequency / 2 *
           (chain->mass * mean_square * (double)chain->ring / (double)copies(chain->ends));
}

/* The mode's q, or its p, is the real part of this times exp(-i theta j). */
static todai_phasor coefficient(const todai_uniform *chain, size_t mode,
                                todai_excitation excitation, bool is_p)
{
    const double size =
        excitation.amplitude * (is_p ? chain->mass * frequency_of(chain, mode, NULL) : 1);
    const double c = size * cos(excitation.phase), s = size * sin(excitation.phase);
    const todai_phasor swing = is_p ? (todai_phasor){-s, c} : (todai_phasor){c, s};
    if (chain->ends == TODA_ENDS_PERIODIC)
        return swing;
    const todai_phasor shape = chain->ends == TODA_ENDS_FIXED
                                   ? (todai_phasor){0, 1}
                                   : todai_phasor_conjugate(half_turn(chain, mode));
    return (todai_phasor){swing.re * shape.re, swing.re * shape.im};
}

/* Each site's turn is the product of its block's and of one from a table, so that few sites need a
 * sine, and no error builds up. */
static void add_one(const todai_uniform *chain, size_t mode, todai_excitation excitation, double *q,
                    double *p)
{
    enum { BLOCK = 256 };
    const uint64_t waves = todai_uniform_harmonic(chain, mode);
    const todai_phasor of_q = coefficient(chain, mode, excitation, false);
    const todai_phasor of_p = coefficient(chain, mode, excitation, true);
    todai_phasor table[BLOCK];
    for (size_t i = 0; i < BLOCK && i < chain->particles; i++)
        table[i] = todai_turn(waves * (i + 1), chain->ring);
    for (size_t start = 0; start < chain->particles; start += BLOCK) {
        const todai_phasor block = todai_turn(waves * start, chain->ring);
        for (size_t i = 0; i < BLOCK && start + i < chain->particles; i++) {
            const todai_phasor turn = todai_phasor_times(block, table[i]);
            q[start + i] += todai_phasor_times(of_q, turn).re;
            p[start + i] += todai_phasor_times(of_p, turn).re;
        }
    }
}

toda_status todai_uniform_add(const todai_uniform *chain, size_t lowest, size_t highest,
                              const todai_excitation *excitations, double *q, double *p,
                              toda_error *error)
{
    /* A transform costs more than this many single modes, and needs far more memory. */
    enum { FEW_MODES = 32 };
    if (highest - lowest < FEW_MODES) {
        for (size_t mode = lowest; mode <= highest; mode++)
            add_one(chain, mode, excitations[mode - lowest], q, p);
        return TODA_OK;
    }
    todai_fourier *fourier = todai_fourier_new(chain->ring);
    if (!fourier)
        return TODAI_OUT_OF_MEMORY(error, "the modes");
    for (int is_p = 0; is_p < 2; is_p++) {
        todai_phasor *spectrum = todai_fourier_input(fourier);
        memset(spectrum, 0, chain->ring * sizeof *spectrum);
        for (size_t mode = lowest; mode <= highest; mode++)
            spectrum[todai_uniform_harmonic(chain, mode)] =
                coefficient(chain, mode, excitations[mode - lowest], is_p);
        const todai_phasor *sites = todai_fourier_run(fourier);
        for (size_t j = 1; j <= chain->particles; j++)
            (is_p ? p : q)[j - 1] += sites[j < chain->ring ? j : 0].re;
    }
    todai_fourier_free(fourier);
    return TODA_OK;
}
