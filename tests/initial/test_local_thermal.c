/* Thermal states whose temperature differs from site to site. */
#include "initial/draws.h"

enum { LONG = 6000 };

static double temperatures[LONG], q[LONG], p[LONG], r[LONG + 1], slope[LONG + 1];

static void make_halves(size_t count, double left, double right)
{
    for (size_t i = 0; i < count; i++)
        temperatures[i] = 2 * i < count ? left : right;
}

/* In each half, the variance of a bond's force is T <V''>, and its mean is the common pressure. */
static void two_halves_have_their_temperatures_and_one_pressure(void **state)
{
    (void)state;
    make_halves(LONG, 2, 0.25);
    for (int at_pressure = 0; at_pressure < 2; at_pressure++) {
        toda_lattice *lattice =
            chain_new((toda_chain){.ends = TODA_ENDS_PERIODIC, .particles = LONG});
        draw_soundly(lattice,
                     (toda_thermal){.temperatures = temperatures,
                                    .at_pressure = at_pressure,
                                    .pressure = 0.5 * at_pressure},
                     NULL, p);
        tally kinetic[2] = {{0}}, curvature[2] = {{0}}, variance[2] = {{0}};
        double length = 0, momentum = 0, mean = 0;
        for (size_t i = read_bonds(lattice, r, slope); i--;) {
            length += r[i];
            momentum += p[i];
            mean += exp(-r[i]) / LONG;
        }
        for (size_t i = 0; i < LONG; i++) {
            add(&kinetic[2 * i / LONG], p[i] * p[i]);
            add(&curvature[2 * i / LONG], exp(-r[i]));
            add(&variance[2 * i / LONG], pow(exp(-r[i]) - mean, 2) / mean);
        }
        for (int half = 0; half < 2; half++) {
            const double temperature = half ? 0.25 : 2;
            check_mean(kinetic[half], temperature, temperature);
            check_mean(variance[half], temperature, 3 * temperature);
        }
        assert_near(curvature[0].sum / curvature[0].count, curvature[1].sum / curvature[1].count,
                    0.15);
        assert_near(at_pressure ? mean - 1.5 : fabs(length) + fabs(momentum), 0,
                    at_pressure ? 0.07 : 1e-9);
        toda_lattice_free(lattice);
    }
}

/* With weak bonds, each particle is an oscillator at its own temperature about f / K2. A small K4
 * sends the second draw through the Markov chain. */
static void pinned_particles_have_their_temperatures_about_the_minimum(void **state)
{
    (void)state;
    make_halves(600, 1, 0.01);
    for (int by_moves = 0; by_moves < 2; by_moves++) {
        toda_lattice *lattice = chain_new((toda_chain){.potential = TODA_POTENTIAL_HARMONIC,
                                                       .ends = TODA_ENDS_FREE,
                                                       .particles = 600,
                                                       .stiffness = 1e-6,
                                                       .onsite_k2 = 2,
                                                       .onsite_k4 = 1e-12 * by_moves,
                                                       .force = 6});
        tally squares[2] = {{0}};
        for (uint64_t seed = 0; seed < 3; seed++) {
            draw_soundly(lattice, (toda_thermal){.temperatures = temperatures, .seed = seed}, q,
                         NULL);
            for (size_t i = 0; i < 600; i++)
                add(&squares[i / 300], 2 * pow(q[i] - 3, 2));
        }
        check_mean(squares[0], 1, 2);
        check_mean(squares[1], 0.01, 0.02);
        toda_lattice_free(lattice);
    }
}

static void a_half_at_zero_is_in_balance(void **state)
{
    (void)state;
    const toda_chain chains[] = {
        {.ends = TODA_ENDS_FREE},
        {.ends = TODA_ENDS_FIXED},
        {.ends = TODA_ENDS_PERIODIC, .potential = TODA_POTENTIAL_HARMONIC},
        {.ends = TODA_ENDS_FIXED, .onsite_k4 = 1},
        {.ends = TODA_ENDS_FREE, .potential = TODA_POTENTIAL_HARMONIC, .onsite_k2 = 1}};
    make_halves(20, 1, 0);
    for (size_t c = 0; c < COUNT_OF(chains); c++) {
        toda_chain chain = chains[c];
        chain.particles = 20;
        toda_lattice *lattice = chain_new(chain);
        draw_soundly(lattice, (toda_thermal){.temperatures = temperatures}, NULL, p);
        read_bonds(lattice, r, slope);
        for (int i = 11; i < 18; i++) {
            assert_near(p[i], 0, 0);
            assert_near(slope[i + 1], slope[i], 1e-12);
        }
        assert_true(p[3] != 0 && fabs(slope[3] - slope[4]) > 1e-4);
        toda_lattice_free(lattice);
    }
}

static void equal_temperatures_are_one_temperature(void **state)
{
    (void)state;
    toda_lattice *lattice = chain_new((toda_chain){.ends = TODA_ENDS_FIXED, .particles = 9});
    make_halves(9, 0.7, 0.7);
    draw_soundly(lattice, (toda_thermal){.temperature = 0.7}, q, NULL);
    draw_soundly(lattice, (toda_thermal){.temperature = 5, .temperatures = temperatures}, r, NULL);
    assert_memory_equal(q, r, 9 * sizeof *q);
    temperatures[4] = -1;
    assert_refused(try_draw(lattice, (toda_thermal){.temperatures = temperatures}, &error),
                   TODA_ERROR_ARGUMENT, "temperatures[4]");
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_halves_have_their_temperatures_and_one_pressure),
        cmocka_unit_test(pinned_particles_have_their_temperatures_about_the_minimum),
        cmocka_unit_test(a_half_at_zero_is_in_balance),
        cmocka_unit_test(equal_temperatures_are_one_temperature),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
