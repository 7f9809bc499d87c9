/* Reads the numbers of a row, and watches how the table uses decimal marks. */
#ifndef TODAI_IO_ROWS_H
#define TODAI_IO_ROWS_H

#include "io/header.h"
#include "io/table.h"

typedef struct todai_mark_use {
    bool as_decimal;        /* seen where it cannot separate thousands */
    uint64_t doubtful_line; /* where it first might, or 0 */
} todai_mark_use;

typedef struct todai_row_reader {
    todai_header header;
    bool delimiter_confirmed; /* by a row: NumPy's header need not match its rows */
    todai_mark_use point, comma;
} todai_row_reader;

/* Fills all of `row` but its line, which the caller has set. */
toda_status todai_row_read(todai_row_reader *reader, todai_text line, todai_row *row,
                           toda_error *error);

/* Refuses a table in which a decimal mark might separate thousands. */
toda_status todai_rows_finish(const todai_row_reader *reader, toda_error *error);

/* Whether the line is three or more numbers and nothing else. */
bool todai_is_bare_row(todai_text line);

#endif
