/** @file
 * Writes long output to a NumPy `.npy` file of float64, row by row.
 *
 * The header counts only rows that have reached the file, so a run that is killed leaves an array
 * that `numpy.load` opens. The calls of csv.h read `.npy` files.
 */
#ifndef TODA_NPY_H
#define TODA_NPY_H

#include <stddef.h>
#include <stdint.h>
#include <toda/status.h>

TODA_BEGIN_DECLS

/** The most bytes in the header of a `.npy` file, as in `numpy.load`. @since 1.1 */
#define TODA_NPY_MAX_HEADER 10000

/** The most fields in a record. @since 1.1 */
#define TODA_NPY_MAX_FIELDS 256

/** A `.npy` file that is being written. @since 1.1 */
typedef struct toda_npy toda_npy;

/** What the rows of an array are like. All zeros is one number a row. @since 1.1 */
typedef struct toda_npy_options {
    size_t size; /**< `sizeof(toda_npy_options)`. */
    /** The dimensions of one row, up to the first 0: {4} makes an array of the shape (rows, 4). */
    size_t shape[3];
    /** Names with commas between them, such as "t,n,q,p", make each entry a record of those
     * fields. They are printable ASCII, without quotes or backslashes. NULL for plain numbers. */
    const char *names;
    /** Keep this many rows of the existing file, which has the same shape and names, and drop the
     * later ones: a resumed run gives toda_npy_rows() at its checkpoint. 0 starts afresh. */
    uint64_t keep;
} toda_npy_options;

/** Creates or overwrites the file at @p path, which cannot be a pipe. @p options may be NULL.
 * @since 1.1 */
TODA_API toda_status toda_npy_new(toda_npy **npy, const char *path, const toda_npy_options *options,
                                  toda_error *error);

/** Appends @p rows rows, each of toda_npy_width() @p values. After a failure the file holds its
 * first toda_npy_rows() rows, and later writes fail too. @since 1.1 */
TODA_API toda_status toda_npy_write(toda_npy *npy, size_t rows, const double *values,
                                    toda_error *error);

/** Puts all rows on the disk. Call it before a checkpoint and at the end. @since 1.1 */
TODA_API toda_status toda_npy_flush(toda_npy *npy, toda_error *error);

/** How many rows the array has so far. @since 1.1 */
TODA_API uint64_t toda_npy_rows(const toda_npy *npy);

/** How many numbers a row has. @since 1.1 */
TODA_API size_t toda_npy_width(const toda_npy *npy);

/** Writes the remaining rows and closes the file; NULL is fine. Only toda_npy_flush() can tell of a
 * failure. @since 1.1 */
TODA_API void toda_npy_free(toda_npy *npy);

TODA_END_DECLS

#endif
