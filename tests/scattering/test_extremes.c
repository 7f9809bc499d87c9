/* Data at the edges of what is served: weak bonds, tall kicks, twins, opaque and wide data. */
#include <fenv.h>
#include <stdio.h>
#include <stdlib.h>

#include "families.h"
#include "reference.h"

static toda_lattice *one_site(double a, double b)
{
    toda_lattice *lattice = empty_lattice();
    put_flaschka(lattice, 0, a, b);
    return lattice;
}

/* A hundred random sites, whose |T| is between 1e-33 and 1e-18. */
static toda_lattice *thermal_patch(void)
{
    char line[256];
    FILE *file = fopen(TEST_DATA_DIR "/hard/thermal-patch.csv", "r");
    assert_non_null(file);
    assert_non_null(fgets(line, sizeof line, file));
    toda_lattice *lattice = empty_lattice();
    for (char *end; fgets(line, sizeof line, file);) {
        const int64_t site = strtoll(line, &end, 10);
        const double a = strtod(end + 1, &end);
        put_flaschka(lattice, site, a, strtod(end + 1, &end));
    }
    fclose(file);
    return lattice;
}

static void check_known(toda_lattice *lattice, double time, int64_t site, double a_minus_half)
{
    toda_scattering *data = scattering_from(lattice);
    solution s = solve_sites(data, time, site, 1);
    assert_near(s.x[0], a_minus_half, s.estimate[0]);
    assert_near(s.estimate[0], 0, 2e-14);
    solution_free(&s);
    toda_scattering_free(data);
}

/* The values were found independently, in higher precision. Rounding a - 1/2 changes each by 1e-11
 * or more. */
static void weak_bonds_keep_their_digits(void **state)
{
    (void)state;
    check_known(one_site(1e-6, 0), 30, -6, 0.23413831602325166);
    check_known(one_site(0.1, 2), 1e9, -1353916162, 0.28782758592618131);
    check_known(thermal_patch(), 1e9, 1351727976, 0.25886609221294693);
}

/* Frees the lattice. */
static void check_against_taylor(toda_lattice *lattice, toda_view view, double time, int64_t first,
                                 size_t count, double bound)
{
    toda_scattering *data = scattering_of(lattice);
    solution solved = solve_in_view(data, view, time, first, count);
    solution truth = integrate(lattice, &solved);
    assert_near(covered_error(&solved, &truth), 0, bound);
    solution_free(&solved);
    solution_free(&truth);
    toda_scattering_free(data);
    toda_lattice_free(lattice);
}

/* Many eigenvectors of a section have a node on the only site of the data. */
static void kicks_are_right_on_their_solitons(void **state)
{
    (void)state;
    check_against_taylor(one_site(0.5, 10), TODA_VIEW_DEVIATION, 30, -106, 9, 1e-14);
    const double heights[] = {6, 10, -20, 50, 100, -100};
    for (size_t k = 0; k < 2 * COUNT_OF(heights); k++) {
        const double b = heights[k / 2], time = k % 2 ? 0.5 : 2;
        const int64_t peak = (int64_t)(-b / asinh(fabs(b)) * time);
        check_against_taylor(one_site(0.5, b), TODA_VIEW_DEVIATION, time, peak - 4, 9,
                             1e-15 * fabs(b));
    }
}

static toda_lattice *twins(int64_t half)
{
    toda_lattice *lattice = empty_lattice();
    put_site(lattice, -half, 0, 1);
    put_site(lattice, half, 0, 1);
    return lattice;
}

/* Each eigenvector has half of its weight on either site, so gamma is half that of one kick. */
static void twins_have_right_or_unsure_norming_constants(void **state)
{
    (void)state;
    int sure = 0, unsure = 0;
    for (int64_t half = 25; half < 60; half += 5) {
        toda_scattering *data = scattering_from(twins(half));
        for (size_t j = 0; j < 2; j++) {
            toda_bound_state found = {.size = sizeof found};
            assert_ok(toda_scattering_bound_state(data, j, &found, &error));
            assert_near(found.eigenvalue, sqrt(2), 3e-16);
            if (isinf(found.norming_error)) {
                assert_true(isnan(found.norming) && isnan(found.log_norming) && half > 35);
                unsure++;
                continue;
            }
            assert_near(found.log_norming, log(sqrt(0.5) / 2) + 2 * (double)half * asinh(1),
                        found.norming_error + 1e-14);
            assert_near(found.norming_error, 0, 1e-13);
            sure++;
        }
        toda_scattering_free(data);
    }
    assert_int_equal(sure, 6);
    assert_int_equal(unsure, 8);
}

/* Nothing is ever left of the left twin's soliton, so it is that of a lone kick. */
static void distant_twins_keep_their_solitons_in_place(void **state)
{
    (void)state;
    const double time = 1e9;
    const int64_t peak = (int64_t)(-time / asinh(1));
    toda_scattering *lone = scattering_from(one_site(0.5, 1));
    solution truth = solve_sites(lone, time, peak - 4, 9);
    assert_true(truth.x[4] > 0.05);
    for (int64_t half = 30; half < 1000; half *= 3) {
        toda_scattering *data = scattering_from(twins(half));
        solution solved = solve_sites(data, time, truth.first - half, truth.count);
        /* At 60 sites apart the two eigenvalues differ by 1e-23, which shows by this time. */
        for (size_t i = 0; half == 30 && i < solved.count; i++)
            solved.estimate[i] += 1e-13;
        assert_near(covered_error(&solved, &truth), 0, 1e-13);
        solution_free(&solved);
        toda_scattering_free(data);
    }
    solution_free(&truth);
    toda_scattering_free(lone);
}

/* Frees the lattice. */
static void check_against_section(toda_lattice *lattice, double time, int64_t first)
{
    toda_scattering *data = scattering_from(lattice);
    solution solved = solve_precisely(data, time, first, 5);
    solution truth = solve_by_section(data, time, first, solved.count);
    assert_near(covered_error(&solved, &truth), 0, 1e-13);
    assert_near(largest_estimate(&solved), 0, 1e-11);
    assert_true(fabs(truth.y[0]) > 1e-4);
    solution_free(&solved);
    solution_free(&truth);
    toda_scattering_free(data);
}

/* On a cross with |T| = 1e-19, and on a loop far behind the front. */
static void precise_contours_serve_opaque_data(void **state)
{
    (void)state;
    check_against_section(thermal_patch(), 1000, 100);
    check_against_section(shock_lattice(50, 1.2), 1000, 940);
}

/* The product of 2a is 1e-12, though |T| is 0.9 here. */
static void a_box_needs_no_more_than_double(void **state)
{
    (void)state;
    toda_scattering *data = scattering_from(box_lattice(40, 0.25));
    solution precise = solve_precisely(data, 1e6, 300000, 2);
    solution plain = solve_by_contours(data, 1e6, 300000, 2);
    assert_near(covered_error(&plain, &precise), 0, 1e-14);
    assert_near(largest_estimate(&plain), 0, 1e-13);
    solution_free(&plain);
    solution_free(&precise);
    toda_scattering_free(data);
}

/* The first has tails above 1e-22 on 4,743 sites. */
static void wide_humps_are_served(void **state)
{
    (void)state;
    check_against_taylor(hump_lattice(sech_squared, 100, 0.01), TODA_VIEW_QP, 3, -40, 3, 1e-15);
    check_against_taylor(hump_lattice(gaussian, 300, 0.01), TODA_VIEW_DEVIATION, 0.5, 150, 1,
                         1e-17);
}

/* Of 30,000 sites of tail, those far from the kick are left out, and counted in the estimate. */
static void long_tails_count_against_the_tolerance(void **state)
{
    (void)state;
    const double heights[] = {1e-18, 5e-12};
    for (size_t k = 0; k < COUNT_OF(heights); k++) {
        toda_lattice *lattice = one_site(0.5, 1);
        for (int n = 1; n <= 30000; n++)
            put_flaschka(lattice, n, 0.5, heights[k]);
        toda_scattering *data = scattering_from(lattice);
        double b, estimate;
        assert_refused(toda_scattering_solve(data, 0, 20000, 1, NULL, &b, &estimate, &error),
                       k ? TODA_ERROR_ACCURACY : TODA_OK, k ? "tails" : "");
        assert_near(b, heights[k], estimate);
        int64_t first;
        size_t count;
        assert_ok(toda_scattering_range(data, 0, heights[k] / 2, &first, &count, &error));
        assert_true(first + (int64_t)count > 30000);
        toda_scattering_free(data);
    }
}

/* The left level stays, and the two orientations meet at the centre. */
static void displacements_follow_from_strains_at_long_times(void **state)
{
    (void)state;
    uint64_t seed = 12;
    toda_lattice *lattice = random_lattice(0, 6, 0.6, &seed);
    double right_level;
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 100, 1, &right_level, NULL, &error));
    toda_scattering *data = scattering_from(lattice);
    assert_true(toda_scattering_count(data) > 0);
    solution q = solve_in_view(data, TODA_VIEW_QP, -1e9, -3, 12);
    solution r = solve_in_view(data, TODA_VIEW_STRAIN, -1e9, -3, 12);
    for (size_t i = 0; i + 1 < q.count; i++) {
        assert_near(q.x[i + 1] - q.x[i], r.x[i], q.estimate[i] + q.estimate[i + 1] + r.estimate[i]);
        assert_near(q.y[i], r.y[i], q.estimate[i] + r.estimate[i]);
    }
    assert_near(largest_estimate(&q), 0, 1e-12);
    const int64_t sites[] = {INT64_C(9000000000), INT64_C(-9000000000)};
    const double times[] = {1e9, 1e9};
    assert_ok(toda_scattering_solve_points_view(data, TODA_VIEW_QP, 2, sites, times, q.x, NULL,
                                                NULL, &error));
    assert_near(q.x[0], right_level, 1e-15);
    assert_near(q.x[1], 0, 0);
    solution_free(&q);
    solution_free(&r);
    toda_scattering_free(data);
}

static int expect_mode(double fraction, void *mode)
{
    (void)fraction;
    return fegetround() != *(int *)mode;
}

static void the_rounding_mode_changes_no_bit(void **state)
{
    (void)state;
    int modes[] = {FE_TONEAREST, FE_UPWARD, FE_TOWARDZERO};
    double b[COUNT_OF(modes)][2];
    toda_bound_state found[COUNT_OF(modes)];
    toda_lattice *lattice = named_lattice("double");
    for (size_t k = 0; k < COUNT_OF(modes); k++) {
        const toda_scattering_options options = {sizeof options, 0, 2, expect_mode, &modes[k]};
        const int64_t sites[] = {-500000000, 3};
        const double times[] = {1e9, 5};
        toda_scattering *data;
        found[k].size = sizeof found[k];
        fesetround(modes[k]);
        const bool failed =
            toda_scattering_new(&data, lattice, &options, NULL) ||
            toda_scattering_solve_points(data, 2, sites, times, NULL, b[k], NULL, NULL) ||
            toda_scattering_bound_state(data, 0, &found[k], NULL);
        const int after = fegetround();
        fesetround(FE_TONEAREST);
        assert_false(failed);
        assert_int_equal(after, modes[k]);
        assert_memory_equal(b[k], b[0], sizeof b[0]);
        assert_memory_equal(&found[k], &found[0], sizeof found[0]);
        toda_scattering_free(data);
    }
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(weak_bonds_keep_their_digits),
        cmocka_unit_test(kicks_are_right_on_their_solitons),
        cmocka_unit_test(twins_have_right_or_unsure_norming_constants),
        cmocka_unit_test(distant_twins_keep_their_solitons_in_place),
        cmocka_unit_test(precise_contours_serve_opaque_data),
        cmocka_unit_test(a_box_needs_no_more_than_double),
        cmocka_unit_test(wide_humps_are_served),
        cmocka_unit_test(long_tails_count_against_the_tolerance),
        cmocka_unit_test(displacements_follow_from_strains_at_long_times),
        cmocka_unit_test(the_rounding_mode_changes_no_bit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
