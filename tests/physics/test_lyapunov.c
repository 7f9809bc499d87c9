#include "support/chains.h"

/* Estimates for a hot ring of 32 at t = 1e3, 1e4 and 1e5. */
static void estimate(toda_chain chain, double *exponents)
{
    chain.ends = TODA_ENDS_PERIODIC;
    chain.particles = 32;
    toda_lattice *lattice = chain_new(chain);
    toda_method *method = tangent_of("sb3a");
    toda_stepper *stepper;
    assert_ok(toda_lattice_set_thermal(lattice, 1, 1, &error));
    assert_ok(toda_stepper_new(&stepper, lattice, method, NULL, &error));
    for (int i = 0; i < 3; i++) {
        assert_ok(toda_stepper_advance(stepper, pow(10, 3 + i), 0.0625, NULL, &error));
        assert_ok(toda_tangent_lyapunov(stepper, &exponents[i], &error));
    }
    toda_stepper_free(stepper);
    toda_method_free(method);
    toda_lattice_free(lattice);
}

/* In an integrable chain, neighbours part linearly in time. With twice the step, the weak chaos of
 * the method itself shows before t = 1e5. */
static void the_toda_estimate_decays_as_log_t_over_t(void **state)
{
    (void)state;
    double exponents[3];
    estimate((toda_chain){0}, exponents);
    for (int i = 1; i < 3; i++)
        assert_near(pow(10, 3 + i) * exponents[i] - pow(10, 2 + i) * exponents[i - 1], log(10),
                    0.5);
}

static void a_hot_beta_chain_settles_above_zero(void **state)
{
    (void)state;
    double exponents[3];
    estimate((toda_chain){.potential = TODA_POTENTIAL_BETA, .beta = 1}, exponents);
    assert_true(exponents[2] > 0.03);
    assert_near(exponents[1] / exponents[2], 1, 0.15);
}

/* A particle at rest on the hump of a double well leaves it at the rate sqrt(-2 V''). */
static void a_saddle_has_its_closed_form(void **state)
{
    (void)state;
    toda_lattice *lattice = chain_new((toda_chain){
        .potential = TODA_POTENTIAL_ALPHA, .alpha = -1, .ends = TODA_ENDS_FIXED, .particles = 1});
    toda_method *method = tangent_of("kahanli8");
    toda_stepper *stepper;
    double exponent;
    assert_ok(toda_lattice_set(lattice, TODA_VIEW_STRAIN, 0, 2, (double[]){1, 1}, NULL, &error));
    assert_ok(toda_stepper_new(&stepper, lattice, method, NULL, &error));
    assert_ok(toda_tangent_set(stepper, (double[]){1, -1}, (double[]){sqrt(2)}, &error));
    assert_ok(toda_stepper_advance(stepper, 2000, 0.05, NULL, &error));
    assert_ok(toda_tangent_lyapunov(stepper, &exponent, &error));
    assert_near(exponent, sqrt(2), 1e-12);
    toda_stepper_free(stepper);
    toda_method_free(method);
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_toda_estimate_decays_as_log_t_over_t),
        cmocka_unit_test(a_hot_beta_chain_settles_above_zero),
        cmocka_unit_test(a_saddle_has_its_closed_form),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
