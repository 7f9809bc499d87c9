/* A record is made of little-endian words: integers, or the bits of doubles. */
#ifndef TODAI_RECORD_WORDS_H
#define TODAI_RECORD_WORDS_H

#include <stdint.h>
#include <string.h>

#define TODAI_WORD sizeof(uint64_t)

static inline uint64_t todai_little_endian(uint64_t word)
{
    return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap64(word) : word;
}

static inline uint64_t todai_word_load(const unsigned char *bytes)
{
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return todai_little_endian(word);
}

static inline void todai_word_store(unsigned char *bytes, uint64_t word)
{
    word = todai_little_endian(word);
    memcpy(bytes, &word, sizeof word);
}

/* Turns `count` 64-bit numbers of any type into words, or back. */
static inline void todai_words_copy(void *to, const void *from, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const uint64_t word = todai_word_load((const unsigned char *)from + i * TODAI_WORD);
        memcpy((unsigned char *)to + i * TODAI_WORD, &word, sizeof word);
    }
}

#endif
