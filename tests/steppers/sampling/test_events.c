/* One harmonic particle between walls has q = cos(sqrt(2) t), whose zeros are known. */
#include "steppers/sampling/trace.h"

static const struct {
    const char *name;
    double dt, accuracy;
} methods[] = {{"srkn6b", 0.05, 1e-8},
               {"rk4qp", 0.01, 1e-8},

               {"taylor", 0, 1e-13},
               {"dopri87", 0, 1e-10}};

static double zero(size_t index)
{
    return ((double)index + 0.5) * acos(-1) / sqrt(2);
}

typedef struct swing {
    toda_lattice *lattice;
    toda_stepper *stepper;
    trace seen;
    toda_observer observer;
} swing;

static void release(swing *run, const char *method, uint64_t flags)
{
    const toda_chain chain = {.size = sizeof chain,
                              .potential = TODA_POTENTIAL_HARMONIC,
                              .ends = TODA_ENDS_FIXED,
                              .particles = 1};
    assert_ok(toda_lattice_new(&run->lattice, &chain, &error));
    assert_ok(toda_lattice_set(run->lattice, TODA_VIEW_QP, 1, 1, &(double){1}, NULL, &error));
    assert_ok(toda_stepper_new_named(&run->stepper, run->lattice, method, NULL, &error));
    run->seen.count = 0;
    run->observer = (toda_observer){.size = sizeof run->observer,
                                    .observe = trace_sample,
                                    .context = &run->seen,
                                    .event = first_displacement,
                                    .flags = flags | TODA_OBSERVER_SKIP_START};
}

static void finish(swing *run)
{
    toda_stepper_free(run->stepper);
    toda_lattice_free(run->lattice);
}

static void events_are_samples_that_leave_the_trajectory_alone(void **unused)
{
    (void)unused;
    const struct {
        uint64_t flag;
        double sign;
        size_t first, stride, count;
    } cases[] = {{0, 1, 0, 1, 5},
                 {TODA_OBSERVER_FALLING, 1, 0, 2, 3},
                 {TODA_OBSERVER_RISING, 1, 1, 2, 2},
                 {TODA_OBSERVER_RISING, -1, 0, 2, 3}};
    for (size_t m = 0; m < COUNT_OF(methods); m++)
        for (size_t c = 0; c < COUNT_OF(cases); c++) {
            swing run, plain;
            const double end = 11 * cases[c].sign, dt = methods[m].dt;
            release(&run, methods[m].name, cases[c].flag | TODA_OBSERVER_SKIP_END);
            release(&plain, methods[m].name, 0);
            assert_ok(toda_stepper_advance(run.stepper, end, dt, &run.observer, &error));
            assert_ok(toda_stepper_advance(plain.stepper, end, dt, NULL, &error));
            assert_near(lattice_distance(run.lattice, plain.lattice), 0, 0);
            assert_int_equal(run.seen.count, cases[c].count);
            for (size_t k = 0; k < run.seen.count; k++) {
                assert_near(cases[c].sign * run.seen.time[k],
                            zero(cases[c].first + k * cases[c].stride), methods[m].accuracy);
                assert_near(run.seen.q[k], 0, 2e-14);
                assert_near(fabs(run.seen.p[k]), sqrt(2), 10 * methods[m].accuracy);
            }
            finish(&run);
            finish(&plain);
        }
}

static void a_run_that_an_event_stopped_goes_on_to_the_next(void **unused)
{
    (void)unused;
    for (size_t m = 0; m < COUNT_OF(methods); m++) {
        swing run;
        release(&run, methods[m].name, TODA_OBSERVER_STOP_AT_EVENT);
        run.observer.interval = 1;
        for (size_t k = 0; k < 40; k++) {
            assert_refused(
                toda_stepper_advance(run.stepper, 100, methods[m].dt, &run.observer, &error),
                TODA_STOPPED, "an event");
            const double time = toda_lattice_time(run.lattice);
            assert_near(time, zero(k), methods[m].accuracy * (double)(k + 1));
            assert_int_equal(run.seen.count, (size_t)time + k + 1);
            assert_near(run.seen.time[run.seen.count - 1], time, 0);
            assert_near(run.seen.q[run.seen.count - 1], 0, 1e-12);
        }
        finish(&run);
    }
}

static void with_a_bath_the_end_of_the_step_stands_for_the_event(void **unused)
{
    (void)unused;
    swing run;
    release(&run, "sv2symp", TODA_OBSERVER_STOP_AT_EVENT);
    toda_stepper_free(run.stepper);
    const toda_bath bath = {1, 1e-12, 1e-6};
    run.stepper = stepper_if_supported(run.lattice, method_named("baoab"),
                                       (toda_stepper_options){.baths = &bath, .bath_count = 1});
    assert_refused(toda_stepper_advance(run.stepper, 9, 0.1, &run.observer, &error), TODA_STOPPED,
                   "an event");
    assert_int_equal(toda_lattice_steps(run.lattice), (uint64_t)ceil(zero(0) / 0.1));
    assert_int_equal(run.seen.count, 1);
    finish(&run);
}

static int fails_later(const toda_lattice *lattice, double *value, void *context)
{
    (void)context;
    const double time = toda_lattice_time(lattice);
    *value = time > 2.05 ? NAN : 1;
    return time > 1.05 && time < 1.15 ? 7 : 0;
}

static void a_failing_event_function_fails_the_run(void **unused)
{
    (void)unused;
    swing run;
    release(&run, "sv2symp", 0);
    run.observer.event = fails_later;
    assert_refused(toda_stepper_advance(run.stepper, 9, 0.1, &run.observer, &error),
                   TODA_ERROR_CALLBACK, "returned 7 at t = 1.1");
    assert_ok(toda_stepper_step(run.stepper, 0.1, &error));
    assert_refused(toda_stepper_advance(run.stepper, 9, 0.1, &run.observer, &error),
                   TODA_ERROR_CALLBACK, "nan at t = 2.1");
    finish(&run);
}

static int count_poll(const toda_lattice *lattice, void *context)
{
    (void)lattice;
    ++*(int *)context;
    return 0;
}

/* Both take one step in a batch. */
static void short_steps_share_a_poll(void **unused)
{
    (void)unused;
    const toda_chain chain = {.size = sizeof chain,
                              .potential = TODA_POTENTIAL_HARMONIC,
                              .ends = TODA_ENDS_PERIODIC,
                              .particles = 8,
                              .force_formula = "sin(t)"};
    const char *const names[] = {"rk4qp", "dopri87"};
    for (size_t m = 0; m < COUNT_OF(names); m++) {
        swing run;
        int polls = 0;
        assert_ok(toda_lattice_new(&run.lattice, &chain, &error));
        assert_ok(toda_stepper_new_named(&run.stepper, run.lattice, names[m], NULL, &error));
        run.observer =
            (toda_observer){.size = sizeof run.observer, .poll = count_poll, .context = &polls};
        assert_ok(toda_stepper_advance(run.stepper, 200, 0.1, &run.observer, &error));
        assert_in_range(polls, 1, 8);
        finish(&run);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(events_are_samples_that_leave_the_trajectory_alone),
        cmocka_unit_test(a_run_that_an_event_stopped_goes_on_to_the_next),
        cmocka_unit_test(with_a_bath_the_end_of_the_step_stands_for_the_event),
        cmocka_unit_test(a_failing_event_function_fails_the_run),
        cmocka_unit_test(short_steps_share_a_poll),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
