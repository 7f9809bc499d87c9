/* How normal modes are stored, and the two ways of finding them. */
#ifndef TODAI_MODES_MODES_H
#define TODAI_MODES_MODES_H

#include <stdbool.h>
#include <toda/observables.h>

#include "core/progress.h"
#include "fourier/fourier.h"
#include "state/modes/links.h"

/* As in toda_lattice_add_mode(). */
typedef struct todai_excitation {
    double amplitude, phase;
} todai_excitation;

/* `unit_energy` is the mode's harmonic energy at amplitude 1. A mode that cannot be excited gets an
 * amplitude that is not finite. */
typedef todai_excitation (*todai_excite_fn)(size_t mode, double unit_energy, const void *context);

/* A chain whose linearised particles are all equal, and so are its bonds. With its mirror images it
 * forms a ring of `ring` sites. */
typedef struct todai_uniform {
    toda_ends ends;
    size_t particles, ring;
    double mass, stiffness, pinning;
    size_t range;            /* of the couplings, which only a ring can have */
    const double *couplings; /* their stiffnesses, by distance from 1 */
} todai_uniform;

/* Arrays of modes, particles and bonds all count from 0. */
struct toda_modes {
    toda_ends ends;
    size_t particles, bonds;
    bool has_equal_masses;
    double *masses, *stiffnesses, *frequencies;
    double *pinning; /* U''(0) of each particle; NULL without an on-site potential */
    /* Room for a state. Particle i lies between r[i] and r[i + 1], with 0 for a missing bond. */
    double *r, *p, *q;

    todai_links links;

    todai_uniform uniform; /* if there is a `fourier` */
    todai_fourier *fourier;
    /* exp(-i theta / 2), times what turns the transform of r into that of sqrt(m) omega q */
    todai_split_complex half_turns;

    /* Otherwise: a row for each mode, normalised so that the sum of m shape^2 is 1. */
    double *shapes;
};

/* Refuses a chain with a term whose part in small waves is not known. */
toda_status todai_require_waves(const todai_model *model, const char *who, toda_error *error);

/* Refuses a chain whose couplings give a mode the frequency NaN, which stands for an imaginary one.
 */
static inline toda_status todai_refuse_unstable(toda_error *error)
{
    return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                      "this chain has no normal modes: with its couplings, rest is unstable");
}

/* Refuses the infinite lattice, and too long a chain. */
toda_status todai_check_mode_count(const toda_chain *chain, toda_error *error);

/* Adds the modes from `lowest` to `highest` to the N values of q and of p. Only their shapes are
 * needed, so a uniform chain may have V''(0) = 0, and q = 0 need not be an equilibrium. */
toda_status todai_modes_add(const toda_lattice *lattice, size_t lowest, size_t highest,
                            todai_excite_fn excite, const void *context, double *q, double *p,
                            toda_error *error);

/* The calls for each kind of chain. Energies and amplitudes are those of the state in r and p. */
toda_status todai_uniform_prepare(toda_modes *modes, todai_listener listener, toda_error *error);
void todai_uniform_energies(toda_modes *modes, size_t count, double *energies);
void todai_uniform_amplitudes(toda_modes *modes, size_t count, double *re, double *im);
size_t todai_uniform_ring(toda_ends ends, size_t particles);
/* How many of a mode's wavelengths fit on the ring. */
size_t todai_uniform_harmonic(const todai_uniform *chain, size_t mode);
double todai_uniform_unit_energy(const todai_uniform *chain, size_t mode);
toda_status todai_uniform_add(const todai_uniform *chain, size_t lowest, size_t highest,
                              const todai_excitation *excitations, double *q, double *p,
                              toda_error *error);

toda_status todai_unequal_prepare(toda_modes *modes, todai_listener listener, toda_error *error);
void todai_unequal_energies(toda_modes *modes, size_t count, double *energies);
void todai_unequal_amplitudes(toda_modes *modes, size_t count, double *re, double *im);
double todai_unequal_unit_energy(const toda_modes *modes, size_t mode);
void todai_unequal_add(const toda_modes *modes, size_t mode, todai_excitation excitation, double *q,
                       double *p);

#endif
