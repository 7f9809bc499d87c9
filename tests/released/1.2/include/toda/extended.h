/** @file
 * The second reference: a Taylor integration in double-double arithmetic. For a Toda chain it
 * shares no numerics with inverse scattering or the steppers.
 *
 * It serves every kind of end and every smooth model, but no callback and no hook.
 * A second, less accurate run goes beside the first, and their distance is the error estimate.
 * Any number of threads may read one object, and separate objects are independent.
 */
#ifndef TODA_EXTENDED_H
#define TODA_EXTENDED_H

#include <toda/kernel.h>
#include <toda/lattice.h>

TODA_BEGIN_DECLS

/** A chain's state in double-double, with its clock and its error. @since 1.0 */
typedef struct toda_extended toda_extended;

/** How to integrate. @since 1.0 */
typedef struct toda_extended_options {
    size_t size;        /**< `sizeof(toda_extended_options)`. */
    toda_kernel kernel; /**< The instruction set. */
    int threads;        /**< 0 means 1; or ::TODA_ALL_THREADS. It never changes a bit. */
    /** The largest error allowed in the strains and momenta, relative to the largest of them so
     * far: from 1e-20 to 1e-3; 0 means 1e-14. It decides when to give up, and not the cost. */
    double tolerance;
    toda_progress_fn progress; /**< Hears from each toda_extended_advance(), or NULL. */
    void *context;             /**< Passed to `progress`. */
} toda_extended_options;

/** Copies the chain, state and time of @p lattice. Its values count as exact, in the variables in
 * which they were written. @p options may be NULL. @since 1.0 */
TODA_API toda_status toda_extended_new(toda_extended **extended, const toda_lattice *lattice,
                                       const toda_extended_options *options, toda_error *error);

/** Frees it; NULL is fine. @since 1.0 */
TODA_API void toda_extended_free(toda_extended *extended);

/** Goes to exactly @p time, forwards or backwards. After a failure or a stop, the object holds the
 * last good state, at its true time.
 *
 * @return ::TODA_ERROR_ACCURACY once chaos has used up the digits; ::TODA_ERROR_BLOWUP if the
 * solution itself ends; ::TODA_ERROR_LIMIT, at once, for a span of more than 1e9 steps, or 1e7 on
 * the infinite lattice. A step is about 0.1 for data of size 1. @since 1.0 */
TODA_API toda_status toda_extended_advance(toda_extended *extended, double time, toda_error *error);

/** The time of the state; NaN for NULL. @since 1.0 */
TODA_API double toda_extended_time(const toda_extended *extended);

/** As toda_lattice_range(). @since 1.0 */
TODA_API void toda_extended_range(const toda_extended *extended, int64_t *first, size_t *count);

/** Reads any @p count sites from @p first on, as toda_lattice_get() does.
 * @p estimate gets, for each site, the error of both its values, their rounding to
 * double included. Any of the three arrays may be NULL. @since 1.0 */
TODA_API toda_status toda_extended_get(const toda_extended *extended, toda_view view, int64_t first,
                                       size_t count, double *x, double *y, double *estimate,
                                       toda_error *error);

TODA_END_DECLS

#endif
