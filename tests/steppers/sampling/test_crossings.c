/* Events that share a step, and events from which a run turns back. One harmonic particle between
 * walls that starts with p = 1 has q = sin(sqrt(2) t) / sqrt(2). */
#include "support/chains.h"

enum { MOST = 2000 };

typedef struct watched {
    double level, frequency;
    int64_t site;
    size_t count, stop_every;
    double times[MOST];
} watched;

static int record(const toda_lattice *lattice, void *context)
{
    watched *seen = context;
    assert_true(seen->count < MOST);
    seen->times[seen->count++] = toda_lattice_time(lattice);
    return seen->stop_every && seen->count % seen->stop_every == 0;
}

static int height(const toda_lattice *lattice, double *value, void *context)
{
    const watched *seen = context;
    const toda_status status =
        toda_lattice_get(lattice, TODA_VIEW_QP, seen->site, 1, value, NULL, NULL);
    *value -= seen->level;
    return (int)status;
}

static int wave(const toda_lattice *lattice, double *value, void *context)
{
    const watched *seen = context;
    *value = sin(seen->frequency * toda_lattice_time(lattice)) - seen->level;
    return 0;
}

static toda_lattice *kicked(toda_ends ends, size_t particles)
{
    toda_lattice *lattice = chain_new(
        (toda_chain){.potential = TODA_POTENTIAL_HARMONIC, .ends = ends, .particles = particles});
    assert_ok(toda_lattice_add_kick(lattice, 1, 1, &error));
    return lattice;
}

static toda_observer observer_of(toda_event_fn event, watched *seen, uint64_t flags)
{
    return (toda_observer){.size = sizeof(toda_observer),
                           .observe = record,
                           .context = seen,
                           .event = event,
                           .flags = flags | TODA_OBSERVER_SKIP_START | TODA_OBSERVER_SKIP_END};
}

/* The kth time at which sin(frequency t) is `level`, which is positive. */
static double crossing(double frequency, double level, size_t k)
{
    return (PI * (double)k + (k % 2 ? -1 : 1) * asin(level)) / frequency;
}

static void expect_crossings(const watched *seen, double frequency, double level, double end,
                             double error)
{
    /* An error in the function moves a crossing by that error over the slope. */
    const double accuracy = 2 * error / sqrt(1 - level * level);
    size_t count = 0;
    for (; crossing(frequency, level, count) < end; count++)
        assert_near(seen->times[count], crossing(frequency, level, count), accuracy);
    assert_int_equal(seen->count, count);
}

static const struct {
    const char *name;
    double dt, error; /* in q, by t = 35 */
} methods[] = {{"taylor", 0, 1e-13},    {"dopri87", 0, 1e-10}, {"fehlberg78", 0, 1e-10},
               {"fehlberg45", 0, 1e-8}, {"a19", 0.7, 1e-7},    {"rk4qp", 0.05, 1e-5}};

/* However a run is stopped and resumed. */
static void both_crossings_of_a_near_tangency_are_found(void **unused)
{
    (void)unused;
    for (size_t m = 0; m < COUNT_OF(methods); m++)
        for (int round = 0; round < 6; round++) {
            const double level = 1 - 0.03 * pow(10 * methods[m].error / 0.03, round / 5.0);
            watched seen = {.level = level / sqrt(2), .site = 1, .stop_every = (size_t)round % 3};
            toda_lattice *lattice = kicked(TODA_ENDS_FIXED, 1);
            toda_stepper *stepper =
                stepper_new(lattice, methods[m].name, (toda_stepper_options){0});
            const toda_observer observer = observer_of(height, &seen, 0);
            toda_status status = TODA_STOPPED;
            while (status == TODA_STOPPED)
                status = toda_stepper_advance(stepper, 35, methods[m].dt, &observer, NULL);
            assert_int_equal(status, TODA_OK);
            expect_crossings(&seen, sqrt(2), level, 35, methods[m].error);
            toda_stepper_free(stepper);
            toda_lattice_free(lattice);
        }
}

static void a_run_stops_at_each_crossing_of_a_pair(void **unused)
{
    (void)unused;
    for (size_t m = 0; m < COUNT_OF(methods); m++) {
        watched seen = {.level = 0.7069, .site = 1};
        toda_lattice *lattice = kicked(TODA_ENDS_FIXED, 1);
        toda_stepper *stepper = stepper_new(lattice, methods[m].name, (toda_stepper_options){0});
        toda_observer observer = observer_of(height, &seen, TODA_OBSERVER_STOP_AT_EVENT);
        observer.observe = NULL;
        while (toda_stepper_advance(stepper, 35, methods[m].dt, &observer, NULL) == TODA_STOPPED)
            record(lattice, &seen);
        expect_crossings(&seen, sqrt(2), seen.level * sqrt(2), 35, methods[m].error);
        toda_stepper_free(stepper);
        toda_lattice_free(lattice);
    }
}

/* A free particle's steps grow without end, and capped ones can match the period. */
static void a_function_may_swing_many_times_in_a_step(void **unused)
{
    (void)unused;
    uint64_t seed = 1;
    for (int round = 0; round < 24; round++) {
        watched seen = {.level = random_between(&seed, 0.01, 0.999),
                        .frequency = round % 2 ? 20 * PI : random_between(&seed, 1, 100)};
        toda_lattice *lattice = kicked(TODA_ENDS_FREE, 1);
        const char *name = (const char *[]){"taylor", "dopri87", "rk4qp"}[round % 3];
        toda_stepper *stepper = stepper_new(lattice, name, (toda_stepper_options){0});
        const toda_observer observer = observer_of(wave, &seen, 0);
        const double dt = round % 4 == 1 || round % 3 == 2 ? 0.1 : 0;
        assert_ok(toda_stepper_advance(stepper, 10, dt, &observer, &error));
        expect_crossings(&seen, seen.frequency, seen.level, 10, 1e-12);
        toda_stepper_free(stepper);
        toda_lattice_free(lattice);
    }
}

/* Ahead of a wave, q is tiny but positive: q of site n starts as t^(2n - 1). */
static void rounding_ahead_of_a_wave_makes_no_event(void **unused)
{
    (void)unused;
    const char *const names[] = {"taylor", "dopri87", "sv2symp", "fehlberg45"};
    for (size_t m = 0; m < COUNT_OF(names); m++)
        for (int64_t site = 1; site <= 3; site++) {
            watched seen = {.site = site};
            toda_lattice *lattice = kicked(TODA_ENDS_FIXED, 12);
            toda_stepper *stepper = stepper_new(lattice, names[m], (toda_stepper_options){0});
            const toda_observer observer = observer_of(height, &seen, 0);
            assert_ok(toda_stepper_advance(stepper, 2, m == 2 ? 0.25 : 0, &observer, &error));
            assert_int_equal(seen.count, 0);
            toda_stepper_free(stepper);
            toda_lattice_free(lattice);
        }
}

static int record_member(const toda_ensemble *ensemble, void *context)
{
    const toda_lattice *sample = toda_ensemble_sample(ensemble, 0);
    return sample ? record(sample, context) : 0;
}

static void a_member_of_an_ensemble_shows_the_same_crossings(void **unused)
{
    (void)unused;
    for (size_t m = 0; m < COUNT_OF(methods); m++) {
        watched seen = {.level = 0.7069, .site = 1};
        toda_lattice *lattice = kicked(TODA_ENDS_FIXED, 1);
        const toda_method *method;
        toda_ensemble *ensemble;
        assert_ok(toda_method_find(&method, methods[m].name, &error));
        assert_ok(toda_ensemble_new(&ensemble, &lattice, 1, method, NULL, &error));
        const toda_ensemble_observer observer = {.size = sizeof observer,
                                                 .observe = record_member,
                                                 .context = &seen,
                                                 .event = height,
                                                 .flags = observer_of(height, &seen, 0).flags};
        assert_ok(toda_ensemble_advance_observed(ensemble, 35, methods[m].dt, &observer, &error));
        expect_crossings(&seen, sqrt(2), seen.level * sqrt(2), 35, methods[m].error);
        toda_ensemble_free(ensemble);
        toda_lattice_free(lattice);
    }
}

static void reverse(toda_lattice *lattice)
{
    double q, p;
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, 1, &q, &p, &error));
    assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 1, 1, &q, &(double){-p}, &error));
}

/* The particle bounces on a floor at q = level, with one stepper or a new one each time. */
static void a_reversal_at_an_event_leads_to_the_next(void **unused)
{
    (void)unused;
    const char *const names[] = {"taylor", "dopri87",    "srkn6b", "sv2symp",
                                 "ab4rk",  "takahashi4", "baoab"};
    for (size_t round = 0; round < 4 * COUNT_OF(names); round++) {
        const size_t m = round / 4;
        watched seen = {.level = round % 2 ? -0.3 : 0, .site = 1};
        const double angle = asin(-seen.level * sqrt(2));
        toda_lattice *lattice = kicked(TODA_ENDS_FIXED, 1);
        toda_stepper *stepper = NULL;
        toda_observer observer = observer_of(height, &seen, TODA_OBSERVER_STOP_AT_EVENT);
        observer.observe = NULL;
        for (int k = 0; k < 12; k++) {
            if (k == 0 || round % 4 >= 2) {
                toda_stepper_free(stepper);
                stepper = stepper_new(lattice, names[m], (toda_stepper_options){0});
            }
            assert_refused(toda_stepper_advance(stepper, 99, m < 2 ? 0 : 0.01, &observer, &error),
                           TODA_STOPPED, "an event");
            assert_near(toda_lattice_time(lattice) * sqrt(2), (k + 1) * (PI + 2 * angle) - angle,
                        m < 3   ? 1e-8
                        : m < 6 ? 2e-3
                                : 0.03 * (k + 1));
            reverse(lattice);
        }
        toda_stepper_free(stepper);
        toda_lattice_free(lattice);
    }
}

/* sin(pi t) is 1e-16 short of zero at t = 1, where one call ends and an edit follows. */
static void an_event_at_the_seam_of_two_calls_is_met_once(void **unused)
{
    (void)unused;
    for (size_t m = 0; m < COUNT_OF(methods); m++) {
        watched seen = {.frequency = PI};
        toda_lattice *lattice = kicked(TODA_ENDS_FIXED, 1);
        toda_stepper *stepper = stepper_new(lattice, methods[m].name, (toda_stepper_options){0});
        const toda_observer observer = observer_of(wave, &seen, 0);
        for (int k = 1; k <= 21; k++) {
            assert_ok(toda_stepper_advance(stepper, k / 2.0, methods[m].dt, &observer, &error));
            reverse(lattice);
        }
        assert_int_equal(seen.count, 10);
        toda_stepper_free(stepper);
        toda_lattice_free(lattice);
    }
}

static void a_function_too_wild_to_search_is_warned_of(void **unused)
{
    (void)unused;
    watched seen = {.level = 1.001, .frequency = 1e6};
    toda_lattice *lattice = kicked(TODA_ENDS_FREE, 1);
    toda_stepper *stepper = stepper_new(lattice, "taylor", (toda_stepper_options){0});
    const toda_observer observer = observer_of(wave, &seen, 0);
    assert_ok(toda_stepper_advance(stepper, 0.1, 0, &observer, &error));
    assert_int_equal(seen.count, 0);
    assert_true(toda_warnings_has(toda_lattice_warnings(lattice), TODA_WARNING_ACCURACY));
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_crossings_of_a_near_tangency_are_found),
        cmocka_unit_test(a_run_stops_at_each_crossing_of_a_pair),
        cmocka_unit_test(a_function_may_swing_many_times_in_a_step),
        cmocka_unit_test(rounding_ahead_of_a_wave_makes_no_event),
        cmocka_unit_test(a_member_of_an_ensemble_shows_the_same_crossings),
        cmocka_unit_test(a_reversal_at_an_event_leads_to_the_next),
        cmocka_unit_test(an_event_at_the_seam_of_two_calls_is_met_once),
        cmocka_unit_test(a_function_too_wild_to_search_is_warned_of),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
