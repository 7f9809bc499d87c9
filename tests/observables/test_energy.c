#include "support/chains.h"

static const size_t COUNTS[] = {1, 2, 3, 7, 256, 257, 601};

/* H of an alpha + beta chain, straight from q and p. */
static double hamiltonian(const toda_chain *chain, const double *q, const double *p)
{
    const size_t count = chain->particles;
    const bool fixed = chain->ends == TODA_ENDS_FIXED;
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += p[i] * p[i] / (2 * chain->masses[i]);
    for (size_t bond = 0; bond < count + fixed - (chain->ends == TODA_ENDS_FREE); bond++) {
        const size_t right = bond + !fixed;
        const double wall = chain->ends == TODA_ENDS_PERIODIC ? q[0] : 0;
        const double r = (right < count ? q[right] : wall) - (right ? q[right - 1] : 0);
        sum += chain->springs[bond] * (chain->stiffness * r * r / 2 + chain->alpha * pow(r, 3) / 3 +
                                       chain->beta * pow(r, 4) / 4);
    }
    return sum;
}

static void check_sums(const toda_lattice *lattice, size_t count)
{
    double q[MOST_PARTICLES], p[MOST_PARTICLES], energies[MOST_PARTICLES];
    double momentum, site_sum = 0, p_sum = 0;
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, count, q, p, &error));
    assert_ok(toda_lattice_site_energies(lattice, 1, count, energies, &error));
    assert_ok(toda_lattice_momentum(lattice, &momentum, &error));
    for (size_t i = 0; i < count; i++) {
        site_sum += energies[i];
        p_sum += p[i];
    }
    const double expected = hamiltonian(toda_lattice_chain(lattice), q, p);
    assert_near(energy_of(lattice) / expected, 1, 3e-15);
    assert_near(site_sum / expected, 1, 3e-15);
    assert_near(momentum, p_sum, 1e-13);
}

/* Site energies a time h along the tangent of the trajectory. */
static void energies_after(const toda_lattice *lattice, double h, double *energies)
{
    const toda_chain *chain = toda_lattice_chain(lattice);
    const size_t count = chain->particles;
    double q[MOST_PARTICLES], p[MOST_PARTICLES], r[MOST_PARTICLES], slope[MOST_PARTICLES] = {0};
    int64_t first;
    size_t bonds;
    toda_lattice_bonds(lattice, &first, &bonds);
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_STRAIN, first, bonds, r, NULL, &error));
    assert_ok(toda_lattice_potential(lattice, first, bonds, r, NULL, slope + first, NULL, &error));
    if (chain->ends == TODA_ENDS_PERIODIC)
        slope[0] = slope[count];
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, count, q, p, &error));
    for (size_t i = 0; i < count; i++) {
        q[i] += h * p[i] / chain->masses[i];
        p[i] += h * (slope[i + 1] - slope[i]);
    }
    toda_lattice *moved;
    assert_ok(toda_lattice_clone(&moved, lattice, &error));
    assert_ok(toda_lattice_set(moved, TODA_VIEW_QP, 1, count, q, p, &error));
    assert_ok(toda_lattice_site_energies(moved, 1, count, energies, &error));
    toda_lattice_free(moved);
}

static void check_continuity(const toda_lattice *lattice, size_t count)
{
    const double h = 1e-6;
    double before[MOST_PARTICLES], after[MOST_PARTICLES], currents[MOST_PARTICLES];
    energies_after(lattice, -h, before);
    energies_after(lattice, h, after);
    assert_ok(toda_lattice_heat_currents(lattice, 0, count + 1, currents, &error));
    for (size_t i = 0; i < count; i++)
        assert_near((after[i] - before[i]) / (2 * h), currents[i] - currents[i + 1], 1e-8);
}

static void energy_adds_up_and_flows(void **state)
{
    (void)state;
    for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++) {
        for (size_t i = 0; i < COUNT_OF(COUNTS); i++) {
            toda_lattice *lattice =
                disordered_chain_new(example_chain(TODA_POTENTIAL_ALPHA_BETA, ends, COUNTS[i]), i);
            shake(lattice, 0.8, i + 10);
            check_sums(lattice, COUNTS[i]);
            check_continuity(lattice, COUNTS[i]);
            toda_lattice_free(lattice);
        }
    }
}

static void a_soliton_carries_its_energy_at_its_speed(void **state)
{
    (void)state;
    toda_lattice *lattice = chain_new((toda_chain){0});
    assert_near(energy_of(lattice), 0, 0);
    assert_ok(toda_lattice_set_named(lattice, "PureS", &error));
    double momentum, energies[600], currents[600], energy = 0, current = 0;
    assert_ok(toda_lattice_momentum(lattice, &momentum, &error));
    assert_ok(toda_lattice_site_energies(lattice, -300, 600, energies, &error));
    assert_ok(toda_lattice_heat_currents(lattice, -300, 600, currents, &error));
    for (size_t i = 0; i < 600; i++) {
        energy += energies[i];
        current += currents[i];
    }
    assert_near(momentum, -2 * sinh(0.4), 3e-16);
    assert_near(energy_of(lattice), sinh(0.8) - 0.8, 2e-16);
    assert_near(energy, sinh(0.8) - 0.8, 2e-16);
    /* The speed ripples as the soliton passes the sites, by about exp(-pi^2 / kappa). */
    assert_near(current / energy, -sinh(0.4) / 0.4, 1e-6);
    toda_lattice_free(lattice);
}

static void spread_has_its_closed_forms(void **state)
{
    (void)state;
    static const struct {
        double energies[4], exp_entropy, participation;
    } cases[] = {{{0, 0, 0, 0}, 1, 0},
                 {{0, 7, 0, 0}, 1, 1},
                 {{1e308, 1e308, 1e308, 1e308}, 4, 4},
                 {{2e-200, 1e-200, 0, 1e-200}, 2.8284271247461903, 16.0 / 6}};
    double value;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_ok(toda_spectral_entropy(4, cases[i].energies, &value, &error));
        assert_near(value, log(cases[i].exp_entropy), 3e-16);
        assert_ok(toda_participation_number(4, cases[i].energies, &value, &error));
        assert_near(value, cases[i].participation, 5e-16);
    }
    assert_refused(toda_spectral_entropy(1, &(double){-1}, &value, &error), TODA_ERROR_ARGUMENT,
                   "at least 0");
    assert_refused(toda_participation_number(1, &(double){NAN}, &value, &error),
                   TODA_ERROR_ARGUMENT, "finite");
}

// NOLINTBEGIN(readability-non-const-parameter)
static int failing(int64_t first, size_t count, const double *strain, double *energy, double *slope,
                   double *curvature, void *context)
{
    (void)first, (void)count, (void)strain, (void)energy, (void)slope, (void)curvature;
    (void)context;
    return 3;
}
// NOLINTEND(readability-non-const-parameter)

static void failures_are_named(void **state)
{
    (void)state;
    toda_lattice *lattice = chain_new((toda_chain){.potential = TODA_POTENTIAL_CALLBACK,
                                                   .callback = failing,
                                                   .ends = TODA_ENDS_FIXED,
                                                   .particles = 4});
    double values[5];
    assert_refused(toda_lattice_energy(lattice, values, &error), TODA_ERROR_CALLBACK, "3");
    assert_refused(toda_lattice_heat_currents(lattice, 1, 2, values, &error), TODA_ERROR_CALLBACK,
                   "3");
    assert_refused(toda_lattice_site_energies(lattice, 1, 5, values, &error), TODA_ERROR_ARGUMENT,
                   "site 5");
    assert_refused(toda_lattice_energy(NULL, values, &error), TODA_ERROR_ARGUMENT, "lattice");
    assert_refused(toda_lattice_set_thermal(lattice, 1, 1, &error), TODA_ERROR_CALLBACK, "3");
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(energy_adds_up_and_flows),
        cmocka_unit_test(a_soliton_carries_its_energy_at_its_speed),
        cmocka_unit_test(spread_has_its_closed_forms),
        cmocka_unit_test(failures_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
