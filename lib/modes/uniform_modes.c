/* The modes of a uniform chain. A wall reflects q with a change of sign and a free end without, so
 * every chain is part of a ring whose modes are Fourier's. Particle j, from 1, is its site j. */
#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "core/memory.h"
#include "core/status.h"
#include "modes/modes.h"

/* How many times the ring holds the chain. */
static size_t copies(const toda_modes *modes)
{
    return modes->ends == TODA_ENDS_PERIODIC ? 1 : modes->ends == TODA_ENDS_WINDOW ? 4 : 2;
}

/* How many of a mode's wavelengths fit on the ring. */
static size_t harmonic(const toda_modes *modes, size_t mode)
{
    if (modes->ends == TODA_ENDS_WINDOW)
        return 2 * mode - 1;
    return modes->ends != TODA_ENDS_FIXED && mode == modes->particles ? 0 : mode;
}

toda_status todai_uniform_prepare(toda_modes *modes, toda_error *error)
{
    const bool has_wall = modes->ends == TODA_ENDS_FIXED || modes->ends == TODA_ENDS_WINDOW;
    modes->ring = copies(modes) * modes->particles + (has_wall ? 2 : 0);
    modes->fourier = todai_fourier_new(modes->ring);
    modes->half_turns.re = todai_allocate(2 * modes->particles, sizeof(double));
    if (!modes->fourier || !modes->half_turns.re)
        return TODAI_OUT_OF_MEMORY(error, "the modes");
    modes->half_turns.im = modes->half_turns.re + modes->particles;
    const double pinning = modes->pinning ? modes->pinning[0] : 0;
    for (size_t i = 0; i < modes->particles; i++) {
        const todai_phasor turn = todai_turn(harmonic(modes, i + 1), 2 * modes->ring);
        const double strain = 2 * fabs(turn.im); /* of a wave of amplitude 1 */
        const double root = sqrt(fmax(pinning + modes->stiffnesses[0] * strain * strain, 0));
        modes->frequencies[i] = root / sqrt(modes->masses[0]);
        modes->half_turns.re[i] = strain > 0 ? turn.re * root / strain : 0;
        modes->half_turns.im[i] = strain > 0 ? turn.im * root / strain : 0;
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
    const size_t count = modes->particles, half = modes->ring / 2;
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

/* The potential energy of the mode in which all particles move together. */
static double common_potential(const toda_modes *modes)
{
    double sum = 0;
    for (size_t i = 0; modes->pinning && i < modes->particles; i++)
        sum += modes->q[i];
    return modes->pinning ? modes->pinning[0] * sum * sum / (double)(2 * modes->particles) : 0;
}

void todai_uniform_energies(toda_modes *modes, size_t count, double *energies)
{
    const todai_split_complex spectrum = transform_state(modes);
    const double sites = (double)(modes->ring * copies(modes));
    if (count && harmonic(modes, count) == 0)
        energies[--count] = spectrum.re[0] * spectrum.re[0] / (2 * sites) + common_potential(modes);
    /* A standing mode is two travelling waves. */
    const double scale = (modes->ends == TODA_ENDS_PERIODIC ? 1 : 2) / (8 * sites);
    /* A window has only the odd harmonics, which move to the places of 1, 2, 3 and so on. */
    for (size_t k = 2; modes->ends == TODA_ENDS_WINDOW && k <= count; k++) {
        const size_t from = harmonic(modes, k), ring = modes->ring;
        spectrum.re[k] = spectrum.re[from];
        spectrum.im[k] = spectrum.im[from];
        spectrum.re[ring - k] = spectrum.re[ring - from];
        spectrum.im[ring - k] = spectrum.im[ring - from];
    }
    todai_analysis_for(TODA_KERNEL_AUTO)
        ->wave_energies(spectrum, (ptrdiff_t)modes->ring, modes->half_turns, (ptrdiff_t)count,
                        scale, energies);
}

double todai_uniform_modal_mass(const toda_modes *modes, size_t mode)
{
    /* A standing wave's mean square is 1/2, but a travelling one has two parts in quadrature. */
    const double mean_square =
        modes->ends == TODA_ENDS_PERIODIC || !harmonic(modes, mode) ? 1 : 0.5;
    return modes->masses[0] * mean_square * (double)modes->ring / (double)copies(modes);
}

/* The mode's q, or its dq/dt / omega, is the real part of this times exp(-i theta j). */
static todai_phasor coefficient(const toda_modes *modes, size_t mode, todai_excitation excitation,
                                bool of_velocity)
{
    const double c = excitation.amplitude * cos(excitation.phase);
    const double s = excitation.amplitude * sin(excitation.phase);
    const todai_phasor swing = of_velocity ? (todai_phasor){-s, c} : (todai_phasor){c, s};
    if (modes->ends == TODA_ENDS_PERIODIC)
        return swing;
    const todai_phasor shape =
        modes->ends == TODA_ENDS_FIXED
            ? (todai_phasor){0, 1}
            : todai_phasor_conjugate(todai_turn(harmonic(modes, mode), 2 * modes->ring));
    return (todai_phasor){swing.re * shape.re, swing.re * shape.im};
}

void todai_uniform_add(toda_modes *modes, size_t lowest, size_t highest, todai_excite_fn excite,
                       const void *context, double *q, double *p)
{
    for (int is_p = 0; is_p < 2; is_p++) {
        todai_phasor *spectrum = todai_fourier_input(modes->fourier);
        memset(spectrum, 0, modes->ring * sizeof *spectrum);
        for (size_t mode = lowest; mode <= highest; mode++) {
            todai_excitation excitation = excite(mode, context);
            if (is_p)
                excitation.amplitude *= modes->masses[0] * modes->frequencies[mode - 1];
            spectrum[harmonic(modes, mode)] = coefficient(modes, mode, excitation, is_p);
        }
        const todai_phasor *sites = todai_fourier_run(modes->fourier);
        for (size_t j = 1; j <= modes->particles; j++)
            (is_p ? p : q)[j - 1] += sites[j < modes->ring ? j : 0].re;
    }
}
