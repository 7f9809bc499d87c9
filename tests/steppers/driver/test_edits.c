/* What must outlive an edit or a read of the lattice. */
#include "support/chains.h"

#include <stdio.h>

enum { SITES = 16 };

static toda_stepper *thermostatted(toda_lattice *lattice)
{
    toda_bath baths[SITES];
    for (int i = 0; i < SITES; i++)
        baths[i] = (toda_bath){i + 1, 1, 1};
    return stepper_new(lattice, "nose-hoover",
                       (toda_stepper_options){.baths = baths, .bath_count = SITES});
}

static toda_lattice *cool_ring(void)
{
    toda_lattice *lattice = chain_new((toda_chain){.potential = TODA_POTENTIAL_BETA,
                                                   .beta = 1,
                                                   .ends = TODA_ENDS_PERIODIC,
                                                   .particles = SITES});
    shake(lattice, 0.3, 1);
    return lattice;
}

static void nose_hoover_reaches_its_temperature_through_edits(void **unused)
{
    (void)unused;
    enum { STEPS = 6000 };
    toda_lattice *lattice = cool_ring();
    toda_stepper *stepper = thermostatted(lattice);
    double q[SITES], p[SITES], temperature = 0;
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, SITES, q, p, &error));
    for (int step = 0; step < STEPS; step++) {
        assert_ok(toda_stepper_run_arrays(stepper, q, p, 0.02, 1, &error));
        double mean = 0;
        for (int i = 0; i < SITES; i++)
            mean += p[i] / SITES;
        for (int i = 0; i < SITES; i++) {
            temperature += p[i] * p[i] / (SITES * STEPS);
            p[i] -= mean;
        }
    }
    assert_near(temperature, 1, 0.03);
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
}

static double momentum_after_run(toda_stepper *stepper, const toda_lattice *lattice)
{
    double p;
    assert_ok(toda_stepper_run(stepper, 0.05, 50, NULL, &error));
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, 1, NULL, &p, &error));
    return p;
}

static void a_new_clock_or_seed_starts_the_thermostats_again(void **unused)
{
    (void)unused;
    toda_lattice *lattice = cool_ring();
    toda_stepper *stepper = thermostatted(lattice);
    const double first = momentum_after_run(stepper, lattice);
    shake(lattice, 0.3, 1);
    assert_ok(toda_lattice_set_clock(lattice, 0, 0, &error));
    assert_near(momentum_after_run(stepper, lattice), first, 1e-13);
    shake(lattice, 0.3, 1);
    assert_ok(toda_stepper_reseed(stepper, 1, &error));
    assert_near(momentum_after_run(stepper, lattice), first, 1e-13);
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
}

static void a_checkpoint_after_an_edit_keeps_the_thermostats(void **unused)
{
    (void)unused;
    toda_lattice *lattice = cool_ring(), *loaded;
    toda_stepper *stepper = thermostatted(lattice), *resumed;
    momentum_after_run(stepper, lattice);
    shake(lattice, 0.3, 2);
    assert_ok(toda_checkpoint_save(stepper, "test-edits.toda", NULL, 0, &error));
    assert_ok(toda_checkpoint_load(&loaded, &resumed, "test-edits.toda", NULL, &error));
    assert_int_equal(remove("test-edits.toda"), 0);
    assert_near(momentum_after_run(resumed, loaded), momentum_after_run(stepper, lattice), 0);
    toda_stepper_free(stepper);
    toda_stepper_free(resumed);
    toda_lattice_free(lattice);
    toda_lattice_free(loaded);
}

static int second_neighbours(double time, size_t count, const double *q, const double *p,
                             double *force, double *energies, void *context)
{
    (void)time;
    (void)p;
    (void)context;
    for (size_t i = 0; i < count; i++) {
        const size_t j = (i + 2) % count;
        const double strain = q[j] - q[i] + (j < i ? q[count] - q[0] : 0);
        force[i] += strain;
        force[j] -= strain;
        if (energies)
            energies[i] += strain * strain / 2;
    }
    return 0;
}

static void a_hook_knows_the_length_of_a_stretched_ring(void **unused)
{
    (void)unused;
    const char *const names[] = {"sv2symp", "dopri87", "gauss4", "obabo"};
    for (size_t round = 0; round < 2 * COUNT_OF(names); round++) {
        toda_lattice *lattice = chain_new((toda_chain){
            .potential = TODA_POTENTIAL_HARMONIC,
            .ends = TODA_ENDS_PERIODIC,
            .particles = SITES,
            .hook = second_neighbours,
            .hook_flags = TODA_HOOK_HAS_ENERGY | (round % 2 ? TODA_HOOK_IGNORES_MOMENTA : 0)});
        double values[SITES];
        for (int i = 0; i < SITES; i++)
            values[i] = 0.1;
        assert_ok(toda_lattice_set(lattice, TODA_VIEW_STRAIN, 1, SITES, values, NULL, &error));
        advance(lattice, names[round / 2], 1, 0.1);
        assert_near(energy_of(lattice), SITES * (0.1 * 0.1 + 0.2 * 0.2) / 2, 1e-14);
        assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, SITES, NULL, values, &error));
        for (int i = 0; i < SITES; i++)
            assert_near(values[i], 0, 1e-14);
        toda_lattice_free(lattice);
    }
}

enum { LONG = 201 };

/* The chain is its own mirror image, and its tails are far below the rounding of its middle. */
static void expect_mirrored_tails(const toda_lattice *lattice)
{
    double q[LONG];
    assert_ok(toda_lattice_get(lattice, TODA_VIEW_QP, 1, LONG, q, NULL, &error));
    assert_true(q[49] != 0 && fabs(q[49]) < 1e-25);
    for (int i = 0; i < LONG / 2; i++)
        assert_near(q[LONG - 1 - i], q[i], 1e-9 * fabs(q[i]));
}

static void a_breathers_tail_outlives_reads_edits_and_checkpoints(void **unused)
{
    (void)unused;
    for (toda_ends ends = TODA_ENDS_FIXED; ends <= TODA_ENDS_FREE; ends++) {
        toda_lattice *lattice = chain_new((toda_chain){.potential = TODA_POTENTIAL_HARMONIC,
                                                       .stiffness = 0.1,
                                                       .onsite_k2 = 1,
                                                       .onsite_k4 = 1,
                                                       .ends = ends,
                                                       .particles = LONG}),
                     *loaded;
        assert_ok(toda_lattice_add_kick(lattice, (LONG + 1) / 2, 1, &error));
        toda_stepper *stepper = stepper_new(lattice, "sb3a", (toda_stepper_options){0}), *resumed;
        assert_ok(toda_stepper_advance(stepper, 97.03, 0.1, NULL, &error));
        expect_mirrored_tails(lattice);
        assert_ok(toda_checkpoint_save(stepper, "test-edits.toda", NULL, 0, &error));
        assert_ok(toda_checkpoint_load(&loaded, &resumed, "test-edits.toda", NULL, &error));
        assert_int_equal(remove("test-edits.toda"), 0);
        expect_mirrored_tails(loaded);
        double q[LONG], p[LONG];
        assert_ok(toda_lattice_get(loaded, TODA_VIEW_QP, 1, LONG, q, p, &error));
        p[LONG / 2] += 0.01;
        assert_ok(toda_stepper_run_arrays(resumed, q, p, 0.1, 10, &error));
        advance(loaded, "sv2symp", 100, 0.05);
        expect_mirrored_tails(loaded);
        toda_stepper_free(stepper);
        toda_stepper_free(resumed);
        toda_lattice_free(lattice);
        toda_lattice_free(loaded);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nose_hoover_reaches_its_temperature_through_edits),
        cmocka_unit_test(a_new_clock_or_seed_starts_the_thermostats_again),
        cmocka_unit_test(a_checkpoint_after_an_edit_keeps_the_thermostats),
        cmocka_unit_test(a_hook_knows_the_length_of_a_stretched_ring),
        cmocka_unit_test(a_breathers_tail_outlives_reads_edits_and_checkpoints),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
