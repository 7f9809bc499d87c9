/* Turns bytes in any common encoding into lines of plain ASCII. Unicode's minus signs, spaces,
 * quotes and wide forms become ASCII's, and every other foreign character becomes '?'. */
#ifndef TODAI_IO_LINES_H
#define TODAI_IO_LINES_H

#include <stdbool.h>

#include "storage/io/source.h"

enum { TODAI_LINES_CHUNK = 32768 };

/* The characters [from, to). */
typedef struct todai_slice {
    const char *from, *to;
} todai_slice;

/* Zero it, then set `source`. */
typedef struct todai_lines {
    todai_source *source;
    uint64_t number; /* of the line last returned, from 1 */
    size_t unit;     /* bytes in a code unit: 1, 2 or 4 */
    bool big_endian, exhausted, after_return;
    size_t start, end; /* the part of `buffer` not yet returned */
    char buffer[TODA_CSV_MAX_LINE + TODAI_LINES_CHUNK];
} todai_lines;

/* The next line without its ending, valid until the next call. `from` is NULL after the last. */
toda_status todai_lines_next(todai_lines *lines, todai_slice *line, toda_error *error);

#endif
