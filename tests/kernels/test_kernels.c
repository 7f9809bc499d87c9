#include "support/samples.h"

#include <fenv.h>

#include "kernels/kernels.h"
#include "model/arrays.h"
#include "state/lattice/state.h"

#define FOR_EACH_KERNEL(kernel)                                                                    \
    for (toda_kernel kernel = TODA_KERNEL_PORTABLE; toda_kernel_name(kernel); (kernel)++)          \
        if (toda_kernel_available(kernel))

static void the_toda_force_is_right_at_any_strain(void **unused)
{
    (void)unused;
    enum { COUNT = 20001 };
    static double strains[COUNT], slopes[COUNT];
    uint64_t seed = 5;
    for (int i = 0; i < COUNT; i++)
        strains[i] = (i % 2 ? 1 : -1) * exp(random_between(&seed, i % 4 < 2 ? -80 : -6, log(700)));
    const todai_law law = {TODAI_LAW_TODA, {1, 1}};
    FOR_EACH_KERNEL(kernel)
    {
        print_message("kernel %s\n", toda_kernel_name(kernel));
        todai_kernels_for(kernel)->slopes(&law, NULL, strains, slopes, COUNT);
        for (int i = 0; i < COUNT; i++) {
            const double r = strains[i];
            const double scale =
                fabs(r) < 1e-3 ? 2 * fabs(r) : fmax(1, exp(-r)) * (1 + fabs(r) / 2);
            assert_near(slopes[i], -expm1(-r), 3e-16 * scale);
        }
    }
}

/* Kernels choose a formula for many bonds at once, so one violent bond must be noticed anywhere. */
static void one_extreme_strain_changes_only_its_own_force(void **unused)
{
    (void)unused;
    enum { COUNT = 39 };
    const double extreme[] = {-710, -1e5, -1e300, NAN, -NAN, 0, 0.35, 699.5, 720, 1e5, 1e12};
    const todai_law law = {TODAI_LAW_TODA, {1, 1}};
    double strains[COUNT], calm[COUNT], slopes[COUNT];
    for (int i = 0; i < COUNT; i++)
        strains[i] = 0.345 * (2 * i - COUNT) / COUNT;
    FOR_EACH_KERNEL(kernel)
    {
        todai_kernels_for(kernel)->slopes(&law, NULL, strains, calm, COUNT);
        for (size_t round = 0; round < COUNT * COUNT_OF(extreme); round++) {
            const size_t at = round % COUNT;
            const double r = extreme[round / COUNT];
            memcpy(slopes, strains, sizeof slopes);
            slopes[at] = r;
            todai_kernels_for(kernel)->slopes(&law, NULL, slopes, slopes, COUNT);
            if (r >= 0)
                assert_near(slopes[at], -expm1(-r), r == 0 || r > 1 ? 0 : 3e-16);
            else
                assert_false(isfinite(slopes[at]));
            slopes[at] = calm[at];
            assert_memory_equal(slopes, calm, sizeof calm);
        }
    }
}

static void vector_laws_match_the_scalar_formulas(void **unused)
{
    (void)unused;
    const toda_chain chains[] = {
        {.stiffness = 2, .decay = -0.7},
        {.potential = TODA_POTENTIAL_ALPHA_BETA, .stiffness = 2, .alpha = 0.3, .beta = 0.8},
        {.potential = TODA_POTENTIAL_MORSE, .stiffness = 2, .decay = 1.2},
        {.potential = TODA_POTENTIAL_LENNARD_JONES, .stiffness = 2, .spacing = 3},
        {.potential = TODA_POTENTIAL_HERTZ, .stiffness = 2},
        {.potential = TODA_POTENTIAL_HERTZ, .exponent = 3.3, .overlap = 0.4},
    };
    const double strains[] = {-1, -0.5, -0.1, -1e-9, 0, 1e-9, 0.1, 0.3, 0.5, 1, 4};
    enum { COUNT = COUNT_OF(strains) };
    for (size_t c = 0; c < COUNT_OF(chains); c++) {
        toda_chain chain = chains[c];
        chain.size = sizeof chain;
        toda_lattice *lattice;
        assert_ok(toda_lattice_new(&lattice, &chain, &error));
        double expected[2][COUNT], actual[2][COUNT];
        assert_ok(toda_lattice_potential(lattice, 0, COUNT, strains, NULL, expected[0], expected[1],
                                         &error));
        FOR_EACH_KERNEL(kernel)
        {
            for (int d = 0; d < 2; d++)
                todai_bond_derivatives(lattice->model, todai_kernels_for(kernel), dd_of(0), 0,
                                       (todai_span){0, COUNT}, TODAI_SLOPE + d, strains, actual[d]);
            assert_true(actual[0][4] == 0);
            for (int d = 0; d < 2; d++)
                for (int i = 0; i < COUNT; i++)
                    assert_near(actual[d][i], expected[d][i], 4e-15 * (1 + fabs(expected[d][i])));
        }
        toda_lattice_free(lattice);
    }
}

/* NULL if the method does not serve the chain. */
static toda_lattice *after_steps(sample_chain sample, const toda_method *method, toda_kernel kernel)
{
    toda_lattice *lattice = sample_lattice(sample);
    toda_stepper *stepper = stepper_if_supported(
        lattice, method, (toda_stepper_options){.kernel = kernel, .fixed_step = 1});
    if (!stepper) {
        toda_lattice_free(lattice);
        return NULL;
    }
    assert_ok(toda_stepper_run(stepper, 0.1, 6, NULL, &error));
    toda_stepper_free(stepper);
    return lattice;
}

static void every_kernel_matches_the_plain_one(void **unused)
{
    (void)unused;
    const size_t lengths[] = {1, 2, 3, 7, 8, 9, 33, 150, 531};
    enum { ROUNDS = 40 };
    uint64_t seed = 11;
    for (size_t m = 0; m < toda_method_count(); m++) {
        int refused = 0;
        for (int round = 0; round < ROUNDS; round++) {
            const sample_chain sample = {round < 20 ? TODA_POTENTIAL_TODA
                                                    : (toda_potential)(round % 10),
                                         (toda_ends)random_between(&seed, 0, 5),
                                         lengths[round % COUNT_OF(lengths)], round % 4 == 3, seed};
            toda_lattice *plain = after_steps(sample, toda_method_at(m), TODA_KERNEL_PORTABLE);
            if (!plain) {
                refused++;
                continue;
            }
            FOR_EACH_KERNEL(kernel)
            {
                toda_lattice *tuned = after_steps(sample, toda_method_at(m), kernel);
                assert_non_null(tuned);
                assert_near(lattice_distance(tuned, plain), 0, 1e-13);
                toda_lattice_free(tuned);
            }
            toda_lattice_free(plain);
        }
        if (refused)
            print_message("%s refused %d of %d chains\n", toda_method_at(m)->name, refused, ROUNDS);
        /* Every method serves finite Toda chains with unit weights, which are a quarter of these.
         */
        assert_in_range(refused, 0, ROUNDS * 3 / 4);
    }
}

static void the_floating_point_mode_comes_back(void **unused)
{
    (void)unused;
    const sample_chain sample = {.ends = TODA_ENDS_FIXED, .particles = 300};
    fesetround(FE_UPWARD);
    toda_lattice_free(after_steps(sample, method_named("rk4"), TODA_KERNEL_AUTO));
    toda_lattice_free(after_steps(sample, method_named("baoab"), TODA_KERNEL_AUTO));
    volatile double smallest_normal = 0x1p-1022, one = 1;
    assert_true(smallest_normal / 4 > 0);
    assert_true(one + smallest_normal > 1);
    fesetround(FE_TONEAREST);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_toda_force_is_right_at_any_strain),
        cmocka_unit_test(one_extreme_strain_changes_only_its_own_force),
        cmocka_unit_test(vector_laws_match_the_scalar_formulas),
        cmocka_unit_test(every_kernel_matches_the_plain_one),
        cmocka_unit_test(the_floating_point_mode_comes_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
