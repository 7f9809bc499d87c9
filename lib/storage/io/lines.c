#include "storage/io/lines.h"

#include <inttypes.h>
#include <string.h>

#include "core/status.h"
#include "storage/io/formats.h"

static char plain(uint32_t code)
{
    switch (code) {
    case 0x2010:
    case 0x2011:
    case 0x2012:
    case 0x2013:
    case 0x2212:
        return '-';
    case 0x2018:
    case 0x2019:
        return '\'';
    case 0x201c:
    case 0x201d:
        return '"';
    case 0x0b:
    case 0x0c:
    case 0x1a: /* old systems' page and file ends */
    case 0xa0:
    case 0x202f:
    case 0x2060:
    case 0x3000:
    case 0xfeff:
        return ' ';
    default:
        if (code >= 0x2000 && code <= 0x200f)
            return ' ';
        if (code > 0xff00 && code < 0xff5f) /* full-width forms */
            return (char)(code - 0xff00 + ' ');
        return (char)(code < 0x80 ? code : '?');
    }
}

/* A byte that starts no short UTF-8 sequence counts as Latin-1. Returns the new end. */
static char *simplify_utf8(char *from, const char *to)
{
    char *out = from;
    while (from < to) {
        uint32_t code = (unsigned char)*from++;
        const int more = (code & 0xe0) == 0xc0 ? 1 : (code & 0xf0) == 0xe0 ? 2 : 0;
        if (more && to - from >= more && (from[0] & 0xc0) == 0x80 &&
            (from[more - 1] & 0xc0) == 0x80) {
            code &= 0x3fU >> more;
            for (int i = 0; i < more; i++)
                code = code << 6 | (*from++ & 0x3f);
            code = code < 0x80 ? '?' : code;
        }
        *out++ = plain(code);
    }
    return out;
}

static bool starts_with(const char *bytes, size_t size, const char *mark, size_t length)
{
    return size >= length && !memcmp(bytes, mark, length);
}

/* Without a byte-order mark, the zero bytes of ASCII characters give wide text away. */
static void detect_encoding(todai_lines *lines, const char *bytes, size_t size)
{
    size_t zeros[4] = {0};
    const size_t sample = size < 1024 ? size : 1024;
    for (size_t i = 0; i < sample; i++)
        zeros[i % 4] += !bytes[i];
    const size_t even = zeros[0] + zeros[2], odd = zeros[1] + zeros[3];
    const bool little = starts_with(bytes, size, "\xff\xfe", 2);
    const bool big = starts_with(bytes, size, "\xfe\xff", 2);
    lines->unit = 1;
    if (zeros[1] > sample / 8 && zeros[2] > sample / 8) {
        lines->unit = 4;
        lines->big_endian = zeros[0] > zeros[3];
    } else if (little || big || even + odd > sample / 4) {
        lines->unit = 2;
        lines->big_endian = big || (!little && even > odd);
    }
}

/* In place; returns the count of characters. */
static size_t narrow(const todai_lines *lines, char *bytes, size_t size)
{
    const size_t unit = lines->unit, count = size / unit;
    for (size_t i = 0; i < count; i++) {
        uint32_t code = 0;
        for (size_t k = 0; k < unit; k++)
            code =
                code << 8 | (unsigned char)bytes[i * unit + (lines->big_endian ? k : unit - 1 - k)];
        bytes[i] = plain(code);
    }
    return count;
}

static toda_status refill(todai_lines *lines, toda_error *error)
{
    lines->end -= lines->start;
    memmove(lines->buffer, lines->buffer + lines->start, lines->end);
    lines->start = 0;
    char *bytes = lines->buffer + lines->end;
    size_t size;
    TODAI_TRY(todai_source_read(lines->source, bytes, TODAI_LINES_CHUNK, &size, error));
    lines->exhausted = size < TODAI_LINES_CHUNK;
    if (!lines->unit) {
        TODAI_TRY(todai_refuse_other_format(bytes, size, error));
        detect_encoding(lines, bytes, size);
    }
    if (lines->unit > 1 && size % lines->unit)
        return TODAI_FAIL(error, TODA_ERROR_FORMAT,
                          "this is not text, or is UTF-%zu that ends inside a character",
                          8 * lines->unit);
    lines->end += lines->unit > 1 ? narrow(lines, bytes, size) : size;
    return TODA_OK;
}

/* The length of the line at `start`, as far as the buffer goes. */
static size_t measure(const todai_lines *lines, bool *unusual)
{
    size_t at = lines->start;
    for (; at < lines->end; at++) {
        const unsigned char c = (unsigned char)lines->buffer[at];
        if (c >= ' ' && c < 0x80)
            continue;
        if (c == '\n' || c == '\r' || c == '\0')
            break;
        *unusual |= c != '\t';
    }
    return at - lines->start;
}

toda_status todai_lines_next(todai_lines *lines, todai_slice *line, toda_error *error)
{
    bool unusual = false;
    size_t length;
    for (;;) {
        if (lines->after_return && lines->start < lines->end) {
            lines->start += lines->buffer[lines->start] == '\n';
            lines->after_return = false;
        }
        length = measure(lines, &unusual);
        if (length > TODA_CSV_MAX_LINE)
            return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                              "line %" PRIu64 " is longer than the limit of %d bytes",
                              lines->number + 1, TODA_CSV_MAX_LINE);
        if (lines->start + length < lines->end || lines->exhausted)
            break;
        TODAI_TRY(refill(lines, error));
    }
    *line = (todai_slice){NULL, NULL};
    if (lines->start == lines->end)
        return TODA_OK;
    char *from = lines->buffer + lines->start;
    lines->number++;
    lines->start += length;
    if (lines->start < lines->end) {
        if (from[length] == '\0')
            return TODAI_FAIL(error, TODA_ERROR_FORMAT,
                              "line %" PRIu64 " holds a zero byte: this is not text",
                              lines->number);
        lines->after_return = from[length] == '\r';
        lines->start++;
    }
    *line = (todai_slice){from, unusual ? simplify_utf8(from, from + length) : from + length};
    return TODA_OK;
}
