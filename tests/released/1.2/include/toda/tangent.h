/** @file
 * Tangent dynamics: Lyapunov exponents, and the tangent matrix of a run.
 *
 * A tangent method steps a finite chain together with infinitesimal changes of its state, which
 * follow the exact derivative of each step. It is a method like any other, so it serves in
 * steppers, ensembles and checkpoints. The vectors start afresh whenever the stepper does: when it
 * is made or reseeded, and after the lattice is edited. A chain with a force hook is refused.
 */
#ifndef TODA_TANGENT_H
#define TODA_TANGENT_H

#include <toda/stepper.h>

TODA_BEGIN_DECLS

/** Makes the tangent method of a symplectic splitting that has no corrector, such as "sb3a". It
 * carries one vector (dr, dp), which starts as a random unit vector from
 * toda_stepper_options::seed. The name is "tangent-" and the splitting's. Free it with
 * toda_method_free(). @since 1.0 */
TODA_API toda_status toda_method_tangent(toda_method **method, const toda_method *splitting,
                                         toda_error *error);

/** Starts afresh from this vector, now and at every later fresh start. @p dr has an entry for each
 * bond and @p dp for each particle. NULL stands for zeros, but not all may be zero. With an on-site
 * potential, the walls are not moved, or else the first particle is not. @since 1.0 */
TODA_API toda_status toda_tangent_set(toda_stepper *stepper, const double *dr, const double *dp,
                                      toda_error *error);

/** Reads the vector as a unit vector (@p dr, @p dp) and the natural logarithm of its Euclidean
 * length, which cannot overflow. Any output may be NULL. @since 1.0 */
TODA_API toda_status toda_tangent_get(const toda_stepper *stepper, double *dr, double *dp,
                                      double *log_length, toda_error *error);

/** The estimate of the largest Lyapunov exponent: the logarithm of the first vector's growth since
 * the fresh start, divided by the time that has passed. It is 0 before any has. @since 1.0 */
TODA_API toda_status toda_tangent_lyapunov(const toda_stepper *stepper, double *exponent,
                                           toda_error *error);

/** The most tangent vectors of a stepper. @since 1.1 */
#define TODA_MAX_TANGENTS 4096

/** The most tangent vectors of the kind ::TODA_TANGENTS_ALIGNING. @since 1.2 */
#define TODA_MAX_ALIGNING 128

/** How a set of tangent vectors is kept. @since 1.1 */
typedef enum toda_tangents_kind {
    /** For the Lyapunov spectrum. They start at random, from toda_stepper_options::seed, and are
     * made orthonormal again every 16 steps. count^2 N is at most 2^30. */
    TODA_TANGENTS_ORTHONORMAL = 0,
    /** For the tangent matrix. They start as the first columns of the identity, and grow freely. */
    TODA_TANGENTS_FREE = 1,
    /** Orthonormal ones that also give toda_tangent_alignment(). @since 1.2 */
    TODA_TANGENTS_ALIGNING = 2
} toda_tangents_kind;

/** Like toda_method_tangent(), with @p count vectors (dq, dp) of 2N numbers each. A count of 0
 * stands for all 2N. The name is "spectrum", "matrix" or "gali" for the three kinds, then
 * the count unless it is 0, a hyphen and the splitting's name: "spectrum4-sb3a". @since 1.1 */
TODA_API toda_status toda_method_tangents(toda_method **method, const toda_method *splitting,
                                          size_t count, toda_tangents_kind kind, toda_error *error);

/** Makes any tangent method of a built-in splitting from its name, such as a checkpoint gives. Free
 * it with toda_method_free(). @since 1.1 */
TODA_API toda_status toda_method_tangent_named(toda_method **method, const char *name,
                                               toda_error *error);

/** How many tangent vectors a stepper carries; 0 for another method, or for NULL. @since 1.1 */
TODA_API size_t toda_tangent_count(const toda_stepper *stepper);

/** Writes toda_tangent_count() estimates of Lyapunov exponents, as toda_tangent_lyapunov() does the
 * first. They tend to the largest ones, in falling order. @since 1.1 */
TODA_API toda_status toda_tangent_spectrum(const toda_stepper *stepper, double *exponents,
                                           toda_error *error);

/** Writes the natural logarithms of GALI_1 to GALI_K, for K = toda_tangent_count(). GALI_k is the
 * volume that the first k vectors would span if each were only ever scaled to length 1.
 * @since 1.2 */
TODA_API toda_status toda_tangent_alignment(const toda_stepper *stepper, double *log_gali,
                                            toda_error *error);

/** Writes the free vectors as the columns of a matrix with 2N rows, row by row. With all 2N vectors
 * and their usual start, entry (i, j) is the derivative of z[i] now by z[j] at the fresh start,
 * where z is the N displacements and then the N momenta. @since 1.1 */
TODA_API toda_status toda_tangent_matrix(const toda_stepper *stepper, double *matrix,
                                         toda_error *error);

/** Starts the vectors of toda_method_tangents() afresh from these, now and at every later fresh
 * start. @p vectors has toda_tangent_count() rows, each dq and then dp. Orthonormal ones are made
 * so first, and must be independent. @since 1.1 */
TODA_API toda_status toda_tangent_set_vectors(toda_stepper *stepper, const double *vectors,
                                              toda_error *error);

/** Reads the vectors, in the rows that toda_tangent_set_vectors() takes. @since 1.1 */
TODA_API toda_status toda_tangent_get_vectors(const toda_stepper *stepper, double *vectors,
                                              toda_error *error);

TODA_END_DECLS

#endif
