#include "solve/output.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/flags.h"
#include "common/progress.h"
#include "common/report.h"
#include "common/signals.h"
#include "common/text.h"

enum { FLUSH_SIZE = 1 << 16 };

/* How long a stopping run waits for its reader. mpirun stops reading when it is told to end, and
 * kills its ranks a second later. */
enum { PATIENCE_MILLISECONDS = 150 };

output output_from_flags(void)
{
    const char *path = flag_text("output", NULL);
    return (output){.path = path,
                    .is_array = path && has_suffix(path, ".npy"),
                    .mark.written = path ? 0 : NOT_TO_A_FILE,
                    .descriptor = STDOUT_FILENO};
}

void output_column(output *table, const char *name, const char *suffix)
{
    if (table->width++ > 0)
        buffer_append(&table->header, ",", 1);
    buffer_append(&table->header, name, strlen(name));
    buffer_append(&table->header, suffix, strlen(suffix));
}

static _Noreturn void fail_to_write(const output *table)
{
    fail("cannot write to %s: %s", table->path ? table->path : "standard output", strerror(errno));
}

void output_check(const output *table)
{
    if (!table->path)
        return;
    int trial = open(table->path, O_WRONLY | O_CREAT | O_EXCL, 0666);
    if (trial >= 0) {
        close(trial);
        unlink(table->path);
        return;
    }
    struct stat file;
    if (errno == EEXIST && stat(table->path, &file) == 0 && S_ISDIR(file.st_mode))
        errno = EISDIR;
    if (errno != EEXIST || (access(table->path, W_OK) != 0 && errno != ENOENT))
        fail_to_write(table);
}

static bool starts_with_header(const output *table)
{
    size_t size = table->header.size;
    char *start = allocate(size + 1, 1);
    FILE *file = fopen(table->path, "rb");
    bool matches = file && fread(start, 1, size + 1, file) == size + 1 &&
                   memcmp(start, table->header.bytes, size) == 0 && start[size] == '\n';
    if (file)
        fclose(file);
    free(start);
    return matches;
}

void output_continue(output *table, output_mark mark)
{
    if (table->is_array)
        buffer_free(&mark.unsent);
    table->mark.unsent = mark.unsent;
    struct stat file;
    if (!table->path || mark.written == 0 || stat(table->path, &file) != 0 ||
        !S_ISREG(file.st_mode))
        return;
    if (mark.written == NOT_TO_A_FILE && file.st_size == 0)
        return;
    if (mark.written == NOT_TO_A_FILE ||
        (!table->is_array && (file.st_size < mark.written || !starts_with_header(table))))
        fail("%s does not hold this run's rows up to the checkpoint; give --output a new name",
             table->path);
    table->mark.written = mark.written;
}

static void open_array(output *table)
{
    toda_npy_options options = {
        .size = sizeof options, .shape = {table->width}, .keep = (uint64_t)table->mark.written};
    toda_error error;
    require(toda_npy_new(&table->array, table->path, &options, &error), &error);
}

static void open_text(output *table)
{
    if (table->path)
        table->descriptor = open(table->path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    struct stat file;
    if (table->descriptor < 0 || fstat(table->descriptor, &file) != 0)
        fail_to_write(table);
    table->is_regular = S_ISREG(file.st_mode);
    if (table->path && table->is_regular && ftruncate(table->descriptor, table->mark.written) != 0)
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

void output_begin(output *table)
{
    if (!table->is_open)
        (table->is_array ? open_array : open_text)(table);
    table->is_open = true;
}

static void put_cell(output *table, double value, const char *text, size_t length)
{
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
    put_cell(table, value, table->last_time_text.text, strlen(table->last_time_text.text));
}

void output_word(output *table, const char *word, size_t number)
{
    put_cell(table, (double)number, word, strlen(word));
}

void output_end_row(output *table)
{
    buffer *row = &table->mark.unsent;
    if (table->is_array) {
        toda_error error;
        require(toda_npy_write(table->array, 1, (const double *)(void *)row->bytes, &error),
                &error);
        table->mark.written++;
        row->size = 0;
        return;
    }
    buffer_append(row, "\n", 1);
    table->row_is_begun = false;
    if (row->size >= FLUSH_SIZE && !table->is_stalled)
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
    if (sent > 0)
        memmove(text->bytes, text->bytes + sent, text->size - sent);
    text->size -= sent;
    if (table->path)
        table->mark.written += (int64_t)sent;
}

static void flush(output *table, bool may_give_up)
{
    toda_error error;
    if (table->array)
        require(toda_npy_flush(table->array, &error), &error);
    else if (table->is_open)
        send_text(table, may_give_up);
}

void output_flush(output *table)
{
    flush(table, true);
}

const output_mark *output_sync(output *table)
{
    output_flush(table);
    if (table->is_regular && fsync(table->descriptor) != 0 && errno != EINVAL)
        fail_to_write(table);
    return &table->mark;
}

void output_finish(output *table)
{
    output_begin(table);
    table->is_stalled = false;
    flush(table, false);
    if (table->path && !table->is_array && close(table->descriptor) != 0)
        fail_to_write(table);
}

void output_free(output *table)
{
    toda_npy_free(table->array);
    buffer_free(&table->header);
    buffer_free(&table->mark.unsent);
}
