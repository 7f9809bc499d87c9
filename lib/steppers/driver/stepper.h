/* A stepper's storage and fresh starts. */
#ifndef TODAI_STEPPERS_DRIVER_STEPPER_H
#define TODAI_STEPPERS_DRIVER_STEPPER_H

#include "steppers/driver/state.h"
#include "steppers/plain/call.h"

/* Marks the stepper as current, with this progress, and lays out zeroed history for the caller to
 * fill: entry i of array k is history[k][todai_lattice_offset(lattice) + i]. It fails if the
 * lattice's form or window is not one that this method could have left. */
toda_status todai_stepper_resume(toda_stepper *stepper, const todai_progress *progress,
                                 toda_error *error);

/* Lays the stepper's planes out like the lattice's, keeping the history of the sites in both. */
toda_status todai_stepper_match_layout(toda_stepper *stepper, toda_error *error);

/* The largest entry of the state. */
double todai_stepper_amplitude(const toda_stepper *stepper);

/* For tests: leaves every step to the method's own `advance`. Call it before the first. */
toda_status todai_stepper_force_plain(toda_stepper *stepper, toda_error *error);

/* The one history array that outlives an edit of the state, by entry: Nose-Hoover's z, which is
 * part of the system. NULL for other methods, and after a new seed or a new setting of the clock.
 */
double *todai_stepper_lasting_history(const toda_stepper *stepper);

/* For a new stepper: returns that array for the caller to fill, or NULL if the method has none. The
 * next step is still a fresh start. */
double *todai_stepper_adopt_history(toda_stepper *stepper);

/* Forgets progress and other history, and puts the state in the method's variables. */
toda_status todai_stepper_start_afresh(toda_stepper *stepper, toda_error *error);

#endif
