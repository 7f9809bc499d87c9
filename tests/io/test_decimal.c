/* Our decimal conversions against the C library's. */
#include <float.h>
#include <stdio.h>
#include <stdlib.h>

#include "storage/io/decimal.h"
#include "support/testing.h"

enum { TRIALS = 100000 };

static double random_double(uint64_t *seed)
{
    return ldexp(random_between(seed, -2, 2), (int)random_between(seed, -1075, 1023));
}

static void assert_parsed_as(const char *text, double expected)
{
    todai_decimal number = {.value = NAN};
    if (!todai_decimal_parse(text, text + strlen(text), &number) || number.value != expected ||
        !signbit(number.value) != !signbit(expected))
        fail_msg("%s read as %a, not %a", text, number.value, expected);
}

static void assert_reads_back(double value)
{
    char text[TODA_CSV_NUMBER_SIZE];
    const size_t length = toda_csv_number(text, value);
    assert_int_equal(length, strlen(text));
    assert_true(length <= 24);
    if (strtod(text, NULL) != value)
        fail_msg("%a was spelled %s", value, text);
    assert_parsed_as(text, value);
}

static void known_spellings(void **state)
{
    (void)state;
    const struct {
        double value;
        const char *text;
    } cases[] = {{0, "0"},
                 {-0.0, "-0"},
                 {0.5, "0.5"},
                 {0.1, "0.1"},
                 {-1200, "-1200"},
                 {12.5, "12.5"},
                 {0.1 + 0.2, "0.30000000000000004"},
                 {1e-4, "0.0001"},
                 {1.5e-5, "1.5e-05"},
                 {1e16, "10000000000000000"},
                 {1e17, "1e+17"},
                 {0x1p-1074, "5e-324"},
                 {DBL_MAX, "1.7976931348623157e+308"},
                 {-DBL_MIN, "-2.2250738585072014e-308"},
                 {NAN, "nan"},
                 {-INFINITY, "-inf"}};
    char text[TODA_CSV_NUMBER_SIZE];
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        toda_csv_number(text, cases[i].value);
        assert_string_equal(text, cases[i].text);
    }
    assert_int_equal(toda_csv_number(NULL, 1), 0);
}

static void every_double_reads_back(void **state)
{
    (void)state;
    for (int power = -1074; power <= 1023; power++) {
        const double value = ldexp(1, power);
        assert_reads_back(value);
        assert_reads_back(nextafter(value, 0));
        assert_reads_back(nextafter(value, INFINITY));
    }
    uint64_t seed = 1;
    for (int i = 0; i < TRIALS; i++) {
        assert_reads_back(random_double(&seed));
        assert_reads_back(random_between(&seed, -1e18, 1e18));
    }
}

static void short_decimals_stay_short(void **state)
{
    (void)state;
    uint64_t seed = 2;
    for (int i = 0; i < TRIALS / 10; i++) {
        char typed[40], spelled[TODA_CSV_NUMBER_SIZE];
        snprintf(typed, sizeof typed, "%.*g", 1 + i % 15,
                 ldexp(random_between(&seed, -1, 1), -(i % 900)));
        toda_csv_number(spelled, strtod(typed, NULL));
        assert_string_equal(spelled, typed);
    }
}

static void parsing_rounds_correctly(void **state)
{
    (void)state;
    uint64_t seed = 3;
    char text[2000];
    for (int i = 0; i < TRIALS; i++) {
        snprintf(text, sizeof text, "%.*e", i % 24, random_double(&seed));
        assert_parsed_as(text, strtod(text, NULL));
    }
    assert_parsed_as("9007199254740993", 0x1p53);
    assert_parsed_as("9007199254740995", 0x1p53 + 4);
    assert_parsed_as("4503599627370496.5", 0x1p52);
    snprintf(text, sizeof text, "9007199254740993.%01500d", 0);
    assert_parsed_as(text, 0x1p53);
    snprintf(text, sizeof text, "9007199254740993.%01500d", 1);
    assert_parsed_as(text, 0x1p53 + 2);
    snprintf(text, sizeof text, "0.%01500de1500", 7);
    assert_parsed_as(text, 7);
    assert_parsed_as("1e-99999999999999999999", 0);
    assert_parsed_as("1e99999999999999999999", INFINITY);
}

static void other_spellings(void **state)
{
    (void)state;
    assert_parsed_as("+.5", 0.5);
    assert_parsed_as("5.", 5);
    assert_parsed_as("-0,25", -0.25);
    assert_parsed_as("0.125D+01", 1.25);
    assert_parsed_as("0.5-100", 0.5e-100);
    const char *const wrong[] = {"",         "-",     ".",       "e5",  "1e",  "1e+",
                                 "1.2.3",    "1,2.3", "nan",     "inf", "0x1", "1 2",
                                 "2024-100", "1.5-2", "1.5x100", "--1"};
    todai_decimal number;
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        assert_false(todai_decimal_parse(wrong[i], wrong[i] + strlen(wrong[i]), &number));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(known_spellings),           cmocka_unit_test(every_double_reads_back),
        cmocka_unit_test(short_decimals_stay_short), cmocka_unit_test(parsing_rounds_correctly),
        cmocka_unit_test(other_spellings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
