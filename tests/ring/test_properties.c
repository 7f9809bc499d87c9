/* Seeded properties of the exact ring, on random chains. TODA_RING_TRIALS asks for more. */
#include <stdlib.h>

#include "ring/rings.h"

static int trials(void)
{
    const char *asked = getenv("TODA_RING_TRIALS");
    return asked ? (int)strtol(asked, NULL, 10) : 12;
}

static double random_time(uint64_t *seed, double least_power, double greatest_power)
{
    const double size = pow(10, random_between(seed, least_power, greatest_power));
    return random_between(seed, 0, 1) < 0.5 ? -size : size;
}

static void it_agrees_with_extended_in_every_view(void **unused)
{
    (void)unused;
    uint64_t seed = 1;
    for (int trial = 0; trial < 2 * trials(); trial++) {
        toda_lattice *lattice = random_chain(&seed);
        const double time = random_time(&seed, -3, 1.7);
        const toda_view view = (toda_view)(trial % 4);
        const state ours = solved(lattice, time, view), theirs = integrated(lattice, time, view);
        for (size_t n = 0; n < ours.count; n++) {
            assert_near(ours.x[n], theirs.x[n], ours.estimate[n] + theirs.estimate[n]);
            assert_near(ours.y[n], theirs.y[n], ours.estimate[n] + theirs.estimate[n]);
        }
        toda_lattice_free(lattice);
    }
}

static void its_displacements_are_a_steppers(void **unused)
{
    (void)unused;
    uint64_t seed = 6;
    for (int trial = 0; trial < trials(); trial++) {
        toda_lattice *lattice = random_chain(&seed);
        assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 1, 1, &(double){0.5}, NULL, &error));
        const double time = random_time(&seed, -1, 0.5);
        const state ours = solved(lattice, time, TODA_VIEW_QP);
        advance(lattice, "srkn6b", time, 2e-3);
        const state stepped = state_of(lattice, TODA_VIEW_QP);
        assert_near(distance(&ours, &stepped), 0, 1e-11);
        toda_lattice_free(lattice);
    }
}

/* The state at s is rounded to doubles, and that error grows with the time after it. */
static void solving_to_s_and_on_to_t_is_solving_to_t(void **unused)
{
    (void)unused;
    uint64_t seed = 2;
    for (int trial = 0; trial < trials(); trial++) {
        toda_lattice *lattice = random_chain(&seed);
        const double s = round(random_time(&seed, 0, 14.9)), rest = round(random_time(&seed, 1, 3));
        const state direct = solved(lattice, s + rest, TODA_VIEW_STRAIN);
        const state halfway = solved(lattice, s, TODA_VIEW_STRAIN);
        put(lattice, &halfway);
        const state resumed = solved(lattice, rest, TODA_VIEW_STRAIN);
        assert_near(distance(&direct, &resumed), 0, 2e-15 * fabs(rest));
        toda_lattice_free(lattice);
    }
}

static void reversing_the_momenta_reverses_time(void **unused)
{
    (void)unused;
    uint64_t seed = 3;
    for (int trial = 0; trial < trials(); trial++) {
        toda_lattice *lattice = random_chain(&seed);
        const double time = random_time(&seed, 0, 15);
        const state back = solved(lattice, -time, TODA_VIEW_QP);
        state data = state_of(lattice, TODA_VIEW_STRAIN);
        for (size_t n = 0; n < data.count; n++)
            data.y[n] = -data.y[n];
        put(lattice, &data);
        const state forth = solved(lattice, time, TODA_VIEW_QP);
        for (size_t n = 0; n < data.count; n++) {
            assert_near(forth.x[n], back.x[n], 2 * back.estimate[n]);
            assert_near(forth.y[n], -back.y[n], 4e-16 * fabs(back.y[n]) + 1e-17);
        }
        toda_lattice_free(lattice);
    }
}

static void rotating_the_ring_rotates_the_solution(void **unused)
{
    (void)unused;
    uint64_t seed = 4;
    for (int trial = 0; trial < trials(); trial++) {
        const size_t particles = (size_t)random_between(&seed, 2, 12);
        const size_t turn = (size_t)random_between(&seed, 1, (double)particles);
        const double time = random_time(&seed, 0, 15);
        toda_lattice *lattice = ring_of(particles);
        randomise(lattice, pow(10, random_between(&seed, -6, 1)), &seed);
        const state plain = solved(lattice, time, TODA_VIEW_STRAIN);
        state data = {0};
        assert_ok(toda_lattice_get(lattice, TODA_VIEW_STRAIN, (int64_t)turn, particles + 1, data.x,
                                   data.y, &error));
        put(lattice, &data);
        const state turned = solved(lattice, time, TODA_VIEW_STRAIN);
        for (size_t n = 0; n < particles; n++) {
            assert_near(turned.x[n], plain.x[(n + turn) % particles], 2 * turned.estimate[n]);
            assert_near(turned.y[n], plain.y[(n + turn) % particles], 2 * turned.estimate[n]);
        }
        toda_lattice_free(lattice);
    }
}

static void a_series_holds_the_single_solutions(void **unused)
{
    (void)unused;
    enum { EVEN = 40, TIMES = EVEN + 5 };
    uint64_t seed = 5;
    for (int trial = 0; trial < trials() / 4; trial++) {
        toda_lattice *lattice = random_chain(&seed);
        const double spacing = random_time(&seed, -3, 9);
        double times[TIMES] = {[EVEN] = -7e10, -7e10, 1e-5, 0, 3}, x[TIMES], y[TIMES], doubt[TIMES];
        for (int i = 0; i < EVEN; i++)
            times[i] = trial % 2 ? ldexp(spacing, i - EVEN / 2) : i * spacing;
        toda_ring *ring = NULL;
        assert_ok(toda_ring_new(&ring, lattice, NULL, &error));
        assert_ok(
            toda_ring_solve_times(ring, TIMES, times, TODA_VIEW_AB, 1, 1, x, y, doubt, &error));
        for (int i = EVEN - 2; i < TIMES; i++) {
            const state single = solved(lattice, times[i], TODA_VIEW_AB);
            assert_near(x[i], single.x[1], doubt[i] + single.estimate[1]);
            assert_near(y[i], single.y[1], doubt[i] + single.estimate[1]);
        }
        toda_ring_free(ring);
        toda_lattice_free(lattice);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(it_agrees_with_extended_in_every_view),
                                       cmocka_unit_test(its_displacements_are_a_steppers),
                                       cmocka_unit_test(solving_to_s_and_on_to_t_is_solving_to_t),
                                       cmocka_unit_test(reversing_the_momenta_reverses_time),
                                       cmocka_unit_test(rotating_the_ring_rotates_the_solution),
                                       cmocka_unit_test(a_series_holds_the_single_solutions)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
