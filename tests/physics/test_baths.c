/* Steady states with baths, against closed forms. The seeds are fixed, and tolerances are about
 * four standard errors. */
#include "support/chains.h"

enum { MOST = 8 };

typedef struct averages {
    double qq[MOST], pp[MOST], current[MOST], power[2];
} averages;

typedef struct study {
    const char *method;
    double dt, time;
    toda_stepper_options options;
} study;

static void add_sample(const toda_lattice *lattice, double weight, averages *mean)
{
    const size_t count = toda_lattice_chain(lattice)->particles;
    double q[MOST], p[MOST], current[MOST];
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, count, q, p, &error));
    assert_ok(toda_lattice_heat_currents(lattice, 1, count, current, &error));
    for (size_t i = 0; i < count; i++) {
        mean->qq[i] += weight * q[i] * q[i];
        mean->pp[i] += weight * p[i] * p[i];
        mean->current[i] += weight * current[i];
    }
}

/* On a chain between walls, with a sample every two units of time. The currents include what
 * exchange carries. It frees the lattice. */
static averages run(toda_lattice *lattice, study it)
{
    const uint64_t steps = (uint64_t)lround(2 / it.dt), samples = (uint64_t)(it.time / 2);
    const double time = (double)(steps * samples) * it.dt;
    shake(lattice, 1, 1);
    toda_stepper *stepper = stepper_new(lattice, it.method, it.options);
    assert_ok(toda_stepper_run(stepper, it.dt, 100 * steps, NULL, &error));
    assert_ok(toda_stepper_reseed(stepper, it.options.seed + 1, &error));
    averages mean = {0};
    for (uint64_t sample = 0; sample < samples; sample++) {
        assert_ok(toda_stepper_run(stepper, it.dt, steps, NULL, &error));
        add_sample(lattice, 1 / (double)samples, &mean);
    }
    double exchanged[MOST + 1] = {0};
    assert_ok(toda_stepper_heat(stepper, mean.power, &error));
    if (it.options.exchange_rate > 0)
        assert_ok(toda_stepper_exchanged(stepper, exchanged, &error));
    for (int i = 0; i < MOST; i++)
        mean.current[i] += exchanged[i + 1] / time;
    mean.power[0] /= time;
    mean.power[1] /= time;
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
    return mean;
}

static void every_bath_brings_equipartition(void **state)
{
    (void)state;
    enum { N = 5 };
    static const char *const methods[] = {"baoab", "obabo", "andersen", "nose-hoover"};
    const toda_bath baths[] = {{1, 0.7, 1}, {N, 0.7, 1}};
    for (size_t m = 0; m < COUNT_OF(methods); m++) {
        toda_lattice *lattice =
            disordered_chain_new(example_chain(TODA_POTENTIAL_BETA, TODA_ENDS_FIXED, N), 1);
        double masses[N];
        memcpy(masses, toda_lattice_chain(lattice)->masses, sizeof masses);
        const averages mean =
            run(lattice, (study){methods[m], 0.0625, 8e4, {.baths = baths, .bath_count = 2}});
        for (int i = 0; i < N; i++) {
            assert_near(mean.pp[i] / masses[i], 0.7, 0.03);
            assert_near(mean.current[i], 0, 0.01);
        }
    }
}

static void heat_in_heat_out_and_the_bulk_flux_agree(void **state)
{
    (void)state;
    enum { N = 6 };
    const toda_bath baths[] = {{1, 2, 1}, {N, 0.5, 1}};
    const study studies[] = {{"baoab", 0.05, 5e4, {.generator = TODA_GENERATOR_PHILOX}},
                             {"obabo", 0.05, 5e4, {.exchange_rate = 0.3}},
                             {"andersen", 0.05, 5e4, {.generator = TODA_GENERATOR_PHILOX}},
                             {"nose-hoover", 0.05, 5e4, {0}}};
    for (size_t m = 0; m < COUNT_OF(studies); m++) {
        study it = studies[m];
        it.options.baths = baths;
        it.options.bath_count = 2;
        toda_chain chain = example_chain(TODA_POTENTIAL_BETA, TODA_ENDS_FIXED, N);
        chain.onsite_k2 = m % 2 ? 0.3 : 0;
        const averages mean = run(chain_new(chain), it);
        assert_true(mean.power[0] > 0.1);
        assert_near(-mean.power[1], mean.power[0], 0.003);
        for (int i = 0; i < N - 1; i++)
            assert_near(mean.current[i], mean.power[0], 0.04);
    }
}

/* Rieder, Lebowitz and Lieb's flux is for a long chain; eight particles are within 1e-4 of it. */
static void the_harmonic_flux_has_its_closed_form(void **state)
{
    (void)state;
    enum { N = 8 };
    const double friction = 0.6, v = 1 / (friction * friction), hot = 1.7, cold = 0.2;
    const double flux = (hot - cold) / (2 * friction) * (1 + v / 2 - v / 2 * sqrt(1 + 4 / v));
    const toda_bath baths[] = {{1, hot, friction}, {N, cold, friction}};
    const toda_chain chain = {
        .potential = TODA_POTENTIAL_HARMONIC, .ends = TODA_ENDS_FIXED, .particles = N};
    for (toda_generator generator = 0; toda_generator_name(generator); generator++) {
        const averages mean = run(
            chain_new(chain),
            (study){"obabo", 0.1, 2e5, {.baths = baths, .bath_count = 2, .generator = generator}});
        assert_near(mean.power[0], flux, 0.005);
        assert_near(mean.power[1], -flux, 0.005);
        assert_near(mean.current[N / 2], flux, 0.01);
    }
}

/* The covariance of (q, p) on a harmonic chain of three. */
enum { PARTICLES = 3, SIZE = 2 * PARTICLES };
typedef struct matrix {
    double at[SIZE][SIZE];
} matrix;

static matrix identity(void)
{
    matrix unit = {{{0}}};
    for (int i = 0; i < SIZE; i++)
        unit.at[i][i] = 1;
    return unit;
}

/* sum += weight a c b^T */
static void add_product(matrix *sum, double weight, const matrix *a, const matrix *c,
                        const matrix *b)
{
    for (int i = 0; i < SIZE; i++)
        for (int k = 0; k < SIZE; k++)
            for (int j = 0; a->at[i][k] != 0 && j < SIZE; j++)
                for (int l = 0; l < SIZE; l++)
                    sum->at[i][j] += weight * a->at[i][k] * c->at[k][l] * b->at[j][l];
}

static matrix motion_of(const toda_chain *chain)
{
    matrix a = {{{0}}};
    for (int i = 0; i < PARTICLES; i++) {
        a.at[i][PARTICLES + i] = 1 / chain->masses[i];
        a.at[PARTICLES + i][i] = -chain->springs[i] - chain->springs[i + 1] - chain->onsite_k2;
        if (i > 0)
            a.at[PARTICLES + i][i - 1] = a.at[PARTICLES + i - 1][i] = chain->springs[i];
    }
    return a;
}

/* An elastic collision of particles i and i + 1. */
static matrix collision_of(const double *masses, int i)
{
    matrix map = identity();
    const double total = masses[i] + masses[i + 1];
    for (int j = i; j < i + 2; j++)
        for (int k = i; k < i + 2; k++)
            map.at[PARTICLES + j][PARTICLES + k] = 2 * masses[j] / total - (j == k);
    return map;
}

/* dC/dt = A C + C A^T + D. A jump z -> J z at some rate adds that rate times J C J^T - C. */
static void relax(matrix *c, double h, const toda_chain *chain, const study *it)
{
    const matrix old = *c, unit = identity(), a = motion_of(chain);
    add_product(c, h, &a, &old, &unit);
    add_product(c, h, &unit, &old, &a);
    for (int i = 0; i + 1 < PARTICLES; i++) {
        const matrix jump = collision_of(chain->masses, i);
        add_product(c, h * it->options.exchange_rate, &jump, &old, &jump);
        add_product(c, -h * it->options.exchange_rate, &unit, &old, &unit);
    }
    for (const toda_bath *bath = it->options.baths; bath < it->options.baths + 2; bath++) {
        const int i = PARTICLES + (int)bath->site - 1;
        for (int j = 0; j < SIZE; j++)
            if (j != i)
                c->at[j][i] = c->at[i][j] -= h * bath->friction * old.at[i][j];
        c->at[i][i] += (strcmp(it->method, "andersen") ? 2 : 1) * h * bath->friction *
                       (chain->masses[bath->site - 1] * bath->temperature - old.at[i][i]);
    }
}

static void the_covariance_solves_a_lyapunov_equation(void **state)
{
    (void)state;
    const toda_chain chain = {.potential = TODA_POTENTIAL_HARMONIC,
                              .ends = TODA_ENDS_FIXED,
                              .particles = PARTICLES,
                              .masses = (double[]){0.8, 1.9, 1.2},
                              .springs = (double[]){0.7, 1.2, 0.6, 1},
                              .onsite_k2 = 0.25};
    const toda_bath baths[] = {{PARTICLES, 0.1, 1.4}, {1, 1.5, 0.7}};
    const study studies[] = {{"baoab", 0.0625, 1e5, {0}},
                             {"obabo", 0.0625, 1e5, {.exchange_rate = 0.5}},
                             {"andersen", 0.0625, 1e5, {0}}};
    for (size_t m = 0; m < COUNT_OF(studies); m++) {
        study it = studies[m];
        it.options.baths = baths;
        it.options.bath_count = 2;
        matrix c = {{{0}}};
        for (int step = 0; step < 20000; step++)
            relax(&c, 0.01, &chain, &it);
        const averages mean = run(chain_new(chain), it);
        for (int i = 0; i < PARTICLES; i++) {
            assert_near(mean.qq[i] / c.at[i][i], 1, 0.045);
            assert_near(mean.pp[i] / c.at[PARTICLES + i][PARTICLES + i], 1, 0.045);
        }
    }
}

/* One oscillator with omega dt = 1, so that each bias is a quarter. */
static void the_biases_are_those_of_the_manual(void **state)
{
    (void)state;
    const toda_chain chain = {.potential = TODA_POTENTIAL_HARMONIC,
                              .stiffness = 2,
                              .ends = TODA_ENDS_FIXED,
                              .particles = 1};
    static const struct {
        const char *method;
        double kinetic, potential;
    } cases[] = {{"baoab", 0.75, 1}, {"obabo", 1, 1 / 0.75}, {"andersen", 1, 1 / 0.75}};
    for (size_t m = 0; m < COUNT_OF(cases); m++) {
        const toda_stepper_options options = {.baths = &(toda_bath){1, 1, 2}, .bath_count = 1};
        const averages mean = run(chain_new(chain), (study){cases[m].method, 0.5, 2e5, options});
        assert_near(mean.pp[0], cases[m].kinetic, 0.02);
        assert_near(4 * mean.qq[0], cases[m].potential, 0.025);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_bath_brings_equipartition),
        cmocka_unit_test(heat_in_heat_out_and_the_bulk_flux_agree),
        cmocka_unit_test(the_harmonic_flux_has_its_closed_form),
        cmocka_unit_test(the_covariance_solves_a_lyapunov_equation),
        cmocka_unit_test(the_biases_are_those_of_the_manual),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
