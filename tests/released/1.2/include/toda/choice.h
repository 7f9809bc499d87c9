/** @file
 * Choosing a method and a step for a run, from short trials on copies of its lattices.
 *
 * | The run has | The tolerance bounds |
 * |---|---|
 * | A conserved energy E | The largest change of E in the whole run, relative to E |
 * | Damping, drives or a hook | The error of E over ten of the fastest periods, relative to the
 * largest E | | Baths or momentum exchange | The relative bias of the temperature |
 *
 * Where the terms of E cancel, a sixteenth of the kinetic energy stands for it. The choice is a
 * forecast. It depends on counts of work, and never on the clock or on threads.
 */
#ifndef TODA_CHOICE_H
#define TODA_CHOICE_H

#include <toda/stepper.h>

TODA_BEGIN_DECLS

/** What a run needs of its method. @since 1.2 */
typedef enum toda_goal_flag {
    TODA_GOAL_FIXED_STEP = 1, /**< It must not be adaptive. */
    /** It is to carry tangent vectors, so it must be a splitting, and its step must resolve the
     * modes that the state leaves at rest too. */
    TODA_GOAL_TANGENTS = 2
} toda_goal_flag;

/** The run that a method is wanted for. @since 1.2 */
typedef struct toda_goal {
    size_t size;      /**< `sizeof(toda_goal)`. */
    double time;      /**< Where the run ends. */
    double tolerance; /**< From 1e-15 to 0.1. 0 means 1e-8, or with baths or exchange 1e-3. */
    double dt;        /**< If it is positive, the step is this and only the method is chosen. */
    double interval;  /**< If it is positive, a step that is chosen divides it. */
    /** Times that the steps should land on, if that shortens them by less than half; or NULL. */
    const double *times;
    size_t time_count;         /**< How many `times`. */
    size_t members;            /**< How many chains will run, if more than are shown. */
    uint64_t flags;            /**< A sum of ::toda_goal_flag. */
    toda_progress_fn progress; /**< Is called during the trials, and may stop them; or NULL. */
    void *context;             /**< Passed to `progress`. */
} toda_goal;

/** A method and how to run it. @since 1.2 */
typedef struct toda_choice {
    size_t size;               /**< `sizeof(toda_choice)`. */
    const toda_method *method; /**< A built-in method. */
    double dt;                 /**< For toda_stepper_advance(); 0 for an adaptive method. */
    double tolerance;          /**< For toda_stepper_options::tolerance. */
    /** For toda_stepper_options::energy_tolerance; 0 if the run does not conserve its energy. */
    double energy_tolerance;
    double estimate; /**< The error that is expected, with a margin, in the goal's measure. */
    int compensated; /**< For toda_stepper_options::compensated. */
    int reserved;    /**< 0. */
} toda_choice;

/** Fills @p choice, whose `size` must be set, with the cheapest way that it finds to take @p count
 * lattices to the goal. They are members of one ensemble, or a few that stand for it, and do not
 * change. @p options may be NULL; its kernel, threads, baths and `compensated` are respected.
 *
 * If the tolerance seems out of reach, as it may be at a given step, the call still succeeds with
 * the best that it found, and the first lattice gets a ::TODA_WARNING_ACCURACY. @since 1.2 */
TODA_API toda_status toda_choose(toda_choice *choice, toda_lattice *const *lattices, size_t count,
                                 const toda_goal *goal, const toda_stepper_options *options,
                                 toda_error *error);

TODA_END_DECLS

#endif
