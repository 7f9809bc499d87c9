#include "support/samples.h"

enum { MEMBERS = 19 };

/* Member 5 differs in length and member 6 in its masses, so groups are mixed. */
static toda_lattice *member_lattice(sample_chain sample, size_t index)
{
    sample.seed = index;
    sample.particles += index == 5;
    sample.weighted = sample.weighted || index == 6;
    return sample_lattice(sample);
}

static void compare_with_single_runs(sample_chain sample, const toda_method *method,
                                     toda_stepper_options options)
{
    toda_lattice *lattices[MEMBERS];
    for (size_t i = 0; i < MEMBERS; i++)
        lattices[i] = member_lattice(sample, i);
    toda_ensemble *ensemble;
    options.size = sizeof options;
    assert_ok(toda_ensemble_new(&ensemble, lattices, MEMBERS, method, &options, &error));
    assert_ok(toda_ensemble_run(ensemble, 0.05, 7, &error));
    assert_ok(toda_ensemble_advance(ensemble, 1.02, 0.05, &error));
    for (size_t i = 0; i < MEMBERS; i++, options.seed++) {
        toda_lattice *alone = member_lattice(sample, i);
        toda_stepper *stepper = stepper_if_supported(alone, method, options);
        assert_ok(toda_stepper_run(stepper, 0.05, 7, NULL, &error));
        assert_ok(toda_stepper_advance(stepper, 1.02, 0.05, NULL, &error));
        assert_ok(toda_ensemble_status(ensemble, i, &error));
        assert_near(lattice_distance(lattices[i], alone), 0, 0);
        assert_int_equal(toda_lattice_steps(lattices[i]), toda_lattice_steps(alone));
        toda_stepper_free(stepper);
        toda_lattice_free(alone);
        toda_lattice_free(lattices[i]);
    }
    toda_ensemble_free(ensemble);
}

static void members_get_the_bits_of_single_runs(void **unused)
{
    (void)unused;
    const char *const names[] = {"sv2symp", "sb3a",  "srkn6b",    "saba2",
                                 "saba2c",  "rk4qp", "fehlberg78"};
    const size_t lengths[] = {1, 2, 3, 32, 45, 90};
    uint64_t seed = 9;
    for (size_t round = 0; round < 140; round++) {
        const toda_potential potential =
            round % 2 ? TODA_POTENTIAL_BETA : (toda_potential)random_between(&seed, 0, 10);
        const sample_chain sample = {potential, (toda_ends)(round % 5),
                                     lengths[(size_t)random_between(&seed, 0, 6)], round % 11 == 0,
                                     0};
        const toda_kernel kernel = (toda_kernel)random_between(&seed, 0, 5);
        compare_with_single_runs(sample, method_named(names[round % COUNT_OF(names)]),
                                 (toda_stepper_options){.kernel = toda_kernel_available(kernel)
                                                                      ? kernel
                                                                      : TODA_KERNEL_AUTO,
                                                        .threads = round % 8 ? 1 : 2});
    }
    const toda_bath bath = {2, 0.5, 1};
    compare_with_single_runs(
        (sample_chain){TODA_POTENTIAL_BETA, TODA_ENDS_FREE, 4, false, 0}, method_named("baoab"),
        (toda_stepper_options){.baths = &bath, .bath_count = 1, .seed = 7, .threads = 2});
}

static void one_blow_up_spoils_no_other_member(void **unused)
{
    (void)unused;
    const sample_chain sample = {TODA_POTENTIAL_ALPHA, TODA_ENDS_FIXED, 12, false, 0};
    toda_lattice *lattices[4];
    toda_stepper *steppers[4];
    for (size_t i = 0; i < 4; i++) {
        lattices[i] = sample_lattice(sample);
        steppers[i] =
            stepper_if_supported(lattices[i], method_named("sv2symp"), (toda_stepper_options){0});
        if (i % 2)
            assert_ok(
                toda_lattice_set(lattices[i], TODA_VIEW_QP, 4, 1, NULL, &(double){9}, &error));
    }
    toda_ensemble *ensemble;
    assert_ok(toda_ensemble_from_steppers(&ensemble, steppers, 2, 1, &error));
    assert_ok(toda_ensemble_run(ensemble, 0.1, 5000, &error));
    assert_ok(toda_ensemble_status(ensemble, 0, &error));
    assert_refused(toda_ensemble_status(ensemble, 1, &error), TODA_ERROR_BLOWUP, "blew up");
    for (size_t i = 0; i < 2; i++) {
        toda_stepper_run(steppers[2 + i], 0.1, 5000, NULL, NULL);
        assert_near(lattice_distance(lattices[i], lattices[2 + i]), 0, 0);
        assert_near(toda_lattice_time(lattices[i]), toda_lattice_time(lattices[2 + i]), 0);
    }
    assert_ok(toda_lattice_clear(lattices[1], &error));
    assert_ok(toda_ensemble_status(ensemble, 1, &error));
    assert_refused(toda_ensemble_run(ensemble, 0, 1, &error), TODA_ERROR_ARGUMENT, "dt");
    toda_ensemble_free(ensemble);

    toda_lattice *const twice[] = {lattices[0], lattices[0]};
    assert_refused(toda_ensemble_new(&ensemble, twice, 2, method_named("sb3a"), NULL, &error),
                   TODA_ERROR_ARGUMENT, "distinct");
    for (long successes = 0; !ensemble; successes++) {
        fail_allocation_after(successes);
        const toda_status status =
            toda_ensemble_new(&ensemble, lattices, 2, method_named("sb3a"), NULL, NULL);
        assert_int_equal(status, ensemble ? TODA_OK : TODA_ERROR_MEMORY);
    }
    fail_allocation_after(-1);
    toda_ensemble_free(ensemble);
    for (size_t i = 0; i < 4; i++) {
        toda_stepper_free(steppers[i]);
        toda_lattice_free(lattices[i]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(members_get_the_bits_of_single_runs),
        cmocka_unit_test(one_blow_up_spoils_no_other_member),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
