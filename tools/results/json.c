#include "results/json.h"

#include <ctype.h>
#include <stdio.h>

#include "common/flags.h"

enum { HIGH_SURROGATES = 0xD800, LOW_SURROGATES = 0xDC00, PAST_SURROGATES = 0xE000 };

static unsigned take_character(const char **text)
{
    static const unsigned least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *c = (const unsigned char *)(*text)++;
    if (*c < 0x80)
        return *c;
    int length = *c >= 0xF8 ? 0 : *c >= 0xF0 ? 4 : *c >= 0xE0 ? 3 : *c >= 0xC0 ? 2 : 0, taken = 1;
    unsigned code = *c & (0x7FU >> length);
    for (; taken < length && (c[taken] & 0xC0) == 0x80; taken++)
        code = code << 6 | (c[taken] & 0x3FU);
    if (taken != length || code < least[length] || code > 0x10FFFF ||
        (code >= HIGH_SURROGATES && code < PAST_SURROGATES))
        return LOW_SURROGATES + *c;
    *text += length - 1;
    return code;
}

void json_put_string(buffer *out, const char *text)
{
    buffer_put(out, "\"");
    while (*text) {
        unsigned code = take_character(&text);
        char spelled[24];
        if (code > 0xFFFF)
            snprintf(spelled, sizeof spelled, "\\u%04x\\u%04x",
                     HIGH_SURROGATES + ((code - 0x10000) >> 10), LOW_SURROGATES + (code & 0x3FF));
        else if (code < ' ' || code > '~' || strchr("<>&", (int)code))
            snprintf(spelled, sizeof spelled, "\\u%04x", code);
        else
            snprintf(spelled, sizeof spelled, "%s%c", code == '"' || code == '\\' ? "\\" : "",
                     (int)code);
        buffer_put(out, spelled);
    }
    buffer_put(out, "\"");
}

bool json_take(const char **at, char mark)
{
    *at += strspn(*at, " \t\r\n");
    if (**at != mark)
        return false;
    ++*at;
    return true;
}

/* The number of an escape such as \u00e9, or 0. */
static unsigned unit_at(const char *text)
{
    char digits[5] = "";
    if (strncmp(text, "\\u", 2) != 0)
        return 0;
    for (int i = 0; i < 4; i++) {
        digits[i] = text[2 + i];
        if (!isxdigit((unsigned char)digits[i]))
            return 0;
    }
    return (unsigned)strtoul(digits, NULL, 16);
}

/* Returns 0 for a bad one. */
static unsigned take_escape(const char **at)
{
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    unsigned code = unit_at(*at);
    const char *letter = strchr(letters, (*at)[1]);
    *at += code ? 6 : 2;
    if (code < HIGH_SURROGATES || code >= LOW_SURROGATES)
        return letter ? (unsigned)meanings[letter - letters] : code;
    unsigned low = unit_at(*at);
    if (low < LOW_SURROGATES || low >= PAST_SURROGATES)
        return 0;
    *at += 6;
    return 0x10000 + ((code - HIGH_SURROGATES) << 10) + (low - LOW_SURROGATES);
}

static char *put_character(char *out, unsigned code)
{
    bool is_byte = code < 0x80 || (code >= LOW_SURROGATES + 0x80 && code <= LOW_SURROGATES + 0xFF);
    int more = is_byte ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    *out++ = (char)((is_byte ? code : 0xFF80U >> more | code >> 6 * more) & 0xFF);
    while (more-- > 0)
        *out++ = (char)(0x80 | (code >> 6 * more & 0x3F));
    return out;
}

const char *json_take_string(const char **at)
{
    if (!json_take(at, '"'))
        return NULL;
    const char *end = *at;
    while (*end && *end != '"')
        end += *end == '\\' && end[1] ? 2 : 1;
    if (!*end)
        return NULL;
    char *text = flags_allocate((size_t)(end - *at) + 1, 1), *out = text;
    while (*at < end) {
        if (**at != '\\') {
            *out++ = *(*at)++;
            continue;
        }
        unsigned code = take_escape(at);
        if (code == 0)
            return NULL;
        out = put_character(out, code);
    }
    ++*at;
    return text;
}

const char *json_take_name(const char **at)
{
    const char *name = json_take_string(at);
    return name && json_take(at, ':') ? name : NULL;
}
