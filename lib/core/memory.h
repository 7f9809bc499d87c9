/* Every allocation goes through here, so that tests can make each one fail. */
#ifndef TODAI_CORE_MEMORY_H
#define TODAI_CORE_MEMORY_H

#include <stddef.h>

/* Zeroed and aligned to a cache line. NULL on failure or overflow; a count of 0 is fine. */
void *todai_allocate(size_t count, size_t size);
void todai_free(void *memory);

#endif
