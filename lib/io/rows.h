/* Reads the numbers of a row, and watches that all rows spell them one way. */
#ifndef TODAI_IO_ROWS_H
#define TODAI_IO_ROWS_H

#include "io/header.h"
#include "io/table.h"

typedef struct todai_row_reader {
    todai_header header;
    bool delimiter_confirmed; /* by a row: NumPy's header need not match its rows */
    char mark;                /* the decimal mark, once seen */
    uint64_t mark_line;       /* where it was first seen */
    bool mark_confirmed;      /* by a number in which it cannot separate thousands */
} todai_row_reader;

/* Fills all of `row` but its line, which the caller has set. */
toda_status todai_row_read(todai_row_reader *reader, todai_text line, todai_row *row,
                           toda_error *error);

/* Refuses a table whose decimal marks might all separate thousands. */
toda_status todai_rows_finish(const todai_row_reader *reader, toda_error *error);

/* Whether the line is three or more numbers and nothing else. */
bool todai_is_bare_row(todai_text line);

#endif
