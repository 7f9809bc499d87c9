#include "support/chains.h"

enum { ALL = TODA_MAX_INTEGRALS };

static double binomial(int n, int k)
{
    return k ? binomial(n - 1, k - 1) * n / k : 1;
}

/* For a chain with no net stretch or momentum, Jj is a power sum of the eigenvalues less its value
 * at rest. On a ring longer than j, no path in the trace winds round. */
static void check_power_sums(toda_ends ends, size_t count)
{
    double masses[MOST_PARTICLES], eigenvalues[2 * MOST_PARTICLES], integrals[ALL];
    for (size_t i = 0; i < count; i++)
        masses[i] = 2.5;
    toda_chain chain = example_chain(TODA_POTENTIAL_TODA, ends, count);
    chain.masses = masses;
    toda_lattice *lattice = chain_new(chain);
    size_t found;
    assert_ok(toda_lattice_set_thermal(lattice, 1, count, &error));
    assert_ok(
        toda_lattice_lax_spectrum(lattice, COUNT_OF(eigenvalues), eigenvalues, &found, &error));
    assert_int_equal(found, ends == TODA_ENDS_FIXED ? 2 * count + 2 : count);
    assert_ok(toda_lattice_integrals(lattice, ALL, integrals, &error));
    assert_near(integrals[1], energy_of(lattice), 1e-14 * (double)count);
    const double scale = chain.stiffness / pow(chain.decay, 2) / (ends == TODA_ENDS_FIXED ? 2 : 1);
    for (int j = 2; j <= ALL && j < (int)found; j++) {
        double trace = j % 2 ? 0 : -(double)found * binomial(j, j / 2), size = 0;
        for (size_t i = 0; i < found; i++) {
            trace += pow(-2 * eigenvalues[i], j);
            size += pow(2 * fabs(eigenvalues[i]), j);
        }
        assert_near(integrals[j - 1], scale * trace / j, 1e-13 * size);
    }
    toda_lattice_free(lattice);
}

static void integrals_are_power_sums_of_the_spectrum(void **state)
{
    (void)state;
    static const size_t counts[] = {1, 2, 3, 8, 35, 300};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        check_power_sums(TODA_ENDS_PERIODIC, counts[i]);
        check_power_sums(TODA_ENDS_FIXED, counts[i]);
    }
}

static void a_ring_at_rest_has_cosines(void **state)
{
    (void)state;
    for (size_t count = 1; count <= 7; count++) {
        toda_lattice *ring =
            chain_new((toda_chain){.ends = TODA_ENDS_PERIODIC, .particles = count});
        double eigenvalues[7];
        size_t found;
        assert_ok(toda_lattice_lax_spectrum(ring, count, eigenvalues, &found, &error));
        for (size_t i = 0; i < count; i++)
            assert_near(eigenvalues[count - 1 - i], cos(2 * PI * ceil(i / 2.0) / count), 1e-15);
        toda_lattice_free(ring);
    }
}

/* Eigenvalues that a separate computation gave to eight places. */
static void the_five_data_have_their_solitons(void **state)
{
    (void)state;
    static const struct {
        size_t count;
        double eigenvalues[4];
    } expected[] = {{0, {0}},
                    {1, {1.08107237}},
                    {2, {-1.06179124, 1.13679727}},
                    {4, {-1.40322474, -1.02093069, 1.01061442, 1.26782939}},
                    {1, {4.12310563}}};
    for (size_t datum = 0; datum < COUNT_OF(expected); datum++) {
        toda_lattice *lattice;
        double eigenvalues[4];
        size_t count;
        assert_ok(toda_lattice_new_named(&lattice, toda_data_name(datum), &error));
        assert_ok(toda_lattice_lax_spectrum(lattice, 0, NULL, &count, &error));
        assert_int_equal(count, expected[datum].count);
        assert_ok(toda_lattice_lax_spectrum(lattice, 4, eigenvalues, &count, &error));
        for (size_t i = 0; i < count; i++)
            assert_near(eigenvalues[i], expected[datum].eigenvalues[i], 5e-9);
        toda_lattice_free(lattice);
    }
}

static void collisions_keep_every_integral(void **state)
{
    (void)state;
    const toda_soliton solitons[] = {{0.9, 10}, {-0.6, -10}, {0.3, 4}};
    toda_lattice *lattice = chain_new((toda_chain){0});
    double apart[ALL], together[ALL];
    assert_ok(toda_lattice_set_solitons(lattice, solitons, 3, -200, &error));
    assert_ok(toda_lattice_integrals(lattice, ALL, apart, &error));
    assert_ok(toda_lattice_set_solitons(lattice, solitons, 3, 8, &error));
    for (size_t count = 1; count <= ALL; count++) {
        assert_ok(toda_lattice_integrals(lattice, count, together, &error));
        assert_near(together[count - 1] / apart[count - 1], 1, 2e-14);
    }
    toda_lattice_free(lattice);
}

/* With the right k and B, J2 differs from the energy only at fourth order in the amplitude. */
static void the_nearest_toda_chain_agrees_to_third_order(void **state)
{
    (void)state;
    for (toda_potential potential = 0; potential < TODA_POTENTIAL_CALLBACK; potential++) {
        if (potential == TODA_POTENTIAL_QUARTIC)
            continue;
        toda_lattice *lattice = chain_new(example_chain(potential, TODA_ENDS_PERIODIC, 5));
        double integrals[2];
        shake(lattice, 1e-6, 3);
        assert_ok(toda_lattice_integrals(lattice, 2, integrals, &error));
        assert_near(integrals[1] / energy_of(lattice), 1, 1e-11);
        toda_lattice_free(lattice);
    }
}

static void beta_chains_get_the_harmonic_limit(void **state)
{
    (void)state;
    toda_chain chain = {.potential = TODA_POTENTIAL_ALPHA_BETA, .beta = 1};
    chain.ends = TODA_ENDS_PERIODIC;
    chain.particles = 6;
    double integrals[2][6], r[6], p[7], third = 0;
    for (int cubic = 0; cubic < 2; cubic++) {
        chain.alpha = cubic * 1e-12;
        toda_lattice *lattice = chain_new(chain);
        shake(lattice, 1, 1);
        assert_ok(toda_lattice_integrals(lattice, 6, integrals[cubic], &error));
        assert_ok(toda_lattice_get(lattice, TODA_VIEW_STRAIN, 1, 6, r, NULL, &error));
        assert_ok(toda_lattice_get(lattice, TODA_VIEW_STRAIN, 1, 7, NULL, p, &error));
        toda_lattice_free(lattice);
    }
    for (size_t i = 0; i < 6; i++) {
        assert_near(integrals[0][i], integrals[1][i], 1e-10);
        third -= (p[i] + p[i + 1]) * r[i];
    }
    assert_near(integrals[0][2], third, 1e-15);
}

static void refuses_chains_that_are_near_no_toda_chain(void **state)
{
    (void)state;
    const double unequal[] = {1, 2, 1};
    const struct {
        toda_chain chain;
        const char *words;
    } cases[] = {
        {{.ends = TODA_ENDS_FREE, .particles = 3}, "free ends"},
        {{.ends = TODA_ENDS_PERIODIC, .particles = 3, .masses = unequal}, "masses"},
        {{.ends = TODA_ENDS_PERIODIC, .particles = 3, .springs = unequal}, "springs"},
        {{.potential = TODA_POTENTIAL_HERTZ}, "V''(0) is 0"},
        {{.potential = TODA_POTENTIAL_HARMONIC}, "V'''(0) is 0"},
    };
    double values[ALL + 1];
    size_t count;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        toda_lattice *lattice = chain_new(cases[i].chain);
        assert_refused(toda_lattice_lax_spectrum(lattice, 3, values, &count, &error),
                       TODA_ERROR_UNSUPPORTED, cases[i].words);
        if (i + 1 < COUNT_OF(cases))
            assert_refused(toda_lattice_integrals(lattice, 3, values, &error),
                           TODA_ERROR_UNSUPPORTED, cases[i].words);
        assert_refused(toda_lattice_integrals(lattice, ALL + 1, values, &error), TODA_ERROR_LIMIT,
                       "32");
        toda_lattice_free(lattice);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(integrals_are_power_sums_of_the_spectrum),
        cmocka_unit_test(a_ring_at_rest_has_cosines),
        cmocka_unit_test(the_five_data_have_their_solitons),
        cmocka_unit_test(collisions_keep_every_integral),
        cmocka_unit_test(the_nearest_toda_chain_agrees_to_third_order),
        cmocka_unit_test(beta_chains_get_the_harmonic_limit),
        cmocka_unit_test(refuses_chains_that_are_near_no_toda_chain),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
