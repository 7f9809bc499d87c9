/* The engine: takes a splitting's steps on a folded copy of the state. See docs/engine.md. */
#ifndef TODAI_STEPPERS_ENGINE_H
#define TODAI_STEPPERS_ENGINE_H

#include "steppers/driver/stepper.h"

/* What a checkpoint must hold besides the lattice and the history, in doubles. The words do not
 * depend on the kernel or the threads. The size is 0 if there is nothing to save. */
size_t todai_engine_saved_size(const toda_stepper *stepper);
void todai_engine_save(const toda_stepper *stepper, double *words);

/* Comes after todai_stepper_resume() and the history. With no words, the engine starts from the
 * lattice. */
toda_status todai_engine_restore(toda_stepper *stepper, const double *words, size_t count,
                                 toda_error *error);

/* Running sums, at the end of each step, of p^2 / m by entry and of the heat current by bond.
 * Starting returns false if this stepper cannot keep them. None of this changes the trajectory. */
bool todai_engine_start_sums(toda_stepper *stepper);
void todai_engine_stop_sums(toda_stepper *stepper);

/* These add the sums to one number for each of the lattice's entries. Taking zeroes them. */
void todai_engine_peek_sums(const toda_stepper *stepper, double *temperature, double *currents);
void todai_engine_take_sums(toda_stepper *stepper, double *temperature, double *currents);

#endif
