/* The engine against the plain operations, and its kernels and layouts against each other. */
#include <stdlib.h>

#include "steppers/driver/follow.h"
#include "steppers/engine/cases.h"
#include "steppers/engine/lanes.h"
#include "steppers/engine/state.h"

/* Every count of rows and of short lanes, and chains too short to fold, for 2, 4 and 8 lanes. Some
 * are cut into strips. */
static size_t length_for(int round)
{
    return round % 16 == 15 ? 2500 + 7 * (size_t)round : 3 + (size_t)round % 67;
}

static void the_engine_agrees_with_the_plain_path(void **unused)
{
    (void)unused;
    uint64_t seed = 1;
    int in_strips = 0;
    for (int round = 0; round < 600; round++) {
        engine_case of = random_case(&seed, length_for(round));
        /* Only with this method do both paths take the same kicks by a force that reads p. */
        if (strcmp(of.method, "saba2") != 0)
            of.traits &= ~(unsigned)READS_MOMENTA;
        FOR_EACH_KERNEL(kernel)
        {
            engine_run fast = start_case(of, kernel, 1), plain = start_case(of, kernel, 1);
            assert_ok(todai_stepper_force_plain(plain.stepper, &error));
            for (int part = 0; part < 2; part++) {
                run_case(&fast, part ? 5 : 35);
                run_case(&plain, part ? 5 : 35);
                assert_int_equal(fast.stepper->engine->now.steps, part ? 5 : 35);
                assert_runs_agree(&fast, &plain, 1e-12);
                fast.of.dt = plain.of.dt = 0.02;
            }
            assert_null(plain.stepper->engine);
            in_strips += fast.stepper->engine->plan.strip_count > 1;
            end_case(&fast);
            end_case(&plain);
        }
    }
    assert_true(in_strips > 20);
}

static void what_the_engine_lacks_goes_plain(void **unused)
{
    (void)unused;
    const struct {
        const char *method;
        sample_chain chain;
    } cases[] = {{"sv2symp", {TODA_POTENTIAL_CALLBACK, TODA_ENDS_INFINITE, 9, false, 1}},
                 {"sv2symp", {TODA_POTENTIAL_BETA, TODA_ENDS_FREE, 2, false, 1}},
                 {"andersen", {TODA_POTENTIAL_BETA, TODA_ENDS_FIXED, 9, false, 1}},
                 {"rk4qp", {TODA_POTENTIAL_BETA, TODA_ENDS_FIXED, 9, false, 1}}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        toda_lattice *lattice = sample_lattice(cases[i].chain);
        toda_stepper *stepper;
        assert_ok(toda_stepper_new_named(&stepper, lattice, cases[i].method, NULL, &error));
        assert_null(stepper->engine);
        toda_stepper_free(stepper);
        toda_lattice_free(lattice);
    }
}

static void assert_same_words(const engine_run *one, const engine_run *other)
{
    const size_t count = todai_engine_saved_size(one->stepper);
    assert_true(count > 2 * one->of.particles);
    assert_int_equal(todai_engine_saved_size(other->stepper), count);
    double *words = malloc(2 * count * sizeof *words);
    todai_engine_save(one->stepper, words);
    todai_engine_save(other->stepper, words + count);
    assert_memory_equal(words, words + count, count * sizeof *words);
    free(words);
}

/* The kernel's number, once the case has been compared with the programs. */
static int compare_with_programs(engine_case of, bool sums, toda_kernel kernel)
{
    engine_run runs[] = {start_case(of, kernel, 1), start_case(of, kernel, 1)};
    for (int i = 0; i < 2; i++) {
        if (sums)
            assert_true(todai_engine_start_sums(runs[i].stepper));
        run_case(&runs[i], 1);
    }
    todai_engine *general = runs[1].stepper->engine;
    assert_int_equal(todai_engine_write_programs(general), TODA_OK);
    general->fused = 0;
    general->is_simple = false;
    run_case(&runs[0], 9);
    run_case(&runs[1], 9);
    assert_int_equal(general->fused, 0);
    /* No stepper changes between the two where curvatures count, so those may round apart. */
    const bool is_exact = !(of.traits & TANGENT) && !general->dynamics.has_corrector;
    assert_runs_agree(&runs[0], &runs[1], is_exact ? 0 : 1e-14);
    if (is_exact)
        assert_same_words(&runs[0], &runs[1]);
    const int number = runs[0].stepper->engine->fused;
    end_case(&runs[0]);
    end_case(&runs[1]);
    return number;
}

static void every_fused_kernel_has_the_bits_of_the_programs(void **unused)
{
    (void)unused;
    static const unsigned traits[] = {0, MASSES, SPRINGS, MASSES | SPRINGS, ONSITE, TANGENT};
    static const char *const methods[] = {"sv2symp", "baoab", "sb3a", "saba2c"};
    FOR_EACH_KERNEL(kernel)
    {
        bool seen[128] = {false};
        uint64_t seed = 2;
        for (size_t i = 0; i < 5 * COUNT_OF(traits) * COUNT_OF(methods) * 4; i++) {
            const size_t method = i / 4 % COUNT_OF(methods), trait = i / 16 % COUNT_OF(traits);
            const engine_case of = {methods[method],
                                    (toda_potential)(i / 16 / COUNT_OF(traits)),
                                    (toda_ends)(TODA_ENDS_WINDOW + i % 4),
                                    (size_t)random_between(&seed, 3, 140),
                                    traits[trait] | STRETCHED | (method == 1 ? FEW_BATHS : 0),
                                    0.05,
                                    seed};
            if (!((of.traits & TANGENT) && method % 2))
                seen[compare_with_programs(of, method == 1, kernel)] = true;
        }
        /* The count of particles picks the formulas. */
        for (size_t i = 0; i < 4 * 3 * 8; i++) {
            const bool on_sites = i / 8 % 3 == 0;
            const engine_case of = {i / 8 % 3 == 1 ? "sb3a" : "sv2symp",
                                    (toda_potential)(TODA_POTENTIAL_HARMONIC + i / 24),
                                    (toda_ends)(TODA_ENDS_WINDOW + i % 4),
                                    8 * (size_t)random_between(&seed, 1, 20) + i % 8,
                                    (on_sites ? ONSITE_FORMULA : FORMULA) | STRETCHED,
                                    0.05,
                                    seed};
            seen[compare_with_programs(of, false, kernel)] = true;
        }
        /* Four cubics with 18 sets of riders, two septics with 2, and Toda's law with 4. */
        for (int number = 1; number <= (kernel == TODA_KERNEL_PORTABLE ? 5 : 80); number++)
            assert_true(seen[number]);
    }
}

static void bits_survive_cuts_readers_sums_threads_and_checkpoints(void **unused)
{
    (void)unused;
    uint64_t seed = 3;
    for (int round = 0; round < 300; round++) {
        const engine_case of = random_case(&seed, round % 100 == 0 ? 30011 : length_for(round));
        engine_run whole = start_case(of, TODA_KERNEL_AUTO, 1),
                   cut = start_case(of, TODA_KERNEL_AUTO, 2);
        for (int piece = 0; piece < 8; piece++) {
            run_case(&cut, (uint64_t)random_between(&seed, 1, piece % 2 ? 3 : 40));
            const double action = random_between(&seed, 0, 5);
            if (action < 1)
                resume_case(&cut);
            else if (action < 2)
                todai_lattice_refresh(cut.lattice);
            else if (action < 3)
                todai_engine_start_sums(cut.stepper);
        }
        todai_engine_stop_sums(cut.stepper);
        run_case(&whole, toda_lattice_steps(cut.lattice));
        assert_runs_agree(&whole, &cut, 0);
        assert_same_words(&whole, &cut);
        end_case(&whole);
        end_case(&cut);
    }
}

static void members_in_lanes_have_the_bits_of_single_runs(void **unused)
{
    (void)unused;
    uint64_t seed = 4;
    int packed = 0;
    for (int round = 0; round < 200; round++) {
        engine_case of = random_case(&seed, 3 + (size_t)round % 40);
        of.traits &= ~(unsigned)(ANY_TANGENTS | DRIVES | STRETCHED | USER_FUNCTIONS |
                                 FAR_NEIGHBOURS | OUTSIDE_FORCE | DRAG);
        /* Nor do those share the lanes whose formulas have the time. */
        of.traits &= ~(unsigned)((of.particles % 4 == 3 ? FORMULA : 0) |
                                 (of.particles / 2 % 4 == 2 ? ONSITE_FORMULA : 0));
        engine_run members[TODAI_MAX_LANES], alone[TODAI_MAX_LANES];
        toda_stepper *steppers[TODAI_MAX_LANES] = {0};
        const size_t count = (size_t)todai_kernels_for(toda_kernel_best())->lanes;
        for (size_t j = 0; j < count; j++, of.seed++) {
            members[j] = start_case(of, TODA_KERNEL_AUTO, 1),
            alone[j] = start_case(of, TODA_KERNEL_AUTO, 1);
            steppers[j] = members[j].stepper;
            if (round % 2)
                todai_engine_start_sums(steppers[j]), todai_engine_start_sums(alone[j].stepper);
            assert_ok(todai_stepper_prepare(steppers[j], &error));
            assert_true(todai_lanes_match(steppers[0], steppers[j]));
        }
        uint64_t taken[TODAI_MAX_LANES] = {0};
        double *work = malloc((todai_lanes_work(steppers[0]) + 1) * sizeof *work);
        if (todai_lanes_work(steppers[0]))
            todai_lanes_run(steppers, count, of.dt, 30, work, taken);
        free(work);
        packed += taken[count - 1] == 30;
        for (size_t j = 0; j < count; j++) {
            run_case(&members[j], 33 - taken[j]);
            run_case(&alone[j], 33);
            assert_runs_agree(&members[j], &alone[j], 0);
            assert_same_words(&members[j], &alone[j]);
            end_case(&members[j]);
            end_case(&alone[j]);
        }
    }
    assert_int_equal(packed, toda_kernel_best() == TODA_KERNEL_PORTABLE ? 0 : 200);
}

/* By entry, as the engine has them: the temperatures and then the currents. */
static void add_observables(const toda_lattice *lattice, double *sums)
{
    const size_t count = lattice->count, wall = lattice->model->chain.ends == TODA_ENDS_FIXED;
    double *values = malloc(2 * count * sizeof *values);
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, lattice->first, count, NULL, values, &error));
    assert_ok(toda_lattice_heat_currents(lattice, lattice->first, count, values + count, &error));
    for (size_t i = 0; i < count; i++) {
        sums[i] +=
            values[i] * values[i] /
            (lattice->model->chain.masses && i >= wall ? lattice->model->chain.masses[i - wall]
                                                       : 1);
        sums[count + i] += values[count + i];
    }
    free(values);
}

static void running_sums_are_those_of_the_observables(void **unused)
{
    (void)unused;
    static const char *const methods[] = {"sv2symp", "baoab", "obabo", "nose-hoover"};
    uint64_t seed = 5;
    for (int round = 0; round < 150; round++) {
        engine_case of = random_case(&seed, length_for(round));
        of.method = methods[round % 4];
        of.traits &= ~(unsigned)(ANY_TANGENTS | FEW_BATHS | MANY_BATHS | READS_MOMENTA |
                                 USER_FUNCTIONS | SECOND_NEIGHBOURS | FAR_NEIGHBOURS |
                                 (round % 4 ? ANY_DAMPING | COMPENSATED : 0));
        of.traits |= round % 4 == 0 ? 0 : round % 3 ? FEW_BATHS : MANY_BATHS;
        engine_run run = start_case(of, TODA_KERNEL_AUTO, 1);
        const size_t count = run.lattice->count;
        double *sums = calloc(4 * count, sizeof *sums), *expected = sums + 2 * count;
        run_case(&run, 2);
        assert_true(todai_engine_start_sums(run.stepper));
        for (int step = 0; step < 12; step++) {
            run.of.dt = step < 8 ? of.dt : 0.02;
            run_case(&run, 1);
            add_observables(run.lattice, expected);
            if (step == 3)
                todai_engine_take_sums(run.stepper, sums, sums + count);
            if (step == 5)
                assert_ok(toda_lattice_set(run.lattice, TODA_VIEW_QP, 2, 1, NULL, &(double){0.1},
                                           &error));
        }
        todai_engine_peek_sums(run.stepper, sums, sums + count);
        for (size_t i = 0; i < 2 * count; i++)
            assert_near(sums[i], expected[i], 1e-13);
        free(sums);
        end_case(&run);
    }
}

/* The distance at t = 2 from a run with an eighth of the step. */
static double error_of(engine_case of, uint64_t steps)
{
    engine_run coarse = start_case(of, TODA_KERNEL_AUTO, 1),
               fine = start_case(of, TODA_KERNEL_AUTO, 1);
    assert_ok(todai_stepper_force_plain(fine.stepper, &error));
    coarse.of.dt = 2 / (double)steps;
    fine.of.dt = coarse.of.dt / 8;
    run_case(&coarse, steps);
    run_case(&fine, 8 * steps);
    const double distance = lattice_distance(coarse.lattice, fine.lattice);
    end_case(&coarse);
    end_case(&fine);
    return distance;
}

static void forces_that_read_the_momenta_keep_the_order(void **unused)
{
    (void)unused;
    static const unsigned traits[] = {DRAG, FRICTION | MASSES, DRAGGING_HOOK,
                                      READS_MOMENTA | ONSITE | UNIFORM_DAMPING};
    static const char *const methods[] = {"sv2symp", "srkn6b"};
    for (size_t i = 0; i < COUNT_OF(traits) * COUNT_OF(methods); i++) {
        const engine_case of = {methods[i % 2],
                                TODA_POTENTIAL_BETA,
                                (toda_ends)(TODA_ENDS_WINDOW + i / 2),
                                21,
                                traits[i / 2],
                                0,
                                i};
        assert_near(log2(error_of(of, 64) / error_of(of, 128)), method_named(of.method)->order,
                    0.05);
    }
}

/* An argument names the one test to run, for slow emulators. */
int main(int argc, char **argv)
{
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_engine_agrees_with_the_plain_path),
        cmocka_unit_test(forces_that_read_the_momenta_keep_the_order),
        cmocka_unit_test(what_the_engine_lacks_goes_plain),
        cmocka_unit_test(every_fused_kernel_has_the_bits_of_the_programs),
        cmocka_unit_test(bits_survive_cuts_readers_sums_threads_and_checkpoints),
        cmocka_unit_test(members_in_lanes_have_the_bits_of_single_runs),
        cmocka_unit_test(running_sums_are_those_of_the_observables),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
