/* Thermal states of chains that defeat plain Metropolis sweeps from rest. */
#include "initial/draws.h"

enum { MOST = 600 };

static double q[MOST + 1], r[MOST + 1], slope[MOST + 1];

static toda_chain shaped(toda_chain chain, toda_ends ends, size_t particles)
{
    chain.ends = ends;
    chain.particles = particles;
    return chain;
}

/* Each particle's forces balance in the mean, and their variance is T times the curvature. */
static void loaded_chains_are_as_cold_as_asked(void **state)
{
    (void)state;
    const toda_chain chains[] = {
        {.potential = TODA_POTENTIAL_BETA, .beta = 1, .force = 0.1},
        {.potential = TODA_POTENTIAL_HERTZ, .force = -0.1, .overlap = 30},
        {.potential = TODA_POTENTIAL_HERTZ, .force = -0.1},
        {.potential = TODA_POTENTIAL_BETA, .beta = 1, .force = 0.1, .onsite_k2 = 1e-4}};
    for (size_t c = 0; c < COUNT_OF(chains); c++) {
        toda_lattice *lattice = chain_new(shaped(chains[c], TODA_ENDS_FIXED, 256));
        tally temperature = {0};
        for (uint64_t seed = 0; seed < 8; seed++) {
            double curvature[257], squares = 0, sum = 0;
            draw_soundly(lattice, (toda_thermal){.temperature = 0.01, .seed = seed}, q, NULL);
            read_bonds(lattice, r, slope);
            assert_ok(toda_lattice_potential(lattice, 0, 257, r, NULL, NULL, curvature, &error));
            for (int i = 0; i < 256; i++) {
                squares +=
                    pow(slope[i + 1] - slope[i] + chains[c].force - chains[c].onsite_k2 * q[i], 2);
                sum += curvature[i] + curvature[i + 1] + chains[c].onsite_k2;
            }
            add(&temperature, squares / sum);
        }
        assert_near(temperature.sum / temperature.count, 0.01, 0.0015);
        toda_lattice_free(lattice);
    }
}

static void stiff_bonds_leave_no_mode_cold(void **state)
{
    (void)state;
    double springs[32];
    for (int i = 0; i < 32; i++)
        springs[i] = i % 2 ? 1000 : 1;
    toda_lattice *lattice = chain_new(shaped((toda_chain){.potential = TODA_POTENTIAL_HARMONIC,
                                                          .onsite_k2 = 1,
                                                          .onsite_k4 = 1e-9,
                                                          .springs = springs},
                                             TODA_ENDS_PERIODIC, 32));
    tally energy = {0};
    for (uint64_t seed = 0; seed < 150; seed++) {
        draw_soundly(lattice, (toda_thermal){.temperature = 1, .seed = seed}, NULL, NULL);
        add(&energy, energy_of(lattice));
    }
    check_mean(energy, 32, 20);
    toda_lattice_free(lattice);
}

/* One soft bond among stiff ones takes up the sum of their strains, whose variance is 1 / 2. */
static void a_lone_soft_bond_gets_its_share(void **state)
{
    (void)state;
    double springs[200];
    for (int i = 0; i < 200; i++)
        springs[i] = i ? 199 : 1;
    toda_lattice *lattice = chain_new(
        shaped((toda_chain){.potential = TODA_POTENTIAL_BETA, .beta = 1e-9, .springs = springs},
               TODA_ENDS_PERIODIC, 200));
    tally square = {0};
    for (uint64_t seed = 0; seed < 150; seed++) {
        draw_soundly(
            lattice,
            (toda_thermal){.temperature = 1, .seed = seed, .sampler = TODA_SAMPLER_METROPOLIS}, q,
            NULL);
        add(&square, pow(q[1] - q[0], 2));
    }
    check_mean(square, 0.5, 3);
    toda_lattice_free(lattice);
}

static void periodic_energies_stay_near_rest(void **state)
{
    (void)state;
    toda_lattice *ring =
        chain_new(shaped((toda_chain){.potential = TODA_POTENTIAL_HARMONIC, .onsite_cosine = 0.01},
                         TODA_ENDS_PERIODIC, 32));
    toda_lattice *rotors =
        chain_new(shaped((toda_chain){.potential = TODA_POTENTIAL_ROTOR}, TODA_ENDS_FREE, 32));
    for (uint64_t seed = 0; seed < 10; seed++) {
        toda_thermal thermal = {
            .temperature = 1, .seed = seed, .sampler = (toda_sampler)(seed % 2)};
        draw_soundly(ring, thermal, q, NULL);
        double mean = 0;
        for (int i = 0; i < 32; i++)
            mean += q[i] / 32;
        assert_near(mean, 0, 2 * PI);
        draw_soundly(rotors, thermal, NULL, NULL);
        for (size_t i = read_bonds(rotors, r, NULL); i--;)
            assert_near(r[i], 0, PI + 1e-12);
    }
    toda_lattice_free(ring);
    toda_lattice_free(rotors);
}

/* The weight of a total length of 0 is the integral over k of the product of the bonds' Fourier
 * transforms. A load changes nothing but the conditioning of that sum. */
static double ring_energy_by_convolution(double alpha, double temperature, double load, int bonds)
{
    double weight = 0, moment = 0;
    for (int j = 0; j < 1500; j++) {
        double re[2] = {0, 0}, im[2] = {0, 0}, total = 0;
        for (int i = -200; i <= 100; i++) {
            const double x = i * 0.02, v = x * x * (0.5 + x * (alpha / 3 + x / 4));
            const double w = exp(-(v + load * x) / temperature), angle = (j + 0.5) * 0.01 * x;
            total += w;
            for (int power = 0; power < 2; power++) {
                re[power] += w * cos(angle) * (power ? v : 1);
                im[power] += w * sin(angle) * (power ? v : 1);
            }
        }
        const double size = pow(hypot(re[0], im[0]) / total, bonds - 1) / total;
        const double phase = (bonds - 1) * atan2(im[0], re[0]);
        weight += size * (re[0] * cos(phase) - im[0] * sin(phase));
        moment += size * (re[1] * cos(phase) - im[1] * sin(phase));
    }
    return bonds * moment / weight + (bonds - 1) * temperature / 2;
}

static void double_well_bonds_share_their_wells(void **state)
{
    (void)state;
    const double cases[][3] = {{0.02, 64, -0.34}, {0.05, 64, -0.36}, {0.05, 300, -0.36}};
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        const double temperature = cases[c][0], bonds = cases[c][1];
        toda_lattice *lattice = chain_new(
            shaped((toda_chain){.potential = TODA_POTENTIAL_ALPHA_BETA, .alpha = 2.5, .beta = 1},
                   TODA_ENDS_PERIODIC, (size_t)bonds));
        tally energy = {0};
        for (uint64_t seed = 0; seed < 400; seed++) {
            draw_soundly(lattice,
                         (toda_thermal){.temperature = temperature,
                                        .seed = seed,
                                        .sampler = (toda_sampler)(seed % 2)},
                         NULL, NULL);
            add(&energy, energy_of(lattice));
        }
        const double expected =
            ring_energy_by_convolution(2.5, temperature, cases[c][2], (int)bonds);
        if (c < 2)
            assert_near(expected, c ? 0.845 : -1.14, 0.01);
        check_mean(energy, expected, bonds * temperature);
        toda_lattice_free(lattice);
    }
}

enum { NODES = 100 };

static void multiply(double (*product)[NODES], double (*a)[NODES], double (*b)[NODES])
{
    memset(product, 0, sizeof(double[NODES][NODES]));
    for (int i = 0; i < NODES; i++)
        for (int k = 0; k < NODES; k++)
            for (int j = 0; j < NODES; j++)
                product[i][j] += a[i][k] * b[k][j];
}

/* <q[1]> and <q[1] q[9]> on a harmonic ring of 16, from powers of the transfer operator. */
static void ring_moments(const toda_chain *chain, double temperature, double moments[2])
{
    static double powers[2][NODES][NODES];
    double x[NODES], u[NODES];
    for (int i = 0; i < NODES; i++) {
        x[i] = (i - 49.5) * 0.04;
        u[i] = x[i] * (x[i] * (chain->onsite_k2 / 2 + x[i] * x[i] * chain->onsite_k4 / 4) -
                       chain->force) +
               0.25;
    }
    for (int i = 0; i < NODES; i++)
        for (int j = 0; j < NODES; j++)
            powers[0][i][j] =
                exp(-(chain->stiffness * pow(x[i] - x[j], 2) + u[i] + u[j]) / (2 * temperature));
    for (int i = 0; i < 3; i++)
        multiply(powers[(i + 1) % 2], powers[i % 2], powers[i % 2]);
    double sums[3] = {0, 0, 0};
    for (int i = 0; i < NODES; i++)
        for (int j = 0; j < NODES; j++) {
            const double weight = pow(powers[1][i][j], 2);
            sums[0] += weight * x[i];
            sums[1] += weight * x[i] * x[j];
            sums[2] += weight;
        }
    moments[0] = sums[0] / sums[2];
    moments[1] = sums[1] / sums[2];
}

/* From free spins, through a few kinks, to a ring that flips only as a whole. */
static void on_site_wells_get_their_shares(void **state)
{
    (void)state;
    const double cases[][2] = {{0.005, 0.01}, {0.035, 0.002}, {1, 0.001}};
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        const toda_chain chain = shaped((toda_chain){.potential = TODA_POTENTIAL_HARMONIC,
                                                     .stiffness = cases[c][0],
                                                     .onsite_k2 = -1,
                                                     .onsite_k4 = 1,
                                                     .force = cases[c][1]},
                                        TODA_ENDS_PERIODIC, 16);
        toda_lattice *lattice = chain_new(chain);
        tally mean = {0}, across = {0};
        for (uint64_t seed = 0; seed < 250; seed++) {
            draw_soundly(lattice, (toda_thermal){.temperature = 0.025, .seed = seed}, q, NULL);
            double sums[2] = {0, 0};
            for (int i = 0; i < 16; i++) {
                sums[0] += q[i] / 16;
                sums[1] += q[i] * q[(i + 8) % 16] / 16;
            }
            add(&mean, sums[0]);
            add(&across, sums[1]);
        }
        double expected[2];
        ring_moments(&chain, 0.025, expected);
        check_mean(mean, expected[0], 2);
        check_mean(across, expected[1], 2);
        toda_lattice_free(lattice);
    }
}

/* With free ends the wells are a random walk, with the weight exp(-k (2 pi n)^2 / 2T) for a step of
 * n wells, less the little that the two particles relax. */
static void a_cold_cosine_has_its_kinks(void **state)
{
    (void)state;
    const double k = 0.002, temperature = 0.03;
    toda_lattice *lattice = chain_new(shaped(
        (toda_chain){.potential = TODA_POTENTIAL_HARMONIC, .stiffness = k, .onsite_cosine = 1},
        TODA_ENDS_FREE, 40));
    double total = 0, moment = 0;
    for (int n = -4; n <= 4; n++) {
        const double weight = exp(-k / (1 + 2 * k) * pow(2 * PI * n, 2) / (2 * temperature));
        total += weight;
        moment += weight * n * n;
    }
    tally steps = {0};
    for (uint64_t seed = 0; seed < 15; seed++) {
        draw_soundly(lattice, (toda_thermal){.temperature = temperature, .seed = seed}, q, NULL);
        for (int i = 1; i < 40; i++)
            add(&steps, pow(round((q[i] - q[i - 1]) / (2 * PI)), 2));
    }
    check_mean(steps, moment / total, 1);
    toda_lattice_free(lattice);
}

/* Six bonds at the bottoms of these wells cannot add up to 0. At the minimum, one lies in the far
 * well and the others take up its strain. The colder draws may be doubted, but must still lie in a
 * well. */
static void a_short_cold_ring_strains_its_wells(void **state)
{
    (void)state;
    const toda_chain chain = {.potential = TODA_POTENTIAL_ALPHA_BETA, .alpha = 2.5, .beta = 1};
    toda_lattice *lattice = chain_new(shaped(chain, TODA_ENDS_PERIODIC, 6));
    double lowest = INFINITY;
    for (int i = 0; i < 4000; i++) {
        const double x = i * 1e-4, y = -5 * x;
        lowest = fmin(lowest, 5 * x * x * (0.5 + x * (2.5 / 3 + x / 4)) +
                                  y * y * (0.5 + y * (2.5 / 3 + y / 4)));
    }
    for (uint64_t seed = 0; seed < 6; seed++) {
        toda_warnings_clear(toda_lattice_warnings(lattice));
        assert_ok(try_draw(lattice,
                           (toda_thermal){.temperature = seed % 2 ? 0.002 : 0.006, .seed = seed},
                           &error));
        assert_true(seed % 2 || !is_doubted(lattice));
        assert_near(energy_of(lattice), lowest + 0.04, is_doubted(lattice) ? 0.2 : 0.05);
    }
    toda_lattice_free(lattice);
}

static void no_bond_passes_its_barrier(void **state)
{
    (void)state;
    toda_lattice *lattice = chain_new(shaped(
        (toda_chain){.potential = TODA_POTENTIAL_ALPHA, .alpha = 1}, TODA_ENDS_PERIODIC, 260));
    for (uint64_t seed = 0; seed < 300; seed++) {
        assert_ok(try_draw(lattice, (toda_thermal){.temperature = 0.3, .seed = seed}, &error));
        for (size_t i = read_bonds(lattice, r, NULL); i--;)
            assert_true(r[i] >= -1);
    }
    assert_true(is_doubted(lattice));
    toda_warnings_clear(toda_lattice_warnings(lattice));
    draw_soundly(lattice, (toda_thermal){.temperature = 0.01}, NULL, NULL);
    toda_lattice_free(lattice);
}

static void energies_without_a_minimum_are_refused(void **state)
{
    (void)state;
    const toda_chain chains[] = {
        {.onsite_k2 = -0.1, .ends = TODA_ENDS_PERIODIC},
        {.onsite_k2 = -1e-4, .ends = TODA_ENDS_WINDOW},
        {.onsite_k2 = -0.1, .onsite_cosine = 1, .ends = TODA_ENDS_FREE},
        {.onsite_k2 = -0.1, .potential = TODA_POTENTIAL_BETA, .beta = 1, .ends = TODA_ENDS_FREE},
        {.onsite_k2 = -0.5,
         .potential = TODA_POTENTIAL_HARMONIC,
         .onsite_cosine = 0.01,
         .ends = TODA_ENDS_FIXED},
        {.onsite_cosine = 1, .force = 0.01, .ends = TODA_ENDS_PERIODIC}};
    for (size_t c = 0; c < COUNT_OF(chains); c++) {
        toda_lattice *lattice = chain_new(shaped(chains[c], chains[c].ends, 12));
        assert_refused(toda_lattice_set_thermal(lattice, 0.1, 1, &error), TODA_ERROR_UNSUPPORTED,
                       "no minimum");
        toda_lattice_free(lattice);
    }
    /* Between walls, quartic bonds hold what the on-site term would not. */
    toda_lattice *lattice = chain_new(shaped(chains[3], TODA_ENDS_FIXED, 4));
    draw_soundly(lattice, (toda_thermal){.temperature = 1}, NULL, NULL);
    toda_lattice_free(lattice);
}

// NOLINTBEGIN(readability-non-const-parameter): the type is toda_force_fn
static int pull_back(double time, size_t count, const double *places, const double *p,
                     double *force, double *energies, void *context)
{
    (void)time, (void)p, (void)energies, (void)context;
    for (size_t i = 0; i < count; i++)
        force[i] -= places[i];
    return 0;
}
// NOLINTEND(readability-non-const-parameter)

static void what_cannot_be_drawn_soundly_is_warned_of(void **state)
{
    (void)state;
    static const struct {
        toda_chain chain;
        double temperature;
        const char *words;
    } cases[] = {
        {{.hook = pull_back}, 1, "hook"},
        {{.potential = TODA_POTENTIAL_HARMONIC, .onsite_k2 = -1, .onsite_k4 = 1}, 1e-9, "barriers"},
        {{.potential = TODA_POTENTIAL_HARMONIC, .onsite_k2 = -1, .onsite_k4 = 1}, 0, "minimum"},
        {{.potential = TODA_POTENTIAL_MORSE}, 0.5, "break"}};
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        toda_lattice *lattice = chain_new(shaped(cases[c].chain, TODA_ENDS_FREE, 8));
        assert_ok(toda_lattice_set_thermal(lattice, cases[c].temperature, 1, &error));
        assert_true(is_doubted(lattice));
        assert_non_null(
            strstr(toda_warnings_message(toda_lattice_warnings(lattice), 0), cases[c].words));
        toda_lattice_free(lattice);
    }
}

/* Wells at r = 3 and 5, which are far from rest and far above T apart. It fails far out, as a table
 * might. */
static int far_wells(int64_t first, size_t count, const double *strain, double *energy,
                     double *slopes, double *curvature, void *context)
{
    (void)first, (void)context;
    for (size_t i = 0; i < count; i++) {
        const double x = strain[i] - 4;
        if (fabs(x) > 50)
            return 1;
        if (energy)
            energy[i] = pow(x * x - 1, 2) + 0.005 * x;
        if (slopes)
            slopes[i] = 4 * x * (x * x - 1) + 0.005;
        if (curvature)
            curvature[i] = 12 * x * x - 4;
    }
    return 0;
}

static void a_callback_has_its_wells_found(void **state)
{
    (void)state;
    toda_lattice *lattice =
        chain_new(shaped((toda_chain){.potential = TODA_POTENTIAL_CALLBACK, .callback = far_wells},
                         TODA_ENDS_FREE, MOST));
    tally in_upper = {0};
    draw_soundly(lattice, (toda_thermal){.temperature = 0.01, .sampler = TODA_SAMPLER_METROPOLIS},
                 NULL, NULL);
    for (size_t i = read_bonds(lattice, r, NULL); i--;) {
        assert_near(fabs(r[i] - 4), 1, 0.2);
        add(&in_upper, r[i] > 4);
    }
    check_mean(in_upper, 1 / (1 + exp(1)), 1);
    toda_lattice_free(lattice);
}

static toda_status cool(toda_lattice *lattice, toda_error *error)
{
    return toda_lattice_set_thermal(lattice, 0.03, 1, error);
}

static void every_sampler_survives_a_failed_allocation(void **state)
{
    (void)state;
    const toda_chain chains[] = {{.force = 5},
                                 {.onsite_k2 = -1, .onsite_k4 = 1},
                                 {.potential = TODA_POTENTIAL_HARMONIC, .force = 1}};
    for (size_t c = 0; c < COUNT_OF(chains); c++) {
        toda_lattice *lattice = chain_new(shaped(chains[c], TODA_ENDS_FIXED, 5));
        check_all_or_nothing(lattice, cool);
        toda_lattice_free(lattice);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(loaded_chains_are_as_cold_as_asked),
        cmocka_unit_test(stiff_bonds_leave_no_mode_cold),
        cmocka_unit_test(a_lone_soft_bond_gets_its_share),
        cmocka_unit_test(periodic_energies_stay_near_rest),
        cmocka_unit_test(double_well_bonds_share_their_wells),
        cmocka_unit_test(on_site_wells_get_their_shares),
        cmocka_unit_test(a_cold_cosine_has_its_kinks),
        cmocka_unit_test(a_short_cold_ring_strains_its_wells),
        cmocka_unit_test(no_bond_passes_its_barrier),
        cmocka_unit_test(energies_without_a_minimum_are_refused),
        cmocka_unit_test(what_cannot_be_drawn_soundly_is_warned_of),
        cmocka_unit_test(a_callback_has_its_wells_found),
        cmocka_unit_test(every_sampler_survives_a_failed_allocation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
