/* The map that takes a state once round the period, and its derivative.
 *
 * A state is the N displacements, and then the N momenta in a unit that makes both alike in size.
 */
#ifndef TODAI_WAVES_SHOOTING_H
#define TODAI_WAVES_SHOOTING_H

#include <stdbool.h>
#include <toda/lattice.h>

#include "core/progress.h"

#define TODAI_ORBITS "periodic orbits"

typedef struct todai_shooting {
    const toda_lattice *lattice; /* for its chain, its clock, and its stretch or walls */
    double frequency, period, unit;
    size_t particles;
    bool is_driven;   /* the chain depends on the time, so an orbit's phase is not free */
    bool floats;      /* shifting every q changes no force */
    bool dissipates;  /* a force depends on the momenta */
    double steps;     /* of the tangent method in a period; 0 until it is calibrated */
    double roughness; /* the relative error of a tangent vector with those */
    todai_listener listener;
} todai_shooting;

/* Sets the fields up to `dissipates`, and the unit only if it is 0. It refuses a chain that can
 * have no such orbit. */
toda_status todai_shooting_aim(todai_shooting *shot, const toda_lattice *lattice, double frequency,
                               toda_error *error);

toda_status todai_shooting_read(const todai_shooting *shot, const toda_lattice *lattice,
                                double *state, toda_error *error);

/* A new lattice that holds the state. */
toda_status todai_shooting_place(const todai_shooting *shot, const double *state,
                                 toda_lattice **lattice, toda_error *error);

/* Steps a lattice to rounding. `longest` bounds the step, unless it is 0. */
toda_status todai_shooting_advance(const todai_shooting *shot, toda_lattice *lattice, double span,
                                   double longest, toda_error *error);

/* The state after so many periods. */
toda_status todai_shooting_flow(const todai_shooting *shot, const double *state, double periods,
                                double *end, toda_error *error);

/* The state's rate of change, divided by the frequency. */
toda_status todai_shooting_velocity(const todai_shooting *shot, const double *state,
                                    double *velocity, toda_error *error);

/* Chooses the steps of the tangent method for orbits near this state. */
toda_status todai_shooting_calibrate(todai_shooting *shot, const double *state, toda_error *error);

/* The first `count` columns of the flow's derivative. */
toda_status todai_shooting_derivative(const todai_shooting *shot, const double *state,
                                      double periods, size_t count, double *columns,
                                      toda_error *error);

/* Each symmetry moves an orbit to another along a direction, and conserves a quantity with a
 * gradient. This writes up to two such pairs of unit vectors, each direction before its gradient.
 */
toda_status todai_shooting_symmetries(const todai_shooting *shot, const double *state,
                                      bool with_phase, double *pairs, size_t *count,
                                      toda_error *error);

#endif
