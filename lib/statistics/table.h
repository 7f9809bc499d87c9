/* How a table of means over members is stored. */
#ifndef TODAI_STATISTICS_TABLE_H
#define TODAI_STATISTICS_TABLE_H

#include <toda/statistics.h>

#include "statistics/blocks.h"

/* The numbers are those of encoded tables. */
typedef enum todai_table_kind {
    TODAI_TABLE_EMPTY = 0,
    TODAI_TABLE_VALUES = 1,      /* from toda_statistics_add() */
    TODAI_TABLE_AVERAGES = 2,    /* each member has an error of its own */
    TODAI_TABLE_CORRELATIONS = 3 /* as averages, and the product of two means is taken off */
} todai_table_kind;

/* One member's part in a row. In a correlation, `a` and `b` are its means of the two quantities. */
typedef struct todai_row_entry {
    const todai_estimate *estimates;
    double a, b;
} todai_row_entry;

/* Makes a table ready for a member with these columns and so many rows, or refuses the member.
 * NULL `indices` count from 0. */
toda_status todai_table_admit(toda_statistics *table, todai_table_kind kind, size_t rows,
                              size_t columns, const int64_t *indices, toda_error *error);

void todai_table_add(toda_statistics *table, size_t row, todai_row_entry entry);

#endif
