#include "storage/record/crc.h"

#include "storage/record/words.h"

void todai_crc_prepare(todai_crc_tables *tables)
{
    uint32_t *single = tables->after_zeros[0];
    for (uint32_t byte = 0; byte < 256; byte++) {
        single[byte] = byte;
        for (int bit = 0; bit < 8; bit++)
            single[byte] = single[byte] >> 1 ^ (single[byte] & 1 ? 0xedb88320U : 0);
    }
    for (int zeros = 1; zeros < 8; zeros++)
        for (int byte = 0; byte < 256; byte++) {
            const uint32_t before = tables->after_zeros[zeros - 1][byte];
            tables->after_zeros[zeros][byte] = before >> 8 ^ single[before & 0xff];
        }
}

uint32_t todai_crc_extend(const todai_crc_tables *tables, uint32_t crc, const unsigned char *bytes,
                          size_t size)
{
    crc = ~crc;
    for (size_t at = 0; at < size; at += TODAI_WORD) {
        const uint64_t word = todai_word_load(bytes + at) ^ crc;
        crc = 0;
        for (int i = 0; i < 8; i++)
            crc ^= tables->after_zeros[7 - i][word >> 8 * i & 0xff];
    }
    return ~crc;
}
