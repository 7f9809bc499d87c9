/* toda_lattice_draw_thermal(), against closed forms and quadrature. */
#include "initial/draws.h"

enum { LONG = 40000 };

static double r[LONG + 1], p[LONG + 1], slope[LONG + 1];

/* Returns the count of bonds, whose strains and slopes it leaves in the arrays. */
static size_t draw(toda_lattice *lattice, toda_thermal thermal)
{
    assert_ok(try_draw(lattice, thermal, &error));
    int64_t first;
    size_t count;
    toda_lattice_bonds(lattice, &first, &count);
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_STRAIN, first, count, r, p, &error));
    assert_ok(toda_lattice_potential(lattice, first, count, r, NULL, slope, NULL, &error));
    return count;
}

/* exp(-r) has the Gamma distribution of shape (1 + P) / T and scale T. */
static void toda_bonds_at_a_pressure_are_gamma_distributed(void **state)
{
    (void)state;
    const double cases[][2] = {{0.7, 0.4}, {3, -0.6}, {1e-6, 5}, {50, 0}};
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        const double temperature = cases[c][0], pressure = cases[c][1], mean = 1 + pressure;
        const toda_ends ends = (toda_ends)(TODA_ENDS_WINDOW + c);
        toda_lattice *lattice = chain_new((toda_chain){.ends = ends, .particles = LONG});
        const size_t count = draw(lattice, (toda_thermal){.temperature = temperature,
                                                          .pressure = pressure,
                                                          .at_pressure = 1,
                                                          .seed = c});
        tally first = {0}, neighbours = {0}, transform = {0};
        for (size_t i = 1; i < count; i++) {
            add(&first, exp(-r[i]));
            add(&neighbours, (exp(-r[i]) - mean) * (exp(-r[i - 1]) - mean));
            add(&transform, exp(-exp(-r[i])));
        }
        check_mean(first, mean, 2 * mean);
        check_mean(neighbours, 0, mean * temperature);
        check_mean(transform, pow(1 + temperature, -mean / temperature), 1);
        toda_lattice_free(lattice);
    }
}

/* Integrating by parts gives <V'> = -P and <r (V' + P)> = T. */
static void every_potential_balances_its_pressure(void **state)
{
    (void)state;
    for (toda_potential potential = 0; potential < TODA_POTENTIAL_CALLBACK; potential++) {
        const double temperature = potential == TODA_POTENTIAL_ALPHA ? 0.02 : 0.8, pressure = 0.1;
        toda_lattice *lattice = chain_new(example_chain(potential, TODA_ENDS_PERIODIC, LONG));
        draw(lattice,
             (toda_thermal){.temperature = temperature, .pressure = pressure, .at_pressure = 1});
        tally force = {0}, virial = {0};
        for (size_t i = 0; i < LONG; i++) {
            add(&force, slope[i]);
            add(&virial, r[i] * (slope[i] + pressure));
        }
        check_mean(force, -pressure, 1);
        check_mean(virial, temperature, temperature);
        toda_lattice_free(lattice);
    }
}

/* The mean of r^2 on a ring of three, by the trapezoidal rule over two strains. */
static double ring_of_three(const toda_lattice *lattice, double temperature)
{
    enum { NODES = 100 };
    double total = 0, moment = 0;
    for (int i = -NODES; i <= NODES; i++)
        for (int j = -NODES; j <= NODES; j++) {
            double strains[] = {i * 0.06, j * 0.06, -(i + j) * 0.06}, v[3];
            assert_ok(toda_lattice_potential(lattice, 1, 3, strains, v, NULL, NULL, &error));
            const double weight = exp(-(v[0] + v[1] + v[2]) / temperature);
            total += weight;
            moment += weight * strains[0] * strains[0];
        }
    return moment / total;
}

static void short_rings_match_quadrature(void **state)
{
    (void)state;
    const toda_chain chains[] = {
        {.potential = TODA_POTENTIAL_TODA},
        {.potential = TODA_POTENTIAL_ALPHA_BETA, .alpha = 2.4, .beta = 1},
        {.potential = TODA_POTENTIAL_MORSE, .decay = -0.7},
        {.potential = TODA_POTENTIAL_HARMONIC, .springs = (double[]){1, 3, 2}}};
    for (size_t c = 0; c < COUNT_OF(chains); c++) {
        toda_chain chain = chains[c];
        chain.ends = TODA_ENDS_PERIODIC;
        chain.particles = 3;
        toda_lattice *lattice = chain_new(chain);
        tally square = {0};
        for (uint64_t seed = 0; seed < 5000; seed++) {
            draw(lattice, (toda_thermal){.temperature = 0.9, .seed = seed});
            add(&square, r[0] * r[0]);
        }
        const double expected = ring_of_three(lattice, 0.9);
        check_mean(square, expected, expected);
        toda_lattice_free(lattice);
    }
}

/* With B bonds of total length 0, <sum of r V'> = (B - 1) T. Both ways of closing are tried. */
static void chains_of_fixed_length_obey_equipartition(void **state)
{
    (void)state;
    for (toda_potential potential = 0; potential < TODA_POTENTIAL_CALLBACK; potential++)
        for (size_t particles = 20; particles <= 400; particles *= 20) {
            const double temperature = potential == TODA_POTENTIAL_ALPHA ? 0.05 : 1.5;
            toda_lattice *lattice = chain_new(example_chain(potential, TODA_ENDS_FIXED, particles));
            tally virial = {0};
            for (uint64_t seed = 0; seed < 20000 / particles; seed++) {
                double sum = 0, length = 0;
                for (size_t i =
                         draw(lattice, (toda_thermal){.temperature = temperature, .seed = seed});
                     i--;) {
                    sum += r[i] * slope[i];
                    length += r[i];
                }
                assert_near(length, 0, 1e-12);
                add(&virial, sum / (double)particles);
            }
            check_mean(virial, temperature, temperature);
            toda_lattice_free(lattice);
        }
}

/* <cos r> = I1(k / T) / I0(k / T), here at k / T = 2, and a long ring does not change it. */
static void rotors_have_the_von_mises_distribution(void **state)
{
    (void)state;
    for (toda_ends ends = TODA_ENDS_PERIODIC; ends <= TODA_ENDS_FREE; ends++) {
        toda_lattice *lattice = chain_new(
            (toda_chain){.potential = TODA_POTENTIAL_ROTOR, .ends = ends, .particles = LONG});
        tally cosine = {0};
        for (size_t i = draw(lattice, (toda_thermal){.temperature = 0.5}); i--;)
            add(&cosine, cos(r[i]));
        check_mean(cosine, 1.590636854637329 / 2.279585302336067, 1);
        toda_lattice_free(lattice);
    }
}

static void a_tension_stretches_every_bond(void **state)
{
    (void)state;
    toda_lattice *lattice = chain_new((toda_chain){.potential = TODA_POTENTIAL_BETA,
                                                   .beta = 1,
                                                   .ends = TODA_ENDS_FREE,
                                                   .particles = LONG,
                                                   .tension = 2.5});
    tally force = {0};
    for (size_t i = draw(lattice, (toda_thermal){.temperature = 0.3}); i--;)
        add(&force, slope[i]);
    check_mean(force, 2.5, 1);
    toda_lattice_free(lattice);
}

/* On a ring, <q^2> is T times the mean of 1 / omega^2, and a force f moves all by f / K. A K4 that
 * is too small to matter sends the second draw through the Markov chain, where the correlation
 * length of 10 sites needs its wide moves. */
static void a_pinned_harmonic_ring_has_its_exact_variance(void **state)
{
    (void)state;
    enum { SITES = 24 };
    for (int by_moves = 0; by_moves < 2; by_moves++) {
        toda_lattice *lattice = chain_new((toda_chain){.potential = TODA_POTENTIAL_HARMONIC,
                                                       .ends = TODA_ENDS_PERIODIC,
                                                       .particles = SITES,
                                                       .onsite_k2 = 0.01,
                                                       .onsite_k4 = by_moves * 1e-30,
                                                       .force = 0.03});
        double expected = 0, q[SITES];
        for (int k = 0; k < SITES; k++)
            expected += 0.6 / SITES / (0.01 + 4 * pow(sin(PI * k / SITES), 2));
        tally place = {0}, spread = {0}, strain = {0};
        for (uint64_t seed = 0; seed < (by_moves ? 600 : 6000); seed++) {
            draw(lattice, (toda_thermal){.temperature = 0.6, .seed = seed});
            assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, SITES, q, NULL, &error));
            add(&place, q[seed % SITES]);
            add(&spread, pow(q[seed % SITES] - 3, 2));
            add(&strain, r[SITES - 1] * r[SITES - 1] + 0.01 * pow(q[0] - 3, 2));
        }
        check_mean(place, 3, 3);
        check_mean(spread, expected, 3 * expected);
        check_mean(strain, 0.6, 2);
        toda_lattice_free(lattice);
    }
}

/* <sum of q dH/dq> = N T, for every kind of end. */
static void on_site_chains_obey_equipartition(void **state)
{
    (void)state;
    enum { SITES = 5 };
    for (int variant = 0; variant < 8; variant++) {
        const double k4 = variant / 4 ? 0.7 : 0, cosine = variant / 4 ? 0.4 : 0;
        toda_chain chain =
            example_chain(variant / 4 ? TODA_POTENTIAL_TODA : TODA_POTENTIAL_HARMONIC,
                          (toda_ends)(TODA_ENDS_WINDOW + variant % 4), SITES);
        chain.onsite_k2 = k4 ? -0.5 : 0.5;
        chain.onsite_k4 = k4;
        chain.onsite_cosine = cosine;
        toda_lattice *lattice = disordered_chain_new(chain, 3);
        tally virial = {0};
        for (uint64_t seed = 0; seed < 1200; seed++) {
            double sum = 0, q[SITES];
            for (size_t i = draw(lattice, (toda_thermal){.temperature = 0.8, .seed = seed}); i--;)
                sum += r[i] * slope[i];
            assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, SITES, q, NULL, &error));
            for (int i = 0; i < SITES; i++)
                sum += q[i] * (q[i] * (chain.onsite_k2 + k4 * q[i] * q[i]) + cosine * sin(q[i]));
            add(&virial, sum / SITES);
        }
        check_mean(virial, 0.8, 1);
        toda_lattice_free(lattice);
    }
}

static void chains_without_a_gibbs_state_are_refused(void **state)
{
    (void)state;
    static const struct {
        toda_chain chain;
        double pressure;
        const char *cause;
    } cases[] = {
        {{.potential = TODA_POTENTIAL_TODA}, -1.5, "stretch without end"},
        {{.potential = TODA_POTENTIAL_ROTOR}, 0.1, "stretch without end"},
        {{.onsite_k2 = 1}, 1, "without on-site"},
        {{.force = 1}, 0, "push along"},
        {{.onsite_k2 = 1, .onsite_k4 = -1}, 0, "K4 below 0"},
        {{.potential = TODA_POTENTIAL_HARMONIC, .onsite_k2 = -1}, 0, "no minimum"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        toda_chain chain = cases[i].chain;
        chain.ends = TODA_ENDS_PERIODIC;
        chain.particles = 4;
        toda_lattice *lattice = chain_new(chain);
        const toda_thermal thermal = {
            .temperature = 1, .pressure = cases[i].pressure, .at_pressure = cases[i].pressure != 0};
        assert_refused(try_draw(lattice, thermal, &error), TODA_ERROR_UNSUPPORTED, cases[i].cause);
        assert_refused(try_draw(lattice, (toda_thermal){.pressure = 1}, &error),
                       TODA_ERROR_ARGUMENT, "at_pressure");
        toda_lattice_free(lattice);
    }
}

static toda_status heat(toda_lattice *lattice, toda_error *error)
{
    return try_draw(lattice, (toda_thermal){.temperature = 1}, error);
}

static int stop(double fraction, void *context)
{
    (void)context;
    return fraction >= 0;
}

static void a_draw_that_fails_or_is_stopped_changes_nothing(void **state)
{
    (void)state;
    const toda_chain chains[] = {{.ends = TODA_ENDS_FREE, .particles = 9},
                                 {.ends = TODA_ENDS_FIXED, .particles = 300},
                                 {.ends = TODA_ENDS_FIXED, .particles = 9, .onsite_k4 = 1}};
    for (size_t i = 0; i < COUNT_OF(chains); i++) {
        toda_lattice *lattice = chain_new(chains[i]);
        check_all_or_nothing(lattice, heat);
        shake(lattice, 1, 1);
        const double energy = energy_of(lattice);
        assert_ok(toda_lattice_set_progress(lattice, stop, NULL, &error));
        assert_refused(heat(lattice, &error), TODA_STOPPED, "stopped");
        assert_refused(toda_lattice_set_thermal(lattice, 1, 1, &error), TODA_STOPPED, "stopped");
        assert_refused(toda_lattice_set_solitons(lattice, &(toda_soliton){1, 0}, 1, 0, &error),
                       TODA_STOPPED, "stopped");
        assert_near(energy_of(lattice), energy, 0);
        toda_lattice_free(lattice);
    }
}

static void a_gaussian_spread_has_its_widths(void **state)
{
    (void)state;
    toda_lattice *lattice = chain_new((toda_chain){.ends = TODA_ENDS_FIXED, .particles = LONG});
    assert_ok(toda_lattice_add_gaussian(lattice, 0.1, 3, 7, &error));
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, LONG, r, p, &error));
    tally q2 = {0}, p2 = {0}, qp = {0};
    for (size_t i = 0; i < LONG; i++) {
        add(&q2, r[i] * r[i]);
        add(&p2, p[i] * p[i]);
        add(&qp, r[i] * p[i]);
    }
    check_mean(q2, 0.01, 0.01);
    check_mean(p2, 9, 9);
    check_mean(qp, 0, 0.3);
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(toda_bonds_at_a_pressure_are_gamma_distributed),
        cmocka_unit_test(every_potential_balances_its_pressure),
        cmocka_unit_test(short_rings_match_quadrature),
        cmocka_unit_test(chains_of_fixed_length_obey_equipartition),
        cmocka_unit_test(rotors_have_the_von_mises_distribution),
        cmocka_unit_test(a_tension_stretches_every_bond),
        cmocka_unit_test(a_pinned_harmonic_ring_has_its_exact_variance),
        cmocka_unit_test(on_site_chains_obey_equipartition),
        cmocka_unit_test(chains_without_a_gibbs_state_are_refused),
        cmocka_unit_test(a_draw_that_fails_or_is_stopped_changes_nothing),
        cmocka_unit_test(a_gaussian_spread_has_its_widths),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
