/** @file
 * Many lattices stepped at once, across threads and vector lanes.
 *
 * Each member gets the same bits as it would from a stepper of its own. Members share vector lanes
 * when the method is a plain splitting and neighbouring members have the same built-in potential,
 * ends and length of at most 1,024; their masses and springs may differ.
 */
#ifndef TODA_ENSEMBLE_H
#define TODA_ENSEMBLE_H

#include <toda/stepper.h>

TODA_BEGIN_DECLS

/** One method bound to many lattices. @since 1.0 */
typedef struct toda_ensemble toda_ensemble;

/** The most members of an ensemble. @since 1.0 */
#define TODA_MAX_MEMBERS 1048576

/** Binds @p method to @p count distinct lattices, which stay the caller's to read and edit between
 * calls. `threads` in @p options shares out the members, and member i gets `seed` + i.
 * @since 1.0 */
TODA_API toda_status toda_ensemble_new(toda_ensemble **ensemble, toda_lattice *const *lattices,
                                       size_t count, const toda_method *method,
                                       const toda_stepper_options *options, toda_error *error);

/** Gathers @p count steppers of distinct lattices, such as ones restored from checkpoints. They
 * stay the caller's. @p threads shares them out, and 0 means 1. @since 1.0 */
TODA_API toda_status toda_ensemble_from_steppers(toda_ensemble **ensemble,
                                                 toda_stepper *const *steppers, size_t count,
                                                 int threads, toda_error *error);

/** Frees an ensemble but not its lattices; NULL is fine. @since 1.0 */
TODA_API void toda_ensemble_free(toda_ensemble *ensemble);

/** toda_stepper_run() for every member. A member that fails keeps its last good state and sits out
 * until its lattice is edited; the call still succeeds. See toda_ensemble_status(). @since 1.0 */
TODA_API toda_status toda_ensemble_run(toda_ensemble *ensemble, double dt, uint64_t count,
                                       toda_error *error);

/** toda_stepper_advance() for every member, with failures as in toda_ensemble_run(). @since 1.0 */
TODA_API toda_status toda_ensemble_advance(toda_ensemble *ensemble, double time, double dt,
                                           toda_error *error);

/** ::TODA_OK while member @p index is running; otherwise why it stopped. @since 1.0 */
TODA_API toda_status toda_ensemble_status(const toda_ensemble *ensemble, size_t index,
                                          toda_error *error);

/** A member's stepper; NULL past the last. @since 1.0 */
TODA_API toda_stepper *toda_ensemble_stepper(toda_ensemble *ensemble, size_t index);

TODA_END_DECLS

#endif
