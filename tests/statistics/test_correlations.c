#include "statistics/measured.h"

/* The trapezoid rule on Bessel's integral converges geometrically. */
static double bessel(int64_t order, double x)
{
    enum { POINTS = 400 };
    double sum = 0;
    for (int i = 0; i < POINTS; i++) {
        const double angle = 2 * acos(-1) * i / POINTS;
        sum += cos((double)order * angle - x * sin(angle));
    }
    return sum / POINTS;
}

enum { MOST_SITES = 12, SAMPLES = 9, LAGS = 4 };

typedef struct film {
    size_t sites, count;
    double energy[SAMPLES][MOST_SITES], r[SAMPLES][MOST_SITES];
} film;

static int keep_frame(const toda_lattice *lattice, void *context)
{
    film *kept = context;
    assert_true(kept->count < SAMPLES);
    assert_ok(
        toda_lattice_site_energies(lattice, 1, kept->sites, kept->energy[kept->count], &error));
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_STRAIN, 1, kept->sites, kept->r[kept->count++],
                               NULL, &error));
    return 0;
}

static double direct_sum(const film *kept, size_t lag, int64_t distance)
{
    const size_t sites = kept->sites, origins = SAMPLES - LAGS + 1;
    const double terms = (double)(sites * origins);
    double product = 0, a = 0, b = 0;
    for (size_t s = 0; s < origins; s++)
        for (size_t m = 0; m < sites; m++) {
            const double later =
                kept->energy[s + lag][(size_t)((int64_t)(m + sites) + distance) % sites];
            product += later * kept->r[s][m] / terms;
            a += later / terms;
            b += kept->r[s][m] / terms;
        }
    return product - a * b;
}

static void the_transform_gives_the_direct_sum(void **unused)
{
    (void)unused;
    for (size_t sites = 1; sites <= MOST_SITES; sites++) {
        run ring = {sample_lattice((sample_chain){TODA_POTENTIAL_TODA, TODA_ENDS_PERIODIC, sites,
                                                  sites % 3 == 0, sites}),
                    NULL};
        const bool is_adaptive = sites % 4 == 1;
        assert_ok(toda_stepper_new_named(&ring.stepper, ring.lattice,
                                         is_adaptive ? "taylor" : "sb3a", NULL, &error));
        measure(ring.stepper, (toda_measurement){.quantity = TODA_QUANTITY_SITE_ENERGIES,
                                                 .origin = TODA_QUANTITY_R,
                                                 .interval = 0.3,
                                                 .lags = LAGS});
        film kept = {.sites = sites};
        const toda_observer observer = {
            .size = sizeof observer, .observe = keep_frame, .context = &kept, .interval = 0.3};
        assert_ok(
            toda_stepper_advance(ring.stepper, 2.4, is_adaptive ? 0 : 0.1, &observer, &error));
        for (size_t lag = 0; lag < LAGS; lag++) {
            const reading row = read_measurement(ring.stepper, 0, lag);
            assert_int_equal(row.columns, sites);
            assert_int_equal(row.index[sites - 1], sites / 2);
            for (size_t i = 0; i < sites; i++)
                assert_near(row.mean[i], direct_sum(&kept, lag, row.index[i]), 1e-16);
        }
        free_run(&ring);
    }
}

/* With stiffness k and masses m, the momenta of a harmonic ring have the correlation
 * m T J_2n(2 t sqrt(k / m)), and the strains T / k times the same function, whatever the pressure.
 * The total current is conserved, with the variance N T^2 k / (2 m) about no pressure. */
static void a_harmonic_ring_follows_bessel_functions(void **unused)
{
    (void)unused;
    enum { N = 45, MEMBERS = 600, ROWS = 5 };
    const double stiffness = 1.8, mass = 0.8, temperature = 0.37, interval = 1.1, pressure = 0.9;
    double masses[N];
    for (int i = 0; i < N; i++)
        masses[i] = mass;
    const toda_quantity quantities[] = {TODA_QUANTITY_P, TODA_QUANTITY_R, TODA_QUANTITY_CURRENT};
    toda_statistics *tables[] = {new_table(), new_table(), new_table()};
    for (uint64_t member = 0; member < MEMBERS; member++) {
        run ring = new_run((toda_chain){.potential = TODA_POTENTIAL_HARMONIC,
                                        .ends = TODA_ENDS_PERIODIC,
                                        .particles = N,
                                        .stiffness = stiffness,
                                        .masses = masses},
                           "srkn6b", (toda_stepper_options){0});
        double r[N], p[N];
        uint64_t seed = toda_member_seed(member, 0);
        for (int i = 0; i < N; i++) {
            r[i] = sqrt(temperature / stiffness) * random_normal(&seed) - pressure / stiffness;
            p[i] = sqrt(mass * temperature) * random_normal(&seed);
        }
        assert_ok(toda_lattice_set(ring.lattice, TODA_VIEW_STRAIN, 1, N, r, p, &error));
        for (size_t k = 0; k < 3; k++)
            measure(ring.stepper, (toda_measurement){.quantity = quantities[k],
                                                     .interval = interval,
                                                     .lags = ROWS,
                                                     .spread_only = 1});
        assert_ok(toda_stepper_advance(ring.stepper, (ROWS - 1) * interval, 0.1, NULL, &error));
        for (size_t k = 0; k < 3; k++)
            assert_ok(toda_stepper_collect(ring.stepper, k, tables[k], &error));
        free_run(&ring);
    }
    for (size_t k = 0; k < 2; k++) {
        const double scale = temperature * (k ? 1 / stiffness : mass);
        double chi_square = 0;
        for (size_t lag = 0; lag < ROWS; lag++) {
            const reading row = read_row(tables[k], lag);
            const double x = 2 * (double)lag * interval * sqrt(stiffness / mass);
            for (size_t i = 0; i < N; i++) {
                const double miss = row.mean[i] - scale * bessel(2 * row.index[i], x);
                assert_true(row.error[i] < 0.01 * scale && !row.too_short[i]);
                assert_near(miss, 0, 4.2 * row.error[i]);
                chi_square += pow(miss / row.error[i], 2) / (N * ROWS);
            }
        }
        assert_near(chi_square, 1, 0.4);
    }
    /* The pressure carries the total momentum's variance into the current. */
    const double variance =
        N * temperature / mass * (stiffness * temperature / 2 + pressure * pressure);
    const reading current = read_row(tables[2], ROWS - 1);
    assert_near(current.mean[0], variance, 3.5 * current.error[0]);
    assert_true(current.error[0] < 0.07 * variance);
    for (size_t k = 0; k < 3; k++)
        toda_statistics_free(tables[k]);
}

/* A step that misses the interval by a little must not lose the later origins, and a short step
 * must not mix lags. A lone particle with damping g has p = exp(-g t). */
static void lags_stay_true_after_a_short_step(void **unused)
{
    (void)unused;
    const double dt = 0.0333333333, interval = 0.1, damping = 0.01;
    run particle = new_run((toda_chain){.ends = TODA_ENDS_FREE, .particles = 1, .damping = damping},
                           "sv2symp", (toda_stepper_options){0});
    assert_ok(toda_lattice_add_kick(particle.lattice, 1, 1, &error));
    measure(
        particle.stepper,
        (toda_measurement){.quantity = TODA_QUANTITY_MOMENTUM, .interval = interval, .lags = 9});
    assert_ok(toda_stepper_run(particle.stepper, dt, 3000, NULL, &error));
    assert_ok(toda_stepper_advance(particle.stepper, 100.05, dt, NULL, &error));
    assert_ok(toda_stepper_run(particle.stepper, dt, 3000, NULL, &error));
    const double variance = read_measurement(particle.stepper, 0, 0).mean[0];
    assert_true(variance > 0.05);
    assert_near(read_measurement(particle.stepper, 0, 8).mean[0] / variance,
                exp(-damping * 24 * dt), 1e-12);
    free_run(&particle);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_transform_gives_the_direct_sum),
        cmocka_unit_test(a_harmonic_ring_follows_bessel_functions),
        cmocka_unit_test(lags_stay_true_after_a_short_step),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
