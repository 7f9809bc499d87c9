/* Each way in which an error bar can be far too small, and the words that say so. */
#include <stdlib.h>

#include "statistics/measured.h"

enum { N = 32 };

static void assert_doubted(const toda_statistics *table, const char *words)
{
    const reading row = read_row(table, 0);
    for (size_t i = 0; i < row.columns; i++)
        assert_true(row.too_short[i]);
    const toda_warnings *warnings = toda_statistics_warnings(table);
    assert_int_equal(toda_warnings_count(warnings), 1);
    assert_int_equal(toda_warnings_kind(warnings, 0), TODA_WARNING_ERROR_BAR);
    assert_non_null(strstr(toda_warnings_message(warnings, 0), words));
}

static void assert_trusted(const toda_statistics *table)
{
    assert_int_equal(toda_warnings_count(toda_statistics_warnings(table)), 0);
}

static toda_statistics *copy_by_bytes(const toda_statistics *table)
{
    size_t size;
    toda_statistics *copy;
    assert_ok(toda_statistics_encode(table, NULL, &size, &error));
    void *bytes = malloc(size);
    assert_ok(toda_statistics_encode(table, bytes, &size, &error));
    assert_ok(toda_statistics_parse(&copy, bytes, size, &error));
    free(bytes);
    return copy;
}

/* Adds a thermal ring, whose strains are then all raised by `offset`. */
static void add_ring(toda_statistics *table, double beta, double temperature, double offset,
                     uint64_t seed, toda_measurement plan, double time)
{
    run own =
        new_run((toda_chain){.potential = beta ? TODA_POTENTIAL_BETA : TODA_POTENTIAL_HARMONIC,
                             .beta = beta,
                             .ends = TODA_ENDS_PERIODIC,
                             .particles = N},
                "sb3a", (toda_stepper_options){.seed = toda_statistics_members(table, 0)});
    const toda_thermal thermal = {.size = sizeof thermal, .temperature = temperature, .seed = seed};
    assert_ok(toda_lattice_draw_thermal(own.lattice, &thermal, &error));
    double r[N], p[N];
    assert_ok(toda_lattice_get(own.lattice, TODA_VIEW_STRAIN, 1, N, r, p, &error));
    for (size_t i = 0; i < N; i++)
        r[i] += offset;
    assert_ok(toda_lattice_set(own.lattice, TODA_VIEW_STRAIN, 1, N, r, p, &error));
    measure(own.stepper, plan);
    assert_ok(toda_stepper_advance(own.stepper, time, 0.125, NULL, &error));
    assert_ok(toda_stepper_collect(own.stepper, 0, table, &error));
    free_run(&own);
}

static void identical_members_are_no_ensemble(void **unused)
{
    (void)unused;
    const toda_measurement plans[] = {{.name = "temperature"},
                                      {.name = "mean-entropy", .interval = 1},
                                      {.name = "site-energies", .interval = 1, .lags = 2}};
    for (size_t i = 0; i < COUNT_OF(plans); i++) {
        toda_statistics *table = new_table();
        for (int member = 0; member < 19; member++)
            add_ring(table, 1, 1, 0, 7, plans[i], 10);
        assert_doubted(table, "do not differ");
        toda_statistics_free(table);
    }
}

/* The harmonic ring conserves its current, whose variance is (N / 2 - 1) T^2. */
static void one_run_of_an_integrable_chain_is_no_ensemble(void **unused)
{
    (void)unused;
    const toda_measurement plan = {.name = "current", .interval = 1, .lags = 3};
    toda_statistics *table = new_table();
    for (uint64_t member = 0; member < 200; member++) {
        add_ring(table, 0, 1, 0, member, plan, member < 2 ? 1000 : 2);
        if (member < 2) {
            toda_statistics *copy = copy_by_bytes(table);
            assert_doubted(table, "integrable");
            assert_doubted(copy, "integrable");
            toda_statistics_free(copy);
        }
    }
    const reading row = read_row(table, 2);
    assert_near(row.mean[0], 15, 3 * row.error[0]);
    assert_trusted(table);
    toda_statistics_free(table);
}

static void members_that_keep_other_energies_are_too_few(void **unused)
{
    (void)unused;
    const toda_measurement plan = {.name = "temperature", .interval = 2};
    toda_statistics *table = new_table();
    add_ring(table, 1, 10, 0, 1, plan, 2e4);
    assert_trusted(table);
    add_ring(table, 1, 10, 0, 2, plan, 2e4);
    assert_doubted(table, "energy of its own");
    toda_statistics_free(table);
}

/* Rounding leaves the strains 9 digits. */
static void an_offset_changes_no_correlation(void **unused)
{
    (void)unused;
    const toda_measurement plans[] = {
        {.name = "r", .interval = 1, .lags = 2},
        {.name = "r", .origin_name = "p", .interval = 1, .lags = 2},
        {.name = "r", .first = 3, .count = 4, .interval = 1, .lags = 2}};
    for (size_t i = 0; i < COUNT_OF(plans); i++) {
        toda_statistics *plain = new_table(), *raised = new_table();
        for (uint64_t member = 0; member < 16; member++) {
            add_ring(plain, 0, 1e-4, 0, member, plans[i], 40);
            add_ring(raised, 0, 1e-4, 1e5, member, plans[i], 40);
            const reading expected = read_row(plain, 1), found = read_row(raised, 1);
            for (size_t j = 0; j < found.columns; j++) {
                assert_near(found.mean[j], expected.mean[j], 1e-10);
                assert_near(found.error[j], expected.error[j], 1e-10);
            }
        }
        toda_statistics_free(plain);
        toda_statistics_free(raised);
    }
}

/* Twice the error of 16 squares of normal values misses their mean 13 times in 100. */
static void skewed_values_need_more_members(void **unused)
{
    (void)unused;
    enum { TABLES = 100 };
    const size_t counts[] = {16, 20, 40};
    uint64_t seed = 1;
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        double misses = 0;
        for (int trial = 0; trial < TABLES; trial++) {
            toda_statistics *squares = new_table(), *normals = new_table();
            for (size_t member = 0; member < counts[i]; member++) {
                double x[MOST_COLUMNS], xx[MOST_COLUMNS];
                for (size_t j = 0; j < MOST_COLUMNS; j++) {
                    x[j] = random_normal(&seed);
                    xx[j] = x[j] * x[j];
                }
                assert_ok(toda_statistics_add(normals, 0, MOST_COLUMNS, x, &error));
                assert_ok(toda_statistics_add(squares, 0, MOST_COLUMNS, xx, &error));
            }
            const reading row = read_row(squares, 0);
            for (size_t j = 0; j < MOST_COLUMNS; j++)
                misses += !row.too_short[j] && fabs(row.mean[j] - 1) > 2 * row.error[j];
            assert_trusted(normals);
            toda_statistics_free(squares);
            toda_statistics_free(normals);
        }
        assert_true(misses <= 0.1 * TABLES * MOST_COLUMNS);
    }
}

/* Mode energies in equilibrium are exponential, here about the means k^-power. */
static void the_entropy_of_a_mean_spectrum_covers_the_truth(void **unused)
{
    (void)unused;
    enum { TRIALS = 300, MEMBERS = 40 };
    uint64_t seed = 2;
    for (int power = 0; power < 2; power++) {
        double total = 0, moment = 0, misses = 0, errors = 0;
        for (int k = 1; k <= N; k++) {
            total += pow(k, -power);
            moment += pow(k, -power) * power * log(k);
        }
        for (int trial = 0; trial < TRIALS; trial++) {
            toda_statistics *halves[] = {new_table(), new_table()};
            for (uint64_t member = 0; member < MEMBERS; member++) {
                double energies[N];
                for (int k = 1; k <= N; k++)
                    energies[k - 1] = -pow(k, -power) * log(1 - random_between(&seed, 0, 1));
                assert_ok(toda_statistics_add_spectrum(halves[member < 13], 0, member, N, energies,
                                                       &error));
            }
            assert_doubted(halves[1], "too few");
            toda_statistics *sent = copy_by_bytes(halves[1]);
            assert_ok(toda_statistics_merge(halves[0], sent, &error));
            const reading row = read_row(halves[0], 0);
            assert_true(row.columns == 1 && !row.too_short[0]);
            misses += fabs(row.mean[0] - log(total) - moment / total) > 2 * row.error[0];
            errors += row.error[0];
            toda_statistics_free(sent);
            toda_statistics_free(halves[0]);
            toda_statistics_free(halves[1]);
        }
        assert_true(misses <= 0.1 * TRIALS && errors < 0.1 * TRIALS);
    }
}

static int spring_without_curvature(int64_t first, size_t count, const double *strain,
                                    double *energy, double *slope, double *curvature, void *context)
{
    quartic_spring(first, count, strain, energy, slope, curvature, context);
    return curvature != NULL;
}

static int counted_hook(double time, size_t count, const double *q, const double *p, double *force,
                        double *energies, void *context)
{
    (void)time, (void)q, (void)p;
    if (energies)
        memset(energies, 0, count * sizeof *energies);
    force[count - 1] += sin(++*(int *)context);
    return 0;
}

static void watching_the_chain_asks_nothing_new_of_a_user(void **unused)
{
    (void)unused;
    int calls[2] = {0};
    for (int i = 0; i < 3; i++) {
        run own = new_run((toda_chain){.potential = TODA_POTENTIAL_CALLBACK,
                                       .callback = spring_without_curvature,
                                       .hook = i < 2 ? counted_hook : NULL,
                                       .hook_context = i < 2 ? calls + i : NULL,
                                       .ends = TODA_ENDS_FIXED,
                                       .particles = 4},
                          "rk4qp", (toda_stepper_options){0});
        if (i > 0)
            measure(own.stepper, (toda_measurement){.name = "p"});
        assert_ok(toda_stepper_run(own.stepper, 0.1, 300, NULL, &error));
        free_run(&own);
    }
    assert_int_equal(calls[0], calls[1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(identical_members_are_no_ensemble),
        cmocka_unit_test(one_run_of_an_integrable_chain_is_no_ensemble),
        cmocka_unit_test(members_that_keep_other_energies_are_too_few),
        cmocka_unit_test(an_offset_changes_no_correlation),
        cmocka_unit_test(skewed_values_need_more_members),
        cmocka_unit_test(the_entropy_of_a_mean_spectrum_covers_the_truth),
        cmocka_unit_test(watching_the_chain_asks_nothing_new_of_a_user),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
