#include "steppers/sampling/trace.h"

static const sample_chain chaotic = {TODA_POTENTIAL_BETA, TODA_ENDS_FIXED, 9, false, 3};

/* Runs from `start` to `end` under the observer, and checks that it changed no bit. */
static void watch(trace *seen, const char *method, double start, double end, double dt,
                  toda_observer observer)
{
    toda_lattice *lattices[2];
    observer.size = sizeof observer;
    observer.observe = trace_sample;
    observer.context = seen;
    seen->count = 0;
    for (int i = 0; i < 2; i++) {
        toda_stepper *stepper;
        lattices[i] = sample_lattice(chaotic);
        assert_ok(toda_lattice_set_clock(lattices[i], start, 0, &error));
        assert_ok(toda_stepper_new_named(&stepper, lattices[i], method, NULL, &error));
        assert_ok(toda_stepper_advance(stepper, end, dt, i ? &observer : NULL, &error));
        toda_stepper_free(stepper);
    }
    assert_near(lattice_distance(lattices[0], lattices[1]), 0, 0);
    assert_int_equal(toda_lattice_steps(lattices[0]), toda_lattice_steps(lattices[1]));
    toda_lattice_free(lattices[0]);
    toda_lattice_free(lattices[1]);
}

static void assert_times(const trace *seen, const double *times, size_t count)
{
    assert_int_equal(seen->count, count);
    for (size_t i = 0; i < count; i++)
        assert_near(seen->time[i], times[i], 1e-14 * fabs(times[i]) + 1e-15);
}

static void log_spaced_samples_fall_on_the_first_step_that_reaches_them(void **unused)
{
    (void)unused;
    trace seen;
    /* The times are 0.01, 0.022, 0.046, 0.1, 0.215, 0.464, 1, 2.154, 4.642, 10 and 21.54. */
    watch(&seen, "sv2symp", 0, 30, 0.1, (toda_observer){.interval = 0.01, .per_decade = 3});
    const double times[] = {0, 0.1, 0.3, 0.5, 1, 2.2, 4.7, 10, 21.6, 30};
    assert_times(&seen, times, COUNT_OF(times));
}

static void adaptive_methods_give_the_exact_times_in_both_directions(void **unused)
{
    (void)unused;
    const char *const methods[] = {"taylor", "dopri87"};
    for (size_t i = 0; i < 4; i++) {
        const double sign = i < 2 ? 1 : -1, root = sqrt(10);
        trace seen;
        watch(&seen, methods[i % 2], -4 * sign, 10 * sign, 0,
              (toda_observer){.interval = 0.1, .per_decade = 2});
        double times[] = {-4, -root, -1, -root / 10, -0.1, 0.1, root / 10, 1, root, 10};
        for (size_t k = 0; k < COUNT_OF(times); k++)
            times[k] *= sign;
        assert_times(&seen, times, COUNT_OF(times));
    }
}

static void listed_samples_outside_the_run_are_passed_over(void **unused)
{
    (void)unused;
    const double listed[] = {-1, 0, 0.25, 0.26, 1.5, 2, 7};
    toda_observer observer = {.times = listed, .time_count = COUNT_OF(listed)};
    trace seen;
    watch(&seen, "taylor", 0, 3, 0, observer);
    assert_times(&seen, (double[]){0, 0.25, 0.26, 1.5, 2, 3}, 6);
    watch(&seen, "sb3a", 2, -2, 0.1, observer);
    assert_times(&seen, (double[]){2, 1.5, 0.2, 0, -1, -2}, 6);
    observer.flags = TODA_OBSERVER_SKIP_START | TODA_OBSERVER_SKIP_END;
    watch(&seen, "sb3a", 0, 3, 0.1, observer);
    assert_times(&seen, (double[]){0.3, 1.5, 2}, 3);
    watch(&seen, "sb3a", 0, 2, 0.1, observer);
    assert_times(&seen, (double[]){0.3, 1.5, 2}, 3);
    observer.time_count = 0;
    watch(&seen, "sb3a", 0, 2, 0.1, observer);
    assert_int_equal(seen.count, 0);
}

static void impossible_samples_are_refused(void **unused)
{
    (void)unused;
    const double rising[] = {1, 2}, level[] = {1, 1}, endless[] = {1, INFINITY};
    struct {
        toda_observer observer;
        toda_status status;
        const char *words;
    } cases[] = {
        {{.per_decade = 3}, TODA_ERROR_ARGUMENT, "need an interval"},
        {{.per_decade = NAN, .interval = 1}, TODA_ERROR_ARGUMENT, "per decade"},
        {{.times = level, .time_count = 2}, TODA_ERROR_ARGUMENT, "rising"},
        {{.times = endless, .time_count = 2}, TODA_ERROR_ARGUMENT, "finite"},
        {{.time_count = 2}, TODA_ERROR_ARGUMENT, "NULL"},
        {{.times = rising, .time_count = 2, .interval = 1}, TODA_ERROR_ARGUMENT, "only one"},
        {{.event = first_displacement, .every = 2}, TODA_ERROR_ARGUMENT, "only one"},
        {{.flags = TODA_OBSERVER_RISING}, TODA_ERROR_ARGUMENT, "no event function"},
        {{.flags = 1024}, TODA_ERROR_VERSION, "flags"},
    };
    toda_lattice *lattice = sample_lattice(chaotic);
    toda_stepper *stepper;
    assert_ok(toda_stepper_new_named(&stepper, lattice, "sv2symp", NULL, &error));
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        cases[i].observer.size = sizeof(toda_observer);
        assert_refused(toda_stepper_run(stepper, 0.1, 5, &cases[i].observer, &error),
                       cases[i].status, cases[i].words);
    }
    assert_int_equal(toda_lattice_steps(lattice), 0);
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
}

static int stop(const toda_lattice *lattice, void *context)
{
    (void)lattice, (void)context;
    return 1;
}

static void a_callers_arrays_can_be_polled(void **unused)
{
    (void)unused;
    enum { STEPS = 100000000 };
    double q[2][9] = {{0.3}, {0.3}}, p[2][9] = {{0}};
    const toda_observer observer = {.size = sizeof observer, .poll = stop};
    toda_lattice *lattice = sample_lattice(chaotic);
    toda_stepper *stepper;
    assert_ok(toda_stepper_new_named(&stepper, lattice, "sv2symp", NULL, &error));
    assert_refused(
        toda_stepper_run_arrays_observed(stepper, q[0], p[0], 0.1, STEPS, &observer, &error),
        TODA_STOPPED, "stopped");
    const uint64_t taken = toda_lattice_steps(lattice);
    assert_in_range(taken, 1, STEPS / 10);
    assert_ok(toda_stepper_run_arrays(stepper, q[1], p[1], 0.1, taken, &error));
    assert_memory_equal(q[0], q[1], sizeof q[0]);
    assert_memory_equal(p[0], p[1], sizeof p[0]);
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(log_spaced_samples_fall_on_the_first_step_that_reaches_them),
        cmocka_unit_test(adaptive_methods_give_the_exact_times_in_both_directions),
        cmocka_unit_test(listed_samples_outside_the_run_are_passed_over),
        cmocka_unit_test(impossible_samples_are_refused),
        cmocka_unit_test(a_callers_arrays_can_be_polled),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
