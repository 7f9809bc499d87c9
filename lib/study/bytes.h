/* Bytes that are put together, for a checkpoint's note or another process, and taken apart again.
 * Failures stick, so that the caller need check only once. */
#ifndef TODAI_STUDY_BYTES_H
#define TODAI_STUDY_BYTES_H

#include <stdbool.h>
#include <toda/statistics.h>

/* All zeros is empty. `data` is aligned for any type, and a zero byte follows its content. */
typedef struct todai_bytes {
    char *data;
    size_t size, capacity;
    bool has_failed;
} todai_bytes;

/* The place of `size` more bytes, or NULL. */
void *todai_bytes_extend(todai_bytes *target, size_t size);
void todai_bytes_append(todai_bytes *target, const void *data, size_t size);
void todai_bytes_free(todai_bytes *target);
toda_status todai_bytes_status(const todai_bytes *target, toda_error *error);

/* The same, but after a failure it goes back to an earlier size, and can be used again. */
toda_status todai_bytes_settle(todai_bytes *target, size_t earlier, toda_error *error);

/* A string goes with its zero byte, and a count is a string of digits. A block is its size in eight
 * bytes, the lowest first, and then its bytes. */
void todai_bytes_put_string(todai_bytes *target, const char *text);
void todai_bytes_put_count(todai_bytes *target, size_t count);
void *todai_bytes_open_block(todai_bytes *target, size_t size);
void todai_bytes_put_block(todai_bytes *target, const void *data, size_t size);

/* Blocks of little-endian doubles, and of a table. */
void todai_bytes_put_numbers(todai_bytes *target, const todai_bytes *numbers);
void todai_bytes_put_statistics(todai_bytes *target, const toda_statistics *table);

/* What is left to read. A read past its end gives nothing, and sets `is_malformed`. */
typedef struct todai_cursor {
    const char *next;
    size_t left;
    bool is_malformed;
} todai_cursor;

const char *todai_cursor_string(todai_cursor *source);
size_t todai_cursor_count(todai_cursor *source);
todai_cursor todai_cursor_block(todai_cursor *source);

/* Appends the doubles of a block, which must be whole rows of `width`. */
void todai_cursor_numbers(todai_cursor *source, size_t width, todai_bytes *numbers);

/* Merges the next table into `sum`. */
toda_status todai_cursor_statistics(todai_cursor *source, toda_statistics *sum, toda_error *error);

#endif
