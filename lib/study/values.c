#include "study/values.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "storage/io/decimal.h"

/* Reads [from, to) as C writes numbers, whatever the locale. A table's reader takes more, such as
 * 1.5+100, which here would be a formula. */
static bool read_number(const char *from, const char *to, double *value)
{
    from += strspn(from, " \t");
    const char *digits = from + (*from == '-' || *from == '+');
    if (digits[0] == '0' && (digits[1] == 'x' || digits[1] == 'X')) {
        char *end;
        *value = strtod(from, &end);
        return end == to;
    }
    const char *rest = digits + strspn(digits, "0123456789.");
    todai_decimal number;
    if ((rest < to && *rest != 'e' && *rest != 'E') || !todai_decimal_parse(from, to, &number))
        return false;
    *value = number.value;
    return true;
}

bool todai_text_is_numbers(const char *text)
{
    for (double value;; text++) {
        const char *end = text + strcspn(text, ",");
        if (!read_number(text, end, &value))
            return false;
        if (!*end)
            return true;
        text = end;
    }
}

double todai_text_number(todai_settings *settings, const char *name, const char *text,
                         todai_domain domain)
{
    double value = 0;
    if (!read_number(text, text + strlen(text), &value) || !isfinite(value))
        todai_refuse(settings, "--%s: '%s' is not a finite number", name, text);
    else if (value == 0 && strcspn(text, "123456789") < strcspn(text, "eEpP"))
        todai_refuse(settings, "--%s: %s is too small for a double", name, text);
    else if (domain == TODAI_POSITIVE && value <= 0)
        todai_refuse(settings, "--%s must be positive, not %s", name, text);
    else if (domain == TODAI_NOT_NEGATIVE && value < 0)
        todai_refuse(settings, "--%s must be at least 0, not %s", name, text);
    else if (domain == TODAI_NOT_ZERO && value == 0)
        todai_refuse(settings, "--%s must not be 0", name);
    return todai_is_sound(settings) ? value : 1;
}

/* Every limit is below 2^53, so a double holds the value, and 1e6 can stand for a million. */
int64_t todai_text_integer(todai_settings *settings, const char *name, const char *text,
                           int64_t least, int64_t most)
{
    const double value = todai_text_number(settings, name, text, TODAI_ANY_NUMBER);
    if (value != floor(value) || value < (double)least || value > (double)most)
        todai_refuse(settings, "--%s: %s is not a whole number from %" PRId64 " to %" PRId64, name,
                     text, least, most);
    return todai_is_sound(settings) ? (int64_t)value : least;
}

int64_t todai_text_site(todai_settings *settings, const char *name, const char *text)
{
    return todai_text_integer(settings, name, text, -TODA_MAX_SITE_NUMBER, TODA_MAX_SITE_NUMBER);
}

size_t todai_text_choice(todai_settings *settings, const char *name, const char *text,
                         const char *(*name_at)(size_t))
{
    char known[TODA_MESSAGE_SIZE] = "";
    for (size_t i = 0; name_at(i); i++) {
        if (strcmp(name_at(i), text) == 0)
            return i;
        const size_t length = strlen(known);
        snprintf(known + length, sizeof known - length, "%s%s", i ? ", " : "", name_at(i));
    }
    todai_refuse(settings, "--%s: '%s' is not one of %s", name, text, known);
    return 0;
}

todai_words todai_text_words(todai_settings *settings, const char *name, const char *text,
                             char separator)
{
    if (!text)
        return (todai_words){0, NULL};
    size_t count = 1, size = 1;
    for (const char *c = text; *c; c++, size++)
        count += *c == separator;
    char *item = todai_settings_allocate(settings, size, 1);
    const char **items = todai_settings_allocate(settings, count, sizeof *items);
    if (!item || !items)
        return (todai_words){0, NULL};
    memcpy(item, text, size);
    for (size_t i = 0; i < count; i++) {
        const size_t length = strcspn(item, (char[]){separator, '\0'});
        if (length == 0)
            todai_refuse(settings, "--%s: '%s' has an empty item", name, text);
        items[i] = item;
        item[length] = '\0';
        item += length + 1;
    }
    return (todai_words){todai_is_sound(settings) ? count : 0, items};
}

double todai_setting_number(todai_settings *settings, const char *name, todai_domain domain,
                            double fallback)
{
    const char *text = todai_setting_text(settings, name, NULL);
    return text ? todai_text_number(settings, name, text, domain) : fallback;
}

int64_t todai_setting_integer(todai_settings *settings, const char *name, int64_t least,
                              int64_t most, int64_t fallback)
{
    const char *text = todai_setting_text(settings, name, NULL);
    return text ? todai_text_integer(settings, name, text, least, most) : fallback;
}

size_t todai_setting_choice(todai_settings *settings, const char *name,
                            const char *(*name_at)(size_t))
{
    const char *text = todai_setting_text(settings, name, NULL);
    return text ? todai_text_choice(settings, name, text, name_at) : 0;
}

todai_range todai_setting_range(todai_settings *settings, const char *name)
{
    const char *text = todai_setting_text(settings, name, NULL);
    const todai_words ends = todai_text_words(settings, name, text, ':');
    if (ends.count != 2) {
        if (text)
            todai_refuse(settings, "--%s: '%s' is not of the form LO:HI", name, text);
        return (todai_range){0, 0};
    }
    const int64_t low = todai_text_site(settings, name, ends.items[0]);
    const int64_t high = todai_text_site(settings, name, ends.items[1]);
    if (high < low)
        todai_refuse(settings, "--%s: in %s, LO is above HI", name, text);
    if (high - low >= TODA_MAX_SITES)
        todai_refuse(settings, "--%s: %s is past the limit of %d sites", name, text,
                     TODA_MAX_SITES);
    return (todai_range){low, todai_is_sound(settings) ? (size_t)(high - low) + 1 : 0};
}

todai_words todai_setting_words(todai_settings *settings, const char *name)
{
    return todai_text_words(settings, name, todai_setting_text(settings, name, NULL), ',');
}

todai_words todai_setting_items(todai_settings *settings, const char *name)
{
    return todai_text_words(settings, name, todai_setting_text(settings, name, NULL), ';');
}

todai_numbers todai_setting_numbers(todai_settings *settings, const char *name, todai_domain domain)
{
    const todai_words words = todai_setting_words(settings, name);
    double *items =
        words.count ? todai_settings_allocate(settings, words.count, sizeof *items) : NULL;
    for (size_t i = 0; items && i < words.count; i++)
        items[i] = todai_text_number(settings, name, words.items[i], domain);
    return (todai_numbers){items && todai_is_sound(settings) ? words.count : 0, items};
}

todai_digits todai_spelling(double value)
{
    todai_digits number;
    *todai_spell_double(number.text, value) = '\0';
    return number;
}
