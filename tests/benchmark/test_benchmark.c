#include <pthread.h>
#include <stdlib.h>

#include "benchmark/scoring.h"

#define STATED TODA_CONVENTION_STATED
#define EXTENDED TODA_SOLVER_EXTENDED

static toda_score score_of(const toda_reference *reference, const toda_lattice *lattice)
{
    toda_score score = {.size = sizeof score};
    assert_ok(toda_reference_score(reference, lattice, &score, &error));
    return score;
}

static toda_lattice *soliton_at(double kappa, double position, double time)
{
    toda_lattice *lattice;
    assert_ok(toda_lattice_new(&lattice, NULL, &error));
    assert_ok(
        toda_lattice_set_solitons(lattice, &(toda_soliton){kappa, position}, 1, time, &error));
    return lattice;
}

static void advance(toda_lattice *lattice, const char *method, double time, double dt)
{
    toda_stepper *stepper;
    assert_ok(toda_stepper_new_named(&stepper, lattice, method, NULL, &error));
    assert_ok(toda_stepper_advance(stepper, time, dt, NULL, &error));
    toda_stepper_free(stepper);
}

static void expect_region(const toda_reference *reference, toda_region region, int64_t low,
                          int64_t high)
{
    int64_t first;
    size_t count, solved;
    toda_reference_region(reference, region, &first, &count, &solved);
    assert_int_equal(first, low);
    assert_int_equal(count, high - low + 1);
    assert_true(solved <= count && solved < 200);
}

static void regions_follow_the_convention(void **unused)
{
    (void)unused;
    /* Its soliton has speed 4 / arcsinh(4) = 1.9096. */
    toda_lattice *data = named("dirac");
    toda_reference *stated = reference_of(data, 25, STATED, EXTENDED);
    toda_reference *tables = reference_of(data, -25, TODA_CONVENTION_TABLES, EXTENDED);
    expect_region(stated, TODA_REGION_SOLITON, -2547, -25);
    expect_region(tables, TODA_REGION_SOLITON, -2547, -15);
    expect_region(stated, TODA_REGION_DISPERSIVE, -62, 37);
    expect_region(tables, TODA_REGION_DISPERSIVE, -62, 37);
    expect_region(stated, TODA_REGION_CHAIN, 0, -1);

    double b[2] = {1, 1};
    assert_ok(toda_reference_get(stated, -2547, 2, NULL, b, NULL, &error));
    assert_true(b[0] == 0 && b[1] == 0);
    assert_refused(toda_reference_get(stated, 37, 2, NULL, b, NULL, &error), TODA_ERROR_ARGUMENT,
                   "one region");
    toda_reference_free(stated);
    toda_reference_free(tables);
    toda_lattice_free(data);
}

/* The definition, on every site of the region. */
static double plain_error(const toda_lattice *lattice, const toda_lattice *truth, int64_t first,
                          size_t count, int variable, double fraction)
{
    double *values = calloc(4 * count, sizeof *values), relative;
    assert_non_null(values);
    assert_ok(
        toda_lattice_get(lattice, TODA_VIEW_AB, first, count, values, values + count, &error));
    assert_ok(toda_lattice_get(truth, TODA_VIEW_AB, first, count, values + 2 * count,
                               values + 3 * count, &error));
    assert_ok(toda_sorted_error(values + variable * count, values + (2 + variable) * count, count,
                                variable ? 0 : 0.5, fraction, NULL, &relative, &error));
    free(values);
    return relative;
}

static void scores_are_the_definition_against_a_closed_form(void **unused)
{
    (void)unused;
    toda_lattice *data = soliton_at(0.3, 0, 2), *run = soliton_at(0.3, 0, 2);
    toda_lattice *truth = soliton_at(0.3, 0, 22);
    advance(run, "midpoint", 22, 0.1);
    for (int tables = 0; tables <= 1; tables++) {
        toda_reference *reference = reference_of(data, 22, (toda_convention)tables, EXTENDED);
        const toda_score score = score_of_run(reference, "midpoint", 0.1);
        assert_true(score.cell_count == 4 && score.steps == 200 && score.seconds > 0);
        assert_true(score.solver == EXTENDED && (int)score.convention == tables);
        for (int i = 0; i < 4; i++) {
            const toda_cell *cell = &score.cells[i];
            assert_true((int)cell->region == i / 2 && cell->variable == i % 2);
            const int64_t first = i < 2 ? -2020 : -60, last = i < 2 ? 10 * tables - 20 : 40;
            const double plain = plain_error(run, truth, first, (size_t)(last - first + 1), i % 2,
                                             tables ? 0.9 : 0.1);
            assert_near(cell->error / plain, 1, 1e-9);
        }
        toda_reference_free(reference);
    }
    toda_lattice_free(data);
    toda_lattice_free(run);
    toda_lattice_free(truth);
}

static void a_soliton_far_ahead_of_the_true_one_counts(void **unused)
{
    (void)unused;
    toda_lattice *data = soliton_at(2, 0, 0);
    toda_reference *reference = reference_of(data, 30, STATED, EXTENDED);
    toda_lattice *ahead = soliton_at(2, -2000, 30), *beyond = soliton_at(2, -4000, 30);
    for (int i = 0; i < 2; i++) {
        assert_near(score_of(reference, ahead).cells[i].error, sqrt(2), 1e-10);
        assert_near(score_of(reference, beyond).cells[i].error, 1, 1e-10);
    }
    toda_reference_free(reference);
    toda_lattice_free(data);
    toda_lattice_free(ahead);
    toda_lattice_free(beyond);
}

static void the_error_is_absolute_where_the_truth_is_background(void **unused)
{
    (void)unused;
    toda_lattice *data = soliton_at(1.5, -70, 0);
    for (int solver = EXTENDED; solver >= TODA_SOLVER_IST; solver--) {
        toda_reference *reference = reference_of(data, 20, STATED, (toda_solver)solver);
        toda_lattice *lattice = soliton_at(1.5, -70, 20);
        assert_ok(toda_lattice_set(lattice, TODA_VIEW_DEVIATION, 0, 2, (double[]){3e-4, 4e-4}, NULL,
                                   &error));
        const toda_score score = score_of(reference, lattice);
        assert_true(!score.cells[0].absolute && score.cells[2].absolute && score.cells[3].absolute);
        assert_near(score.cells[2].error, 5e-4, 1e-12);
        toda_reference_free(reference);
        toda_lattice_free(lattice);
    }
    toda_lattice_free(data);
}

static void cells_within_the_reference_error_are_marked(void **unused)
{
    (void)unused;
    toda_lattice *data = named("double"), *lattice = named("double");
    toda_reference *reference = reference_of(data, 4, STATED, EXTENDED);
    double x[101], y[101];
    assert_ok(toda_reference_get(reference, -52, 101, x, y, NULL, &error));
    y[50] += 1e-14;
    assert_ok(toda_lattice_set(lattice, TODA_VIEW_DEVIATION, -52, 101, x, y, &error));
    assert_ok(toda_lattice_set_clock(lattice, 4, 0, &error));
    const toda_score score = score_of(reference, lattice);
    assert_true(score.cells[2].unresolved && !score.cells[3].unresolved);
    assert_true(score.cells[3].uncertainty > 0 && score.cells[3].uncertainty < 1e-15);
    toda_reference_free(reference);
    toda_lattice_free(data);
    toda_lattice_free(lattice);
}

static void both_solvers_give_one_score(void **unused)
{
    (void)unused;
    toda_lattice *data = named("dirac");
    assert_ok(toda_lattice_set_clock(data, 7, 0, &error));
    const toda_reference_options options = {.size = sizeof options, .solver = EXTENDED};
    toda_score first = {.size = sizeof first}, second = first;
    assert_ok(toda_benchmark(data, method_named("rk4"), -53, 0.02, NULL, &first, &error));
    assert_ok(toda_benchmark(data, method_named("rk4"), -53, 0.02, &options, &second, &error));
    assert_true(first.solver == TODA_SOLVER_IST && toda_lattice_time(data) == 7);
    for (int i = 0; i < 4; i++) {
        assert_near(first.cells[i].error, second.cells[i].error,
                    first.cells[i].uncertainty + second.cells[i].uncertainty);
        assert_true(first.cells[i].uncertainty < 1e-9);
    }
    toda_lattice_free(data);
}

static void alpha_and_beta_chains_show_each_order(void **unused)
{
    (void)unused;
    const toda_chain chains[] = {
        {.potential = TODA_POTENTIAL_ALPHA,
         .alpha = 0.25,
         .ends = TODA_ENDS_FIXED,
         .particles = 31},
        {.potential = TODA_POTENTIAL_BETA, .beta = 1, .ends = TODA_ENDS_PERIODIC, .particles = 16},
        {.potential = TODA_POTENTIAL_BETA, .beta = 1}};
    for (size_t c = 0; c < COUNT_OF(chains); c++) {
        toda_chain chain = chains[c];
        chain.size = sizeof chain;
        toda_lattice *data;
        assert_ok(toda_lattice_new(&data, &chain, &error));
        assert_ok(toda_lattice_add_kick(data, 3, 0.8, &error));
        toda_reference *reference = reference_of(data, 20, STATED, TODA_SOLVER_AUTO);
        assert_int_equal(toda_reference_solver(reference), EXTENDED);
        const toda_score coarse = score_of_run(reference, "sv2symp", 0.02);
        const toda_score fine = score_of_run(reference, "sv2symp", 0.01);
        assert_int_equal(fine.cell_count, chain.particles ? 2 : 4);
        assert_int_equal(fine.cells[0].region,
                         chain.particles ? TODA_REGION_CHAIN : TODA_REGION_SOLITON);
        for (size_t i = 0; i < fine.cell_count; i++)
            assert_near(coarse.cells[i].error / fine.cells[i].error, 4, 0.05);
        toda_reference_free(reference);

        const toda_reference_options ist = {.size = sizeof ist, .solver = TODA_SOLVER_IST};
        assert_refused(toda_reference_new(&reference, data, 1, &ist, &error),
                       TODA_ERROR_UNSUPPORTED, "standard Toda");
        toda_lattice_free(data);
    }
}

typedef struct job {
    const toda_reference *reference;
    const toda_method *method;
    toda_score score;
} job;

static void *run_job(void *context)
{
    job *mine = context;
    mine->score.size = sizeof mine->score;
    toda_reference_run(mine->reference, mine->method, 0.01, NULL, NULL, &mine->score, NULL);
    return NULL;
}

static void threads_share_a_reference_and_a_run_may_pause(void **unused)
{
    (void)unused;
    toda_lattice *lattice = named("quad");
    toda_reference *reference = reference_of(lattice, 10, STATED, EXTENDED);
    job jobs[2];
    pthread_t threads[COUNT_OF(jobs)];
    for (size_t i = 0; i < COUNT_OF(jobs); i++) {
        jobs[i] = (job){.reference = reference, .method = method_named("rk4")};
        assert_int_equal(pthread_create(&threads[i], NULL, run_job, &jobs[i]), 0);
    }
    advance(lattice, "rk4", 4, 0.01);
    advance(lattice, "rk4", 10, 0.01);
    const toda_score paused = score_of(reference, lattice);
    for (size_t i = 0; i < COUNT_OF(jobs); i++) {
        assert_int_equal(pthread_join(threads[i], NULL), 0);
        for (int k = 0; k < 4; k++)
            assert_near(jobs[i].score.cells[k].error / paused.cells[k].error, 1, 1e-9);
    }
    toda_reference_free(reference);
    toda_lattice_free(lattice);
}

typedef struct listener {
    double heard, stop_at;
    bool went_back;
} listener;

static int listen_to(double fraction, void *context)
{
    listener *ear = context;
    ear->went_back |= fraction < ear->heard;
    ear->heard = fraction;
    return fraction >= ear->stop_at;
}

static void progress_rises_to_one_and_can_stop(void **unused)
{
    (void)unused;
    toda_lattice *data = soliton_at(1, 0, 0);
    for (int solver = EXTENDED; solver >= TODA_SOLVER_IST; solver--) {
        listener ear = {.stop_at = 2};
        const toda_reference_options options = {.size = sizeof options,
                                                .solver = (toda_solver)solver,
                                                .progress = listen_to,
                                                .context = &ear};
        toda_reference *reference;
        assert_ok(toda_reference_new(&reference, data, 5, &options, &error));
        assert_true(ear.heard == 1 && !ear.went_back);
        toda_reference_free(reference);
        ear = (listener){.stop_at = 0.1};
        assert_int_equal(toda_reference_new(&reference, data, 5, &options, NULL), TODA_STOPPED);
        assert_null(reference);
    }
    toda_lattice_free(data);
}

static void bad_input_is_refused(void **unused)
{
    (void)unused;
    toda_lattice *data = named("dirac"), *other;
    const toda_method *rk4 = method_named("rk4");
    toda_score score = {.size = sizeof score}, unsized = {0};
    assert_refused(toda_benchmark(data, rk4, 1e5, 0, NULL, &score, &error), TODA_ERROR_ARGUMENT,
                   "dt");
    assert_refused(toda_benchmark(data, rk4, NAN, 0.1, NULL, &score, &error), TODA_ERROR_ARGUMENT,
                   "time");
    assert_refused(toda_benchmark(data, rk4, 1e7, 0.1, NULL, &score, &error), TODA_ERROR_LIMIT,
                   "limit");
    assert_refused(toda_benchmark(data, rk4, 1e5, 0.1, NULL, &unsized, &error), TODA_ERROR_ARGUMENT,
                   "toda_score.size");
    const toda_reference_options odd = {.size = sizeof odd, .convention = (toda_convention)2};
    assert_refused(toda_benchmark(data, rk4, 1, 0.1, &odd, &score, &error), TODA_ERROR_ARGUMENT,
                   "convention");

    toda_reference *reference = reference_of(data, 20, STATED, EXTENDED);
    assert_refused(toda_reference_score(reference, data, &score, &error), TODA_ERROR_ARGUMENT,
                   "t = 20");
    assert_ok(
        toda_lattice_new(&other, &(toda_chain){.size = sizeof(toda_chain), .decay = 2}, &error));
    assert_refused(toda_reference_score(reference, other, &score, &error), TODA_ERROR_ARGUMENT,
                   "chain");
    assert_refused(toda_reference_run(reference, rk4, 2, NULL, NULL, &score, &error),
                   TODA_ERROR_BLOWUP, "t = ");
    assert_int_equal(score.cell_count, 0);
    toda_reference_free(reference);
    toda_lattice_free(data);
    toda_lattice_free(other);
}

static void any_allocation_may_fail(void **unused)
{
    (void)unused;
    toda_lattice *data = named("dirac");
    const toda_method *method = method_named("sv2symp");
    const toda_reference_options options = {
        .size = sizeof options, .solver = EXTENDED, .threads = 1};
    toda_status status = TODA_ERROR_MEMORY;
    for (long allowed = 0; status == TODA_ERROR_MEMORY; allowed++) {
        toda_score score = {.size = sizeof score};
        fail_allocation_after(allowed);
        status = toda_benchmark(data, method, 0.25, 0.1, &options, &score, NULL);
        fail_allocation_after(-1);
        assert_int_equal(score.cell_count, status == TODA_OK ? 4 : 0);
    }
    assert_int_equal(status, TODA_OK);
    toda_lattice_free(data);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(regions_follow_the_convention),
        cmocka_unit_test(scores_are_the_definition_against_a_closed_form),
        cmocka_unit_test(a_soliton_far_ahead_of_the_true_one_counts),
        cmocka_unit_test(the_error_is_absolute_where_the_truth_is_background),
        cmocka_unit_test(cells_within_the_reference_error_are_marked),
        cmocka_unit_test(both_solvers_give_one_score),
        cmocka_unit_test(alpha_and_beta_chains_show_each_order),
        cmocka_unit_test(threads_share_a_reference_and_a_run_may_pause),
        cmocka_unit_test(progress_rises_to_one_and_can_stop),
        cmocka_unit_test(bad_input_is_refused),
        cmocka_unit_test(any_allocation_may_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
