/* The CRC-32 of zlib and PNG. */
#ifndef TODAI_RECORD_CRC_H
#define TODAI_RECORD_CRC_H

#include <stddef.h>
#include <stdint.h>

typedef struct todai_crc_tables {
    uint32_t after_zeros[8][256]; /* a byte's remainder, with 0 to 7 zero bytes behind it */
} todai_crc_tables;

void todai_crc_prepare(todai_crc_tables *tables);

/* Extends `crc`, which starts as 0, by `size` bytes: a multiple of 8. */
uint32_t todai_crc_extend(const todai_crc_tables *tables, uint32_t crc, const unsigned char *bytes,
                          size_t size);

#endif
