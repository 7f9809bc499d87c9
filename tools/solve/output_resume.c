/* Whether the file of --output is this run's, so that a resumed series may cut it and go on. */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "common/checksum.h"
#include "common/report.h"
#include "solve/output.h"

enum { BLOCK = 1 << 16, ARRAY_PREFIX = 10 };

/* Two releases may round an observable differently, but two runs differ by far more. */
#define SAME_NUMBER 1e-9

static bool goes_on_with(FILE *file, const char *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        if (getc(file) != (unsigned char)bytes[i])
            return false;
    return true;
}

/* The library checks an array's header when it opens the file. */
static bool skip_header(FILE *file, const output *table)
{
    unsigned char prefix[ARRAY_PREFIX];
    if (!table->is_array)
        return goes_on_with(file, table->header.bytes, table->header.size) && getc(file) == '\n';
    return fread(prefix, 1, sizeof prefix, file) == sizeof prefix &&
           fseeko(file, prefix[ARRAY_PREFIX - 2] + 256 * prefix[ARRAY_PREFIX - 1], SEEK_CUR) == 0;
}

/* Goes through the rows that the mark counts. Returns false if the file ends before them. */
static bool read_rows(FILE *file, const output *table, int64_t written, uint64_t *checksum)
{
    uint64_t left = table->is_array ? (uint64_t)written * table->width * sizeof(double)
                                    : (uint64_t)written - table->header.size - 1;
    *checksum = output_first_checksum(table);
    if (!table->is_array)
        *checksum = checksum_add(
            checksum_add(*checksum, table->header.bytes, table->header.size, 1), "\n", 1, 1);
    for (char block[BLOCK]; left > 0;) {
        size_t size = left < BLOCK ? (size_t)left : BLOCK;
        if (fread(block, 1, size, file) != size)
            return false;
        *checksum = checksum_add(*checksum, block, size, table->is_array ? sizeof(double) : 1);
        left -= size;
    }
    return true;
}

/* Reads the row that ends where the file stands. Returns false if no whole row does. */
static bool read_last_row(FILE *file, const output *table, double *row)
{
    size_t size = table->width * (table->is_array ? sizeof *row : TODA_CSV_NUMBER_SIZE + 1) +
                  !table->is_array;
    size = (off_t)size < ftello(file) ? size : (size_t)ftello(file);
    char *text = allocate(size + 1, 1);
    bool is_whole = fseeko(file, -(off_t)size, SEEK_CUR) == 0 && fread(text, 1, size, file) == size;
    if (table->is_array) {
        memcpy(row, text, size);
    } else if ((is_whole = is_whole && text[size - 1] == '\n')) {
        text[size - 1] = '\0';
        char *at = strrchr(text, '\n');
        for (size_t i = 0; (is_whole = is_whole && at) && i < table->width; i++) {
            row[i] = strtod(at + 1, &at);
            is_whole = *at == (i + 1 < table->width ? ',' : '\0');
        }
    }
    free(text);
    return is_whole;
}

static bool agrees(const double *row, const output_witness *witness, size_t width)
{
    if (row[0] != witness->row[0])
        return witness->keys > 1 || fabs(row[0]) < fabs(witness->row[0]);
    if (witness->keys > 1 && row[1] != witness->row[1])
        return true;
    double largest = 0, gap = 0;
    for (size_t i = witness->keys; i < width; i++) {
        largest = fmax(largest, fabs(row[i]));
        gap = fmax(gap, fabs(row[i] - witness->row[i]));
    }
    return gap <= SAME_NUMBER * fmax(largest, 1e-3);
}

/* For a mark without a checksum. */
static bool ends_as_witnessed(FILE *file, const output *table, int64_t written,
                              const output_witness *witness)
{
    if (!table->is_array && (size_t)written == table->header.size + 1)
        return true;
    double *row = allocate(table->width, sizeof *row);
    bool answer =
        read_last_row(file, table, row) && (!witness->row || agrees(row, witness, table->width));
    free(row);
    return answer;
}

/* Brings the mark's checksum up to date, if it had none. */
static bool is_ours(FILE *file, const output *table, output_mark *mark,
                    const output_witness *witness)
{
    if (mark->written == NOT_TO_A_FILE || !skip_header(file, table))
        return false;
    /* The run was saved before it had written the file, and may have done so since. */
    if (mark->written == 0)
        return mark->has_array_rows != table->is_array
                   ? mark->unsent.size == 0
                   : goes_on_with(file, mark->unsent.bytes, mark->unsent.size);
    uint64_t stated = mark->checksum;
    return read_rows(file, table, mark->written, &mark->checksum) &&
           (mark->has_checksum ? mark->checksum == stated
                               : ends_as_witnessed(file, table, mark->written, witness));
}

static bool is_our_hdf5(const output *table, const output_mark *mark)
{
    size_t row_size = table->width * sizeof(double), most = BLOCK / table->width + 1;
    if (mark->written == NOT_TO_A_FILE || !mark->has_checksum ||
        (!mark->has_array_rows && (mark->written > 0 || mark->unsent.size > 0)))
        return false;
    /* As in is_ours(), rows that were unsent may have been written since. */
    uint64_t rows = mark->written > 0 ? (uint64_t)mark->written : mark->unsent.size / row_size;
    uint64_t found = output_first_checksum(table), first = 0;
    uint64_t stated = mark->written > 0 ? mark->checksum
                                        : checksum_add(found, mark->unsent.bytes, mark->unsent.size,
                                                       sizeof(double));
    double *block = allocate(most, row_size);
    bool is_read = true;
    do {
        size_t count = rows - first < most ? (size_t)(rows - first) : most;
        is_read = hdf5_table_read(table->hdf5, first, count, block);
        found = checksum_add(found, block, count * row_size, sizeof(double));
        first += count;
    } while (is_read && first < rows);
    free(block);
    return is_read && found == stated;
}

void output_continue(output *table, output_mark mark, output_witness witness)
{
    uint64_t found = output_stamp(table->path);
    bool is_doomed = found != 0 && mark.written == 0 && found == mark.replaces;
    if (found != 0 && !is_doomed) {
        FILE *file = fopen(table->path, "rb");
        if (!file ||
            !(table->hdf5 ? is_our_hdf5(table, &mark) : is_ours(file, table, &mark, &witness)))
            fail("%s does not hold this run's rows up to the checkpoint; give --output a new name",
                 table->path);
        fclose(file);
        table->mark.written = mark.written;
        table->mark.checksum = mark.checksum;
    }
    output_take_unsent(table, &mark);
}
