#include "support/chains.h"

/* The projection of (q, p) on a mode's two phases, by plain sums. */
static double summed_energy(const toda_chain *chain, size_t mode, const double *q, const double *p)
{
    const double theta = mode_theta(chain->ends, chain->particles, mode);
    const double frequency = 2 * sqrt(chain->stiffness) * sin(theta / 2);
    double energy = 0;
    for (int quarter = 0; quarter < 2; quarter++) {
        double overlap = 0, norm = 0;
        for (size_t j = 1; j <= chain->particles; j++) {
            const double shape = mode_wave(chain->ends, theta, j, quarter * PI / 2);
            const double rate = mode_wave(chain->ends, theta, j, (quarter + 1) * PI / 2);
            overlap += frequency * q[j - 1] * shape + p[j - 1] * rate;
            norm += shape * shape + rate * rate;
        }
        energy += overlap * overlap / (2 * norm);
    }
    return energy;
}

static void check_uniform(toda_ends ends, size_t count)
{
    toda_lattice *lattice = chain_new(example_chain(TODA_POTENTIAL_TODA, ends, count));
    toda_modes *modes;
    double q[MOST_PARTICLES], p[MOST_PARTICLES], energies[MOST_PARTICLES];
    assert_ok(toda_modes_new(&modes, lattice, &error));
    shake(lattice, 1, count);
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, count, q, p, &error));
    const long allocations = allocations_so_far();
    for (int repeat = 0; repeat < 2; repeat++)
        assert_ok(toda_modes_energies(modes, lattice, count, energies, &error));
    assert_int_equal(allocations_so_far(), allocations);
    for (size_t mode = 1; mode <= count; mode++) {
        assert_near(energies[mode - 1], summed_energy(toda_lattice_chain(lattice), mode, q, p),
                    1e-14 * (double)count);
        assert_near(toda_modes_frequency(modes, mode),
                    2 * sqrt(1.3) * sin(mode_theta(ends, count, mode) / 2), 2e-15);
    }
    toda_modes_free(modes);
    toda_lattice_free(lattice);
}

static void transforms_match_plain_sums(void **state)
{
    (void)state;
    for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++) {
        for (size_t count = 1; count <= 35; count++)
            check_uniform(ends, count);
        for (size_t count = 255; count <= 257; count++)
            check_uniform(ends, count);
    }
}

/* Each mode, added alone, must hold all the energy and feel the force -m omega^2 q. */
static void check_unequal(toda_ends ends, size_t count)
{
    toda_lattice *lattice =
        disordered_chain_new(example_chain(TODA_POTENTIAL_HARMONIC, ends, count), count);
    const double *masses = toda_lattice_chain(lattice)->masses;
    toda_modes *modes;
    double q[40], energies[40], sum = 0;
    assert_ok(toda_modes_new(&modes, lattice, &error));
    for (size_t mode = 1; mode <= count; mode++) {
        const double frequency = toda_modes_frequency(modes, mode);
        assert_ok(toda_lattice_clear(lattice, &error));
        assert_ok(toda_lattice_add_mode(lattice, mode, 1, 0, &error));
        assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, count, q, NULL, &error));
        assert_ok(toda_modes_energies(modes, lattice, count, energies, &error));
        const double energy = energy_of(lattice);
        assert_near(energies[mode - 1], energy, 1e-13 * (1 + energy));
        for (size_t i = 0; i < count; i++) {
            const double ahead = q[i] + 1, behind = q[i] - 1;
            assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, i + 1, 1, &ahead, NULL, &error));
            const double higher = energy_of(lattice);
            assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, i + 1, 1, &behind, NULL, &error));
            assert_near((higher - energy_of(lattice)) / 2, masses[i] * frequency * frequency * q[i],
                        1e-12);
            assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, i + 1, 1, &q[i], NULL, &error));
        }
    }
    shake(lattice, 1, 5);
    assert_ok(toda_modes_energies(modes, lattice, count, energies, &error));
    for (size_t i = 0; i < count; i++)
        sum += energies[i];
    assert_near(sum / energy_of(lattice), 1, 1e-13);
    toda_modes_free(modes);
    toda_lattice_free(lattice);
}

static void unequal_chains_have_their_own_modes(void **state)
{
    (void)state;
    if (!has_lapack())
        skip();
    static const size_t counts[] = {1, 2, 3, 4, 37};
    for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++)
        for (size_t i = 0; i < COUNT_OF(counts); i++)
            check_unequal(ends, counts[i]);
}

static void a_diatomic_ring_has_two_branches(void **state)
{
    (void)state;
    const double masses[] = {1, 3, 1, 3, 1, 3, 1, 3};
    toda_lattice *ring =
        chain_new((toda_chain){.ends = TODA_ENDS_PERIODIC, .particles = 8, .masses = masses});
    toda_modes *modes;
    if (has_lapack()) {
        /* omega^2 = 4/3 +- sqrt(16/9 - (4/3) sin^2(pi j / 4)) */
        const double split = sqrt(10.0) / 3, mean = 4.0 / 3;
        const double squares[] = {mean - split, mean - split, 2.0 / 3,  2,
                                  mean + split, mean + split, 2 * mean, 0};
        assert_ok(toda_modes_new(&modes, ring, &error));
        for (size_t i = 0; i < 8; i++)
            assert_near(toda_modes_frequency(modes, i + 1), sqrt(squares[i]), 2e-15);
        toda_modes_free(modes);
    } else {
        assert_refused(toda_modes_new(&modes, ring, &error), TODA_ERROR_UNSUPPORTED, "LAPACK");
    }
    toda_lattice_free(ring);
}

static void a_stretch_at_rest_is_in_no_mode(void **state)
{
    (void)state;
    for (toda_ends ends = TODA_ENDS_FIXED; ends <= TODA_ENDS_PERIODIC; ends++) {
        toda_lattice *lattice = chain_new((toda_chain){.ends = ends, .particles = 3});
        toda_modes *modes;
        double energies[3];
        const bool fixed = ends == TODA_ENDS_FIXED;
        assert_ok(toda_lattice_set(lattice, TODA_VIEW_STRAIN, !fixed, 3 + fixed,
                                   (double[]){1, 1, 1, 1}, NULL, &error));
        assert_ok(toda_modes_new(&modes, lattice, &error));
        assert_ok(toda_modes_energies(modes, lattice, 3, energies, &error));
        assert_near(energies[0] + energies[1] + energies[2], 0, 1e-30);
        toda_modes_free(modes);
        toda_lattice_free(lattice);
    }
}

static toda_status add_first_mode(toda_lattice *lattice, toda_error *error)
{
    return toda_lattice_add_mode(lattice, 1, 1, 0, error);
}

static void refuses_chains_without_these_modes(void **state)
{
    (void)state;
    toda_lattice *beta = chain_new(example_chain(TODA_POTENTIAL_BETA, TODA_ENDS_FIXED, 4));
    toda_lattice *quartic = chain_new(example_chain(TODA_POTENTIAL_QUARTIC, TODA_ENDS_FIXED, 4));
    toda_lattice *unequal = disordered_chain_new(*toda_lattice_chain(beta), 1);
    toda_modes *modes;
    double energies[5];
    assert_refused(toda_modes_new(&modes, quartic, &error), TODA_ERROR_UNSUPPORTED, "V''(0) = 0");
    assert_ok(add_first_mode(quartic, &error));
    assert_ok(toda_modes_new(&modes, beta, &error));
    assert_refused(toda_modes_energies(modes, quartic, 4, energies, &error), TODA_ERROR_ARGUMENT,
                   "other");
    assert_refused(toda_modes_energies(modes, unequal, 4, energies, &error), TODA_ERROR_ARGUMENT,
                   "other");
    assert_refused(toda_modes_energies(modes, beta, 5, energies, &error), TODA_ERROR_ARGUMENT,
                   "no mode 5");
    assert_true(isnan(toda_modes_frequency(modes, 0)) && isnan(toda_modes_frequency(modes, 5)));
    if (has_lapack())
        check_all_or_nothing(unequal, add_first_mode);
    toda_modes_free(modes);
    toda_lattice_free(beta);
    toda_lattice_free(quartic);
    toda_lattice_free(unequal);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(transforms_match_plain_sums),
        cmocka_unit_test(unequal_chains_have_their_own_modes),
        cmocka_unit_test(a_diatomic_ring_has_two_branches),
        cmocka_unit_test(a_stretch_at_rest_is_in_no_mode),
        cmocka_unit_test(refuses_chains_without_these_modes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
