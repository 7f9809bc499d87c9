/* Long calls take other routes through tiles and strips than single steps. The bits must agree. */
#include "support/samples.h"

static void compare_with_single_steps(sample_chain sample, const char *name, toda_kernel kernel,
                                      int threads, uint64_t steps)
{
    toda_lattice *whole = sample_lattice(sample), *split = sample_lattice(sample);
    toda_stepper *one = stepper_if_supported(
        whole, method_named(name), (toda_stepper_options){.kernel = kernel, .threads = threads});
    toda_stepper *other =
        stepper_if_supported(split, method_named(name), (toda_stepper_options){.kernel = kernel});
    assert_true(one && other);
    /* Short calls take over what long ones left, and the other way round. */
    const uint64_t calls[] = {steps, 3, steps, 1};
    for (size_t i = 0; i < COUNT_OF(calls); i++)
        assert_ok(toda_stepper_run(one, 0.05, calls[i], NULL, &error));
    for (uint64_t step = 0; step < 2 * steps + 4; step++)
        assert_ok(toda_stepper_step(other, 0.05, &error));
    if (lattice_distance(whole, split) != 0)
        fail_msg("%s with the %s kernel differs by %g on %zu %s %s sites", name,
                 toda_kernel_name(kernel), lattice_distance(whole, split), sample.particles,
                 toda_ends_name(sample.ends), toda_potential_name(sample.potential));
    toda_stepper_free(one);
    toda_stepper_free(other);
    toda_lattice_free(whole);
    toda_lattice_free(split);
}

static void compare_at_length(size_t particles, uint64_t *seed)
{
    static const char *const names[] = {"sv2symp", "sb3a",  "saba2",    "srkn6b", "yoshida4",
                                        "rk4",     "rk4qp", "midpoint", "rkf45",  "midpointqp"};
    static const toda_potential potentials[] = {TODA_POTENTIAL_TODA, TODA_POTENTIAL_TODA,
                                                TODA_POTENTIAL_ALPHA, TODA_POTENTIAL_BETA,
                                                TODA_POTENTIAL_ALPHA_BETA};
    for (size_t m = 0; m < COUNT_OF(names); m++) {
        const toda_potential drawn = potentials[(size_t)random_between(seed, 0, 5)];
        const bool needs_toda = method_named(names[m])->variables == TODA_VARIABLES_AB;
        const sample_chain sample = {needs_toda ? TODA_POTENTIAL_TODA : drawn,
                                     (toda_ends)random_between(seed, 0, 5), particles, false,
                                     *seed};
        const uint64_t steps = (uint64_t)random_between(seed, 16, 36);
        for (toda_kernel kernel = TODA_KERNEL_PORTABLE + 1; toda_kernel_name(kernel); kernel++)
            if (toda_kernel_available(kernel))
                compare_with_single_steps(sample, names[m], kernel, 1 + (int)(particles % 2),
                                          steps);
    }
}

/* Walls fall in every row near the end of the last lane, for 2, 4 and 8 lanes. */
static void walls_may_stand_anywhere(void **unused)
{
    (void)unused;
    uint64_t seed = 11;
    for (size_t particles = 172; particles < 212; particles++)
        compare_at_length(particles, &seed);
    for (size_t particles = 348; particles < 390; particles++)
        compare_at_length(particles, &seed);
}

static void short_chains_fold(void **unused)
{
    (void)unused;
    uint64_t seed = 13;
    for (size_t particles = 187; particles < 191; particles++)
        compare_at_length(particles, &seed);
}

static void tiles_may_be_many(void **unused)
{
    (void)unused;
    const size_t lengths[] = {1663, 1665, 2048, 2561, 3333, 8190, 8193, 8195, 16401};
    uint64_t seed = 12;
    for (size_t i = 0; i < COUNT_OF(lengths); i++)
        compare_at_length(lengths[i], &seed);
}

/* An argument names the one test to run, for slow emulators. */
int main(int argc, char **argv)
{
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(walls_may_stand_anywhere),
        cmocka_unit_test(short_chains_fold),
        cmocka_unit_test(tiles_may_be_many),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
