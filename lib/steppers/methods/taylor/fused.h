/* The Taylor series of one step for a Toda or a cubic force, with the arithmetic of two orders
 * fused. They work on a block: a short chain, or a tile of a long one with its halo.
 *
 * A block is a table with a row for each term of each series and a column for each entry. Terms
 * include their power of the step. What happens to an entry never depends on its column, so tiles
 * and threads change no bit. */
#ifndef TODAI_STEPPERS_METHODS_TAYLOR_FUSED_H
#define TODAI_STEPPERS_METHODS_TAYLOR_FUSED_H

#include <stdbool.h>

#include "core/span.h"

enum {
    TODAI_SERIES_ORDER = 20, /* the highest */
    /* The kernels work on whole groups of at most this many columns. */
    TODAI_SERIES_GROUP = 32
};

/* The rows. The caller fills the first group, as far as the chain has them, with zeros up to a
 * multiple of the group, and the momentum in the column after the last. */
enum {
    TODAI_ROW_MOMENTUM,
    TODAI_ROW_INVERSE_MASS,
    TODAI_ROW_BOND,                        /* three rows: c[] of each bond, with its spring */
    TODAI_ROW_CHANGE = TODAI_ROW_BOND + 3, /* two rows, which `sum` fills: of r and p */
    TODAI_ROW_SPARE = TODAI_ROW_CHANGE + 2,
    TODAI_ROW_FIRST_SLOPE,
    TODAI_ROW_STRAIN, /* the caller fills term 0 of this series */
    TODAI_ROW_SLOPE = TODAI_ROW_STRAIN + TODAI_SERIES_ORDER + 2,
    TODAI_ROW_SQUARE = TODAI_ROW_SLOPE + TODAI_SERIES_ORDER,
    TODAI_ROW_IMPULSE = TODAI_ROW_SQUARE + TODAI_SERIES_ORDER,
    TODAI_SERIES_ROWS = TODAI_ROW_IMPULSE + TODAI_SERIES_ORDER
};

/* V'(r), with the meaning of c[]. */
typedef enum todai_series_form {
    TODAI_SERIES_EXPONENTIAL, /* c0 (1 - exp(-c1 r)) */
    TODAI_SERIES_QUADRATIC,   /* c0 r + c1 r^2 */
    TODAI_SERIES_CUBIC        /* c0 r + c1 r^2 + c2 r^3 */
} todai_series_form;

/* What lies beyond an end of a block. An end that cuts a chain may be any. */
typedef enum todai_series_end {
    TODAI_SERIES_FREE, /* no bond */
    TODAI_SERIES_WALL, /* entry 0, or the entry after the last, is at rest */
    TODAI_SERIES_RING
} todai_series_end;

typedef struct todai_series {
    todai_series_form form;
    int order;   /* even; the strains get one term more */
    double c[3]; /* unless `general` */
    /* Whether the coefficients and inverse masses are in their rows. The next needs that. */
    bool general;
    /* Rounds without bias: divides where a rounded reciprocal would do, and calls the C library's
     * exponential. */
    bool unbiased;

    ptrdiff_t count; /* entries; the last has no bond if the right end is free */
    todai_series_end left, right;
    todai_span own; /* the entries that are not halo */
    /* Room for whole groups and 8 columns more, which hold the neighbours at both ends. That is an
     * odd number of cache lines, and so spreads the rows over the cache's sets. */
    ptrdiff_t stride;
    double *rows; /* aligned to 64 bytes */
} todai_series;

static inline double *todai_series_row(const todai_series *block, int row)
{
    return block->rows + row * block->stride;
}

/* How many rows a block uses. */
static inline int todai_series_rows(const todai_series *block)
{
    if (block->general)
        return TODAI_SERIES_ROWS;
    return block->form == TODAI_SERIES_CUBIC ? TODAI_ROW_IMPULSE : TODAI_ROW_SQUARE;
}

typedef struct todai_series_kernels {
    /* Finds the terms for a step of h. Returns the size of the last ones in the block's own
     * entries, which is not finite if one of them is not. */
    double (*expand)(const todai_series *block, double h);
    /* Fills the rows of changes, for that fraction of the step. */
    void (*sum)(const todai_series *block, double h, double fraction);
    /* Makes the step's end the start of the next, in a block that has no halo.
     * Returns the largest strain or momentum, as `expand` does its terms. */
    double (*move_on)(const todai_series *block, double h);
} todai_series_kernels;

#endif
