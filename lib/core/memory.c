#include "core/memory.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64 };

void *todai_allocate(size_t count, size_t size)
{
    if (size && count > (SIZE_MAX / 2) / size)
        return NULL;
    const size_t lines = (count * size + CACHE_LINE - 1) / CACHE_LINE;
    const size_t bytes = (lines ? lines : 1) * CACHE_LINE;
    void *memory = aligned_alloc(CACHE_LINE, bytes);
    return memory ? memset(memory, 0, bytes) : NULL;
}

void todai_free(void *memory)
{
    free(memory);
}
