#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/flags.h"
#include "common/report.h"

static double parse_number(const char *name, const char *text, number_domain domain)
{
    char *end = NULL;
    errno = 0;
    double value = strtod(text, &end);
    if (end == text || *end || !isfinite(value))
        fail_usage("--%s: '%s' is not a finite number", name, text);
    if (errno == ERANGE && value == 0)
        fail_usage("--%s: %s is too small for a double", name, text);
    if (domain == POSITIVE && value <= 0)
        fail_usage("--%s must be positive, not %s", name, text);
    if (domain == NOT_NEGATIVE && value < 0)
        fail_usage("--%s must be at least 0, not %s", name, text);
    if (domain == NOT_ZERO && value == 0)
        fail_usage("--%s must not be 0", name);
    return value;
}

/* Every limit is below 2^53, so a double holds the value, and 1e6 can stand for a million. */
static int64_t parse_integer(const char *name, const char *text, int64_t least, int64_t most)
{
    double value = parse_number(name, text, ANY_NUMBER);
    if (value != floor(value) || value < (double)least || value > (double)most)
        fail_usage("--%s: %s is not a whole number from %" PRId64 " to %" PRId64, name, text, least,
                   most);
    return (int64_t)value;
}

int parse_choice(const char *name, const char *text, const char *(*name_at)(int))
{
    char known[512] = "";
    for (int i = 0; name_at(i); i++) {
        if (strcmp(name_at(i), text) == 0)
            return i;
        size_t length = strlen(known);
        snprintf(known + length, sizeof known - length, "%s%s", i ? ", " : "", name_at(i));
    }
    fail_usage("--%s: '%s' is not one of %s", name, text, known);
}

static word_list split_words(const char *name, const char *text, char separator)
{
    size_t length = strlen(text), count = 0;
    char *copy = memcpy(flags_allocate(length + 1, 1), text, length + 1);
    const char **items = flags_allocate(length + 1, sizeof *items);
    for (char *item = copy; item;) {
        char *end = strchr(item, separator);
        if (end)
            *end++ = '\0';
        if (!*item)
            fail_usage("--%s: '%s' has an empty item", name, text);
        items[count++] = item;
        item = end;
    }
    return (word_list){count, items};
}

double flag_number(const char *name, number_domain domain, double fallback)
{
    const char *text = flag_text(name, NULL);
    return text ? parse_number(name, text, domain) : fallback;
}

int64_t flag_integer(const char *name, int64_t least, int64_t most, int64_t fallback)
{
    const char *text = flag_text(name, NULL);
    return text ? parse_integer(name, text, least, most) : fallback;
}

int flag_choice(const char *name, const char *(*name_at)(int), int fallback)
{
    const char *text = flag_text(name, NULL);
    return text ? parse_choice(name, text, name_at) : fallback;
}

static word_list flag_words(const char *name, const char *fallback)
{
    const char *text = flag_text(name, fallback);
    return text ? split_words(name, text, ',') : (word_list){0, NULL};
}

static number_list flag_numbers(const char *name, number_domain domain, const char *fallback)
{
    word_list words = flag_words(name, fallback);
    double *items = flags_allocate(words.count, sizeof *items);
    for (size_t i = 0; i < words.count; i++)
        items[i] = parse_number(name, words.items[i], domain);
    return (number_list){words.count, items};
}

word_list flag_word_set(const char *name, const char *fallback)
{
    word_list list = flag_words(name, fallback);
    for (size_t i = 0; i < list.count; i++)
        for (size_t j = 0; j < i; j++)
            if (strcmp(list.items[i], list.items[j]) == 0)
                fail_usage("--%s lists %s twice", name, list.items[i]);
    return list;
}

number_list flag_number_set(const char *name, number_domain domain, const char *fallback)
{
    number_list list = flag_numbers(name, domain, fallback);
    for (size_t i = 0; i < list.count; i++)
        for (size_t j = 0; j < i; j++)
            if (list.items[i] == list.items[j])
                fail_usage("--%s lists %g twice", name, list.items[i]);
    return list;
}
