/* Keeps the infinite lattice's window a safe margin wider than the disturbance.
 *
 * It is refitted at step counts that depend only on the run, never on how the run is split into
 * calls. On a finite chain these calls do nothing. */
#ifndef TODAI_STEPPERS_DRIVER_FOLLOW_H
#define TODAI_STEPPERS_DRIVER_FOLLOW_H

#include "steppers/driver/stepper.h"

/* Before a step: starts afresh if the lattice was edited, and refits its window if that is due. */
toda_status todai_stepper_prepare(toda_stepper *stepper, toda_error *error);

/* How many of `wanted` steps come before the next refit; at least 1. */
uint64_t todai_window_steps_left(const toda_stepper *stepper, double dt, uint64_t wanted);

void todai_window_count_steps(toda_stepper *stepper, double dt, uint64_t steps);

/* The longest step that the margin can take. */
double todai_window_longest_step(const toda_stepper *stepper);

/* Whether the sum of the sizes of x and y at the window's two edges is still negligible. */
bool todai_window_edges_are_quiet(const toda_stepper *stepper, double size);

/* Fails with TODA_ERROR_ACCURACY, for a step that let a wave reach an edge. */
toda_status todai_window_fail(const toda_stepper *stepper, toda_error *error);

/* TODA_ERROR_ACCURACY if the attempted step let a wave reach an edge. */
toda_status todai_window_check_edges(const toda_stepper *stepper, toda_error *error);

/* Makes a refit due now; false if the window is new already. */
bool todai_window_refit_early(toda_stepper *stepper);

#endif
