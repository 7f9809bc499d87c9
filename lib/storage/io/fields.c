#include "storage/io/fields.h"

#include <string.h>

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static bool separates(char c, char delimiter)
{
    return c == delimiter || (delimiter == ' ' && c == '\t');
}

static todai_slice trim(todai_slice text)
{
    while (text.from < text.to && is_blank(*text.from))
        text.from++;
    while (text.from < text.to && is_blank(text.to[-1]))
        text.to--;
    return text;
}

/* The word ends at a space or with its string. */
static bool begins(todai_slice text, const char *word)
{
    /* Not tolower, which depends on the locale. */
    for (const char *c = text.from; *word && *word != ' '; c++, word++)
        if (c == text.to || (*c >= 'A' && *c <= 'Z' ? *c - 'A' + 'a' : *c) != *word)
            return false;
    return true;
}

int todai_text_among(todai_slice text, const char *words)
{
    for (int rank = 1; *words; rank++) {
        const size_t length = strcspn(words, " ");
        if ((size_t)(text.to - text.from) == length && begins(text, words))
            return rank;
        words += length + (words[length] == ' ');
    }
    return 0;
}

/* A spreadsheet's failed cell must not pass for a comment, or its row would vanish. */
static bool is_hash_comment(todai_slice text)
{
    static const char *const failed_cells[] = {"#n/a",  "#div/0!", "#name?", "#null!",
                                               "#num!", "#ref!",   "#value!"};
    if (text.from == text.to || *text.from != '#')
        return false;
    for (size_t i = 0; i < sizeof failed_cells / sizeof *failed_cells; i++)
        if (begins(text, failed_cells[i]))
            return false;
    return true;
}

/* NULL unless the text starts with a quote that is closed. A doubled quote does not close it. */
static const char *closing_quote(todai_slice text)
{
    if (text.from == text.to || (*text.from != '"' && *text.from != '\''))
        return NULL;
    for (const char *c = text.from + 1; c < text.to; c++)
        if (*c == *text.from) {
            if (c + 1 == text.to || c[1] != *c)
                return c;
            c++;
        }
    return NULL;
}

bool todai_next_field(todai_slice *rest, char delimiter, todai_slice *field)
{
    const char *at = rest->from, *const end = rest->to;
    if (!at)
        return false;
    while (at < end && is_blank(*at) && (*at != delimiter || delimiter == ' '))
        at++;
    const todai_slice ahead = {at, end};
    if ((at == end && delimiter == ' ') || is_hash_comment(ahead))
        return false;
    const char *const quote = closing_quote(ahead);
    for (at = quote ? quote : at; at < end && !separates(*at, delimiter); at++)
        if (*at == '#' && at > ahead.from && is_blank(at[-1]) &&
            is_blank(at + 1 < end ? at[1] : ' '))
            break;
    rest->from = at < end && *at != '#' ? at + 1 : NULL;
    *field = trim((todai_slice){ahead.from, at});
    if (quote && field->to == quote + 1)
        *field = trim((todai_slice){ahead.from + 1, quote});
    return true;
}

bool todai_has_odd_quotes(todai_slice line)
{
    bool odd = false;
    for (const char *c = line.from; (c = memchr(c, '"', (size_t)(line.to - c))); c++)
        odd = !odd;
    return odd;
}

bool todai_ends_inside_quotes(todai_slice line, char delimiter)
{
    if (!todai_has_odd_quotes(line))
        return false;
    for (todai_slice field; todai_next_field(&line, delimiter, &field);)
        if (begins(field, "\"") && todai_has_odd_quotes(field))
            return true;
    return false;
}

bool todai_is_empty_row(todai_slice line)
{
    for (const char *c = line.from; c < line.to; c++)
        if (!strchr(TODAI_DELIMITERS "\"", *c))
            return false;
    return true;
}

bool todai_strip_comment_mark(todai_slice *line)
{
    todai_slice text = trim(*line);
    /* A spreadsheet quotes a comment that holds its delimiter. */
    text.from += begins(text, "\"");
    if (!is_hash_comment(text) && !begins(text, "%") && !begins(text, "!") && !begins(text, "//") &&
        !begins(text, "```"))
        return false;
    const char mark = *text.from;
    while (text.from < text.to && *text.from == mark)
        text.from++;
    *line = trim(text);
    return true;
}
