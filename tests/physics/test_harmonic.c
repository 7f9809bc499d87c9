/* The harmonic chain against its closed forms, and the Toda lattice against its solitons. */
#include "support/chains.h"

static const char *const METHODS[] = {"kahanli8", "fehlberg78", "taylor"};

/* Every mode at once, with amplitude 1 / mode and phase `mode`, on top of a steady drift. */
static void closed_form(const toda_chain *chain, double time, double *q, double *p)
{
    const size_t count = chain->particles;
    const double mass = chain->masses ? chain->masses[0] : 1;
    const double drift = chain->ends >= TODA_ENDS_PERIODIC ? 0.1 : 0;
    for (size_t j = 1; j <= count; j++) {
        q[j - 1] = drift * time;
        p[j - 1] = drift * mass;
        for (size_t mode = 1; mode <= count; mode++) {
            const double theta = mode_theta(chain->ends, count, mode);
            const double frequency = 2 * sqrt(chain->stiffness / mass) * sin(theta / 2);
            const double phase = frequency * time + (double)mode, amplitude = 1 / (double)mode;
            q[j - 1] += amplitude * mode_wave(chain->ends, theta, j, phase);
            p[j - 1] +=
                amplitude * mass * frequency * mode_wave(chain->ends, theta, j, phase + PI / 2);
        }
    }
}

static void check_chain(toda_chain chain, const char *method)
{
    const size_t count = chain.particles;
    double q[MOST_PARTICLES], p[MOST_PARTICLES], true_q[MOST_PARTICLES], true_p[MOST_PARTICLES];
    toda_lattice *lattice = chain_new(chain);
    closed_form(&chain, 0, q, p);
    assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 1, count, q, p, &error));
    advance(lattice, method, 10.3, 0.04);
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, count, q, p, &error));
    closed_form(&chain, 10.3, true_q, true_p);
    for (size_t i = 0; i < count; i++) {
        assert_near(q[i], true_q[i], 1e-11);
        assert_near(p[i], true_p[i], 1e-11);
    }
    toda_lattice_free(lattice);
}

static void finite_chains_follow_their_modes(void **state)
{
    (void)state;
    static const size_t counts[] = {1, 2, 3, 5, 7, 8, 9, 17, 33, 67, 131};
    double masses[131];
    for (size_t i = 0; i < COUNT_OF(masses); i++)
        masses[i] = 2.5;
    for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++) {
        for (size_t i = 0; i < COUNT_OF(counts); i++) {
            toda_chain chain = example_chain(TODA_POTENTIAL_HARMONIC, ends, counts[i]);
            for (size_t run = 0; run < 2 * COUNT_OF(METHODS); run++) {
                chain.masses = run % 2 ? masses : NULL;
                check_chain(chain, METHODS[run / 2]);
            }
        }
    }
}

/* By the trapezium rule, which is exact here to rounding. */
static double bessel(int order, double x)
{
    enum { POINTS = 256 };
    double sum = 0;
    for (int i = 0; i < POINTS; i++)
        sum += cos(2 * PI * (order * i % POINTS) / POINTS - x * sin(2 * PI * i / POINTS));
    return sum / POINTS;
}

static void a_kick_spreads_as_bessel_functions(void **state)
{
    (void)state;
    for (size_t run = 0; run < COUNT_OF(METHODS); run++) {
        toda_lattice *lattice = chain_new((toda_chain){.potential = TODA_POTENTIAL_HARMONIC});
        assert_ok(toda_lattice_add_kick(lattice, 0, 1, &error));
        advance(lattice, METHODS[run], 25, 0.04);
        for (int n = -60; n <= 60; n++) {
            double r, p;
            assert_ok(toda_lattice_get(lattice, TODA_VIEW_STRAIN, n, 1, &r, &p, &error));
            assert_near(p, bessel(2 * n, 50), 1e-12);
            assert_near(r, -bessel(2 * n + 1, 50), 1e-12);
        }
        toda_lattice_free(lattice);
    }
}

static void colliding_solitons_follow_their_formula(void **state)
{
    (void)state;
    enum { SITES = 400 };
    const toda_soliton solitons[] = {{1.1, 12}, {-0.8, -9}, {0.5, 3}};
    for (size_t run = 0; run < COUNT_OF(METHODS); run++) {
        toda_lattice *lattice = chain_new((toda_chain){0});
        double x[SITES], b[SITES], true_x[SITES], true_b[SITES];
        assert_ok(toda_lattice_set_solitons(lattice, solitons, 3, -5, &error));
        advance(lattice, METHODS[run], 30, 0.03);
        assert_ok(toda_lattice_get(lattice, TODA_VIEW_DEVIATION, -200, SITES, x, b, &error));
        assert_ok(toda_solitons_evaluate(solitons, 3, 30, -200, SITES, true_x, true_b, &error));
        for (size_t i = 0; i < SITES; i++) {
            assert_near(x[i], true_x[i], 1e-11);
            assert_near(b[i], true_b[i], 1e-11);
        }
        toda_lattice_free(lattice);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(finite_chains_follow_their_modes),
        cmocka_unit_test(a_kick_spreads_as_bessel_functions),
        cmocka_unit_test(colliding_solitons_follow_their_formula),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
