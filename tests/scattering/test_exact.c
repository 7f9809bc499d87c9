/* The paper's five data against tests/data/exact. */
#include <stdio.h>
#include <stdlib.h>

#include "reference.h"

enum { MOST = 400 };

typedef struct table {
    size_t count;
    int64_t sites[MOST];
    double times[MOST], a_minus_half[MOST], b[MOST];
} table;

static void read_table(const char *name, table *exact)
{
    char line[1024];
    snprintf(line, sizeof line, "%s/exact/%s.csv", TEST_DATA_DIR, name);
    FILE *file = fopen(line, "r");
    assert_non_null(file);
    assert_non_null(fgets(line, sizeof line, file));
    size_t k = 0;
    for (char *end; k < MOST && fgets(line, sizeof line, file); k++) {
        exact->times[k] = strtod(line, &end);
        exact->sites[k] = strtoll(end + 1, &end, 10);
        exact->a_minus_half[k] = strtod(end + 1, &end);
        exact->b[k] = strtod(end + 1, &end);
    }
    fclose(file);
    assert_in_range(k, 100, MOST - 1);
    exact->count = k;
}

static void every_region_is_within_1e_13(void **state)
{
    const char *name = *state;
    static table exact;
    read_table(name, &exact);
    toda_scattering *data = scattering_from(named_lattice(name));
    double a_minus_half[MOST], b[MOST], estimate[MOST];
    assert_ok(toda_scattering_solve_points(data, exact.count, exact.sites, exact.times,
                                           a_minus_half, b, estimate, &error));
    for (size_t k = 0; k < exact.count; k++) {
        /* The table is for the formulas. Rounding them to doubles changes the solitons' speeds. */
        const double height = fabs(exact.a_minus_half[k]) + fabs(exact.b[k]);
        const double drift = strcmp(name, "dirac") ? 1e-16 * (1 + exact.times[k] * height) : 0;
        const double allowed = fmin(1e-13, estimate[k] + drift + 1e-20);
        assert_near(a_minus_half[k], exact.a_minus_half[k], allowed);
        assert_near(b[k], exact.b[k], allowed);
    }
    toda_scattering_free(data);
}

/* The public solve may turn to a section, which would hide a fault in the contours. */
static void the_contours_need_no_help(void **state)
{
    (void)state;
    static table exact;
    read_table("quad", &exact);
    toda_scattering *data = scattering_from(named_lattice("quad"));
    for (size_t k = 0; k < exact.count; k += 5) {
        solution s = solve_by_contours(data, exact.times[k], exact.sites[k], 1);
        assert_near(s.x[0], exact.a_minus_half[k], 1e-12);
        assert_near(s.y[0], exact.b[k], 1e-12);
        solution_free(&s);
    }
    toda_scattering_free(data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_prestate(every_region_is_within_1e_13, "NoS"),
        cmocka_unit_test_prestate(every_region_is_within_1e_13, "PureS"),
        cmocka_unit_test_prestate(every_region_is_within_1e_13, "double"),
        cmocka_unit_test_prestate(every_region_is_within_1e_13, "quad"),
        cmocka_unit_test_prestate(every_region_is_within_1e_13, "dirac"),
        cmocka_unit_test(the_contours_need_no_help),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
