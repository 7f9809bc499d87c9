/* Langevin baths on a chain's two ends. Tolerances are four standard errors or more, measured over
 * seeds. */
#include "support/chains.h"

enum { PARTICLES = 6, SAMPLES = 100000 };

typedef struct averages {
    double temperature[PARTICLES], virial, current[PARTICLES - 1];
} averages;

static averages run(toda_lattice *lattice, double left, double right)
{
    const toda_bath baths[] = {{1, left, 1}, {PARTICLES, right, 1}};
    const double *masses = toda_lattice_chain(lattice)->masses;
    toda_stepper *stepper = stepper_new(
        lattice, "baoab", (toda_stepper_options){.baths = baths, .bath_count = 2, .seed = 11});
    assert_ok(toda_stepper_run(stepper, 0.05, 10000, NULL, &error));
    averages mean = {0};
    for (int sample = 0; sample < SAMPLES; sample++) {
        double r[PARTICLES + 1], p[PARTICLES + 1], slope[PARTICLES + 1], current[PARTICLES - 1];
        assert_ok(toda_stepper_run(stepper, 0.05, 20, NULL, &error));
        assert_ok(toda_lattice_get(lattice, TODA_VIEW_STRAIN, 0, PARTICLES + 1, r, p, &error));
        assert_ok(toda_lattice_potential(lattice, 0, PARTICLES + 1, r, NULL, slope, NULL, &error));
        assert_ok(toda_lattice_heat_currents(lattice, 1, PARTICLES - 1, current, &error));
        for (int i = 0; i < PARTICLES; i++)
            mean.temperature[i] += p[i + 1] * p[i + 1] / (masses ? masses[i] : 1) / SAMPLES;
        for (int i = 0; i <= PARTICLES; i++)
            mean.virial += r[i] * slope[i] / PARTICLES / SAMPLES;
        for (int i = 0; i < PARTICLES - 1; i++)
            mean.current[i] += current[i] / SAMPLES;
    }
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
    return mean;
}

static void equal_baths_bring_equipartition(void **state)
{
    (void)state;
    const toda_chain chain = example_chain(TODA_POTENTIAL_BETA, TODA_ENDS_FIXED, PARTICLES);
    const averages mean = run(disordered_chain_new(chain, 1), 0.7, 0.7);
    for (int i = 0; i < PARTICLES; i++)
        assert_near(mean.temperature[i], 0.7, 0.028);
    assert_near(mean.virial, 0.7, 0.02);
    for (int i = 0; i < PARTICLES - 1; i++)
        assert_near(mean.current[i], 0, 0.006);
}

/* What each bath gives is friction (T - <p^2 / m>), and all of it crosses every bond. */
static void unequal_baths_drive_a_steady_current(void **state)
{
    (void)state;
    const averages mean =
        run(chain_new(example_chain(TODA_POTENTIAL_BETA, TODA_ENDS_FIXED, PARTICLES)), 2, 0.5);
    assert_true(mean.current[0] > 0.15);
    for (int i = 1; i < PARTICLES - 1; i++)
        assert_near(mean.current[i], mean.current[0], 0.015);
    assert_near(2 - mean.temperature[0], mean.current[0], 0.04);
    assert_near(mean.temperature[PARTICLES - 1] - 0.5, mean.current[0], 0.03);
}

/* Rieder, Lebowitz and Lieb's current for k = m = friction = 1 is (3 - sqrt 5) / 4 per degree in a
 * long chain, and six particles are within 1e-4 of it. */
static void the_harmonic_current_has_its_closed_form(void **state)
{
    (void)state;
    const toda_chain chain = {
        .potential = TODA_POTENTIAL_HARMONIC, .ends = TODA_ENDS_FIXED, .particles = PARTICLES};
    const averages mean = run(chain_new(chain), 1, 0);
    for (int i = 0; i < PARTICLES - 1; i++)
        assert_near(mean.current[i], (3 - sqrt(5)) / 4, 0.006);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(equal_baths_bring_equipartition),
        cmocka_unit_test(unequal_baths_drive_a_steady_current),
        cmocka_unit_test(the_harmonic_current_has_its_closed_form),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
