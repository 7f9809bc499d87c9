/* Finite chains of every kind, for the tests of initial data, observables and physics. */
#ifndef TESTS_CHAINS_H
#define TESTS_CHAINS_H

#include "support/testing.h"

#define PI 3.14159265358979323846

enum { MOST_PARTICLES = 700 };

/* A chain whose particles are sites 1 to N, with its `size` filled in. */
toda_lattice *chain_new(toda_chain chain);

/* The same with random masses and springs, from 1/2 to 2. */
toda_lattice *disordered_chain_new(toda_chain chain, uint64_t seed);

/* One example of each built-in potential, with parameters that are not the defaults. */
toda_chain example_chain(toda_potential potential, toda_ends ends, size_t particles);

/* For a loop over the built-in potentials, which ends where toda_potential_name() is NULL. */
static inline toda_potential next_built_in(toda_potential potential)
{
    return potential + 1 + (potential + 1 == TODA_POTENTIAL_CALLBACK);
}

/* Sets q and p at random in [-amplitude, amplitude). */
void shake(toda_lattice *lattice, double amplitude, uint64_t seed);

double energy_of(const toda_lattice *lattice);

/* The closed forms of a uniform chain's modes: the wavenumber, and q at the phase omega t. */
double mode_theta(toda_ends ends, size_t particles, size_t mode);
double mode_wave(toda_ends ends, double theta, size_t site, double phase);

toda_stepper *stepper_new(toda_lattice *lattice, const char *method, toda_stepper_options options);
void advance(toda_lattice *lattice, const char *method, double time, double dt);
toda_method *tangent_of(const char *splitting);

/* Whether the library was built with LAPACK. */
bool has_lapack(void);

/* Fails each allocation of `change` in turn, and checks that the lattice stays as it was. */
void check_all_or_nothing(toda_lattice *lattice,
                          toda_status (*change)(toda_lattice *, toda_error *));

#endif
