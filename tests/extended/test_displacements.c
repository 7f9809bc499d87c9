/* The double-double reference's q, and the forces that depend on it. */
#include "support/chains.h"

enum { SITES = 7, READ = SITES + 12 };

typedef struct reading {
    double q[READ], p[READ], estimate[READ];
} reading;

static reading solved(const toda_lattice *lattice, double time, int64_t first)
{
    toda_extended *extended;
    reading got;
    assert_ok(toda_extended_new(&extended, lattice, NULL, &error));
    assert_ok(toda_extended_advance(extended, time, &error));
    assert_ok(
        toda_extended_get(extended, TODA_VIEW_QP, first, READ, got.q, got.p, got.estimate, &error));
    toda_extended_free(extended);
    return got;
}

/* tau[n] = 1 + exp(2 kappa n + 2 t sinh kappa) gives q[n] = log(tau[n-1] / tau[n]), up to a shift
 * of the sites that the strains fix. */
static void a_soliton_leaves_its_step_in_q(void **state)
{
    (void)state;
    toda_lattice *lattice = chain_new((toda_chain){0});
    assert_ok(toda_lattice_set_solitons(lattice, &(toda_soliton){0.8, 0}, 1, 0, &error));
    const reading got = solved(lattice, 5, -15);
    for (int i = 0; i < READ; i++) {
        const double phase = 1.6 * (i - 15) + 10 * sinh(0.8);
        assert_near(got.q[i], log1p(exp(phase - 1.6)) - log1p(exp(phase)), 8e-15);
        assert_near(got.estimate[i], 0, 1e-15);
    }
    toda_lattice_free(lattice);
}

static void check_against_a_stepper(toda_chain chain)
{
    toda_lattice *lattice = disordered_chain_new(chain, 1);
    shake(lattice, 0.5, 2);
    assert_ok(toda_lattice_set(lattice, TODA_VIEW_STRAIN, 2, 1, &(double){0.3}, NULL, &error));
    const reading got = solved(lattice, 4, -5);
    reading stepped;
    advance(lattice, "rk4qp", 4, 0.0005);
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, -5, READ, stepped.q, stepped.p, &error));
    for (int i = 0; i < READ; i++) {
        assert_near(got.q[i], stepped.q[i], 1e-11);
        assert_near(got.p[i], stepped.p[i], 1e-11);
    }
    toda_lattice_free(lattice);
}

static void every_end_and_term_agrees_with_a_stepper(void **state)
{
    (void)state;
    const double values[] = {0.5, 1, 0.7, 1.2, 0.3, 0.9, 1.1, 0.6};
    for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++) {
        toda_chain chain = example_chain(TODA_POTENTIAL_TODA, ends, SITES);
        check_against_a_stepper(chain);
        chain.coefficients = (toda_coefficients[]){{TODA_PARAMETER_DECAY, values},
                                                   {TODA_PARAMETER_ONSITE_K4, values}};
        chain.coefficient_count = 2;
        chain.onsite_k2 = 0.4;
        chain.force = 0.2;
        chain.damping = 0.1;
        check_against_a_stepper(chain);
    }
}

/* The whole ring is one damped oscillator, which starts with no strain or momentum. */
static void a_pinned_ring_swings_as_one(void **state)
{
    (void)state;
    toda_lattice *lattice = chain_new((toda_chain){.ends = TODA_ENDS_PERIODIC,
                                                   .particles = SITES,
                                                   .onsite_k2 = 4.0625,
                                                   .force = 4.0625,
                                                   .damping = 0.5});
    const reading got = solved(lattice, 3, 1);
    for (int i = 0; i < READ; i++)
        assert_near(got.q[i], 1 - exp(-0.75) * (cos(6) + sin(6) / 8), 3e-16);
    toda_lattice_free(lattice);
}

static void written_displacements_count_as_exact(void **state)
{
    (void)state;
    const double q[SITES] = {1, 1e-20, -0.3, 1e-17, 0.7, -1e-19, 2};
    for (toda_ends ends = TODA_ENDS_WINDOW; ends <= TODA_ENDS_FREE; ends++) {
        toda_lattice *lattice = chain_new((toda_chain){.ends = ends, .particles = SITES});
        assert_ok(toda_lattice_set(lattice, TODA_VIEW_QP, 1, SITES, q, NULL, &error));
        const reading got = solved(lattice, 0, 1);
        for (int i = 0; i < SITES; i++)
            assert_near(got.q[i], q[i], 1e-31);
        toda_lattice_free(lattice);
    }
}

static int push(double time, size_t count, const double *q, const double *p, double *force,
                double *energies, void *context)
{
    (void)time, (void)count, (void)p, (void)context;
    force[0] = 1;
    if (energies)
        energies[0] = -q[0];
    return 0;
}

static void a_hook_is_refused(void **state)
{
    (void)state;
    toda_lattice *lattice =
        chain_new((toda_chain){.ends = TODA_ENDS_FREE, .particles = 2, .hook = push});
    toda_extended *extended;
    assert_refused(toda_extended_new(&extended, lattice, NULL, &error), TODA_ERROR_UNSUPPORTED,
                   "hook");
    toda_lattice_free(lattice);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_soliton_leaves_its_step_in_q),
                                       cmocka_unit_test(every_end_and_term_agrees_with_a_stepper),
                                       cmocka_unit_test(a_pinned_ring_swings_as_one),
                                       cmocka_unit_test(written_displacements_count_as_exact),
                                       cmocka_unit_test(a_hook_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
