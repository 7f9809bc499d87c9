/* Adaptive methods on particles that collide after free flight. */
#include "support/chains.h"

#include <stdio.h>

enum { MOST_BEADS = 6 };

/* The final error, in tolerances, that the manual promises. */
#define PROMISE 1000

static const char *const pairs[] = {"dopri87", "fehlberg78", "fehlberg45"};

typedef struct beads {
    toda_chain chain;
    double q[MOST_BEADS], p[MOST_BEADS];
} beads;

static const toda_method *built_in(const char *name)
{
    const toda_method *method;
    assert_ok(toda_method_find(&method, name, &error));
    return method;
}

static double log_uniform(uint64_t *seed, double low, double high)
{
    return exp(random_between(seed, log(low), log(high)));
}

static beads moved(beads state, const toda_method *method, double tolerance, double time)
{
    toda_lattice *lattice = chain_new(state.chain);
    const size_t count = state.chain.particles;
    const toda_stepper_options options = {.size = sizeof options, .tolerance = tolerance};
    toda_stepper *stepper;
    assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 1, count, state.q, state.p, &error));
    assert_ok(toda_stepper_new(&stepper, lattice, method, &options, &error));
    assert_ok(toda_stepper_advance(stepper, time, 0, NULL, &error));
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, count, state.q, state.p, &error));
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
    return state;
}

static beads hertz_pair(double gap, double speed, double exponent)
{
    return (beads){{.potential = TODA_POTENTIAL_HERTZ,
                    .ends = TODA_ENDS_FREE,
                    .particles = 2,
                    .exponent = exponent},
                   {0, gap},
                   {speed, 0}};
}

/* How long two unit beads touch, from the integral of their energy. */
static double contact_time(double speed, double n)
{
    const double depth = pow(n * speed * speed / 4, 1 / n);
    return 2 * depth / speed * sqrt(PI) * tgamma(1 + 1 / n) / tgamma(0.5 + 1 / n);
}

/* The beads swap momenta, and part as fast as they met. Returns the error in tolerances. */
static double miss_of_pair(beads start, double exponent, const toda_method *method,
                           double tolerance)
{
    const double gap = start.q[1], speed = start.p[0], touching = contact_time(speed, exponent);
    const beads end = moved(start, method, tolerance, gap / speed + 2 * touching);
    const double in_p = fmax(fabs(end.p[0]), fabs(end.p[1] - speed)) / speed;
    const double in_r = fabs(end.q[1] - end.q[0] - speed * touching) / fmax(gap, speed * touching);
    return fmax(in_p, in_r) / tolerance;
}

static void expect_promise(double worst, const char *method)
{
    print_message("%s: at most %.3g tolerances\n", method, worst);
    assert_true(worst <= PROMISE);
}

static void equal_beads_swap_momenta_at_the_default_tolerance(void **unused)
{
    (void)unused;
    for (size_t m = 0; m < 2; m++) {
        const beads end = moved(hertz_pair(2.1, 0.6, 0), built_in(pairs[m]), 0, 20);
        assert_near(end.p[0], 0, 1e-10);
        assert_near(end.p[1], 0.6, 1e-10);
    }
}

static void pairs_collide_at_any_gap_speed_and_exponent(void **unused)
{
    (void)unused;
    for (size_t m = 0; m < COUNT_OF(pairs); m++) {
        uint64_t seed = 1;
        double worst = 0;
        for (int round = 0; round < 600; round++) {
            const double exponent = round % 3 ? random_between(&seed, 2, 5) : 2 + round % 2 * 0.5;
            const double gap = log_uniform(&seed, 1e-3, 1e3), speed = log_uniform(&seed, 1e-2, 1e2);
            worst = fmax(worst, miss_of_pair(hertz_pair(gap, speed, exponent), exponent,
                                             built_in(pairs[m]), log_uniform(&seed, 1e-13, 1e-5)));
        }
        expect_promise(worst, pairs[m]);
    }
}

/* Its stages lie in the first half of a step, so they miss any contact in the second. */
static void a_users_pair_that_cannot_see_a_contact_still_meets_it(void **unused)
{
    (void)unused;
    const toda_tableau tableau = {.size = sizeof tableau,
                                  .name = "midpoint21",
                                  .order = 2,
                                  .stages = 2,
                                  .a = (double[]){0, 0, 0.5, 0},
                                  .b = (double[]){0, 1},
                                  .embedded = (double[]){1, 0}};
    toda_method *method;
    assert_ok(toda_method_from_tableau(&method, &tableau, &error));
    uint64_t seed = 2;
    double worst = 0;
    for (int round = 0; round < 60; round++) {
        const double gap = log_uniform(&seed, 0.1, 100), speed = log_uniform(&seed, 0.1, 10);
        worst = fmax(worst, miss_of_pair(hertz_pair(gap, speed, 2.5), 2.5, method, 1e-5));
    }
    expect_promise(worst, method->name);
    toda_method_free(method);
}

static int hertz_by_hand(int64_t first, size_t count, const double *strain, double *energy,
                         double *slope, double *curvature, void *context)
{
    (void)first;
    const double n = *(const double *)context;
    for (size_t i = 0; i < count; i++) {
        const double overlap = fmax(-strain[i], 0);
        if (energy)
            energy[i] = pow(overlap, n) / n;
        if (slope)
            slope[i] = -pow(overlap, n - 1);
        if (curvature)
            curvature[i] = (n - 1) * pow(overlap, n - 2);
    }
    return 0;
}

static void a_users_potential_has_contacts_too(void **unused)
{
    (void)unused;
    for (size_t m = 0; m < COUNT_OF(pairs); m++) {
        uint64_t seed = 3;
        double worst = 0;
        for (int round = 0; round < 100; round++) {
            double exponent = random_between(&seed, 2, 4);
            beads start = hertz_pair(log_uniform(&seed, 0.1, 10), log_uniform(&seed, 0.3, 10), 0);
            start.chain.potential = TODA_POTENTIAL_CALLBACK;
            start.chain.callback = hertz_by_hand;
            start.chain.context = &exponent;
            worst = fmax(worst, miss_of_pair(start, exponent, built_in(pairs[m]),
                                             log_uniform(&seed, 1e-12, 1e-6)));
        }
        expect_promise(worst, pairs[m]);
    }
}

/* With wide gaps each collision ends before the next begins, so the last bead takes all. */
static void a_pulse_crosses_a_chain_with_gaps(void **unused)
{
    (void)unused;
    for (size_t m = 0; m < COUNT_OF(pairs); m++) {
        uint64_t seed = 4;
        double worst = 0;
        for (int round = 0; round < 100; round++) {
            const double exponent = random_between(&seed, 2, 4),
                         speed = log_uniform(&seed, 0.05, 20);
            const double touching = contact_time(speed, exponent),
                         tolerance = log_uniform(&seed, 1e-12, 1e-6);
            beads start = hertz_pair(0, speed, exponent);
            start.chain.particles = MOST_BEADS;
            for (int i = 1; i < MOST_BEADS; i++)
                start.q[i] = start.q[i - 1] + speed * touching * random_between(&seed, 0.6, 8);
            const beads end = moved(start, built_in(pairs[m]), tolerance,
                                    start.q[MOST_BEADS - 1] / speed + MOST_BEADS * touching);
            for (int i = 0; i < MOST_BEADS; i++)
                worst = fmax(worst, fabs(end.p[i] / speed - (i == MOST_BEADS - 1)) / tolerance);
        }
        expect_promise(worst, pairs[m]);
    }
}

/* Narrow gaps, unequal masses and walls. The truth is a splitting's, with very short steps. */
static void beads_rattle_between_walls(void **unused)
{
    (void)unused;
    double worst[COUNT_OF(pairs)] = {0};
    uint64_t seed = 5;
    for (int round = 0; round < 12; round++) {
        double masses[MOST_BEADS];
        beads start = {.chain = {.potential = TODA_POTENTIAL_HERTZ,
                                 .ends = round % 2 ? TODA_ENDS_FIXED : TODA_ENDS_FREE,
                                 .particles = MOST_BEADS,
                                 .exponent = random_between(&seed, 2.5, 4),
                                 .masses = masses}};
        for (int i = 0; i < MOST_BEADS; i++) {
            masses[i] = random_between(&seed, 0.5, 2);
            start.q[i] = (i ? start.q[i - 1] : -1) + random_between(&seed, 0, 0.6);
            start.p[i] = random_between(&seed, -1, 1);
        }
        toda_lattice *truth = chain_new(start.chain);
        double p[MOST_BEADS];
        assert_ok(toda_lattice_set(truth, TODA_VIEW_QP, 1, MOST_BEADS, start.q, start.p, &error));
        advance(truth, "srkn6b", 10, 2e-4);
        assert_ok(toda_lattice_get(truth, TODA_VIEW_QP, 1, MOST_BEADS, NULL, p, &error));
        toda_lattice_free(truth);
        for (size_t m = 0; m < COUNT_OF(pairs); m++) {
            const double tolerance = round < 6 ? 1e-6 : 1e-9;
            const beads end = moved(start, built_in(pairs[m]), tolerance, 10);
            for (int i = 0; i < MOST_BEADS; i++)
                worst[m] = fmax(worst[m], fabs(end.p[i] - p[i]) / tolerance);
        }
    }
    for (size_t m = 0; m < COUNT_OF(pairs); m++)
        expect_promise(worst[m], pairs[m]);
}

/* The walls of the smooth potentials are invisible from afar too. A pair that has bounced has its
 * old energy, and flies apart. */
static void smooth_walls_are_met(void **unused)
{
    (void)unused;
    const toda_potential potentials[] = {TODA_POTENTIAL_TODA, TODA_POTENTIAL_MORSE,
                                         TODA_POTENTIAL_LENNARD_JONES};
    const char *const methods[] = {"taylor", "dopri87", "fehlberg78", "fehlberg45"};
    uint64_t seed = 6;
    for (size_t k = 0; k < COUNT_OF(potentials); k++)
        for (size_t m = k > 0; m < COUNT_OF(methods); m++)
            for (int round = 0; round < 30; round++) {
                const double gap = log_uniform(&seed, 100, 3000),
                             speed = log_uniform(&seed, 30, 300);

                const beads start = {
                    {.potential = potentials[k], .ends = TODA_ENDS_FREE, .particles = 2},
                    {0, gap},
                    {speed, 0}};
                const beads end = moved(start, built_in(methods[m]), 1e-11, 1.7 * gap / speed);
                const double pull = k == 0 ? 4 * (end.q[1] - end.q[0] - gap) : 0;
                assert_near(sqrt(pow(end.p[1] - end.p[0], 2) + pull), speed,
                            PROMISE * 1e-11 * fmax(gap, speed));
                assert_true(end.q[1] - end.q[0] > gap / 5);
            }
}

/* Fehlberg's own estimate is exactly 0 here. */
static void a_force_that_depends_on_time_alone_is_resolved(void **unused)
{
    (void)unused;
    const toda_drive drive = {1, 0.7, 1.9, 0};
    const beads start = {.chain = {.potential = TODA_POTENTIAL_HARMONIC,
                                   .ends = TODA_ENDS_FREE,
                                   .particles = 1,
                                   .drives = &drive,
                                   .drive_count = 1}};
    for (size_t m = 0; m < COUNT_OF(pairs); m++)
        for (int digits = 4; digits <= 13; digits++) {
            const double tolerance = pow(10, -digits);
            const beads end = moved(start, built_in(pairs[m]), tolerance, 30);
            assert_near(end.p[0], 0.7 / 1.9 * (1 - cos(1.9 * 30)), PROMISE * tolerance);
        }
}

static int stop_at_third_poll(const toda_lattice *lattice, void *context)
{
    (void)lattice;
    return ++*(int *)context == 3;
}

static void one_long_step_is_polled_and_can_be_stopped(void **unused)
{
    (void)unused;
    const char *const methods[] = {"taylor", "dopri87"};
    for (size_t m = 0; m < COUNT_OF(methods); m++) {
        toda_lattice *lattice = chain_new(example_chain(TODA_POTENTIAL_BETA, TODA_ENDS_FIXED, 20));
        shake(lattice, 0.5, 7);
        toda_stepper *stepper = stepper_new(lattice, methods[m], (toda_stepper_options){0});
        int polls = 0;
        const toda_observer observer = {
            .size = sizeof observer, .poll = stop_at_third_poll, .context = &polls};
        assert_refused(toda_stepper_run(stepper, 1e12, 1, &observer, &error), TODA_STOPPED, "stop");
        assert_true(toda_lattice_time(lattice) > 0 && toda_lattice_steps(lattice) < 1000);
        toda_stepper_free(stepper);
        toda_lattice_free(lattice);
    }
}

/* A bead rests in reach of a wall's swing. Short fixed steps cannot miss the blow. */
static void a_moving_wall_meets_a_bead_at_rest(void **unused)
{
    (void)unused;
    for (int round = 0; round < 12; round++) {
        const bool is_left = round % 2;
        const double gap = 1 - 0.1 * pow(0.2, round % 4), sign = is_left ? 1 : -1;
        const toda_chain chain = {.potential = TODA_POTENTIAL_HERTZ,
                                  .stiffness = 100,
                                  .ends = TODA_ENDS_FIXED,
                                  .particles = 1,
                                  .drives = &(toda_drive){is_left ? 0 : 2, sign, 7 + 9 * round, 0},
                                  .drive_count = 1};
        double p[2];
        for (int way = 0; way < 2; way++) {
            toda_lattice *lattice = chain_new(chain);
            const double strains[] = {is_left ? gap : 50, is_left ? 50 : gap};
            assert_ok(toda_lattice_set(lattice, TODA_VIEW_STRAIN, 0, 2, strains, NULL, &error));
            advance(lattice, way ? pairs[round % 3] : "rk4qp", 1, way ? 0 : 2e-5);
            assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, 1, NULL, &p[way], &error));
            toda_lattice_free(lattice);
        }
        assert_true(sign * p[0] > 0);
        assert_near(p[1], p[0], 2e-4 * fabs(p[0]));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(equal_beads_swap_momenta_at_the_default_tolerance),
        cmocka_unit_test(pairs_collide_at_any_gap_speed_and_exponent),
        cmocka_unit_test(a_users_pair_that_cannot_see_a_contact_still_meets_it),
        cmocka_unit_test(a_users_potential_has_contacts_too),
        cmocka_unit_test(a_pulse_crosses_a_chain_with_gaps),
        cmocka_unit_test(beads_rattle_between_walls),
        cmocka_unit_test(smooth_walls_are_met),
        cmocka_unit_test(a_force_that_depends_on_time_alone_is_resolved),
        cmocka_unit_test(one_long_step_is_polled_and_can_be_stopped),
        cmocka_unit_test(a_moving_wall_meets_a_bead_at_rest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
