/* A checksum that tells one run's bytes from another's. Checkpoints store it, so it cannot change.
 */
#ifndef TOOLS_CHECKSUM_H
#define TOOLS_CHECKSUM_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define CHECKSUM_START UINT64_C(0xcbf29ce484222325)

/* Adds `size` bytes, in units of 1 or 8. It is Fowler, Noll and Vo's FNV-1a, with a fold that lets
 * the high bits of a wide unit reach the low ones. */
static inline uint64_t checksum_add(uint64_t sum, const void *bytes, size_t size, size_t unit)
{
    const unsigned char *at = bytes;
    for (size_t i = 0; i + unit <= size; i += unit) {
        uint64_t word = at[i];
        if (unit == sizeof word)
            memcpy(&word, at + i, sizeof word);
        sum = (sum ^ word) * UINT64_C(0x100000001b3);
        sum ^= sum >> 32;
    }
    return sum;
}

#endif
