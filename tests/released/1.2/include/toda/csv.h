/** @file
 * A lattice's state, and its masses and other coefficients, as a table.
 *
 * The header names the site column `n` and one pair of variables: `a,b`, `a_minus_half,b`, `q,p`
 * or `r,p`, as in ::toda_view. Unknown columns and `#` comments are ignored. Text is read as
 * spreadsheets, NumPy, R, Mathematica and Fortran save it, whatever the locale. Every reader also
 * takes a NumPy `.npy` array, which it knows by its content. docs/formats.md has the rules.
 */
#ifndef TODA_CSV_H
#define TODA_CSV_H

#include <stdio.h>
#include <toda/lattice.h>

TODA_BEGIN_DECLS

/** The most bytes in a table: 16 GiB. Its sites span at most ::TODA_MAX_SITES. @since 1.0 */
#define TODA_CSV_MAX_BYTES UINT64_C(17179869184)

/** The most bytes in one line, or code units in UTF-16. @since 1.0 */
#define TODA_CSV_MAX_LINE 65536

/** Bytes that toda_csv_number() may write, the terminator included. @since 1.0 */
#define TODA_CSV_NUMBER_SIZE 32

/** The rows of a table that has been read. @since 1.0 */
typedef struct toda_csv toda_csv;

/** How to read a table. @since 1.1 */
typedef struct toda_csv_options {
    size_t size; /**< `sizeof(toda_csv_options)`. */
    /** The names of the columns, such as "n,q,p", in place of a header; "_" skips a column. NULL
     * takes them from the file. */
    const char *columns;
    const char *name;          /**< What messages call the table; NULL for its path, if any. */
    toda_progress_fn progress; /**< Hears of each MiB, or NULL. A pipe's fraction stays at 0. */
    void *context;             /**< Passed to `progress`. */
    int from_zero;             /**< The file numbers its particles from 0: add 1 to each site. */
    int coefficients;          /**< The table is for toda_csv_chain(), and need hold no state. */
    /** Messages suggest the flags `--columns`, `--from-zero` and `--coefficients`, for a program
     * that has them, in place of these options. */
    int name_flags;
    int reserved; /**< Must be 0. */
} toda_csv_options;

/** toda_csv_open(), toda_csv_apply() and toda_csv_free() in one call. @since 1.0 */
TODA_API toda_status toda_csv_load(toda_lattice *lattice, const char *path, toda_error *error);

/** Reads the table at @p path, which may be a pipe. A fault in the text gives
 * ::TODA_ERROR_FORMAT or ::TODA_ERROR_LIMIT, with its line in the message. @since 1.0 */
TODA_API toda_status toda_csv_open(toda_csv **csv, const char *path, toda_error *error);

/** Like toda_csv_open(), from @p size bytes in memory, which need no terminator. @since 1.0 */
TODA_API toda_status toda_csv_parse(toda_csv **csv, const void *bytes, size_t size,
                                    toda_error *error);

/** toda_csv_open() with @p options, which may be NULL. @since 1.1 */
TODA_API toda_status toda_csv_open_with(toda_csv **csv, const char *path,
                                        const toda_csv_options *options, toda_error *error);

/** toda_csv_parse() with @p options, which may be NULL. @since 1.1 */
TODA_API toda_status toda_csv_parse_with(toda_csv **csv, const void *bytes, size_t size,
                                         const toda_csv_options *options, toda_error *error);

/** Reads a table from the rest of @p file, such as `stdin`, and leaves it open. @p options may be
 * NULL. @since 1.1 */
TODA_API toda_status toda_csv_read(toda_csv **csv, FILE *file, const toda_csv_options *options,
                                   toda_error *error);

/** Frees a table; NULL is fine. @since 1.0 */
TODA_API void toda_csv_free(toda_csv *csv);

/** The sites from the table's lowest to its highest; rows without site numbers count from 1.
 * Either output may be NULL. @since 1.0 */
TODA_API void toda_csv_range(const toda_csv *csv, int64_t *first, size_t *count);

/** The variables that the table holds; ::TODA_VIEW_AB for NULL. @since 1.0 */
TODA_API toda_view toda_csv_view(const toda_csv *csv);

/** Whether the table has a pair of variables, and not coefficients alone. @since 1.1 */
TODA_API int toda_csv_has_state(const toda_csv *csv);

/** Whether the table has a column of site numbers. @since 1.1 */
TODA_API int toda_csv_is_numbered(const toda_csv *csv);

/** Gives a finite @p chain the table's masses, springs and other coefficients.
 *
 * Set the chain's potential, ends and particles first. Each column of coefficients sets the array
 * of that meaning, and a site without a row keeps the value that the chain had. If the chain has a
 * formula or a `let`, up to 32 further columns become its `columns`. The arrays are the
 * table's, and live until it is freed or passed to this call again. @since 1.1 */
TODA_API toda_status toda_csv_chain(toda_csv *csv, toda_chain *chain, toda_error *error);

/** Says how the table may not mean what its author thinks when it is used with @p chain: masses
 * that the chain does not have, say, or particles that seem to be numbered from 0.
 * @return 1 after writing warning @p index, from 0, to @p text; 0 past the last. @since 1.1 */
TODA_API int toda_csv_warning(const toda_csv *csv, const toda_chain *chain, size_t index,
                              char text[TODA_MESSAGE_SIZE]);

/** Replaces the whole state of @p lattice, or on failure nothing. The clock stays.
 *
 * Absent sites are background, and so, up to rounding, must be any entry for a particle or bond
 * that the chain lacks. On a ring, site 0 is site N. Without site numbers, the rows are a finite
 * chain's particles. With `q,p` on the infinite lattice or a window of it, the strain beyond the
 * listed sites is zero, and sites may be left out between two rows only if both have q = 0.
 * What toda_csv_warning() has to say goes on the lattice's list of warnings. @since 1.0 */
TODA_API toda_status toda_csv_apply(const toda_csv *csv, toda_lattice *lattice, toda_error *error);

/** Writes a header and @p count sites from @p first on, then flushes @p file. A @p count of 0
 * means the whole chain: its particles and bonds, or in ::TODA_VIEW_QP its particles and the next
 * site of the infinite lattice or a window. At most ::TODA_MAX_SITES are written. It calls
 * toda_csv_check_view(). @since 1.0 */
TODA_API toda_status toda_csv_write(const toda_lattice *lattice, toda_view view, int64_t first,
                                    size_t count, FILE *file, toda_error *error);

/** Like toda_csv_write(), to @p path. A regular file is replaced whole or not at all. It calls
 * toda_csv_check_name(). @since 1.0 */
TODA_API toda_status toda_csv_save(const toda_lattice *lattice, toda_view view, int64_t first,
                                   size_t count, const char *path, toda_error *error);

/** Whether a table of @p count sites from @p first on, in @p view, reads back as the lattice's
 * state to about eight digits of its largest strain or momentum. If not, the lattice gets a
 * ::TODA_WARNING_VIEW that says how to write one that does. Of a part of the chain, only the
 * strains are judged. Call it too before you put a state into a `.npy` file.
 * @return 1 or 0; 1 for arguments that toda_lattice_get() refuses. @since 1.2 */
TODA_API int toda_csv_check_view(const toda_lattice *lattice, toda_view view, int64_t first,
                                 size_t count);

/** Gives the lattice a ::TODA_WARNING_TABLE if @p path, which is to hold CSV, ends as the files of
 * another format do, such as `.mat` or `.gz`. Either may be NULL. @since 1.2 */
TODA_API void toda_csv_check_name(const toda_lattice *lattice, const char *path);

/** Spells @p value as tables do: in at most 17 digits that read back exactly, with a decimal
 * point in any locale; or as "nan", "inf" or "-inf".
 * @return The length of @p text, or 0 if it is NULL. @since 1.0 */
TODA_API size_t toda_csv_number(char text[TODA_CSV_NUMBER_SIZE], double value);

TODA_END_DECLS

#endif
