/* The exact ring against stored solutions, closed forms and the double-double reference. */
#include <float.h>

#include "ring/rings.h"

static void stored_solutions_at_a_billion(void **unused)
{
    (void)unused;
    const char *const names[] = {"fpu-fixed31", "hot-ring32", "kick-ring16", "zigzag-ring12"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        assert_int_equal(check_stored(names[i], 1e9, 1e9), 1);
}

static void check_against_extended(toda_lattice *lattice, double time, double amplitude)
{
    const state ours = solved(lattice, time, TODA_VIEW_STRAIN);
    const state theirs = integrated(lattice, time, TODA_VIEW_STRAIN);
    const state data = state_of(lattice, TODA_VIEW_STRAIN);
    assert_true(distance(&ours, &data) > amplitude / 100);
    for (size_t n = 0; n < ours.count; n++) {
        assert_true(ours.estimate[n] < 4 * DBL_EPSILON * amplitude);
        assert_near(ours.x[n], theirs.x[n], ours.estimate[n] + theirs.estimate[n]);
        assert_near(ours.y[n], theirs.y[n], ours.estimate[n] + theirs.estimate[n]);
    }
    toda_lattice_free(lattice);
}

static void rest_stays_at_rest(void **unused)
{
    (void)unused;
    for (size_t particles = 1; particles < 5; particles++)
        for (toda_ends ends = TODA_ENDS_FIXED; ends <= TODA_ENDS_PERIODIC; ends++) {
            toda_lattice *lattice = chain_new((toda_chain){.ends = ends, .particles = particles});
            for (toda_view view = TODA_VIEW_AB; view <= TODA_VIEW_STRAIN; view++) {
                const state ours = solved(lattice, 1e15, view), data = state_of(lattice, view);
                assert_true(distance(&ours, &data) == 0);
            }
            toda_lattice_free(lattice);
        }
}

static void a_stretched_ring_drifts(void **unused)
{
    (void)unused;
    const double masses[] = {2, 2, 2};
    toda_lattice *lattice =
        chain_new((toda_chain){.ends = TODA_ENDS_PERIODIC, .particles = 3, .masses = masses});
    put(lattice, &(state){.x = {0, 0.25, 0.25, 0.25}, .y = {0, 3, 3, 3}});
    const state ours = solved(lattice, -1e12, TODA_VIEW_QP);
    for (size_t n = 0; n < ours.count; n++)
        assert_true(ours.x[n] == -1.5e12 + 0.25 * ((double)n - 1) && ours.y[n] == 3);
    toda_lattice_free(lattice);
}

static void small_amplitudes_keep_their_digits(void **unused)
{
    (void)unused;
    uint64_t seed = 1;
    const double amplitudes[] = {1e-3, 1e-12, 1e-40, 1e-150};
    for (size_t i = 0; i < COUNT_OF(amplitudes); i++) {
        toda_lattice *lattice = ring_of(7);
        randomise(lattice, amplitudes[i], &seed);
        check_against_extended(lattice, 30, amplitudes[i]);
    }
}

/* With p = (A, -A) and no strain, p[1] = A cos 2t, with corrections of order A^2 t. */
static void a_tiny_pair_keeps_its_phase_to_the_last_time(void **unused)
{
    (void)unused;
    toda_lattice *lattice = ring_of(2);
    put(lattice, &(state){.y = {0, 1e-20, -1e-20}});
    const state ours = solved(lattice, TODA_RING_MAX_TIME, TODA_VIEW_STRAIN);
    assert_near(ours.y[1], 1e-20 * cos(2 * TODA_RING_MAX_TIME), 1e-35);
    assert_near(ours.x[1], -1e-20 * sin(2 * TODA_RING_MAX_TIME), 1e-35);
    toda_lattice_free(lattice);
}

/* Equal kicks make solitons whose eigenvalues differ only by tunnelling, and close most gaps. */
static void violent_kicks_alone_and_in_copies(void **unused)
{
    (void)unused;
    for (int64_t copies = 1; copies <= 3; copies++) {
        toda_lattice *lattice = ring_of(24);
        for (int64_t site = 1; site <= 24; site += 24 / copies)
            assert_ok(toda_lattice_add_kick(lattice, site, 50, &error));
        check_against_extended(lattice, 3, 50);
    }
    toda_lattice *walled = chain_new((toda_chain){.ends = TODA_ENDS_FIXED, .particles = 9});
    assert_ok(toda_lattice_add_kick(walled, 5, -50, &error));
    check_against_extended(walled, 3, 50);
}

/* The first precision cannot tell these three solitons apart, so new runs must be allocated. */
static void the_precision_rises_when_it_must(void **unused)
{
    (void)unused;
    long allocations[2];
    for (int is_triple = 0; is_triple < 2; is_triple++) {
        toda_lattice *lattice = ring_of(36);
        for (int64_t site = 1; site <= (is_triple ? 36 : 1); site += 12)
            assert_ok(toda_lattice_add_kick(lattice, site, 50, &error));
        const long before = allocations_so_far();
        check_against_extended(lattice, 10, 50);
        allocations[is_triple] = allocations_so_far() - before;
    }
    assert_true(allocations[1] > allocations[0]);
}

static void repeated_data_moves_as_one_period_does(void **unused)
{
    (void)unused;
    uint64_t seed = 2;
    toda_lattice *period = ring_of(4), *whole = ring_of(12);
    randomise(period, 2, &seed);
    state data = state_of(period, TODA_VIEW_STRAIN);
    for (size_t n = 5; n <= 12; n++) {
        data.x[n] = data.x[n - 4];
        data.y[n] = data.y[n - 4];
    }
    put(whole, &data);
    const state once = solved(period, 1e15, TODA_VIEW_STRAIN);
    const state thrice = solved(whole, 1e15, TODA_VIEW_STRAIN);
    for (size_t n = 0; n < thrice.count; n++) {
        assert_near(thrice.x[n], once.x[n % 4], thrice.estimate[n]);
        assert_near(thrice.y[n], once.y[n % 4], thrice.estimate[n]);
    }
    toda_lattice_free(period);
    toda_lattice_free(whole);
}

/* Rounding the wave to doubles changes its frequency by about 1e-16. */
static void the_cnoidal_wave_keeps_its_closed_form(void **unused)
{
    (void)unused;
    const struct {
        size_t mode;
        double modulus, time;
    } waves[] = {{1, 0.9, 10}, {3, 0.999999, 10}, {11, 0.5, -1e6}, {6, 0.99, 1e9}};
    for (size_t i = 0; i < COUNT_OF(waves); i++) {
        toda_lattice *lattice = chain_new((toda_chain){
            .ends = TODA_ENDS_PERIODIC, .particles = 12, .stiffness = 0.7, .decay = -1.5});
        assert_ok(toda_lattice_set_cnoidal(lattice, waves[i].mode, waves[i].modulus, 0, &error));
        const state ours = solved(lattice, waves[i].time, TODA_VIEW_STRAIN);
        assert_ok(toda_lattice_set_cnoidal(lattice, waves[i].mode, waves[i].modulus, waves[i].time,
                                           &error));
        const state closed = state_of(lattice, TODA_VIEW_STRAIN);
        assert_near(distance(&ours, &closed), 0, 1e-15 * fabs(waves[i].time));
        toda_lattice_free(lattice);
    }
}

/* A weak bond's a has digits that its a - 1/2 and its r lack. */
static void data_is_exact_in_the_view_that_it_was_written_in(void **unused)
{
    (void)unused;
    const double a[] = {0.1, 0.7, 1e-3, 0.9}, b[] = {0.3, -0.1, 0.2, 0};
    for (toda_view view = TODA_VIEW_AB; view <= TODA_VIEW_DEVIATION; view++) {
        toda_lattice *lattice = ring_of(4);
        assert_ok(toda_lattice_set(lattice, view, 1, 4, a, b, &error));
        const state ours = solved(lattice, 0, view), data = state_of(lattice, view);
        assert_near(distance(&ours, &data), 0, 1e-35);
        check_against_extended(lattice, 300, 12);
    }
    const double q[] = {0.1, 0.7, 1e-3, -0.9};
    for (toda_ends ends = TODA_ENDS_FIXED; ends <= TODA_ENDS_PERIODIC; ends++) {
        toda_lattice *lattice = chain_new((toda_chain){.ends = ends, .particles = 4});
        assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 1, 4, q, b, &error));
        check_against_extended(lattice, 300, 2);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stored_solutions_at_a_billion),
        cmocka_unit_test(rest_stays_at_rest),
        cmocka_unit_test(a_stretched_ring_drifts),
        cmocka_unit_test(small_amplitudes_keep_their_digits),
        cmocka_unit_test(a_tiny_pair_keeps_its_phase_to_the_last_time),
        cmocka_unit_test(violent_kicks_alone_and_in_copies),
        cmocka_unit_test(the_precision_rises_when_it_must),
        cmocka_unit_test(repeated_data_moves_as_one_period_does),
        cmocka_unit_test(the_cnoidal_wave_keeps_its_closed_form),
        cmocka_unit_test(data_is_exact_in_the_view_that_it_was_written_in)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
