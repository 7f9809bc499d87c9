/** @file
 * Bilman and Trogdon's benchmark (arXiv:1709.06659): a method's errors against the true solution.
 *
 * Make a ::toda_reference once for each data and time, and score any number of runs against it,
 * from any number of threads. toda_benchmark() does both in one call. Below, T is the length of
 * time from the data to the reference, and s is the speed of the fastest soliton, or 1.
 */
#ifndef TODA_BENCHMARK_H
#define TODA_BENCHMARK_H

#include <toda/stepper.h>

TODA_BEGIN_DECLS

/** The longest T on the infinite lattice. @since 1.0 */
#define TODA_BENCHMARK_MAX_TIME 1e6

/** The paper's text and its tables measure different things. @since 1.0 */
typedef enum toda_convention {
    /** The text: the norm keeps a fraction 0.1, and the soliton region ends at -T. */
    TODA_CONVENTION_STATED = 0,
    /** The tables: the norm keeps a fraction 0.9, and the soliton region ends at -T + 10. */
    TODA_CONVENTION_TABLES = 1
} toda_convention;

/** The sites that an error is taken over. @since 1.0 */
typedef enum toda_region {
    TODA_REGION_SOLITON = 0,    /**< From -(s + 100) T to where the convention says. */
    TODA_REGION_DISPERSIVE = 1, /**< From -T/2 - 50 to -T/2 + 50. */
    TODA_REGION_CHAIN = 2       /**< All of a finite chain, which has no other region. */
} toda_region;

/** What computes the true solution. One never falls back to the other. @since 1.0 */
typedef enum toda_solver {
    /** Inverse scattering for the standard infinite Toda lattice; otherwise double-double. */
    TODA_SOLVER_AUTO = 0,
    TODA_SOLVER_IST = 1,     /**< Inverse scattering: see scattering.h. */
    TODA_SOLVER_EXTENDED = 2 /**< Taylor integration in double-double: see extended.h. */
} toda_solver;

/** "stated" or "tables"; NULL past the last. @since 1.0 */
TODA_API const char *toda_convention_name(toda_convention convention);

/** "soliton", "dispersive" or "chain"; NULL past the last. @since 1.0 */
TODA_API const char *toda_region_name(toda_region region);

/** "auto", "ist" or "extended"; NULL past the last. @since 1.0 */
TODA_API const char *toda_solver_name(toda_solver solver);

/** The 2-norm of the ceil(@p fraction @p count) entries of @p x that are largest in size, for
 * 0 < @p fraction <= 1. Entries must be finite. It costs O(count log count). @since 1.0 */
TODA_API toda_status toda_sorted_norm(const double *x, size_t count, double fraction, double *norm,
                                      toda_error *error);

/** Sets @p absolute to the sorted norm of @p x - @p truth, and @p relative to that divided by the
 * sorted norm of @p background - @p truth. Either may be NULL. Asking for @p relative is an error
 * if the truth is all background. @since 1.0 */
TODA_API toda_status toda_sorted_error(const double *x, const double *truth, size_t count,
                                       double background, double fraction, double *absolute,
                                       double *relative, toda_error *error);

/** Initial data, and its true solution in the regions at one time. It never changes once made.
 * @since 1.0 */
typedef struct toda_reference toda_reference;

/** How to make a reference. @since 1.0 */
typedef struct toda_reference_options {
    size_t size;                /**< `sizeof(toda_reference_options)`. */
    toda_convention convention; /**< The norm and the regions. */
    toda_solver solver;         /**< What computes it. */
    double tolerance;           /**< The solver's tolerance; 0 means its own default. */
    toda_progress_fn progress;  /**< Hears how much of the reference is done, or NULL. */
    void *context;              /**< Passed to `progress`. */
    int threads;                /**< 0 means ::TODA_ALL_THREADS. */
    int reserved;               /**< Must be 0. */
} toda_reference_options;

/** One error. Its layout never changes. @since 1.0 */
typedef struct toda_cell {
    toda_region region; /**< Where it was taken. */
    int variable;       /**< 0 for a, 1 for b. */
    /** Nonzero if the true solution is background there, so that the error is not relative. */
    int absolute;
    /** Nonzero if `error` is no larger than `uncertainty`, and so has no digit to trust. */
    int unresolved;
    double error;       /**< The sorted norm of the error, relative unless `absolute`. */
    double uncertainty; /**< The reference's own error, in the same measure. */
} toda_cell;

/** How a run did. Set `size` before the call that fills it. @since 1.0 */
typedef struct toda_score {
    size_t size;                /**< `sizeof(toda_score)`. */
    toda_solver solver;         /**< What computed the reference; never ::TODA_SOLVER_AUTO. */
    toda_convention convention; /**< The reference's convention. */
    double seconds;             /**< Wall-clock time of the stepping; 0 if the caller stepped. */
    uint64_t steps;             /**< Steps that the lattice has taken since the data. */
    size_t cell_count;          /**< 4 on the infinite lattice, and 2 on a finite chain. */
    toda_cell cells[4];         /**< Soliton a and b, then dispersive a and b; or chain a and b. */
} toda_score;

/** Copies @p data, and solves for its state when its clock reads @p time, earlier or later.
 * @p options may be NULL. @since 1.0 */
TODA_API toda_status toda_reference_new(toda_reference **reference, const toda_lattice *data,
                                        double time, const toda_reference_options *options,
                                        toda_error *error);

/** Frees a reference; NULL is fine. @since 1.0 */
TODA_API void toda_reference_free(toda_reference *reference);

/** What computed it; ::TODA_SOLVER_AUTO for NULL. @since 1.0 */
TODA_API toda_solver toda_reference_solver(const toda_reference *reference);

/** The sites of a region, and in @p solved how many at its right end were solved for. The others
 * are background. A region that the chain lacks has none. Any output may be NULL. @since 1.0 */
TODA_API void toda_reference_region(const toda_reference *reference, toda_region region,
                                    int64_t *first, size_t *count, size_t *solved);

/** Reads the true a - 1/2 and b at @p count sites from @p first on, all within one region, and the
 * estimate of their error. Any of the three arrays may be NULL. @since 1.0 */
TODA_API toda_status toda_reference_get(const toda_reference *reference, int64_t first,
                                        size_t count, double *x, double *y, double *estimate,
                                        toda_error *error);

/** Scores @p lattice, which must be at the reference's time and have its chain, or a window of it.
 * It does not matter what stepped it, so one run can be scored at several times, or resumed.
 * @since 1.0 */
TODA_API toda_status toda_reference_score(const toda_reference *reference,
                                          const toda_lattice *lattice, toda_score *score,
                                          toda_error *error);

/** Takes a copy of the reference's data to its time with toda_stepper_advance(), and scores it.
 * @p options and @p observer may be NULL. @since 1.0 */
TODA_API toda_status toda_reference_run(const toda_reference *reference, const toda_method *method,
                                        double dt, const toda_stepper_options *options,
                                        const toda_observer *observer, toda_score *score,
                                        toda_error *error);

/** toda_reference_new() and toda_reference_run() in one call, with a stepper's default options.
 * @p data is left as it is. @p options may be NULL. @since 1.0 */
TODA_API toda_status toda_benchmark(const toda_lattice *data, const toda_method *method,
                                    double time, double dt, const toda_reference_options *options,
                                    toda_score *score, toda_error *error);

TODA_END_DECLS

#endif
