/** @file
 * Periodic orbits by Newton's method, their Floquet multipliers, and branches of them.
 *
 * They need LAPACK, and a chain with fixed, periodic or free ends and no hook. An orbit is a
 * ::toda_wave, whose calls give its state and its summary.
 */
#ifndef TODA_ORBITS_H
#define TODA_ORBITS_H

#include <toda/waves.h>

TODA_BEGIN_DECLS

/** The most particles of a periodic orbit. @since 1.2 */
#define TODA_MAX_ORBIT_PARTICLES 2048

/** Finds an orbit of the period 2 pi / @p frequency near the state of @p guess, at its time.
 *
 * If the chain depends on the time, it must have that period too. Otherwise it must have no
 * damping, and a guess at rest gives the orbit at a moment of rest. The function that
 * toda_lattice_set_progress() gave the guess can stop the search.
 * @retval TODA_ERROR_ACCURACY No orbit was found, or only the state of rest. @since 1.2 */
TODA_API toda_status toda_wave_new_orbit(toda_wave **orbit, const toda_lattice *guess,
                                         double frequency, toda_error *error);

/** Writes an orbit's 2N Floquet multipliers, the largest in size first. Those that a symmetry
 * makes 1 are exactly 1. @since 1.2 */
TODA_API toda_status toda_wave_multipliers(const toda_wave *orbit, double *real, double *imaginary,
                                           toda_error *error);

/** What happens on a branch; see toda_wave_summary::marks. @since 1.2 */
typedef enum toda_mark {
    TODA_MARK_FOLD = 1, /**< The parameter turns back at this orbit. */
    /** The count of unstable multipliers has changed since the last orbit that is not a fold. */
    TODA_MARK_STABILITY = 2,
    /** Another branch meets this one, or passes too near to be told apart, since the last orbit. */
    TODA_MARK_BRANCHING = 4
} toda_mark;

/** Gives the chain and the frequency for a @p value of the parameter. It points @p lattice at one
 * that lives until the next call, of whose state only the stretch or the walls count. The frequency
 * starts as the first orbit's, and may be left so.
 * @return 0, or nonzero to fail the call with ::TODA_ERROR_CALLBACK. @since 1.2 */
typedef int (*toda_family_fn)(double value, const toda_lattice **lattice, double *frequency,
                              void *context);

/** What to follow an orbit along. @since 1.2 */
typedef struct toda_branch_options {
    size_t size; /**< `sizeof(toda_branch_options)`. */
    /** NULL makes the frequency the parameter. Each ::toda_drive's then changes in proportion. */
    toda_family_fn family;
    void *context; /**< Passed to `family`. */
    double start;  /**< The first orbit's value of the parameter; 0 if there is no `family`. */
    double to;     /**< The value at which the branch ends. */
    /** The distance between two orbits, in which the whole way from `start` to `to` counts as 1,
     * and so does the size of the state. From 1e-4 to 0.5; 0 means 0.05. */
    double step;
} toda_branch_options;

/** A family of orbits that is being followed by pseudo-arclength continuation. @since 1.2 */
typedef struct toda_branch toda_branch;

/** Starts a branch at @p orbit, which it does not keep. @since 1.2 */
TODA_API toda_status toda_branch_new(toda_branch **branch, const toda_wave *orbit,
                                     const toda_branch_options *options, toda_error *error);

/** Makes the next orbit, beginning with the first, for the caller to free. After the one at
 * toda_branch_options::to, it gives NULL. A branch may turn away and never get there.
 * @retval TODA_ERROR_ACCURACY The branch ends, and the message says where and why. @since 1.2 */
TODA_API toda_status toda_branch_next(toda_branch *branch, toda_wave **orbit, toda_error *error);

/** Frees a branch; NULL is fine. @since 1.2 */
TODA_API void toda_branch_free(toda_branch *branch);

TODA_END_DECLS

#endif
