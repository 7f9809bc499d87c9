/** @file
 * The reference solution of the infinite Toda lattice, by numerical inverse scattering.
 *
 * Nothing here steps in time. docs/reference.md has its accuracy and its limits.
 *
 * The Lax operator is (L f)[n] = a[n-1] f[n-1] + b[n] f[n] + a[n] f[n+1], and lambda = (z + 1/z)/2
 * with |z| <= 1. The Jost solutions are psi+ ~ z^n as n -> +inf and psi- ~ z^-n as n -> -inf, and
 *
 *     T(z) psi-(z) = psi+(1/z) + R+(z) psi+(z)      T(z) psi+(z) = psi-(1/z) + R-(z) psi-(z)
 *
 * No result depends on the caller's floating-point mode, which every call leaves as it was.
 * A complex number is two doubles, the real part first, as in C, C++, Fortran and NumPy.
 */
#ifndef TODA_SCATTERING_H
#define TODA_SCATTERING_H

#include <stddef.h>
#include <stdint.h>
#include <toda/lattice.h>
#include <toda/status.h>

TODA_BEGIN_DECLS

/** The most sites from the first to the last at which the data is further than the tolerance from
 * the background. Smaller tails may be of any length. @since 1.0 */
#define TODA_SCATTERING_MAX_WIDTH 4096

/** The most eigenvalues. @since 1.0 */
#define TODA_SCATTERING_MAX_SOLITONS 1024

/** The largest a and |b| of the data. @since 1.0 */
#define TODA_SCATTERING_MAX_AMPLITUDE 100.0

/** The smallest a of the data. @since 1.0 */
#define TODA_SCATTERING_MIN_A 1e-6

/** The largest |t|. @since 1.0 */
#define TODA_SCATTERING_MAX_TIME 1e12

/** The largest |n|. @since 1.0 */
#define TODA_SCATTERING_MAX_SITE INT64_C(1000000000000000)

/** The scattering data of one initial state. It never changes, so threads may share it.
 * @since 1.0 */
typedef struct toda_scattering toda_scattering;

/** How a ::toda_scattering solves. @since 1.0 */
typedef struct toda_scattering_options {
    size_t size;               /**< `sizeof(toda_scattering_options)`. */
    double tolerance;          /**< The largest absolute error of a value; 1e-11 by default. */
    int threads;               /**< All by default. The results do not depend on it. */
    toda_progress_fn progress; /**< Hears from solves, and other calls if slow; may be NULL. */
    void *context;             /**< Passed to `progress`. */
} toda_scattering_options;

/** An eigenvalue of L outside [-1, 1], and the soliton that it stands for. @since 1.0 */
typedef struct toda_bound_state {
    size_t size;        /**< `sizeof(toda_bound_state)`. */
    double eigenvalue;  /**< lambda = (zeta + 1/zeta)/2. */
    double zeta;        /**< The pole of T, in (-1, 1). */
    double kappa;       /**< -log|zeta|. */
    double velocity;    /**< Sites per unit time: sinh(kappa)/kappa, negative if lambda > 0. */
    double norming;     /**< gamma = 1 / sum of psi+[n]^2 at t = 0; may overflow or underflow. */
    double log_norming; /**< log gamma, which is finite unless it is unsure. */
    /** Estimates the absolute error of `log_norming` from above. It is infinite if the constant is
     * unsure, as for eigenvalues within about 1e-28 of each other, and then `norming` and
     * `log_norming` are NaN. The solves are not affected. @since 1.1 */
    double norming_error;
} toda_bound_state;

/** A function of z for toda_scattering_evaluate(). @since 1.0 */
typedef enum toda_coefficient {
    TODA_REFLECTION_RIGHT = 0, /**< R+(z), the reflection coefficient R. */
    TODA_REFLECTION_LEFT = 1,  /**< R-(z). */
    TODA_TRANSMISSION = 2      /**< T(z). */
} toda_coefficient;

/** Solves the forward problem. The state of @p lattice, which must be the standard infinite Toda
 * lattice, is copied as the data at t = 0, whatever its clock says. Its values count as exact,
 * in the view in which they were written. @p options may be NULL. On failure `*scattering` is NULL.
 * @retval TODA_STOPPED The progress callback, which hears from this call only once it has taken a
 * tenth of a second, asked to stop.
 * @retval TODA_ERROR_LIMIT The data is past one of the limits above.
 * @retval TODA_ERROR_UNSUPPORTED It is another kind of chain.
 * @since 1.0 */
TODA_API toda_status toda_scattering_new(toda_scattering **scattering, const toda_lattice *lattice,
                                         const toda_scattering_options *options, toda_error *error);

/** Frees @p scattering, which may be NULL. @since 1.0 */
TODA_API void toda_scattering_free(toda_scattering *scattering);

/** The number of eigenvalues; 0 for NULL. One with kappa < 1e-12 is not listed, since rounding
 * the data can make or unmake it. @since 1.0 */
TODA_API size_t toda_scattering_count(const toda_scattering *scattering);

/** Fills @p state, whose `size` must be set, with eigenvalue number @p index. They ascend from
 * index 0. @since 1.0 */
TODA_API toda_status toda_scattering_bound_state(const toda_scattering *scattering, size_t index,
                                                 toda_bound_state *state, toda_error *error);

/** The speed of the fastest soliton in either direction, or 1 if there is none. @since 1.0 */
TODA_API double toda_scattering_speed(const toda_scattering *scattering);

/** Evaluates a coefficient at t = 0, at @p count complex points with 0 < |z| <= 1. @p z and
 * @p values each hold 2 @p count doubles. Inside the circle, R+ and R- grow with the data's
 * distance from site 0; a value that overflows, or a pole, is ::TODA_ERROR_LIMIT. The progress
 * callback can stop a long call. @since 1.0 */
TODA_API toda_status toda_scattering_evaluate(const toda_scattering *scattering,
                                              toda_coefficient which, size_t count, const double *z,
                                              double *values, toda_error *error);

/** Gives the sites `*first` to `*first + *count - 1`, outside which |a - 1/2| and |b| are below
 * @p threshold at @p time. It is a bound, which costs no solve. A @p threshold of 0 means 1e-20,
 * which is also the least. @since 1.0 */
TODA_API toda_status toda_scattering_range(const toda_scattering *scattering, double time,
                                           double threshold, int64_t *first, size_t *count,
                                           toda_error *error);

/** Solves for @p count sites from @p first at @p time, which may be negative.
 *
 * Any of the three arrays may be NULL. `estimate[i]` estimates, from above, the absolute error of
 * both `a_minus_half[i]` and `b[i]`. The cost is in proportion to the sites that are not
 * background, and neighbours share their work.
 * @retval TODA_ERROR_ACCURACY Some estimate is above the tolerance. The arrays hold the best
 * values reached; where there is none, they hold NaN and an infinite estimate.
 * @retval TODA_STOPPED The progress callback asked to stop; sites not reached hold the same.
 * @since 1.0 */
TODA_API toda_status toda_scattering_solve(const toda_scattering *scattering, double time,
                                           int64_t first, size_t count, double *a_minus_half,
                                           double *b, double *estimate, toda_error *error);

/** As toda_scattering_solve(), at the points (`sites[i]`, `times[i]`) in any order. @since 1.0 */
TODA_API toda_status toda_scattering_solve_points(const toda_scattering *scattering, size_t count,
                                                  const int64_t *sites, const double *times,
                                                  double *a_minus_half, double *b, double *estimate,
                                                  toda_error *error);

/** As toda_scattering_solve(), in any view. The tolerance and the estimate apply to @p x and @p y.
 * q keeps the level that the data has far to the left. @since 1.1 */
TODA_API toda_status toda_scattering_solve_view(const toda_scattering *scattering, double time,
                                                toda_view view, int64_t first, size_t count,
                                                double *x, double *y, double *estimate,
                                                toda_error *error);

/** As toda_scattering_solve_points(), in any view. @since 1.1 */
TODA_API toda_status toda_scattering_solve_points_view(const toda_scattering *scattering,
                                                       toda_view view, size_t count,
                                                       const int64_t *sites, const double *times,
                                                       double *x, double *y, double *estimate,
                                                       toda_error *error);

TODA_END_DECLS

#endif
