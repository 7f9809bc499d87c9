/* The driver's promises. The rows of pitfalls run on every method in tests/check. */
#include "support/samples.h"

static const sample_chain ring = {.ends = TODA_ENDS_PERIODIC, .particles = 9};
static const sample_chain pulse = {.ends = TODA_ENDS_INFINITE, .particles = 9};

typedef struct run {
    toda_lattice *lattice;
    toda_stepper *stepper;
} run;

static run start(sample_chain sample, const toda_method *method)
{
    toda_lattice *lattice = sample_lattice(sample);
    return (run){lattice, stepper_if_supported(lattice, method, (toda_stepper_options){0})};
}

static void finish(run one)
{
    toda_lattice_free(one.lattice);
    toda_stepper_free(one.stepper);
}

static toda_status leapfrog(void *self, toda_frame *frame, double dt, uint64_t steps,
                            toda_error *error)
{
    (void)self, (void)error;
    while (steps--) {
        toda_frame_kick(frame, dt / 2, frame->x, frame->y);
        toda_frame_drift(frame, dt, frame->x, frame->y);
        toda_frame_kick(frame, dt / 2, frame->x, frame->y);
    }
    return TODA_OK;
}

static const toda_method users_verlet = {sizeof users_verlet, "leapfrog", .order = 2,
                                         .advance = leapfrog};

static void a_users_verlet_is_the_built_in_one(void **unused)
{
    (void)unused;
    for (int round = 0; round < 20; round++) {
        toda_method method = users_verlet;
        method.variables = round < 5 ? TODA_VARIABLES_AB : TODA_VARIABLES_QP;
        const sample_chain sample = {
            round < 10 ? TODA_POTENTIAL_TODA : (toda_potential)(round - 10), (toda_ends)(round % 5),
            (size_t)(1 + round * round), round > 7, 1};
        const run ours = start(sample, method_named("sv2symp")), theirs = start(sample, &method);
        assert_ok(toda_stepper_advance(ours.stepper, 2, 0.03, NULL, &error));
        assert_ok(toda_stepper_advance(theirs.stepper, 2, 0.03, NULL, &error));
        assert_near(lattice_distance(ours.lattice, theirs.lattice), 0, 1e-13);
        finish(ours);
        finish(theirs);
    }
}

/* A soliton of speed 13 crosses the margin fastest, at the longest steps that stay accurate. */
static void no_wave_meets_the_windows_edge(void **unused)
{
    (void)unused;
    const struct {
        const char *method;
        double dt, kick;
    } cases[] = {{"rk4", 0.01, 8},          {"ab4", 0.02, 1},   {"sv2symp", 0.5, 0.5},
                 {"sofroniou10", 0.02, 90}, {"a19", 1.5, 1e-3}, {"taylor", 0.02, 90},
                 {"rk4qp", 0.1, 1e-200}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const toda_chain wide = {sizeof wide, .ends = TODA_ENDS_WINDOW, .particles = 2000,
                                 .first = -1000};
        toda_lattice *lattices[2];
        for (int j = 0; j < 2; j++) {
            assert_ok(toda_lattice_new(&lattices[j], j ? &wide : NULL, &error));
            assert_ok(
                toda_lattice_set(lattices[j], TODA_VIEW_QP, 0, 1, NULL, &cases[i].kick, &error));
            toda_stepper *stepper = stepper_if_supported(lattices[j], method_named(cases[i].method),
                                                         (toda_stepper_options){.fixed_step = 1});
            assert_ok(toda_stepper_advance(stepper, 30, cases[i].dt, NULL, &error));
            toda_stepper_free(stepper);
        }
        assert_near(distance_over(lattices[1], lattices[0], TODA_VIEW_STRAIN) / cases[i].kick, 0,
                    1e-25);
        size_t count;
        toda_lattice_range(lattices[0], NULL, &count);
        assert_in_range(count, 60, 1000);
        toda_lattice_free(lattices[0]);
        toda_lattice_free(lattices[1]);
    }
}

static void cropping_outside_the_light_cone_changes_nothing_inside(void **unused)
{
    (void)unused;
    const run cropped = start(pulse, method_named("ab4")),
              plain = start(pulse, method_named("ab4"));
    for (int time = 10; time <= 400; time += 10) {
        assert_ok(toda_stepper_advance(cropped.stepper, time, 0.05, NULL, &error));
        assert_ok(toda_stepper_crop(cropped.stepper, -1000,
                                    (size_t)(1000 - 200 + (400 - time) + 100), &error));
    }
    assert_ok(toda_stepper_advance(plain.stepper, 400, 0.05, NULL, &error));
    int64_t first;
    size_t count;
    toda_lattice_range(cropped.lattice, &first, &count);
    assert_int_equal(first + (int64_t)count, -100);
    assert_ok(toda_stepper_crop(cropped.stepper, -300, 100, &error));
    assert_ok(toda_stepper_crop(plain.stepper, -300, 100, &error));
    assert_near(lattice_distance(cropped.lattice, plain.lattice), 0, 1e-14);
    finish(cropped);
    finish(plain);
}

static void a_lattice_at_rest_stays_so(void **unused)
{
    (void)unused;
    for (size_t m = 0; m < toda_method_count(); m++) {
        const run one = start(pulse, toda_method_at(m));
        assert_ok(toda_lattice_clear(one.lattice, &error));
        assert_ok(toda_stepper_advance(one.stepper, -20, 0.25, NULL, &error));
        size_t count;
        toda_lattice_range(one.lattice, NULL, &count);
        assert_true(count == 0 && toda_lattice_time(one.lattice) == -20);
        finish(one);
    }
}

static void a_blow_up_leaves_the_last_good_step(void **unused)
{
    (void)unused;
    const toda_method *const methods[] = {method_named("rk4"), method_named("sv2symp"),
                                          method_named("ab4rk"), &users_verlet, NULL};
    for (size_t m = 0; methods[m]; m++) {
        const run batched = start(ring, methods[m]), single = start(ring, methods[m]);
        assert_refused(toda_stepper_run(batched.stepper, 1.6, 5000, NULL, &error),
                       TODA_ERROR_BLOWUP, "blew up in step");
        while (toda_stepper_step(single.stepper, 1.6, NULL) == TODA_OK)
            ;
        assert_near(toda_lattice_time(batched.lattice),
                    1.6 * (double)toda_lattice_steps(single.lattice), 0);
        assert_near(distance_over(batched.lattice, single.lattice, TODA_VIEW_STRAIN), 0, 0);
        finish(batched);
        finish(single);
    }
}

/* One bond of an alpha chain obeys r'' = -2 (r + r^2). From r = -3/2 at rest it is
 * -(3/2) sec^2(t / sqrt 2), which leaves the numbers at t = pi / sqrt 2. */
static void an_adaptive_method_finds_a_true_singularity(void **unused)
{
    (void)unused;
    const toda_chain chain = {sizeof chain, TODA_POTENTIAL_ALPHA, TODA_ENDS_FREE, 2, .alpha = 1};
    const char *const names[] = {"taylor", "fehlberg45", "fehlberg78"};
    for (size_t m = 0; m < COUNT_OF(names); m++) {
        run one;
        assert_ok(toda_lattice_new(&one.lattice, &chain, &error));
        assert_ok(
            toda_lattice_set(one.lattice, TODA_VIEW_STRAIN, 1, 1, &(double){-1.5}, NULL, &error));
        assert_ok(toda_stepper_new_named(&one.stepper, one.lattice, names[m], NULL, &error));
        assert_refused(toda_stepper_advance(one.stepper, 5, 0, NULL, &error), TODA_ERROR_BLOWUP,
                       "blew up at t = 2.2214");
        assert_near(toda_lattice_time(one.lattice), acos(-1) / sqrt(2), 1e-8);
        finish(one);
    }
}

typedef struct log_book {
    int count, stop_at;
    double times[64];
    toda_lattice *third;
} log_book;

static int take_note(const toda_lattice *lattice, void *context)
{
    log_book *book = context;
    book->times[book->count] = toda_lattice_time(lattice);
    if (book->count == 3)
        assert_ok(toda_lattice_clone(&book->third, lattice, &error));
    return ++book->count == book->stop_at;
}

static void adaptive_methods_give_output_between_their_steps(void **unused)
{
    (void)unused;
    for (int direction = -1; direction <= 1; direction += 2) {
        const run watched = start(pulse, method_named("taylor")),
                  plain = start(pulse, method_named("taylor"));
        log_book book = {0};
        const toda_observer observer = {sizeof observer, take_note, .context = &book,
                                        .interval = 0.07};
        assert_ok(toda_stepper_advance(watched.stepper, 3 * direction, 0, &observer, &error));
        assert_ok(toda_stepper_advance(plain.stepper, 3 * direction, 0, NULL, &error));
        assert_near(lattice_distance(watched.lattice, plain.lattice), 0, 0);
        assert_in_range(toda_lattice_steps(watched.lattice), 3, 20);
        assert_int_equal(book.count, 44);
        for (int i = 0; i < 44; i++)
            assert_near(book.times[i], direction * fmin(0.07 * i, 3), 0);

        const run fine = start(pulse, method_named("a19"));
        assert_ok(toda_stepper_advance(fine.stepper, book.times[3], 0.01, NULL, &error));
        assert_near(lattice_distance(book.third, fine.lattice), 0, 1e-14);
        toda_lattice_free(book.third);
        finish(watched);
        finish(plain);
        finish(fine);
    }
}

static void a_stopped_run_goes_on_with_the_same_samples(void **unused)
{
    (void)unused;
    const run stopped = start(pulse, method_named("ab4")),
              plain = start(pulse, method_named("ab4"));
    log_book book = {.stop_at = 2};
    const toda_observer observer = {sizeof observer, take_note, .context = &book, .interval = 0.25};
    assert_refused(toda_stepper_advance(stopped.stepper, 1.05, 0.1, &observer, &error),
                   TODA_STOPPED, "t = 0.3");
    assert_ok(toda_stepper_advance(stopped.stepper, 1.05, 0.1, &observer, &error));
    const double expected[] = {0, 0.3, 0.3, 0.5, 0.8, 1, 1.05};
    assert_int_equal(book.count, COUNT_OF(expected));
    for (int i = 0; i < book.count; i++)
        assert_near(book.times[i], expected[i], 1e-15);
    assert_ok(toda_stepper_advance(plain.stepper, 1.05, 0.1, NULL, &error));
    assert_near(lattice_distance(stopped.lattice, plain.lattice), 0, 0);
    toda_lattice_free(book.third);
    finish(stopped);
    finish(plain);
}

static void a_callers_arrays_step_like_the_lattice(void **unused)
{
    (void)unused;
    for (toda_ends ends = TODA_ENDS_WINDOW; toda_ends_name(ends); ends++) {
        const sample_chain sample = {TODA_POTENTIAL_BETA, ends, 9, true, 4};
        const run arrays = start(sample, method_named("ab4rk")),
                  plain = start(sample, method_named("ab4rk"));
        double q[9], p[9];
        assert_ok(toda_lattice_get(arrays.lattice, TODA_VIEW_QP, 1, 9, q, p, &error));
        for (int i = 0; i < 10; i++)
            assert_ok(toda_stepper_run_arrays(arrays.stepper, q, p, 0.05, 1, &error));
        assert_ok(toda_stepper_run(plain.stepper, 0.05, 10, NULL, &error));
        assert_near(lattice_distance(arrays.lattice, plain.lattice), 0, 0);

        q[4] += 0.1;
        const run fresh = start(sample, method_named("ab4rk"));
        assert_ok(toda_lattice_set(fresh.lattice, TODA_VIEW_QP, 1, 9, q, p, &error));
        assert_ok(toda_lattice_set_clock(fresh.lattice, 0.5, 10, &error));
        assert_ok(toda_stepper_run(fresh.stepper, 0.05, 7, NULL, &error));
        assert_ok(toda_stepper_run_arrays(arrays.stepper, q, p, 0.05, 7, &error));
        assert_near(lattice_distance(arrays.lattice, fresh.lattice), 0, 0);
        finish(arrays);
        finish(plain);
        finish(fresh);
    }
}

static int meddle(const toda_lattice *lattice, void *context)
{
    (void)lattice;
    const run *one = context;
    assert_refused(toda_stepper_step(one->stepper, 0.1, &error), TODA_ERROR_ARGUMENT,
                   "being stepped");
    assert_refused(toda_lattice_set(one->lattice, TODA_VIEW_QP, 1, 1, NULL, &(double){1}, &error),
                   TODA_ERROR_ARGUMENT, "being stepped");
    assert_refused(toda_lattice_clear(one->lattice, &error), TODA_ERROR_ARGUMENT, "being stepped");
    return 0;
}

static void bad_requests_are_named_and_change_nothing(void **unused)
{
    (void)unused;
    run one = start(pulse, method_named("rk4"));
    assert_refused(toda_stepper_step(one.stepper, 0, &error), TODA_ERROR_ARGUMENT, "dt is 0");
    assert_refused(toda_stepper_advance(one.stepper, 1, NAN, NULL, &error), TODA_ERROR_ARGUMENT,
                   "dt is nan");
    assert_refused(toda_stepper_advance(one.stepper, INFINITY, 1, NULL, &error),
                   TODA_ERROR_ARGUMENT, "time is inf");
    assert_refused(toda_stepper_advance(one.stepper, 1, 1e-300, NULL, &error), TODA_ERROR_LIMIT,
                   "2^53 steps");
    assert_refused(toda_stepper_advance(one.stepper, 1e9, 0.1, NULL, &error), TODA_ERROR_LIMIT,
                   "sites");
    toda_lattice *untouched = sample_lattice(pulse),
                 *beta = sample_lattice((sample_chain){TODA_POTENTIAL_BETA, .particles = 3});
    assert_near(lattice_distance(one.lattice, untouched), 0, 0);
    assert_ok(toda_stepper_run(one.stepper, 0.1, 2,
                               &(toda_observer){sizeof(toda_observer), meddle, .context = &one},
                               &error));

    toda_stepper *none;
    assert_refused(toda_stepper_new_named(&none, beta, "rk5", NULL, &error),
                   TODA_ERROR_UNKNOWN_NAME, "'rk5'");
    assert_refused(toda_stepper_new_named(&none, beta, "rk4", NULL, &error), TODA_ERROR_UNSUPPORTED,
                   "(a, b)");
    const toda_stepper_options tolerant = {sizeof tolerant, .tolerance = 1e-6};
    assert_refused(toda_stepper_new_named(&none, beta, "sb3a", &tolerant, &error),
                   TODA_ERROR_UNSUPPORTED, "tolerance");
    toda_lattice_free(untouched);
    toda_lattice_free(beta);
    finish(one);
}

static void a_failed_allocation_loses_nothing(void **unused)
{
    (void)unused;
    const run plain = start(pulse, method_named("ab4"));
    assert_ok(toda_stepper_advance(plain.stepper, 300, 0.05, NULL, &error));
    for (long successes = 0, failures = 1; failures; successes++) {
        run one = {sample_lattice(pulse), NULL};
        failures = 0;
        fail_allocation_after(successes);
        while (toda_stepper_new_named(&one.stepper, one.lattice, "ab4", NULL, NULL) ==
               TODA_ERROR_MEMORY)
            failures++;
        while (toda_stepper_advance(one.stepper, 300, 0.05, NULL, NULL) == TODA_ERROR_MEMORY)
            failures++;
        fail_allocation_after(-1);
        assert_near(lattice_distance(one.lattice, plain.lattice), 0, 0);
        finish(one);
    }
    finish(plain);
}

static void stepping_a_finite_chain_allocates_nothing(void **unused)
{
    (void)unused;
    for (size_t m = 0; m < toda_method_count(); m++) {
        const run one =
            start((sample_chain){.ends = TODA_ENDS_FIXED, .particles = 3000}, toda_method_at(m));
        const long before = allocations_so_far();
        assert_ok(toda_stepper_advance(one.stepper, 0.25, 0.1, NULL, &error));
        assert_int_equal(allocations_so_far(), before);
        finish(one);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_users_verlet_is_the_built_in_one),
        cmocka_unit_test(no_wave_meets_the_windows_edge),
        cmocka_unit_test(cropping_outside_the_light_cone_changes_nothing_inside),
        cmocka_unit_test(a_lattice_at_rest_stays_so),
        cmocka_unit_test(a_blow_up_leaves_the_last_good_step),
        cmocka_unit_test(an_adaptive_method_finds_a_true_singularity),
        cmocka_unit_test(adaptive_methods_give_output_between_their_steps),
        cmocka_unit_test(a_stopped_run_goes_on_with_the_same_samples),
        cmocka_unit_test(a_callers_arrays_step_like_the_lattice),
        cmocka_unit_test(bad_requests_are_named_and_change_nothing),
        cmocka_unit_test(a_failed_allocation_loses_nothing),
        cmocka_unit_test(stepping_a_finite_chain_allocates_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
