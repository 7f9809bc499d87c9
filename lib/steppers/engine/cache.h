#ifndef TODAI_STEPPERS_ENGINE_CACHE_H
#define TODAI_STEPPERS_ENGINE_CACHE_H

#include <unistd.h>

#include "core/span.h"

/* How many numbers the first-level data cache holds. */
static inline ptrdiff_t todai_cache_entries(void)
{
    long bytes = 0;
#ifdef _SC_LEVEL1_DCACHE_SIZE
    bytes = sysconf(_SC_LEVEL1_DCACHE_SIZE);
#endif
    return todai_clamp(bytes, 32768, 131072) / (ptrdiff_t)sizeof(double);
}

#endif
