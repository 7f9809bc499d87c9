/* The table that toda solve writes: CSV on standard output or in a file, a NumPy array or HDF5.
 * Nothing is written before the first cell, so a run that is refused leaves no trace. An old file
 * is replaced when the new table is whole, or for a series when it has a row from after its start.
 */
#ifndef TOOLS_OUTPUT_H
#define TOOLS_OUTPUT_H

#include <stdbool.h>

#include "common/cells.h"
#include "common/files.h"
#include "results/hdf5_files.h"
#include "solve/buffer.h"

enum { NOT_TO_A_FILE = -1 };

/* How far a table has come. A checkpoint keeps this. */
typedef struct output_mark {
    int64_t written;     /* Bytes of CSV or rows of an array; or NOT_TO_A_FILE. */
    uint64_t checksum;   /* Of what is written, and of the columns' names. */
    bool has_checksum;   /* Before release 1.2, marks had none. */
    uint64_t replaces;   /* The stamp of the file that the table is to replace, or 0. */
    buffer unsent;       /* Rows that are held back, or that the reader of stdout would not take. */
    bool has_array_rows; /* Whether those are doubles, and not text. */
} output_mark;

/* The row that the checkpoint's state gives. It vouches for a file in place of a checksum. */
typedef struct output_witness {
    const double *row; /* Or NULL. */
    size_t keys;       /* How many of its numbers say which row it is: the time, and any member. */
} output_witness;

typedef struct output {
    const char *path; /* NULL for standard output. */
    buffer header;    /* The columns' names, with commas between them. */
    size_t width;
    output_mark mark; /* Its `unsent` also holds the cells that wait to be written. */

    bool is_streamed; /* Whether it can be read while the run goes on. */
    double start;     /* The time of a series' first rows, or NaN. */
    bool has_news;    /* Whether a row is from another time. */
    bool has_failed;  /* The caller sets this if no chain reached the end. */
    draft file;

    result_record made;
    bool has_no_sidecar; /* Whether a try to write one has come to nothing. */

    bool is_array; /* Whether it takes doubles: it is .npy or HDF5. */
    bool is_open;
    bool is_regular; /* Whether it can be written in large pieces, and never blocks. */
    int descriptor;
    toda_npy *array;
    hdf5_table *hdf5;
    bool row_is_begun;
    bool is_stalled; /* Its reader has stopped reading, and a signal has come. */
    double last_time;
    number_text last_time_text;
} output;

/* Reads --output. The file is replaced, unless output_continue() follows. */
output output_from_flags(const description *described, result_record made);

/* Says that the table is a series, and whether its rows come as the run goes. */
void output_starts_at(output *table, double time, bool is_streamed);

/* Goes on from a checkpoint's mark, which it takes over. Later rows in the file are dropped. It
 * fails unless the file is absent or empty, or holds this run's rows. */
void output_continue(output *table, output_mark mark, output_witness witness);

/* For output_continue(): a number that changes when the file does, and is 0 if there are no bytes
 * to lose; the checksum of an empty table; and the taking over of a mark's unsent rows. */
uint64_t output_stamp(const char *path);
uint64_t output_first_checksum(const output *table);
void output_take_unsent(output *table, output_mark *mark);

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

/* Writes the rest, and the header if there was no row. But a run that has failed and has no news
 * leaves an old file alone. */
void output_finish(output *table);

void output_free(output *table);

#endif
