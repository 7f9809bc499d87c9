/* The bytes of a table, from a stream or from memory. */
#ifndef TODAI_IO_SOURCE_H
#define TODAI_IO_SOURCE_H

#include <stdbool.h>
#include <toda/csv.h>

/* Zero it, then set `file`, or `memory` and `size`. */
typedef struct todai_source {
    FILE *file;
    const unsigned char *memory;
    uint64_t size; /* of all its bytes, or 0 if a stream's is not known */
    toda_progress_fn progress;
    void *context;

    uint64_t taken;
    unsigned char head[8]; /* the first bytes, which tell the kind of file */
    size_t head_size;
} todai_source;

/* Finds the size, refuses one past the limit, and fills `head` without taking it. */
toda_status todai_source_start(todai_source *source, toda_error *error);

/* Gives fewer bytes than `wanted` only at the end. */
toda_status todai_source_read(todai_source *source, void *bytes, size_t wanted, size_t *given,
                              toda_error *error);

/* Calls the progress function, which reading also does by itself. */
toda_status todai_source_report(const todai_source *source, toda_error *error);

#endif
