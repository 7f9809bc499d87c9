#include "ensemble/members.h"
#include "steppers/sampling/trace.h"

enum { MEMBERS = 11 };

typedef struct fleet {
    toda_lattice *lattices[MEMBERS];
    toda_ensemble *ensemble;
    trace seen[MEMBERS];
    size_t rounds, polls;
    double fraction;
} fleet;

static toda_lattice *member_lattice(size_t index)
{
    return sample_lattice(
        (sample_chain){TODA_POTENTIAL_BETA, TODA_ENDS_FIXED, index == 5 ? 13 : 12, false, index});
}

static fleet *fleet_new(const char *method, int threads)
{
    fleet *all = test_calloc(1, sizeof *all);
    for (size_t i = 0; i < MEMBERS; i++)
        all->lattices[i] = member_lattice(i);
    const toda_stepper_options options = {.size = sizeof options, .threads = threads};
    assert_ok(toda_ensemble_new(&all->ensemble, all->lattices, MEMBERS, method_named(method),
                                &options, &error));
    return all;
}

static void fleet_free(fleet *all)
{
    toda_ensemble_free(all->ensemble);
    for (size_t i = 0; i < MEMBERS; i++)
        toda_lattice_free(all->lattices[i]);
    test_free(all);
}

static int trace_members(const toda_ensemble *ensemble, void *context)
{
    fleet *all = context;
    for (size_t i = 0; i < MEMBERS; i++)
        if (toda_ensemble_sample(ensemble, i))
            trace_sample(toda_ensemble_sample(ensemble, i), &all->seen[i]);
    all->rounds++;
    return 0;
}

static int stop_at_every_other_poll(double fraction, void *context)
{
    assert_true(fraction >= 0 && fraction <= 1);
    return ((fleet *)context)->polls++ % 2 == 1;
}

static int never_stop(double fraction, void *context)
{
    fleet *all = context;
    assert_true(fraction >= all->fraction);
    all->fraction = fraction;
    return 0;
}

/* With a count, the run takes that many steps. Otherwise it goes to `time`. */
typedef struct course {
    const char *method;
    double dt, time;
    uint64_t count;
    toda_observer samples;
} course;

static const double listed[] = {0.01, 0.02, 0.7, 3.33, 50};

static const course courses[] = {
    {"sv2symp", 0.0333333333, 2, 0, {.interval = 1}},
    {"sv2symp", 0.1, 7.77, 0, {.interval = 0.35}},
    {"sb3a", 0.1, -3, 0, {.interval = 0.1, .per_decade = 5}},
    {"saba2", 0.05, 0, 70, {.every = 8}},
    {"sv2symp", 0.1, 4, 0, {.times = listed, .time_count = 5, .flags = TODA_OBSERVER_SKIP_END}},
    {"rk4qp", 0.02, 2, 0, {.interval = 0.3}},
    {"taylor", 0, 6, 0, {.interval = 0.1}},
    {"taylor", 0.7, 0, 9, {.interval = 0.3}},
    {"dopri87", 0, -4, 0, {.interval = 0.01, .per_decade = 7}},
    {"fehlberg78", 0, 2, 0, {.every = 3}},
    {"sb3a", 0.2, 15, 0, {.event = first_displacement}},
    {"taylor", 0, 15, 0, {.event = first_displacement, .flags = TODA_OBSERVER_RISING}},
    {"sv2symp",
     0.1,
     9,
     0,
     {.interval = 0.3, .event = first_displacement, .flags = TODA_OBSERVER_STOP_AT_EVENT}},
    {"taylor",
     0,
     9,
     0,
     {.interval = 0.1, .event = first_displacement, .flags = TODA_OBSERVER_STOP_AT_EVENT}},
};

static toda_status follow(fleet *all, const course *way, toda_progress_fn poll, toda_error *error)
{
    const toda_observer *samples = &way->samples;
    const toda_ensemble_observer observer = {sizeof observer,
                                             trace_members,
                                             poll,
                                             all,
                                             samples->every,
                                             samples->interval,
                                             samples->per_decade,
                                             samples->times,
                                             samples->time_count,
                                             samples->event,
                                             samples->flags};
    return way->count
               ? toda_ensemble_run_observed(all->ensemble, way->dt, way->count, &observer, error)
               : toda_ensemble_advance_observed(all->ensemble, way->time, way->dt, &observer,
                                                error);
}

static void compare_with_single_runs(fleet *all, const course *way)
{
    for (size_t i = 0; i < MEMBERS; i++) {
        toda_lattice *lattice = member_lattice(i);
        toda_stepper *stepper;
        trace seen = {0};
        toda_observer observer = way->samples;
        observer.size = sizeof observer;
        observer.observe = trace_sample;
        observer.context = &seen;
        assert_ok(toda_stepper_new_named(&stepper, lattice, way->method, NULL, &error));
        const toda_status status =
            way->count ? toda_stepper_run(stepper, way->dt, way->count, &observer, NULL)
                       : toda_stepper_advance(stepper, way->time, way->dt, &observer, NULL);
        assert_int_equal(toda_ensemble_status(all->ensemble, i, NULL), status);
        assert_true(seen.count > 1);
        assert_same_trace(&all->seen[i], &seen);
        assert_near(lattice_distance(toda_ensemble_lattice(all->ensemble, i), lattice), 0, 0);
        toda_stepper_free(stepper);
        toda_lattice_free(lattice);
    }
}

static void members_have_the_samples_of_single_runs(void **unused)
{
    (void)unused;
    for (size_t c = 0; c < 2 * COUNT_OF(courses); c++) {
        const course *way = &courses[c / 2];
        fleet *all = fleet_new(way->method, 1 + (int)(c % 2));
        /* Every other time, each slice is one batch. */
        all->ensemble->poll_seconds = 0;
        assert_ok(follow(all, way, c % 2 ? never_stop : NULL, &error));
        compare_with_single_runs(all, way);
        if (way->samples.interval != 0 && !way->samples.event)
            assert_int_equal(all->rounds, all->seen[0].count);
        assert_true(c % 2 == 0 || all->fraction > 0.5);
        fleet_free(all);
    }
}

static void a_stopped_run_goes_on_with_the_same_samples(void **unused)
{
    (void)unused;
    for (size_t c = 0; c < COUNT_OF(courses); c++) {
        course way = courses[c];
        if (way.count)
            continue;
        fleet *all = fleet_new(way.method, 1);
        all->ensemble->poll_seconds = 0;
        size_t stops = 0;
        while (follow(all, &way, stop_at_every_other_poll, NULL) == TODA_STOPPED)
            stops++;
        assert_true(stops >= 3);
        compare_with_single_runs(all, &way);
        fleet_free(all);
    }
}

static void threads_and_lanes_give_the_same_bits(void **unused)
{
    (void)unused;
    const course way = {"sb3a", 0.1, 3000, 0, {.interval = 1000}};
    fleet *all = fleet_new(way.method, 2);
    all->ensemble->round_seconds = 1;
    assert_ok(follow(all, &way, NULL, &error));
    assert_int_equal(all->ensemble->lane_steps > 0, toda_kernel_best() != TODA_KERNEL_PORTABLE);
    compare_with_single_runs(all, &way);
    fleet_free(all);
}

static void a_failed_member_has_no_more_samples(void **unused)
{
    (void)unused;
    const course way = {"sv2symp", 0.1, 20, 0, {.interval = 2}};
    fleet *all = fleet_new(way.method, 1);
    assert_ok(toda_lattice_add_kick(all->lattices[2], 3, 1e4, &error));
    assert_ok(follow(all, &way, NULL, &error));
    assert_refused(toda_ensemble_status(all->ensemble, 2, &error), TODA_ERROR_BLOWUP, "blew up");
    for (size_t i = 0; i < MEMBERS; i++)
        assert_int_equal(all->seen[i].count, i == 2 ? 1 : 11);
    assert_null(toda_ensemble_sample(all->ensemble, 0));
    fleet_free(all);
}

static int meddle(const toda_ensemble *ensemble, void *context)
{
    fleet *all = context;
    assert_null(toda_ensemble_sample(ensemble, MEMBERS));
    assert_refused(toda_ensemble_run(all->ensemble, 0.1, 1, &error), TODA_ERROR_ARGUMENT,
                   "running");
    assert_int_not_equal(toda_lattice_clear(all->lattices[3], NULL), TODA_OK);
    return 1;
}

static void an_observer_may_stop_the_members_but_not_change_them(void **unused)
{
    (void)unused;
    fleet *all = fleet_new("sv2symp", 1);
    const toda_ensemble_observer observer = {.size = sizeof observer,
                                             .observe = meddle,
                                             .context = all,
                                             .every = 7,
                                             .flags = TODA_OBSERVER_SKIP_START};
    assert_refused(toda_ensemble_run_observed(all->ensemble, 0.1, 50, &observer, &error),
                   TODA_STOPPED, "stopped");
    for (size_t i = 0; i < MEMBERS; i++)
        assert_int_equal(toda_lattice_steps(all->lattices[i]), 7);
    fleet_free(all);
}

static int stop(double fraction, void *context)
{
    (void)fraction, (void)context;
    return 1;
}

/* Each of these calls would take years. */
static void every_kind_of_run_can_be_stopped(void **unused)
{
    (void)unused;
    const course ways[] = {{"sv2symp", 0.1, 1e13, 0, {0}},
                           {"rk4qp", 0.01, 0, TODA_MAX_STEPS, {0}},
                           {"taylor", 0, 1e13, 0, {0}},
                           {"taylor", 1e13, 0, 1, {0}},
                           {"dopri87", 1e-3, 0, TODA_MAX_STEPS, {0}}};
    for (size_t c = 0; c < COUNT_OF(ways); c++) {
        course way = ways[c];
        way.samples.interval = 1e14;
        fleet *all = fleet_new(way.method, 2);
        all->ensemble->poll_seconds = 0.01;
        assert_refused(follow(all, &way, stop, &error), TODA_STOPPED, "stopped");
        fleet_free(all);
    }
}

static void families_of_seeds_do_not_overlap(void **unused)
{
    (void)unused;
    for (uint64_t seed = 0; seed < 200; seed++) {
        assert_int_equal(toda_member_seed(seed, 12), toda_member_seed(seed, 5) + 7);
        for (uint64_t other = 0; other < 200; other++)
            assert_true(other == seed ||
                        toda_member_seed(seed, 0) - toda_member_seed(other, 0) > UINT64_C(1) << 40);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(members_have_the_samples_of_single_runs),
        cmocka_unit_test(a_stopped_run_goes_on_with_the_same_samples),
        cmocka_unit_test(threads_and_lanes_give_the_same_bits),
        cmocka_unit_test(a_failed_member_has_no_more_samples),
        cmocka_unit_test(an_observer_may_stop_the_members_but_not_change_them),
        cmocka_unit_test(every_kind_of_run_can_be_stopped),
        cmocka_unit_test(families_of_seeds_do_not_overlap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
