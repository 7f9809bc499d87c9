/* Adaptive methods on formulas with kinks, jumps and narrow features, against closed forms. */
#include "support/chains.h"

static const char *const pairs[] = {"dopri87", "fehlberg78", "fehlberg45"};

/* The final error, in tolerances, that the manual promises. */
#define PROMISE 1000

typedef struct problem {
    const char *name;
    toda_chain chain;
    double q[3], p[3], start, time;
    double final_p; /* of the first particle */
} problem;

static toda_status solve(const problem *given, const char *method, double tolerance, double *p,
                         toda_error *failure)
{
    toda_lattice *lattice = chain_new(given->chain);
    assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 1, given->chain.particles, given->q, given->p,
                               &error));
    assert_ok(toda_lattice_set_clock(lattice, given->start, 0, &error));
    toda_stepper *stepper =
        stepper_new(lattice, method, (toda_stepper_options){.tolerance = tolerance});
    const toda_status status = toda_stepper_advance(stepper, given->time, 0, NULL, failure);
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, 1, NULL, p, &error));
    assert_in_range(toda_lattice_steps(lattice), 1, 20000);
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
    return status;
}

static void expect_solved(const problem *problems, size_t count)
{
    for (const problem *each = problems; each < problems + count; each++)
        for (size_t m = 0; m < COUNT_OF(pairs); m++)
            for (int digits = 6; digits <= 12; digits += 3) {
                const double tolerance = pow(10, -digits);
                double p;
                assert_ok(solve(each, pairs[m], tolerance, &p, &error));
                /* A jump can be placed only as well as the clock resolves. */
                if (!(fabs(p - each->final_p) <= PROMISE * tolerance + 1e-13 * fabs(each->time)))
                    fail_msg("%s, by %s at %g: p is %.15g, not %.15g", each->name, pairs[m],
                             tolerance, p, each->final_p);
            }
}

#define FREE(count) .ends = TODA_ENDS_FREE, .particles = (count)
#define ALONE .potential = TODA_POTENTIAL_HARMONIC, FREE(1)

/* Equal particles that bounce off each other swap their momenta. */
static void kinks_in_the_state_are_located(void **unused)
{
    (void)unused;
    const problem problems[] = {
        {"a one-sided spring",
         {.potential_formula = "min(r, 0)^2", FREE(2)},
         {0, 9},
         {1},
         0,
         50,
         0},
        {"a ramp", {.potential_formula = "max(-r, 0)", FREE(2)}, {0, 9}, {1}, 0, 50, 0},
        {"a root", {.potential_formula = "step(-r)*(-r)^1.5", FREE(2)}, {0, 9}, {1}, 0, 50, 0},
        {"a thin barrier between neighbours",
         {.potential_formula = "1e5*max(0.01 - abs(r), 0)^2", FREE(2)},
         {0, 9},
         {1},
         0,
         50,
         0},
        {"second neighbours",
         {.potential_formula = "0*r", .coupling_formula = "2:max(-r, 0)^2.5", FREE(3)},
         {0, 0, 9},
         {1},
         0,
         50,
         0},
        {"a thin barrier on a site",
         {ALONE, .onsite_formula = "1e3*max(0.01 - abs(q - 7), 0)"},
         {0},
         {1},
         0,
         50,
         -1},
        /* It falls with a force of 1, and has a period of 4. */
        {"a V", {ALONE, .onsite_formula = "abs(q)"}, {0}, {1}, 0, 20.25, 0.75},
        {"a barrier at one site",
         {.potential_formula = "0*r", .onsite_formula = "(2 - n)*max(q - 7, 0)^3", FREE(2)},
         {0, 0},
         {1, 1},
         0,
         50,
         -1},
        /* It takes 1 off p^2 / 2 in a length of 0.01. */
        {"a patch of force",
         {ALONE, .force_formula = "-100*step(q - 7)*step(7.01 - q)"},
         {0},
         {2},
         0,
         50,
         sqrt(2)},
        /* The drag acts until p = 1, at t = 1. */
        {"a threshold in p",
         {ALONE, .force_formula = "-0.5 - 0.5*step(p - 1)"},
         {0},
         {2},
         0,
         4,
         -0.5},
        /* v falls from 3 at the rate 2 until it is 1, and then stays. */
        {"a threshold in v",
         {.potential_formula = "0*r", .friction_formula = "step(v - 1)", FREE(2)},
         {0, 0},
         {0, 3},
         0,
         5,
         1},
        {"a patch of friction",
         {.potential_formula = "0*r", .friction_formula = "50*v*step(0.005 - abs(r - 7))", FREE(2)},
         {0, 0},
         {0, 3},
         0,
         50,
         0.5}};
    expect_solved(problems, COUNT_OF(problems));
}

static void kinks_in_time_are_located(void **unused)
{
    (void)unused;
    const problem problems[] = {
        {"a blow",
         {ALONE, .force_formula = "100*step(t - 30)*step(30.01 - t)"},
         {0},
         {0},
         0,
         99,
         1},
        {"a blow, backwards",
         {ALONE, .drive_formula = "1:64*step(1/128 - abs(t + 30))"},
         {0},
         {3},
         0,
         -99,
         2},
        {"a late switch", {ALONE, .drive_formula = "1:step(t - 100001)"}, {0}, {1}, 1e5, 100002, 2},
        {"a switch at the end", {ALONE, .drive_formula = "1:step(t - 1)"}, {0}, {1}, 0, 1, 1},
        {"a square wave", {ALONE, .force_formula = "sign(sin(10*pi*t))"}, {0}, {1}, 0, 2.05, 1.05},
        {"a rectified wave", {ALONE, .force_formula = "abs(sin(pi*t))"}, {0}, {0}, 0, 5, 10 / PI},
        {"a quench",
         {ALONE, .onsite_formula = "step(t - 3)*q^2/2"},
         {0},
         {1},
         0,
         5,
         cos(2) - 3 * sin(2)},
        /* Two unit springs, and a wall that steps aside by 1. */
        {"a wall that jumps",
         {.potential = TODA_POTENTIAL_HARMONIC,
          .ends = TODA_ENDS_FIXED,
          .particles = 1,
          .drive_formula = "0:step(t - 3)"},
         {0},
         {0},
         0,
         5,
         sin(2 * sqrt(2)) / sqrt(2)}};
    expect_solved(problems, COUNT_OF(problems));
}

static void smooth_features_are_seen_from_afar(void **unused)
{
    (void)unused;
    const problem problems[] = {
        {"a Gaussian pulse",
         {ALONE, .force_formula = "exp(-(10*(t - 50))^2)"},
         {0},
         {1},
         0,
         200,
         1 + sqrt(PI) / 10},
        {"a sech pulse", {ALONE, .drive_formula = "1:sech(10*(t - 50))^2"}, {0}, {1}, 0, 70, 1.2},
        {"a Gaussian barrier",
         {ALONE, .onsite_formula = "exp(-(10*(q - 20))^2)"},
         {0},
         {1},
         0,
         90,
         -1},
        {"a tanh barrier",
         {ALONE, .onsite_formula = "tanh(9*(q - 20)) - tanh(9*(q - 21))"},
         {0},
         {1},
         0,
         90,
         -1},
        {"a rational barrier",
         {ALONE, .onsite_formula = "1/(1 + (10*(q - 20))^8)"},
         {0},
         {1},
         0,
         90,
         -1},
        {"a power law", {.potential_formula = "(1 + r)^-12", FREE(2)}, {0, 40}, {1}, 0, 200, 0}};
    expect_solved(problems, COUNT_OF(problems));
}

/* A wall with speed 1/2 gives a bead at rest twice that. */
static void a_piston_meets_a_bead(void **unused)
{
    (void)unused;
    const problem piston = {"a piston",
                            {.potential_formula = "(1 - n)*max(-r, 0)^2.5",
                             .ends = TODA_ENDS_FIXED,
                             .particles = 1,
                             .drive_formula = "0:0.5*t"},
                            {7},
                            {0},
                            0,
                            60,
                            1};
    expect_solved(&piston, 1);
}

static void dry_friction_is_followed_until_it_sticks(void **unused)
{
    (void)unused;
    const char *const laws[] = {"-0.1*sign(p)", "-0.1*p/abs(p)"};
    for (size_t round = 0; round < 2 * COUNT_OF(pairs); round++) {
        /* Each half swing takes the time pi, and 0.2 off the amplitude. */
        problem swing = {laws[round % 2],
                         {ALONE, .onsite_k2 = 1, .force_formula = laws[round % 2]},
                         {0},
                         {sqrt(0.95 * 0.95 - 0.01)},
                         0,
                         0,
                         0};
        const double first_turn = acos(0.1 / 0.95);
        double p;
        swing.time = first_turn + 2.5 * PI;
        assert_ok(solve(&swing, pairs[round / 2], 1e-11, &p, &error));
        assert_near(p, -0.35, PROMISE * 1e-11);
        swing.time = 99;
        assert_refused(solve(&swing, pairs[round / 2], 1e-11, &p, &error), TODA_ERROR_UNSUPPORTED,
                       "is stuck at t = 14.03");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(kinks_in_the_state_are_located),
        cmocka_unit_test(kinks_in_time_are_located),
        cmocka_unit_test(smooth_features_are_seen_from_afar),
        cmocka_unit_test(a_piston_meets_a_bead),
        cmocka_unit_test(dry_friction_is_followed_until_it_sticks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
