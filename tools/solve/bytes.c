#include "solve/bytes.h"

#include <stdlib.h>
#include <string.h>

#include "common/ranks.h"
#include "common/report.h"

enum { SIZE_BYTES = 8 };

void *buffer_extend(buffer *target, size_t size)
{
    target->size += size;
    if (target->size > target->capacity || !target->bytes) {
        target->capacity = target->size + target->size / 2;
        target->bytes = reallocate(target->bytes, target->capacity, 1);
    }
    return target->bytes + target->size - size;
}

void buffer_append(buffer *target, const void *bytes, size_t size)
{
    if (size > 0)
        memcpy(buffer_extend(target, size), bytes, size);
}

void buffer_free(buffer *target)
{
    free(target->bytes);
    *target = (buffer){0};
}

void buffer_gather(buffer *target)
{
    if (rank_index() > 0) {
        ranks_send(&target->size, sizeof target->size);
        ranks_send(target->bytes, target->size);
        target->size = 0;
        return;
    }
    for (int rank = 1; rank < rank_count(); rank++) {
        size_t size = 0;
        ranks_receive(rank, &size, sizeof size);
        ranks_receive(rank, buffer_extend(target, size), size);
    }
}

void put_string(buffer *target, const char *text)
{
    buffer_append(target, text, strlen(text) + 1);
}

void *put_block(buffer *target, size_t size)
{
    unsigned char *place = buffer_extend(target, SIZE_BYTES + size);
    for (int i = 0; i < SIZE_BYTES; i++)
        place[i] = (unsigned char)((uint64_t)size >> 8 * i);
    return place + SIZE_BYTES;
}

void put_statistics(buffer *target, const toda_statistics *table)
{
    toda_error error;
    size_t size = 0;
    require(toda_statistics_encode(table, NULL, &size, &error), &error);
    require(toda_statistics_encode(table, put_block(target, size), &size, &error), &error);
}

static const char *take(reader *source, uint64_t size)
{
    if (size > source->left)
        fail("%s: the note of toda solve is malformed", source->name);
    source->next += size;
    source->left -= (size_t)size;
    return source->next - size;
}

const char *take_string(reader *source)
{
    return take(source, strnlen(source->next, source->left) + 1);
}

const void *take_block(reader *source, size_t *size)
{
    const unsigned char *digits = (const unsigned char *)take(source, SIZE_BYTES);
    uint64_t stated = 0;
    for (int i = 0; i < SIZE_BYTES; i++)
        stated |= (uint64_t)digits[i] << 8 * i;
    *size = (size_t)stated;
    return take(source, stated);
}

toda_statistics *take_statistics(reader *source)
{
    size_t size = 0;
    const void *bytes = take_block(source, &size);
    toda_error error;
    toda_statistics *table = NULL;
    require(toda_statistics_parse(&table, bytes, size, &error), &error);
    return table;
}
