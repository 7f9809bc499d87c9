/** @file
 * The driver: a method bound to a lattice.
 *
 * The bits of a trajectory depend on the data, the method, its options and the steps. They do not
 * depend on how the steps are split among calls, on observing, or on threads. After any failure
 * the lattice holds the last good state, at its true time. An unstable step, or an energy that has
 * run away, leaves a warning in toda_lattice_warnings().
 */
#ifndef TODA_STEPPER_H
#define TODA_STEPPER_H

#include <toda/method.h>

TODA_BEGIN_DECLS

/** A method bound to a lattice. @since 1.0 */
typedef struct toda_stepper toda_stepper;

/** The most steps that one call takes: 2^53. @since 1.0 */
#define TODA_MAX_STEPS UINT64_C(9007199254740992)

/** Looks at a lattice, which it must not change or keep, and returns nonzero to stop the run
 * there with ::TODA_STOPPED. @since 1.0 */
typedef int (*toda_observer_fn)(const toda_lattice *lattice, void *context);

/** Sets @p value to a continuous function of the state, whose zeros are events.
 * @return 0, or nonzero to fail the call with ::TODA_ERROR_CALLBACK. @since 1.1 */
typedef int (*toda_event_fn)(const toda_lattice *lattice, double *value, void *context);

/** What an observer leaves out, and what an event does. @since 1.1 */
typedef enum toda_observer_flag {
    TODA_OBSERVER_SKIP_START = 1, /**< Do not show the start, as when a run is resumed. */
    TODA_OBSERVER_SKIP_END = 2,   /**< Show the end only if it is a sample. */
    TODA_OBSERVER_RISING = 4,     /**< Count only the events at which the function rises. */
    TODA_OBSERVER_FALLING = 8,    /**< Count only those at which it falls. */
    /** The first event ends the run with ::TODA_STOPPED. Otherwise the events are the samples. */
    TODA_OBSERVER_STOP_AT_EVENT = 16
} toda_observer_flag;

/** Watches a run. `observe` sees its start, its end and the samples between, each once. Samples
 * lie on the lattice's clock, so a run that is split or resumed keeps them, and they never change
 * the trajectory. Without `every`, `interval`, `times` or `event`, each step is a sample.
 * @since 1.0 */
typedef struct toda_observer {
    size_t size;              /**< `sizeof(toda_observer)`. */
    toda_observer_fn observe; /**< Called at each sample, or NULL. */
    /** Called between batches of steps, or NULL: the place for progress, signals and checkpoints.
     * A run that it stops can go on with the same bits. */
    toda_observer_fn poll;
    void *context;  /**< Passed to each of the functions. */
    uint64_t every; /**< Sample when the count of steps is a multiple of this. */
    /** Or sample at each multiple of this time. A fixed step samples at the first step that
     * reaches it; an adaptive method gives the exact time, between its steps. */
    double interval;
    /** If positive, the times are log-spaced: `interval` 10^(k / `per_decade`) for k = 0, 1, 2 and
     * so on, and their negatives. @since 1.1 */
    double per_decade;
    const double *times; /**< Or sample at these times, in rising order. @since 1.1 */
    size_t time_count;   /**< How many `times`. @since 1.1 */
    /** Or NULL. It is called after every step, and on states within steps. Each change of its sign
     * is found to the method's accuracy; with baths, the end of the step stands for it. @since 1.1
     */
    toda_event_fn event;
    uint64_t flags; /**< A sum of ::toda_observer_flag. @since 1.1 */
} toda_observer;

/** Binds @p method to @p lattice, which must exist whenever the stepper is used. @p options may be
 * NULL. All memory for a finite chain is allocated here. @since 1.0 */
TODA_API toda_status toda_stepper_new(toda_stepper **stepper, toda_lattice *lattice,
                                      const toda_method *method,
                                      const toda_stepper_options *options, toda_error *error);

/** toda_stepper_new() with a built-in method's name. @since 1.0 */
TODA_API toda_status toda_stepper_new_named(toda_stepper **stepper, toda_lattice *lattice,
                                            const char *name, const toda_stepper_options *options,
                                            toda_error *error);

/** Frees a stepper, before or after its lattice; NULL is fine. @since 1.0 */
TODA_API void toda_stepper_free(toda_stepper *stepper);

/** The stepper's method; NULL for NULL. @since 1.0 */
TODA_API const toda_method *toda_stepper_method(const toda_stepper *stepper);

/** The stepper's options, with defaults filled in; NULL for NULL. @since 1.0 */
TODA_API const toda_stepper_options *toda_stepper_get_options(const toda_stepper *stepper);

/** The `history_values` numbers that the method keeps, until the next step; NULL for NULL. @p count
 * gets how many, and may be NULL. @since 1.1 */
TODA_API const double *toda_stepper_values(const toda_stepper *stepper, size_t *count);

/** How often the stepper has evaluated the forces of its chain since it was made or loaded; 0 for
 * NULL. Rejected steps, iterations, searches for contacts and steps to samples all count. A product
 * with the force's Jacobian counts as one, and so does each order of a Taylor step. Tangent vectors
 * do not count, nor does what a user's method works out without its frame. @since 1.2 */
TODA_API uint64_t toda_stepper_forces(const toda_stepper *stepper);

/** Takes one step of @p dt, which may be negative. An adaptive method covers @p dt in as many
 * steps as it needs. @since 1.0 */
TODA_API toda_status toda_stepper_step(toda_stepper *stepper, double dt, toda_error *error);

/** Takes @p count steps of @p dt, as that many calls of toda_stepper_step() would. @p observer may
 * be NULL. @since 1.0 */
TODA_API toda_status toda_stepper_run(toda_stepper *stepper, double dt, uint64_t count,
                                      const toda_observer *observer, toda_error *error);

/** Goes to exactly @p time, forwards or backwards, in steps of |dt|.
 *
 * If dt does not divide the span up to rounding, the last step is shorter. For an adaptive method
 * |dt| is the longest step allowed, and 0 allows any. On the infinite lattice, a span in which
 * sound would cross ::TODA_MAX_SITES is refused. @p observer may be NULL. @since 1.0 */
TODA_API toda_status toda_stepper_advance(toda_stepper *stepper, double time, double dt,
                                          const toda_observer *observer, toda_error *error);

/** Steps a caller's own arrays of a finite chain's N displacements and momenta: writes them to the
 * lattice, takes @p count steps of @p dt, and reads them back. They may be edited freely between
 * calls; while they are not, the bits are those of one unbroken run. @since 1.0 */
TODA_API toda_status toda_stepper_run_arrays(toda_stepper *stepper, double *q, double *p, double dt,
                                             uint64_t count, toda_error *error);

/** toda_stepper_run_arrays() under an @p observer, which may be NULL. Its functions see the
 * lattice; the arrays are filled when the call returns, after a stop too. @since 1.1 */
TODA_API toda_status toda_stepper_run_arrays_observed(toda_stepper *stepper, double *q, double *p,
                                                      double dt, uint64_t count,
                                                      const toda_observer *observer,
                                                      toda_error *error);

/** Puts the infinite lattice to rest outside @p count sites from @p first on, so that they are no
 * longer stepped. Unlike a write, it keeps the method's history. Use it to follow a soliton, or to
 * drop what cannot reach the sites of interest in time: the cut sends out waves of its own, at
 * about the speed of sound. @since 1.0 */
TODA_API toda_status toda_stepper_crop(toda_stepper *stepper, int64_t first, size_t count,
                                       toda_error *error);

TODA_END_DECLS

#endif
