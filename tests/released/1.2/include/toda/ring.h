/** @file
 * The exact solution of the Toda chain with periodic or fixed ends, its cnoidal wave and its
 * actions.
 *
 * The solver doubles the time again and again, in as many bits as the answer needs, so its cost
 * grows as N^2 log t. It shares no numerics with extended.h. docs/ring.md has its accuracy.
 */
#ifndef TODA_RING_H
#define TODA_RING_H

#include <toda/lattice.h>

TODA_BEGIN_DECLS

/** The most particles for a ::toda_ring, and for the actions. @since 1.1 */
#define TODA_RING_MAX_PARTICLES 2048

/** The largest |t|. @since 1.1 */
#define TODA_RING_MAX_TIME 1e15

/** The largest |B r| of the data, where B is the decay. @since 1.1 */
#define TODA_RING_MAX_STRAIN 200.0

/** The largest |B p| / sqrt(k m) of the data. @since 1.1 */
#define TODA_RING_MAX_MOMENTUM 1e6

/** The data of a Toda ring or fixed chain. It never changes, so threads may share it.
 * @since 1.1 */
typedef struct toda_ring toda_ring;

/** How a ::toda_ring solves. @since 1.1 */
typedef struct toda_ring_options {
    size_t size; /**< `sizeof(toda_ring_options)`. */
    /** The largest error of a solution before it is rounded to doubles, relative to the amplitude
     * of the data: from 1e-30 to 0.1; 0 means 1e-17. */
    double tolerance;
    toda_progress_fn progress; /**< Hears from each solve, on the calling thread; may be NULL. */
    void *context;             /**< Passed to `progress`. */
    int threads;  /**< All by default, of which a solve uses two. It never changes a bit. */
    int reserved; /**< Must be 0. */
} toda_ring_options;

/** Copies the state of @p lattice as the data at t = 0, whatever its clock says. The values count
 * as exact, in the variables in which they were written. @p options may be NULL.
 *
 * The chain must have the Toda potential, with any stiffness and decay, periodic or fixed ends,
 * equal masses, equal springs and no other force. It may be stretched, and a ring may move.
 * @retval TODA_ERROR_UNSUPPORTED It is another kind of chain, or the library was built without
 * MPFR. The message names what would serve.
 * @retval TODA_ERROR_LIMIT The data is past one of the limits above.
 * @since 1.1 */
TODA_API toda_status toda_ring_new(toda_ring **ring, const toda_lattice *lattice,
                                   const toda_ring_options *options, toda_error *error);

/** Frees @p ring, which may be NULL. @since 1.1 */
TODA_API void toda_ring_free(toda_ring *ring);

/** Solves at @p time, which may be negative, and reads any @p count sites from @p first on, as
 * toda_lattice_get() does. All sites cost the same as one.
 *
 * Any of the three arrays may be NULL. `estimate[i]` estimates, from above, the absolute error of
 * both `x[i]` and `y[i]`, their rounding to double included. The caller's own use of MPFR and GMP
 * is not disturbed.
 * @retval TODA_ERROR_ACCURACY The tolerance was missed at the highest precision. The arrays hold
 * the best values reached; where there are none, they hold NaN and an infinite estimate.
 * @retval TODA_STOPPED The progress callback asked to stop; the arrays hold NaN and infinity.
 * @since 1.1 */
TODA_API toda_status toda_ring_solve(const toda_ring *ring, double time, toda_view view,
                                     int64_t first, size_t count, double *x, double *y,
                                     double *estimate, toda_error *error);

/** As toda_ring_solve(), at @p time_count times in any order. Each array that is not NULL gets a
 * row of @p count values for each time. Where times are evenly spaced or double, each after the
 * first two costs one doubling or less, of the 20 to 60 in a solve. After a stop or a failure, the
 * rows before it are valid.
 * @since 1.1 */
TODA_API toda_status toda_ring_solve_times(const toda_ring *ring, size_t time_count,
                                           const double *times, toda_view view, int64_t first,
                                           size_t count, double *x, double *y, double *estimate,
                                           toda_error *error);

/** Sets a ring to Toda's cnoidal wave at @p time, and the clock to @p time. It needs no MPFR.
 *
 * The wave has @p mode crests, from 1 to N - 1, and travels as that mode does. Its elliptic
 * @p modulus lies in (0, 1): the wave is sinusoidal near 0, and a train of solitons near 1. On the
 * standard chain, with K and E of that modulus, kappa = mode / N, and
 * 2 K nu = (1 / sn^2(2 K kappa) - 1 + E / K)^(-1/2),
 *
 *     exp(-r[n]) - 1 = (2 K nu)^2 (dn^2(2 K (kappa n - nu t)) - E / K)
 *
 * Another chain gets the wave of its nearest Toda chain; see toda_lattice_integrals().
 * @since 1.1 */
TODA_API toda_status toda_lattice_set_cnoidal(toda_lattice *lattice, size_t mode, double modulus,
                                              double time, toda_error *error);

/** Writes the actions 1 to @p count of the nearest Toda chain, as toda_lattice_integrals() defines
 * it. A ring has N - 1 of them, and a fixed chain has N. Action 1 is `actions[0]`.
 *
 * They are constant along a solution of that chain. At small amplitudes, or for B = 0, action k is
 * the energy of mode k of ::toda_modes divided by its frequency. The call costs O(N^2), needs no
 * MPFR, and reports to the callback of toda_lattice_set_progress().
 * @retval TODA_ERROR_UNSUPPORTED The chain has no Toda integrals, or is not of fixed length.
 * @since 1.1 */
TODA_API toda_status toda_lattice_actions(const toda_lattice *lattice, size_t count,
                                          double *actions, toda_error *error);

TODA_END_DECLS

#endif
