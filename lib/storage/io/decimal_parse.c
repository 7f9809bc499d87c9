#include <math.h>
#include <stdlib.h>

#include "storage/io/decimal.h"
#include "storage/io/powers.h"

enum {
    QUICK_DIGITS = 19,
    QUICK_POWER = 285, /* keeps the quick result among the normal numbers */
    KEPT_DIGITS = 800, /* a tie between two doubles has at most 768 */
    HUGE_POWER = 1000000
};

/* digits * 10^power, without leading zeros. */
typedef struct long_integer {
    char digits[KEPT_DIGITS + 32];
    int count;
    int64_t power;
    uint64_t integer; /* the same digits, while there are at most QUICK_DIGITS */
} long_integer;

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static const char *take_digits(const char *at, const char *end, long_integer *number)
{
    int count = number->count;
    uint64_t integer = number->integer;
    for (; at < end && is_digit(*at); at++) {
        if (count == KEPT_DIGITS) {
            /* All that matters about the rest is whether it is zero. */
            number->power++;
            if (*at != '0')
                number->digits[count - 1] = '1';
        } else if (count || *at != '0') {
            number->digits[count++] = *at;
            integer = integer * 10 + (uint64_t)(*at - '0');
        }
    }
    number->count = count;
    number->integer = integer;
    return at;
}

static bool is_exponent_letter(char c)
{
    return c == 'e' || c == 'E' || c == 'd' || c == 'D' || c == 'q' || c == 'Q';
}

/* Fortran leaves out the letter before an exponent of three digits: 0.5-100. */
static bool take_exponent(const char *at, const char *end, bool has_mark, int64_t *power)
{
    if (is_exponent_letter(*at))
        at++;
    else if (end - at > 2 && at[0] == '*' && at[1] == '^') /* Mathematica */
        at += 2;
    else if (!has_mark || end - at != 4 || at[1] == '0')
        return false;
    const bool negative = at < end && *at == '-';
    at += at < end && (*at == '-' || *at == '+');
    if (at == end)
        return false;
    int64_t size = 0;
    for (; at < end && is_digit(*at); at++)
        if (size < HUGE_POWER)
            size = size * 10 + (*at - '0');
    *power += negative ? -size : size;
    return at == end;
}

static double round_to_double(long_integer *number)
{
    if (!number->count)
        return 0;
    if (number->count <= QUICK_DIGITS && llabs(number->power) <= QUICK_POWER) {
        const dd scaled = todai_times_power_of_five(number->integer, (int)number->power);
        const bool clear_of_a_tie = scaled.hi + scaled.lo * (1 + 1e-9) == scaled.hi;
        if (clear_of_a_tie)
            return scaled.hi * todai_power_of_two((int)number->power);
    }
    /* Without a decimal mark, strtod reads the same in every locale. */
    char *end = number->digits + number->count;
    *end++ = 'e';
    *todai_spell_integer(end, number->power) = '\0';
    return strtod(number->digits, NULL);
}

/* Mathematica's mark of precision, as in 1.5`20.3 or 1.5` */
static const char *skip_precision(const char *at, const char *end)
{
    if (at == end || *at != '`')
        return at;
    while (at < end && (*at == '`' || *at == '.' || is_digit(*at)))
        at++;
    return at;
}

/* Reads the "/4" of 1/4. Doubles hold integers up to 2^53 exactly, so that the quotient is rounded
 * once; larger ones cost up to two more roundings. */
static bool divide_by(const char *at, const char *end, double *value)
{
    at += 1 + (end - at > 1 && at[1] == '/'); /* Julia writes 1//4 */
    long_integer denominator = {.count = 0};
    if (take_digits(at, end, &denominator) != end || !denominator.count)
        return false;
    const double divisor = round_to_double(&denominator);
    *value /= divisor;
    return isfinite(divisor);
}

bool todai_decimal_parse(const char *from, const char *to, todai_decimal *number)
{
    const bool negative = from < to && *from == '-';
    from += from < to && (*from == '-' || *from == '+');

    long_integer read;
    read.count = 0;
    read.power = 0;
    read.integer = 0;
    const char *at = take_digits(from, to, &read);
    const ptrdiff_t whole = at - from;
    ptrdiff_t fraction = 0;
    number->mark = '\0';
    if (at < to && (*at == '.' || *at == ',')) {
        number->mark = *at++;
        fraction = take_digits(at, to, &read) - at;
        at += fraction;
        read.power -= fraction;
    }
    number->like_group = at == to && fraction == 3 && whole >= 1 && whole <= 3 && *from != '0';
    const bool is_ratio = at < to && *at == '/' && !number->mark;
    at = skip_precision(at, to);
    if (whole + fraction == 0 ||
        (at < to && !is_ratio && !take_exponent(at, to, number->mark, &read.power)))
        return false;
    const double size = round_to_double(&read);
    number->value = negative ? -size : size;
    return !is_ratio || divide_by(at, to, &number->value);
}
