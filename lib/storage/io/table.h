/* How a table is stored. */
#ifndef TODAI_IO_TABLE_H
#define TODAI_IO_TABLE_H

#include <inttypes.h>
#include <toda/csv.h>

#include "core/status.h"
#include "storage/io/header.h"

enum { TODAI_NAMES_SHOWN = 100 };

typedef struct todai_table_row {
    int64_t site;
    double x, y;
    uint64_t line; /* of the text, or the row of an array; from 1 */
    size_t order;  /* how many rows were read before it */
} todai_table_row;

/* The arrays that a table lends to a chain. */
typedef struct todai_loan {
    double *values[TODAI_COEFFICIENTS];
    toda_coefficients list[TODAI_PARAMETERS];
    size_t count; /* in the list */
    toda_site_values named[TODAI_MOST_NAMED];
    double *named_values;
    size_t named_count;
} todai_loan;

void todai_loan_free(todai_loan *loan);

/* Once read, it has at least one row, and its rows are in the order of their distinct sites. */
struct toda_csv {
    todai_header header;
    todai_table_row *rows;
    double *coefficients; /* for each row as it was read, those that the header names; or NaN */
    size_t width;         /* how many coefficients those are */
    size_t count, capacity;
    int64_t lowest, highest;

    toda_csv_options options; /* without its strings */
    char *name;               /* for messages, or NULL */
    bool is_array;
    char names[TODAI_NAMES_SHOWN + 4]; /* as found in the file, for messages */
    bool overruled;                    /* the options gave other names than the file's header */
    double label;                      /* of the last row */
    bool labels_skip;                  /* the labels are not 0, 1, 2, ... or 1, 2, 3, ... */
    toda_error coefficient_fault;      /* held back until the coefficients are wanted */

    todai_loan loan;
};

#define TODAI_FAIL_AT(error, status, line, format, ...)                                            \
    TODAI_FAIL(error, status, "line %" PRIu64 ": " format, line, __VA_ARGS__)

/* The same for a table that may be an array, which has rows and no lines. */
#define TODAI_FAIL_IN(csv, error, status, line, format, ...)                                       \
    TODAI_FAIL(error, status, "%s %" PRIu64 ": " format, todai_table_unit(csv), line, __VA_ARGS__)

static inline const char *todai_table_unit(const toda_csv *csv)
{
    return csv->is_array ? "row" : "line";
}

static inline bool todai_table_has(const toda_csv *csv, int coefficient)
{
    return todai_header_has(&csv->header, TODAI_COLUMN_COEFFICIENT + coefficient);
}

/* What messages call the option that names the columns. */
static inline const char *todai_columns_option(const toda_csv *csv)
{
    return csv->options.name_flags ? "--columns" : "the option columns, as in";
}

static inline const char *todai_from_zero_option(const toda_csv *csv)
{
    return csv->options.name_flags ? "--from-zero" : "the option from_zero";
}

/* Why a number does not suit its column, as the end of a sentence; or NULL. */
const char *todai_value_fault(toda_view view, int column, double value);

/* Adds a row, given the values of the header's columns. Those of the state must suit them. */
toda_status todai_table_append(toda_csv *csv, const double values[TODAI_COLUMNS], uint64_t line,
                               toda_error *error);

/* Forgets all rows. */
void todai_table_clear(toda_csv *csv);

/* Puts the rows in order, refuses a repeated site, and numbers the sites from 1 if asked to. */
toda_status todai_table_finish(toda_csv *csv, toda_error *error);

/* NULL if no row has that site. */
const todai_table_row *todai_table_find(const toda_csv *csv, int64_t site);

/* A row's coefficient, which the header must name; NaN if its cell holds no number. */
double todai_table_coefficient(const toda_csv *csv, const todai_table_row *row, int coefficient);

void todai_table_note_names(toda_csv *csv, todai_slice names);

/* Puts the table's name before the message of a failure, and returns `status`. */
toda_status todai_table_blame(const toda_csv *csv, toda_status status, toda_error *error);

#endif
