/* The contract of the calls: refusals, limits, threads, progress and memory. */
#include <pthread.h>

#include "families.h"
#include "reference.h"

static toda_scattering *scattering_with(toda_lattice *lattice, toda_scattering_options options)
{
    toda_scattering *data;
    options.size = sizeof options;
    assert_ok(toda_scattering_new(&data, lattice, &options, &error));
    toda_lattice_free(lattice);
    return data;
}

/* Reflects so strongly that the contours miss, near the origin at small times. */
static toda_lattice *walled_lattice(void)
{
    toda_lattice *lattice = empty_lattice();
    for (int n = -2; n <= 2; n++)
        put_site(lattice, n, 1e-3 - 0.5, 0.1 * n);
    return lattice;
}

static void refuse_data(toda_lattice *lattice, toda_status status, const char *words)
{
    toda_scattering *data = (toda_scattering *)&data;
    assert_refused(toda_scattering_new(&data, lattice, NULL, &error), status, words);
    assert_null(data);
    toda_lattice_free(lattice);
}

static void data_past_the_limits_is_refused(void **state)
{
    (void)state;
    const double sites[][2] = {{0, 100.5}, {0, -101}, {100, 0}, {5e-7 - 0.5, 0}};
    for (size_t k = 0; k < COUNT_OF(sites); k++) {
        toda_lattice *lattice = empty_lattice();
        put_site(lattice, 3, sites[k][0], sites[k][1]);
        refuse_data(lattice, TODA_ERROR_LIMIT, "at site 3");
    }
    toda_lattice *lattice = empty_lattice();
    put_site(lattice, 1, 0, 1);
    put_site(lattice, TODA_SCATTERING_MAX_WIDTH, 0.1, 0);
    toda_scattering_free(scattering_of(lattice));
    put_site(lattice, 0, 0, 1e-12);
    toda_scattering_free(scattering_of(lattice));
    put_site(lattice, 0, 0, 1e-10);
    refuse_data(lattice, TODA_ERROR_LIMIT, "4096 sites");
    lattice = empty_lattice();
    for (int n = 0; n <= TODA_SCATTERING_MAX_SOLITONS; n++)
        put_site(lattice, n, 0, 3);
    refuse_data(lattice, TODA_ERROR_LIMIT, "1025 eigenvalues");
    const toda_chain chains[] = {
        {sizeof *chains, .potential = TODA_POTENTIAL_HARMONIC},
        {sizeof *chains, .ends = TODA_ENDS_FIXED, .particles = 4},
        {sizeof *chains, .ends = TODA_ENDS_WINDOW, .particles = 4, .onsite_k2 = 1},
        {sizeof *chains, .decay = 2},
        {sizeof *chains, .stiffness = 2}};
    for (size_t k = 0; k < COUNT_OF(chains); k++) {
        assert_ok(toda_lattice_new(&lattice, &chains[k], &error));
        refuse_data(lattice, TODA_ERROR_UNSUPPORTED, "standard Toda");
    }
    refuse_data(NULL, TODA_ERROR_ARGUMENT, "lattice is NULL");
}

static void bad_arguments_are_refused(void **state)
{
    (void)state;
    toda_lattice *lattice = named_lattice("dirac");
    toda_scattering *data;
    const toda_scattering_options loose = {sizeof loose, .tolerance = NAN};
    assert_refused(toda_scattering_new(&data, lattice, &loose, &error), TODA_ERROR_ARGUMENT,
                   "tolerance");
    data = scattering_from(lattice);
    double b = 7, z[2] = {0.8, 0.8}, time = -2e12;
    int64_t site = 0;
    size_t count;
    toda_bound_state found = {.size = sizeof found};
    assert_refused(toda_scattering_solve(data, NAN, 0, 1, NULL, &b, NULL, &error),
                   TODA_ERROR_ARGUMENT, "not finite");
    assert_refused(toda_scattering_solve(data, 1, INT64_MAX, 2, NULL, &b, NULL, &error),
                   TODA_ERROR_LIMIT, "site");
    assert_refused(toda_scattering_solve(data, 1, 0, SIZE_MAX, NULL, &b, NULL, &error),
                   TODA_ERROR_LIMIT, "sites in one call");
    assert_refused(toda_scattering_solve_points(data, 1, &site, &time, NULL, &b, NULL, &error),
                   TODA_ERROR_LIMIT, "time");
    assert_refused(toda_scattering_solve_points(data, 1, NULL, &time, NULL, &b, NULL, &error),
                   TODA_ERROR_ARGUMENT, "sites is NULL");
    assert_refused(toda_scattering_solve_view(data, 1, (toda_view)4, 0, 1, NULL, &b, NULL, &error),
                   TODA_ERROR_ARGUMENT, "no view");
    assert_refused(toda_scattering_range(data, 1, -1, &site, &count, &error), TODA_ERROR_ARGUMENT,
                   "threshold");
    assert_refused(toda_scattering_bound_state(data, 1, &found, &error), TODA_ERROR_ARGUMENT,
                   "no eigenvalue 1");
    assert_refused(toda_scattering_evaluate(data, TODA_TRANSMISSION, 1, z, z, &error),
                   TODA_ERROR_ARGUMENT, "outside");
    assert_refused(toda_scattering_evaluate(data, (toda_coefficient)3, 1, z, z, &error),
                   TODA_ERROR_ARGUMENT, "no coefficient");
    assert_near(b, 7, 0);
    toda_scattering_free(data);
}

static void a_missed_tolerance_is_an_error(void **state)
{
    (void)state;
    double b, estimate;
    toda_scattering *data =
        scattering_with(named_lattice("dirac"), (toda_scattering_options){.tolerance = 1e-19});
    assert_refused(toda_scattering_solve(data, 0, 0, 1, NULL, &b, &estimate, &error),
                   TODA_ERROR_ACCURACY, "not the tolerance 1e-19");
    assert_near(b, 4, estimate);
    assert_near(estimate, 0, 1e-13);
    toda_scattering_free(data);
    /* Too late for a section, and too opaque for the contours. */
    toda_lattice *walls = empty_lattice();
    for (int n = 0; n < 20; n++)
        put_site(walls, n, 1e-3 - 0.5, 0);
    data = scattering_from(walls);
    assert_refused(toda_scattering_solve(data, 1e7, 9900000, 1, NULL, &b, &estimate, &error),
                   TODA_ERROR_ACCURACY, "transmits too little");
    assert_true(estimate > 1e-11);
    toda_scattering_free(data);
}

static void a_tighter_tolerance_is_met(void **state)
{
    (void)state;
    toda_lattice *lattice = named_lattice("quad");
    const solution like = {30, 20, 15, .view = TODA_VIEW_DEVIATION};
    solution truth = integrate(lattice, &like);
    toda_scattering *data = scattering_with(lattice, (toda_scattering_options){.tolerance = 2e-15});
    solution solved = solve_sites(data, like.time, like.first, like.count);
    assert_near(covered_error(&solved, &truth), 0, 2e-15);
    solution_free(&solved);
    solution_free(&truth);
    toda_scattering_free(data);
}

static void points_come_in_any_order(void **state)
{
    (void)state;
    const int64_t sites[] = {40, -3, 40,  TODA_SCATTERING_MAX_SITE, -TODA_SCATTERING_MAX_SITE,
                             41, 40, -191};
    const double times[] = {100, -0.0, -100, 5, 1e12, 100, 100, 100};
    double a_minus_half[COUNT_OF(sites)], b[COUNT_OF(sites)];
    toda_scattering *data = scattering_from(named_lattice("dirac"));
    assert_ok(toda_scattering_solve_points(data, COUNT_OF(sites), sites, times, a_minus_half, b,
                                           NULL, &error));
    assert_ok(toda_scattering_solve_points(data, 0, NULL, NULL, NULL, NULL, NULL, &error));
    for (size_t k = 0; k < COUNT_OF(sites); k++) {
        solution alone = solve_sites(data, times[k], sites[k], 1);
        assert_near(a_minus_half[k], alone.x[0], 1e-13);
        assert_near(b[k], alone.y[0], 1e-13);
        solution_free(&alone);
    }
    toda_scattering_free(data);
}

typedef struct job {
    const toda_scattering *data;
    double b[300];
    toda_status status;
} job;

static void *do_job(void *argument)
{
    job *j = argument;
    j->status = toda_scattering_solve(j->data, 4000, 1000, COUNT_OF(j->b), NULL, j->b, NULL, NULL);
    return NULL;
}

static void threads_change_no_bit(void **state)
{
    (void)state;
    toda_scattering *serial = scattering_from(named_lattice("double"));
    toda_scattering *parallel =
        scattering_with(named_lattice("double"), (toda_scattering_options){.threads = 3});
    static job jobs[3];
    pthread_t other;
    jobs[0].data = jobs[1].data = serial;
    jobs[2].data = parallel;
    assert_int_equal(pthread_create(&other, NULL, do_job, &jobs[0]), 0);
    do_job(&jobs[1]);
    assert_int_equal(pthread_join(other, NULL), 0);
    do_job(&jobs[2]);
    for (size_t k = 0; k < COUNT_OF(jobs); k++) {
        assert_int_equal(jobs[k].status, TODA_OK);
        assert_memory_equal(jobs[k].b, jobs[0].b, sizeof jobs[0].b);
    }
    toda_scattering_free(serial);
    toda_scattering_free(parallel);
}

typedef struct listener {
    double last;
    int calls, stop_at;
} listener;

static int listen_to(double fraction, void *context)
{
    listener *heard = context;
    assert_true(fraction >= heard->last && fraction <= 1);
    heard->last = fraction;
    return ++heard->calls == heard->stop_at;
}

static void progress_rises_and_can_stop_at_any_stage(void **state)
{
    (void)state;
    listener heard = {0, 0, 0};
    toda_scattering *data = scattering_with(
        walled_lattice(),
        (toda_scattering_options){.threads = 1, .progress = listen_to, .context = &heard});
    heard = (listener){0, 0, 0};
    /* Two tasks miss in double, and then share a section. */
    solution s = solve_sites(data, 400, -2, 300);
    assert_near(heard.last, 1, 0);
    assert_true(heard.calls > 30);
    for (int stop = 1; stop < 30; stop += 1 + stop / 2) {
        heard = (listener){0, 0, stop};
        assert_refused(toda_scattering_solve(data, 400, -2, s.count, NULL, s.y, s.estimate, &error),
                       TODA_STOPPED, "stopped");
        assert_int_equal(heard.calls, stop);
        assert_true(stop > 1 || (isnan(s.y[299]) && isinf(s.estimate[299])));
    }
    solution_free(&s);
    toda_scattering_free(data);
}

static int stop_at_once(double fraction, void *calls)
{
    (void)fraction;
    return ++*(int *)calls;
}

/* Uninterrupted, the first takes seconds for its thousand eigenvalues, and the second for a site.
 */
static void the_forward_problem_and_a_single_site_can_stop(void **state)
{
    (void)state;
    int calls = 0;
    const toda_scattering_options options = {sizeof options, 0, 1, stop_at_once, &calls};
    toda_lattice *lattice = empty_lattice();
    for (int n = 0; n < 4000; n += 4)
        put_site(lattice, n, 0, 3 + n * 1e-3);
    put_site(lattice, -6000, 0, 1e-20);
    put_site(lattice, 10000, 0, 1e-20);
    toda_scattering *data;
    assert_refused(toda_scattering_new(&data, lattice, &options, &error), TODA_STOPPED, "stopped");
    assert_null(data);
    assert_int_equal(calls, 1);
    toda_lattice_free(lattice);
    listener heard = {0, 0, 0};
    data = scattering_with(shock_lattice(50, 1.2),
                           (toda_scattering_options){.progress = listen_to, .context = &heard});
    heard = (listener){0, 0, 3};
    double b;
    assert_refused(toda_scattering_solve(data, 1e6, 900000, 1, NULL, &b, NULL, &error),
                   TODA_STOPPED, "stopped");
    assert_true(isnan(b));
    toda_scattering_free(data);
}

/* The three points take a section, a contour in double, and a precise one. */
static void any_allocation_may_fail(void **state)
{
    (void)state;
    toda_lattice *lattice = empty_lattice();
    put_site(lattice, 0, 0, 100);
    const toda_scattering_options options = {sizeof options, 1e-13, .threads = 1};
    const int64_t sites[] = {0, 1000010, (int64_t)(-1e8 / asinh(100))};
    const double times[] = {0, 1e6, 1e6};
    double b[3] = {0};
    long allowed = 0;
    for (toda_status status = TODA_ERROR_MEMORY; status != TODA_OK; allowed++) {
        toda_scattering *data = NULL;
        fail_allocation_after(allowed);
        const long before = allocations_so_far();
        status = toda_scattering_new(&data, lattice, &options, NULL);
        if (status == TODA_OK)
            status = toda_scattering_solve_points(data, 3, sites, times, NULL, b, NULL, NULL);
        fail_allocation_after(-1);
        toda_scattering_free(data);
        assert_int_equal(status,
                         allocations_so_far() - before > allowed ? TODA_ERROR_MEMORY : TODA_OK);
    }
    assert_true(allowed > 30);
    assert_near(b[0], 100, 1e-13);
    toda_lattice_free(lattice);
}

static void a_failed_stage_keeps_the_best_value(void **state)
{
    (void)state;
    site_value kept = {1, 2, 1e-9, LIMIT_ROUNDING};
    site_keep_better(&kept, (site_value){3, 4, 1e-2, LIMIT_ROUNDING});
    site_keep_better(&kept, site_unsolved(LIMIT_OPAQUE));
    site_keep_better(&kept, site_unsolved(LIMIT_NOT_SOLVED));
    assert_true(kept.x == 1 && kept.y == 2 && kept.estimate == 1e-9 && kept.cause == LIMIT_OPAQUE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(data_past_the_limits_is_refused),
        cmocka_unit_test(bad_arguments_are_refused),
        cmocka_unit_test(a_missed_tolerance_is_an_error),
        cmocka_unit_test(a_tighter_tolerance_is_met),
        cmocka_unit_test(points_come_in_any_order),
        cmocka_unit_test(threads_change_no_bit),
        cmocka_unit_test(progress_rises_and_can_stop_at_any_stage),
        cmocka_unit_test(the_forward_problem_and_a_single_site_can_stop),
        cmocka_unit_test(a_failed_stage_keeps_the_best_value),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
