#include "solve/output.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/checksum.h"
#include "common/flags.h"
#include "common/progress.h"
#include "common/report.h"
#include "common/signals.h"
#include "common/sync.h"
#include "common/text.h"
#include "results/sidecar.h"

enum { FLUSH_SIZE = 1 << 16 };

/* How long a stopping run waits for its reader. mpirun stops reading when it is told to end, and
 * kills its ranks a second later. */
enum { PATIENCE_MILLISECONDS = 150 };

output output_from_flags(const description *described, result_record made)
{
    const char *path = flag_text("output", NULL);
    bool is_array = path && (has_suffix(path, ".npy") || hdf5_is_name(path));
    output table = {.path = path,
                    .width = described->summary.columns,
                    .made = made,
                    .is_array = is_array,
                    .hdf5 = hdf5_is_name(path) ? hdf5_table_new(path, described) : NULL,
                    .mark.written = path ? 0 : NOT_TO_A_FILE,
                    .mark.has_checksum = true,
                    .mark.replaces = output_stamp(path),
                    .mark.has_array_rows = is_array,
                    .start = NAN,
                    .descriptor = STDOUT_FILENO};
    for (size_t i = 0; i < table.width; i++) {
        buffer_put(&table.header, i > 0 ? "," : "");
        buffer_put(&table.header, described->columns[i].name);
    }
    return table;
}

static _Noreturn void fail_to_write(const output *table)
{
    fail("cannot write to %s: %s", table->path ? table->path : "standard output", strerror(errno));
}

uint64_t output_stamp(const char *path)
{
    struct stat file;
    if (!path || stat(path, &file) != 0 || !S_ISREG(file.st_mode) || file.st_size == 0)
        return 0;
    uint64_t facts[] = {file.st_ino, (uint64_t)file.st_size, (uint64_t)file.st_mtime};
    return checksum_add(CHECKSUM_START, facts, sizeof facts, sizeof *facts) | 1;
}

/* An array has no names, which must match all the same. */
uint64_t output_first_checksum(const output *table)
{
    return checksum_add(CHECKSUM_START, table->header.bytes,
                        table->is_array ? table->header.size : 0, 1);
}

void output_starts_at(output *table, double time, bool is_streamed)
{
    table->start = time;
    table->is_streamed = is_streamed;
}

/* Rows of the other kind of file are dropped. */
void output_take_unsent(output *table, output_mark *mark)
{
    if (mark->has_array_rows != table->is_array)
        buffer_free(&mark->unsent);
    table->mark.unsent = mark->unsent;
}

/* Whether rows wait in memory, so that a run that fails at once costs no old file. */
static bool is_held_back(const output *table)
{
    return table->is_streamed && table->mark.replaces != 0 && !table->has_news && !table->is_open;
}

static void open_array(output *table, const char *path)
{
    toda_npy_options options = {
        .size = sizeof options, .shape = {table->width}, .keep = (uint64_t)table->mark.written};
    toda_error error;
    require(toda_npy_new(&table->array, path, &options, &error), &error);
}

static void open_text(output *table, const char *path)
{
    if (path)
        table->descriptor = open(path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    struct stat file;
    if (table->descriptor < 0 || fstat(table->descriptor, &file) != 0)
        fail_to_write(table);
    table->is_regular = S_ISREG(file.st_mode);
    bool is_cut = path && table->is_regular && (table->mark.written > 0 || !names_descriptor(path));
    if (is_cut && ftruncate(table->descriptor, table->mark.written) != 0)
        fail_to_write(table);
    if (table->mark.written > 0)
        return;
    buffer text = {0};
    buffer_append(&text, table->header.bytes, table->header.size);
    buffer_append(&text, "\n", 1);
    buffer_append(&text, table->mark.unsent.bytes, table->mark.unsent.size);
    buffer_free(&table->mark.unsent);
    table->mark.unsent = text;
}

/* Puts the draft, if there is one, in its place, and then the record beside it. */
static void place(output *table, bool is_finished)
{
    if (table->file.target)
        sidecar_remove(table->path);
    draft_place(&table->file);
    if (table->path && !table->has_no_sidecar)
        table->has_no_sidecar = !sidecar_write(table->path, table->made, is_finished);
}

void output_begin(output *table)
{
    if (table->is_open)
        return;
    table->is_open = true;
    bool is_new = table->path && table->mark.written == 0;
    if (is_new)
        table->mark.checksum = output_first_checksum(table);
    if (table->hdf5) {
        hdf5_table_begin(table->hdf5, &table->made, (uint64_t)table->mark.written);
        return;
    }
    if (is_new)
        table->file = draft_begin(table->path);
    (table->is_array ? open_array : open_text)(table, is_new ? table->file.path : table->path);
    if (!is_new)
        place(table, false);
}

static void put_cell(output *table, double value, const char *text, size_t length)
{
    if (!is_held_back(table))
        output_begin(table);
    if (table->is_array) {
        buffer_append(&table->mark.unsent, &value, sizeof value);
        return;
    }
    if (table->row_is_begun)
        buffer_append(&table->mark.unsent, ",", 1);
    buffer_append(&table->mark.unsent, text, length);
    table->row_is_begun = true;
}

void output_number(output *table, double value)
{
    char text[TODA_CSV_NUMBER_SIZE] = "";
    put_cell(table, value, text, table->is_array ? 0 : toda_csv_number(text, value));
}

void output_integer(output *table, int64_t value)
{
    char text[TODA_CSV_NUMBER_SIZE];
    put_cell(table, (double)value, text, (size_t)snprintf(text, sizeof text, "%" PRId64, value));
}

void output_time(output *table, double value)
{
    /* Spelling it is slow, and many rows in turn share one time. */
    if (!table->is_array && (value != table->last_time || !table->last_time_text.text[0]))
        table->last_time_text = plain_number(value);
    table->last_time = value;
    table->has_news |= value != table->start;
    put_cell(table, value, table->last_time_text.text, strlen(table->last_time_text.text));
}

void output_word(output *table, const char *word, size_t number)
{
    put_cell(table, (double)number, word, strlen(word));
}

static void send_numbers(output *table)
{
    buffer *rows = &table->mark.unsent;
    size_t count = rows->size / sizeof(double) / table->width;
    const double *numbers = (const double *)(void *)rows->bytes;
    toda_error error;
    if (table->hdf5)
        hdf5_table_append(table->hdf5, count, numbers);
    else
        require(toda_npy_write(table->array, count, numbers, &error), &error);
    table->mark.checksum =
        checksum_add(table->mark.checksum, rows->bytes, rows->size, sizeof(double));
    table->mark.written += (int64_t)count;
    rows->size = 0;
}

void output_end_row(output *table)
{
    if (!table->is_array)
        buffer_append(&table->mark.unsent, "\n", 1);
    else if (table->is_open)
        send_numbers(table);
    table->row_is_begun = false;
    bool is_first = table->is_streamed && table->file.target;
    if ((is_first || table->mark.unsent.size >= FLUSH_SIZE) && !table->is_stalled)
        output_flush(table);
}

/* A pipe takes up to PIPE_BUF bytes whole or not at all, so pieces of that size tear no row. */
static size_t next_piece(const char *text, size_t size)
{
    if (size <= PIPE_BUF)
        return size;
    for (size_t end = PIPE_BUF; end > 0; end--)
        if (text[end - 1] == '\n')
            return end;
    return size;
}

/* Other programs may share the descriptor's flags, so they are changed for one write only. */
static ssize_t write_without_blocking(int descriptor, const char *text, size_t size)
{
    int flags = fcntl(descriptor, F_GETFL);
    fcntl(descriptor, F_SETFL, flags | O_NONBLOCK);
    ssize_t count = write(descriptor, text, size);
    int problem = errno;
    fcntl(descriptor, F_SETFL, flags);
    errno = problem;
    return count;
}

/* Writes to a pipe or a terminal, and returns how many bytes went: perhaps none. */
static ssize_t write_to_reader(int descriptor, const char *text, size_t size, bool is_hurried)
{
    struct pollfd reader_end = {.fd = descriptor, .events = POLLOUT};
    if (poll(&reader_end, 1, PATIENCE_MILLISECONDS / 3) <= 0)
        return 0;
    size = next_piece(text, size);
    return is_hurried ? write_without_blocking(descriptor, text, size)
                      : write(descriptor, text, size);
}

static void send_text(output *table, bool may_give_up)
{
    buffer *text = &table->mark.unsent;
    size_t sent = 0;
    double deadline = 0;
    while (sent < text->size && !table->is_stalled) {
        bool is_hurried = may_give_up && !table->is_regular && signal_caught();
        if (is_hurried && deadline == 0)
            deadline = wall_seconds() + 1e-3 * PATIENCE_MILLISECONDS;
        const char *rest = text->bytes + sent;
        ssize_t count = table->is_regular ? write(table->descriptor, rest, text->size - sent)
                                          : write_to_reader(table->descriptor, rest,
                                                            text->size - sent, is_hurried);
        /* The Ctrl-C that stops this run has often ended its reader too. */
        bool reader_is_gone = count < 0 && may_give_up && signal_caught() && !table->is_regular &&
                              errno != EINTR && errno != EAGAIN;
        if (count < 0 && errno != EINTR && errno != EAGAIN && !reader_is_gone)
            fail_to_write(table);
        sent += count > 0 ? (size_t)count : 0;
        table->is_stalled = reader_is_gone || (is_hurried && wall_seconds() > deadline);
    }
    /* A row that went in part is kept whole. */
    while (sent > 0 && text->bytes[sent - 1] != '\n')
        sent--;
    if (table->path && table->is_streamed)
        table->mark.checksum = checksum_add(table->mark.checksum, text->bytes, sent, 1);
    if (sent > 0)
        memmove(text->bytes, text->bytes + sent, text->size - sent);
    text->size -= sent;
    if (table->path)
        table->mark.written += (int64_t)sent;
}

static void flush(output *table, bool may_give_up)
{
    toda_error error;
    if (table->is_open && table->is_array)
        send_numbers(table);
    else if (table->is_open)
        send_text(table, may_give_up);
    if (table->array)
        require(toda_npy_flush(table->array, &error), &error);
}

static void show_series(output *table, bool is_urgent)
{
    flush(table, true);
    if (table->is_streamed && table->is_open && table->hdf5)
        hdf5_table_publish(table->hdf5, is_urgent);
    else if (table->is_streamed && table->file.target)
        place(table, false);
}

void output_flush(output *table)
{
    show_series(table, false);
}

const output_mark *output_sync(output *table)
{
    show_series(table, true);
    if (table->is_regular && !file_sync(table->descriptor))
        fail_to_write(table);
    return &table->mark;
}

void output_finish(output *table)
{
    if (table->has_failed && !table->has_news && table->mark.replaces != 0) {
        table->is_open = false;
        return;
    }
    output_begin(table);
    table->is_stalled = false;
    flush(table, false);
    if (table->path && !table->is_array && close(table->descriptor) != 0)
        fail_to_write(table);
    if (table->hdf5)
        hdf5_table_finish(table->hdf5);
    else
        place(table, true);
}

void output_free(output *table)
{
    free(table->file.target);
    toda_npy_free(table->array);
    hdf5_table_free(table->hdf5);
    buffer_free(&table->header);
    buffer_free(&table->mark.unsent);
}
