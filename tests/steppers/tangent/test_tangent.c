#include "model/models.h"

enum { MOST = 20 };

static toda_stepper *attach(toda_lattice *lattice, const toda_method *method, uint64_t seed)
{
    const toda_stepper_options options = {.size = sizeof options, .seed = seed};
    toda_stepper *stepper = NULL;
    assert_ok(toda_stepper_new(&stepper, lattice, method, &options, &error));
    return stepper;
}

/* Strains by bond in the first half, and momenta by particle in the second. */
typedef struct point {
    double values[2 * MOST];
} point;

static point state_of(const toda_lattice *lattice)
{
    point state = {{0}};
    int64_t first;
    size_t count;
    toda_lattice_bonds(lattice, &first, &count);
    assert_ok(
        toda_lattice_get(lattice, TODA_VIEW_STRAIN, first, count, state.values, NULL, &error));
    toda_lattice_range(lattice, &first, &count);
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_STRAIN, first, count, NULL, state.values + MOST,
                               &error));
    return state;
}

static point vector_of(const toda_stepper *stepper)
{
    point vector = {{0}};
    double log_length;
    assert_ok(toda_tangent_get(stepper, vector.values, vector.values + MOST, &log_length, &error));
    for (size_t i = 0; i < COUNT_OF(vector.values); i++)
        vector.values[i] *= exp(log_length);
    return vector;
}

/* Where the plain method takes the state plus `size` times `vector`. */
static point neighbour(const toda_lattice *lattice, const char *name, const point *vector,
                       double size, double time)
{
    point state = state_of(lattice);
    for (size_t i = 0; i < COUNT_OF(state.values); i++)
        state.values[i] += size * vector->values[i];
    toda_lattice *copy;
    int64_t first;
    size_t count;
    assert_ok(toda_lattice_clone(&copy, lattice, &error));
    toda_lattice_bonds(copy, &first, &count);
    assert_ok(toda_lattice_set(copy, TODA_VIEW_STRAIN, first, count, state.values, NULL, &error));
    toda_lattice_range(copy, &first, &count);
    assert_ok(
        toda_lattice_set(copy, TODA_VIEW_STRAIN, first, count, NULL, state.values + MOST, &error));
    /* Where a force reads the momenta, steps that carry a vector merge no kicks, and others do. */
    const toda_chain *chain = toda_lattice_chain(copy);
    if (chain->force_formula || chain->friction_formula) {
        toda_method *method = tangent_of(name);
        toda_stepper *stepper = attach(copy, method, 5);
        assert_ok(toda_stepper_advance(stepper, time, 0.125, NULL, &error));
        toda_stepper_free(stepper);
        toda_method_free(method);
    } else {
        advance(copy, name, time, 0.125);
    }
    state = state_of(copy);
    toda_lattice_free(copy);
    return state;
}

static void check_derivative(toda_lattice *lattice, const char *name, double time)
{
    const double size = 1e-6;
    toda_method *method = tangent_of(name);
    toda_stepper *stepper = attach(lattice, method, 5);
    shake(lattice, 0.25, 1);
    const point start = vector_of(stepper), plain = neighbour(lattice, name, &start, 0, time);
    const point above = neighbour(lattice, name, &start, size, time);
    const point below = neighbour(lattice, name, &start, -size, time);
    const long allocations = allocations_so_far();
    assert_ok(toda_stepper_advance(stepper, time, 0.125, NULL, &error));
    assert_int_equal(allocations_so_far(), allocations);
    const point end = vector_of(stepper), state = state_of(lattice);
    for (size_t i = 0; i < COUNT_OF(end.values); i++) {
        assert_near(state.values[i], plain.values[i], 0);
        assert_near(end.values[i], (above.values[i] - below.values[i]) / (2 * size), 1e-8);
    }
    toda_stepper_free(stepper);
    toda_method_free(method);
    toda_lattice_free(lattice);
}

static void the_vector_is_the_derivative_of_the_steps(void **state)
{
    (void)state;
    static const size_t counts[] = {1, 2, 3, 8, 19};
    static const char *const names[] = {"sv2symp", "saba2", "sb3a", "srkn6b"};
    for (toda_potential potential = 0; toda_potential_name(potential);
         potential = next_built_in(potential)) {
        for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++) {
            for (size_t i = 0; i < COUNT_OF(counts); i++) {
                const toda_chain chain = example_chain(potential, ends, counts[i]);
                check_derivative(chain_new(chain), names[(i + ends) % 4], 5.05);
                check_derivative(disordered_chain_new(chain, i), names[(i + potential) % 4], -5);
            }
        }
    }
}

static void drag_and_friction_are_differentiated(void **state)
{
    (void)state;
    static const char *const names[] = {"sv2symp", "saba2", "sb3a"};
    for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++)
        for (size_t i = 0; i < COUNT_OF(names); i++)
            for (int terms = 1; terms <= 3; terms++) {
                toda_chain chain = example_chain(TODA_POTENTIAL_BETA, ends, 8);
                chain.force_formula = terms & 1 ? "0.1*sin(t) - 0.3*p - p^3" : NULL;
                chain.friction_formula = terms & 2 ? "0.2*v*(1 + r) + 0.1*v^3" : NULL;
                check_derivative(i % 2 ? chain_new(chain) : disordered_chain_new(chain, i),
                                 names[i], 2.05);
            }
}

static int pendulums(int64_t first, size_t count, const double *strain, double *energy,
                     double *slope, double *curvature, void *context)
{
    for (size_t i = 0; i < count; i++) {
        const double weight = 1 + 0.1 * (double)(first + (int64_t)i);
        if (energy)
            energy[i] = weight * (1 - cos(strain[i]));
        if (slope)
            slope[i] = weight * sin(strain[i]);
        if (curvature)
            curvature[i] = weight * cos(strain[i]);
    }
    return context && curvature;
}

static void a_users_potential_serves_too(void **state)
{
    toda_chain chain = {
        .potential = TODA_POTENTIAL_CALLBACK, .callback = pendulums, .particles = 7};
    for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++) {
        chain.ends = ends;
        check_derivative(disordered_chain_new(chain, 1), "sb3a", 4);
    }
    chain.context = state;
    toda_lattice *lattice = chain_new(chain);
    toda_method *method = tangent_of("sb3a");
    toda_stepper *stepper = attach(lattice, method, 0);
    assert_refused(toda_stepper_step(stepper, 0.1, &error), TODA_ERROR_CALLBACK, "callback");
    toda_stepper_free(stepper);
    toda_method_free(method);
    toda_lattice_free(lattice);
}

/* The vector grows by far more than a double holds, so it is rescaled many times. */
static void bits_do_not_depend_on_calls_or_checkpoints(void **state)
{
    (void)state;
    enum { STEPS = 100000 };
    toda_method *method = tangent_of("sv2symp");
    point vectors[2] = {{{0}}};
    double lengths[2], exponents[2];
    for (int split = 0; split < 2; split++) {
        toda_lattice *lattice = chain_new(example_chain(TODA_POTENTIAL_BETA, TODA_ENDS_FIXED, 9));
        assert_ok(toda_lattice_set_thermal(lattice, 20, 1, &error));
        toda_stepper *stepper = attach(lattice, method, 3);
        for (int done = 0, length = split ? 1 : STEPS; done < STEPS; done += length++) {
            length = length < STEPS - done ? length : STEPS - done;
            assert_ok(toda_stepper_run(stepper, 0.05, length, NULL, &error));
            if (split && length < 20)
                reload(&lattice, &stepper, method);
        }
        double *vector = vectors[split].values;
        assert_ok(toda_tangent_get(stepper, vector, vector + MOST, &lengths[split], &error));
        assert_ok(toda_tangent_lyapunov(stepper, &exponents[split], &error));
        toda_stepper_free(stepper);
        toda_lattice_free(lattice);
    }
    assert_true(lengths[0] > 720 && lengths[0] == lengths[1] && exponents[0] == exponents[1]);
    assert_near(exponents[0], lengths[0] / (0.05 * STEPS), 1e-15);
    assert_memory_equal(&vectors[0], &vectors[1], sizeof(point));
    toda_method_free(method);
}

static void an_edit_starts_the_vector_afresh(void **state)
{
    (void)state;
    toda_lattice *lattice = chain_new(example_chain(TODA_POTENTIAL_BETA, TODA_ENDS_FREE, 2));
    toda_method *method = tangent_of("sb3a");
    toda_stepper *stepper = attach(lattice, method, 0);
    double dr, dp[2], log_length, exponent;
    assert_string_equal(method->name, "tangent-sb3a");
    assert_ok(toda_stepper_run(stepper, 0.1, 5, NULL, &error));
    assert_ok(toda_tangent_set(stepper, (double[]){3e300}, (double[]){0, -4e300}, &error));
    assert_refused(toda_tangent_set(stepper, NULL, NULL, &error), TODA_ERROR_ARGUMENT, "zero");
    assert_refused(toda_tangent_set(stepper, (double[]){NAN}, NULL, &error), TODA_ERROR_ARGUMENT,
                   "finite");
    for (int round = 0; round < 2; round++) {
        assert_ok(toda_tangent_get(stepper, &dr, dp, &log_length, &error));
        assert_ok(toda_tangent_lyapunov(stepper, &exponent, &error));
        assert_near(dr, 0.6, 3e-16);
        assert_near(dp[1], -0.8, 3e-16);
        assert_near(log_length, log(5e300), 3e-13);
        assert_true(dp[0] == 0 && exponent == 0);
        assert_ok(toda_stepper_run(stepper, 0.1, 50, NULL, &error));
        assert_ok(toda_lattice_add_kick(lattice, 1, 1, &error));
    }
    toda_stepper_free(stepper);
    toda_method_free(method);
    toda_lattice_free(lattice);
}

static void kernels_and_ensembles_give_the_same_vector(void **state)
{
    (void)state;
    toda_method *method = tangent_of("sb3a");
    const toda_chain chain = example_chain(TODA_POTENTIAL_TODA, TODA_ENDS_PERIODIC, 13);
    for (toda_kernel kernel = TODA_KERNEL_PORTABLE; toda_kernel_name(kernel); kernel++) {
        if (!toda_kernel_available(kernel))
            continue;
        const toda_stepper_options options = {.size = sizeof options, .kernel = kernel, .seed = 4};
        toda_lattice *lattices[3];
        for (int i = 0; i < 3; i++) {
            lattices[i] = chain_new(chain);
            shake(lattices[i], 1, 1);
        }
        toda_ensemble *ensemble;
        toda_stepper *alone = attach(lattices[2], method, 5);
        assert_ok(toda_ensemble_new(&ensemble, lattices, 2, method, &options, &error));
        assert_ok(toda_ensemble_run(ensemble, 0.1, 50, &error));
        assert_ok(toda_stepper_run(alone, 0.1, 50, NULL, &error));
        const point member = vector_of(toda_ensemble_stepper(ensemble, 1)), own = vector_of(alone);
        for (size_t i = 0; i < COUNT_OF(own.values); i++)
            assert_near(member.values[i], own.values[i], kernel == toda_kernel_best() ? 0 : 1e-13);
        toda_ensemble_free(ensemble);
        toda_stepper_free(alone);
        for (int i = 0; i < 3; i++)
            toda_lattice_free(lattices[i]);
    }
    toda_method_free(method);
}

static toda_status make_stepper(toda_lattice *lattice, toda_error *error)
{
    const toda_method *base;
    toda_method *method = NULL;
    toda_stepper *stepper = NULL;
    toda_status status = toda_method_find(&base, "sb3a", error);
    if (status == TODA_OK)
        status = toda_method_tangent(&method, base, error);
    if (status == TODA_OK)
        status = toda_stepper_new(&stepper, lattice, method, NULL, error);
    toda_stepper_free(stepper);
    toda_method_free(method);
    return status;
}

static void failures_leave_the_last_good_vector(void **state)
{
    (void)state;
    toda_lattice *lattice = chain_new(example_chain(TODA_POTENTIAL_ALPHA, TODA_ENDS_PERIODIC, 5));
    shake(lattice, 20, 1);
    check_all_or_nothing(lattice, make_stepper);
    toda_method *method = tangent_of("sb3a");
    toda_stepper *stepper = attach(lattice, method, 0);
    double exponent;
    assert_refused(toda_stepper_run(stepper, 0.01, 10000, NULL, &error), TODA_ERROR_BLOWUP, "t = ");
    assert_ok(toda_tangent_lyapunov(stepper, &exponent, &error));
    assert_true(isfinite(exponent) && exponent > 0);
    shake(lattice, 0.1, 1);
    assert_ok(toda_stepper_run(stepper, 0.01, 100, NULL, &error));
    toda_stepper_free(stepper);
    toda_method_free(method);
    toda_lattice_free(lattice);
}

static void refuses_what_it_cannot_differentiate(void **state)
{
    (void)state;
    const toda_method *base;
    toda_method *method;
    static const char *const names[] = {"rk4", "saba2c", "baoab"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        assert_ok(toda_method_find(&base, names[i], &error));
        assert_refused(toda_method_tangent(&method, base, &error), TODA_ERROR_UNSUPPORTED,
                       names[i]);
    }
    toda_lattice *lattice = chain_new((toda_chain){0});
    toda_stepper *stepper;
    method = tangent_of("sb3a");
    assert_refused(toda_stepper_new(&stepper, lattice, method, NULL, &error),
                   TODA_ERROR_UNSUPPORTED, "finite");
    stepper = stepper_new(lattice, "sb3a", (toda_stepper_options){0});
    assert_refused(toda_tangent_lyapunov(stepper, &(double){0}, &error), TODA_ERROR_ARGUMENT,
                   "toda_method_tangent");
    toda_stepper_free(stepper);
    toda_method_free(method);
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_vector_is_the_derivative_of_the_steps),
        cmocka_unit_test(drag_and_friction_are_differentiated),
        cmocka_unit_test(a_users_potential_serves_too),
        cmocka_unit_test(bits_do_not_depend_on_calls_or_checkpoints),
        cmocka_unit_test(an_edit_starts_the_vector_afresh),
        cmocka_unit_test(kernels_and_ensembles_give_the_same_vector),
        cmocka_unit_test(failures_leave_the_last_good_vector),
        cmocka_unit_test(refuses_what_it_cannot_differentiate),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
