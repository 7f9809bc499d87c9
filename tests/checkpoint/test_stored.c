/* Checkpoints from past releases load, and go on along their closed-form solutions.
 *
 * Given a folder, the program writes these runs there in the current format instead. Stored files
 * of a released format are never written again. */
#include <stdlib.h>
#include <unistd.h>

#include "io/scratch.h"
#include "statistics/measured.h"
#include "storage/checkpoint/format.h"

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

/* With the on-site term 3 q^2 / 2, and a force of 3/4. */
static void pinned_ring_wave(double n, double t, double *q, double *p)
{
    const double omega = sqrt(3 + 4 * pow(sin(pi / N), 2)), phase = 2 * pi * n / N - omega * t;
    *q = 0.25 + cos(phase);
    *p = omega * sin(phase);
}

/* With a damping of 1/2, and the force 5 sin(2 t + 1). */
static void driven_particle(double n, double t, double *q, double *p)
{
    (void)n;
    const double phase = 2 * t + 1, scale = 5 / 4.25;
    *q = -scale * (sin(phase) + 0.25 * cos(phase));
    *p = scale * (0.5 * sin(phase) - 2 * cos(phase));
}

typedef struct stored_run {
    const char *name, *method; /* no method means adams2 */
    toda_chain chain;
    toda_stepper_options options;
    solution *exact;
    double dt, tolerance;
    int since;      /* the first format that has it, unless that is 1 */
    bool unstepped; /* saved before its first step */
    bool noisy;     /* it only starts from `exact`, and is compared with an unbroken run */
} stored_run;

static const double masses[N] = {2, 2, 2, 2, 2, 2};
static const double springs[N + 1] = {0.5, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5};
static const toda_bath cold = {1, 0, 0.5}, warm[] = {{1, 2, 0.5}, {N, 1, 0.25}};

static const double threes[N] = {3, 3, 3, 3, 3, 3};
static const toda_coefficients pinning = {TODA_PARAMETER_ONSITE_K2, threes};
static const toda_drive drive = {1, 5, 2, 1};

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
    {"pinned",
     "sb3a",
     {HARMONIC(TODA_ENDS_PERIODIC, N), .force = 0.75, .coefficients = &pinning,
      .coefficient_count = 1},
     .exact = pinned_ring_wave,
     .dt = 0.005,
     .tolerance = 1e-9,
     .since = 2},
    {"driven",
     "ab4rk",
     {HARMONIC(TODA_ENDS_FREE, 1), .damping = 0.5, .drives = &drive, .drive_count = 1},
     .exact = driven_particle,
     .dt = 0.002,
     .tolerance = 1e-9,
     .since = 2},
    {"processed",
     "takahashi4",
     {HARMONIC(TODA_ENDS_FREE, N)},
     .exact = free_mode,
     .dt = 0.01,
     .tolerance = 1e-9,
     .since = 2},
    {"philox",
     "obabo",
     {HARMONIC(TODA_ENDS_PERIODIC, N)},
     {.baths = warm, .bath_count = 2, .seed = 42, .generator = TODA_GENERATOR_PHILOX},
     drifting_ring_wave,
     .dt = 0.05,
     .tolerance = 1e-12,
     .since = 2,
     .noisy = true},
    {"exchange",
     "nose-hoover",
     {HARMONIC(TODA_ENDS_PERIODIC, N)},
     {.baths = warm, .bath_count = 2, .seed = 42, .exchange_rate = 2},
     drifting_ring_wave,
     .dt = 0.05,
     .tolerance = 1e-12,
     .since = 2,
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

static void check_stored_run(int format, const stored_run *plan)
{
    char path[64];
    snprintf(path, sizeof path, "%d-%s.toda", format, plan->name);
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

static void every_format_loads_and_goes_on(void **state)
{
    (void)state;
    for (int format = 1; format <= TODAI_CHECKPOINT_FORMAT; format++)
        for (const stored_run *plan = stored; plan < stored + COUNT_OF(stored); plan++)
            if (plan->since <= format)
                check_stored_run(format, plan);
}

static toda_ensemble *load_ensemble(const char *path, size_t first, size_t members)
{
    toda_checkpoint *checkpoint;
    toda_ensemble *ensemble;
    assert_ok(toda_checkpoint_open(&checkpoint, path, &error));
    assert_int_equal(toda_checkpoint_members(checkpoint), members);
    assert_ok(toda_checkpoint_restore_ensemble(&ensemble, checkpoint, first, 0, NULL, &error));
    toda_checkpoint_free(checkpoint);
    return ensemble;
}

/* From release 1.0's `toda solve --potential harmonic --ends fixed --particles 6 --data thermal
 * --temperature 0.5 --seed 4 --members 3 --method srkn6b --dt 0.02 --time 1`. */
static void the_commands_ensembles_of_format_1_go_on(void **state)
{
    (void)state;
    for (size_t first = 0; first < 3; first++) {
        toda_ensemble *ensemble = load_ensemble("1-members.toda", first, 3);
        assert_ok(toda_ensemble_advance(ensemble, checked_at, 0.02, &error));
        for (size_t i = first; i < 3; i++) {
            run fresh = new_run((toda_chain){HARMONIC(TODA_ENDS_FIXED, N)}, "taylor",
                                (toda_stepper_options){0});
            assert_ok(toda_lattice_set_thermal(fresh.lattice, 0.5, 4 + i, &error));
            assert_ok(toda_stepper_advance(fresh.stepper, checked_at, 0, NULL, &error));
            assert_near(lattice_distance(toda_ensemble_lattice(ensemble, i - first), fresh.lattice),
                        0, 1e-9);
            free_run(&fresh);
        }
        toda_ensemble_free(ensemble);
    }
}

/* Three members that all carry the drifting wave. The last one has failed. */
static const stored_run members[] = {
    {"engine", "sv2symp", {HARMONIC(TODA_ENDS_PERIODIC, N)}, .exact = drifting_ring_wave},
    {"adaptive", "taylor", {HARMONIC(TODA_ENDS_PERIODIC, N)}, .exact = drifting_ring_wave},
    {"failed", "rk4qp", {HARMONIC(TODA_ENDS_PERIODIC, N)}, .exact = drifting_ring_wave}};
static const double members_dt = 0.0005, members_interval = 0.25;

static int check_samples(const toda_ensemble *ensemble, void *context)
{
    double *time = context, q, p, true_q, true_p;
    assert_null(toda_ensemble_sample(ensemble, 2));
    for (size_t i = 0; i < 2; i++) {
        const toda_lattice *sample = toda_ensemble_sample(ensemble, i);
        assert_near(toda_lattice_time(sample), *time, 1e-12);
        assert_ok(toda_lattice_get(sample, TODA_VIEW_QP, 2, 1, &q, &p, &error));
        drifting_ring_wave(2, *time, &true_q, &true_p);
        assert_near(q, true_q, 1e-7);
        assert_near(p, true_p, 1e-7);
    }
    *time += members_interval;
    return 0;
}

/* The wave's momenta have the correlation cos(2 pi n / N - t) / 2. */
static void check_correlation(const toda_statistics *table)
{
    assert_int_equal(toda_statistics_members(table, 2), 2);
    const reading row = read_row(table, 2);
    for (size_t i = 0; i < N; i++)
        assert_near(row.mean[i], cos(2 * pi * (double)row.index[i] / N - 2 * members_interval) / 2,
                    1e-7);
}

static void ensembles_and_their_measurements_go_on(void **state)
{
    (void)state;
    toda_ensemble *ensemble = load_ensemble("2-members.toda", 0, 3);
    double time = saved_at;
    const toda_ensemble_observer observer = {.size = sizeof observer,
                                             .observe = check_samples,
                                             .context = &time,
                                             .interval = members_interval};
    assert_ok(toda_ensemble_advance_observed(ensemble, checked_at, members_dt, &observer, &error));
    assert_near(time, checked_at + members_interval, 0);
    assert_refused(toda_ensemble_status(ensemble, 2, &error), TODA_ERROR_BLOWUP, "set aside");
    toda_statistics *table = new_table();
    assert_ok(toda_ensemble_collect(ensemble, 0, table, &error));
    check_correlation(table);
    toda_statistics_free(table);

    const reading temperature = read_measurement(toda_ensemble_stepper(ensemble, 0), 1, 0);
    for (size_t i = 0; i < N; i++) {
        double sum = 0, q, p;
        for (int step = 1; step <= 6000; step++) {
            drifting_ring_wave((double)i + 1, step * members_dt, &q, &p);
            sum += p * p;
        }
        assert_near(temperature.mean[i], sum / 6000, 1e-7);
    }
    toda_ensemble_free(ensemble);
}

static void a_lattice_and_a_table_load(void **state)
{
    (void)state;
    toda_lattice *lattice;
    double q, p, true_q, true_p;
    assert_ok(toda_checkpoint_load(&lattice, NULL, "2-lattice.toda", NULL, &error));
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 2, 1, &q, &p, &error));
    drifting_ring_wave(2, saved_at, &true_q, &true_p);
    assert_near(q, true_q, 1e-7);
    assert_near(p, true_p, 1e-7);
    toda_lattice_free(lattice);

    size_t size;
    char *bytes = read_whole_file("2-table.statistics", &size);
    toda_statistics *table;
    assert_ok(toda_statistics_parse(&table, bytes, size, &error));
    check_correlation(table);
    toda_statistics_free(table);
    free(bytes);
}

static int save_members(const toda_ensemble *ensemble, void *context)
{
    (void)context;
    char path[64], bytes[4096];
    size_t size = sizeof bytes;
    toda_statistics *table = new_table();
    snprintf(path, sizeof path, "%d-members.toda", TODAI_CHECKPOINT_FORMAT);
    assert_ok(toda_checkpoint_save_ensemble(ensemble, path, NULL, 0, &error));
    snprintf(path, sizeof path, "%d-lattice.toda", TODAI_CHECKPOINT_FORMAT);
    assert_ok(
        toda_checkpoint_save_lattice(toda_ensemble_sample(ensemble, 0), path, NULL, 0, &error));
    assert_ok(toda_ensemble_collect(ensemble, 0, table, &error));
    assert_ok(toda_statistics_encode(table, bytes, &size, &error));
    snprintf(path, sizeof path, "%d-table.statistics", TODAI_CHECKPOINT_FORMAT);
    write_whole_file(path, bytes, size);
    toda_statistics_free(table);
    return 1;
}

static void write_stored_ensemble(void)
{
    run runs[3];
    toda_stepper *steppers[3];
    for (size_t i = 0; i < 3; i++) {
        stored_run plan = members[i];
        plan.unstepped = true;
        runs[i] = run_until_saved(plan);
        measure(steppers[i] = runs[i].stepper, (toda_measurement){.quantity = TODA_QUANTITY_P,
                                                                  .interval = members_interval,
                                                                  .lags = 3});
    }
    measure(steppers[0], (toda_measurement){.quantity = TODA_QUANTITY_TEMPERATURE});
    toda_ensemble *ensemble;
    assert_ok(toda_ensemble_from_steppers(&ensemble, steppers, 3, 1, &error));
    assert_ok(toda_ensemble_set_status(ensemble, 2, &(toda_error){TODA_ERROR_BLOWUP, "set aside"},
                                       &error));
    const toda_ensemble_observer observer = {.size = sizeof observer,
                                             .observe = save_members,
                                             .interval = saved_at,
                                             .flags = TODA_OBSERVER_SKIP_START};
    /* So that the sample falls inside a step of taylor. */
    assert_ok(toda_stepper_advance(steppers[1], members_dt / 3, 0, NULL, &error));
    assert_refused(
        toda_ensemble_advance_observed(ensemble, checked_at, members_dt, &observer, &error),
        TODA_STOPPED, "");
    toda_ensemble_free(ensemble);
    for (size_t i = 0; i < 3; i++)
        free_run(&runs[i]);
}

static void write_stored_runs(void **state)
{
    (void)state;
    write_stored_ensemble();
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
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_format_loads_and_goes_on),
        cmocka_unit_test(the_commands_ensembles_of_format_1_go_on),
        cmocka_unit_test(ensembles_and_their_measurements_go_on),
        cmocka_unit_test(a_lattice_and_a_table_load),
    };
    if (chdir(count > 1 ? arguments[1] : TEST_DATA_DIR "/checkpoints") != 0)
        return EXIT_FAILURE;
    const struct CMUnitTest writing[] = {cmocka_unit_test(write_stored_runs)};
    return count > 1 ? cmocka_run_group_tests(writing, NULL, NULL)
                     : cmocka_run_group_tests(tests, NULL, NULL);
}
