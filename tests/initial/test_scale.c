/* toda_lattice_scale_energy(). */
#include "support/chains.h"

enum { SITES = 7 };

static void any_chain_reaches_any_energy_by_one_factor(void **state)
{
    (void)state;
    const double energies[] = {1e-30, 1e-3, 0.9};
    uint64_t seed = 0;
    for (toda_potential v = 0; toda_potential_name(v) && v <= TODA_POTENTIAL_ROTOR;
         v = next_built_in(v))
        for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++) {
            toda_chain chain = example_chain(v, ends, SITES);
            chain.onsite_k4 = (double)(++seed % 2);
            toda_lattice *lattice = disordered_chain_new(chain, seed);
            shake(lattice, 0.3, seed);
            assert_ok(toda_lattice_set_clock(lattice, 5, 2, &error));
            double before[2 * SITES], after[2 * SITES];
            assert_ok(
                toda_lattice_get(lattice, TODA_VIEW_QP, 1, SITES, before, before + SITES, &error));
            const double energy = energies[seed % 3];
            assert_ok(toda_lattice_scale_energy(lattice, energy, &error));
            assert_near(energy_of(lattice) / energy, 1, 2e-15);
            assert_ok(
                toda_lattice_get(lattice, TODA_VIEW_QP, 1, SITES, after, after + SITES, &error));
            for (int i = 0; i < 2 * SITES; i++)
                assert_near(after[i] * (before[SITES] / after[SITES]), before[i], 1e-15);
            assert_true(toda_lattice_time(lattice) == 5 && after[SITES] / before[SITES] > 0);
            toda_lattice_free(lattice);
        }
}

static void a_stretched_ring_and_the_infinite_lattice_scale_their_strains(void **state)
{
    (void)state;
    for (int is_ring = 0; is_ring < 2; is_ring++) {
        toda_lattice *lattice =
            chain_new((toda_chain){.potential = TODA_POTENTIAL_HARMONIC,
                                   .ends = is_ring ? TODA_ENDS_PERIODIC : TODA_ENDS_INFINITE,
                                   .particles = is_ring ? 2 : 0});
        double r[] = {3, 4};
        assert_ok(toda_lattice_set(lattice, TODA_VIEW_STRAIN, 1, 2, r, NULL, &error));
        assert_ok(toda_lattice_scale_energy(lattice, 50, &error));
        assert_ok(toda_lattice_get(lattice, TODA_VIEW_STRAIN, 1, 2, r, NULL, &error));
        assert_near(r[0], 6, 1e-14);
        assert_near(r[1], 8, 1e-14);
        assert_ok(toda_lattice_scale_energy(lattice, 0, &error));
        assert_near(energy_of(lattice), 0, 0);
        toda_lattice_free(lattice);
    }
}

static toda_status scale_to_two(toda_lattice *lattice, toda_error *error)
{
    return toda_lattice_scale_energy(lattice, 2, error);
}

static void energies_out_of_reach_are_refused(void **state)
{
    (void)state;
    toda_lattice *lattice = chain_new(
        (toda_chain){.potential = TODA_POTENTIAL_MORSE, .ends = TODA_ENDS_FREE, .particles = 2});
    assert_refused(scale_to_two(lattice, &error), TODA_ERROR_ARGUMENT, "the nearest has 0");
    assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 2, 1, &(double){1}, NULL, &error));
    const double energy = energy_of(lattice);
    assert_refused(scale_to_two(lattice, &error), TODA_ERROR_ARGUMENT, "the nearest has 0.5");
    assert_refused(toda_lattice_scale_energy(lattice, -1, &error), TODA_ERROR_ARGUMENT,
                   "no multiple");
    assert_refused(toda_lattice_scale_energy(lattice, NAN, &error), TODA_ERROR_ARGUMENT, "finite");
    assert_near(energy_of(lattice), energy, 0);
    assert_ok(toda_lattice_add_kick(lattice, 1, 1, &error));
    check_all_or_nothing(lattice, scale_to_two);
    assert_near(energy_of(lattice), 2, 1e-15);
    toda_lattice_free(lattice);
}

/* Under a force, E = x^2 - x for one particle between two springs. */
static void a_loaded_chain_reaches_a_negative_energy(void **state)
{
    (void)state;
    toda_lattice *lattice = chain_new((toda_chain){
        .potential = TODA_POTENTIAL_HARMONIC, .ends = TODA_ENDS_FIXED, .particles = 1, .force = 1});
    double q = 2;
    assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 1, 1, &q, NULL, &error));
    assert_ok(toda_lattice_scale_energy(lattice, -0.21, &error));
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, 1, &q, NULL, &error));
    assert_near(q, 0.7, 1e-15);
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_chain_reaches_any_energy_by_one_factor),
        cmocka_unit_test(a_stretched_ring_and_the_infinite_lattice_scale_their_strains),
        cmocka_unit_test(energies_out_of_reach_are_refused),
        cmocka_unit_test(a_loaded_chain_reaches_a_negative_energy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
