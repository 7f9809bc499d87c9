#include "core/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64 };

static void *allocate(size_t alignment, size_t count, size_t size)
{
    if (size && count > (SIZE_MAX / 2) / size)
        return NULL;
    const size_t units = (count * size + alignment - 1) / alignment;
    const size_t bytes = (units ? units : 1) * alignment;
    void *memory = aligned_alloc(alignment, bytes);
    return memory ? memset(memory, 0, bytes) : NULL;
}

void *todai_allocate(size_t count, size_t size)
{
    return allocate(CACHE_LINE, count, size);
}

void *todai_allocate_small(size_t count, size_t size)
{
    return allocate(_Alignof(max_align_t), count, size);
}

void todai_free(void *memory)
{
    free(memory);
}
