/* What the engine promises although it keeps the state to itself between calls. */
#include <fenv.h>
#include <pthread.h>
#include <stdlib.h>
#if defined(__GLIBC__)
#include <malloc.h>
#endif

#include "steppers/engine/cases.h"
#include "steppers/engine/state.h"

/* Steps this long are unstable. The state grows for up to some thousand steps first, so that the
 * replay starts from a snapshot in the middle of the run. */
static void a_blow_up_leaves_the_last_good_step(void **unused)
{
    (void)unused;
    const engine_case cases[] = {
        {"sv2symp", TODA_POTENTIAL_HARMONIC, TODA_ENDS_FIXED, 31, 0, 0.88, 1},
        {"sv2symp", TODA_POTENTIAL_HARMONIC, TODA_ENDS_PERIODIC, 4000, 0, 0.9, 2},
        {"saba2", TODA_POTENTIAL_TODA, TODA_ENDS_FREE, 50, MASSES, 2, 3},
        {"saba2c", TODA_POTENTIAL_BETA, TODA_ENDS_WINDOW, 3000, ONSITE, 1.5, 4},
        {"obabo", TODA_POTENTIAL_BETA, TODA_ENDS_PERIODIC, 20, FEW_BATHS, 0.85, 5},
        {"sv2symp", TODA_POTENTIAL_BETA, TODA_ENDS_FIXED, 5, TANGENT, 1.2, 6}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        engine_run whole = start_case(cases[i], TODA_KERNEL_AUTO, 2),
                   singly = start_case(cases[i], TODA_KERNEL_AUTO, 1),
                   good = start_case(cases[i], TODA_KERNEL_AUTO, 1);
        assert_refused(toda_stepper_run(whole.stepper, cases[i].dt, 100000, NULL, &error),
                       TODA_ERROR_BLOWUP, "blew up in step");
        const uint64_t steps = toda_lattice_steps(whole.lattice);
        assert_true(steps > (i < 2 ? 1024 : 1));
        while (toda_stepper_step(singly.stepper, cases[i].dt, NULL) == TODA_OK)
            assert_true(toda_lattice_steps(singly.lattice) <= steps);
        assert_int_equal(toda_lattice_steps(singly.lattice), steps);
        run_case(&good, steps);
        assert_near(lattice_distance(whole.lattice, good.lattice), 0, 0);
        assert_near(lattice_distance(singly.lattice, good.lattice), 0, 0);
        assert_true(toda_lattice_time(whole.lattice) == toda_lattice_time(good.lattice));
        assert_refused(toda_stepper_step(good.stepper, cases[i].dt, &error), TODA_ERROR_BLOWUP, "");
        end_case(&whole);
        end_case(&singly);
        end_case(&good);
    }
}

typedef struct failing {
    double after; /* the time */
    int calls, failures;
} failing;

// NOLINTBEGIN(readability-non-const-parameter)
static int pin_until(double time, size_t count, const double *q, const double *p, double *force,
                     double *energies, void *context)
{
    (void)p, (void)energies;
    failing *self = context;
    for (size_t i = 0; i < count; i++)
        force[i] = -q[i];
    self->calls++;
    self->failures += time > self->after;
    return time > self->after ? 7 : 0;
}
// NOLINTEND(readability-non-const-parameter)

static void a_failing_hook_leaves_the_last_good_step_and_readers_never_call_it(void **unused)
{
    (void)unused;
    failing hooks[] = {{.after = 3.01}, {.after = INFINITY}};
    toda_lattice *lattices[2];
    for (int i = 0; i < 2; i++) {
        const toda_chain chain = {.size = sizeof chain,
                                  .ends = TODA_ENDS_FREE,
                                  .particles = 11,
                                  .hook = pin_until,
                                  .hook_context = &hooks[i]};
        toda_stepper *stepper;
        assert_ok(toda_lattice_new(&lattices[i], &chain, &error));
        assert_ok(toda_lattice_set(lattices[i], TODA_VIEW_QP, 3, 1, NULL, &(double){1}, &error));
        assert_ok(toda_stepper_new_named(&stepper, lattices[i], "sv2symp", NULL, &error));
        assert_non_null(stepper->engine);
        if (i == 0)
            assert_refused(toda_stepper_run(stepper, 0.05, 100, NULL, &error), TODA_ERROR_CALLBACK,
                           "the force hook returned 7 in the step from t = 3");
        else
            assert_ok(toda_stepper_run(stepper, 0.05, 60, NULL, &error));
        toda_stepper_free(stepper);
    }
    const int calls = hooks[0].calls + hooks[1].calls;
    assert_int_equal(toda_lattice_steps(lattices[0]), 60);
    assert_near(lattice_distance(lattices[0], lattices[1]), 0, 0);
    assert_int_equal(hooks[0].calls + hooks[1].calls, calls);
    assert_int_equal(hooks[0].failures, 1);
    toda_lattice_free(lattices[0]);
    toda_lattice_free(lattices[1]);
}

static const engine_case long_ring = {
    "sv2symp", TODA_POTENTIAL_BETA, TODA_ENDS_PERIODIC, 20000, 0, 0.05, 7};

typedef struct reader {
    const toda_lattice *lattice;
    double p[20000];
} reader;

static void *read_momenta(void *context)
{
    reader *self = context;
    toda_lattice_get(self->lattice, TODA_VIEW_QP, 1, COUNT_OF(self->p), NULL, self->p, NULL);
    return NULL;
}

static void many_threads_read_a_lattice_that_lags(void **unused)
{
    (void)unused;
    static reader readers[5];
    engine_run shared = start_case(long_ring, TODA_KERNEL_AUTO, 1),
               own = start_case(long_ring, TODA_KERNEL_AUTO, 1);
    int lagging = 0;
    for (int round = 0; round < 20; round++) {
        run_case(&shared, 3);
        run_case(&own, 3);
        /* The driver itself reads the energy now and then. */
        lagging += !todai_resident_is_published(shared.lattice->resident);
        pthread_t threads[COUNT_OF(readers)];
        for (size_t i = 0; i < COUNT_OF(readers); i++) {
            readers[i].lattice = i ? shared.lattice : own.lattice;
            assert_int_equal(pthread_create(&threads[i], NULL, read_momenta, &readers[i]), 0);
        }
        for (size_t i = 0; i < COUNT_OF(readers); i++)
            pthread_join(threads[i], NULL);
        for (size_t i = 1; i < COUNT_OF(readers); i++)
            assert_memory_equal(readers[i].p, readers[0].p, sizeof readers[0].p);
    }
    assert_true(lagging >= 10);
    end_case(&shared);
    end_case(&own);
}

static void the_state_outlives_its_stepper_and_passes_to_another(void **unused)
{
    (void)unused;
    const engine_case of = {"baoab", TODA_POTENTIAL_BETA, TODA_ENDS_FREE, 40, FEW_BATHS, 0.05, 8};
    engine_run freed = start_case(of, TODA_KERNEL_AUTO, 1),
               read = start_case(of, TODA_KERNEL_AUTO, 1);
    run_case(&freed, 10);
    run_case(&read, 10);
    todai_lattice_refresh(read.lattice);
    toda_stepper_free(freed.stepper);
    assert_ok(toda_stepper_new_named(&freed.stepper, freed.lattice, "sb3a", NULL, &error));
    toda_stepper *second;
    assert_ok(toda_stepper_new_named(&second, read.lattice, "sb3a", NULL, &error));
    run_case(&freed, 10);
    assert_ok(toda_stepper_run(second, of.dt, 10, NULL, &error));
    assert_near(lattice_distance(freed.lattice, read.lattice), 0, 0);
    end_case(&freed);
    end_case(&read);
    toda_stepper_free(second);
}

static void single_steps_ignore_the_rounding_mode(void **unused)
{
    (void)unused;
    const engine_case of = {"sv2symp", TODA_POTENTIAL_TODA, TODA_ENDS_FIXED, 40, 0, 0.0625, 9};
    engine_run usual = start_case(of, TODA_KERNEL_AUTO, 1),
               upward = start_case(of, TODA_KERNEL_AUTO, 1);
    run_case(&usual, 20);
    run_case(&upward, 1);
    assert_true(upward.stepper->engine->is_simple);
    fesetround(FE_UPWARD);
    for (int step = 1; step < 20; step++)
        toda_stepper_step(upward.stepper, of.dt, NULL);
    todai_lattice_refresh(upward.lattice);
    const int mode = fegetround();
    fesetround(FE_TONEAREST);
    assert_int_equal(mode, FE_UPWARD);
    assert_runs_agree(&usual, &upward, 0);
    end_case(&usual);
    end_case(&upward);
}

static size_t bytes_in_use(void)
{
#if defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 33)
    return mallinfo2().uordblks;
#else
    return 0;
#endif
}

/* Clones share their model, which is another 500 bytes. */
static void a_member_of_31_particles_takes_at_most_4_kb(void **unused)
{
    (void)unused;
    enum { MEMBERS = 1000 };
    static toda_lattice *lattices[MEMBERS];
    static toda_stepper *steppers[MEMBERS];
    static const char *const methods[] = {"sv2symp", "sb3a"};
    for (size_t m = 0; m < COUNT_OF(methods); m++) {
        const size_t before = bytes_in_use();
        lattices[0] =
            sample_lattice((sample_chain){TODA_POTENTIAL_BETA, TODA_ENDS_FIXED, 31, false, 1});
        for (int i = 0; i < MEMBERS; i++) {
            if (i)
                assert_ok(toda_lattice_clone(&lattices[i], lattices[0], &error));
            assert_ok(toda_stepper_new_named(&steppers[i], lattices[i], methods[m], NULL, &error));
            assert_ok(toda_stepper_run(steppers[i], 0.05, 2, NULL, &error));
        }
        const size_t each = (bytes_in_use() - before) / MEMBERS;
        for (int i = 0; i < MEMBERS; i++) {
            toda_stepper_free(steppers[i]);
            toda_lattice_free(lattices[i]);
        }
        /* Another C library, or a sanitizer's allocator, keeps no such count. */
        if (each == 0)
            skip();
        print_message("%s: %zu bytes\n", methods[m], each);
        assert_in_range(each, 1000, 4096);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_member_of_31_particles_takes_at_most_4_kb),
        cmocka_unit_test(a_blow_up_leaves_the_last_good_step),
        cmocka_unit_test(a_failing_hook_leaves_the_last_good_step_and_readers_never_call_it),
        cmocka_unit_test(many_threads_read_a_lattice_that_lags),
        cmocka_unit_test(the_state_outlives_its_stepper_and_passes_to_another),
        cmocka_unit_test(single_steps_ignore_the_rounding_mode),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
