/* Fermi, Pasta, Ulam and Tsingou's run: 32 bonds, V = r^2/2 + r^3/12, and the first mode at rest.
 */
#include "support/chains.h"

static void check_recurrence(const char *method, double dt, double share, double periods,
                             double period_digit)
{
    toda_lattice *lattice = chain_new((toda_chain){.potential = TODA_POTENTIAL_ALPHA,
                                                   .alpha = 0.25,
                                                   .ends = TODA_ENDS_FIXED,
                                                   .particles = 31});
    toda_stepper *stepper = stepper_new(lattice, method, (toda_stepper_options){0});
    toda_modes *modes;
    assert_ok(toda_lattice_add_mode(lattice, 1, 1, 0, &error));
    assert_ok(toda_modes_new(&modes, lattice, &error));
    const double period = PI / sin(PI / 64);
    double start, energy, lowest = 1, best = 0, best_time = 0;
    assert_ok(toda_modes_energies(modes, lattice, 1, &start, &error));
    assert_near(start, 32 * pow(sin(PI / 64), 2), 1e-16);
    while (toda_lattice_time(lattice) < 200 * period) {
        assert_ok(toda_stepper_step(stepper, dt, &error));
        assert_ok(toda_modes_energies(modes, lattice, 1, &energy, &error));
        lowest = fmin(lowest, energy / start);
        if (lowest < 0.1 && energy > best) {
            best = energy;
            best_time = toda_lattice_time(lattice);
        }
    }
    assert_near(best / start, share, 0.0005);
    assert_near(best_time / period, periods, period_digit / 2);
    toda_modes_free(modes);
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
}

static void verlet_recurs_after_157_periods(void **state)
{
    (void)state;
    check_recurrence("sv2symp", sqrt(0.125), 0.978, 157, 1);
}

static void the_true_motion_recurs_after_146_periods(void **state)
{
    (void)state;
    check_recurrence("kahanli8", 0.25, 0.981, 146.4, 0.1);
    check_recurrence("srkn11b", 0.125, 0.981, 146.4, 0.1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(verlet_recurs_after_157_periods),
        cmocka_unit_test(the_true_motion_recurs_after_146_periods),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
