/* Error bars must cover the truth about as often as they claim: 68% at one error, 95% at two.
 *
 * Free particles in Langevin baths are independent, and obabo moves their momenta exactly. So
 * <p^2> = T and <p(t) p(0)> = T exp(-g t), and each particle is a trial of its own. With an
 * argument, the program prints its table from more trials. */
#include <stdio.h>

#include "statistics/measured.h"

enum { N = 64 };
static const double temperature = 1.3, friction = 0.5, dt = 0.5;

typedef struct score {
    double trials, flagged, within_one, within_two; /* the last two among those not flagged */
} score;

static void judge(score *total, const reading *row, size_t column, double truth)
{
    const double misses = fabs(row->mean[column] - truth) / row->error[column];
    total->trials++;
    total->flagged += row->too_short[column];
    total->within_one += !row->too_short[column] && misses <= 1;
    total->within_two += !row->too_short[column] && misses <= 2;
}

static score as_shares(score total)
{
    const double trusted = total.trials - total.flagged;
    return (score){total.trials, total.flagged / total.trials, total.within_one / trusted,
                   total.within_two / trusted};
}

static run gas(size_t particles, uint64_t seed)
{
    const double springs[N] = {0};
    toda_bath baths[N];
    double p[N];
    uint64_t state = toda_member_seed(seed, 0);
    for (int i = 0; i < N; i++) {
        baths[i] = (toda_bath){i + 1, temperature, friction};
        p[i] = sqrt(temperature) * random_normal(&state);
    }
    const run made = new_run(
        (toda_chain){.potential = TODA_POTENTIAL_HARMONIC,
                     .ends = TODA_ENDS_FREE,
                     .particles = particles,
                     .springs = particles > 1 ? springs : NULL},
        "obabo", (toda_stepper_options){.baths = baths, .bath_count = particles, .seed = seed});
    assert_ok(toda_lattice_set(made.lattice, TODA_VIEW_QP, 1, particles, NULL, p, &error));
    return made;
}

/* p^2 forgets at the rate 2 g, so a run holds about `length` = g t independent values. */
static score score_temperature(double length, size_t members, uint64_t rounds)
{
    score total = {0};
    for (uint64_t round = 0; round < rounds; round++) {
        toda_statistics *table = new_table();
        for (size_t i = 0; i < members; i++) {
            run own = gas(N, round * members + i);
            const double step = fmin(dt, length / friction / 200);
            /* The longest runs have enough steps for the engine's sums. */
            measure(own.stepper, (toda_measurement){.quantity = TODA_QUANTITY_TEMPERATURE,
                                                    .interval = length < 5000 ? step : 0});
            assert_ok(toda_stepper_advance(own.stepper, length / friction, step, NULL, &error));
            assert_ok(toda_stepper_collect(own.stepper, 0, table, &error));
            free_run(&own);
        }
        const reading row = read_row(table, 0);
        for (size_t i = 0; i < N; i++)
            judge(&total, &row, i, temperature);
        toda_statistics_free(table);
    }
    return as_shares(total);
}

/* About 3.5 standard deviations of 1,000 trials, and the 1.5% by which estimated errors fall short.
 */
static void assert_honest(score shares)
{
    assert_true(shares.flagged < 0.03);
    assert_near(shares.within_one, 0.683, 0.055);
    assert_near(shares.within_two, 0.954, 0.035);
}

static void one_long_run_covers_the_truth(void **unused)
{
    (void)unused;
    assert_honest(score_temperature(8200, 1, 16));
    assert_honest(score_temperature(200, 1, 16));
}

static void a_short_run_says_so(void **unused)
{
    (void)unused;
    assert_true(score_temperature(2, 1, 8).flagged > 0.85);
}

static void members_cover_the_truth_however_short_their_runs(void **unused)
{
    (void)unused;
    assert_honest(score_temperature(3, 40, 16));
    const score few = score_temperature(200, 3, 16);
    assert_true(few.flagged < 0.03 && few.within_two > 0.93 && few.within_one < 0.8);
}

static void an_autocorrelation_from_one_run_covers_the_truth(void **unused)
{
    (void)unused;
    score total = {0};
    for (uint64_t seed = 0; seed < 1000; seed++) {
        run own = gas(1, seed);
        measure(own.stepper,
                (toda_measurement){.quantity = TODA_QUANTITY_MOMENTUM, .interval = 1, .lags = 3});
        assert_ok(toda_stepper_advance(own.stepper, 1000, 1, NULL, &error));
        const reading row = read_measurement(own.stepper, 0, 2);
        judge(&total, &row, 0, temperature * exp(-2 * friction));
        free_run(&own);
    }
    assert_honest(as_shares(total));
}

static void members_that_disagree_are_flagged(void **unused)
{
    (void)unused;
    toda_statistics *table = new_table();
    for (int i = 0; i < 3; i++) {
        const toda_bath bath = {1, 1 + i, friction};
        run own =
            new_run((toda_chain){.ends = TODA_ENDS_FREE, .particles = 1}, "obabo",
                    (toda_stepper_options){.baths = &bath, .bath_count = 1, .seed = (uint64_t)i});
        measure(own.stepper, (toda_measurement){.quantity = TODA_QUANTITY_TEMPERATURE});
        assert_ok(toda_stepper_advance(own.stepper, 4000, dt, NULL, &error));
        assert_false(read_measurement(own.stepper, 0, 0).too_short[0]);
        assert_ok(toda_stepper_collect(own.stepper, 0, table, &error));
        free_run(&own);
    }
    const reading row = read_row(table, 0);
    assert_true(row.too_short[0] && fabs(row.error[0] - sqrt(1.0 / 3)) < 0.1);
    toda_statistics_free(table);
}

static void print_table(void)
{
    const double cases[][2] = {{2, 1}, {10, 1}, {30, 1}, {100, 1}, {8200, 1}, {200, 4}, {3, 32}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const score shares = score_temperature(cases[i][0], (size_t)cases[i][1], 100);
        printf("| %g | %g | %.1f%% | %.0f%% | %.0f%% |\n", cases[i][1], cases[i][0],
               100 * shares.flagged, 100 * shares.within_one, 100 * shares.within_two);
    }
}

int main(int count, char **arguments)
{
    (void)arguments;
    if (count > 1) {
        print_table();
        return 0;
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_long_run_covers_the_truth),
        cmocka_unit_test(a_short_run_says_so),
        cmocka_unit_test(members_cover_the_truth_however_short_their_runs),
        cmocka_unit_test(an_autocorrelation_from_one_run_covers_the_truth),
        cmocka_unit_test(members_that_disagree_are_flagged),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
