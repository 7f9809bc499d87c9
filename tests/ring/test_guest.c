/* The exact ring in a program that has threads, callbacks, little memory and its own MPFR. */
#include <fenv.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "reference/ring/numbers.h"
#include "ring/rings.h"

static toda_ring *hot_ring(size_t particles, double amplitude, toda_ring_options options)
{
    uint64_t seed = 1;
    toda_ring *ring = NULL;
    toda_lattice *lattice = ring_of(particles);
    randomise(lattice, amplitude, &seed);
    options.size = sizeof options;
    assert_ok(toda_ring_new(&ring, lattice, &options, &error));
    toda_lattice_free(lattice);
    return ring;
}

static state first_sites(const toda_ring *ring, double time)
{
    state values = {.count = 4};
    assert_ok(toda_ring_solve(ring, time, TODA_VIEW_DEVIATION, 1, values.count, values.x, values.y,
                              values.estimate, &error));
    return values;
}

static atomic_long gmp_allocations;

static void *count_allocation(size_t size)
{
    gmp_allocations++;
    return malloc(size);
}

static void gmp_never_allocates_even_at_the_highest_precision(void **unused)
{
    (void)unused;
    void *(*allocate)(size_t), *(*reallocate)(void *, size_t, size_t), *(*after)(size_t);
    void (*release)(void *, size_t);
    mp_get_memory_functions(&allocate, &reallocate, &release);
    mp_set_memory_functions(count_allocation, reallocate, release);
    toda_ring *ring = hot_ring(12, 1, (toda_ring_options){0});
    first_sites(ring, 1e6);
    toda_ring_free(ring);
    for (long bits = 63; bits <= TODAI_MOST_BITS; bits += 64) {
        todai_local storage;
        mpfr_ptr x = todai_local_init(&storage, bits), y = TODAI_LOCAL(x);
        big_set_double(x, -7.25);
        todai_big_exp(x, x);
        mpfr_sqrt(y, x, MPFR_RNDN);
        big_divide(x, x, y);
        todai_big_log(x, x);
        big_add_double(x, x, 3.625);
        assert_true(big_size(x) < 8 - bits);
    }
    assert_int_equal(gmp_allocations, 0);
    mp_get_memory_functions(&after, NULL, NULL);
    assert_true(after == count_allocation);

    mpfr_t counted;
    mpfr_init2(counted, 100);
    mpfr_clear(counted);
    assert_int_equal(gmp_allocations, 1);
    mp_set_memory_functions(allocate, reallocate, release);
}

typedef struct watcher {
    pthread_t caller;
    int calls, stop_at, faults;
    double fraction;
} watcher;

static int watch(double fraction, void *context)
{
    watcher *seen = context;
    seen->faults += fraction < seen->fraction || fraction > 1;
    seen->faults += !pthread_equal(pthread_self(), seen->caller);
    seen->fraction = fraction;
    return ++seen->calls == seen->stop_at;
}

static int look_at_mpfr(double fraction, void *context)
{
    watcher *seen = context;
    seen->faults += mpfr_get_emin() != -3 || mpfr_get_emax() != 4;
    seen->faults += mpfr_flags_save() != MPFR_FLAGS_ERANGE;
    return watch(fraction, context);
}

static void the_callers_mpfr_state_is_kept_and_does_not_matter(void **unused)
{
    (void)unused;
    watcher seen = {.caller = pthread_self()};
    toda_ring *plain = hot_ring(24, 3, (toda_ring_options){.threads = 1});
    toda_ring *watched = hot_ring(
        24, 3, (toda_ring_options){.progress = look_at_mpfr, .context = &seen, .threads = 2});
    const state expected = first_sites(plain, 1e9);
    const todai_mpfr_state before = todai_mpfr_enter();
    todai_mpfr_leave((todai_mpfr_state){-3, 4, MPFR_FLAGS_ERANGE});
    const state found = first_sites(watched, 1e9);
    look_at_mpfr(1, &seen);
    todai_mpfr_leave(before);
    assert_memory_equal(&found, &expected, sizeof found);
    assert_true(seen.calls > 3);
    assert_int_equal(seen.faults, 0);
    toda_ring_free(plain);
    toda_ring_free(watched);
}

static void the_rounding_mode_does_not_matter(void **unused)
{
    (void)unused;
    toda_ring *ring = hot_ring(6, 1, (toda_ring_options){0});
    const state expected = first_sites(ring, 1e9 + 0.1);
    assert_int_equal(fesetround(FE_UPWARD), 0);
    const state found = first_sites(ring, 1000000000.1);
    assert_int_equal(fegetround(), FE_UPWARD);
    fesetround(FE_TONEAREST);
    assert_near(distance(&found, &expected), 0, 2e-16);
    toda_ring_free(ring);
}

static void the_longest_solve_stops_early(void **unused)
{
    (void)unused;
    watcher seen = {.caller = pthread_self(), .stop_at = 3};
    toda_lattice *lattice = ring_of(512);
    assert_ok(toda_lattice_add_kick(lattice, 1, 1, &error));
    const toda_ring_options options = {.size = sizeof options, .progress = watch, .context = &seen};
    toda_ring *ring = NULL;
    assert_ok(toda_ring_new(&ring, lattice, &options, &error));
    double x = 0, estimate = 0;
    assert_refused(toda_ring_solve(ring, 1e15, TODA_VIEW_AB, 1, 1, &x, NULL, &estimate, &error),
                   TODA_STOPPED, "stopped");
    assert_true(isnan(x) && isinf(estimate) && seen.fraction > 0 && seen.fraction < 0.01);
    assert_true(seen.calls == 3 && seen.faults == 0);
    toda_ring_free(ring);
    toda_lattice_free(lattice);
}

static void each_failed_allocation_is_a_status(void **unused)
{
    (void)unused;
    toda_lattice *lattice = ring_of(3);
    assert_ok(toda_lattice_add_kick(lattice, 1, 1, &error));
    long failures = 0;
    for (toda_status status = TODA_ERROR_MEMORY; status != TODA_OK; failures++) {
        toda_ring *ring = NULL;
        fail_allocation_after(failures);
        status = toda_ring_new(&ring, lattice, NULL, NULL);
        assert_true((status == TODA_OK) == (ring != NULL));
        if (ring)
            status = toda_ring_solve(ring, 5, TODA_VIEW_QP, 1, 3, NULL, NULL, NULL, NULL);
        fail_allocation_after(-1);
        assert_true(status == TODA_OK || status == TODA_ERROR_MEMORY);
        toda_ring_free(ring);
    }
    assert_true(failures > 6);
    toda_lattice_free(lattice);
}

static void bad_requests_are_refused(void **unused)
{
    (void)unused;
    toda_ring *ring = hot_ring(3, 1, (toda_ring_options){0});
    double x = 7;
    const double times[] = {1, -1.1e15};
    assert_refused(
        toda_ring_solve_times(ring, 2, times, TODA_VIEW_AB, 1, 1, &x, NULL, NULL, &error),
        TODA_ERROR_LIMIT, "1e+15");
    assert_refused(toda_ring_solve(ring, NAN, TODA_VIEW_AB, 1, 1, &x, NULL, NULL, &error),
                   TODA_ERROR_ARGUMENT, "not finite");
    assert_refused(toda_ring_solve(ring, 1, (toda_view)4, 1, 1, &x, NULL, NULL, &error),
                   TODA_ERROR_ARGUMENT, "view");
    assert_refused(toda_ring_solve_times(ring, 1, NULL, TODA_VIEW_AB, 1, 1, &x, NULL, NULL, &error),
                   TODA_ERROR_ARGUMENT, "times");
    assert_true(x == 7);
    toda_ring_free(ring);

    toda_lattice *lattice = ring_of(3);
    assert_ok(toda_lattice_add_kick(lattice, 1, 2e6, &error));
    assert_refused(toda_ring_new(&ring, lattice, NULL, &error), TODA_ERROR_LIMIT, "reaches 2e+06");
    put(lattice, &(state){.x = {0, -201}});
    assert_refused(toda_ring_new(&ring, lattice, NULL, &error), TODA_ERROR_LIMIT, "reaches 201");
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gmp_never_allocates_even_at_the_highest_precision),
        cmocka_unit_test(the_callers_mpfr_state_is_kept_and_does_not_matter),
        cmocka_unit_test(the_rounding_mode_does_not_matter),
        cmocka_unit_test(the_longest_solve_stops_early),
        cmocka_unit_test(each_failed_allocation_is_a_status),
        cmocka_unit_test(bad_requests_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
