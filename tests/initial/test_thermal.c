#include "support/chains.h"

enum { LONG = 20000 };

typedef struct moments {
    double r, r2, slope, virial, p2, p4;
} moments;

static moments measure(const toda_lattice *lattice)
{
    static double r[LONG + 1], p[LONG + 1], slope[LONG + 1];
    int64_t first;
    size_t count;
    toda_lattice_bonds(lattice, &first, &count);
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_STRAIN, first, count, r, p, &error));
    assert_ok(toda_lattice_potential(lattice, first, count, r, NULL, slope, NULL, &error));
    moments mean = {0};
    for (size_t i = 0; i < count; i++) {
        const double weight = 1 / (double)count;
        mean.r += weight * r[i];
        mean.r2 += weight * r[i] * r[i];
        mean.slope += weight * slope[i];
        mean.virial += weight * r[i] * slope[i];
        mean.p2 += weight * p[i] * p[i];
        mean.p4 += weight * pow(p[i], 4);
    }
    return mean;
}

/* In any Gibbs state of zero length or zero pressure, <r V'> = <p^2> = T. The tolerances here are
 * four standard errors or so. */
static void every_potential_obeys_equipartition(void **state)
{
    (void)state;
    for (toda_potential potential = 0; potential < TODA_POTENTIAL_CALLBACK; potential++) {
        const toda_ends ends = potential % 2 ? TODA_ENDS_FIXED : TODA_ENDS_PERIODIC;
        const double temperature = potential == TODA_POTENTIAL_ALPHA ? 0.2 : 1.5;
        toda_lattice *lattice = chain_new(example_chain(potential, ends, LONG));
        assert_ok(toda_lattice_set_thermal(lattice, temperature, potential, &error));
        const moments mean = measure(lattice);
        assert_near(mean.r, 0, 1e-13);
        assert_near(mean.virial / temperature, 1, 0.06);
        assert_near(mean.p2 / temperature, 1, 0.04);
        assert_near(mean.p4 / (mean.p2 * mean.p2), 3, 0.14);
        toda_lattice_free(lattice);
    }
}

/* exp(-r) / T has a gamma distribution of shape 1 / T, so r's moments are polygamma values. */
static void a_free_toda_chain_has_its_exact_moments(void **state)
{
    (void)state;
    const double euler = 0.5772156649015329;
    toda_lattice *lattice = chain_new((toda_chain){.ends = TODA_ENDS_FREE, .particles = LONG});
    assert_ok(toda_lattice_set_thermal(lattice, 2, 1, &error));
    const moments mean = measure(lattice);
    assert_near(mean.r, euler + log(2), 0.063);
    assert_near(mean.r2 - mean.r * mean.r, PI * PI / 2, 0.35);
    assert_near(mean.slope, 0, 0.04);
    assert_ok(toda_lattice_set_thermal(lattice, 1e6, 1, &error));
    assert_near(measure(lattice).r / 1e6, 1, 0.03);
    toda_lattice_free(lattice);
}

static void short_disordered_chains_have_half_t_for_each_freedom(void **state)
{
    (void)state;
    enum { DRAWS = 3000 };
    for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++) {
        for (size_t count = 1; count <= 3; count++) {
            const bool floats = ends == TODA_ENDS_PERIODIC || ends == TODA_ENDS_FREE;
            toda_lattice *lattice =
                disordered_chain_new(example_chain(TODA_POTENTIAL_HARMONIC, ends, count), 4);
            double sum = 0, momentum;
            for (uint64_t seed = 0; seed < DRAWS; seed++) {
                assert_ok(toda_lattice_set_thermal(lattice, 0.5, seed, &error));
                sum += energy_of(lattice) / 0.5;
            }
            const double modes = (double)(count - floats);
            assert_near(sum / DRAWS, modes, 4 * sqrt(modes / DRAWS));
            assert_ok(toda_lattice_momentum(lattice, &momentum, &error));
            assert_true(floats == (fabs(momentum) < 1e-15));
            toda_lattice_free(lattice);
        }
    }
}

static void bonds_stay_whole(void **state)
{
    (void)state;
    static const struct {
        toda_chain chain;
        double longest;
    } cases[] = {
        {{.potential = TODA_POTENTIAL_ALPHA, .alpha = -0.5}, 2},
        {{.potential = TODA_POTENTIAL_BETA, .beta = -0.25}, 2},
        {{.potential = TODA_POTENTIAL_MORSE, .decay = 2}, 2.5},
        {{.potential = TODA_POTENTIAL_LENNARD_JONES}, 1.5},
        {{.potential = TODA_POTENTIAL_HERTZ}, 0},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        toda_chain chain = cases[i].chain;
        chain.ends = TODA_ENDS_WINDOW;
        chain.particles = 500;
        toda_lattice *lattice = chain_new(chain);
        double r[500], longest = -INFINITY;
        assert_ok(toda_lattice_set_thermal(lattice, 3, 1, &error));
        assert_ok(toda_lattice_get(lattice, TODA_VIEW_STRAIN, 1, COUNT_OF(r), r, NULL, &error));
        for (size_t j = 0; j < COUNT_OF(r); j++)
            longest = fmax(longest, r[j]);
        assert_near(longest, cases[i].longest - 0.05, 0.05);
        toda_lattice_free(lattice);
    }
}

static toda_status heat(toda_lattice *lattice, toda_error *error)
{
    return toda_lattice_set_thermal(lattice, 1, 8, error);
}

static void the_seed_decides_the_state(void **state)
{
    (void)state;
    toda_lattice *lattice = chain_new(example_chain(TODA_POTENTIAL_BETA, TODA_ENDS_FIXED, 9));
    assert_ok(heat(lattice, &error));
    const double energy = energy_of(lattice);
    assert_ok(toda_lattice_set_thermal(lattice, 1, 9, &error));
    assert_true(energy_of(lattice) != energy);
    check_all_or_nothing(lattice, heat);
    assert_refused(toda_lattice_set_thermal(lattice, -1, 0, &error), TODA_ERROR_ARGUMENT, "temp");
    assert_refused(toda_lattice_set_thermal(lattice, NAN, 0, &error), TODA_ERROR_ARGUMENT, "temp");
    assert_near(energy_of(lattice), energy, 0);
    assert_ok(toda_lattice_set_thermal(lattice, 0, 9, &error));
    assert_near(energy_of(lattice), 0, 0);
    toda_lattice_free(lattice);
    lattice = chain_new((toda_chain){0});
    assert_refused(heat(lattice, &error), TODA_ERROR_UNSUPPORTED, "finite");
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_potential_obeys_equipartition),
        cmocka_unit_test(a_free_toda_chain_has_its_exact_moments),
        cmocka_unit_test(short_disordered_chains_have_half_t_for_each_freedom),
        cmocka_unit_test(bonds_stay_whole),
        cmocka_unit_test(the_seed_decides_the_state),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
