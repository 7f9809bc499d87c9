/* Thermal states of chains that are written as formulas. */
#include "initial/draws.h"

enum { LONG = 40000 };

static double q[LONG], p[LONG], r[LONG + 1];

/* The means are those of Mendl's code, cmendl/fluct-hydro-chains. */
static void the_alpha_beta_chain_has_its_published_means(void **state)
{
    (void)state;
    toda_lattice *lattice = chain_new((toda_chain){.potential_formula = "r^2/2 + 2*r^3/3 + r^4/4",
                                                   .ends = TODA_ENDS_PERIODIC,
                                                   .particles = LONG});
    tally strain = {0}, energy = {0};
    for (uint64_t seed = 0; seed < 5; seed++) {
        draw_soundly(
            lattice,
            (toda_thermal){.temperature = 0.5, .pressure = 1, .at_pressure = 1, .seed = seed}, NULL,
            p);
        for (size_t i = read_bonds(lattice, r, NULL); i--;) {
            add(&strain, r[i]);
            add(&energy, p[i] * p[i] / 2 + r[i] * r[i] * (0.5 + r[i] * (2.0 / 3 + r[i] / 4)));
        }
    }
    check_mean(strain, -1.51696, 0.1);
    check_mean(energy, 0.62416, 0.1);
    toda_lattice_free(lattice);
}

/* Each row has V as a function, and the strains over which its weight is integrated. */
static double double_well(double x)
{
    return pow(x * x - 1, 2) + 0.02 * x;
}
static double cubic(double x)
{
    return x * x / 2 - x * x * x / 6;
}
static double two_cosines(double x)
{
    return -0.05 * cos(3 * x) - cos(6 * x);
}
static double washboard(double x)
{
    return 0.01 * x * x - cos(5 * x);
}

static void any_bond_matches_quadrature(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        double (*energy)(double);
        double low, high;
    } cases[] = {{"(r^2 - 1)^2 + 0.02*r", double_well, -2, 2},
                 {"r^2/2 - r^3/6", cubic, -2, 2},
                 {"-0.05*cos(3*r) - cos(6*r)", two_cosines, -PI / 3, PI / 3},
                 {"0.01*r^2 - cos(5*r)", washboard, -15, 15}};
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        double moments[3] = {0, 0, 0};
        for (int i = 0; i < 4000; i++) {
            const double x = cases[c].low + (cases[c].high - cases[c].low) * (i + 0.5) / 4000;
            for (int power = 0; power < 3; power++)
                moments[power] += pow(x, power) * exp(-cases[c].energy(x) / 0.05);
        }
        toda_lattice *lattice = chain_new((toda_chain){
            .potential_formula = cases[c].text, .ends = TODA_ENDS_FREE, .particles = 10000});
        draw_soundly(lattice,
                     (toda_thermal){.temperature = 0.05, .sampler = TODA_SAMPLER_METROPOLIS}, NULL,
                     NULL);
        tally first = {0}, second = {0};
        for (size_t i = read_bonds(lattice, r, NULL); i--;) {
            add(&first, r[i]);
            add(&second, r[i] * r[i]);
        }
        check_mean(first, moments[1] / moments[0], 1);
        check_mean(second, moments[2] / moments[0], 2);
        toda_lattice_free(lattice);
    }
}

static void a_built_in_chain_and_its_formula_have_one_state(void **state)
{
    (void)state;
    const toda_chain pairs[][2] = {
        {{.potential = TODA_POTENTIAL_BETA, .beta = 1}, {.potential_formula = "r^2/2 + r^4/4"}},
        {{.potential = TODA_POTENTIAL_ROTOR}, {.potential_formula = "1 - cos(r)"}},
        {{.potential = TODA_POTENTIAL_HARMONIC, .onsite_cosine = 0.3},
         {.potential_formula = "r^2/2", .onsite_formula = "0.3*(1 - cos(q))"}}};
    for (size_t c = 0; c < COUNT_OF(pairs); c++) {
        for (int i = 0; i < 2; i++) {
            toda_chain chain = pairs[c][i];
            chain.ends = TODA_ENDS_PERIODIC;
            chain.particles = 12;
            toda_lattice *lattice = chain_new(chain);
            draw_soundly(lattice, (toda_thermal){.temperature = 0.4}, q + 12 * i, NULL);
            toda_lattice_free(lattice);
        }
        for (int i = 0; i < 12; i++)
            assert_near(q[i], q[12 + i], 1e-9);
    }
}

/* A quadratic energy has T / 2 for each freedom. So has a homogeneous one of degree 4, times 2 / 4.
 * A quartic term that is too small to matter sends a draw through the Markov chain. */
static void coupled_chains_have_the_energy_of_their_freedoms(void **state)
{
    (void)state;
    static const struct {
        const char *potential, *coupling;
        double degree;
    } cases[] = {{"r^2/2", "2:-0.1*r^2; 3-4:r^2*(2 + sin(n))/d", 2},
                 {"0", "all:r^2/d^2", 2},
                 {"r^2/2 + 1e-30*r^4", "2:-0.1*r^2; 3-4:r^2*(2 + sin(n))/d", 2},
                 {"r^4*(1 + n)", "all:r^4/(4*d^2)", 4}};
    for (size_t c = 0; c < 3 * COUNT_OF(cases); c++) {
        const toda_ends ends = (toda_ends)(TODA_ENDS_FIXED + c % 3);
        toda_lattice *lattice = chain_new((toda_chain){.potential_formula = cases[c / 3].potential,
                                                       .coupling_formula = cases[c / 3].coupling,
                                                       .ends = ends,
                                                       .particles = 10});
        tally energy = {0};
        for (uint64_t seed = 0; seed < (c < 6 ? 2000 : 100); seed++) {
            draw_soundly(lattice, (toda_thermal){.temperature = 0.3, .seed = seed}, NULL, p);
            double potential = energy_of(lattice);
            for (int i = 0; i < 10; i++)
                potential -= p[i] * p[i] / 2;
            add(&energy, potential);
        }
        const double expected = (ends < TODA_ENDS_PERIODIC ? 10 : 9) * 0.3 / cases[c / 3].degree;
        check_mean(energy, expected, 3 * expected);
        toda_lattice_free(lattice);
    }
}

/* The longest wave of a ring has the variance T / omega^2, about the minimum f / K2. */
static void a_coupled_ring_has_its_longest_wave(void **state)
{
    (void)state;
    const char *const sites[] = {"0.01*q^2/2 - 0.5*q", "0.01*q^2/2 - 0.5*q + 1e-30*q^4"};
    const double theta = 2 * PI / 20;
    const double square = 0.01 + 4 * pow(sin(theta / 2), 2) + 4 * 3 * pow(sin(3 * theta / 2), 2);
    for (int by_moves = 0; by_moves < 2; by_moves++) {
        toda_lattice *lattice = chain_new((toda_chain){.potential_formula = "r^2/2",
                                                       .coupling_formula = "3:3*r^2/2",
                                                       .onsite_formula = sites[by_moves],
                                                       .ends = TODA_ENDS_PERIODIC,
                                                       .particles = 20});
        tally wave = {0}, place = {0};
        for (uint64_t seed = 0; seed < (by_moves ? 200 : 3000); seed++) {
            draw_soundly(lattice, (toda_thermal){.temperature = 0.7, .seed = seed}, q, NULL);
            double re = 0, im = 0;
            for (int i = 0; i < 20; i++) {
                re += q[i] * cos(theta * i);
                im += q[i] * sin(theta * i);
            }
            add(&wave, (re * re + im * im) / 20);
            add(&place, q[0]);
        }
        check_mean(wave, 0.7 / square, 3 * 0.7 / square);
        check_mean(place, 50, 10);
        toda_lattice_free(lattice);
    }
}

/* Weakly joined particles in wells of their own: U = n (q - n)^4 has <(q - n) U'> = T. */
static void each_site_has_its_own_formula(void **state)
{
    (void)state;
    toda_lattice *lattice = chain_new((toda_chain){.potential_formula = "1e-9*r^2",
                                                   .onsite_formula = "n*(q - n)^4",
                                                   .ends = TODA_ENDS_FREE,
                                                   .particles = 200});
    tally virial = {0};
    for (uint64_t seed = 0; seed < 10; seed++) {
        draw_soundly(lattice, (toda_thermal){.temperature = 0.2, .seed = seed}, q, NULL);
        for (int n = 1; n <= 200; n++)
            add(&virial, 4 * n * pow(q[n - 1] - n, 4));
    }
    check_mean(virial, 0.2, 0.5);
    toda_lattice_free(lattice);
}

static void what_cannot_apply_is_named(void **state)
{
    (void)state;
    static const struct {
        toda_chain chain;
        toda_status status;
        const char *words; /* of the refusal or the warning; NULL for neither */
    } cases[] = {
        {{.onsite_formula = "q^2/2 - q^3/3"}, TODA_ERROR_UNSUPPORTED, "falls without bound"},
        {{.potential_formula = "r^2/2", .coupling_formula = "2:-r^2"},
         TODA_ERROR_UNSUPPORTED,
         "no minimum"},
        {{.potential_formula = "r^2/2 + 0.01*cos(r)", .coupling_formula = "2:-r^2"},
         TODA_ERROR_UNSUPPORTED,
         "no minimum"},
        {{.potential_formula = "-r^4"}, TODA_ERROR_UNSUPPORTED, "no minimum"},
        {{.onsite_formula = "-exp(-q^2)"}, TODA_OK, "shallow"},
        {{.coupling_formula = "2:(r^2 - 1)^2*10"}, TODA_OK, "barriers"},
        {{.coupling_formula = "2:r^2/2 + r^3"}, TODA_OK, "break"},
        {{.force_formula = "-q"}, TODA_OK, "leaves out the force"},
        {{.friction_formula = "0.1*v + r"}, TODA_OK, "leaves out the friction"},
        {{.force_formula = "cos(t) - p^3", .friction_formula = "v*r^2"}, TODA_OK, NULL},
        {{.potential_formula = "(2 + cos(t))*r^4"}, TODA_OK, NULL},
        {{.potential_formula = "1 - cos(r)", .coupling_formula = "2-3:(1 - cos(r))/d"},
         TODA_OK,
         NULL}};
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        toda_chain chain = cases[c].chain;
        chain.ends = TODA_ENDS_PERIODIC;
        chain.particles = 8;
        toda_lattice *lattice = chain_new(chain);
        const toda_thermal thermal = {.temperature = 0.3};
        if (cases[c].status != TODA_OK) {
            assert_refused(try_draw(lattice, thermal, &error), cases[c].status, cases[c].words);
        } else if (cases[c].words) {
            assert_ok(try_draw(lattice, thermal, &error));
            assert_true(is_doubted(lattice));
            assert_non_null(
                strstr(toda_warnings_message(toda_lattice_warnings(lattice), 0), cases[c].words));
        } else {
            draw_soundly(lattice, thermal, NULL, NULL);
        }
        if (chain.coupling_formula)
            assert_refused(
                try_draw(lattice, (toda_thermal){.temperature = 1, .at_pressure = 1}, &error),
                TODA_ERROR_UNSUPPORTED, "couplings");
        toda_lattice_free(lattice);
    }
}

static toda_status heat(toda_lattice *lattice, toda_error *error)
{
    return toda_lattice_set_thermal(lattice, 1, 1, error);
}

static void a_coupled_draw_survives_a_failed_allocation(void **state)
{
    (void)state;
    toda_lattice *lattice = chain_new(
        (toda_chain){.coupling_formula = "all:r^4", .ends = TODA_ENDS_FIXED, .particles = 4});
    check_all_or_nothing(lattice, heat);
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_alpha_beta_chain_has_its_published_means),
        cmocka_unit_test(any_bond_matches_quadrature),
        cmocka_unit_test(a_built_in_chain_and_its_formula_have_one_state),
        cmocka_unit_test(coupled_chains_have_the_energy_of_their_freedoms),
        cmocka_unit_test(a_coupled_ring_has_its_longest_wave),
        cmocka_unit_test(each_site_has_its_own_formula),
        cmocka_unit_test(what_cannot_apply_is_named),
        cmocka_unit_test(a_coupled_draw_survives_a_failed_allocation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
