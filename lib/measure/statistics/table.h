/* How a table of means over members is stored. */
#ifndef TODAI_MEASURE_TABLE_H
#define TODAI_MEASURE_TABLE_H

#include <stdatomic.h>
#include <toda/statistics.h>

#include "core/warnings.h"
#include "measure/statistics/blocks.h"
#include "measure/statistics/long_sum.h"
#include "measure/statistics/mixing.h"

/* The numbers of all the enumerators here are those of encoded tables. */
typedef enum todai_table_kind {
    TODAI_TABLE_EMPTY = 0,
    TODAI_TABLE_VALUES = 1,       /* from toda_statistics_add() */
    TODAI_TABLE_AVERAGES = 2,     /* each member has an error of its own */
    TODAI_TABLE_CORRELATIONS = 3, /* as averages, less the product of the row's two means */
    TODAI_TABLE_PAIRS = 4,        /* as correlations, but each column has its own two means */
    TODAI_TABLE_ENTROPIES = 5,    /* each row has one result, from spectra summed in groups */
    TODAI_TABLE_KINDS
} todai_table_kind;

/* The sums of a correlation's two means, a and b. */
enum { TODAI_SUM_A, TODAI_SUM_B, TODAI_SUM_AA, TODAI_SUM_BB, TODAI_SUM_AB, TODAI_MEAN_SUMS };

/* A row starts with the count of its members and the sums of the means. */
enum { TODAI_ROW_MEMBERS, TODAI_ROW_MEANS, TODAI_ROW_SUMS = TODAI_ROW_MEANS + TODAI_MEAN_SUMS };

/* Each column then has as many of these as its kind needs. In a table of entropies it has a sum for
 * each group of members. */
enum {
    TODAI_SUM_X,
    TODAI_SUM_XX,
    TODAI_SUM_VARIANCE,
    TODAI_SUM_SHORTNESS,
    TODAI_SUM_XA,
    TODAI_SUM_XB,
    TODAI_COLUMN_MEANS
};

/* More would give a steadier error, for as much more memory. */
enum { TODAI_GROUPS = 8 };

/* Sums over the members' verdicts. */
enum {
    TODAI_SUM_SLOW,
    TODAI_SUM_INTEGRABLE,
    TODAI_SUM_KEEPING, /* their energy */
    TODAI_SUM_ENERGY,
    TODAI_SUM_ENERGY_SQUARED,
    TODAI_VERDICT_SUMS
};

struct toda_statistics {
    todai_table_kind kind;
    size_t rows, columns, capacity; /* in rows */
    int64_t *indices;
    todai_long_sum *sums;
    uint64_t *negatives; /* a bit for each value of each row: whether a member's was below 0 */
    todai_long_sum verdicts[TODAI_VERDICT_SUMS];

    /* Readers work these out, and every change voids them. */
    atomic_uint doubts;
    toda_warnings warnings;
};

size_t todai_table_column_length(todai_table_kind kind);

static inline size_t todai_table_row_length(todai_table_kind kind, size_t columns)
{
    return TODAI_ROW_SUMS + columns * todai_table_column_length(kind);
}

static inline todai_long_sum *todai_table_row(const toda_statistics *table, size_t row)
{
    return table->sums + row * todai_table_row_length(table->kind, table->columns);
}

static inline todai_long_sum *todai_table_cell(const toda_statistics *table, size_t row,
                                               size_t column)
{
    return todai_table_row(table, row) + todai_table_row_length(table->kind, column);
}

/* The words of `negatives` for so many values. */
static inline size_t todai_table_sign_words(size_t values)
{
    return (values + 63) / 64;
}

static inline bool todai_table_has_negative(const toda_statistics *table, size_t row, size_t column)
{
    const size_t place = row * table->columns + column;
    return table->negatives[place / 64] >> place % 64 & 1;
}

/* One member's part in a row. For a correlation, the estimates are of the covariances about its own
 * means `a` and `b`, of which there is one pair, or one for each column. */
typedef struct todai_row_entry {
    const todai_estimate *estimates;
    const double *a, *b;
} todai_row_entry;

/* Makes a table ready for a member with these columns and so many rows, or refuses the member.
 * NULL `indices` count from 0. */
toda_status todai_table_admit(toda_statistics *table, todai_table_kind kind, size_t rows,
                              size_t columns, const int64_t *indices, toda_error *error);

void todai_table_add(toda_statistics *table, size_t row, todai_row_entry entry);

/* Once for each member. */
void todai_table_add_verdict(toda_statistics *table, todai_mixing_verdict verdict);

/* Why some errors may be too small, and how many; or NULL. */
const char *todai_table_doubt(const toda_statistics *table, size_t *doubtful);

#endif
