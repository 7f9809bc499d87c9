/* What every test program includes. */
#ifndef TESTS_TESTING_H
#define TESTS_TESTING_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>
#include <toda/toda.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* The C library's fmax() and fmin() drop a NaN, so a largest error made with them would pass. */
static inline double larger_or_nan(double one, double other)
{
    return one > other || isnan(one) ? one : other;
}
static inline double smaller_or_nan(double one, double other)
{
    return one < other || isnan(one) ? one : other;
}
#define fmax larger_or_nan
#define fmin smaller_or_nan

/* A program that skips a case, and fails none, shows in Meson as SKIP and not as OK. */
#undef skip
#define skip() (note_skip(), _skip(__FILE__, __LINE__))
#undef cmocka_run_group_tests
#define cmocka_run_group_tests(tests, setup, teardown)                                             \
    exit_code_for(cmocka_run_group_tests_name(#tests, tests, setup, teardown))
void note_skip(void);
int exit_code_for(int failures);

/* Pass `&error` to the call inside these two. */
#define assert_ok(call)                                                                            \
    do {                                                                                           \
        toda_error error = {TODA_OK, ""};                                                          \
        check_status(call, TODA_OK, &error, "", __FILE__, __LINE__);                               \
    } while (0)
#define assert_refused(call, status, words)                                                        \
    do {                                                                                           \
        toda_error error = {TODA_OK, ""};                                                          \
        check_status(call, status, &error, words, __FILE__, __LINE__);                             \
    } while (0)

#define assert_near(actual, expected, tolerance)                                                   \
    check_near(actual, expected, tolerance, #actual, __FILE__, __LINE__)

void check_status(toda_status actual, toda_status expected, const toda_error *error,
                  const char *words, const char *file, int line);
void check_near(double actual, double expected, double tolerance, const char *what,
                const char *file, int line);

/* Uniform in [low, high), from a seed that the caller keeps. */
double random_between(uint64_t *seed, double low, double high);

/* Lets `count` more of the library's allocations succeed and fails the next; -1 fails none. */
void fail_allocation_after(long count);
long allocations_so_far(void);

#endif
