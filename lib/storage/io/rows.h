/* Reads the numbers of a row, and watches how the table uses decimal marks. */
#ifndef TODAI_IO_ROWS_H
#define TODAI_IO_ROWS_H

#include "storage/io/table.h"

typedef struct todai_mark_use {
    bool as_decimal;        /* seen where it cannot separate thousands */
    uint64_t doubtful_line; /* where it first might, or 0 */
} todai_mark_use;

typedef struct todai_marks {
    todai_mark_use point, comma;
} todai_marks;

typedef struct todai_row_reader {
    todai_header header;
    /* The header if what it has in brackets are units, and not columns; or no fields. */
    todai_header without_units;
    bool delimiter_confirmed; /* by a row: NumPy's header need not match its rows */
    bool names_given;         /* by the caller, and not by a header */
    bool misfit;              /* the last line that was refused had the wrong count of fields */
    todai_marks state_marks, all_marks;
    char *buffer; /* of TODA_CSV_MAX_LINE bytes */
} todai_row_reader;

/* Gives the value of each of the header's columns; NaN for a coefficient that is no number. */
toda_status todai_row_read(todai_row_reader *reader, todai_slice line, uint64_t number,
                           double values[TODAI_COLUMNS], toda_error *error);

/* Refuses a table in which a decimal mark might separate thousands. */
toda_status todai_marks_check(const todai_marks *marks, char delimiter, toda_error *error);

/* Whether the line is three or more numbers and nothing else. */
bool todai_is_bare_row(todai_slice line);

/* Whether the line has no digit, and nothing that stands for a missing number. */
bool todai_lacks_values(todai_slice line);

/* Whether the line is more likely a faulty row of so many fields than a title. */
bool todai_resembles_row(todai_slice line, size_t fields);

#endif
