/* Public structs that start with their size. They must have no padding at the end: a later field
 * placed there would read an older program's garbage. */
#ifndef TODAI_CORE_SIZED_H
#define TODAI_CORE_SIZED_H

#include <stddef.h>
#include <toda/status.h>

/* Copies a caller's struct into ours. NULL, like a missing tail, reads as zeros. */
toda_status todai_sized_read(void *ours, size_t our_size, const void *theirs, const char *type,
                             toda_error *error);

/* Fills as much of a caller's struct as it has, keeps its size, and zeroes what we lack. */
toda_status todai_sized_write(void *theirs, const void *ours, size_t our_size, const char *type,
                              toda_error *error);

#endif
