/** @file
 * Bilman and Trogdon's benchmark (arXiv:1709.06659): a method's errors against the true solution.
 *
 * Make a ::toda_reference once for each data and time, and score any number of runs against it,
 * from any number of threads. toda_benchmark() does both in one call. Below, T is the length of
 * time from the data to the reference, and s is the speed of the fastest soliton, or 1.
 */
#ifndef TODA_BENCHMARK_H
#define TODA_BENCHMARK_H

#include <toda/csv.h>
#include <toda/stepper.h>
#include <toda/waves.h>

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
    TODA_REGION_CHAIN = 2,      /**< All of a finite chain, in the convention's norm. */
    /** The mirror image of the soliton region. Site n mirrors to -n, and bond n to -n - 1.
     * @since 1.1 */
    TODA_REGION_SOLITON_RIGHT = 3,
    TODA_REGION_DISPERSIVE_RIGHT = 4, /**< The mirror image of the dispersive region. @since 1.1 */
    /** Every site of any chain, in the plain 2-norm under either convention. Mirroring or shifting
     * the data does not change it. @since 1.1 */
    TODA_REGION_WHOLE = 5
} toda_region;

/** What computes the true solution. One never falls back to the other. @since 1.0 */
typedef enum toda_solver {
    /** Inverse scattering for the standard infinite Toda lattice; otherwise double-double. */
    TODA_SOLVER_AUTO = 0,
    /** Inverse scattering: scattering.h on the infinite lattice, and ring.h on a finite chain. */
    TODA_SOLVER_IST = 1,
    TODA_SOLVER_EXTENDED = 2, /**< Taylor integration in double-double: see extended.h. */
    /** As ::TODA_SOLVER_AUTO, but a Toda ring or fixed chain gets inverse scattering wherever that
     * serves and is quicker. The choice depends on the data and the time alone. @since 1.1 */
    TODA_SOLVER_QUICKEST = 3,
    TODA_SOLVER_WAVE = 4 /**< toda_reference_options::wave. @since 1.2 */
} toda_solver;

/** "stated" or "tables"; NULL past the last. @since 1.0 */
TODA_API const char *toda_convention_name(toda_convention convention);

/** "soliton", "dispersive", "chain", "soliton-right", "dispersive-right" or "whole"; NULL past the
 * last. @since 1.0 */
TODA_API const char *toda_region_name(toda_region region);

/** "auto", "ist", "extended", "quickest" or "wave"; NULL past the last. @since 1.0 */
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
    /** The sum of 1 << region over the regions to solve for and score. 0 means the paper's two on
     * the infinite lattice, and ::TODA_REGION_CHAIN on a finite chain. @since 1.1 */
    uint64_t regions;
    /** A solitary wave or an orbit whose toda_wave_lattice() is the data, or NULL. It is the true
     * solution, unless `solver` names inverse scattering or double-double. It is not kept.
     * @since 1.2 */
    const toda_wave *wave;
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
    toda_solver solver;         /**< What computed the reference; never auto or quickest. */
    toda_convention convention; /**< The reference's convention. */
    double seconds;             /**< Wall-clock time of the stepping; 0 if the caller stepped. */
    uint64_t steps;             /**< Steps that the lattice has taken since the data. */
    size_t cell_count; /**< By default 4 on the infinite lattice, and 2 on a finite chain. */
    /** Soliton a and b, then dispersive a and b; or chain a and b: those that were scored. */
    toda_cell cells[4];
    uint64_t regions; /**< The sum of 1 << region over all that were scored. @since 1.1 */
    /** Every cell, at index 2 region + variable; zeros where there is none. @since 1.1 */
    toda_cell by_region[12];
    uint64_t forces; /**< As toda_stepper_forces() counts; 0 if the caller stepped. @since 1.2 */
    /** |E - E0| / |E0| for the energies of the scored state and of the data, or |E| if E0 is 0. NaN
     * if the chain does not conserve its energy. @since 1.2 */
    double energy_error;
} toda_score;

/** Copies @p data, and solves for its state when its clock reads @p time, earlier or later.
 * @p options may be NULL. @since 1.0 */
TODA_API toda_status toda_reference_new(toda_reference **reference, const toda_lattice *data,
                                        double time, const toda_reference_options *options,
                                        toda_error *error);

/** Makes a reference for each of @p count times, and shares the work among them. @p references has
 * room for @p count; after a failure they are all NULL. The times should move steadily away from
 * the data's, and on a ring they are cheapest if they double or are evenly spaced. @p options may
 * be NULL. @since 1.1 */
TODA_API toda_status toda_reference_new_times(toda_reference **references, const toda_lattice *data,
                                              size_t count, const double *times,
                                              const toda_reference_options *options,
                                              toda_error *error);

/** Frees a reference; NULL is fine. @since 1.0 */
TODA_API void toda_reference_free(toda_reference *reference);

/** What computed it; ::TODA_SOLVER_AUTO for NULL. @since 1.0 */
TODA_API toda_solver toda_reference_solver(const toda_reference *reference);

/** The sites of a region, and in @p solved how many of them were solved for: those at its right
 * end, or at the left end of ::TODA_REGION_SOLITON_RIGHT. The others are background. On the
 * infinite lattice, ::TODA_REGION_WHOLE gives the sites that are not background. A region that was
 * not asked for has none. Any output may be NULL. @since 1.0 */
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

/** Scores the state in @p table, in any view, as that at the reference's time.
 *
 * A site without a row is an error that names it, unless it is in a soliton region or the whole of
 * the infinite lattice, and the true solution is background from there outwards. With `q,p`, the
 * walls and the length of a ring are those of the data. On the infinite lattice, `energy_error` is
 * NaN unless ::TODA_REGION_WHOLE is scored, and with on-site forces unless the table has q.
 * @since 1.2 */
TODA_API toda_status toda_reference_score_table(const toda_reference *reference,
                                                const toda_csv *table, toda_score *score,
                                                toda_error *error);

/** Takes a copy of the reference's data to its time with toda_stepper_advance(), and scores it.
 * @p options and @p observer may be NULL. @since 1.0 */
TODA_API toda_status toda_reference_run(const toda_reference *reference, const toda_method *method,
                                        double dt, const toda_stepper_options *options,
                                        const toda_observer *observer, toda_score *score,
                                        toda_error *error);

/** toda_reference_new() and toda_reference_run() in one call, with a stepper's default options.
 * @p data is left as it is. @p options may be NULL; its progress callback hears of the reference as
 * the first half of the work, and of the run as the second. @since 1.0 */
TODA_API toda_status toda_benchmark(const toda_lattice *data, const toda_method *method,
                                    double time, double dt, const toda_reference_options *options,
                                    toda_score *score, toda_error *error);

TODA_END_DECLS

#endif
