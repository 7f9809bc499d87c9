#include "support/chains.h"

static void check_mode(toda_ends ends, size_t count, size_t mode)
{
    double masses[40], q[40], p[40];
    for (size_t i = 0; i < count; i++)
        masses[i] = 3;
    toda_lattice *lattice =
        chain_new((toda_chain){.ends = ends, .particles = count, .stiffness = 2, .masses = masses});
    assert_ok(toda_lattice_add_mode(lattice, mode, 0.25, 0.6, &error));
    assert_ok(toda_lattice_add_mode(lattice, mode, 0.75, 0.6, &error));
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, count, q, p, &error));
    const double theta = mode_theta(ends, count, mode);
    const double frequency = 2 * sqrt(2.0 / 3) * sin(theta / 2);
    for (size_t j = 1; j <= count; j++) {
        const double rounding = 1e-15 + 4e-16 * theta * (double)j; /* of the closed form */
        assert_near(q[j - 1], mode_wave(ends, theta, j, 0.6), rounding);
        assert_near(p[j - 1], 3 * frequency * mode_wave(ends, theta, j, 0.6 + PI / 2),
                    5 * rounding);
    }
    toda_lattice_free(lattice);
}

static void modes_have_their_stated_shapes(void **state)
{
    (void)state;
    static const size_t counts[] = {1, 2, 3, 4, 13, 31, 32};
    for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++)
        for (size_t i = 0; i < COUNT_OF(counts); i++)
            for (size_t mode = 1; mode <= counts[i]; mode++)
                check_mode(ends, counts[i], mode);
}

static void a_mode_packet_shares_its_energy_equally(void **state)
{
    (void)state;
    for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++) {
        for (int disordered = 0; disordered <= has_lapack(); disordered++) {
            const toda_chain chain = example_chain(TODA_POTENTIAL_HARMONIC, ends, 20);
            toda_lattice *lattice = disordered ? disordered_chain_new(chain, 1) : chain_new(chain);
            toda_modes *modes;
            double energies[20], q[2];
            assert_ok(toda_modes_new(&modes, lattice, &error));
            for (uint64_t seed = 0; seed < 2; seed++) {
                assert_ok(toda_lattice_clear(lattice, &error));
                assert_ok(toda_lattice_add_mode_packet(lattice, 3, 12, 5, seed, &error));
                assert_near(energy_of(lattice), 5, 1e-13);
                assert_ok(toda_modes_energies(modes, lattice, 20, energies, &error));
                for (size_t mode = 1; mode <= 20; mode++)
                    assert_near(energies[mode - 1], mode >= 3 && mode <= 12 ? 0.5 : 0, 1e-14);
                assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 5, 1, &q[seed], NULL, &error));
            }
            assert_true(q[0] != q[1]);
            toda_modes_free(modes);
            toda_lattice_free(lattice);
        }
    }
}

/* On a ring, modes below N / 2 travel right. */
static void a_wave_packet_goes_one_way(void **state)
{
    (void)state;
    enum { COUNT = 256 };
    toda_lattice *ring =
        chain_new(example_chain(TODA_POTENTIAL_HARMONIC, TODA_ENDS_PERIODIC, COUNT));
    toda_lattice *line = chain_new(example_chain(TODA_POTENTIAL_HARMONIC, TODA_ENDS_INFINITE, 0));
    toda_modes *modes;
    assert_ok(toda_modes_new(&modes, ring, &error));
    for (int direction = -1; direction <= 1; direction++) {
        const double wavenumber = direction * 1.2;
        double energies[COUNT], rightward = 0, q;
        assert_ok(toda_lattice_clear(ring, &error));
        assert_ok(toda_lattice_clear(line, &error));
        assert_ok(toda_lattice_add_wave_packet(ring, 3.5, 10, wavenumber, 0.1, &error));
        assert_ok(toda_lattice_add_wave_packet(line, -1000.5, 10, wavenumber, 0.1, &error));
        assert_ok(toda_lattice_get(line, TODA_VIEW_QP, -995, 1, &q, NULL, &error));
        assert_near(q, 0.1 * exp(-5.5 * 5.5 / 200) * cos(wavenumber * 5.5), 1e-16);
        assert_near(energy_of(line), energy_of(ring), 1e-15);
        assert_ok(toda_modes_energies(modes, ring, COUNT, energies, &error));
        for (size_t i = 0; i < COUNT / 2; i++)
            rightward += energies[i];
        assert_near(rightward / energy_of(ring), direction >= 0, 1e-6);
    }
    toda_modes_free(modes);
    toda_lattice_free(ring);
    toda_lattice_free(line);
}

static void kicks_add_up(void **state)
{
    (void)state;
    toda_lattice *lattice;
    assert_ok(toda_lattice_new_named(&lattice, "dirac", &error));
    assert_ok(toda_lattice_add_kick(lattice, 0, 5, &error));
    assert_ok(toda_lattice_add_kick(lattice, -500, 4, &error));
    assert_near(energy_of(lattice), (9 + 16) / 2.0, 0);
    assert_refused(toda_lattice_add_mode(lattice, 1, 1, 0, &error), TODA_ERROR_UNSUPPORTED,
                   "finite");
    assert_refused(toda_lattice_add_wave_packet(lattice, 0, 1e9, 1, 1, &error), TODA_ERROR_LIMIT,
                   "sites");
    toda_lattice_free(lattice);
}

static toda_status add_band(toda_lattice *lattice, toda_error *error)
{
    return toda_lattice_add_mode_packet(lattice, 1, 2, 1, 0, error);
}

static void refuses_what_the_chain_lacks(void **state)
{
    (void)state;
    const toda_status bad = TODA_ERROR_ARGUMENT;
    toda_lattice *ring = chain_new((toda_chain){.ends = TODA_ENDS_PERIODIC, .particles = 5});
    assert_refused(toda_lattice_add_mode(ring, 0, 1, 0, &error), bad, "no mode 0");
    assert_refused(toda_lattice_add_mode(ring, 6, 1, 0, &error), bad, "no mode 6");
    assert_refused(toda_lattice_add_mode(ring, 1, NAN, 0, &error), bad, "amplitude");
    assert_refused(toda_lattice_add_mode(ring, 1, 1e305, 0, &error), bad, "1e300");
    assert_refused(toda_lattice_add_mode_packet(ring, 3, 2, 1, 0, &error), bad, "above");
    assert_refused(toda_lattice_add_mode_packet(ring, 1, 5, 1, 0, &error), bad, "frequency 0");
    assert_refused(toda_lattice_add_mode_packet(ring, 1, 2, -1, 0, &error), bad, "energy");
    assert_refused(toda_lattice_add_wave_packet(ring, 1, 0, 1, 1, &error), bad, "width");
    assert_refused(toda_lattice_add_wave_packet(ring, 1, 1, 4, 1, &error), bad, "wavenumber");
    assert_refused(toda_lattice_add_kick(ring, 0, 1, &error), bad, "1 to 5");
    assert_refused(toda_lattice_add_kick(ring, 1, INFINITY, &error), bad, "momentum");
    assert_near(energy_of(ring), 0, 0);
    check_all_or_nothing(ring, add_band);
    toda_lattice_free(ring);
}

/* A few modes are summed directly, in blocks of sites, and many by a Fourier transform. */
static void a_wide_packet_is_the_sum_of_narrow_ones(void **state)
{
    (void)state;
    enum { SITES = 600 };
    static double whole[2 * SITES], parts[2 * SITES];
    for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++) {
        toda_lattice *lattice = chain_new((toda_chain){.ends = ends, .particles = SITES});
        assert_ok(toda_lattice_add_mode_packet(lattice, 501, 550, 5, 3, &error));
        assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, SITES, whole, whole + SITES, &error));
        assert_ok(toda_lattice_clear(lattice, &error));
        for (size_t lowest = 501; lowest < 550; lowest += 10)
            assert_ok(toda_lattice_add_mode_packet(lattice, lowest, lowest + 9, 1, 3, &error));
        assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, SITES, parts, parts + SITES, &error));
        for (int i = 0; i < 2 * SITES; i++)
            assert_near(parts[i], whole[i], 2e-15);
        toda_lattice_free(lattice);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_wide_packet_is_the_sum_of_narrow_ones),
        cmocka_unit_test(modes_have_their_stated_shapes),
        cmocka_unit_test(a_mode_packet_shares_its_energy_equally),
        cmocka_unit_test(a_wave_packet_goes_one_way),
        cmocka_unit_test(kicks_add_up),
        cmocka_unit_test(refuses_what_the_chain_lacks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
