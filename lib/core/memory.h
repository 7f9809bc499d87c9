/* Every allocation goes through here, so that tests can make each one fail. */
#ifndef TODAI_CORE_MEMORY_H
#define TODAI_CORE_MEMORY_H

#include <stddef.h>

/* Zeroed and aligned to a cache line. NULL on failure or overflow; a count of 0 is fine. */
void *todai_allocate(size_t count, size_t size);

/* The same with the alignment of malloc(), for what no vector reads. Aligning to a cache line costs
 * about 100 bytes, which counts in the small structs that each member of an ensemble has. */
void *todai_allocate_small(size_t count, size_t size);

void todai_free(void *memory);

#endif
