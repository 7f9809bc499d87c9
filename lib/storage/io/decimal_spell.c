/* Scales a double to an integer of 17 or 18 digits, then drops digits while some integer stays
 * safely inside the interval that rounds to it. That is the shortest spelling, except where a
 * shorter one lies on the interval's very edge. */
#include <string.h>
#include <toda/csv.h>

#include "storage/io/decimal.h"
#include "storage/io/powers.h"

enum { MOST_DIGITS = 20 };

/* digits * 10^power */
typedef struct spelling {
    int64_t digits;
    int power;
} spelling;

/* The double mantissa * 2^exponent, which is not zero. */
static spelling fewest_digits(uint64_t mantissa, int exponent, bool closer_below)
{
    const int leading_bit = exponent + 63 - __builtin_clzll(mantissa);
    const int scale = 16 - (int)floor(leading_bit * 0.30102999566398120);
    const dd scaled =
        dd_scale(todai_times_power_of_five(mantissa, scale), todai_power_of_two(exponent + scale));
    const double reach = scaled.hi / (double)mantissa * (0.5 - 1e-9);
    const int64_t base = (int64_t)scaled.hi;
    int64_t low = base + (int64_t)ceil(scaled.lo - (closer_below ? reach / 2 : reach));
    int64_t high = base + (int64_t)floor(scaled.lo + reach);

    /* Twice the value keeps the half that decides the rounding. */
    int64_t twice = 2 * base + (int64_t)floor(2 * scaled.lo);
    int power = -scale;
    for (; (low + 9) / 10 <= high / 10; power++) {
        low = (low + 9) / 10;
        high /= 10;
        twice /= 10;
    }
    const int64_t nearest = (twice + 1) / 2;
    return (spelling){nearest < low ? low : nearest > high ? high : nearest, power};
}

static char *append(char *text, const char *from, int count)
{
    memcpy(text, from, (size_t)count);
    return text + count;
}

char *todai_spell_integer(char *text, int64_t value)
{
    char digits[MOST_DIGITS];
    int start = MOST_DIGITS;
    uint64_t rest = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
    do
        digits[--start] = (char)('0' + rest % 10);
    while (rest /= 10);
    if (value < 0)
        *text++ = '-';
    return append(text, digits + start, MOST_DIGITS - start);
}

static char *with_point(char *text, const char *digits, int count, int before_point)
{
    text = append(text, digits, before_point);
    if (count > before_point)
        *text++ = '.';
    return append(text, digits + before_point, count - before_point);
}

/* As printf's %.17g would. */
static char *lay_out(char *text, spelling number)
{
    char digits[MOST_DIGITS];
    const int count = (int)(todai_spell_integer(digits, number.digits) - digits);
    const int exponent = count - 1 + number.power;
    if (exponent < -4 || exponent > 16) {
        text = append(with_point(text, digits, count, 1), exponent < 0 ? "e-" : "e+", 2);
        if (exponent < 0 && exponent > -10)
            *text++ = '0';
        return todai_spell_integer(text, exponent < 0 ? -exponent : exponent);
    }
    if (exponent < 0)
        return append(append(text, "0.000", 1 - exponent), digits, count);
    if (number.power > 0)
        return append(append(text, digits, count), "0000000000000000", number.power);
    return with_point(text, digits, count, exponent + 1);
}

char *todai_spell_double(char *text, double value)
{
    if (isnan(value))
        return append(text, "nan", 3);
    if (signbit(value))
        *text++ = '-';
    if (isinf(value))
        return append(text, "inf", 3);
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    const uint64_t implied = UINT64_C(1) << 52, fraction = bits & (implied - 1);
    const int biased = (int)(bits >> 52 & 0x7ff);
    if (!biased)
        return fraction ? lay_out(text, fewest_digits(fraction, -1074, false))
                        : append(text, "0", 1);
    return lay_out(text, fewest_digits(implied | fraction, biased - 1075, !fraction));
}

size_t toda_csv_number(char text[TODA_CSV_NUMBER_SIZE], double value)
{
    if (!text)
        return 0;
    char *end = todai_spell_double(text, value);
    *end = '\0';
    return (size_t)(end - text);
}
