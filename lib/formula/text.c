/* Lists and items in a user's text. */
#include <string.h>

#include "formula/parse.h"

todai_text todai_text_of(const char *string)
{
    string = string ? string : "";
    return (todai_text){string, string + strlen(string)};
}

bool todai_text_is(todai_text text, const char *string)
{
    const size_t length = (size_t)(text.end - text.start);
    return strncmp(text.start, string, length) == 0 && !string[length];
}

static todai_text trimmed(const char *start, const char *end)
{
    while (start < end && strchr(" \t\r\n", *start))
        start++;
    while (start < end && strchr(" \t\r\n", end[-1]))
        end--;
    return (todai_text){start, end};
}

bool todai_text_split(todai_text item, char mark, todai_text *before, todai_text *after)
{
    const char *at = memchr(item.start, mark, (size_t)(item.end - item.start));
    *before = trimmed(item.start, at ? at : item.end);
    *after = trimmed(at ? at + 1 : item.end, item.end);
    return at;
}

bool todai_text_next(todai_text *list, todai_text *item)
{
    while (list->start < list->end) {
        todai_text_split(*list, ';', item, list);
        if (item->start < item->end)
            return true;
    }
    return false;
}

bool todai_let_find(const char *let, todai_text name, todai_text *formula)
{
    const size_t length = (size_t)(name.end - name.start);
    for (todai_text list = todai_text_of(let), item, left; todai_text_next(&list, &item);)
        if (todai_text_split(item, '=', &left, formula) &&
            (size_t)(left.end - left.start) == length &&
            memcmp(left.start, name.start, length) == 0)
            return true;
    return false;
}
