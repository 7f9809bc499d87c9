#include "formula/functions/precise_exponential.h"
#include "support/testing.h"

enum { MOST = 12 };

static toda_lattice *lattice_of(toda_chain chain)
{
    toda_lattice *lattice;
    chain.size = sizeof chain;
    assert_ok(toda_lattice_new(&lattice, &chain, &error));
    return lattice;
}

static void set_site(toda_lattice *lattice, toda_view view, int64_t site, double x, double y)
{
    assert_ok(toda_lattice_set(lattice, view, site, 1, &x, &y, &error));
}

/* Random strains and momenta on a finite chain, or on the first sites of the infinite one. */
static toda_lattice *shaken(toda_chain chain, double size, uint64_t seed)
{
    toda_lattice *lattice = lattice_of(chain);
    const int64_t last = chain.particles ? (int64_t)chain.particles : MOST;
    for (int64_t n = 1; n <= last; n++) {
        const double r = random_between(&seed, -size, size), p = random_between(&seed, -size, size);
        set_site(lattice, TODA_VIEW_STRAIN, n, chain.ends == TODA_ENDS_FREE && n == last ? 0 : r,
                 p);
    }
    return lattice;
}

/* Takes over the lattice. */
static toda_extended *extended_of(toda_lattice *lattice, toda_extended_options options)
{
    toda_extended *extended;
    options.size = sizeof options;
    assert_ok(toda_extended_new(&extended, lattice, &options, &error));
    toda_lattice_free(lattice);
    return extended;
}

static const toda_extended_options defaults;

typedef struct site {
    double x, y, estimate;
} site;

static site site_of(const toda_extended *extended, toda_view view, int64_t n)
{
    site got;
    assert_ok(toda_extended_get(extended, view, n, 1, &got.x, &got.y, &got.estimate, &error));
    return got;
}

static toda_lattice *dirac(void)
{
    toda_lattice *lattice = lattice_of((toda_chain){0});
    set_site(lattice, TODA_VIEW_AB, 0, 0.5, 4);
    return lattice;
}

static void the_exponential_has_thirty_digits(void **unused)
{
    (void)unused;
    const dd e = {2.718281828459045, 1.4456468917292502e-16};
    assert_near(dd_subtract(todai_exponential_of(dd_of(1)).whole, e).hi, 0, 2e-31);
    assert_near(todai_exponential_of(dd_of(1e-20)).excess.lo, 5e-41, 1e-50);
    uint64_t seed = 1;
    for (int i = 0; i < 200; i++) {
        const dd y = dd_of(random_between(&seed, -300, 300) * pow(10, -(i % 5)));
        const todai_exponential up = todai_exponential_of(y);
        const dd one = dd_multiply(up.whole, todai_exponential_of(dd_negate(y)).whole);
        assert_near(up.whole.hi / exp(y.hi), 1, 3e-16);
        assert_near(dd_add_double(one, -1).hi, 0, 1e-30);
        assert_near(dd_subtract(todai_logarithm_of(up), y).hi / y.hi, 0, 1e-30);
    }
}

/* From another double-double code, of order 28 in (a, b), with a fixed step. */
static void dirac_matches_known_values_to_the_last_bit(void **unused)
{
    (void)unused;
    const double known[][3] = {{-197, 1.594650716603007e-10, 3.9262094828459087e-11},
                               {-191, 1.5523460692550928, 1.7561289529143118},
                               {-125, -3.7547557538875212e-13, -3.7275668704405983e-13},
                               {-65, 0.043512184758524468, 0.067608122625823996},
                               {25, 0.046053250216568045, -0.0034165331237621748},
                               {115, -1.0373584089695802e-07, 3.5577675211965129e-07}};
    toda_extended *extended = extended_of(dirac(), defaults);
    assert_ok(toda_extended_advance(extended, 100, &error));
    assert_true(toda_extended_time(extended) == 100);
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        const site got = site_of(extended, TODA_VIEW_DEVIATION, (int64_t)known[i][0]);
        assert_near(got.x, known[i][1], 1e-21);
        assert_near(got.y, known[i][2], 1e-21);
        assert_true(got.estimate < 1e-17 + 2e-16 * fmax(fabs(got.x), fabs(got.y)));
    }
    size_t count;
    toda_extended_range(extended, NULL, &count);
    assert_in_range(count, 340, 420);
    toda_extended_free(extended);
}

static void a_soliton_keeps_its_closed_form_both_ways(void **unused)
{
    (void)unused;
    const double kappa = 1.25, times[] = {7.5, -3};
    toda_lattice *lattice = lattice_of((toda_chain){0});
    for (int n = -20; n <= 20; n++)
        set_site(lattice, TODA_VIEW_STRAIN, n, -log1p(pow(sinh(kappa) / cosh(kappa * n), 2)),
                 -pow(sinh(kappa), 2) / (cosh(kappa * n) * cosh(kappa * (n - 1))));
    toda_extended *extended = extended_of(lattice, defaults);
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        assert_ok(toda_extended_advance(extended, times[i], &error));
        for (int n = -40; n <= 40; n++)
            assert_near(site_of(extended, TODA_VIEW_AB, n).x,
                        hypot(1, sinh(kappa) / cosh(kappa * n + times[i] * sinh(kappa))) / 2,
                        1e-14);
    }
    toda_extended_free(extended);
}

/* Sites 0 to MOST + 1, as r and then p. */
typedef double plain_state[2][MOST + 2];

static void plain_rates(const toda_lattice *lattice, plain_state state, plain_state rates)
{
    const toda_chain *chain = toda_lattice_chain(lattice);
    const size_t last = chain->particles;
    int64_t first_bond;
    size_t bonds;
    toda_lattice_bonds(lattice, &first_bond, &bonds);
    double slope[MOST + 2] = {0}, velocity[MOST + 2] = {0};
    assert_ok(toda_lattice_potential(lattice, first_bond, bonds, &state[0][first_bond], NULL,
                                     &slope[first_bond], NULL, &error));
    for (size_t n = 1; n <= last; n++)
        velocity[n] = state[1][n] / chain->masses[n - 1];
    if (chain->ends == TODA_ENDS_PERIODIC) {
        velocity[last + 1] = velocity[1];
        slope[0] = slope[last];
    }
    memset(rates, 0, sizeof(plain_state));
    for (size_t n = (size_t)first_bond; n < (size_t)first_bond + bonds; n++)
        rates[0][n] = velocity[n + 1] - velocity[n];
    for (size_t n = 1; n <= last; n++)
        rates[1][n] = slope[n] - slope[n - 1];
}

static void plain_rk4(const toda_lattice *lattice, plain_state state, double h)
{
    const double ahead[] = {0.5, 0.5, 1, 0}, weights[] = {1, 2, 2, 1};
    plain_state start, stage, rates;
    memcpy(start, state, sizeof start);
    memcpy(stage, state, sizeof stage);
    for (int s = 0; s < 4; s++) {
        plain_rates(lattice, stage, rates);
        for (int v = 0; v < 2; v++)
            for (int n = 0; n < MOST + 2; n++) {
                state[v][n] += h * weights[s] / 6 * rates[v][n];
                stage[v][n] = start[v][n] + h * ahead[s] * rates[v][n];
            }
    }
}

static void compare_with_plain_rk4(toda_chain chain, uint64_t seed)
{
    double masses[MOST], springs[MOST + 1];
    for (int i = 0; i <= MOST; i++)
        springs[i] = masses[i % MOST] = random_between(&seed, 0.5, 2);
    springs[1] = 0.75;
    chain.masses = masses;
    chain.springs = springs;
    chain.first = chain.ends == TODA_ENDS_WINDOW;
    toda_lattice *lattice = shaken(chain, 0.5, seed);
    plain_state state = {{0}};
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_STRAIN, 1, chain.particles, &state[0][1],
                               &state[1][1], &error));
    for (int step = 0; step < 500; step++)
        plain_rk4(lattice, state, 1.0 / 500);
    toda_extended *extended = extended_of(lattice, defaults);
    assert_ok(toda_extended_advance(extended, 1, &error));
    for (size_t n = chain.ends != TODA_ENDS_FIXED; n <= chain.particles; n++) {
        const site got = site_of(extended, TODA_VIEW_STRAIN, (int64_t)n);
        assert_near(got.x, state[0][n], 2e-10);
        assert_near(got.y, state[1][n], 2e-10);
    }
    toda_extended_free(extended);
}

static void every_chain_agrees_with_a_plain_integration(void **unused)
{
    (void)unused;
    const toda_chain chains[] = {
        {.potential = TODA_POTENTIAL_TODA, .stiffness = 1.5, .decay = -0.7},
        {.potential = TODA_POTENTIAL_MORSE, .stiffness = 0.8, .decay = 0.6},
        {.potential = TODA_POTENTIAL_HARMONIC, .stiffness = 2},
        {.potential = TODA_POTENTIAL_ALPHA, .alpha = 0.25},
        {.potential = TODA_POTENTIAL_BETA, .beta = 0.7},
        {.potential = TODA_POTENTIAL_ALPHA_BETA, .alpha = -0.3, .beta = 1},
        {.potential = TODA_POTENTIAL_QUARTIC, .beta = 2}};
    const size_t lengths[] = {1, 2, 3, MOST - 1};
    uint64_t seed = 0;
    for (size_t c = 0; c < COUNT_OF(chains); c++)
        for (int ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++)
            for (size_t l = 0; l < COUNT_OF(lengths); l++) {
                toda_chain chain = chains[c];
                chain.ends = (toda_ends)ends;
                chain.particles = lengths[l];
                compare_with_plain_rk4(chain, ++seed);
            }
}

/* The truth is known exactly after going there and back: the background, beside the data. */
static void a_round_trip_returns_within_the_estimate(void **unused)
{
    (void)unused;
    const toda_chain chains[] = {{.potential = TODA_POTENTIAL_TODA},
                                 {.potential = TODA_POTENTIAL_BETA, .beta = 1}};
    for (size_t c = 0; c < COUNT_OF(chains); c++) {
        toda_extended *extended = extended_of(shaken(chains[c], 1.5, 5), defaults);
        const site before = site_of(extended, TODA_VIEW_STRAIN, 3);
        assert_ok(toda_extended_advance(extended, -10, &error));
        assert_ok(toda_extended_advance(extended, 0, &error));
        const site after = site_of(extended, TODA_VIEW_STRAIN, 3);
        assert_true(after.x == before.x && after.y == before.y);
        for (int n = -20; n <= 0; n++) {
            const site got = site_of(extended, TODA_VIEW_STRAIN, n);
            assert_near(got.x, 0, fmin(got.estimate, 1e-25));
            assert_near(got.y, 0, fmin(got.estimate, 1e-25));
        }
        toda_extended_free(extended);
    }
}

/* One particle between walls that are far away, which it crosses with exp(-r) near 1e-65. */
static void a_wide_open_bond_closes_again(void **unused)
{
    (void)unused;
    toda_lattice *lattice = lattice_of((toda_chain){.ends = TODA_ENDS_FIXED, .particles = 1});
    set_site(lattice, TODA_VIEW_STRAIN, 0, 150, 0);
    set_site(lattice, TODA_VIEW_STRAIN, 1, 150, 2);
    toda_extended *extended = extended_of(lattice, defaults);
    assert_ok(toda_extended_advance(extended, 150, &error));
    /* It turns where exp(-r) = p^2 / 2, and the bounce gains log(4) of path. */
    const site got = site_of(extended, TODA_VIEW_STRAIN, 1);
    assert_near(got.y, -2, 1e-15);
    assert_near(got.x, 150 - 2 * log(8), 1e-13);
    toda_extended_free(extended);
}

static toda_extended *hot_beta_ring(double tolerance)
{
    const toda_chain chain = {
        .potential = TODA_POTENTIAL_BETA, .beta = 1, .ends = TODA_ENDS_PERIODIC, .particles = 8};
    return extended_of(shaken(chain, 3, 2), (toda_extended_options){.tolerance = tolerance});
}

static void chaos_is_reported_before_a_value_is_wrong(void **unused)
{
    (void)unused;
    toda_extended *loose = hot_beta_ring(1e-6), *strict = hot_beta_ring(0);
    assert_refused(toda_extended_advance(loose, 1e4, &error), TODA_ERROR_ACCURACY, "chaos");
    assert_refused(toda_extended_advance(strict, 1e4, &error), TODA_ERROR_ACCURACY, "chaos");
    const double reached = toda_extended_time(loose);
    assert_true(10 < toda_extended_time(strict) && toda_extended_time(strict) < reached);

    /* Steps too short to have a truncation error are another computation, with its own estimate. */
    toda_extended *fine = hot_beta_ring(1e-3);
    for (int i = 1; i <= 6000; i++)
        assert_ok(toda_extended_advance(fine, reached * (i / 6000.0), &error));
    for (int n = 1; n <= 8; n++) {
        const site got = site_of(loose, TODA_VIEW_STRAIN, n);
        const site better = site_of(fine, TODA_VIEW_STRAIN, n);
        assert_near(got.x, better.x, got.estimate);
        assert_true(better.estimate > 1e-12);
    }
    toda_extended_free(loose);
    toda_extended_free(strict);
    toda_extended_free(fine);
}

static void an_escape_from_the_alpha_well_is_a_blowup(void **unused)
{
    (void)unused;
    toda_lattice *lattice = lattice_of((toda_chain){.potential = TODA_POTENTIAL_ALPHA, .alpha = 1});
    set_site(lattice, TODA_VIEW_STRAIN, 0, -3, 0);
    toda_extended *extended = extended_of(lattice, defaults);
    assert_refused(toda_extended_advance(extended, 10, &error), TODA_ERROR_BLOWUP, "blows up at t");
    assert_true(isfinite(site_of(extended, TODA_VIEW_STRAIN, 0).x));
    toda_extended_free(extended);
}

static void kernels_and_threads_agree(void **unused)
{
    (void)unused;
    enum { SITES = 501 };
    const toda_chain ring = {.ends = TODA_ENDS_PERIODIC, .particles = SITES};
    double plain[SITES] = {0}, other[SITES];
    for (int kernel = TODA_KERNEL_PORTABLE; toda_kernel_name((toda_kernel)kernel); kernel++) {
        const bool is_plain = kernel == TODA_KERNEL_PORTABLE;
        if (!toda_kernel_available((toda_kernel)kernel))
            continue;
        toda_extended *extended =
            extended_of(shaken(ring, 1, 3), (toda_extended_options){.kernel = (toda_kernel)kernel,
                                                                    .threads = is_plain ? 1 : 2});
        assert_ok(toda_extended_advance(extended, 1, &error));
        assert_ok(toda_extended_get(extended, TODA_VIEW_AB, 1, SITES, is_plain ? plain : other,
                                    NULL, NULL, &error));
        if (!is_plain)
            assert_memory_equal(plain, other, sizeof plain);
        assert_true(site_of(extended, TODA_VIEW_AB, 1 - SITES).x == plain[0]);
        toda_extended_free(extended);
    }
}

static int stop_half_way_once(double fraction, void *context)
{
    double *most = context;
    const bool crosses = *most < 0.5 && fraction >= 0.5;
    *most = fmax(*most, fraction);
    return crosses;
}

static void a_stopped_run_goes_on(void **unused)
{
    (void)unused;
    double heard = 0;
    toda_extended *whole = extended_of(dirac(), defaults);
    toda_extended *split = extended_of(
        dirac(), (toda_extended_options){.progress = stop_half_way_once, .context = &heard});
    assert_refused(toda_extended_advance(split, 2, &error), TODA_STOPPED, "stopped");
    assert_near(toda_extended_time(split), 1.1, 0.1);
    assert_ok(toda_extended_advance(split, 2, &error));
    assert_true(heard == 1);
    assert_ok(toda_extended_advance(whole, 2, &error));
    assert_true(site_of(whole, TODA_VIEW_AB, 1).y == site_of(split, TODA_VIEW_AB, 1).y);
    toda_extended_free(whole);
    toda_extended_free(split);
}

static void bad_input_is_refused(void **unused)
{
    (void)unused;
    toda_extended *extended;
    toda_lattice *hertz = lattice_of((toda_chain){.potential = TODA_POTENTIAL_HERTZ});
    assert_refused(toda_extended_new(&extended, hertz, NULL, &error), TODA_ERROR_UNSUPPORTED,
                   "hertz");
    const toda_extended_options options = {.size = sizeof options, .tolerance = NAN};
    assert_refused(toda_extended_new(&extended, hertz, &options, &error), TODA_ERROR_ARGUMENT,
                   "tolerance");
    assert_refused(toda_extended_new(&extended, NULL, NULL, &error), TODA_ERROR_ARGUMENT, "NULL");
    toda_lattice_free(hertz);

    extended = extended_of(dirac(), defaults);
    assert_refused(toda_extended_advance(extended, NAN, &error), TODA_ERROR_ARGUMENT, "finite");
    assert_refused(toda_extended_advance(extended, 1e9, &error), TODA_ERROR_LIMIT, "limit");
    assert_true(toda_extended_time(extended) == 0);
    assert_refused(toda_extended_get(extended, (toda_view)4, 0, 0, NULL, NULL, NULL, &error),
                   TODA_ERROR_ARGUMENT, "no view 4");
    assert_refused(toda_extended_get(extended, TODA_VIEW_AB, 0, SIZE_MAX, NULL, NULL, NULL, &error),
                   TODA_ERROR_LIMIT, "limit");
    toda_extended_free(extended);

    extended = extended_of(lattice_of((toda_chain){0}), defaults);
    assert_ok(toda_extended_advance(extended, 1e12, &error));
    assert_true(site_of(extended, TODA_VIEW_AB, 0).x == 0.5);
    toda_extended_free(extended);
}

static void any_allocation_may_fail(void **unused)
{
    (void)unused;
    toda_lattice *lattice = dirac();
    toda_status status = TODA_ERROR_MEMORY;
    for (long allowed = 0; status == TODA_ERROR_MEMORY; allowed++) {
        toda_extended *extended;
        fail_allocation_after(allowed);
        status = toda_extended_new(&extended, lattice, NULL, NULL);
        if (status == TODA_OK)
            status = toda_extended_advance(extended, 1, NULL);
        fail_allocation_after(-1);
        if (extended)
            assert_ok(toda_extended_advance(extended, 1, &error));
        toda_extended_free(extended);
    }
    assert_int_equal(status, TODA_OK);
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_exponential_has_thirty_digits),
        cmocka_unit_test(dirac_matches_known_values_to_the_last_bit),
        cmocka_unit_test(a_soliton_keeps_its_closed_form_both_ways),
        cmocka_unit_test(every_chain_agrees_with_a_plain_integration),
        cmocka_unit_test(a_round_trip_returns_within_the_estimate),
        cmocka_unit_test(a_wide_open_bond_closes_again),
        cmocka_unit_test(chaos_is_reported_before_a_value_is_wrong),
        cmocka_unit_test(an_escape_from_the_alpha_well_is_a_blowup),
        cmocka_unit_test(kernels_and_threads_agree),
        cmocka_unit_test(a_stopped_run_goes_on),
        cmocka_unit_test(bad_input_is_refused),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
