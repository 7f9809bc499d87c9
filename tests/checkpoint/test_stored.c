/* Checkpoints from past releases load, and go on along their closed-form solutions.
 *
 * Given a folder, the program writes these runs there in the current format instead. Stored files
 * of a released format are never written again. */
#include <unistd.h>

#include "checkpoint/format.h"
#include "checkpoint/runs.h"
#include "support/testing.h"

enum { N = 6, LOWEST = -24, WIDTH = 48 };
static const double pi = 3.14159265358979323846, saved_at = 1, checked_at = 3;

typedef void solution(double n, double t, double *q, double *p);

static void soliton(double n, double t, double *q, double *p)
{
    const double speed = sinh(1), here = exp(2 * (n - speed * t)), behind = here * exp(-2);
    *q = log1p(behind) - log1p(here);
    *p = 2 * speed * (1 / (1 + behind) - 1 / (1 + here));
}

static void drifting_ring_wave(double n, double t, double *q, double *p)
{
    const double omega = 2 * sin(pi / N), phase = 2 * pi * n / N - omega * t;
    *q = 0.25 * t + cos(phase);
    *p = 0.25 + omega * sin(phase);
}

/* With masses of 2 and springs of 1/2. */
static void heavy_fixed_mode(double n, double t, double *q, double *p)
{
    const double omega = sin(pi / (N + 1)), shape = sin(2 * pi * n / (N + 1));
    *q = shape * cos(omega * t);
    *p = -2 * omega * shape * sin(omega * t);
}

static void free_mode(double n, double t, double *q, double *p)
{
    const double omega = 2 * sin(pi / (2 * N)), shape = cos(pi * (n - 0.5) / N);
    *q = 5 + shape * cos(omega * t);
    *p = -omega * shape * sin(omega * t);
}

/* With a friction of 1/2 at zero temperature. */
static void damped_particle(double n, double t, double *q, double *p)
{
    (void)n;
    *q = -2 * expm1(-t / 2);
    *p = exp(-t / 2);
}

typedef struct stored_run {
    const char *name, *method; /* no method means adams2 */
    toda_chain chain;
    toda_stepper_options options;
    solution *exact;
    double dt, tolerance;
    bool unstepped; /* saved before its first step */
    bool noisy;     /* it only starts from `exact`, and is compared with an unbroken run */
} stored_run;

static const double masses[N] = {2, 2, 2, 2, 2, 2};
static const double springs[N + 1] = {0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5};
static const toda_bath cold = {1, 0, 0.5}, warm[] = {{1, 2, 0.5}, {N, 1, 0.25}};

#define HARMONIC(kind, count)                                                                      \
    .potential = TODA_POTENTIAL_HARMONIC, .ends = (kind), .particles = (count)

static const stored_run stored[] = {
    {"soliton", "rk4", .exact = soliton, .dt = 0.005, .tolerance = 1e-9},
    {"adams",
     "ab4rk",
     {HARMONIC(TODA_ENDS_FREE, N)},
     .exact = free_mode,
     .dt = 0.005,
     .tolerance = 1e-9},
    {"ring",
     "yoshida6",
     {HARMONIC(TODA_ENDS_PERIODIC, N)},
     {.compensated = 1},
     drifting_ring_wave,
     .dt = 0.02,
     .tolerance = 1e-9},
    {"multistep",
     NULL,
     {HARMONIC(TODA_ENDS_FIXED, N), .masses = masses, .springs = springs},
     .exact = heavy_fixed_mode,
     .dt = 0.001,
     .tolerance = 1e-6},
    {"adaptive",
     "fehlberg78",
     {HARMONIC(TODA_ENDS_FREE, N)},
     {.tolerance = 1e-13},
     free_mode,
     .tolerance = 1e-10},
    {"unstepped",
     "rk4qp",
     {HARMONIC(TODA_ENDS_FREE, N)},
     .exact = free_mode,
     .dt = 0.005,
     .tolerance = 1e-10,
     .unstepped = true},
    {"cold-bath",
     "baoab",
     {HARMONIC(TODA_ENDS_FREE, 1)},
     {.baths = &cold, .bath_count = 1},
     damped_particle,
     .dt = 0.001,
     .tolerance = 1e-6},
    {"warm-baths",
     "baoab",
     {HARMONIC(TODA_ENDS_PERIODIC, N)},
     {.baths = warm, .bath_count = 2, .seed = 42},
     drifting_ring_wave,
     .dt = 0.05,
     .tolerance = 1e-12,
     .noisy = true},
};

/* Returns the count of sites from `first` on. */
static size_t evaluate(const stored_run *plan, double time, int64_t *first, double *q, double *p)
{
    const size_t count = plan->chain.particles ? plan->chain.particles : WIDTH;
    *first = plan->chain.particles ? 1 : LOWEST;
    for (size_t i = 0; i < count; i++)
        plan->exact((double)*first + (double)i, time, &q[i], &p[i]);
    return count;
}

static run run_until_saved(stored_run plan)
{
    plan.chain.size = sizeof plan.chain;
    plan.options.size = sizeof plan.options;
    const toda_method *method = &adams2;
    if (plan.method)
        assert_ok(toda_method_find(&method, plan.method, &error));
    run fresh;
    int64_t first;
    double q[WIDTH], p[WIDTH];
    const size_t count = evaluate(&plan, 0, &first, q, p);
    assert_ok(toda_lattice_new(&fresh.lattice, &plan.chain, &error));
    if (plan.chain.ends == TODA_ENDS_INFINITE) {
        const double whole_drop = q[count - 1];
        assert_ok(
            toda_lattice_set(fresh.lattice, TODA_VIEW_STRAIN, 0, 1, &whole_drop, NULL, &error));
    }
    assert_ok(toda_lattice_set(fresh.lattice, TODA_VIEW_QP, first, count, q, p, &error));
    assert_ok(toda_stepper_new(&fresh.stepper, fresh.lattice, method, &plan.options, &error));
    if (!plan.unstepped)
        assert_ok(toda_stepper_advance(fresh.stepper, saved_at, plan.dt, NULL, &error));
    return fresh;
}

static void finish(run ongoing, const stored_run *plan, int64_t first, double *q, double *p)
{
    assert_true(toda_lattice_time(ongoing.lattice) == (plan->unstepped ? 0 : saved_at));
    assert_ok(toda_stepper_advance(ongoing.stepper, checked_at, plan->dt, NULL, &error));
    assert_ok(toda_lattice_get(ongoing.lattice, TODA_VIEW_QP, first, WIDTH, q, p, &error));
    free_run(&ongoing);
}

static void format_1_loads_and_goes_on(void **state)
{
    (void)state;
    assert_int_equal(chdir(TEST_DATA_DIR "/checkpoints"), 0);
    for (const stored_run *plan = stored; plan < stored + COUNT_OF(stored); plan++) {
        char path[64];
        snprintf(path, sizeof path, "1-%s.toda", plan->name);
        const toda_restore_options options = {.size = sizeof options,
                                              .method = plan->method ? NULL : &adams2};
        run loaded;
        assert_ok(toda_checkpoint_load(&loaded.lattice, &loaded.stepper, path, &options, &error));

        int64_t first;
        double q[WIDTH], p[WIDTH], true_q[WIDTH], true_p[WIDTH];
        const size_t count = evaluate(plan, checked_at, &first, true_q, true_p);
        if (plan->noisy)
            finish(run_until_saved(*plan), plan, first, true_q, true_p);
        finish(loaded, plan, first, q, p);
        for (size_t i = 0; i < count; i++) {
            check_near(q[i], true_q[i], plan->tolerance, path, __FILE__, __LINE__);
            check_near(p[i], true_p[i], plan->tolerance, path, __FILE__, __LINE__);
        }
    }
}

static void write_stored_runs(void **state)
{
    assert_int_equal(chdir(*state), 0);
    for (const stored_run *plan = stored; plan < stored + COUNT_OF(stored); plan++) {
        char path[64];
        snprintf(path, sizeof path, "%d-%s.toda", TODAI_CHECKPOINT_FORMAT, plan->name);
        run saved = run_until_saved(*plan);
        assert_ok(
            toda_checkpoint_save(saved.stepper, path, plan->name, strlen(plan->name), &error));
        free_run(&saved);
    }
}

int main(int count, char **arguments)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(format_1_loads_and_goes_on)};
    const struct CMUnitTest writing[] = {
        cmocka_unit_test_prestate(write_stored_runs, arguments[count - 1])};
    return count > 1 ? cmocka_run_group_tests(writing, NULL, NULL)
                     : cmocka_run_group_tests(tests, NULL, NULL);
}
