/* Reads a record's words without ever passing its end. */
#ifndef TODAI_RECORD_READER_H
#define TODAI_RECORD_READER_H

#include <stdbool.h>

#include "storage/record/record.h"

/* Words that are left. A read of more gives zeros and sets `is_short`, so that the caller need
 * check only once. `bytes` is NULL for a section that is absent. */
typedef struct todai_reader {
    const unsigned char *bytes;
    size_t words;
    bool is_short;
} todai_reader;

/* Splits off the next `count` words; none if there are fewer. */
todai_reader todai_take_part(todai_reader *in, uint64_t count);

/* `count` 64-bit numbers of any type. */
void todai_take_words(todai_reader *in, void *numbers, size_t count);
uint64_t todai_take_integer(todai_reader *in);

/* What todai_put_text() wrote, with its terminator; empty if the reader is short. */
const char *todai_take_text(todai_reader *in, size_t *size);

todai_reader todai_take_section(todai_reader *in, uint64_t *tag);

/* Whether it held exactly what was read. */
static inline bool todai_reader_is_spent(const todai_reader *in)
{
    return in->words == 0 && !in->is_short;
}

/* Judges a record of `size` bytes by its prelude, which is all that `bytes` need hold. */
toda_status todai_record_check_prelude(const todai_record_kind *kind, const unsigned char *bytes,
                                       uint64_t size, toda_error *error);

/* Checks a whole record, and gives the words between its release and its checksum. */
toda_status todai_record_open(const todai_record_kind *kind, const unsigned char *bytes,
                              size_t size, todai_reader *content, toda_error *error);

#endif
