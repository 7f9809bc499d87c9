/* Bytes that grow. All zeros is empty. */
#ifndef TOOLS_BUFFER_H
#define TOOLS_BUFFER_H

#include <stdlib.h>
#include <string.h>

#include "common/report.h"

typedef struct buffer {
    char *bytes;
    size_t size, capacity;
} buffer;

static inline void buffer_append(buffer *target, const void *bytes, size_t size)
{
    if (size == 0)
        return;
    if (target->size + size > target->capacity) {
        target->capacity = target->size + size + target->size / 2;
        target->bytes = reallocate(target->bytes, target->capacity, 1);
    }
    memcpy(target->bytes + target->size, bytes, size);
    target->size += size;
}

/* Appends a string, without its zero byte. */
static inline void buffer_put(buffer *target, const char *text)
{
    buffer_append(target, text, strlen(text));
}

static inline void buffer_free(buffer *target)
{
    free(target->bytes);
    *target = (buffer){0};
}

#endif
