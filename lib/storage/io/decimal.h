/* Doubles to and from decimal text, exactly and without the locale. */
#ifndef TODAI_IO_DECIMAL_H
#define TODAI_IO_DECIMAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct todai_decimal {
    double value;    /* correctly rounded; infinite if too large */
    char mark;       /* the decimal mark as written: '.', ',' or 0 */
    bool like_group; /* as in 1,234 or 12.500, where the mark might separate thousands */
} todai_decimal;

/* Whether all of [from, to) is one decimal number, or a ratio of integers. */
bool todai_decimal_parse(const char *from, const char *to, todai_decimal *number);

/* These return the end of what they wrote, and add no terminator. */
char *todai_spell_integer(char *text, int64_t value);
char *todai_spell_double(char *text, double value);

#endif
