/* What authors of integrators build on: implicit tableaux, processors, parameters and values. */
#include "support/chains.h"

enum { N = 7 };

static toda_lattice *shaken(toda_chain chain)
{
    chain.particles = N;
    toda_lattice *lattice = disordered_chain_new(chain, 5);
    shake(lattice, 0.3, 6);
    return lattice;
}

static toda_method built_in(const char *name)
{
    const toda_method *method;
    assert_ok(toda_method_find(&method, name, &error));
    return *method;
}

static void run_to(toda_chain chain, const toda_method *method, toda_stepper_options options,
                   double dt, double *state)
{
    toda_lattice *lattice = shaken(chain);
    toda_stepper *stepper;
    options.size = sizeof options;
    assert_ok(toda_stepper_new(&stepper, lattice, method, &options, &error));
    assert_ok(toda_stepper_advance(stepper, 4, dt, NULL, &error));
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, N, state, state + N, &error));
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
}

/* The 2-norm in q and p, against a splitting with short steps. */
static double miss_of(toda_chain chain, const toda_method *method, toda_stepper_options options,
                      double dt)
{
    const toda_method reference = built_in("kahanli8");
    double truth[2 * N], state[2 * N], miss = 0;
    run_to(chain, &reference, (toda_stepper_options){0}, 0.02, truth);
    run_to(chain, method, options, dt, state);
    for (int i = 0; i < 2 * N; i++)
        miss = hypot(miss, state[i] - truth[i]);
    return miss;
}

static void driven_chains_keep_each_new_methods_order(void **unused)
{
    (void)unused;
    const toda_drive drives[] = {{3, 0.4, 1.7, 0.3}, {0, 0.2, 2.1, 0}};
    const toda_chain chains[] = {{.ends = TODA_ENDS_FIXED, .drives = drives, .drive_count = 2},
                                 {.ends = TODA_ENDS_PERIODIC,
                                  .drives = drives,
                                  .drive_count = 1,
                                  .onsite_k2 = 0.5,
                                  .onsite_cosine = 0.4},
                                 {.ends = TODA_ENDS_FREE, .onsite_k4 = 1, .force = 0.2}};
    const char *const names[] = {"gauss2", "gauss4",     "gauss6",  "gauss8",
                                 "chin4",  "takahashi4", "dopri87", "fehlberg78"};
    for (size_t c = 0; c < COUNT_OF(chains); c++)
        for (size_t m = 0; m < COUNT_OF(names); m++) {
            const toda_method method = built_in(names[m]);
            const toda_stepper_options options = {.fixed_step = 1};
            const double dt = method.order == 8 ? 0.25 : 0.1;
            const double order = log2(miss_of(chains[c], &method, options, dt) /
                                      miss_of(chains[c], &method, options, dt / 2));
            check_near(order, method.order, 0.08 * method.order, names[m], __FILE__, __LINE__);
        }
}

static void gradient_methods_refuse_forces_of_the_momenta(void **unused)
{
    (void)unused;
    toda_lattice *lattice = shaken((toda_chain){.ends = TODA_ENDS_FIXED, .damping = 0.1});
    toda_stepper *stepper;
    assert_refused(toda_stepper_new_named(&stepper, lattice, "chin4", NULL, &error),
                   TODA_ERROR_UNSUPPORTED, "use gauss4");
    toda_lattice_free(lattice);
}

/* Gauss's methods keep every quadratic invariant, such as a harmonic chain's energy. */
static void gauss_keeps_a_harmonic_energy_to_rounding(void **unused)
{
    (void)unused;
    toda_lattice *lattice =
        shaken((toda_chain){.potential = TODA_POTENTIAL_HARMONIC, .ends = TODA_ENDS_FIXED});
    const double energy = energy_of(lattice);
    advance(lattice, "gauss4", 1000, 0.4);
    assert_near(energy_of(lattice) / energy, 1, 3e-14);
    toda_lattice_free(lattice);
}

static void an_iteration_that_diverges_is_reported(void **unused)
{
    (void)unused;
    toda_lattice *lattice =
        shaken((toda_chain){.potential = TODA_POTENTIAL_HARMONIC, .ends = TODA_ENDS_FIXED});
    const double energy = energy_of(lattice);
    toda_stepper *stepper = stepper_new(lattice, "gauss2", (toda_stepper_options){0});
    assert_refused(toda_stepper_run(stepper, 2, 5, NULL, &error), TODA_ERROR_BLOWUP,
                   "do not converge");
    assert_true(toda_lattice_time(lattice) == 0 && energy_of(lattice) == energy);
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
}

static void a_users_implicit_tableau_gets_its_flags_and_error_control(void **unused)
{
    (void)unused;
    enum { GEOMETRIC = TODA_METHOD_SYMPLECTIC | TODA_METHOD_REVERSIBLE };
    toda_method *method;
    toda_tableau tableau = {.size = sizeof tableau,
                            .name = "mine",
                            .order = 2,
                            .stages = 1,
                            .a = (double[]){0.5},
                            .b = (double[]){1}};
    assert_ok(toda_method_from_tableau(&method, &tableau, &error));
    assert_int_equal(method->flags & (GEOMETRIC | TODA_METHOD_IMPLICIT),
                     GEOMETRIC | TODA_METHOD_IMPLICIT);
    toda_method_free(method);

    /* Lobatto IIIA, with the trapezoidal rule for its estimate. */
    tableau.order = 4, tableau.embedded_order = 2, tableau.stages = 3;
    tableau.a = (double[]){0, 0, 0, 5. / 24, 1. / 3, -1. / 24, 1. / 6, 2. / 3, 1. / 6};
    tableau.b = tableau.a + 6;
    tableau.embedded = (double[]){0.5, 0, 0.5};
    assert_ok(toda_method_from_tableau(&method, &tableau, &error));
    assert_int_equal(method->flags & GEOMETRIC, TODA_METHOD_REVERSIBLE);
    const toda_chain chain = {.ends = TODA_ENDS_FIXED};
    const double loose = miss_of(chain, method, (toda_stepper_options){.tolerance = 1e-4}, 0);
    assert_true(loose < 1e-4 && miss_of(chain, method, (toda_stepper_options){.tolerance = 1e-7},
                                        0) < loose / 1000);
    toda_method_free(method);

    tableau.null_rule_count = 1;
    assert_refused(toda_method_from_tableau(&method, &tableau, &error), TODA_ERROR_ARGUMENT,
                   "NULL");
    tableau.null_rules = tableau.b;
    assert_refused(toda_method_from_tableau(&method, &tableau, &error), TODA_ERROR_ARGUMENT,
                   "not 0");
    tableau.null_rule_count = 5;
    assert_refused(toda_method_from_tableau(&method, &tableau, &error), TODA_ERROR_LIMIT,
                   "null rules");
}

/* Symplectic Euler, which counts its steps in a value. A drift of `*self` dt is its processor. */
static toda_status advance_euler(void *self, toda_frame *frame, double dt, uint64_t steps,
                                 toda_error *error)
{
    (void)self, (void)error;
    for (uint64_t i = 0; i < steps; i++) {
        toda_frame_kick(frame, dt, frame->x, frame->y);
        toda_frame_drift(frame, dt, frame->x, frame->y);
    }
    frame->values[0] += (double)steps;
    return TODA_OK;
}

static toda_status shift_in(void *self, toda_frame *frame, double dt, toda_error *error)
{
    (void)error;
    toda_frame_drift(frame, *(const double *)self * dt, frame->x, frame->y);
    return TODA_OK;
}

static toda_status shift_out(void *self, toda_frame *frame, double dt, toda_error *error)
{
    return shift_in(self, frame, -dt, error);
}

static toda_status take_parameter(toda_setup *setup, toda_error *error)
{
    if (setup->options->parameter_count != 1)
        return toda_error_set(error, TODA_ERROR_ARGUMENT, "give the shift");
    setup->self = (void *)setup->options->parameters;
    return TODA_OK;
}

static const toda_method shifted_euler = {.size = sizeof(toda_method),
                                          .name = "euler",
                                          .order = 2,
                                          .flags = TODA_METHOD_SYMPLECTIC,
                                          .storage.history_values = 1,
                                          .advance = advance_euler,
                                          .create = take_parameter,
                                          .preprocess = shift_in,
                                          .postprocess = shift_out,
                                          .parameter_count = 1};

/* With half a drift for its processor it is Verlet, also where the drift moves q and the time. */
static void a_processor_raises_the_order(void **unused)
{
    (void)unused;
    const toda_chain chains[] = {{.ends = TODA_ENDS_PERIODIC},
                                 {.ends = TODA_ENDS_FREE,
                                  .onsite_k2 = 1,
                                  .drives = &(toda_drive){2, 1, 2, 0},
                                  .drive_count = 1}};
    const toda_splitting verlet = {sizeof verlet,        "verlet",         2, 2,
                                   (double[]){0.5, 0.5}, (double[]){1, 0}, 0};
    toda_method *method;
    assert_ok(toda_method_from_splitting(&method, &verlet, &error));
    for (size_t c = 0; c < COUNT_OF(chains); c++) {
        double expected[2 * N], state[2 * N];
        run_to(chains[c], method, (toda_stepper_options){0}, 0.07, expected);
        run_to(chains[c], &shifted_euler,
               (toda_stepper_options){.parameters = &(double){0.5}, .parameter_count = 1}, 0.07,
               state);
        for (int i = 0; i < 2 * N; i++)
            assert_near(state[i], expected[i], 2e-14);
    }
    toda_method_free(method);
}

static void the_check_judges_a_processed_method_by_what_is_read(void **unused)
{
    (void)unused;
    for (int right = 0; right < 2; right++) {
        const toda_stepper_options options = {.size = sizeof options,
                                              .parameters = &(double){right ? 0.5 : 0.3},
                                              .parameter_count = 1};
        toda_check *check;
        assert_ok(toda_check_new(&check, &shifted_euler, &options, &error));
        assert_near(toda_check_find(check, "order")->figure, 1 + right, 0.05);
        assert_int_equal(toda_check_failures(check), right ? 0 : 3);
        toda_check_free(check);
    }
}

static void a_caller_reads_the_methods_own_values(void **unused)
{
    (void)unused;
    toda_lattice *lattice = shaken((toda_chain){.ends = TODA_ENDS_FIXED});
    const toda_stepper_options options = {
        .size = sizeof options, .parameters = &(double){0.5}, .parameter_count = 1};
    toda_stepper *stepper;
    assert_refused(toda_stepper_new_named(&stepper, lattice, "rk4qp", &options, &error),
                   TODA_ERROR_UNSUPPORTED, "parameters");
    assert_ok(toda_stepper_new(&stepper, lattice, &shifted_euler, &options, &error));
    assert_ok(toda_stepper_run(stepper, 0.01, 3000, NULL, &error));
    size_t count;
    assert_near(toda_stepper_values(stepper, &count)[0], 3000, 0);
    assert_int_equal(count, 1);
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(driven_chains_keep_each_new_methods_order),
        cmocka_unit_test(gradient_methods_refuse_forces_of_the_momenta),
        cmocka_unit_test(gauss_keeps_a_harmonic_energy_to_rounding),
        cmocka_unit_test(an_iteration_that_diverges_is_reported),
        cmocka_unit_test(a_users_implicit_tableau_gets_its_flags_and_error_control),
        cmocka_unit_test(a_processor_raises_the_order),
        cmocka_unit_test(the_check_judges_a_processed_method_by_what_is_read),
        cmocka_unit_test(a_caller_reads_the_methods_own_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
