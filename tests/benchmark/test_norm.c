#include "support/testing.h"

static double norm_of(const double *x, size_t count, double fraction)
{
    double norm;
    assert_ok(toda_sorted_norm(x, count, fraction, &norm, &error));
    return norm;
}

static void the_norm_keeps_the_largest_entries(void **unused)
{
    (void)unused;
    const double x[] = {3, -12, 0, 4, 0};
    assert_near(norm_of(x, 5, 1e-300), 12, 0);
    assert_near(norm_of(x, 5, 0.2), 12, 0);
    assert_near(norm_of(x, 5, 0.21), sqrt(160), 1e-14);
    assert_near(norm_of(x, 5, 1), 13, 1e-14);
    assert_near(norm_of(NULL, 0, 1), 0, 0);
}

static void the_count_kept_is_the_exact_ceiling(void **unused)
{
    (void)unused;
    double ones[200];
    for (size_t count = 1; count <= COUNT_OF(ones); count++) {
        ones[count - 1] = 1;
        for (size_t percent = 1; percent <= 100; percent++) {
            const size_t kept = (percent * count + 99) / 100;
            assert_near(norm_of(ones, count, (double)percent / 100), sqrt((double)kept), 1e-13);
        }
    }
}

static void squares_neither_overflow_nor_vanish(void **unused)
{
    (void)unused;
    assert_near(norm_of((double[]){3e200, 4e200}, 2, 1), 5e200, 1e185);
    assert_near(norm_of((double[]){3e-200, 4e-200}, 2, 1), 5e-200, 1e-215);
}

static void errors_are_relative_to_the_distance_from_the_background(void **unused)
{
    (void)unused;
    const double truth[] = {0.5, 3.5, -3.5, 0.75}, x[] = {1.1, 3.5, -3.4, -0.05};
    double absolute, relative;
    assert_ok(toda_sorted_error(x, truth, 4, 0.5, 0.5, &absolute, &relative, &error));
    assert_near(absolute, 1, 1e-15);
    assert_near(relative, 0.2, 1e-15);
    assert_ok(toda_sorted_error(x, truth, 1, 0.5, 0.5, &absolute, NULL, &error));
    assert_near(absolute, 0.6, 1e-15);
    assert_refused(toda_sorted_error(x, truth, 1, 0.5, 0.5, NULL, &relative, &error),
                   TODA_ERROR_ARGUMENT, "all background");
}

static void bad_input_is_refused(void **unused)
{
    (void)unused;
    const double x[] = {1, NAN}, fractions[] = {0, -1, 1.5, NAN};
    double norm = 7;
    for (size_t i = 0; i < COUNT_OF(fractions); i++)
        assert_refused(toda_sorted_norm(x, 1, fractions[i], &norm, &error), TODA_ERROR_ARGUMENT,
                       "fraction");
    assert_refused(toda_sorted_norm(x, 2, 1, &norm, &error), TODA_ERROR_ARGUMENT, "x[1]");
    assert_refused(toda_sorted_norm(NULL, 2, 1, &norm, &error), TODA_ERROR_ARGUMENT, "NULL");
    assert_refused(toda_sorted_error(x, x, 1, INFINITY, 1, &norm, NULL, &error),
                   TODA_ERROR_ARGUMENT, "background");
    fail_allocation_after(0);
    assert_refused(toda_sorted_norm(x, 1, 1, &norm, &error), TODA_ERROR_MEMORY, "memory");
    assert_true(norm == 7);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_norm_keeps_the_largest_entries),
        cmocka_unit_test(the_count_kept_is_the_exact_ceiling),
        cmocka_unit_test(squares_neither_overflow_nor_vanish),
        cmocka_unit_test(errors_are_relative_to_the_distance_from_the_background),
        cmocka_unit_test(bad_input_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
