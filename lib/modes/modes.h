/* How normal modes are stored, and the two ways of finding them. */
#ifndef TODAI_MODES_MODES_H
#define TODAI_MODES_MODES_H

#include <stdbool.h>
#include <toda/observables.h>

#include "core/progress.h"
#include "fourier/fourier.h"

/* As in toda_lattice_add_mode(). */
typedef struct todai_excitation {
    double amplitude, phase;
} todai_excitation;

typedef todai_excitation (*todai_excite_fn)(size_t mode, const void *context);

/* Arrays of modes, particles and bonds all count from 0. */
struct toda_modes {
    toda_ends ends;
    size_t particles, bonds;
    bool has_equal_masses;
    double *masses, *stiffnesses, *frequencies;
    double *pinning; /* U''(0) of each particle; NULL without an on-site potential */
    /* Room for a state. Particle i lies between r[i] and r[i + 1], with 0 for a missing bond. */
    double *r, *p, *q;

    /* A uniform chain and its mirror images form a ring of `ring` sites. */
    size_t ring;
    todai_fourier *fourier;
    /* exp(-i theta / 2), times what turns the transform of r into that of sqrt(m) omega q */
    todai_split_complex half_turns;

    /* Otherwise: a row for each mode, normalised so that the sum of m shape^2 is 1. */
    double *shapes;
};

/* Like toda_modes_new(), but for their shapes alone: a uniform chain may have V''(0) = 0, and the
 * chain need not be in equilibrium at q = 0. */
toda_status todai_modes_new(toda_modes **modes, const toda_lattice *lattice, toda_error *error);

/* The harmonic energy of a mode of amplitude 1. */
double todai_modes_unit_energy(const toda_modes *modes, size_t mode);

/* Adds the modes from `lowest` to `highest` to the N values of q and of p. */
void todai_modes_add(toda_modes *modes, size_t lowest, size_t highest, todai_excite_fn excite,
                     const void *context, double *q, double *p);

/* The same calls for each kind of chain. Energies are those of the state in r and p. */
toda_status todai_uniform_prepare(toda_modes *modes, toda_error *error);
void todai_uniform_energies(toda_modes *modes, size_t count, double *energies);
double todai_uniform_modal_mass(const toda_modes *modes, size_t mode);
void todai_uniform_add(toda_modes *modes, size_t lowest, size_t highest, todai_excite_fn excite,
                       const void *context, double *q, double *p);

toda_status todai_unequal_prepare(toda_modes *modes, todai_listener listener, toda_error *error);
void todai_unequal_energies(toda_modes *modes, size_t count, double *energies);
double todai_unequal_modal_mass(const toda_modes *modes, size_t mode);
void todai_unequal_add(const toda_modes *modes, size_t mode, todai_excitation excitation, double *q,
                       double *p);

#endif
