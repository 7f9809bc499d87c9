#include "ring/rings.h"

/* In x, from action 1 on. */
static state actions_of(const toda_lattice *lattice)
{
    const toda_chain *chain = toda_lattice_chain(lattice);
    state actions = {.count = chain->particles - (chain->ends == TODA_ENDS_PERIODIC)};
    assert_ok(toda_lattice_actions(lattice, actions.count, actions.x, &error));
    return actions;
}

static double largest_of(const state *values)
{
    return distance(values, &(state){.count = values->count});
}

/* Without MPFR, the double-double reference gives the exact solution at a short time. */
static void check_constant(toda_lattice *lattice)
{
    const state before = actions_of(lattice);
#ifdef TODAI_HAVE_MPFR
    const state later = solved(lattice, 1e9, TODA_VIEW_STRAIN);
#else
    const state later = integrated(lattice, 3, TODA_VIEW_STRAIN);
#endif
    put(lattice, &later);
    const state after = actions_of(lattice);
    assert_near(distance(&before, &after) / largest_of(&before), 0, 1e-13);
    toda_lattice_free(lattice);
}

static void they_are_constant_along_exact_solutions(void **unused)
{
    (void)unused;
    uint64_t seed = 1;
    for (int trial = 0; trial < 10; trial++)
        check_constant(random_chain(&seed));
    const double amplitudes[] = {1e-30, 1e-12, 1e-5, 0.02, 6};
    for (size_t i = 0; i < COUNT_OF(amplitudes); i++) {
        toda_lattice *lattice = ring_of(16);
        randomise(lattice, amplitudes[i], &seed);
        check_constant(lattice);
    }
    toda_lattice *kicked = ring_of(16);
    assert_ok(toda_lattice_add_kick(kicked, 3, 50, &error));
    check_constant(kicked);
}

static void check_harmonic(toda_chain chain, double amplitude, double tolerance)
{
    uint64_t seed = 2;
    toda_lattice *lattice = chain_new(chain);
    for (size_t mode = 1; mode < chain.particles; mode++)
        assert_ok(toda_lattice_add_mode(lattice, mode, random_between(&seed, 0, amplitude),
                                        random_between(&seed, 0, 6), &error));
    const state actions = actions_of(lattice);
    state expected = {.count = actions.count};
    toda_modes *modes = NULL;
    assert_ok(toda_modes_new(&modes, lattice, &error));
    assert_ok(toda_modes_energies(modes, lattice, expected.count, expected.x, &error));
    for (size_t k = 0; k < expected.count; k++)
        expected.x[k] /= toda_modes_frequency(modes, k + 1);
    assert_near(distance(&actions, &expected) / largest_of(&expected), 0, tolerance);
    toda_modes_free(modes);
    toda_lattice_free(lattice);
}

static void they_tend_to_energy_over_frequency(void **unused)
{
    (void)unused;
    const double masses[] = {2, 2, 2, 2, 2, 2, 2, 2, 2};
    for (toda_ends ends = TODA_ENDS_FIXED; ends <= TODA_ENDS_PERIODIC; ends++) {
        toda_chain chain = {.ends = ends, .particles = 9, .stiffness = 3, .masses = masses};
        check_harmonic(chain, 1e-6, 1e-5);
        check_harmonic(chain, 1e-12, 1e-11);
        check_harmonic(chain, 1e-100, 2e-14);
        chain.potential = TODA_POTENTIAL_BETA;
        chain.beta = 1;
        check_harmonic(chain, 2, 2e-14);
        chain.potential = TODA_POTENTIAL_ALPHA_BETA;
        chain.alpha = 0.25;
        check_harmonic(chain, 1e-9, 1e-8);
    }
}

/* The action is the area within the orbit over 2 pi. For two particles that is the integral of
 * sqrt(E + 2 - 2 cosh r) / pi between the turning points; mpmath gave it for E = 9. */
static void a_pair_has_the_area_of_its_orbit(void **unused)
{
    (void)unused;
    toda_lattice *lattice = ring_of(2);
    put(lattice, &(state){.y = {0, 3, -3}});
    assert_near(actions_of(lattice).x[0], 3.75496771510329067, 2e-15);
    toda_lattice_free(lattice);
}

static void a_cnoidal_wave_opens_one_gap_and_rest_none(void **unused)
{
    (void)unused;
    toda_lattice *lattice = ring_of(10);
    state actions = actions_of(lattice);
    assert_true(largest_of(&actions) == 0);
    assert_ok(toda_lattice_set_cnoidal(lattice, 3, 0.9, 0, &error));
    actions = actions_of(lattice);
    assert_true(actions.x[2] > 0.1);
    actions.x[2] = 0;
    assert_near(largest_of(&actions), 0, 1e-30);
    toda_lattice_free(lattice);
}

static int stop_past_half(double fraction, void *context)
{
    (void)context;
    return fraction > 0.5;
}

static void refusals_and_stops(void **unused)
{
    (void)unused;
    double actions[MOST_SITES];
    toda_lattice *ring = ring_of(100), *line = chain_new((toda_chain){0});
    toda_lattice *huge = ring_of(TODA_RING_MAX_PARTICLES + 1);
    toda_lattice *loose = chain_new((toda_chain){.ends = TODA_ENDS_FREE, .particles = 3});
    assert_refused(toda_lattice_actions(ring, 100, actions, &error), TODA_ERROR_ARGUMENT, "has 99");
    assert_refused(toda_lattice_actions(line, 1, actions, &error), TODA_ERROR_UNSUPPORTED, "Lax");
    assert_refused(toda_lattice_actions(loose, 1, actions, &error), TODA_ERROR_UNSUPPORTED, "free");
    assert_refused(toda_lattice_actions(huge, 1, actions, &error), TODA_ERROR_LIMIT, "2048");
    for (long failing = 0; failing < 2; failing++) {
        fail_allocation_after(failing);
        assert_refused(toda_lattice_actions(ring, 1, actions, &error), TODA_ERROR_MEMORY, "memory");
    }
    assert_ok(toda_lattice_set_progress(ring, stop_past_half, NULL, &error));
    assert_refused(toda_lattice_actions(ring, 99, actions, &error), TODA_STOPPED, "stopped");
    toda_lattice_free(ring);
    toda_lattice_free(line);
    toda_lattice_free(huge);
    toda_lattice_free(loose);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(they_are_constant_along_exact_solutions),
                                       cmocka_unit_test(they_tend_to_energy_over_frequency),
                                       cmocka_unit_test(a_pair_has_the_area_of_its_orbit),
                                       cmocka_unit_test(a_cnoidal_wave_opens_one_gap_and_rest_none),
                                       cmocka_unit_test(refusals_and_stops)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
