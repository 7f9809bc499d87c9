/* Normal modes of chains with an on-site potential. */
#include "support/chains.h"

enum { SITES = 9 };

static toda_chain pinned(toda_ends ends)
{
    return (toda_chain){.potential = TODA_POTENTIAL_HARMONIC,
                        .stiffness = 1.7,
                        .ends = ends,
                        .particles = SITES,
                        .onsite_k2 = 0.6};
}

static void check_energies_add_up(toda_lattice *lattice)
{
    toda_modes *modes;
    double energies[SITES], sum = 0;
    assert_ok(toda_modes_new(&modes, lattice, &error));
    shake(lattice, 1, 5);
    assert_ok(toda_modes_energies(modes, lattice, SITES, energies, &error));
    for (int k = 0; k < SITES; k++)
        sum += energies[k];
    assert_near(sum / energy_of(lattice), 1, 1e-14);
    for (size_t mode = 1; mode <= SITES; mode++) {
        assert_ok(toda_lattice_clear(lattice, &error));
        assert_ok(toda_lattice_add_mode_energy(lattice, mode, 0.3, 0.8, &error));
        assert_near(energy_of(lattice), 0.3, 1e-14);
        assert_ok(toda_modes_energies(modes, lattice, SITES, energies, &error));
        assert_near(energies[mode - 1], 0.3, 1e-14);
    }
    toda_modes_free(modes);
    toda_lattice_free(lattice);
}

static void uniform_modes_carry_the_whole_energy(void **state)
{
    (void)state;
    for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++)
        check_energies_add_up(chain_new(pinned(ends)));
}

static void unequal_modes_carry_the_whole_energy(void **state)
{
    (void)state;
    if (!has_lapack())
        skip();
    for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++)
        check_energies_add_up(disordered_chain_new(pinned(ends), 2));
}

/* A cosine of period L adds A (2 pi / L)^2 to K2. */
static void frequencies_follow_the_dispersion_relation(void **state)
{
    (void)state;
    toda_chain chain = pinned(TODA_ENDS_PERIODIC);
    chain.onsite_cosine = 0.1;
    chain.onsite_period = PI;
    toda_lattice *lattice = chain_new(chain);
    toda_modes *modes;
    assert_ok(toda_modes_new(&modes, lattice, &error));
    for (int k = 1; k <= SITES; k++)
        assert_near(pow(toda_modes_frequency(modes, (size_t)k), 2),
                    1 + 4 * 1.7 * pow(sin(PI * k / SITES), 2), 1e-14);
    toda_modes_free(modes);
    toda_lattice_free(lattice);
}

static void chains_not_at_rest_in_a_well_are_refused(void **state)
{
    (void)state;
    toda_chain chains[] = {pinned(TODA_ENDS_FIXED), pinned(TODA_ENDS_FIXED),
                           pinned(TODA_ENDS_FIXED)};
    const char *const causes[] = {"force", "U''(0) < 0", "wells"};
    chains[0].force = 1;
    chains[1].onsite_k2 = -1;
    chains[2].onsite_cosine = 0.1;
    chains[2].onsite_spacing = 1;
    for (size_t i = 0; i < COUNT_OF(chains); i++) {
        toda_lattice *lattice = chain_new(chains[i]);
        toda_modes *modes;
        double integrals[2];
        assert_refused(toda_modes_new(&modes, lattice, &error), TODA_ERROR_UNSUPPORTED, causes[i]);
        assert_refused(toda_lattice_integrals(lattice, 2, integrals, &error),
                       TODA_ERROR_UNSUPPORTED, i ? "on-site" : "cannot serve");
        toda_lattice_free(lattice);
    }
}

/* A bond with no stiffness, or next to none, lets each part drift by itself. */
static void the_modes_of_a_cut_chain_hold_all_its_energy(void **state)
{
    (void)state;
    const double cuts[] = {0, 1e-40, 1e-18};
    if (!has_lapack())
        skip();
    for (uint64_t c = 0; c < 24; c++) {
        const double cut = cuts[c % 3], springs[] = {1, cut, 1.5, 2, cut, 1, 3};
        toda_lattice *lattice =
            chain_new((toda_chain){.potential = TODA_POTENTIAL_HARMONIC,
                                   .ends = (toda_ends)(TODA_ENDS_WINDOW + c % 4),
                                   .particles = 6,
                                   .springs = springs,
                                   .masses = c < 12 ? NULL : (double[]){1, 2, 3, 1, 5, 2},
                                   .onsite_k4 = 1e-30});
        shake(lattice, 1, c);
        toda_modes *modes;
        double energies[6], sum = 0;
        assert_ok(toda_modes_new(&modes, lattice, &error));
        assert_ok(toda_modes_energies(modes, lattice, 6, energies, &error));
        for (int k = 0; k < 6; k++)
            sum += energies[k];
        assert_near(sum, energy_of(lattice), 1e-11);
        toda_modes_free(modes);
        toda_lattice_free(lattice);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_modes_of_a_cut_chain_hold_all_its_energy),
        cmocka_unit_test(uniform_modes_carry_the_whole_energy),
        cmocka_unit_test(unequal_modes_carry_the_whole_energy),
        cmocka_unit_test(frequencies_follow_the_dispersion_relation),
        cmocka_unit_test(chains_not_at_rest_in_a_well_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
