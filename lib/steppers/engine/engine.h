/* The engine: takes a splitting's steps on a folded copy of the state. See docs/engine.md. */
#ifndef TODAI_STEPPERS_ENGINE_H
#define TODAI_STEPPERS_ENGINE_H

#include "steppers/driver/state.h"

/* The one place where a stepper's path is chosen: sets `stepper->engine` if the engine serves its
 * method, model and options. Otherwise the method's own `advance` takes the steps. */
toda_status todai_engine_choose(toda_stepper *stepper, toda_error *error);

/* Lets go of the stepper's engine, if it has one. The lattice may be gone. */
void todai_engine_release(toda_stepper *stepper);

/* After the lattice was refreshed and then changed: the next load starts from it. */
void todai_engine_unload(toda_stepper *stepper);

/* After the infinite lattice's window has moved from the sites [first, first + count): carries the
 * state over as it is, so that the moves of the window change no bit. */
toda_status todai_engine_follow(toda_stepper *stepper, int64_t first, size_t count,
                                toda_error *error);

/* Readies the engine for steps of dt, once the stepper is prepared and its clock is on their
 * stretch. It allocates only on the infinite lattice, and once for a long stretched ring with
 * on-site forces. */
toda_status todai_engine_load(toda_stepper *stepper, double dt, toda_error *error);

/* After that: makes a set of tangent vectors orthonormal if it is time, and lowers `*steps` to the
 * next such time. */
toda_status todai_engine_orthonormalise(toda_stepper *stepper, uint64_t *steps, toda_error *error);

/* Whether steps of dt need neither of those calls. */
bool todai_engine_is_ready(const toda_stepper *stepper, double dt);

/* The message for TODA_ERROR_BLOWUP or TODA_ERROR_CALLBACK from a call that took no step. */
toda_status todai_engine_explain(toda_stepper *stepper, toda_status status, toda_error *error);

/* How many steps the next call should take, at most. */
uint64_t todai_engine_batch(const toda_stepper *stepper, bool is_polled);

/* Takes `*steps` steps, which the caller then counts on the clock. If one fails, it takes those
 * before that and lowers `*steps`: with TODA_ERROR_BLOWUP or TODA_ERROR_CALLBACK, or with
 * TODA_ERROR_ACCURACY for a wave at the edge of the infinite lattice's window. */
toda_status todai_engine_run(toda_stepper *stepper, uint64_t *steps);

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
