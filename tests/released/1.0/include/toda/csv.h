/** @file
 * A lattice's state as a table of text.
 *
 * The header names the site column `n` and one pair of variables: `a,b`, `a_minus_half,b`, `q,p`
 * or `r,p`, as in ::toda_view. Other columns and `#` comments are ignored. Files are read as
 * spreadsheets, NumPy and Fortran save them, whatever the locale; docs/formats.md has the rules.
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

/** toda_csv_open(), toda_csv_apply() and toda_csv_free() in one call. @since 1.0 */
TODA_API toda_status toda_csv_load(toda_lattice *lattice, const char *path, toda_error *error);

/** Reads the table at @p path, which may be a pipe. A fault in the text gives
 * ::TODA_ERROR_FORMAT or ::TODA_ERROR_LIMIT, with its line in the message. @since 1.0 */
TODA_API toda_status toda_csv_open(toda_csv **csv, const char *path, toda_error *error);

/** Like toda_csv_open(), from @p size bytes in memory, which need no terminator. @since 1.0 */
TODA_API toda_status toda_csv_parse(toda_csv **csv, const void *bytes, size_t size,
                                    toda_error *error);

/** Frees a table; NULL is fine. @since 1.0 */
TODA_API void toda_csv_free(toda_csv *csv);

/** The sites from the table's lowest to its highest. Either output may be NULL. @since 1.0 */
TODA_API void toda_csv_range(const toda_csv *csv, int64_t *first, size_t *count);

/** The variables that the table holds; ::TODA_VIEW_AB for NULL. @since 1.0 */
TODA_API toda_view toda_csv_view(const toda_csv *csv);

/** Replaces the whole state of @p lattice, or on failure nothing. The clock stays.
 *
 * Absent sites are background, and so must be any entry for a particle or bond that the chain
 * lacks. With `q,p` on the infinite lattice or a window of it, the strain beyond the listed sites
 * is zero, and sites may be left out between two rows only if both have q = 0. @since 1.0 */
TODA_API toda_status toda_csv_apply(const toda_csv *csv, toda_lattice *lattice, toda_error *error);

/** Writes a header and @p count sites from @p first on, then flushes @p file. A @p count of 0
 * means the whole chain: its particles and bonds, or in ::TODA_VIEW_QP its particles and the next
 * site of the infinite lattice or a window. At most ::TODA_MAX_SITES are written. @since 1.0 */
TODA_API toda_status toda_csv_write(const toda_lattice *lattice, toda_view view, int64_t first,
                                    size_t count, FILE *file, toda_error *error);

/** Like toda_csv_write(), to @p path. A regular file is replaced whole or not at all.
 * @since 1.0 */
TODA_API toda_status toda_csv_save(const toda_lattice *lattice, toda_view view, int64_t first,
                                   size_t count, const char *path, toda_error *error);

/** Spells @p value as tables do: in at most 17 digits that read back exactly, with a decimal
 * point in any locale; or as "nan", "inf" or "-inf".
 * @return The length of @p text, or 0 if it is NULL. @since 1.0 */
TODA_API size_t toda_csv_number(char text[TODA_CSV_NUMBER_SIZE], double value);

TODA_END_DECLS

#endif
