/* Chains with every kind of term, and an independent solution of their equations. */
#ifndef TESTS_MODELS_H
#define TESTS_MODELS_H

#include "support/chains.h"

enum { MODEL_PARTICLES = 7 };

typedef enum model_kind {
    MODEL_KLEIN_GORDON,
    MODEL_FRENKEL_KONTOROVA,
    MODEL_ROTOR,
    MODEL_RANDOM_POLYNOMIAL,
    MODEL_RANDOM_TODA,
    MODEL_RANDOM_STIFFNESS,
    MODEL_PULLED,
    /* From here on, the energy changes. */
    MODEL_DAMPED,
    MODEL_DRIVEN,
    MODEL_HOOK_OF_TIME,
    MODEL_HOOK_OF_MOMENTA,
    MODEL_KINDS
} model_kind;

/* A shaken lattice of that kind, with random masses and springs if `disordered`. */
toda_lattice *model_new(model_kind kind, toda_ends ends, bool disordered);

/* q and then p of the particles. */
typedef struct phase_point {
    double z[2 * MODEL_PARTICLES];
} phase_point;

phase_point point_of(const toda_lattice *lattice);
void set_point(toda_lattice *lattice, const phase_point *point);
double distance(const phase_point *one, const phase_point *other);

/* The state at `time` of a lattice that has not been stepped, from the formulas of toda/chain.h
 * written out in q and p, with extrapolated Runge-Kutta steps. It is good to about 1e-13. */
phase_point exact_point(const toda_lattice *lattice, double time);

/* Replaces a lattice and its stepper by what their checkpoint restores. `method` is NULL for a
 * built-in one. */
void reload(toda_lattice **lattice, toda_stepper **stepper, const toda_method *method);

#endif
