/* The table that toda solve writes: CSV on standard output or in a file, or a NumPy array. Nothing
 * is written before the first cell, so a run that is refused leaves no trace. */
#ifndef TOOLS_OUTPUT_H
#define TOOLS_OUTPUT_H

#include <stdbool.h>

#include "common/cells.h"
#include "solve/bytes.h"

enum { NOT_TO_A_FILE = -1 };

/* How far a table has come. A checkpoint keeps this. */
typedef struct output_mark {
    int64_t written; /* Bytes of CSV or rows of an array; or NOT_TO_A_FILE. */
    buffer unsent;   /* Rows that the reader of standard output would not take. */
} output_mark;

typedef struct output {
    const char *path; /* NULL for standard output. */
    buffer header;    /* The columns' names, with commas between them. */
    size_t width;
    output_mark mark; /* Its `unsent` also holds the cells that wait to be written. */

    bool is_array;
    bool is_open;
    bool is_regular; /* Whether it can be written in large pieces, and never blocks. */
    int descriptor;
    toda_npy *array;
    bool row_is_begun;
    bool is_stalled; /* Its reader has stopped reading, and a signal has come. */
    double last_time;
    number_text last_time_text;
} output;

/* Reads --output. The file is replaced, unless output_continue() follows. */
output output_from_flags(void);

/* Adds a column, whose name is `name` followed by `suffix`. */
void output_column(output *table, const char *name, const char *suffix);

/* Fails now if the file could not be written later. */
void output_check(const output *table);

/* Goes on from a checkpoint's mark, which it takes over. Later rows in the file are dropped. */
void output_continue(output *table, output_mark mark);

/* Opens the file and writes the header, unless that has been done. A first cell does it too. */
void output_begin(output *table);

void output_number(output *table, double value);
void output_integer(output *table, int64_t value);

/* Spelled as people write it, such as 5000 or 0.1. */
void output_time(output *table, double value);

/* An array gets `number` in place of the word. */
void output_word(output *table, const char *word, size_t number);

void output_end_row(output *table);

/* Writes what is waiting. Once a signal has come, it waits only a moment for a reader that has
 * stopped reading, and leaves the rest in the mark. */
void output_flush(output *table);

/* Flushes, and makes sure that a file's rows are on the disk before a checkpoint counts them. */
const output_mark *output_sync(output *table);

/* Writes the rest, and the header if there was no row. */
void output_finish(output *table);

void output_free(output *table);

#endif
