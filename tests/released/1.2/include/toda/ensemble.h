/** @file
 * Many lattices stepped at once, across threads and vector lanes.
 *
 * Each member gets the same bits as it would from a stepper of its own. Members share vector lanes
 * where their chains and their method allow it; docs/ensembles.md says when.
 */
#ifndef TODA_ENSEMBLE_H
#define TODA_ENSEMBLE_H

#include <toda/statistics.h>

TODA_BEGIN_DECLS

/** One method bound to many lattices. @since 1.0 */
typedef struct toda_ensemble toda_ensemble;

/** The most members of an ensemble. @since 1.0 */
#define TODA_MAX_MEMBERS 1048576

/** Looks at an ensemble through toda_ensemble_sample(), and returns nonzero to stop the run there
 * with ::TODA_STOPPED. @since 1.1 */
typedef int (*toda_ensemble_fn)(const toda_ensemble *ensemble, void *context);

/** Watches an ensemble. Each member has the samples that a ::toda_observer with the same fields
 * would give it alone. `observe` and `poll` run on the caller's thread while all members wait, and
 * either may save the ensemble. After a stop or such a save, toda_ensemble_advance_observed() goes
 * on with the bits and samples of an unbroken run, and does not show its start. @since 1.1 */
typedef struct toda_ensemble_observer {
    size_t size; /**< `sizeof(toda_ensemble_observer)`. */
    /** Called whenever each member has reached its next sample or has no more; or NULL. A
     * checkpoint saved from here shows the same samples again when it is resumed. */
    toda_ensemble_fn observe;
    /** Called about ten times a second, or NULL. A run that it stops leaves the members at
     * different times. */
    toda_progress_fn poll;
    void *context;       /**< Passed to each of the functions. */
    uint64_t every;      /**< As in ::toda_observer. */
    double interval;     /**< As in ::toda_observer. */
    double per_decade;   /**< As in ::toda_observer. */
    const double *times; /**< As in ::toda_observer. */
    size_t time_count;   /**< As in ::toda_observer. */
    /** As in ::toda_observer, but called on several threads at once. A member that an event stops
     * has the status ::TODA_STOPPED, and sits out like one that failed. */
    toda_event_fn event;
    uint64_t flags; /**< A sum of ::toda_observer_flag. */
} toda_ensemble_observer;

/** The seed of @p member in the family of streams that @p seed names. Families do not overlap, as
 * the seeds 1 + i and 2 + i do. Members' seeds are consecutive, so give toda_ensemble_new() that of
 * its first member. @since 1.1 */
TODA_API uint64_t toda_member_seed(uint64_t seed, uint64_t member);

/** Binds @p method to @p count distinct lattices, which stay the caller's to read and edit between
 * calls. `threads` in @p options shares out the members, and member i gets `seed` + i. Two
 * ensembles with nearby seeds therefore share members; toda_member_seed() avoids that.
 * @since 1.0 */
TODA_API toda_status toda_ensemble_new(toda_ensemble **ensemble, toda_lattice *const *lattices,
                                       size_t count, const toda_method *method,
                                       const toda_stepper_options *options, toda_error *error);

/** Gathers @p count steppers of distinct lattices, such as ones restored from checkpoints. They
 * stay the caller's. @p threads shares them out, and 0 means 1. @since 1.0 */
TODA_API toda_status toda_ensemble_from_steppers(toda_ensemble **ensemble,
                                                 toda_stepper *const *steppers, size_t count,
                                                 int threads, toda_error *error);

/** Frees an ensemble, but no lattice or stepper that the caller made; NULL is fine. @since 1.0 */
TODA_API void toda_ensemble_free(toda_ensemble *ensemble);

/** toda_stepper_run() for every member. A member that fails keeps its last good state and sits out
 * until its lattice is edited; the call still succeeds. See toda_ensemble_status(). @since 1.0 */
TODA_API toda_status toda_ensemble_run(toda_ensemble *ensemble, double dt, uint64_t count,
                                       toda_error *error);

/** toda_stepper_advance() for every member, with failures as in toda_ensemble_run(). @since 1.0 */
TODA_API toda_status toda_ensemble_advance(toda_ensemble *ensemble, double time, double dt,
                                           toda_error *error);

/** toda_ensemble_run() under an @p observer, which may be NULL. @since 1.1 */
TODA_API toda_status toda_ensemble_run_observed(toda_ensemble *ensemble, double dt, uint64_t count,
                                                const toda_ensemble_observer *observer,
                                                toda_error *error);

/** toda_ensemble_advance() under an @p observer, which may be NULL. @since 1.1 */
TODA_API toda_status toda_ensemble_advance_observed(toda_ensemble *ensemble, double time, double dt,
                                                    const toda_ensemble_observer *observer,
                                                    toda_error *error);

/** Within `observe`: member @p index at its sample. It is NULL if the member has failed or has no
 * more samples, past the last member, and outside `observe`. @since 1.1 */
TODA_API const toda_lattice *toda_ensemble_sample(const toda_ensemble *ensemble, size_t index);

/** ::TODA_OK while member @p index is running; otherwise why it stopped. @since 1.0 */
TODA_API toda_status toda_ensemble_status(const toda_ensemble *ensemble, size_t index,
                                          toda_error *error);

/** Makes member @p index sit out with the status and message of @p why, until its lattice is
 * edited. NULL or ::TODA_OK lets it run again. @since 1.1 */
TODA_API toda_status toda_ensemble_set_status(toda_ensemble *ensemble, size_t index,
                                              const toda_error *why, toda_error *error);

/** A member's stepper; NULL past the last. @since 1.0 */
TODA_API toda_stepper *toda_ensemble_stepper(toda_ensemble *ensemble, size_t index);

/** A member's lattice; NULL past the last. @since 1.1 */
TODA_API toda_lattice *toda_ensemble_lattice(toda_ensemble *ensemble, size_t index);

/** How many members there are; 0 for NULL. @since 1.1 */
TODA_API size_t toda_ensemble_count(const toda_ensemble *ensemble);

/** toda_stepper_measure() for every member, or for none if it fails. @since 1.1 */
TODA_API toda_status toda_ensemble_measure(toda_ensemble *ensemble,
                                           const toda_measurement *measurement, toda_error *error);

/** toda_stepper_collect() for every member that has not failed; one that an event stopped counts.
 * Members with no sample yet are left out, and the call is refused if that is all of them.
 * @since 1.1 */
TODA_API toda_status toda_ensemble_collect(const toda_ensemble *ensemble, size_t index,
                                           toda_statistics *statistics, toda_error *error);

TODA_END_DECLS

#endif
