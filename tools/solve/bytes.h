/* Bytes that are put together, for a checkpoint's note or another rank, and taken apart again. */
#ifndef TOOLS_BYTES_H
#define TOOLS_BYTES_H

#include <stddef.h>
#include <stdint.h>
#include <toda/toda.h>

typedef struct buffer {
    char *bytes;
    size_t size, capacity;
} buffer;

/* Returns the place of `size` more bytes. */
void *buffer_extend(buffer *target, size_t size);
void buffer_append(buffer *target, const void *bytes, size_t size);
void buffer_free(buffer *target);

/* Leaves rank 0 with the bytes of all ranks, in order. All ranks must call it. */
void buffer_gather(buffer *target);

/* A string goes with its zero byte. A block is its size in eight bytes, the lowest first, and then
 * its bytes, whose place put_block() returns. */
void put_string(buffer *target, const char *text);
void *put_block(buffer *target, size_t size);
void put_statistics(buffer *target, const toda_statistics *table);

typedef struct reader {
    const char *name; /* For the message, if the bytes end too soon. */
    const char *next;
    size_t left;
} reader;

const char *take_string(reader *source);
const void *take_block(reader *source, size_t *size);
toda_statistics *take_statistics(reader *source);

#endif
