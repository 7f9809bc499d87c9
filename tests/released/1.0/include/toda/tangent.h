/** @file
 * Tangent dynamics and the largest Lyapunov exponent.
 *
 * A tangent method steps a finite chain together with an infinitesimal change (dr, dp) of its
 * strains and momenta. It is a method like any other, so it serves in steppers, ensembles and
 * checkpoints. The vector starts afresh whenever the stepper does: when it is made, and after the
 * lattice is edited. It starts as a random unit vector, from toda_stepper_options::seed.
 */
#ifndef TODA_TANGENT_H
#define TODA_TANGENT_H

#include <toda/stepper.h>

TODA_BEGIN_DECLS

/** Makes the tangent method of a symplectic splitting that has no corrector, such as "sb3a". The
 * vector follows the exact derivative of each step. The name is "tangent-" and the splitting's.
 * Free it with toda_method_free(). @since 1.0 */
TODA_API toda_status toda_method_tangent(toda_method **method, const toda_method *splitting,
                                         toda_error *error);

/** Starts afresh from this vector, now and at every later fresh start. @p dr has an entry for each
 * bond and @p dp for each particle. NULL stands for zeros, but not all may be zero. @since 1.0 */
TODA_API toda_status toda_tangent_set(toda_stepper *stepper, const double *dr, const double *dp,
                                      toda_error *error);

/** Reads the vector as a unit vector (@p dr, @p dp) and the natural logarithm of its Euclidean
 * length, which cannot overflow. Any output may be NULL. @since 1.0 */
TODA_API toda_status toda_tangent_get(const toda_stepper *stepper, double *dr, double *dp,
                                      double *log_length, toda_error *error);

/** The estimate of the largest Lyapunov exponent: the logarithm of the vector's growth since the
 * fresh start, divided by the time that has passed. It is 0 before any has. @since 1.0 */
TODA_API toda_status toda_tangent_lyapunov(const toda_stepper *stepper, double *exponent,
                                           toda_error *error);

TODA_END_DECLS

#endif
