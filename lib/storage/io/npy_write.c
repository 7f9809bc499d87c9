/* Appends rows to a .npy file, and rewrites the count in its header after each block of them. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdarg.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/memory.h"
#include "core/sized.h"
#include "core/status.h"
#include "storage/io/files.h"
#include "storage/io/npy_header.h"

enum {
    BUFFERED = 32768,  /* numbers: enough to hide the cost of a system call */
    PREFIX = 10,       /* bytes before the dictionary, in version 1 */
    ALIGNMENT = 64,    /* of the data, as NumPy has it */
    COUNT_DIGITS = 20, /* of the largest count of rows, so that the header never grows */
    RANK = 3
};

#define MOST_NUMBERS (UINT64_C(1) << 58) /* keeps offsets within off_t */

#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
#define FLOAT64 "'>f8'"
#else
#define FLOAT64 "'<f8'"
#endif

struct toda_npy {
    int descriptor;
    char *path;
    size_t width;
    uint64_t stored; /* numbers in the file */
    size_t waiting;  /* numbers in the buffer */
    toda_error failure;
    size_t header_size, count_at;
    char header[TODA_NPY_MAX_HEADER + 1];
    double buffer[BUFFERED];
};

/* Past the limit it only counts. */
__attribute__((format(printf, 2, 3))) static void add(toda_npy *npy, const char *format, ...)
{
    if (npy->header_size >= sizeof npy->header)
        return;
    va_list arguments;
    va_start(arguments, format);
    // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized)
    npy->header_size += (size_t)vsnprintf(npy->header + npy->header_size,
                                          sizeof npy->header - npy->header_size, format, arguments);
    va_end(arguments);
}

static toda_status check_name(const char *names, const char *name, size_t length, toda_error *error)
{
    bool plain = length > 0;
    for (size_t i = 0; i < length; i++)
        plain &= name[i] >= ' ' && name[i] <= '~' && !strchr("'\"\\", name[i]);
    if (!plain)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "each name in '%.100s' must be printable ASCII, without quotes or "
                          "backslashes, and not empty",
                          names);
    for (const char *other = names; other < name; other += strcspn(other, ",") + 1)
        if (strcspn(other, ",") == length && !memcmp(other, name, length))
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "'%.100s' has a name twice", names);
    return TODA_OK;
}

static toda_status describe_record(toda_npy *npy, const char *names, toda_error *error)
{
    add(npy, "[");
    for (const char *name = names;; name++) {
        const size_t length = strcspn(name, ",");
        TODAI_TRY(check_name(names, name, length, error));
        if (++npy->width > TODA_NPY_MAX_FIELDS || length > TODA_NPY_MAX_HEADER)
            return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                              "a record has at most %d fields, whose names fit in %d bytes",
                              TODA_NPY_MAX_FIELDS, TODA_NPY_MAX_HEADER);
        add(npy, "('%.*s', " FLOAT64 "), ", (int)length, name);
        name += length;
        if (!*name)
            break;
    }
    add(npy, "]");
    return TODA_OK;
}

static toda_status describe_shape(toda_npy *npy, const size_t shape[RANK], toda_error *error)
{
    add(npy, ", 'fortran_order': False, 'shape': (");
    npy->count_at = npy->header_size;
    add(npy, "%*d,", COUNT_DIGITS, 0);
    for (int i = 0; i < RANK && shape[i]; i++) {
        if (shape[i] > MOST_NUMBERS / npy->width)
            return TODAI_FAIL(error, TODA_ERROR_LIMIT, "a row has more than 2^58 numbers");
        npy->width *= shape[i];
        add(npy, " %zu,", shape[i]);
    }
    add(npy, "), }");
    return TODA_OK;
}

static toda_status compose_header(toda_npy *npy, const toda_npy_options *options, toda_error *error)
{
    npy->header_size = PREFIX;
    add(npy, "{'descr': %s", options->names ? "" : FLOAT64);
    npy->width = !options->names;
    if (options->names)
        TODAI_TRY(describe_record(npy, options->names, error));
    TODAI_TRY(describe_shape(npy, options->shape, error));
    add(npy, "%*s\n", (int)(ALIGNMENT - 1 - npy->header_size % ALIGNMENT), "");
    if (npy->header_size > TODA_NPY_MAX_HEADER)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "the names need a header of more than the limit of %d bytes",
                          TODA_NPY_MAX_HEADER);
    const size_t length = npy->header_size - PREFIX;
    const char prefix[PREFIX] = TODAI_NPY_MAGIC "\1";
    memcpy(npy->header, prefix, PREFIX);
    npy->header[PREFIX - 2] = (char)(length & 0xff);
    npy->header[PREFIX - 1] = (char)(length >> 8);
    return TODA_OK;
}

static bool put(const toda_npy *npy, const void *bytes, size_t size, uint64_t offset)
{
    for (size_t done = 0; done < size;) {
        const ssize_t written = pwrite(npy->descriptor, (const char *)bytes + done, size - done,
                                       (off_t)(offset + done));
        if (written < 0 && errno != EINTR)
            return false;
        done += written < 0 ? 0 : (size_t)written;
    }
    return true;
}

static uint64_t data_end(const toda_npy *npy)
{
    return npy->header_size + npy->stored * sizeof(double);
}

static bool put_count(const toda_npy *npy)
{
    char text[COUNT_DIGITS + 1];
    snprintf(text, sizeof text, "%*" PRIu64, COUNT_DIGITS, npy->stored / npy->width);
    return put(npy, text, COUNT_DIGITS, npy->count_at);
}

static toda_status fail(toda_npy *npy)
{
    npy->waiting = 0;
    return todai_blame_file(npy->path, TODAI_FAIL_IO(&npy->failure, "write"), &npy->failure);
}

static toda_status drain(toda_npy *npy)
{
    if (npy->failure.status != TODA_OK || !npy->waiting)
        return npy->failure.status;
    if (!put(npy, npy->buffer, npy->waiting * sizeof(double), data_end(npy)))
        return fail(npy);
    npy->stored += npy->waiting;
    npy->waiting = 0;
    return put_count(npy) ? TODA_OK : fail(npy);
}

/* The old header must be ours in all but its count of rows. */
static toda_status reopen(toda_npy *npy, uint64_t keep, uint64_t file_size, toda_error *error)
{
    char old[TODA_NPY_MAX_HEADER];
    const ssize_t size = pread(npy->descriptor, old, npy->header_size, 0);
    if (size < 0)
        return TODAI_FAIL_IO(error, "read");
    memcpy(old + npy->count_at, npy->header + npy->count_at, COUNT_DIGITS);
    if ((size_t)size != npy->header_size || memcmp(old, npy->header, npy->header_size) != 0)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT,
                          "it was not written by libtoda with this shape and these names");
    const uint64_t rows = (file_size - npy->header_size) / sizeof(double) / npy->width;
    if (file_size < npy->header_size || rows < keep)
        return TODAI_FAIL(error, TODA_ERROR_TRUNCATED,
                          "it has %" PRIu64 " rows, and %" PRIu64 " are to be kept", rows, keep);
    npy->stored = keep * npy->width;
    return TODA_OK;
}

static toda_status open_file(toda_npy *npy, uint64_t keep, toda_error *error)
{
    /* Opened for reading too, a named pipe does not wait for its other end. */
    npy->descriptor = open(npy->path, O_RDWR | O_CLOEXEC | (keep ? 0 : O_CREAT), 0666);
    struct stat facts;
    if (npy->descriptor < 0 || fstat(npy->descriptor, &facts))
        return TODAI_FAIL_IO(error, "open");
    if (lseek(npy->descriptor, 0, SEEK_CUR) < 0)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "a .npy array is written to a file, and not to a pipe or a terminal");
    if (keep)
        TODAI_TRY(reopen(npy, keep, (uint64_t)facts.st_size, error));
    const bool begun = keep ? put_count(npy) : put(npy, npy->header, npy->header_size, 0);
    if (!begun || (S_ISREG(facts.st_mode) && ftruncate(npy->descriptor, (off_t)data_end(npy))))
        return TODAI_FAIL_IO(error, "write");
    return TODA_OK;
}

toda_status toda_npy_new(toda_npy **npy, const char *path, const toda_npy_options *options,
                         toda_error *error)
{
    TODAI_REQUIRE(npy, error);
    *npy = NULL;
    TODAI_REQUIRE(path, error);
    toda_npy_options ours;
    TODAI_TRY(todai_sized_read(&ours, sizeof ours, options, "toda_npy_options", error));
    const size_t path_size = strlen(path) + 1;
    toda_npy *made = todai_allocate(1, sizeof *made + path_size);
    if (!made)
        return TODAI_OUT_OF_MEMORY(error, "a .npy file");
    made->descriptor = -1;
    made->path = memcpy(made + 1, path, path_size);
    toda_status status = compose_header(made, &ours, error);
    if (status == TODA_OK)
        status = todai_blame_file(path, open_file(made, ours.keep, error), error);
    if (status == TODA_OK)
        *npy = made;
    else
        toda_npy_free(made);
    return status;
}

static toda_status outcome(const toda_npy *npy, toda_error *error)
{
    const toda_status status = npy->failure.status;
    return status == TODA_OK ? TODA_OK : toda_error_set(error, status, npy->failure.message);
}

toda_status toda_npy_write(toda_npy *npy, size_t rows, const double *values, toda_error *error)
{
    TODAI_REQUIRE(npy, error);
    if (rows)
        TODAI_REQUIRE(values, error);
    if (rows > (MOST_NUMBERS - npy->stored - npy->waiting) / npy->width)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "an array has at most 2^58 numbers");
    for (size_t left = rows * npy->width; left && npy->failure.status == TODA_OK;) {
        const size_t room = BUFFERED - npy->waiting, count = left < room ? left : room;
        memcpy(npy->buffer + npy->waiting, values, count * sizeof *values);
        npy->waiting += count;
        values += count;
        left -= count;
        if (npy->waiting == BUFFERED)
            drain(npy);
    }
    return outcome(npy, error);
}

toda_status toda_npy_flush(toda_npy *npy, toda_error *error)
{
    TODAI_REQUIRE(npy, error);
    /* Devices and some file systems cannot sync, and say so with EINVAL. */
    if (drain(npy) == TODA_OK && !todai_file_sync(npy->descriptor))
        fail(npy);
    return outcome(npy, error);
}

uint64_t toda_npy_rows(const toda_npy *npy)
{
    return npy ? (npy->stored + npy->waiting) / npy->width : 0;
}

size_t toda_npy_width(const toda_npy *npy)
{
    return npy ? npy->width : 0;
}

void toda_npy_free(toda_npy *npy)
{
    if (npy && npy->descriptor >= 0) {
        drain(npy);
        close(npy->descriptor);
    }
    todai_free(npy);
}
