/* The warnings of an unstable step and of an energy that has run away. */
#include "support/chains.h"

static bool warns(const toda_lattice *lattice, toda_warning kind)
{
    return toda_warnings_has(toda_lattice_warnings(lattice), kind);
}

static void expect_quiet(const toda_lattice *lattice)
{
    if (toda_warnings_count(toda_lattice_warnings(lattice)))
        fail_msg("%s", toda_warnings_message(toda_lattice_warnings(lattice), 0));
}

static toda_lattice *harmonic(size_t particles)
{
    toda_lattice *lattice = chain_new((toda_chain){
        .potential = TODA_POTENTIAL_HARMONIC, .ends = TODA_ENDS_FIXED, .particles = particles});
    shake(lattice, 1, 1);
    return lattice;
}

static toda_status run(toda_lattice *lattice, const toda_method *method,
                       toda_stepper_options options, double dt, uint64_t steps)
{
    options.size = sizeof options;
    toda_stepper *stepper;
    assert_ok(toda_stepper_new(&stepper, lattice, method, &options, &error));
    const toda_status status = toda_stepper_run(stepper, dt, steps, NULL, NULL);
    toda_stepper_free(stepper);
    return status;
}

static const toda_method *named(const char *name)
{
    const toda_method *method;
    assert_ok(toda_method_find(&method, name, &error));
    return method;
}

/* The amplitude is so small that the Toda bonds, which every method serves, are linear. */
static void one_step_foretells_what_every_method_does_in_many(void **unused)
{
    (void)unused;
    for (size_t m = 0; m < toda_method_count(); m++) {
        const toda_method *method = toda_method_at(m);
        int stable = 0, unstable = 0;
        for (int k = 0; k < 24 && !(method->flags & TODA_METHOD_IMPLICIT); k++) {
            toda_lattice *lattice =
                chain_new((toda_chain){.ends = TODA_ENDS_FIXED, .particles = 1});
            const toda_stepper_options options = {.fixed_step =
                                                      !!(method->flags & TODA_METHOD_ADAPTIVE)};
            const double dt = 0.1 * pow(1.25, k);
            shake(lattice, 1e-100, 1);
            const double start = energy_of(lattice);
            run(lattice, method, options, dt, 1);
            const bool is_foretold = warns(lattice, TODA_WARNING_UNSTABLE);
            const bool blows_up = run(lattice, method, options, dt, 200) != TODA_OK;
            const double growth = blows_up ? INFINITY : pow(energy_of(lattice) / start, 1.0 / 400);
            if (growth > 1.08 ? !is_foretold : growth < 1.03 && is_foretold)
                fail_msg("%s grows by %g at dt = %g", method->name, growth, dt);
            stable += growth < 1.03;
            unstable += growth > 1.08;
            toda_lattice_free(lattice);
        }
        if (method->flags & TODA_METHOD_NEEDS_LINEAR)
            assert_int_equal(stable, 24);
        else
            assert_true((stable && unstable) || (method->flags & TODA_METHOD_IMPLICIT));
    }
}

/* Verlet's limit is 2 over the highest frequency, which power iteration on the forces finds. */
static double highest_frequency(const toda_lattice *lattice)
{
    const toda_chain *chain = toda_lattice_chain(lattice);
    const size_t count = chain->particles;
    const bool is_fixed = chain->ends == TODA_ENDS_FIXED;
    double q[MOST_PARTICLES + 2] = {0}, size = 0;
    uint64_t seed = 1;
    for (size_t i = 1; i <= count; i++)
        q[i] = random_between(&seed, -1, 1);
    for (int round = 0; round < 1500; round++) {
        double pull[MOST_PARTICLES + 2] = {0};
        for (size_t n = !is_fixed; n <= count - (chain->ends == TODA_ENDS_FREE); n++) {
            const size_t next = n == count && !is_fixed ? 1 : n + 1;
            const double force = chain->springs[n - !is_fixed] * (q[next] - q[n]);
            pull[n] -= force;
            pull[next] += force;
        }
        size = 0;
        for (size_t i = 1; i <= count; i++) {
            q[i] = (pull[i] + chain->onsite_k2 * q[i]) / chain->masses[i - 1];
            size = fmax(size, fabs(q[i]));
        }
        for (size_t i = 1; i <= count; i++)
            q[i] /= size;
    }
    return sqrt(size);
}

static void the_limit_is_sharp_on_disordered_chains(void **unused)
{
    (void)unused;
    const size_t sizes[] = {1, 2, 3, 5, 8, 256, 300};
    for (size_t round = 0; round < 3 * COUNT_OF(sizes); round++) {
        const toda_chain chain = {.potential = TODA_POTENTIAL_HARMONIC,
                                  .ends = (toda_ends)(TODA_ENDS_FIXED + round % 3),
                                  .particles = sizes[round / 3],
                                  .onsite_k2 = 0.5,
                                  .drives = &(toda_drive){1, 0.1, 1, 0},
                                  .drive_count = 1};
        toda_lattice *lattice = disordered_chain_new(chain, round);
        const double limit = 2 / highest_frequency(lattice);
        toda_stepper *stepper = stepper_new(lattice, "sv2symp", (toda_stepper_options){0});
        assert_ok(toda_stepper_run(stepper, 0.998 * limit, 100, NULL, &error));
        expect_quiet(lattice);
        assert_ok(toda_stepper_step(stepper, -1.002 * limit, &error));
        assert_true(warns(lattice, TODA_WARNING_UNSTABLE));
        toda_stepper_free(stepper);
        toda_lattice_free(lattice);
    }
}

static void a_loop_of_single_steps_is_warned_once(void **unused)
{
    (void)unused;
    toda_lattice *lattice = harmonic(32);
    toda_stepper *stepper = stepper_new(lattice, "sv2symp", (toda_stepper_options){0});
    size_t told = 0;
    for (int step = 0; step < 300; step++) {
        assert_ok(toda_stepper_step(stepper, 1.01, &error));
        told += toda_warnings_count(toda_lattice_warnings(lattice));
        toda_warnings_clear(toda_lattice_warnings(lattice));
    }
    assert_int_equal(told, 2);
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
}

static void a_slow_gain_or_loss_is_a_runaway_but_no_instability(void **unused)
{
    (void)unused;
    const struct {
        const char *name;
        double dt;
    } cases[] = {{"midpointqp", 0.1}, {"rk4qp", 0.5}};
    for (size_t c = 0; c < COUNT_OF(cases); c++) {
        toda_lattice *lattice = harmonic(32);
        assert_int_equal(
            run(lattice, named(cases[c].name), (toda_stepper_options){0}, cases[c].dt, 6000),
            TODA_OK);
        assert_true(warns(lattice, TODA_WARNING_ENERGY));
        assert_false(warns(lattice, TODA_WARNING_UNSTABLE));
        toda_lattice_free(lattice);
    }
    toda_lattice *lattice = harmonic(32);
    run(lattice, named("fehlberg45"), (toda_stepper_options){.tolerance = 0.1}, 2000, 1);
    assert_true(warns(lattice, TODA_WARNING_ENERGY));
    toda_lattice_free(lattice);
}

static toda_status own_verlet(void *self, toda_frame *frame, double dt, uint64_t steps,
                              toda_error *error)
{
    (void)self;
    (void)error;
    for (uint64_t step = 0; step < steps; step++) {
        toda_frame_kick(frame, dt / 2, frame->x, frame->y);
        toda_frame_drift(frame, dt, frame->x, frame->y);
        toda_frame_kick(frame, dt / 2, frame->x, frame->y);
    }
    return TODA_OK;
}

static int own_spring(int64_t first, size_t count, const double *strain, double *energy,
                      double *slope, double *curvature, void *context)
{
    (void)first;
    const double stiffness = *(const double *)context;
    for (size_t i = 0; i < count; i++) {
        if (energy)
            energy[i] = stiffness * strain[i] * strain[i] / 2;
        if (slope)
            slope[i] = stiffness * strain[i];
    }
    assert_null(curvature);
    return 0;
}

static void a_users_method_or_potential_is_watched_too(void **unused)
{
    (void)unused;
    const toda_method own = {.size = sizeof own, .name = "own", .order = 2, .advance = own_verlet};
    double stiffness = 1;
    for (int round = 0; round < 4; round++) {
        const bool is_unstable = round % 2;
        toda_lattice *lattice = round < 2
                                    ? harmonic(32)
                                    : chain_new((toda_chain){.potential = TODA_POTENTIAL_CALLBACK,
                                                             .callback = own_spring,
                                                             .context = &stiffness,
                                                             .ends = TODA_ENDS_FIXED,
                                                             .particles = 32});
        shake(lattice, 1, 1);
        assert_int_equal(run(lattice, round < 2 ? &own : named("sv2symp"),
                             (toda_stepper_options){0}, is_unstable ? 1.01 : 0.3, 200),
                         TODA_OK);
        assert_int_equal(warns(lattice, TODA_WARNING_UNSTABLE), is_unstable);
        assert_int_equal(warns(lattice, TODA_WARNING_ENERGY), is_unstable);
        toda_lattice_free(lattice);
    }
}

static void members_and_baths_and_the_infinite_lattice_are_watched(void **unused)
{
    (void)unused;
    toda_lattice *lattice = harmonic(32), *members[9];
    for (size_t i = 0; i < 9; i++)
        members[i] = harmonic(32);
    toda_ensemble *ensemble;
    assert_ok(toda_ensemble_new(&ensemble, members, 9, named("sv2symp"), NULL, &error));
    assert_ok(toda_ensemble_run(ensemble, 1.01, 200, &error));
    for (size_t i = 0; i < 9; i++)
        assert_true(warns(members[i], TODA_WARNING_UNSTABLE) &&
                    warns(members[i], TODA_WARNING_ENERGY));
    toda_ensemble_free(ensemble);
    for (size_t i = 0; i < 9; i++)
        toda_lattice_free(members[i]);
    const toda_stepper_options bathed = {.baths = &(toda_bath){1, 1, 1}, .bath_count = 1};
    run(lattice, named("baoab"), bathed, 1.01, 200);
    assert_true(warns(lattice, TODA_WARNING_UNSTABLE) && !warns(lattice, TODA_WARNING_ENERGY));
    toda_lattice_free(lattice);

    assert_ok(toda_lattice_new(&lattice, NULL, &error));
    assert_ok(toda_lattice_add_kick(lattice, 0, 1e-6, &error));
    run(lattice, named("sv2symp"), (toda_stepper_options){0}, 1.01, 1);
    assert_true(warns(lattice, TODA_WARNING_UNSTABLE));
    toda_lattice_free(lattice);
}

/* With every term, and an edit that multiplies the energy. */
static void sound_runs_raise_no_alarm(void **unused)
{
    (void)unused;
    const char *const names[] = {"sv2symp", "rk4qp", "dopri87", "obabo", "nose-hoover"};
    uint64_t round = 0;
    for (toda_potential kind = 0; toda_potential_name(kind); kind = next_built_in(kind))
        for (int term = 0; term < 6; term++, round++) {
            toda_chain chain = example_chain(kind, (toda_ends)(TODA_ENDS_FIXED + round / 6 % 3), 6);
            chain.force = term == 1 ? 0.01 : 0;
            chain.damping = term == 2 ? 0.3 : 0;
            chain.onsite_cosine = term == 3 ? 0.5 : 0;
            chain.drives = &(toda_drive){1, 0.02, 1, 0};
            chain.drive_count = term == 4;
            toda_lattice *lattice = disordered_chain_new(chain, round);
            const toda_stepper_options options = {.baths = &(toda_bath){1, 1e-3, 1},
                                                  .bath_count = round % 5 >= 3};
            toda_stepper *stepper = stepper_new(lattice, names[round % 5], options);
            for (int part = 0; part < 3; part++) {
                if (part)
                    shake(lattice, part == 1 ? 0.001 : 0.03, round);
                assert_ok(toda_stepper_run(stepper, 0.05, 200, NULL, &error));
                assert_ok(toda_stepper_run(stepper, -0.05, 30, NULL, &error));
            }
            expect_quiet(lattice);
            toda_stepper_free(stepper);
            toda_lattice_free(lattice);
        }
}

/* Its energy is 0, and so is its kinetic energy at each turn. */
static void a_swing_in_a_double_well_raises_no_alarm(void **unused)
{
    (void)unused;
    for (uint64_t steps = 1; steps < 200; steps++) {
        toda_lattice *lattice = chain_new((toda_chain){.potential = TODA_POTENTIAL_HARMONIC,
                                                       .ends = TODA_ENDS_FREE,
                                                       .particles = 1,
                                                       .onsite_k2 = -1,
                                                       .onsite_k4 = 1});
        assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 1, 1, &(double){0.01}, NULL, &error));
        run(lattice, named("sv2symp"), (toda_stepper_options){0}, 0.05, steps);
        expect_quiet(lattice);
        toda_lattice_free(lattice);
    }
}

/* Each ring's highest frequency is known: 4 sin^2(k / 2) + 4 sin^2(k) peaks at 6.25. */
static void formulas_count_in_the_limit(void **unused)
{
    (void)unused;
    const toda_chain chains[] = {{.potential_formula = "r^2/2", .coupling_formula = "2:r^2/2"},
                                 {.potential_formula = "r^2/2", .force_formula = "-2.25*q"},
                                 {.potential_formula = "r^2/2", .onsite_formula = "2.25*q^2/2"}};
    for (size_t round = 0; round < 2 * COUNT_OF(chains); round++) {
        toda_chain chain = chains[round / 2];
        chain.ends = TODA_ENDS_PERIODIC;
        chain.particles = 300;
        toda_lattice *lattice = chain_new(chain);
        shake(lattice, 1, 1);
        run(lattice, named("sv2symp"), (toda_stepper_options){0}, round % 2 ? 0.805 : 0.799, 1);
        assert_int_equal(warns(lattice, TODA_WARNING_UNSTABLE), round % 2);
        toda_warnings_clear(toda_lattice_warnings(lattice));
        run(lattice, named("sv2symp"), (toda_stepper_options){0}, round % 2 ? 0.81 : 0.1, 200);
        assert_int_equal(warns(lattice, TODA_WARNING_ENERGY), round % 2 && !chain.force_formula);
        toda_lattice_free(lattice);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_step_foretells_what_every_method_does_in_many),
        cmocka_unit_test(the_limit_is_sharp_on_disordered_chains),
        cmocka_unit_test(a_loop_of_single_steps_is_warned_once),
        cmocka_unit_test(a_slow_gain_or_loss_is_a_runaway_but_no_instability),
        cmocka_unit_test(a_users_method_or_potential_is_watched_too),
        cmocka_unit_test(members_and_baths_and_the_infinite_lattice_are_watched),
        cmocka_unit_test(sound_runs_raise_no_alarm),
        cmocka_unit_test(a_swing_in_a_double_well_raises_no_alarm),
        cmocka_unit_test(formulas_count_in_the_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
