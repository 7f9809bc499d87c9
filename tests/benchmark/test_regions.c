/* The mirrored regions and the whole, and references to rings and to several times. */
#include "benchmark/scoring.h"

#define BIT(region) (UINT64_C(1) << TODA_REGION_##region)
#define LINE                                                                                       \
    (BIT(SOLITON) | BIT(DISPERSIVE) | BIT(SOLITON_RIGHT) | BIT(DISPERSIVE_RIGHT) | BIT(WHOLE))

enum { SITES = 4 };

static toda_reference *reference_with(const toda_lattice *data, double time,
                                      toda_reference_options options)
{
    toda_reference *reference;
    options.size = sizeof options;
    assert_ok(toda_reference_new(&reference, data, time, &options, &error));
    return reference;
}

static toda_score score_with(const toda_lattice *data, double time, toda_reference_options options)
{
    toda_reference *reference = reference_with(data, time, options);
    const toda_score score = score_of_run(reference, "sv2symp", 0.1);
    toda_reference_free(reference);
    return score;
}

static double error_in(const toda_score *score, toda_region region, int variable)
{
    const toda_cell *cell = &score->by_region[2 * (size_t)region + (size_t)variable];
    assert_true(score->regions >> region & 1);
    assert_true(cell->region == region && cell->variable == variable && cell->error > 1e-9);
    return cell->error;
}

/* Random data on the sites from `first` on, or its mirror image. */
static toda_lattice *patch(uint64_t seed, int64_t first, bool is_mirrored)
{
    toda_lattice *lattice;
    assert_ok(toda_lattice_new(&lattice, NULL, &error));
    for (int64_t n = first; n < first + SITES; n++) {
        const double r = random_between(&seed, -0.5, 0.5);
        const double p = random_between(&seed, -1, 1) * (is_mirrored ? -1 : 1);
        assert_ok(toda_lattice_set(lattice, TODA_VIEW_STRAIN, is_mirrored ? -n - 1 : n, 1, &r, NULL,
                                   &error));
        assert_ok(
            toda_lattice_set(lattice, TODA_VIEW_STRAIN, is_mirrored ? -n : n, 1, NULL, &p, &error));
    }
    return lattice;
}

static void mirrored_data_gets_the_mirrored_scores(void **unused)
{
    (void)unused;
    const toda_region images[][2] = {{TODA_REGION_SOLITON, TODA_REGION_SOLITON_RIGHT},
                                     {TODA_REGION_DISPERSIVE, TODA_REGION_DISPERSIVE_RIGHT},
                                     {TODA_REGION_WHOLE, TODA_REGION_WHOLE}};
    for (uint64_t seed = 0; seed < 3; seed++) {
        const toda_reference_options options = {.convention = (toda_convention)(seed % 2),
                                                .solver = seed < 2 ? TODA_SOLVER_EXTENDED
                                                                   : TODA_SOLVER_IST,
                                                .regions = LINE};
        toda_lattice *data[] = {patch(seed, -1, false), patch(seed, -1, true)};
        const toda_score scores[] = {score_with(data[0], 21, options),
                                     score_with(data[1], 21, options)};
        for (size_t i = 0; i < COUNT_OF(images); i++)
            for (int side = 0; side < 2; side++)
                for (int variable = 0; variable < 2; variable++)
                    assert_near(error_in(&scores[side], images[i][0], variable) /
                                    error_in(&scores[!side], images[i][1], variable),
                                1, 1e-9);
        assert_int_equal(scores[0].cell_count, 4);
        assert_memory_equal(scores[0].cells, scores[0].by_region, sizeof scores[0].cells);
        toda_lattice_free(data[0]);
        toda_lattice_free(data[1]);
    }
}

static void the_whole_counts_every_site_in_the_2_norm(void **unused)
{
    (void)unused;
    enum { FIRST = -100, COUNT = 200 };
    const toda_soliton soliton = {-1, 0};
    double b[COUNT], squares = 0;
    assert_ok(toda_solitons_evaluate(&soliton, 1, 9, FIRST, COUNT, NULL, b, &error));
    for (size_t i = 0; i < COUNT; i++)
        squares += b[i] * b[i];
    toda_lattice *lattice;
    assert_ok(toda_lattice_new(&lattice, NULL, &error));
    assert_ok(toda_lattice_set_solitons(lattice, &soliton, 1, 0, &error));
    toda_reference *reference =
        reference_with(lattice, 9, (toda_reference_options){.regions = BIT(WHOLE)});
    assert_ok(toda_lattice_set_solitons(lattice, &soliton, 1, 9, &error));
    assert_ok(toda_lattice_add_kick(lattice, -5000, 6e-3, &error));
    assert_ok(toda_lattice_add_kick(lattice, 7000, 8e-3, &error));
    toda_score score = {.size = sizeof score};
    assert_ok(toda_reference_score(reference, lattice, &score, &error));
    assert_near(error_in(&score, TODA_REGION_WHOLE, 1), 5e-3 / sqrt(squares), 1e-13);
    assert_true(score.cell_count == 0 && score.regions == BIT(WHOLE));
    size_t count = 1;
    toda_reference_region(reference, TODA_REGION_SOLITON, NULL, &count, NULL);
    assert_int_equal(count, 0);
    toda_reference_free(reference);
    toda_lattice_free(lattice);
}

static toda_lattice *kicked_chain(toda_ends ends, toda_potential potential)
{
    const toda_chain chain = {
        .size = sizeof chain, .potential = potential, .ends = ends, .particles = 5};
    toda_lattice *lattice;
    assert_ok(toda_lattice_new(&lattice, &chain, &error));
    assert_ok(toda_lattice_add_kick(lattice, 2, 1, &error));
    assert_ok(toda_lattice_set_clock(lattice, 7, 0, &error));
    return lattice;
}

static toda_solver solver_for(const toda_lattice *data, double time, toda_solver asked)
{
    toda_reference *reference =
        reference_with(data, time, (toda_reference_options){.solver = asked});
    const toda_solver solver = toda_reference_solver(reference);
    toda_reference_free(reference);
    return solver;
}

static void only_quickest_changes_with_the_time(void **unused)
{
    (void)unused;
    toda_lattice *ring = kicked_chain(TODA_ENDS_PERIODIC, TODA_POTENTIAL_TODA);
    toda_lattice *loose = kicked_chain(TODA_ENDS_FREE, TODA_POTENTIAL_TODA), *line = named("dirac");
    assert_int_equal(solver_for(ring, 200, TODA_SOLVER_AUTO), TODA_SOLVER_EXTENDED);
    assert_int_equal(solver_for(ring, 8, TODA_SOLVER_QUICKEST), TODA_SOLVER_EXTENDED);
    assert_int_equal(solver_for(loose, 200, TODA_SOLVER_QUICKEST), TODA_SOLVER_EXTENDED);
    assert_int_equal(solver_for(line, 1, TODA_SOLVER_QUICKEST), TODA_SOLVER_IST);
#ifdef TODAI_HAVE_MPFR
    assert_int_equal(solver_for(ring, 200, TODA_SOLVER_QUICKEST), TODA_SOLVER_IST);
    assert_int_equal(solver_for(ring, -1e9, TODA_SOLVER_QUICKEST), TODA_SOLVER_IST);
#else
    assert_int_equal(solver_for(ring, 200, TODA_SOLVER_QUICKEST), TODA_SOLVER_EXTENDED);
#endif
    toda_reference *reference;
    const toda_reference_options ist = {.size = sizeof ist, .solver = TODA_SOLVER_IST};
    assert_refused(toda_reference_new(&reference, loose, 1, &ist, &error), TODA_ERROR_UNSUPPORTED,
                   "free ends");
    toda_lattice_free(ring);
    toda_lattice_free(loose);
    toda_lattice_free(line);
}

static int watch(double fraction, void *context)
{
    double *last = context;
    *last = fraction >= *last ? fraction : INFINITY;
    return 0;
}

static void check_several_times(toda_lattice *data, toda_solver solver)
{
    const double times[] = {9, 11, 15, 20};
    double heard = 0;
    toda_reference *references[COUNT_OF(times)];
    const toda_reference_options options = {.size = sizeof options,
                                            .solver = solver,
                                            .progress = watch,
                                            .context = &heard,
                                            .regions = BIT(WHOLE)};
    assert_ok(toda_reference_new_times(references, data, COUNT_OF(times), times, &options, &error));
    assert_true(heard == 1);
    for (size_t i = 0; i < COUNT_OF(times); i++) {
        const toda_score shared = score_of_run(references[i], "sv2symp", 0.1);
        const toda_score alone = score_with(
            data, times[i],
            (toda_reference_options){.solver = TODA_SOLVER_EXTENDED, .regions = BIT(WHOLE)});
        assert_int_equal(shared.solver, solver);
        for (int variable = 0; variable < 2; variable++)
            assert_near(error_in(&shared, TODA_REGION_WHOLE, variable),
                        error_in(&alone, TODA_REGION_WHOLE, variable), 1e-12);
        toda_reference_free(references[i]);
    }
    toda_lattice_free(data);
}

static void several_times_share_one_solver(void **unused)
{
    (void)unused;
    check_several_times(named("dirac"), TODA_SOLVER_IST);
    check_several_times(kicked_chain(TODA_ENDS_FREE, TODA_POTENTIAL_MORSE), TODA_SOLVER_EXTENDED);
#ifdef TODAI_HAVE_MPFR
    check_several_times(kicked_chain(TODA_ENDS_FIXED, TODA_POTENTIAL_TODA), TODA_SOLVER_IST);
    check_several_times(kicked_chain(TODA_ENDS_PERIODIC, TODA_POTENTIAL_TODA), TODA_SOLVER_IST);
#endif
}

static int stop_in_the_run(double fraction, void *context)
{
    *(double *)context = fraction;
    return fraction > 0.5;
}

static void the_run_of_a_benchmark_can_be_stopped(void **unused)
{
    (void)unused;
    double heard = 0;
    toda_lattice *data = kicked_chain(TODA_ENDS_FIXED, TODA_POTENTIAL_TODA);
    const toda_reference_options options = {
        .size = sizeof options, .progress = stop_in_the_run, .context = &heard};
    toda_score score = {.size = sizeof score};
    assert_int_equal(toda_benchmark(data, method_named("rk4"), 8, 1e-12, &options, &score, NULL),
                     TODA_STOPPED);
    assert_true(heard > 0.5 && heard < 0.51);
    toda_lattice_free(data);
}

static void regions_that_a_chain_lacks_are_refused(void **unused)
{
    (void)unused;
    toda_lattice *line = named("dirac"),
                 *ring = kicked_chain(TODA_ENDS_PERIODIC, TODA_POTENTIAL_TODA);
    toda_reference *references[2];
    toda_reference_options options = {.size = sizeof options, .regions = BIT(CHAIN)};
    assert_refused(toda_reference_new(references, line, 1, &options, &error),
                   TODA_ERROR_UNSUPPORTED, "whole");
    options.regions = BIT(SOLITON_RIGHT);
    assert_refused(toda_reference_new(references, ring, 1, &options, &error),
                   TODA_ERROR_UNSUPPORTED, "whole");
    options.regions = 2 * BIT(WHOLE);
    assert_refused(toda_reference_new(references, line, 1, &options, &error), TODA_ERROR_ARGUMENT,
                   "region");
    assert_refused(toda_reference_new_times(references, line, 2, (double[]){1, 1e7}, NULL, &error),
                   TODA_ERROR_LIMIT, "limit");
    assert_true(!references[0] && !references[1]);
    toda_lattice_free(line);
    toda_lattice_free(ring);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(mirrored_data_gets_the_mirrored_scores),
                                       cmocka_unit_test(the_whole_counts_every_site_in_the_2_norm),
                                       cmocka_unit_test(only_quickest_changes_with_the_time),
                                       cmocka_unit_test(several_times_share_one_solver),
                                       cmocka_unit_test(the_run_of_a_benchmark_can_be_stopped),
                                       cmocka_unit_test(regions_that_a_chain_lacks_are_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
