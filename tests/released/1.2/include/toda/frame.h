/** @file
 * What a method works on, and the fast pieces that it can build a step from.
 */
#ifndef TODA_FRAME_H
#define TODA_FRAME_H

#include <toda/lattice.h>

TODA_BEGIN_DECLS

/** The arrays of one call to a method. The library owns and lays out all of them.
 *
 * Every array has `count` entries and is aligned to 64 bytes; entry i is site `first + i`. The
 * entries for a wall's momentum or a free end's missing bond are 0 and have a rate of 0, so a
 * method treats all entries alike. On the infinite lattice the window moves between calls, and
 * the history arrays move with it.
 *
 * Strains do not give q or the time. So on a chain with an on-site potential, a force, a drive,
 * damping or a hook, and for a method with ::TODA_METHOD_NEEDS_Q on any finite chain, two more
 * entries follow the `sites`, in which x carries them. A method that treats all entries alike
 * integrates them at its own order, and need not know of them. One that moves x by a formula of its
 * own is refused there. Where a wall is driven, x measures its bond from the wall's mean position.
 *
 * Without those entries, the library notices when a method changes the total momentum of a ring or
 * a free chain, and moves q to match. That has the method's order if x is moved by the calls below
 * alone, and order 2 otherwise. The call in which it first notices is repeated step by step.
 *
 * History is whatever a method keeps between steps. It is zero at a fresh start, rolled back with
 * a failed step, and saved in checkpoints. Use the pointer that you were given, never a copy of
 * the struct. @since 1.0 */
typedef struct toda_frame {
    size_t size;            /**< How much of this struct the running library has. */
    size_t count;           /**< Entries in each array. */
    int64_t first;          /**< The site of entry 0. */
    double *x;              /**< a - 1/2, or the strains: see ::toda_variables. */
    double *y;              /**< b, or the momenta. */
    double *const *history; /**< The method's `history_arrays` arrays. */
    double *values;         /**< The method's `history_values` numbers. */
    double *const *scratch; /**< The method's `scratch_arrays` arrays; not kept between calls. */
    const double *start_x;  /**< x as the call found it. */
    const double *start_y;  /**< y as the call found it. */
    const double *const *start_history; /**< The history arrays as the call found them. */
    double time;                        /**< The time at the start of the call. */
    uint64_t step;                      /**< The lattice's count of steps at that time. */
    uint64_t age; /**< Steps since the stepper was made or the lattice edited. */
    /** An adaptive method sets this to its step's largest local error in x and y. */
    double error;
    /** The power of dt that `error` goes with. It starts as the method's order plus 1. */
    double error_power;
    size_t sites; /**< The entries that are sites: `count`, or `count` - 2. @since 1.1 */
} toda_frame;

/** Sets (@p dx, @p dy) to the time derivative at (@p x, @p y), in the method's variables.
 *
 * Here and below, arrays have the frame's `count` entries and any alignment, and outputs must not
 * overlap inputs. If a user's potential or hook fails, the outputs become NaN and the step is
 * rolled back with ::TODA_ERROR_CALLBACK, so there is nothing to check. A call that the chain
 * cannot serve likewise fails the step, with ::TODA_ERROR_UNSUPPORTED. @since 1.0 */
TODA_API void toda_frame_rhs(toda_frame *frame, const double *x, const double *y, double *dx,
                             double *dy);

/** Sets @p force to dy/dt, which must depend on @p x alone: it cannot serve damping, or a hook that
 * reads the momenta. @since 1.0 */
TODA_API void toda_frame_force(toda_frame *frame, const double *x, double *force);

/** The exact flow of the potential energy for time @p h: y += h force(x). It includes
 * damping exactly, and a hook that reads the momenta to fourth order. @since 1.0 */
TODA_API void toda_frame_kick(toda_frame *frame, double h, const double *x, double *y);

/** The exact flow of the kinetic energy for time @p h, which is q += h p / m. The time moves
 * on with it. @since 1.0 */
TODA_API void toda_frame_drift(toda_frame *frame, double h, double *x, const double *y);

/** Sets @p sum to @p base plus the sum of `weights[j] * arrays[j]` over @p terms terms. @p sum may
 * be @p base or one of the arrays. @since 1.0 */
TODA_API void toda_frame_combine(toda_frame *frame, double *sum, const double *base, size_t terms,
                                 const double *weights, const double *const *arrays);

/** The time that belongs to @p x, which may be a stage within the step. It needs
 * ::TODA_METHOD_NEEDS_Q and a finite chain. @since 1.1 */
TODA_API double toda_frame_time(toda_frame *frame, const double *x);

/** Sets @p q to the displacements that belong to @p x, and to 0 after the sites. It needs
 * ::TODA_METHOD_NEEDS_Q. @since 1.1 */
TODA_API void toda_frame_displacements(toda_frame *frame, const double *x, double *q);

/** Sets @p velocities to p / m, and to 0 where there is no particle. Given a force in place of
 * @p y, it gives the accelerations. @since 1.1 */
TODA_API void toda_frame_velocities(toda_frame *frame, const double *y, double *velocities);

/** Sets @p product to F'(q) @p v: how the force at @p x changes along the displacements @p v, whose
 * entry for a wall must be 0. It needs ::TODA_VARIABLES_QP, and cannot serve a hook. @since 1.1 */
TODA_API void toda_frame_jacobian(toda_frame *frame, const double *x, const double *v,
                                  double *product);

/** toda_frame_drift() for the time @p drift and then toda_frame_kick() for the time @p kick, with
 * the same bits. Where it can, it makes one pass over the arrays. @since 1.2 */
TODA_API void toda_frame_drift_kick(toda_frame *frame, double drift, double kick, double *x,
                                    double *y);

/** Sets @p tensions to s V'(r) of each bond, and to 0 where there is none. @since 1.2 */
TODA_API void toda_frame_tensions(toda_frame *frame, const double *x, double *tensions);

/** Sets @p energies to s V(r) likewise. It needs ::TODA_VARIABLES_QP. @since 1.2 */
TODA_API void toda_frame_bond_energies(toda_frame *frame, const double *x, double *energies);

/** Sets @p force to the dy/dt that bonds with these tensions cause: tensions[i] - tensions[i - 1]
 * in (q, p), with the chain's ends. It includes no other force, and ignores the entries that are
 * not bonds. @since 1.2 */
TODA_API void toda_frame_force_of_tensions(toda_frame *frame, const double *tensions,
                                           double *force);

/** Splits toda_frame_force() into @p linear, which is -K q, and the @p rest. Either may be NULL,
 * and @p linear alone serves any chain. K is the Hessian of the energy of the bonds, the on-site
 * potential and the couplings at q = 0 and t = 0. On the infinite lattice, bond 0 stands for all.
 * It needs ::TODA_METHOD_NEEDS_LINEAR. @since 1.2 */
TODA_API void toda_frame_split_force(toda_frame *frame, const double *x, double *linear,
                                     double *rest);

/** The flow of the kinetic energy and the linear force for time @p h, exact to rounding. The time
 * moves on with it. It needs ::TODA_METHOD_NEEDS_LINEAR.
 *
 * A long flow goes through the chain's normal modes: by Fourier transforms if it is uniform, and by
 * their shapes if it has up to 256 particles. Any other is summed as a series, whose cost grows
 * with h times the highest frequency; the step fails if that is above 1e5. @since 1.2 */
TODA_API void toda_frame_linear_flow(toda_frame *frame, double h, double *x, double *y);

TODA_END_DECLS

#endif
