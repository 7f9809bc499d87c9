/* The registry: names, users' formulas, and what members share. */
#include <stdlib.h>

#include "measure/gauge.h"
#include "statistics/measured.h"
#include "support/chains.h"

enum { MOST = 1400 };

static const char definitions[] =
    "c = sum(n * e) / sum(e); spread = sum((n - c)^2 * e) / sum(e); total = sum(e);"
    "mixed = q * p - r + n * t; share = e / total; many = sum(p) + sum(p^2) + sum(p^3) + sum(p^4)"
    " + sum(p^5) + sum(p^6) + sum(p^7) + sum(p^8) + sum(p^9); energy = 1; bad = x";

static size_t read_named(const toda_lattice *lattice, const char *name, todai_range sites,
                         double *values)
{
    todai_gauge *gauges[TODAI_MOST_GAUGES];
    size_t count;
    const todai_probe at = {lattice, NULL};
    const todai_naming naming = {.definitions = definitions, .sites = sites};
    assert_ok(todai_gauges_new(gauges, &count, name, &naming, at, &error));
    assert_int_equal(count, 1);
    count = gauges[0]->indices.count;
    assert_ok(todai_gauge_read(gauges[0], at, values, &error));
    todai_gauge_release(gauges[0]);
    return count;
}

static void check_formulas(const toda_lattice *lattice)
{
    static double e[MOST], q[MOST], p[MOST], r[MOST], found[MOST];
    todai_range all;
    toda_lattice_range(lattice, &all.first, &all.count);
    if (toda_lattice_chain(lattice)->ends == TODA_ENDS_INFINITE)
        all = (todai_range){all.first - 5, all.count + 10};
    assert_ok(toda_lattice_site_energies(lattice, all.first, all.count, e, &error));
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, all.first, all.count, q, p, &error));
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_STRAIN, all.first, all.count, r, NULL, &error));
    double energy, centre = 0, spread = 0, many = 0;
    assert_ok(toda_lattice_energy(lattice, &energy, &error));
    for (size_t i = 0; i < all.count; i++) {
        centre += (double)(all.first + (int64_t)i) * e[i] / energy;
        many += p[i] * (1 - pow(p[i], 9)) / (1 - p[i]);
    }
    for (size_t i = 0; i < all.count; i++)
        spread += pow((double)(all.first + (int64_t)i) - centre, 2) * e[i] / energy;
    const struct {
        const char *name;
        double value;
    } totals[] = {{"total", energy}, {"spread", spread}, {"many", many}};
    for (size_t i = 0; i < COUNT_OF(totals); i++) {
        assert_int_equal(read_named(lattice, totals[i].name, (todai_range){0}, found), 1);
        assert_near(*found, totals[i].value, 1e-12 * (1 + fabs(totals[i].value)));
    }
    const size_t skipped = all.count / 3;
    const todai_range some = {all.first + (int64_t)skipped, all.count - skipped};
    assert_int_equal(read_named(lattice, "mixed", some, found), some.count);
    for (size_t i = skipped; i < all.count; i++)
        assert_near(found[i - skipped], q[i] * p[i] - r[i] + 2 * (double)(all.first + (int64_t)i),
                    1e-11);
    read_named(lattice, "share", some, found);
    for (size_t i = skipped; i < all.count; i++)
        assert_near(found[i - skipped], e[i] / energy, 1e-14);
}

static void formulas_agree_with_plain_loops(void **unused)
{
    (void)unused;
    const size_t sizes[] = {3, 37, 1100};
    const toda_ends ends[] = {TODA_ENDS_INFINITE, TODA_ENDS_PERIODIC, TODA_ENDS_FIXED,
                              TODA_ENDS_FREE};
    for (size_t i = 0; i < COUNT_OF(sizes) * COUNT_OF(ends); i++) {
        const toda_ends end = ends[i / COUNT_OF(sizes)];
        toda_lattice *lattice = sample_lattice((sample_chain){
            TODA_POTENTIAL_TODA, end, sizes[i % COUNT_OF(sizes)], end == TODA_ENDS_FIXED, i});
        assert_ok(toda_lattice_set_clock(lattice, 2, 0, &error));
        check_formulas(lattice);
        toda_lattice_free(lattice);
    }
}

/* At rest, a particle feels just the force that was drawn for it. */
static void a_formula_has_the_draws_of_its_own_chain(void **unused)
{
    (void)unused;
    todai_gauge *gauges[2] = {NULL};
    for (size_t i = 0; i < 2; i++) {
        const toda_chain chain = {.size = sizeof chain,
                                  .ends = TODA_ENDS_FIXED,
                                  .particles = 4,
                                  .let = "w = uniform(1, 2); x = w + p",
                                  .onsite_formula = "-w * q",
                                  .seed = i};
        toda_lattice *lattice;
        double forces[4], found[4];
        assert_ok(toda_lattice_new(&lattice, &chain, &error));
        const todai_probe at = {lattice, NULL};
        if (i == 0)
            assert_ok(todai_gauges_new(gauges, &(size_t){0}, "x", &(todai_naming){0}, at, &error));
        else
            assert_ok(todai_gauge_for(&gauges[1], gauges[0], lattice, &error));
        assert_ok(todai_gauge_read(gauges[i], at, found, &error));
        assert_ok(toda_lattice_forces(lattice, 1, 4, forces, &error));
        for (size_t j = 0; j < 4; j++)
            assert_near(found[j], forces[j], 1e-15);
        toda_lattice_free(lattice);
    }
    todai_gauge_release(gauges[0]);
    todai_gauge_release(gauges[1]);
}

static void columns_name_their_gauges(void **unused)
{
    (void)unused;
    toda_lattice *lattice =
        sample_lattice((sample_chain){TODA_POTENTIAL_TODA, TODA_ENDS_FIXED, 8, false, 1});
    const todai_naming naming = {.definitions = definitions};
    const char *const known[] = {"spread", "share_8",        "r_0",
                                 "mode_3", "a_minus_half_2", "energy_4"};
    const char *const unknown[] = {"share", "spread_1", "share_9", "heat_1", "gali_2", "q_", "_1"};
    todai_gauge *gauge;
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        assert_ok(todai_gauge_of_column(&gauge, known[i], &naming, lattice, &error));
        assert_string_equal(todai_gauge_column(gauge, gauge->indices.count - 1).text, known[i]);
        todai_gauge_release(gauge);
    }
    for (size_t i = 0; i < COUNT_OF(unknown); i++)
        assert_refused(todai_gauge_of_column(&gauge, unknown[i], &naming, lattice, &error),
                       TODA_ERROR_ARGUMENT, unknown[i]);
    toda_lattice_free(lattice);
}

static void wrong_names_are_refused(void **unused)
{
    (void)unused;
    const struct {
        toda_measurement plan;
        toda_status status;
        const char *words;
    } cases[] = {
        {{.name = "heap"}, TODA_ERROR_UNKNOWN_NAME, "heap"},
        {{.name = "bad", .definitions = definitions}, TODA_ERROR_UNKNOWN_NAME, "x"},
        {{.name = "energy", .definitions = definitions}, TODA_ERROR_ARGUMENT, "another name"},
        {{.name = "p:2"}, TODA_ERROR_ARGUMENT, "count too many"},
        {{.name = "modes:0"}, TODA_ERROR_ARGUMENT, "whole number"},
        {{.name = "state"}, TODA_ERROR_ARGUMENT, "two quantities"},
        {{.name = "lyapunov"}, TODA_ERROR_UNSUPPORTED, "no time average"},
        {{.name = "p", .quantity = TODA_QUANTITY_P}, TODA_ERROR_ARGUMENT, "or else"},
        {{.name = "p", .segment = 3, .interval = 1}, TODA_ERROR_ARGUMENT, "at least 4"},
        {{.name = "p", .segment = SIZE_MAX, .interval = 1}, TODA_ERROR_LIMIT, "limit"},
        {{.name = "p", .segment = 8}, TODA_ERROR_ARGUMENT, "interval"}};
    run own = new_run((toda_chain){.ends = TODA_ENDS_FIXED, .particles = 4}, "sb3a",
                      (toda_stepper_options){0});
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        toda_measurement plan = cases[i].plan;
        plan.size = sizeof plan;
        assert_refused(toda_stepper_measure(own.stepper, &plan, &error), cases[i].status,
                       cases[i].words);
    }
    free_run(&own);
}

static toda_status measure_and_collect(run own, toda_measurement plan, toda_error *error)
{
    toda_statistics *table = NULL;
    plan.size = sizeof plan;
    toda_status status = toda_stepper_measure(own.stepper, &plan, error);
    status = status ? status : toda_stepper_run(own.stepper, 0.5, 8, NULL, error);
    status = status ? status : toda_statistics_new(&table, error);
    status = status ? status : toda_stepper_collect(own.stepper, 0, table, error);
    status = status ? status : toda_statistics_get(table, 0, NULL, NULL, NULL, error);
    toda_statistics_free(table);
    return status;
}

static void any_allocation_may_fail(void **unused)
{
    (void)unused;
    const toda_measurement plans[] = {
        {.name = "share", .definitions = definitions, .interval = 0.5, .segment = 4},
        {.name = "modes:2", .origin_name = "integrals", .interval = 0.5, .lags = 2},
        {.name = "mean-entropy"}};
    for (size_t i = 0; i < COUNT_OF(plans); i++) {
        toda_status status = TODA_ERROR_MEMORY;
        for (long allowed = 0; status == TODA_ERROR_MEMORY; allowed++) {
            run own = new_run((toda_chain){.ends = TODA_ENDS_FIXED, .particles = 4}, "sb3a",
                              (toda_stepper_options){0});
            fail_allocation_after(allowed);
            status = measure_and_collect(own, plans[i], NULL);
            fail_allocation_after(-1);
            free_run(&own);
        }
        assert_int_equal(status, TODA_OK);
    }
}

static int count_reports(double fraction, void *context)
{
    (void)fraction;
    return ++*(int *)context == 0;
}

/* Each solve of this size reports to its member's lattice. The last member has other masses. */
static void members_with_one_chain_share_its_modes(void **unused)
{
    (void)unused;
    if (!has_lapack())
        skip();
    enum { MEMBERS = 4, SITES = 520 };
    toda_lattice *lattices[MEMBERS];
    int reports[MEMBERS] = {-1};
    double masses[SITES];
    for (size_t i = 0; i < MEMBERS; i++) {
        uint64_t seed = i == MEMBERS - 1;
        for (size_t j = 0; j < SITES; j++)
            masses[j] = random_between(&seed, 1, 2);
        const toda_chain chain = {.size = sizeof chain,
                                  .potential = TODA_POTENTIAL_HARMONIC,
                                  .ends = TODA_ENDS_FIXED,
                                  .particles = SITES,
                                  .masses = masses};
        assert_ok(toda_lattice_new(&lattices[i], &chain, &error));
        assert_ok(toda_lattice_set_thermal(lattices[i], 1, i, &error));
        assert_ok(toda_lattice_set_progress(lattices[i], count_reports, &reports[i], &error));
    }
    toda_ensemble *ensemble;
    const toda_stepper_options options = {.size = sizeof options, .threads = 2};
    const toda_measurement plan = {.size = sizeof plan, .name = "modes:3"};
    assert_ok(
        toda_ensemble_new(&ensemble, lattices, MEMBERS, method_named("sb3a"), &options, &error));
    assert_int_equal(toda_ensemble_measure(ensemble, &plan, NULL), TODA_STOPPED);
    assert_ok(toda_ensemble_measure(ensemble, &plan, &error));
    assert_ok(toda_ensemble_run(ensemble, 0.05, 200, &error));
    assert_true(reports[0] > 0 && !reports[1] && !reports[2] && reports[3] > 0);
    for (size_t i = 2; i < MEMBERS; i++) {
        const reading row = read_measurement(toda_ensemble_stepper(ensemble, i), 0, 0);
        double energies[3];
        read_named(lattices[i], "modes:3", (todai_range){0}, energies);
        for (size_t k = 0; k < 3; k++)
            assert_near(row.mean[k], energies[k], 1e-8);
    }
    toda_ensemble_free(ensemble);
    for (size_t i = 0; i < MEMBERS; i++)
        toda_lattice_free(lattices[i]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(formulas_agree_with_plain_loops),
        cmocka_unit_test(a_formula_has_the_draws_of_its_own_chain),
        cmocka_unit_test(columns_name_their_gauges),
        cmocka_unit_test(wrong_names_are_refused),
        cmocka_unit_test(any_allocation_may_fail),
        cmocka_unit_test(members_with_one_chain_share_its_modes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
