/* The modes of chains that are written as formulas, with couplings at any distance. */
#include "support/chains.h"

enum { SITES = 12 };

static toda_modes *modes_of(const toda_lattice *lattice)
{
    toda_modes *modes = NULL;
    assert_ok(toda_modes_new(&modes, lattice, &error));
    return modes;
}

/* omega^2 = 4 (sum of k[d] sin^2(theta d / 2)). Across an even ring there are half as many pairs.
 */
static void a_uniform_ring_has_its_dispersion(void **state)
{
    (void)state;
    for (size_t count = SITES - 1; count <= SITES; count++) {
        toda_lattice *lattice =
            chain_new((toda_chain){.potential_formula = "-0.2*r^2/2 + r^4",
                                   .coupling_formula = "all:(1 - cos(r))/d; 2:0.15*r^2",
                                   .onsite_formula = "0.1*cosh(q)",
                                   .ends = TODA_ENDS_PERIODIC,
                                   .particles = count});
        toda_modes *modes = modes_of(lattice);
        for (size_t k = 1; k <= count; k++) {
            double square = 0.1;
            for (size_t d = 1; 2 * d <= count; d++)
                square += 4 * pow(sin(PI * (double)(k * d) / (double)count), 2) *
                          ((2 * d == count ? 0.5 : 1) / (double)d + (d == 1   ? -0.2
                                                                     : d == 2 ? 0.3
                                                                              : 0));
            assert_near(toda_modes_frequency(modes, k), sqrt(square), 1e-14);
        }
        toda_modes_free(modes);
        toda_lattice_free(lattice);
    }
}

/* A harmonic chain's modes hold all its energy, and each keeps its own as the chain moves. */
static void check_modes(toda_lattice *lattice)
{
    toda_modes *modes = modes_of(lattice);
    double before[SITES], after[SITES], sum = 0;
    assert_ok(toda_lattice_add_mode_energy(lattice, 3, 0.25, 0.4, &error));
    assert_ok(toda_modes_energies(modes, lattice, SITES, before, &error));
    assert_near(before[2], 0.25, 1e-13);
    assert_near(energy_of(lattice), 0.25, 1e-13);
    shake(lattice, 1, 5);
    assert_ok(toda_modes_energies(modes, lattice, SITES, before, &error));
    for (int k = 0; k < SITES; k++)
        sum += before[k];
    assert_near(sum / energy_of(lattice), 1, 1e-13);
    advance(lattice, "sb3a", 2, 0.005);
    assert_ok(toda_modes_energies(modes, lattice, SITES, after, &error));
    for (int k = 0; k < SITES; k++)
        assert_near(after[k], before[k], 1e-7);
    toda_modes_free(modes);
    toda_lattice_free(lattice);
}

static void a_uniform_rings_modes_are_conserved(void **state)
{
    (void)state;
    check_modes(chain_new((toda_chain){.potential_formula = "r^2/2",
                                       .coupling_formula = "all:r^2/d^2",
                                       .ends = TODA_ENDS_PERIODIC,
                                       .particles = SITES}));
}

static void any_other_chains_modes_are_conserved(void **state)
{
    (void)state;
    if (!has_lapack())
        skip();
    for (int c = 0; c < 9; c++) {
        const char *const couplings[] = {"2:0.15*r^2", "all:r^2*(2 + sin(n*d))/d^2",
                                         "2:-0.02*r^2; 7:r^2"};
        const toda_chain chain = {.potential_formula = "r^2*(1 + 0.5*cos(n))",
                                  .coupling_formula = couplings[c / 3],
                                  .onsite_formula = c % 2 ? NULL : "0.1*n*q^2",
                                  .ends = (toda_ends)(TODA_ENDS_FIXED + c % 3),
                                  .particles = SITES};
        check_modes(disordered_chain_new(chain, (uint64_t)c));
    }
}

static void chains_that_are_not_at_a_minimum_are_refused(void **state)
{
    (void)state;
    static const struct {
        toda_chain chain;
        const char *words;
    } cases[] = {{{.coupling_formula = "2:-r^2", .ends = TODA_ENDS_PERIODIC}, "unstable"},
                 {{.potential_formula = "(r^2 - 1)^2", .ends = TODA_ENDS_FIXED}, "V''(0) = -4"},
                 {{.onsite_formula = "(q - 1)^2", .ends = TODA_ENDS_FIXED}, "balance"},
                 {{.potential_formula = "exp(-r)", .ends = TODA_ENDS_FREE}, "balance"},
                 {{.coupling_formula = "2:exp(-r)", .ends = TODA_ENDS_FIXED}, "balance"},
                 {{.coupling_formula = "2:-r^2", .ends = TODA_ENDS_FREE}, "unstable"}};
    for (size_t c = 0; c < COUNT_OF(cases) - !has_lapack(); c++) {
        toda_chain chain = cases[c].chain;
        chain.particles = SITES;
        toda_lattice *lattice = chain_new(chain);
        toda_modes *modes;
        assert_refused(toda_modes_new(&modes, lattice, &error), TODA_ERROR_UNSUPPORTED,
                       cases[c].words);
        toda_lattice_free(lattice);
    }
}

static void modes_serve_only_their_own_couplings(void **state)
{
    (void)state;
    const char *const couplings[] = {"2:exp(-r)", "2:exp(-r)", "3:exp(-r)", "2:r^2", NULL};
    toda_modes *modes = NULL;
    for (size_t c = 0; c < COUNT_OF(couplings); c++) {
        toda_lattice *lattice = chain_new((toda_chain){
            .coupling_formula = couplings[c], .ends = TODA_ENDS_PERIODIC, .particles = SITES});
        modes = modes ? modes : modes_of(lattice);
        double energy;
        assert_int_equal(toda_modes_energies(modes, lattice, 1, &energy, NULL),
                         c < 2 ? TODA_OK : TODA_ERROR_ARGUMENT);
        toda_lattice_free(lattice);
    }
    toda_modes_free(modes);
}

/* A packet that goes right has next to nothing in the modes that go left. */
static void a_packet_knows_the_couplings(void **state)
{
    (void)state;
    enum { RING = 400 };
    toda_lattice *lattice = chain_new((toda_chain){.potential_formula = "r^2/2",
                                                   .coupling_formula = "3:r^2",
                                                   .ends = TODA_ENDS_PERIODIC,
                                                   .particles = RING});
    toda_modes *modes = modes_of(lattice);
    double energies[RING], sums[2] = {0, 0};
    assert_ok(toda_lattice_add_wave_packet(lattice, 200, 20, 0.5, 1, &error));
    assert_ok(toda_modes_energies(modes, lattice, RING, energies, &error));
    for (int k = 0; k < RING; k++)
        sums[2 * k / RING] += energies[k];
    assert_near(sums[1] / sums[0], 0, 1e-5);
    toda_modes_free(modes);
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_uniform_ring_has_its_dispersion),
        cmocka_unit_test(a_uniform_rings_modes_are_conserved),
        cmocka_unit_test(any_other_chains_modes_are_conserved),
        cmocka_unit_test(chains_that_are_not_at_a_minimum_are_refused),
        cmocka_unit_test(modes_serve_only_their_own_couplings),
        cmocka_unit_test(a_packet_knows_the_couplings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
