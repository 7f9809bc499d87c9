/* Sets of tangent vectors: the tangent matrix and the Lyapunov spectrum. */
#include "model/models.h"

enum { N = MODEL_PARTICLES, SIZE = 2 * N };

typedef struct run {
    toda_lattice *lattice;
    toda_method *method;
    toda_stepper *stepper;
} run;

static run start(toda_lattice *lattice, const char *name)
{
    run it = {.lattice = lattice};
    assert_ok(toda_method_tangent_named(&it.method, name, &error));
    assert_string_equal(it.method->name, name);
    assert_ok(toda_stepper_new(&it.stepper, lattice, it.method, NULL, &error));
    return it;
}

static void finish(run it)
{
    toda_stepper_free(it.stepper);
    toda_method_free(it.method);
    toda_lattice_free(it.lattice);
}

static phase_point nudged(const toda_lattice *lattice, const char *name, int component, double size)
{
    toda_lattice *copy;
    assert_ok(toda_lattice_clone(&copy, lattice, &error));
    phase_point point = point_of(copy);
    point.z[component] += size;
    set_point(copy, &point);
    advance(copy, name, 5, 0.125);
    point = point_of(copy);
    toda_lattice_free(copy);
    return point;
}

/* A single vector that starts as a change of the third momentum is that column, in strains. */
static void check_single(model_kind kind, toda_ends ends, const char *name,
                         double matrix[SIZE][SIZE])
{
    run it = start(model_new(kind, ends, (kind + ends) % 2), name);
    double dr[N + 1], dp[N] = {[2] = 1}, log_length;
    assert_ok(toda_tangent_set(it.stepper, NULL, dp, &error));
    assert_ok(toda_stepper_advance(it.stepper, 5, 0.125, NULL, &error));
    assert_ok(toda_tangent_get(it.stepper, dr, dp, &log_length, &error));
    for (int i = 0; i < N; i++)
        assert_near(exp(log_length) * dp[i], matrix[N + i][N + 2], 1e-12);
    for (int i = 0; i + 1 < N; i++)
        assert_near(exp(log_length) * dr[i + (ends == TODA_ENDS_FIXED)],
                    matrix[i + 1][N + 2] - matrix[i][N + 2], 1e-12);
    finish(it);
}

static void the_matrix_is_the_derivative_of_the_run(void **state)
{
    (void)state;
    static const char *const names[][3] = {{"sv2symp", "matrix-sv2symp", "tangent-sv2symp"},
                                           {"saba2", "matrix-saba2", "tangent-saba2"},
                                           {"srkn6b", "matrix-srkn6b", "tangent-srkn6b"}};
    for (model_kind kind = 0; kind < MODEL_HOOK_OF_TIME; kind++)
        for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++) {
            const char *const *name = names[(kind + ends) % 3];
            toda_lattice *before = model_new(kind, ends, (kind + ends) % 2);
            run it = start(model_new(kind, ends, (kind + ends) % 2), name[1]);
            double matrix[SIZE][SIZE];
            assert_ok(toda_stepper_advance(it.stepper, 5, 0.125, NULL, &error));
            assert_ok(toda_tangent_matrix(it.stepper, matrix[0], &error));
            for (int j = 0; j < SIZE; j++) {
                const phase_point above = nudged(before, name[0], j, 1e-6);
                const phase_point below = nudged(before, name[0], j, -1e-6);
                for (int i = 0; i < SIZE; i++)
                    assert_near(matrix[i][j], (above.z[i] - below.z[i]) / 2e-6, 5e-8);
            }
            check_single(kind, ends, name[2], matrix);
            toda_lattice_free(before);
            finish(it);
        }
}

static void exponents_come_in_pairs(void **state)
{
    (void)state;
    for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++) {
        toda_chain chain = example_chain(TODA_POTENTIAL_BETA, ends, N);
        chain.onsite_k4 = ends == TODA_ENDS_FREE;
        run all = start(disordered_chain_new(chain, 1), "spectrum-sb3a");
        run one = start(disordered_chain_new(chain, 1), "tangent-sb3a");
        double exponents[SIZE], largest, sum = 0;
        shake(all.lattice, 3, 2);
        shake(one.lattice, 3, 2);
        assert_ok(toda_stepper_run(all.stepper, 0.05, 100001, NULL, &error));
        assert_ok(toda_stepper_run(one.stepper, 0.05, 100001, NULL, &error));
        assert_ok(toda_tangent_spectrum(all.stepper, exponents, &error));
        assert_ok(toda_tangent_spectrum(one.stepper, &largest, &error));
        assert_true(exponents[0] > exponents[1] && exponents[1] > exponents[2] &&
                    exponents[2] > 0.03);
        assert_near(exponents[0] / largest, 1, 0.1);
        /* An estimate at time t is off by about log(t) / t, which is 1.7e-3. */
        for (int i = 0; i < N; i++) {
            assert_near(exponents[i], -exponents[SIZE - 1 - i], 1.7e-3);
            sum += exponents[i] + exponents[SIZE - 1 - i];
        }
        assert_near(exponents[N - 1], 0, 2.5e-3);
        assert_near(sum, 0, 1e-13);
        finish(all);
        finish(one);
    }
}

/* At rest on the hump of an on-site potential, each mode has the rates that solve
 * s^2 + g s + K + 4 sin^2(theta / 2) = 0. */
static void a_damped_saddle_has_its_closed_form(void **state)
{
    (void)state;
    const double damping = 0.4, onsite = -4.5, time = 4000;
    run it = start(chain_new((toda_chain){.potential = TODA_POTENTIAL_HARMONIC,
                                          .ends = TODA_ENDS_FIXED,
                                          .particles = N,
                                          .onsite_k2 = onsite,
                                          .damping = damping}),
                   "spectrum-srkn6b");
    double before[SIZE], after[SIZE];
    assert_ok(toda_stepper_advance(it.stepper, time / 4, 0.05, NULL, &error));
    assert_ok(toda_tangent_spectrum(it.stepper, before, &error));
    assert_ok(toda_stepper_advance(it.stepper, time / 2 + 0.15, 0.05, NULL, &error));
    assert_ok(toda_tangent_spectrum(it.stepper, after, &error));
    for (int i = 0; i < SIZE; i++) {
        const double theta = mode_theta(TODA_ENDS_FIXED, N, i < N ? i + 1 : SIZE - i);
        const double root = sqrt(damping * damping / 4 - onsite - 4 * pow(sin(theta / 2), 2));
        assert_near((after[i] * (time / 2 + 0.15) - before[i] * time / 4) / (time / 4 + 0.15),
                    -damping / 2 + (i < N ? root : -root), 1e-8);
    }
    finish(it);
}

/* More vectors than a user's method may have history arrays. */
static void bits_do_not_depend_on_calls_reads_or_checkpoints(void **state)
{
    (void)state;
    enum { LONG = 40, COUNT = 70 };
    static double vectors[2][COUNT][2 * LONG];
    double exponents[2][COUNT];
    for (int cut = 0; cut < 2; cut++) {
        run it = start(chain_new(example_chain(TODA_POTENTIAL_BETA, TODA_ENDS_PERIODIC, LONG)),
                       "spectrum70-sv2symp");
        shake(it.lattice, 1, 1);
        assert_int_equal(toda_tangent_count(it.stepper), COUNT);
        for (uint64_t steps = 1; cut && steps <= 9; steps++) {
            assert_ok(toda_stepper_run(it.stepper, 0.1, steps, NULL, &error));
            assert_ok(toda_tangent_spectrum(it.stepper, exponents[cut], &error));
            reload(&it.lattice, &it.stepper, it.method);
        }
        assert_ok(toda_stepper_run(it.stepper, 0.1, cut ? 5 : 50, NULL, &error));
        assert_ok(toda_tangent_spectrum(it.stepper, exponents[cut], &error));
        assert_ok(toda_tangent_get_vectors(it.stepper, vectors[cut][0], &error));
        finish(it);
    }
    assert_memory_equal(exponents[0], exponents[1], sizeof exponents[0]);
    assert_memory_equal(vectors[0], vectors[1], sizeof vectors[0]);
}

static void vectors_can_be_set_and_reseeded(void **state)
{
    (void)state;
    const toda_chain chain = {.ends = TODA_ENDS_FIXED, .particles = 1};
    run it = start(chain_new(chain), "spectrum-sb3a");
    double first[4], read[4];
    assert_ok(toda_tangent_get_vectors(it.stepper, first, &error));
    assert_ok(toda_stepper_reseed(it.stepper, 1, &error));
    assert_ok(toda_tangent_get_vectors(it.stepper, read, &error));
    assert_true(first[0] != read[0]);
    assert_ok(toda_tangent_set_vectors(it.stepper, (double[]){3e300, 4e300, 0, 1e-300}, &error));
    assert_refused(toda_tangent_set_vectors(it.stepper, (double[]){1, 2, 2, 4}, &error),
                   TODA_ERROR_ARGUMENT, "not independent");
    assert_refused(toda_tangent_set_vectors(it.stepper, (double[]){1, 2, NAN, 4}, &error),
                   TODA_ERROR_ARGUMENT, "vectors[2]");
    assert_ok(toda_stepper_run(it.stepper, 0.1, 20, NULL, &error));
    assert_ok(toda_stepper_reseed(it.stepper, 2, &error));
    assert_ok(toda_tangent_get_vectors(it.stepper, read, &error));
    for (int i = 0; i < 4; i++)
        assert_near(read[i], ((double[]){0.6, 0.8, -0.8, 0.6})[i], 4e-16);
    assert_refused(toda_tangent_matrix(it.stepper, read, &error), TODA_ERROR_ARGUMENT, "FREE");
    assert_refused(toda_tangent_get(it.stepper, NULL, NULL, read, &error), TODA_ERROR_ARGUMENT,
                   "another kind");
    finish(it);
}

static void refuses_what_it_cannot_serve(void **state)
{
    (void)state;
    static const struct {
        const char *name;
        size_t particles;
        toda_status status;
        const char *words;
    } cases[] = {{"spectrum15-sb3a", N, TODA_ERROR_ARGUMENT, "at most 14"},
                 {"matrix-sb3a", 3000, TODA_ERROR_LIMIT, "limit of 4096"},
                 {"spectrum-sb3a", 1024, TODA_ERROR_LIMIT, "limit of 1024"},
                 {"tangent-sb3a", 0, TODA_ERROR_UNSUPPORTED, "hook"}};
    toda_method *method;
    toda_stepper *stepper;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const toda_chain chain = {.ends = TODA_ENDS_FREE, .particles = cases[i].particles};
        toda_lattice *lattice =
            chain.particles ? chain_new(chain) : model_new(MODEL_HOOK_OF_TIME, chain.ends, false);
        assert_ok(toda_method_tangent_named(&method, cases[i].name, &error));
        assert_refused(toda_stepper_new(&stepper, lattice, method, NULL, &error), cases[i].status,
                       cases[i].words);
        toda_method_free(method);
        toda_lattice_free(lattice);
    }
    static const char *const names[] = {"sb3a",
                                        "tangent2-sb3a",
                                        "matrix0-sb3a",
                                        "spectrum",
                                        "spectrum99999999999999999999-sb3a",
                                        "matrix-nothing"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        assert_refused(toda_method_tangent_named(&method, names[i], &error),
                       TODA_ERROR_UNKNOWN_NAME, "method");
    /* Damping shrinks one direction by exp(-64) more than the other between two looks. */
    run it = start(chain_new((toda_chain){.ends = TODA_ENDS_FIXED, .particles = 1, .damping = 40}),
                   "spectrum-sv2symp");
    assert_refused(toda_stepper_run(it.stepper, 0.1, 20, NULL, &error), TODA_ERROR_ACCURACY,
                   "smaller step");
    finish(it);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_matrix_is_the_derivative_of_the_run),
        cmocka_unit_test(exponents_come_in_pairs),
        cmocka_unit_test(a_damped_saddle_has_its_closed_form),
        cmocka_unit_test(bits_do_not_depend_on_calls_reads_or_checkpoints),
        cmocka_unit_test(vectors_can_be_set_and_reseeded),
        cmocka_unit_test(refuses_what_it_cannot_serve),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
