/* The largest inputs that the manual promises to solve, against the double-double reference. */
#include "support/testing.h"

enum { WIDEST = 4096, LONGEST_RING = 2048 };

static double x[WIDEST], y[WIDEST], estimate[WIDEST];

static void randomise(toda_lattice *lattice, toda_view view, size_t count, double size)
{
    uint64_t seed = 1;
    for (size_t i = 0; i < count; i++) {
        x[i] = random_between(&seed, -size, size);
        y[i] = random_between(&seed, -size, size);
    }
    assert_ok(toda_lattice_set(lattice, view, 1, count, x, y, &error));
}

static void compare(const toda_lattice *lattice, double time, toda_view view, int64_t first,
                    size_t count)
{
    static double true_x[WIDEST], true_y[WIDEST], slack[WIDEST];
    toda_extended *extended;
    assert_ok(toda_extended_new(&extended, lattice, NULL, &error));
    assert_ok(toda_extended_advance(extended, time, &error));
    assert_ok(toda_extended_get(extended, view, first, count, true_x, true_y, slack, &error));
    toda_extended_free(extended);
    for (size_t i = 0; i < count; i++) {
        assert_near(estimate[i] + slack[i], 0, 1e-11);
        assert_near(x[i], true_x[i], estimate[i] + slack[i]);
        assert_near(y[i], true_y[i], estimate[i] + slack[i]);
    }
}

static void the_widest_data_is_solved(void **state)
{
    (void)state;
    enum { WINDOW = 8 };
    const double time = 10;
    toda_lattice *lattice;
    toda_scattering *scattering;
    assert_ok(toda_lattice_new(&lattice, &(toda_chain){.size = sizeof(toda_chain)}, &error));
    randomise(lattice, TODA_VIEW_DEVIATION, WIDEST, 0.001);
    assert_ok(toda_scattering_new(&scattering, lattice, NULL, &error));
    for (int64_t first = -WINDOW / 2; first < WIDEST; first += WIDEST / 2) {
        assert_ok(toda_scattering_solve(scattering, time, first, WINDOW, x, y, estimate, &error));
        compare(lattice, time, TODA_VIEW_DEVIATION, first, WINDOW);
    }
    toda_scattering_free(scattering);
    toda_lattice_free(lattice);
}

static void the_longest_ring_is_solved(void **state)
{
    (void)state;
#ifndef TODAI_HAVE_MPFR
    skip();
#endif
    const toda_chain chain = {
        .size = sizeof chain, .ends = TODA_ENDS_PERIODIC, .particles = LONGEST_RING};
    const double time = 1;
    toda_lattice *lattice;
    toda_ring *ring;
    assert_ok(toda_lattice_new(&lattice, &chain, &error));
    randomise(lattice, TODA_VIEW_STRAIN, LONGEST_RING, 0.5);
    assert_ok(toda_ring_new(&ring, lattice, NULL, &error));
    assert_ok(
        toda_ring_solve(ring, time, TODA_VIEW_STRAIN, 1, LONGEST_RING, x, y, estimate, &error));
    compare(lattice, time, TODA_VIEW_STRAIN, 1, LONGEST_RING);
    toda_ring_free(ring);
    toda_lattice_free(lattice);
}

/* An argument names the one test to run. */
int main(int argc, char **argv)
{
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_widest_data_is_solved),
                                       cmocka_unit_test(the_longest_ring_is_solved)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
