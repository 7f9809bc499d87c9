#include "storage/io/packed_fields.h"

#include <string.h>

#include "storage/io/fields.h"

typedef struct output {
    char *at, *end;
    char delimiter;
    size_t fields;
} output;

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool put(output *out, todai_slice field)
{
    const size_t length = (size_t)(field.to - field.from);
    if (length >= (size_t)(out->end - out->at))
        return false;
    if (out->fields++)
        *out->at++ = out->delimiter;
    memcpy(out->at, field.from, length);
    out->at += length;
    return true;
}

/* Whether a sign starts a second number here. The point that must follow tells it from the
 * exponent of 0.5-100, and from a date. */
static bool starts_number(const char *at, const char *end)
{
    if ((*at != '-' && *at != '+') || !(is_digit(at[-1]) || at[-1] == '.'))
        return false;
    do
        at++;
    while (at < end && is_digit(*at));
    return at < end && *at == '.';
}

static bool put_touching(output *out, todai_slice field)
{
    for (const char *at = field.from; at < field.to; at++)
        if (at > field.from && starts_number(at, field.to)) {
            if (!put(out, (todai_slice){field.from, at}))
                return false;
            field.from = at;
        }
    return put(out, field);
}

static bool put_repeated(output *out, todai_slice field)
{
    size_t count = 0;
    const char *at = field.from;
    for (; at < field.to && is_digit(*at) && count < TODA_CSV_MAX_LINE; at++)
        count = 10 * count + (size_t)(*at - '0');
    if (count < 2 || field.to - at < 2 || *at != '*' || at[1] == '^')
        return put_touching(out, field);
    while (count--)
        if (!put(out, (todai_slice){at + 1, field.to}))
            return false;
    return true;
}

bool todai_fortran_expand(todai_slice line, char delimiter, char *buffer, size_t size,
                          todai_slice *expanded)
{
    output out = {.end = buffer + size, .delimiter = delimiter};
    out.at = buffer;
    size_t fields = 0;
    for (todai_slice field; todai_next_field(&line, delimiter, &field); fields++)
        if (memchr(field.from, delimiter, (size_t)(field.to - field.from)) ||
            !put_repeated(&out, field))
            return false;
    *expanded = (todai_slice){buffer, out.at};
    return out.fields > fields;
}
