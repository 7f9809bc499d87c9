/** @file
 * Measuring inside a run: time averages, correlations, and means over members, with their errors.
 *
 * Give a stepper its measurements, step it by any calls, and collect each measurement into a
 * ::toda_statistics. Measurements never change the trajectory. They are saved in the stepper's
 * checkpoints, and their bits do not depend on how the steps are split among calls.
 * docs/statistics.md explains the errors.
 */
#ifndef TODA_STATISTICS_H
#define TODA_STATISTICS_H

#include <toda/stepper.h>
#include <toda/warning.h>

TODA_BEGIN_DECLS

/** What can be measured. observables.h defines most of these. @since 1.1 */
typedef enum toda_quantity {
    TODA_QUANTITY_NONE = 0,           /**< Nothing. */
    TODA_QUANTITY_TEMPERATURE = 1,    /**< p^2 / m of each particle. */
    TODA_QUANTITY_CURRENTS = 2,       /**< The heat current across each bond. */
    TODA_QUANTITY_SITE_ENERGIES = 3,  /**< The energy of each particle. */
    TODA_QUANTITY_MODES = 4,          /**< The energy of each mode. */
    TODA_QUANTITY_HEAT = 5,           /**< The power that each bath gives, indexed by its site. */
    TODA_QUANTITY_P = 6,              /**< The momentum of each particle. */
    TODA_QUANTITY_R = 7,              /**< The strain of each bond. */
    TODA_QUANTITY_Q = 8,              /**< The displacement of each particle. */
    TODA_QUANTITY_ENERGY = 9,         /**< The total energy. */
    TODA_QUANTITY_MOMENTUM = 10,      /**< The total momentum. */
    TODA_QUANTITY_CURRENT = 11,       /**< The heat current, summed over the bonds. */
    TODA_QUANTITY_ENTROPY = 12,       /**< The spectral entropy of all the modes. */
    TODA_QUANTITY_PARTICIPATION = 13, /**< The participation number of the site energies. */
    TODA_QUANTITY_INTEGRALS = 14,     /**< The Toda integrals: four, unless a count is given. */
    TODA_QUANTITY_CUSTOM = 15,        /**< Whatever a ::toda_measure_fn gives. */
    TODA_QUANTITY_EXCHANGED = 16 /**< The power that momentum exchange carries across each bond. */
} toda_quantity;

/** The quantity's name, such as "site-energies"; NULL past the last. @since 1.1 */
TODA_API const char *toda_quantity_name(toda_quantity quantity);

/** Writes @p count values of a user's quantity. @p first and @p count are the measurement's, and
 * tell several apart. In an ensemble it is called on several threads at once.
 * @return 0, or nonzero to fail the run with ::TODA_ERROR_CALLBACK. @since 1.1 */
typedef int (*toda_measure_fn)(const toda_lattice *lattice, int64_t first, size_t count,
                               double *values, void *context);

/** The most values in one measurement: its indices times its lags. @since 1.1 */
#define TODA_MAX_MEASURED 134217728

/** A time average, with `lags` a correlation, or with `segment` a power spectrum.
 *
 * A time average has one row, with a column for each index. A correlation of A = `quantity` with
 * B = `origin` has in row k the covariance of A(s + k `interval`) and B(s) over the times s and the
 * members. For all the sites of a ring, column n pairs A[m + n] with B[m], over all m; n runs from
 * -(N - 1) / 2 to N / 2, rounded towards 0. Otherwise each column pairs an index with itself.
 *
 * Row j of a power spectrum has the angular frequency 2 pi j / (`segment` `interval`), for j up to
 * `segment` / 2. For N sites or bonds, column n has the wavenumber 2 pi n / N, with n as above, and
 * the whole table adds up to the variance. Otherwise each column adds up to that of its index.
 * @since 1.1 */
typedef struct toda_measurement {
    size_t size;            /**< `sizeof(toda_measurement)`. */
    toda_quantity quantity; /**< What is measured. */
    toda_quantity origin;   /**< In a correlation, what is measured earlier; 0 means `quantity`. */
    int64_t first;          /**< The first site or bond, if `count` is given. */
    size_t count;           /**< How many sites, bonds, modes or integrals; 0 means all. */
    double start;           /**< Nothing before this time counts. */
    /** The time between samples, from the start on. 0 means every step, which an adaptive method
     * and a correlation do not allow, and which keeps dt from changing. Temperatures, currents and
     * heat cost least at every step. */
    double interval;
    size_t lags; /**< The rows of a correlation; 0 for a time average. */
    /** Nonzero to keep one sum of each value in place of up to 256, and take the errors from the
     * spread of the members alone. It suits ensembles of 16 or more. */
    size_t spread_only;
    toda_measure_fn measure; /**< For ::TODA_QUANTITY_CUSTOM, which also needs `count`. */
    void *context;           /**< Passed to `measure`. */
    /** In place of `quantity`: any name in docs/tables.md, such as "actions" or "modes:3", or
     * one of the `definitions`. Like the next two, it is copied. @since 1.2 */
    const char *name;
    const char *origin_name; /**< The same in place of `origin`. @since 1.2 */
    /** Named formulas of a site's n, q, p, r and energy e, between semicolons, such as
     * "c=32;m2=sum((n-c)^2*e)/sum(e)". NULL means the chain's `let`. @since 1.2 */
    const char *definitions;
    size_t segment; /**< The samples in each transform of a power spectrum: 4 or more. @since 1.2 */
} toda_measurement;

/** A table of means over members, with their standard errors. Its memory does not grow with the
 * members. One thread at a time may change it. @since 1.1 */
typedef struct toda_statistics toda_statistics;

/** Makes @p stepper take a copy of @p measurement in all its later steps, which must go forwards.
 * Measurements are numbered from 0 in the order of these calls. @since 1.1 */
TODA_API toda_status toda_stepper_measure(toda_stepper *stepper,
                                          const toda_measurement *measurement, toda_error *error);

/** Measurement @p index, with its defaults filled in; NULL past the last. @since 1.1 */
TODA_API const toda_measurement *toda_stepper_measurement(const toda_stepper *stepper,
                                                          size_t index);

/** Drops all measurements, and what they have gathered. @since 1.1 */
TODA_API toda_status toda_stepper_clear_measurements(toda_stepper *stepper, toda_error *error);

/** Adds what measurement @p index has gathered so far to @p statistics, as one member. The
 * measurement goes on. One that has no sample yet is refused. @since 1.1 */
TODA_API toda_status toda_stepper_collect(const toda_stepper *stepper, size_t index,
                                          toda_statistics *statistics, toda_error *error);

/** Makes an empty table. Its first member fixes its columns. @since 1.1 */
TODA_API toda_status toda_statistics_new(toda_statistics **statistics, toda_error *error);

/** Frees a table; NULL is fine. @since 1.1 */
TODA_API void toda_statistics_free(toda_statistics *statistics);

/** Adds one member's @p count values to @p row, which may be the one past the last. Use a row for
 * each sample of an ensemble. @since 1.1 */
TODA_API toda_status toda_statistics_add(toda_statistics *statistics, size_t row, size_t count,
                                         const double *values, toda_error *error);

/** Like toda_statistics_add(), for a table whose one column is the spectral entropy of the members'
 * mean @p energies. Its error needs consecutive numbers for @p member. @since 1.2 */
TODA_API toda_status toda_statistics_add_spectrum(toda_statistics *statistics, size_t row,
                                                  uint64_t member, size_t count,
                                                  const double *energies, toda_error *error);

/** Adds the members of @p other, such as those of another process. Sums are kept to 32 digits, so
 * the results do not depend on how the members were shared out. @since 1.1 */
TODA_API toda_status toda_statistics_merge(toda_statistics *statistics,
                                           const toda_statistics *other, toda_error *error);

/** The counts of rows and of columns; either output may be NULL. @since 1.1 */
TODA_API void toda_statistics_shape(const toda_statistics *statistics, size_t *rows,
                                    size_t *columns);

/** The site, bond, mode or distance that a column belongs to; 0 for a total and past the last
 * column. The columns of toda_statistics_add() count from 0. @since 1.1 */
TODA_API int64_t toda_statistics_index(const toda_statistics *statistics, size_t column);

/** How many members a row holds; 0 past the last. @since 1.1 */
TODA_API uint64_t toda_statistics_members(const toda_statistics *statistics, size_t row);

/** Reads a row into arrays with an entry for each column, of which any may be NULL.
 *
 * @p errors gets standard errors, which are NaN where a single value gives none. @p too_short gets
 * 1 where the error is not to be trusted, as when the run is too short or the members too few, and
 * otherwise 0. @since 1.1 */
TODA_API toda_status toda_statistics_get(const toda_statistics *statistics, size_t row,
                                         double *means, double *errors, int *too_short,
                                         toda_error *error);

/** Says how many errors are not to be trusted, why, and what to do. Each call brings the list up to
 * date, and a change to the table empties it. NULL for NULL. @since 1.2 */
TODA_API toda_warnings *toda_statistics_warnings(const toda_statistics *statistics);

/** Writes the table as bytes that any machine and any later release can read, for a checkpoint's
 * note or another process. @p bytes and @p size are as in toda_checkpoint_encode(). @since 1.1 */
TODA_API toda_status toda_statistics_encode(const toda_statistics *statistics, void *bytes,
                                            size_t *size, toda_error *error);

/** Makes a table from what toda_statistics_encode() wrote. @since 1.1 */
TODA_API toda_status toda_statistics_parse(toda_statistics **statistics, const void *bytes,
                                           size_t size, toda_error *error);

TODA_END_DECLS

#endif
