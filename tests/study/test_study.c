/* What a study is given, and what it gives. */
#include <pthread.h>
#include <stdio.h>

#include "study/studies.h"

#define PI 3.14159265358979323846

/* q = cos(t sqrt(2 k)) */
#define SWING "potential=harmonic ends=fixed particles=1 data=mode method=taylor "

static void test_a_series_has_named_columns(void **state)
{
    (void)state;
    toda_study *study = result_of(SWING "time=2 observe=q,energy every=0.5");
    assert_int_equal(toda_study_rows(study), 5);
    assert_int_equal(toda_study_summary(study)->table, TODA_TABLE_SERIES);
    for (size_t row = 0; row < 5; row++)
        assert_near(cell(study, "q_1", row), cos(sqrt(2) * cell(study, "t", row)), 1e-13);
    const toda_column *column = toda_study_column(study, 1);
    assert_string_equal(column->quantity, "q");
    assert_string_equal(column->axis, "n");
    assert_int_equal(column->index, 1);
    assert_null(toda_study_column(study, 3));
    double values[5];
    assert_refused(toda_study_read(study, "p_1", values, &error), TODA_ERROR_UNKNOWN_NAME, "p_1");
    assert_refused(toda_study_set(study, "time", "3", &error), TODA_ERROR_ARGUMENT, "prepared");
    toda_study_free(study);
}

static void test_a_reference_gives_the_soliton(void **state)
{
    (void)state;
    const char *const lines[] = {"method=ist", "method=extended"};
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        toda_study *study = study_of("data=PureS time=3 view=deviation estimate");
        assert_ok(set_options(study, lines[i], &error));
        assert_ok(toda_study_set_numbers(study, "sites", 2, (double[]){-4, -4}, &error));
        assert_ok(toda_study_run(study, &error));
        double truth;
        assert_ok(
            toda_solitons_evaluate(&(toda_soliton){0.4, 0}, 1, 3, -4, 1, &truth, NULL, &error));
        assert_near(cell(study, "a_minus_half", 0), truth, 1e-11);
        assert_true(toda_study_summary(study)->estimate == cell(study, "estimate", 0));
        toda_study_free(study);
    }
}

static void test_refused_options_can_be_mended(void **state)
{
    (void)state;
    toda_study *study = study_of(SWING "time=1 kappa=1");
    assert_refused(toda_study_set(study, "colour", "red", &error), TODA_ERROR_OPTION, "colour");
    assert_refused(toda_study_set(study, "mean", "1", &error), TODA_ERROR_OPTION, "no value");
    assert_refused(toda_study_run(study, &error), TODA_ERROR_OPTION, "--kappa would have no");
    assert_null(toda_study_summary(study));
    assert_ok(toda_study_set(study, "kappa", NULL, &error));
    assert_ok(toda_study_set(study, "output", "x.csv", &error));
    assert_refused(toda_study_run(study, &error), TODA_ERROR_OPTION, "does not act on it");
    assert_ok(toda_study_set(study, "output", NULL, &error));
    assert_ok(toda_study_set(study, "fixed_step", "", &error));
    assert_refused(toda_study_run(study, &error), TODA_ERROR_OPTION, "needs --dt");
    assert_ok(toda_study_set_numbers(study, "dt", 1, (double[]){0.1}, &error));
    assert_ok(toda_study_run(study, &error));
    toda_study_free(study);
}

static void test_arrays_stand_for_files(void **state)
{
    (void)state;
    toda_study *study = study_of("potential=harmonic ends=free particles=2 method=taylor time=1 "
                                 "view=qp");
    assert_ok(toda_study_set_table(study, "data", "q,p", 2, (double[]){0, 0, 1, -1}, &error));
    assert_ok(toda_study_set_table(study, "coefficients", "mass", 2, (double[]){2, 2}, &error));
    assert_ok(toda_study_run(study, &error));
    assert_near(cell(study, "p", 0), cos(1), 1e-13);
    toda_study_free(study);
}

static int stiff_spring(int64_t first, size_t count, const double *strain, double *energy,
                        double *slope, double *curvature, void *context)
{
    (void)first, (void)context;
    for (size_t i = 0; i < count; i++) {
        if (energy)
            energy[i] = strain[i] * strain[i];
        if (slope)
            slope[i] = 2 * strain[i];
        if (curvature)
            curvature[i] = 2;
    }
    return 0;
}

static int square_of_q(const toda_lattice *lattice, int64_t first, size_t count, double *values,
                       void *context)
{
    (void)first, (void)count, (void)context;
    const toda_status status = toda_lattice_get(lattice, TODA_VIEW_QP, 1, 1, values, NULL, NULL);
    *values *= *values;
    return status != TODA_OK;
}

static void test_a_users_functions_serve(void **state)
{
    (void)state;
    const toda_chain chain = {.size = sizeof chain,
                              .potential = TODA_POTENTIAL_CALLBACK,
                              .ends = TODA_ENDS_FIXED,
                              .particles = 1,
                              .callback = stiff_spring};
    const toda_splitting verlet = {.size = sizeof verlet,
                                   .name = "mine",
                                   .order = 2,
                                   .stages = 2,
                                   .drift = (double[]){0.5, 0.5},
                                   .kick = (double[]){1, 0}};
    toda_lattice *lattice;
    toda_method *method;
    assert_ok(toda_lattice_new(&lattice, &chain, &error));
    assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 1, 1, (double[]){1}, NULL, &error));
    assert_ok(toda_method_from_splitting(&method, &verlet, &error));
    /* q = cos 2t */
    const struct {
        const char *line, *column;
        double truth;
    } cases[] = {{"time=1 observe=q2 times=1 until=q2=0.25", "t", PI / 6},
                 {"time=3.14159 average=q2", "mean", 0.5}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        toda_study *study = study_of("method=mine dt=0.001");
        assert_ok(set_options(study, cases[i].line, &error));
        assert_ok(toda_study_set_lattice(study, lattice, &error));
        assert_ok(toda_study_add_method(study, method, &error));
        assert_refused(toda_study_add_method(study, method, &error), TODA_ERROR_ARGUMENT, "taken");
        assert_ok(toda_study_add_quantity(study, "q2", 1, square_of_q, NULL, &error));
        assert_ok(toda_study_run(study, &error));
        assert_near(cell(study, cases[i].column, toda_study_rows(study) - 1), cases[i].truth, 3e-4);
        toda_study_free(study);
    }
    toda_method_free(method);
    toda_lattice_free(lattice);
}

static int fail_late(const toda_lattice *lattice, int64_t first, size_t count, double *values,
                     void *context)
{
    (void)first, (void)count, (void)context;
    *values = 0;
    return toda_lattice_time(lattice) > 0;
}

static void test_a_users_failure_ends_the_study(void **state)
{
    (void)state;
    const char *const lines[] = {"observe=late", "observe=late members=2", "average=late members=2",
                                 "average=late scan=stiffness=1,2"};
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        toda_study *study = study_of(SWING "time=2 every=1");
        assert_ok(set_options(study, lines[i], &error));
        assert_ok(toda_study_add_quantity(study, "late", 1, fail_late, NULL, &error));
        assert_refused(toda_study_run(study, &error), TODA_ERROR_CALLBACK, "");
        assert_refused(toda_study_save(study, "/dev/null", &error), TODA_ERROR_ARGUMENT, "sound");
        toda_study_free(study);
    }
}

static void test_the_lattice_of_the_options(void **state)
{
    (void)state;
    toda_study *study = study_of(HOT "total-energy=2.5 seed=5 tol=1e-9");
    toda_lattice *lattice;
    assert_ok(toda_study_lattice(study, 3, &lattice, &error));
    double energy, p;
    assert_ok(toda_lattice_energy(lattice, &energy, &error));
    assert_near(energy, 2.5, 1e-14);
    assert_refused(toda_study_check(study, &error), TODA_ERROR_OPTION, "--tol");
    const toda_method *method;
    toda_stepper_options options = {.size = sizeof options};
    assert_ok(toda_method_find(&method, "taylor", &error));
    assert_ok(toda_study_stepping(study, method, &options, &error));
    assert_true(options.tolerance == 1e-9);
    assert_ok(toda_study_check(study, &error));
    assert_ok(set_options(study, "method=taylor time=0 members=4 view=qp sites=1:1", &error));
    assert_ok(toda_study_run(study, &error));
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, 1, NULL, &p, &error));
    assert_true(cell(study, "p", 3) == p);
    toda_lattice_free(lattice);
    toda_study_free(study);
}

static void test_the_record_makes_the_result_again(void **state)
{
    (void)state;
    toda_study *study = result_of(HOT "method=sb3a dt=0.1 time=1 scan=members=2,3 mean");
    assert_string_equal(recorded(study, "version"), toda_version());
    assert_string_equal(recorded(study, "seed"), "0");
    assert_string_equal(recorded(study, "kernel"), toda_kernel_name(toda_kernel_best()));
    toda_study *again = study_of("");
    for (size_t i = 1; toda_study_record(study, i); i++)
        assert_ok(set_options(again, toda_study_record(study, i), &error));
    assert_ok(toda_study_run(again, &error));
    assert_same_table(study, again);
}

static void test_a_scan_is_its_separate_runs(void **state)
{
    (void)state;
    const char *const line = "potential=beta ends=fixed data=thermal temperature=1 method=obabo "
                             "baths=1:2:1,N:1:1 dt=0.1 time=20 average=heat members=3";
    toda_study *scan = study_of(line);
    assert_ok(set_options(scan, "scan=particles=4,9 scan=beta=0.5,1,2 threads=2", &error));
    assert_ok(toda_study_run(scan, &error));
    assert_int_equal(toda_study_rows(scan), 12);
    for (size_t row = 0; row < 12; row += 2) {
        const double particles = row < 6 ? 4 : 9, beta = 0.5 * (1 << row / 2 % 3);
        toda_study *alone = study_of(line);
        assert_ok(toda_study_set_numbers(alone, "particles", 1, &particles, &error));
        assert_ok(toda_study_set_numbers(alone, "beta", 1, &beta, &error));
        assert_ok(toda_study_run(alone, &error));
        assert_true(cell(scan, "particles", row) == particles && cell(scan, "beta", row) == beta);
        assert_true(cell(scan, "index", row + 1) == particles);
        for (size_t i = 0; i < 2; i++)
            assert_memory_equal(toda_study_values(scan) + 6 * (row + i) + 2,
                                toda_study_values(alone) + 4 * i, 4 * sizeof(double));
        toda_study_free(alone);
    }
    toda_study_free(scan);
}

static void test_a_scan_gives_the_times_of_events(void **state)
{
    (void)state;
    const char *const lines[] = {"", "members=2", "members=2 mean", "view=qp"};
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        toda_study *study = study_of(SWING "time=2 until=q_1=0 scan=stiffness=2,0.01");
        assert_ok(set_options(study, lines[i], &error));
        assert_ok(toda_study_run(study, &error));
        assert_near(cell(study, "t", 0), PI / 4, 1e-12);
        assert_true(isnan(cell(study, "t", toda_study_rows(study) - 1)));
        toda_study_free(study);
    }
}

static void test_failures_are_counted_and_warned_of(void **state)
{
    (void)state;
    toda_study *study = result_of("potential=alpha alpha=1 ends=fixed particles=4 data=kick "
                                  "method=sb3a dt=0.1 time=30 scan=momentum=0.1,9,0.2 view=qp");
    assert_int_equal(toda_study_summary(study)->failures, 1);
    assert_int_equal(toda_study_rows(study), 8);
    assert_non_null(strstr(toda_warnings_message(toda_study_warnings(study), 0), "momentum=9: "));
    toda_study_free(study);
}

/* Threads stand in for processes. */
enum { RANKS = 3 };

typedef struct meeting {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    int arrived, round;
    unsigned char sums[2][1024];
    const void *offered[RANKS];
} meeting;

typedef struct rank {
    meeting *all;
    int number;
    toda_study *study;
    toda_status status;
} rank;

static int merge(void *bytes, size_t size, void *context)
{
    meeting *all = ((rank *)context)->all;
    if (size > sizeof all->sums[0])
        return 1;
    pthread_mutex_lock(&all->lock);
    const int round = all->round;
    unsigned char *sum = all->sums[round % 2];
    for (size_t i = 0; i < size; i++)
        sum[i] = (all->arrived ? sum[i] : 0) | ((unsigned char *)bytes)[i];
    if (++all->arrived == RANKS) {
        all->arrived = 0;
        all->round++;
        pthread_cond_broadcast(&all->changed);
    }
    while (all->round == round)
        pthread_cond_wait(&all->changed, &all->lock);
    memcpy(bytes, sum, size);
    return pthread_mutex_unlock(&all->lock);
}

static int pass(int from, void *bytes, size_t size, void *context)
{
    const rank *own = context;
    meeting *all = own->all;
    pthread_mutex_lock(&all->lock);
    if (own->number == from) {
        all->offered[from] = bytes;
        pthread_cond_broadcast(&all->changed);
    }
    while (!all->offered[from] == (own->number == 0))
        pthread_cond_wait(&all->changed, &all->lock);
    if (own->number == 0) {
        memcpy(bytes, all->offered[from], size);
        all->offered[from] = NULL;
        pthread_cond_broadcast(&all->changed);
    }
    return pthread_mutex_unlock(&all->lock);
}

static void *run_rank(void *context)
{
    rank *own = context;
    own->status = toda_study_run(own->study, NULL);
    return NULL;
}

static void test_ranks_give_what_one_process_does(void **state)
{
    (void)state;
    const char *const lines[] = {HOT "method=sb3a dt=0.1 time=1 members=7 observe=q every=0.5",
                                 HOT "method=sb3a dt=0.1 time=1 members=200 average=p threads=1",
                                 HOT "method=taylor time=1 scan=seed=1,2,3,4", SWING "time=1"};
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        meeting all = {.lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
        rank ranks[RANKS];
        pthread_t threads[RANKS];
        for (int k = 0; k < RANKS; k++) {
            ranks[k] = (rank){&all, k, study_of(lines[i]), TODA_OK};
            const toda_study_host host = {.size = sizeof host,
                                          .merge = merge,
                                          .pass = pass,
                                          .context = &ranks[k],
                                          .rank = k,
                                          .ranks = RANKS};
            assert_ok(toda_study_set_host(ranks[k].study, &host, &error));
            assert_int_equal(pthread_create(&threads[k], NULL, run_rank, &ranks[k]), 0);
        }
        for (int k = 0; k < RANKS; k++) {
            pthread_join(threads[k], NULL);
            assert_int_equal(ranks[k].status, TODA_OK);
        }
        assert_same_table(ranks[0].study, result_of(lines[i]));
        for (int k = 1; k < RANKS; k++) {
            assert_int_equal(toda_study_rows(ranks[k].study), 0);
            toda_study_free(ranks[k].study);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_a_series_has_named_columns),
                                       cmocka_unit_test(test_a_reference_gives_the_soliton),
                                       cmocka_unit_test(test_refused_options_can_be_mended),
                                       cmocka_unit_test(test_arrays_stand_for_files),
                                       cmocka_unit_test(test_a_users_functions_serve),
                                       cmocka_unit_test(test_a_users_failure_ends_the_study),
                                       cmocka_unit_test(test_the_lattice_of_the_options),
                                       cmocka_unit_test(test_the_record_makes_the_result_again),
                                       cmocka_unit_test(test_a_scan_is_its_separate_runs),
                                       cmocka_unit_test(test_a_scan_gives_the_times_of_events),
                                       cmocka_unit_test(test_failures_are_counted_and_warned_of),
                                       cmocka_unit_test(test_ranks_give_what_one_process_does)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
