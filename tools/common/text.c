#include "common/text.h"

#include <string.h>
#include <strings.h>

/* These reverse the order in which a terminal shows the rest of the line, or end the line. */
static bool is_layout_control(unsigned code)
{
    return (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
}

int printable_length(const char *text)
{
    /* The least code of each length. Below 0xA0 lie the eight-bit control characters. */
    static const unsigned least[] = {0, 0, 0xA0, 0x800, 0x10000};
    const unsigned char *c = (const unsigned char *)text;
    if (*c < 0x80)
        return *c >= ' ' && *c != 0x7F;
    int length = *c >= 0xF8 ? 0 : *c >= 0xF0 ? 4 : *c >= 0xE0 ? 3 : *c >= 0xC0 ? 2 : 0;
    unsigned code = *c & (0x7FU >> length);
    for (int i = 1; i < length; i++) {
        if ((c[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (c[i] & 0x3FU);
    }
    bool is_no_character =
        (code >= 0xD800 && code <= 0xDFFF) || code == 0xFFFE || code == 0xFFFF || code > 0x10FFFF;
    return code < least[length] || is_no_character || is_layout_control(code) ? 0 : length;
}

/* Spells the first character of `text`, and returns the rest. */
static const char *escape_first(char target[ESCAPE_GROWTH + 1], const char *text)
{
    int length = printable_length(text);
    if (length > 0) {
        memcpy(target, text, (size_t)length);
        target[length] = '\0';
        return text + length;
    }
    int letter = *text == '\n' ? 'n' : *text == '\r' ? 'r' : *text == '\t' ? 't' : 0;
    if (letter)
        snprintf(target, ESCAPE_GROWTH + 1, "\\%c", letter);
    else
        snprintf(target, ESCAPE_GROWTH + 1, "\\x%02x", (unsigned char)*text);
    return text + 1;
}

void escape_into(char *target, const char *text)
{
    for (*target = '\0'; *text; target += strlen(target))
        text = escape_first(target, text);
}

void put_escaped(FILE *file, const char *text)
{
    while (*text) {
        char character[ESCAPE_GROWTH + 1];
        text = escape_first(character, text);
        fputs(character, file);
    }
}

bool has_suffix(const char *path, const char *suffix)
{
    size_t length = strlen(path), suffix_length = strlen(suffix);
    return length >= suffix_length && strcasecmp(path + length - suffix_length, suffix) == 0;
}
