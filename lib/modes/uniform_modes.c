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
    modes->half_turns = todai_allocate(modes->particles, sizeof *modes->half_turns);
    if (!modes->fourier || !modes->half_turns)
        return TODAI_OUT_OF_MEMORY(error, "the modes");
    const double sound = sqrt(modes->stiffnesses[0] / modes->masses[0]);
    for (size_t i = 0; i < modes->particles; i++) {
        modes->half_turns[i] = todai_turn(harmonic(modes, i + 1), 2 * modes->ring);
        modes->frequencies[i] = 2 * sound * fabs(modes->half_turns[i].im);
    }
    return TODA_OK;
}

/* Extends the values p + i r of sites 0 to N to the whole ring. */
static void unfold(const toda_modes *modes, todai_phasor *sites)
{
    const size_t count = modes->particles, ring = modes->ring;
    if (modes->ends == TODA_ENDS_FREE) {
        for (size_t j = count + 1; j < ring; j++)
            sites[j] = (todai_phasor){sites[ring + 1 - j].re, -sites[ring - j].im};
        sites[0].re = sites[1].re;
        return;
    }
    /* The wall is at N + 1. A window's free end then gives the second half the opposite sign. */
    const size_t wall = count + 1, half = ring / 2;
    sites[wall] = (todai_phasor){0, sites[count].im};
    for (size_t j = wall + 1; j < 2 * wall && j < ring; j++)
        sites[j] = (todai_phasor){-sites[2 * wall - j].re, sites[2 * wall - 1 - j].im};
    if (modes->ends == TODA_ENDS_FIXED)
        return;
    sites[0].re = sites[1].re;
    for (size_t j = half; j < ring; j++)
        sites[j] = (todai_phasor){-sites[j - half].re, -sites[j - half].im};
}

void todai_uniform_energies(toda_modes *modes, size_t count, double *energies)
{
    const size_t ring = modes->ring, particles = modes->particles;
    const double p_scale = 1 / sqrt(modes->masses[0]), r_scale = sqrt(modes->stiffnesses[0]);
    todai_phasor *sites = todai_fourier_input(modes->fourier);
    sites[0] = (todai_phasor){0, r_scale * modes->r[0]};
    for (size_t j = 1; j <= particles; j++)
        sites[j < ring ? j : 0] = (todai_phasor){p_scale * modes->p[j - 1], r_scale * modes->r[j]};
    if (modes->ends != TODA_ENDS_PERIODIC)
        unfold(modes, sites);
    const todai_phasor *spectrum = todai_fourier_run(modes->fourier);

    for (size_t i = 0; i < count; i++) {
        const size_t k = harmonic(modes, i + 1);
        if (k == 0) {
            energies[i] = spectrum[0].re * spectrum[0].re / (double)(2 * ring * copies(modes));
            continue;
        }
        /* Twice the transforms of p and of r. A wave to the right has r = -p, half a site on. */
        const todai_phasor ahead = spectrum[k], back = spectrum[ring - k];
        const todai_phasor p = {ahead.re + back.re, ahead.im - back.im};
        const todai_phasor r = todai_phasor_times(
            (todai_phasor){ahead.im + back.im, back.re - ahead.re}, modes->half_turns[i]);
        const double re = p.re - r.re, im = p.im - r.im;
        const double waves = modes->ends == TODA_ENDS_PERIODIC ? 1 : 2;
        energies[i] = waves * (re * re + im * im) / (double)(8 * ring * copies(modes));
    }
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
    const todai_phasor shape = modes->ends == TODA_ENDS_FIXED
                                   ? (todai_phasor){0, 1}
                                   : todai_phasor_conjugate(modes->half_turns[mode - 1]);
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
