/* How a table is stored. */
#ifndef TODAI_IO_TABLE_H
#define TODAI_IO_TABLE_H

#include <inttypes.h>
#include <toda/csv.h>

#include "core/status.h"

typedef struct todai_row {
    int64_t site;
    double x, y;
    uint64_t line;
} todai_row;

/* Once read, it has at least one row, and its rows are in the order of their distinct sites. */
struct toda_csv {
    toda_view view;
    todai_row *rows;
    size_t count, capacity;
    int64_t lowest, highest;
};

#define TODAI_FAIL_AT(error, status, line, format, ...)                                            \
    TODAI_FAIL(error, status, "line %" PRIu64 ": " format, line, __VA_ARGS__)

toda_status todai_table_append(toda_csv *csv, const todai_row *row, toda_error *error);

/* Puts the rows in order, and refuses a repeated site. */
toda_status todai_table_sort(toda_csv *csv, toda_error *error);

#endif
