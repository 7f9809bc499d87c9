#include "storage/io/source.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "core/status.h"
#include "storage/io/files.h"

enum { BYTES_PER_REPORT = 1 << 20 }; /* some milliseconds of parsing */

static toda_status check_size(uint64_t bytes, toda_error *error)
{
    if (bytes > TODA_CSV_MAX_BYTES)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "the table is larger than the limit of %d GiB",
                          (int)(TODA_CSV_MAX_BYTES >> 30));
    return TODA_OK;
}

toda_status todai_source_report(const todai_source *source, toda_error *error)
{
    const double fraction =
        source->size < source->taken || !source->size ? 0 : (double)source->taken / source->size;
    if (source->progress && source->progress(fraction, source->context))
        return TODAI_FAIL(error, TODA_STOPPED, "reading was stopped");
    return TODA_OK;
}

/* A signal interrupts the wait for a pipe. The progress function decides whether to go on. */
static toda_status read_stream(const todai_source *source, unsigned char *bytes, size_t wanted,
                               size_t *given, toda_error *error)
{
    for (;;) {
        *given += fread(bytes + *given, 1, wanted - *given, source->file);
        if (!ferror(source->file))
            return TODA_OK;
        if (errno != EINTR || !source->progress)
            return TODAI_FAIL_IO(error, "read");
        clearerr(source->file);
        TODAI_TRY(todai_source_report(source, error));
    }
}

toda_status todai_source_start(todai_source *source, toda_error *error)
{
    struct stat facts;
    if (source->file && fstat(fileno(source->file), &facts) == 0 && S_ISREG(facts.st_mode)) {
        const off_t position = ftello(source->file);
        if (position >= 0 && position < facts.st_size)
            source->size = (uint64_t)(facts.st_size - position);
    }
    TODAI_TRY(check_size(source->size, error));
    if (source->file)
        return read_stream(source, source->head, sizeof source->head, &source->head_size, error);
    source->head_size = source->size < sizeof source->head ? source->size : sizeof source->head;
    if (source->head_size)
        memcpy(source->head, source->memory, source->head_size);
    return TODA_OK;
}

toda_status todai_source_read(todai_source *source, void *bytes, size_t wanted, size_t *given,
                              toda_error *error)
{
    const unsigned char *at_hand = source->file ? source->head : source->memory;
    const uint64_t held = source->file ? source->head_size : source->size;
    const uint64_t before = source->taken, left = held > before ? held - before : 0;
    *given = left < wanted ? (size_t)left : wanted;
    if (*given)
        memcpy(bytes, at_hand + before, *given);
    if (source->file && *given < wanted)
        TODAI_TRY(read_stream(source, bytes, wanted, given, error));
    source->taken += *given;
    if (source->taken / BYTES_PER_REPORT > before / BYTES_PER_REPORT)
        TODAI_TRY(todai_source_report(source, error));
    return check_size(source->taken, error);
}
