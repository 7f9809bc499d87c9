/* The methods against a textbook integration, and the promise of the same bits. */
#include "support/samples.h"

#include <stdlib.h>

/* NULL if the manual says that the method refuses this; any other refusal fails the test. */
static toda_stepper *stepper_as_documented(toda_lattice *lattice, const toda_method *method,
                                           toda_stepper_options options)
{
    const toda_chain *chain = toda_lattice_chain(lattice);
    const bool is_standard = chain->potential == TODA_POTENTIAL_TODA && !chain->masses &&
                             !chain->springs && chain->stiffness == 1 && chain->decay == 1;
    const bool is_served = (method->variables == TODA_VARIABLES_QP || is_standard) &&
                           (strcmp(method->name, "taylor") != 0 ||
                            (chain->potential != TODA_POTENTIAL_HERTZ && !chain->callback)) &&
                           (!options.compensated || (method->flags & TODA_METHOD_COMPENSATES));
    toda_stepper *stepper;
    options.size = sizeof options;
    assert_refused(toda_stepper_new(&stepper, lattice, method, &options, &error),
                   is_served ? TODA_OK : TODA_ERROR_UNSUPPORTED, "");
    return stepper;
}

typedef struct textbook {
    const toda_lattice *lattice;
    size_t count;
    double *strains;
} textbook;

/* The state is q and then p, and the forces come from the scalar formulas. */
static void textbook_rate(const textbook *book, const double *state, double *rate)
{
    const toda_chain *chain = toda_lattice_chain(book->lattice);
    const size_t n = book->count;
    int64_t first;
    size_t bonds;
    toda_lattice_bonds(book->lattice, &first, &bonds);
    double *r = book->strains;
    r[0] = state[0];
    for (size_t i = 1; i <= n; i++)
        r[i] = (i < n ? state[i] : chain->ends == TODA_ENDS_PERIODIC ? state[0] : 0) - state[i - 1];
    double *slopes = r + n + 1;
    memset(slopes, 0, (n + 1) * sizeof *slopes);
    assert_ok(toda_lattice_potential(book->lattice, first, bonds, r + first, NULL, slopes + first,
                                     NULL, &error));
    if (chain->ends == TODA_ENDS_PERIODIC)
        slopes[0] = slopes[n];
    for (size_t i = 0; i < n; i++) {
        rate[i] = state[n + i] / (chain->masses ? chain->masses[i] : 1);
        rate[n + i] = slopes[i + 1] - slopes[i];
    }
}

static void textbook_rk4(toda_lattice *lattice, double dt, int steps)
{
    const size_t n = toda_lattice_chain(lattice)->particles;
    double *state = malloc((10 * n + 2) * sizeof *state);
    double *input = state + 2 * n, *rate = input + 2 * n, *sum = rate + 2 * n;
    const textbook book = {lattice, n, sum + 2 * n};
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, n, state, state + n, &error));
    for (int stage = 0; stage < 4 * steps; stage++) {
        const int s = stage % 4;
        textbook_rate(&book, s ? input : state, rate);
        for (size_t i = 0; i < 2 * n; i++) {
            sum[i] = (s ? sum[i] : 0) + (s == 1 || s == 2 ? 2 : 1) * rate[i];
            input[i] = state[i] + (s < 2 ? dt / 2 : dt) * rate[i];
            state[i] += s == 3 ? dt / 6 * sum[i] : 0;
        }
    }
    assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 1, n, state, state + n, &error));
    free(state);
}

static void compare_with(const toda_lattice *expected, sample_chain sample,
                         const toda_method *method, int compensated)
{
    toda_lattice *lattice = sample_lattice(sample);
    toda_stepper *stepper =
        stepper_as_documented(lattice, method, (toda_stepper_options){.compensated = compensated});
    if (stepper) {
        assert_ok(toda_stepper_advance(stepper, 0.4, 0.01, NULL, &error));
        const double distance = lattice_distance(lattice, expected);
        /* Hertz's force is not smooth, and the textbook run is itself good to about 1e-10. */
        const bool is_sharp = method->order > 4 && sample.potential != TODA_POTENTIAL_HERTZ;
        if (!(distance < (method->order == 2 ? 3e-4 : is_sharp ? 3e-10 : 1e-7)))
            fail_msg("%s is off by %g on %zu %s %s sites", method->name, distance, sample.particles,
                     toda_ends_name(sample.ends), toda_potential_name(sample.potential));
    }
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
}

static void every_method_solves_every_finite_chain(void **unused)
{
    (void)unused;
    const size_t lengths[] = {1, 2, 3, 8, 13, 41, 5, 16, 27};
    uint64_t round = 0;
    for (toda_potential potential = 0; toda_potential_name(potential); potential++)
        for (toda_ends ends = TODA_ENDS_WINDOW; toda_ends_name(ends); ends++)
            for (int weighted = 0; weighted < 2; weighted++, round++) {
                const sample_chain sample = {potential, ends, lengths[round % COUNT_OF(lengths)],
                                             weighted, round};
                toda_lattice *expected = sample_lattice(sample);
                textbook_rk4(expected, 0.004, 100);
                for (size_t m = 0; m < 2 * toda_method_count(); m++)
                    compare_with(expected, sample, toda_method_at(m / 2), (int)(m % 2));
                toda_lattice_free(expected);
            }
}

static void compare_splits(sample_chain sample, const toda_method *method, int compensated,
                           uint64_t steps)
{
    toda_lattice *whole = sample_lattice(sample), *split = sample_lattice(sample);
    toda_stepper *one = stepper_as_documented(
        whole, method, (toda_stepper_options){.compensated = compensated, .threads = 3});
    toda_stepper *other =
        stepper_as_documented(split, method, (toda_stepper_options){.compensated = compensated});
    if (one) {
        assert_ok(toda_stepper_run(one, 0.05, steps, NULL, &error));
        for (uint64_t done = 0, part = 1; done < steps; done += part) {
            part = (uint64_t)random_between(&sample.seed, 1, fmin(5, (double)(steps - done)));
            assert_ok(toda_stepper_run(other, 0.05, part, NULL, &error));
        }
        if (lattice_distance(whole, split) != 0 ||
            toda_lattice_time(whole) != toda_lattice_time(split))
            fail_msg("%s differs by %g on %zu %s %s sites", method->name,
                     lattice_distance(whole, split), sample.particles, toda_ends_name(sample.ends),
                     toda_potential_name(sample.potential));
    }
    toda_stepper_free(one);
    toda_stepper_free(other);
    toda_lattice_free(whole);
    toda_lattice_free(split);
}

static void batches_tiles_and_threads_change_no_bit(void **unused)
{
    (void)unused;
    const size_t lengths[] = {1, 3, 32, 515, 2601, 6007, 136};
    uint64_t seed = 3;
    for (size_t m = 0; m < toda_method_count(); m++)
        for (int round = 0; round < 18; round++) {
            const toda_potential potential =
                round < 10 ? TODA_POTENTIAL_TODA : (toda_potential)random_between(&seed, 0, 10);
            const sample_chain sample = {potential, (toda_ends)(round % 5),
                                         lengths[round % COUNT_OF(lengths)], round > 13, seed};
            const bool is_dear = sample.particles > 1000 && toda_method_at(m)->order > 4;
            compare_splits(sample, toda_method_at(m), round % 7 == 6, is_dear ? 8 : 70);
        }
}

/* Long chains are cut into tiles; a callback's chain never is. */
static void tiles_match_a_whole_chain(void **unused)
{
    (void)unused;
    for (size_t m = 0; m < toda_method_count(); m++) {
        const toda_method *method = toda_method_at(m);
        const bool takes_callbacks = method->variables == TODA_VARIABLES_QP && method->order < 20;
        sample_chain sample = {TODA_POTENTIAL_TODA, (toda_ends)(m % 5), 5003, false, m};
        toda_lattice *tiled = sample_lattice(sample);
        sample.potential = TODA_POTENTIAL_CALLBACK;
        toda_lattice *whole = sample_lattice(sample);
        const toda_stepper_options options = {.fixed_step = 1};
        toda_stepper *one = stepper_as_documented(tiled, method, options);
        toda_stepper *other = stepper_as_documented(
            whole, takes_callbacks ? method : method_named("fehlberg78"), options);
        assert_ok(toda_stepper_run(one, 0.02, 9, NULL, &error));
        assert_ok(toda_stepper_run(other, 0.02, 9, NULL, &error));
        const double truncation = method->order == 2 ? 2e-3 : method->order == 4 ? 1e-7 : 1e-12;
        assert_near(distance_over(tiled, whole, TODA_VIEW_STRAIN), 0,
                    takes_callbacks ? 1e-12 : truncation);
        toda_stepper_free(one);
        toda_stepper_free(other);
        toda_lattice_free(tiled);
        toda_lattice_free(whole);
    }
}

static double distance_between_methods(const toda_method *one, const toda_method *other, double dt)
{
    const toda_method *const methods[] = {one, other};
    toda_lattice *lattices[2];
    for (int i = 0; i < 2; i++) {
        lattices[i] = sample_lattice((sample_chain){.ends = TODA_ENDS_PERIODIC, .particles = 21});
        toda_stepper *stepper =
            stepper_as_documented(lattices[i], methods[i], (toda_stepper_options){0});
        assert_ok(toda_stepper_advance(stepper, 1, dt, NULL, &error));
        toda_stepper_free(stepper);
    }
    const double distance = lattice_distance(lattices[0], lattices[1]);
    toda_lattice_free(lattices[0]);
    toda_lattice_free(lattices[1]);
    return distance;
}

static double measured_order(toda_method *method)
{
    const double coarse = distance_between_methods(method, method_named("taylor"), 0.02);
    const double fine = distance_between_methods(method, method_named("taylor"), 0.01);
    toda_method_free(method);
    return log2(coarse / fine);
}

static void users_coefficients_have_their_orders(void **unused)
{
    (void)unused;
    const toda_tableau tableaux[] = {
        {.order = 1, .stages = 1, .a = (double[]){0}, .b = (double[]){1}},
        {.order = 2, .stages = 2, .a = (double[]){0, 0, 1, 0}, .b = (double[]){0.5, 0.5}},
        {.order = 3,
         .stages = 3,
         .a = (double[9]){[3] = 0.5, [6] = -1, 2},
         .b = (double[]){1. / 6, 2. / 3, 1. / 6}},
        {.order = 4,
         .stages = 4,
         .a = (double[16]){[4] = 1. / 3, [8] = -1. / 3, 1, [12] = 1, -1, 1},
         .b = (double[]){0.125, 0.375, 0.375, 0.125},
         .variables = TODA_VARIABLES_AB},
        /* Backward Euler, the trapezoidal rule and Radau IIA. */
        {.order = 1, .stages = 1, .a = (double[]){1}, .b = (double[]){1}},
        {.order = 2, .stages = 2, .a = (double[]){0, 0, 0.5, 0.5}, .b = (double[]){0.5, 0.5}},
        {.order = 3,
         .stages = 2,
         .a = (double[]){5. / 12, -1. / 12, 0.75, 0.25},
         .b = (double[]){0.75, 0.25}},
    };
    toda_method *method;
    for (size_t i = 0; i < COUNT_OF(tableaux); i++) {
        toda_tableau tableau = tableaux[i];
        tableau.size = sizeof tableau, tableau.name = "mine";
        assert_ok(toda_method_from_tableau(&method, &tableau, &error));
        compare_splits((sample_chain){.ends = TODA_ENDS_PERIODIC, .particles = 700}, method, 0, 40);
        assert_near(measured_order(method), tableau.order, 0.1);
    }
    const toda_splitting splittings[] = {
        {.order = 1, .stages = 1, .drift = (double[]){1}, .kick = (double[]){1}},
        {.order = 1, .stages = 2, .drift = (double[]){0, 1}, .kick = (double[]){1, 0}},
        {.order = 2,
         .stages = 3,
         .drift = (double[]){0.25, 0.25, 0.5},
         .kick = (double[]){0, 1, 0}},
        {.order = 3,
         .stages = 3,
         .drift = (double[]){1, -2. / 3, 2. / 3},
         .kick = (double[]){-1. / 24, 0.75, 7. / 24}},
    };
    for (size_t i = 0; i < COUNT_OF(splittings); i++) {
        toda_splitting splitting = splittings[i];
        splitting.size = sizeof splitting, splitting.name = "mine";
        assert_ok(toda_method_from_splitting(&method, &splitting, &error));
        assert_int_equal((method->flags & TODA_METHOD_REVERSIBLE) != 0, splitting.order == 2);
        compare_splits((sample_chain){.ends = TODA_ENDS_PERIODIC, .particles = 700}, method, 0, 70);
        assert_near(measured_order(method), splitting.order, 0.1);
    }
    const toda_splitting short_kick = {sizeof short_kick, "short",         1, 1,
                                       (double[]){1},     (double[]){0.9}, 0};
    assert_refused(toda_method_from_splitting(&method, &short_kick, &error), TODA_ERROR_ARGUMENT,
                   "add up to 0.9");
}

static void compensation_keeps_increments_that_rounding_drops(void **unused)
{
    (void)unused;
    /* Each drift is a tenth of the strain's last digit. */
    const toda_chain chain = {sizeof chain, TODA_POTENTIAL_HARMONIC, TODA_ENDS_FREE, 2,
                              .stiffness = 1e-300};
    const double q[] = {0, 1}, p[] = {0, 0x1p-52};
    for (size_t m = 0; m < 2 * toda_method_count(); m++) {
        toda_lattice *lattice;
        assert_ok(toda_lattice_new(&lattice, &chain, &error));
        assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 1, 2, q, p, &error));
        toda_stepper *stepper = stepper_as_documented(
            lattice, toda_method_at(m / 2), (toda_stepper_options){.compensated = (int)(m % 2)});
        double strain = m % 2 ? 1 + 100 * p[1] : 1;
        const double expected = strain;
        if (stepper) {
            assert_ok(toda_stepper_run(stepper, 0.1, 1000, NULL, &error));
            assert_ok(toda_lattice_get(lattice, TODA_VIEW_STRAIN, 1, 1, &strain, NULL, &error));
        }
        assert_near(strain, expected, 0);
        toda_stepper_free(stepper);
        toda_lattice_free(lattice);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_method_solves_every_finite_chain),
        cmocka_unit_test(batches_tiles_and_threads_change_no_bit),
        cmocka_unit_test(tiles_match_a_whole_chain),
        cmocka_unit_test(users_coefficients_have_their_orders),
        cmocka_unit_test(compensation_keeps_increments_that_rounding_drops),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
