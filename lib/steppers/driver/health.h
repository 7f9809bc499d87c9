/* Warns of a step that is unstable, and of a conserved energy that has run away.
 *
 * A look costs as much as some tens of Verlet steps, so looks grow rarer as a stepper gets older.
 * They only read the lattice. `dt` is the length of the run's steps, or 0 under error control. */
#ifndef TODAI_STEPPERS_DRIVER_HEALTH_H
#define TODAI_STEPPERS_DRIVER_HEALTH_H

#include "steppers/driver/state.h"

/* Whether the model's equations conserve its energy. */
bool todai_energy_is_conserved(const todai_model *model);

/* Whether the chain's own equations do, whatever baths a stepper adds. */
bool todai_conserves_energy(const toda_lattice *lattice);

/* The sum over the particles of value^2 / (2 mass), where the value is the force or the momentum.
 * It is 0 if it cannot be had. */
double todai_half_sum_of_squares(const toda_lattice *lattice, bool of_forces);

/* What a tolerance is relative to: the size of `energy`, unless its terms cancel. */
double todai_energy_scale(const toda_lattice *lattice, double energy);

/* Sets the option `energy_tolerance`, or refuses it if the energy is not conserved. */
toda_status todai_health_expect(toda_stepper *stepper, double tolerance, toda_error *error);

/* Before a call's steps, which cover the time `span`. */
void todai_health_enter(toda_stepper *stepper, double span, double dt);

/* Between its batches. */
void todai_health_pass(toda_stepper *stepper, double dt);

/* After its steps. */
void todai_health_leave(toda_stepper *stepper, double dt, bool blew_up);

/* Steps since the stepper was made or loaded. */
static inline uint64_t todai_health_life(const toda_stepper *stepper)
{
    return stepper->health.life_before + stepper->progress.age;
}

/* Whether a call of `steps` more steps, with no edit or new dt before it, ends with a look. */
static inline bool todai_health_is_due(const toda_stepper *stepper, uint64_t steps)
{
    return todai_health_life(stepper) + steps >= stepper->health.next_look;
}

#endif
