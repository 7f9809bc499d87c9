/* Chains and states for the tests of the exact ring. */
#ifndef TESTS_RINGS_H
#define TESTS_RINGS_H

#include "support/chains.h"

enum { MOST_SITES = 514 };

/* Sites from 0 on, so that a fixed chain's left bond is among them. */
typedef struct state {
    size_t count;
    double x[MOST_SITES], y[MOST_SITES], estimate[MOST_SITES];
} state;

toda_lattice *ring_of(size_t particles);

/* Sets every r and p at random in [-amplitude, amplitude). */
void randomise(toda_lattice *lattice, double amplitude, uint64_t *seed);

/* A short ring or fixed chain with random stiffness, decay, mass, springs, stretch and momentum. */
toda_lattice *random_chain(uint64_t *seed);

/* Sites 0 to N + 1. */
state state_of(const toda_lattice *lattice, toda_view view);
state solved(const toda_lattice *lattice, double time, toda_view view);
state integrated(const toda_lattice *lattice, double time, toda_view view);

/* Writes strains and momenta back. */
void put(toda_lattice *lattice, const state *values);

double distance(const state *one, const state *other);

/* Solves a file of tests/data/rings at its times from `earliest` to `latest`, and checks that every
 * value is within the estimate. Returns how many times that was. */
int check_stored(const char *name, double earliest, double latest);

#endif
