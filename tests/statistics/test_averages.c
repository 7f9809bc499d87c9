#include <stdlib.h>

#include "ensemble/members.h"
#include "measure/statistics/measurement.h"
#include "statistics/measured.h"

enum { N = 37 };

static const toda_bath baths[] = {{N, 0.4, 0.7}, {1, 1.5, 0.7}};

static run conducting(const char *method, toda_ends ends, uint64_t seed)
{
    double masses[N];
    for (int i = 0; i < N; i++)
        masses[i] = 1 + i % 3;
    const bool has_baths = method_named(method)->flags & TODA_METHOD_BATHS;
    const run made = new_run(
        (toda_chain){.potential = TODA_POTENTIAL_BETA,
                     .beta = 1,
                     .ends = ends,
                     .particles = N,
                     .masses = ends == TODA_ENDS_FIXED ? masses : NULL},
        method,
        (toda_stepper_options){.baths = baths, .bath_count = has_baths ? 2 : 0, .seed = seed});
    assert_ok(toda_lattice_set_thermal(made.lattice, 1, seed, &error));
    return made;
}

typedef struct by_hand {
    double after, count, temperature[N], currents[N + 1], current;
} by_hand;

static int add_by_hand(const toda_lattice *lattice, void *context)
{
    by_hand *sums = context;
    if (toda_lattice_time(lattice) <= sums->after)
        return 0;
    double p[N], currents[N + 1];
    int64_t first;
    size_t bonds;
    toda_lattice_bonds(lattice, &first, &bonds);
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, N, NULL, p, &error));
    assert_ok(toda_lattice_heat_currents(lattice, first, bonds, currents, &error));
    const double *masses = toda_lattice_chain(lattice)->masses;
    for (size_t i = 0; i < N; i++)
        sums->temperature[i] += p[i] * p[i] / (masses ? masses[i] : 1);
    for (size_t i = 0; i < bonds; i++) {
        sums->currents[i] += currents[i];
        sums->current += currents[i];
    }
    sums->count++;
    return 0;
}

static void sums_at_every_step_are_those_of_an_observer(void **unused)
{
    (void)unused;
    const char *const methods[] = {"baoab", "obabo", "sv2symp", "sb3a", "rk4qp", "andersen"};
    for (size_t i = 0; i < 3 * COUNT_OF(methods); i++) {
        const toda_ends ends = (toda_ends)(TODA_ENDS_FIXED + i % 3);
        run measured = conducting(methods[i / 3], ends, i),
            watched = conducting(methods[i / 3], ends, i);
        measure(measured.stepper,
                (toda_measurement){.quantity = TODA_QUANTITY_TEMPERATURE, .start = 3});
        measure(measured.stepper,
                (toda_measurement){.quantity = TODA_QUANTITY_CURRENTS, .start = 3});
        measure(measured.stepper,
                (toda_measurement){.quantity = TODA_QUANTITY_CURRENT, .start = 3});
        measure(measured.stepper,
                (toda_measurement){
                    .quantity = TODA_QUANTITY_TEMPERATURE, .first = 5, .count = 2, .start = 9});
        by_hand sums = {.after = 3.01};
        toda_observer observer = {
            .size = sizeof observer, .observe = add_by_hand, .context = &sums};
        assert_ok(toda_stepper_run(measured.stepper, 0.05, 777, NULL, &error));
        assert_ok(toda_stepper_run(watched.stepper, 0.05, 180, &observer, &error));
        const by_hand late = sums;
        observer.flags = TODA_OBSERVER_SKIP_START;
        assert_ok(toda_stepper_run(watched.stepper, 0.05, 597, &observer, &error));
        assert_near(lattice_distance(measured.lattice, watched.lattice), 0, 0);
        if (i / 3 < 3)
            assert_int_equal(todai_measurement_at(measured.stepper, 1)->source, TODAI_SUMMED);

        const reading temperature = read_measurement(measured.stepper, 0, 0);
        const reading currents = read_measurement(measured.stepper, 1, 0);
        const reading part = read_measurement(measured.stepper, 3, 0);
        assert_true(temperature.columns == N && temperature.index[0] == 1);
        assert_int_equal(currents.index[0], ends != TODA_ENDS_FIXED);
        for (size_t k = 0; k < N; k++)
            assert_near(temperature.mean[k], sums.temperature[k] / sums.count, 1e-13);
        for (size_t k = 0; k < currents.columns; k++)
            assert_near(currents.mean[k], sums.currents[k] / sums.count, 1e-13);
        assert_near(read_measurement(measured.stepper, 2, 0).mean[0], sums.current / sums.count,
                    1e-12);
        assert_true(part.columns == 2 && part.index[1] == 6);
        assert_near(part.mean[1], (sums.temperature[5] - late.temperature[5]) / 597, 1e-13);
        free_run(&measured);
        free_run(&watched);
    }
}

static const toda_measurement plans[] = {
    {.quantity = TODA_QUANTITY_TEMPERATURE, .start = 1},
    {.quantity = TODA_QUANTITY_CURRENTS, .start = 2.5, .spread_only = 1},
    {.quantity = TODA_QUANTITY_MODES, .count = 3, .interval = 0.23},
    {.quantity = TODA_QUANTITY_ENTROPY, .start = 4, .interval = 1},
    {.quantity = TODA_QUANTITY_P, .origin = TODA_QUANTITY_R, .interval = 0.2, .lags = 4},
    {.quantity = TODA_QUANTITY_HEAT, .start = 0.7},
};

static run measuring_all(const char *method, size_t *count)
{
    const run made = conducting(method, TODA_ENDS_PERIODIC, 5);
    const uint64_t flags = method_named(method)->flags;
    *count = COUNT_OF(plans) - !(flags & TODA_METHOD_BATHS);
    for (size_t i = 0; i < *count; i++) {
        toda_measurement plan = plans[i];
        plan.interval += plan.interval == 0 && flags & TODA_METHOD_ADAPTIVE ? 0.1 : 0;
        measure(made.stepper, plan);
    }
    return made;
}

static int stop(const toda_lattice *lattice, void *context)
{
    (void)lattice, (void)context;
    return 1;
}

static int go_on(const toda_lattice *lattice, void *context)
{
    return !stop(lattice, context);
}

static void stops_and_checkpoints_change_no_bit(void **unused)
{
    (void)unused;
    const char *const methods[] = {"obabo", "sv2symp", "nose-hoover", "taylor"};
    for (size_t m = 0; m < COUNT_OF(methods); m++) {
        size_t count, stops = 0;
        run whole = measuring_all(methods[m], &count), broken = measuring_all(methods[m], &count);
        const double dt = m == 3 ? 0 : 0.1;
        assert_ok(toda_stepper_advance(whole.stepper, 40, dt, NULL, &error));
        const toda_observer observer = {
            .size = sizeof observer, .observe = go_on, .poll = stop, .interval = 0.7};
        while (toda_stepper_advance(broken.stepper, 40, dt, &observer, NULL) == TODA_STOPPED) {
            if (++stops % 7 != 1)
                continue;
            const image saved = image_of(broken.stepper, NULL);
            free_run(&broken);
            assert_ok(restore_image(&broken, saved, NULL, &error));
            free(saved.bytes);
        }
        assert_true(stops > 50);
        assert_true(todai_measurement_at(whole.stepper, 0)->blocks.count > 1);
        for (size_t i = 0; i < count; i++)
            assert_same_reading(read_measurement(broken.stepper, i, plans[i].lags / 2),
                                read_measurement(whole.stepper, i, plans[i].lags / 2));
        assert_null(toda_stepper_measurement(broken.stepper, count));
        free_run(&whole);
        free_run(&broken);
    }
}

static void an_ensemble_measures_as_its_members_would_alone(void **unused)
{
    (void)unused;
    enum { MEMBERS = 9 };
    run members[MEMBERS], alone[MEMBERS];
    toda_stepper *steppers[MEMBERS];
    for (size_t i = 0; i < MEMBERS; i++) {
        members[i] = conducting("baoab", TODA_ENDS_PERIODIC, i);
        alone[i] = conducting("baoab", TODA_ENDS_PERIODIC, i);
        steppers[i] = members[i].stepper;
        for (size_t k = 0; k < COUNT_OF(plans); k++)
            measure(alone[i].stepper, plans[k]);
        assert_ok(toda_stepper_advance(alone[i].stepper, 30, 0.1, NULL, &error));
    }
    toda_ensemble *ensemble;
    assert_ok(toda_ensemble_from_steppers(&ensemble, steppers, MEMBERS, 2, &error));
    for (size_t k = 0; k < COUNT_OF(plans); k++) {
        toda_measurement plan = plans[k];
        plan.size = sizeof plan;
        assert_ok(toda_ensemble_measure(ensemble, &plan, &error));
    }
    assert_ok(toda_ensemble_advance(ensemble, 30, 0.1, &error));
    for (size_t k = 0; k < COUNT_OF(plans); k++) {
        toda_statistics *together = new_table(), *apart = new_table();
        assert_ok(toda_ensemble_collect(ensemble, k, together, &error));
        for (size_t i = 0; i < MEMBERS; i++)
            assert_ok(toda_stepper_collect(alone[i].stepper, k, apart, &error));
        assert_int_equal(toda_statistics_members(together, 0), MEMBERS);
        assert_same_reading(read_row(together, 0), read_row(apart, 0));
        toda_statistics_free(together);
        toda_statistics_free(apart);
    }
    toda_ensemble_free(ensemble);
    for (size_t i = 0; i < MEMBERS; i++) {
        free_run(&members[i]);
        free_run(&alone[i]);
    }
}

static void members_that_sum_every_step_share_lanes(void **unused)
{
    (void)unused;
    enum { MEMBERS = 8, STEPS = 400000 };
    const toda_measurement plan = {.size = sizeof plan, .quantity = TODA_QUANTITY_CURRENTS};
    run runs[MEMBERS + 1];
    toda_stepper *steppers[MEMBERS + 1];
    for (size_t i = 0; i <= MEMBERS; i++) {
        runs[i] = conducting("baoab", TODA_ENDS_FIXED, i % MEMBERS);
        measure(steppers[i] = runs[i].stepper, plan);
    }
    toda_ensemble *ensemble;
    assert_ok(toda_ensemble_from_steppers(&ensemble, steppers, MEMBERS, 1, &error));
    assert_ok(toda_ensemble_run(ensemble, 0.05, STEPS, &error));
    assert_ok(toda_stepper_run(steppers[MEMBERS], 0.05, STEPS, NULL, &error));
    assert_same_reading(read_measurement(steppers[0], 0, 0),
                        read_measurement(steppers[MEMBERS], 0, 0));
    if (ensemble->group_size > 1)
        assert_true(ensemble->lane_steps > MEMBERS * STEPS / 2);
    else
        print_message("this kernel shares no lanes\n");
    toda_ensemble_free(ensemble);
    for (size_t i = 0; i <= MEMBERS; i++)
        free_run(&runs[i]);
}

/* Rieder, Lebowitz and Lieb's flux through a long harmonic chain. */
static void heat_in_heat_out_and_the_flux_agree(void **unused)
{
    (void)unused;
    const double g = 0.7, v = 1 / (g * g),
                 flux = 1.1 / (2 * g) * (1 + v / 2 - v / 2 * sqrt(1 + 4 / v));
    run chain = new_run(
        (toda_chain){.potential = TODA_POTENTIAL_HARMONIC, .ends = TODA_ENDS_FIXED, .particles = N},
        "obabo", (toda_stepper_options){.baths = baths, .bath_count = 2, .seed = 3});
    measure(chain.stepper, (toda_measurement){.quantity = TODA_QUANTITY_HEAT, .start = 2e4});
    measure(chain.stepper, (toda_measurement){.quantity = TODA_QUANTITY_CURRENTS, .start = 2e4});
    assert_ok(toda_stepper_advance(chain.stepper, 1.5e5, 0.1, NULL, &error));
    const reading heat = read_measurement(chain.stepper, 0, 0);
    const reading bulk = read_measurement(chain.stepper, 1, 0);
    assert_true(heat.index[0] == N && heat.index[1] == 1 && !heat.too_short[0]);
    assert_true(heat.error[0] < 0.02 * flux && bulk.error[N / 2] < 0.02 * flux);
    assert_near(heat.mean[1], flux, 3.5 * heat.error[1]);
    assert_near(heat.mean[0], -flux, 3.5 * heat.error[0]);
    assert_near(bulk.mean[N / 2], heat.mean[1], 0.005 * flux);
    free_run(&chain);
}

static void exchange_carries_the_rest_of_the_flux(void **unused)
{
    (void)unused;
    run chain = new_run(
        (toda_chain){.potential = TODA_POTENTIAL_HARMONIC, .ends = TODA_ENDS_FREE, .particles = N},
        "obabo", (toda_stepper_options){.baths = baths, .bath_count = 2, .exchange_rate = 1});
    const toda_quantity quantities[] = {TODA_QUANTITY_CURRENTS, TODA_QUANTITY_EXCHANGED};
    for (size_t i = 0; i < 2; i++)
        measure(
            chain.stepper,
            (toda_measurement){.quantity = quantities[i], .first = 2, .count = 1, .start = 2e3});
    measure(chain.stepper, (toda_measurement){.quantity = TODA_QUANTITY_HEAT, .start = 2e3});
    assert_ok(toda_stepper_advance(chain.stepper, 1.5e4, 0.1, NULL, &error));
    const double given = read_measurement(chain.stepper, 2, 0).mean[1];
    const double exchanged = read_measurement(chain.stepper, 1, 0).mean[0];
    assert_true(fabs(exchanged) > 0.15 * given);
    assert_near(read_measurement(chain.stepper, 0, 0).mean[0] + exchanged, given, 0.05 * given);
    free_run(&chain);
}

static void dense_samples_inside_a_step_can_be_stopped(void **unused)
{
    (void)unused;
    const toda_observer observer = {.size = sizeof observer, .poll = stop};
    run whole = conducting("taylor", TODA_ENDS_FREE, 1),
        broken = conducting("taylor", TODA_ENDS_FREE, 1);
    const toda_measurement plan = {.quantity = TODA_QUANTITY_P, .interval = 1e-4};
    measure(whole.stepper, plan);
    measure(broken.stepper, plan);
    assert_ok(toda_stepper_advance(whole.stepper, 0.5, 0, NULL, &error));
    size_t stops = 0;
    while (toda_stepper_advance(broken.stepper, 0.5, 0, &observer, NULL) == TODA_STOPPED)
        stops++;
    assert_true(stops > 5 * toda_lattice_steps(whole.lattice));
    assert_near(lattice_distance(whole.lattice, broken.lattice), 0, 0);
    assert_same_reading(read_measurement(whole.stepper, 0, 0),
                        read_measurement(broken.stepper, 0, 0));
    free_run(&whole);
    free_run(&broken);
}

/* Heat is divided by the time, so only its mean allows dt to change. */
static void check_edits(bool changes_dt)
{
    run chain = conducting("obabo", TODA_ENDS_FIXED, 1);
    measure(chain.stepper, (toda_measurement){.quantity = TODA_QUANTITY_HEAT});
    if (!changes_dt)
        measure(chain.stepper, (toda_measurement){.quantity = TODA_QUANTITY_TEMPERATURE});
    by_hand sums = {0};
    const toda_observer observer = {.size = sizeof observer,
                                    .observe = add_by_hand,
                                    .context = &sums,
                                    .flags = TODA_OBSERVER_SKIP_START};
    double given = 0, time = 0, heat[2];
    for (uint64_t round = 0; round < 9; round++) {
        const double dt = changes_dt && round % 2 ? 0.1 : 0.05;
        assert_ok(toda_stepper_run(chain.stepper, dt, 101, &observer, &error));
        assert_ok(toda_stepper_heat(chain.stepper, heat, &error));
        given += heat[1];
        time += 101 * dt;
        if (round % 3 == 1)
            assert_ok(toda_lattice_set_thermal(chain.lattice, 2, round, &error));
        else
            assert_ok(toda_lattice_add_kick(chain.lattice, 4, 1, &error));
    }
    assert_near(read_measurement(chain.stepper, 0, 0).mean[1], given / time, 1e-13);
    if (!changes_dt)
        assert_near(read_measurement(chain.stepper, 1, 0).mean[3], sums.temperature[3] / 909,
                    1e-13);
    free_run(&chain);
}

static void edits_and_new_clocks_lose_nothing(void **unused)
{
    (void)unused;
    check_edits(false);
    check_edits(true);
}

static int clock_powers(const toda_lattice *lattice, int64_t first, size_t count, double *values,
                        void *context)
{
    const double time = toda_lattice_time(lattice);
    for (size_t i = 0; i < count; i++)
        values[i] = pow(time, (double)first + (double)i);
    return time > *(const double *)context ? 5 : 0;
}

static void a_users_quantity_is_sampled_at_exact_times(void **unused)
{
    (void)unused;
    double last = 12.1;
    run chain = conducting("dopri87", TODA_ENDS_FREE, 1), copy;
    measure(chain.stepper, (toda_measurement){.quantity = TODA_QUANTITY_CUSTOM,
                                              .first = 1,
                                              .count = 2,
                                              .start = 2,
                                              .interval = 0.125,
                                              .measure = clock_powers,
                                              .context = &last});
    assert_ok(toda_stepper_advance(chain.stepper, 5.3, 0, NULL, &error));
    const image saved = image_of(chain.stepper, NULL);
    assert_refused(restore_image(&copy, saved, NULL, &error), TODA_ERROR_ARGUMENT, "custom");
    const toda_restore_options options = {
        .size = sizeof options, .measure = clock_powers, .measure_context = &last};
    assert_ok(restore_image(&copy, saved, &options, &error));
    assert_refused(toda_stepper_advance(copy.stepper, 20, 0, NULL, &error), TODA_ERROR_CALLBACK,
                   "returned 5 at t = 12.125");
    /* The 81 times from 2 to 12 have the mean 7 and the variance (81^2 - 1) / 12 / 64. */
    const reading powers = read_measurement(copy.stepper, 0, 0);
    assert_near(powers.mean[0], 7, 1e-14);
    assert_near(powers.mean[1], 49 + 6560.0 / 768, 1e-13);
    assert_true(powers.index[1] == 2 && powers.too_short[0]);
    free(saved.bytes);
    free_run(&chain);
    free_run(&copy);
}

static void what_cannot_be_measured_is_refused(void **unused)
{
    (void)unused;
    struct {
        toda_measurement plan;
        toda_status status;
        const char *words;
    } cases[] = {
        {{.quantity = TODA_QUANTITY_NONE}, TODA_ERROR_ARGUMENT, "needs a quantity"},
        {{.quantity = (toda_quantity)99}, TODA_ERROR_VERSION, "lacks"},
        {{.quantity = TODA_QUANTITY_HEAT}, TODA_ERROR_UNSUPPORTED, "without a bath"},
        {{.quantity = TODA_QUANTITY_INTEGRALS}, TODA_ERROR_UNSUPPORTED, ""},
        {{.quantity = TODA_QUANTITY_P, .first = N, .count = 2}, TODA_ERROR_ARGUMENT, "37 sites"},
        {{.quantity = TODA_QUANTITY_ENERGY, .count = 2}, TODA_ERROR_ARGUMENT, "range"},
        {{.quantity = TODA_QUANTITY_P, .start = NAN}, TODA_ERROR_ARGUMENT, "finite"},
        {{.quantity = TODA_QUANTITY_CUSTOM, .count = 1}, TODA_ERROR_ARGUMENT, "function"},
        {{.quantity = TODA_QUANTITY_P, .lags = 3, .interval = 1}, TODA_ERROR_UNSUPPORTED, "ring"},
        {{.quantity = TODA_QUANTITY_CURRENT, .lags = 3}, TODA_ERROR_ARGUMENT, "interval"},
        {{.quantity = TODA_QUANTITY_MODES, .origin = TODA_QUANTITY_P, .lags = 3},
         TODA_ERROR_UNSUPPORTED,
         "two totals"},
        {{.quantity = TODA_QUANTITY_CURRENT, .lags = SIZE_MAX}, TODA_ERROR_LIMIT, "limit"},
    };
    run chain = conducting("sv2symp", TODA_ENDS_FREE, 1);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        cases[i].plan.size = sizeof(toda_measurement);
        assert_refused(toda_stepper_measure(chain.stepper, &cases[i].plan, &error), cases[i].status,
                       cases[i].words);
        assert_null(toda_stepper_measurement(chain.stepper, 0));
    }
    toda_statistics *table = new_table();
    measure(chain.stepper,
            (toda_measurement){.quantity = TODA_QUANTITY_CURRENT, .lags = 3, .interval = 1});
    assert_refused(toda_stepper_step(chain.stepper, 0.3, &error), TODA_ERROR_ARGUMENT, "multiple");
    assert_refused(toda_stepper_step(chain.stepper, -0.1, &error), TODA_ERROR_UNSUPPORTED,
                   "backwards");
    assert_ok(toda_stepper_run(chain.stepper, 0.1, 19, NULL, &error));
    assert_refused(toda_stepper_collect(chain.stepper, 0, table, &error), TODA_ERROR_ARGUMENT,
                   "a run of 2 after t = 0");
    assert_ok(toda_stepper_clear_measurements(chain.stepper, &error));
    assert_refused(toda_stepper_collect(chain.stepper, 0, table, &error), TODA_ERROR_ARGUMENT,
                   "no measurement 0");
    assert_ok(toda_stepper_step(chain.stepper, -0.1, &error));
    assert_ok(toda_stepper_measure(chain.stepper,
                                   &(toda_measurement){.size = sizeof(toda_measurement),
                                                       .quantity = TODA_QUANTITY_TEMPERATURE},
                                   &error));
    assert_ok(toda_stepper_run(chain.stepper, 0.1, 3, NULL, &error));
    assert_refused(toda_stepper_step(chain.stepper, 0.01, &error), TODA_ERROR_ARGUMENT,
                   "wrong weight");
    toda_statistics_free(table);
    free_run(&chain);
}

static void any_allocation_may_fail(void **unused)
{
    (void)unused;
    toda_status status = TODA_ERROR_MEMORY;
    for (long spared = 0; status == TODA_ERROR_MEMORY; spared++) {
        run chain = conducting("obabo", TODA_ENDS_PERIODIC, 1);
        toda_statistics *table = new_table();
        fail_allocation_after(spared);
        status = TODA_OK;
        for (size_t i = 0; status == TODA_OK && i < COUNT_OF(plans); i++) {
            toda_measurement plan = plans[COUNT_OF(plans) - 1 - i];
            plan.size = sizeof plan;
            status = toda_stepper_measure(chain.stepper, &plan, NULL);
        }
        if (status == TODA_OK)
            status = toda_stepper_run(chain.stepper, 0.2, 7, NULL, NULL);
        if (status == TODA_OK)
            status = toda_stepper_collect(chain.stepper, 1, table, NULL);
        fail_allocation_after(-1);
        toda_statistics_free(table);
        free_run(&chain);
    }
    assert_int_equal(status, TODA_OK);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sums_at_every_step_are_those_of_an_observer),
        cmocka_unit_test(stops_and_checkpoints_change_no_bit),
        cmocka_unit_test(an_ensemble_measures_as_its_members_would_alone),
        cmocka_unit_test(members_that_sum_every_step_share_lanes),
        cmocka_unit_test(heat_in_heat_out_and_the_flux_agree),
        cmocka_unit_test(exchange_carries_the_rest_of_the_flux),
        cmocka_unit_test(dense_samples_inside_a_step_can_be_stopped),
        cmocka_unit_test(edits_and_new_clocks_lose_nothing),
        cmocka_unit_test(a_users_quantity_is_sampled_at_exact_times),
        cmocka_unit_test(what_cannot_be_measured_is_refused),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
