/* Writes a record: a prelude, sections of words, and a checksum.
 * See docs/appendix/checkpoint-layout.md. */
#ifndef TODAI_RECORD_WRITER_H
#define TODAI_RECORD_WRITER_H

#include <stdbool.h>
#include <stdio.h>

#include "storage/record/crc.h"
#include "storage/record/record.h"

/* With neither a file nor memory, it only counts. After a failure it writes no more. */
typedef struct todai_writer {
    FILE *file;
    unsigned char *memory;
    uint64_t size; /* bytes so far */
    toda_status status;
    uint32_t crc;
    const todai_crc_tables *tables; /* NULL if no checksum is wanted */
} todai_writer;

/* It may be called several times, and must write the same each time. */
typedef void (*todai_write_fn)(todai_writer *out, const void *context);

static inline bool todai_writer_only_counts(const todai_writer *out)
{
    return !out->file && !out->memory;
}

/* `size` is a multiple of 8. */
void todai_put_bytes(todai_writer *out, const void *bytes, size_t size);

/* `count` 64-bit numbers of any type. */
void todai_put_words(todai_writer *out, const void *numbers, size_t count);
void todai_put_integer(todai_writer *out, uint64_t value);

/* Text in a field of `width` bytes, which is at most 64. */
void todai_put_name(todai_writer *out, const char *text, size_t width);

/* The size, the bytes, and 1 to 8 zeros. */
void todai_put_text(todai_writer *out, const void *bytes, size_t size);

/* Starts a section whose `words` the caller puts next. */
void todai_put_heading(todai_writer *out, const char *tag, uint64_t words);

void todai_put_section(todai_writer *out, const char *tag, todai_write_fn content,
                       const void *context);

/* A section of `count` numbers, unless there are none. */
void todai_put_array(todai_writer *out, const char *tag, const void *numbers, size_t count);

/* As toda_checkpoint_encode() treats `bytes` and `size`. */
toda_status todai_record_encode(const todai_record_kind *kind, todai_write_fn content,
                                const void *context, void *bytes, size_t *size, toda_error *error);

/* Replaces the file whole or not at all. */
toda_status todai_record_save(const todai_record_kind *kind, todai_write_fn content,
                              const void *context, const char *path, toda_error *error);

#endif
