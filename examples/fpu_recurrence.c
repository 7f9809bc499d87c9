/* Fermi, Pasta, Ulam and Tsingou's experiment: 32 bonds with V = r^2/2 + r^3/12 between two walls
 * start in their longest mode. The energy spreads to a few other modes, and then comes back. */
#include <math.h>
#include <stdio.h>
#include <toda/toda.h>

typedef struct watch {
    toda_modes *modes;
    double period, start; /* mode 1's linear period, and its energy at time 0 */
    double best_share, best_periods;
} watch;

static int look(const toda_lattice *lattice, void *context)
{
    watch *seen = context;
    double energy;
    if (toda_modes_energies(seen->modes, lattice, 1, &energy, NULL))
        return 1;
    const double periods = toda_lattice_time(lattice) / seen->period;
    if (periods == 0)
        seen->start = energy;
    if (periods > 50 && energy / seen->start > seen->best_share) {
        seen->best_share = energy / seen->start;
        seen->best_periods = periods;
    }
    return 0;
}

static toda_status run(const char *method, double dt, toda_error *error)
{
    const toda_chain chain = {.size = sizeof chain,
                              .potential = TODA_POTENTIAL_ALPHA,
                              .alpha = 0.25,
                              .ends = TODA_ENDS_FIXED,
                              .particles = 31};
    toda_lattice *lattice = NULL;
    toda_stepper *stepper = NULL;
    watch seen = {0};
    const toda_observer observer = {.size = sizeof observer, .observe = look, .context = &seen};

    toda_status status = toda_lattice_new(&lattice, &chain, error);
    if (!status)
        status = toda_lattice_add_mode(lattice, 1, 1.0, 0.0, error);
    if (!status)
        status = toda_modes_new(&seen.modes, lattice, error);
    if (!status)
        status = toda_stepper_new_named(&stepper, lattice, method, NULL, error);
    if (!status) {
        seen.period = 2 * acos(-1) / toda_modes_frequency(seen.modes, 1);
        status = toda_stepper_advance(stepper, 200 * seen.period, dt, &observer, error);
    }
    if (!status)
        printf("%s, dt = %.3f: mode 1 regains %.1f%% of its energy at %.1f periods\n", method, dt,
               100 * seen.best_share, seen.best_periods);
    toda_stepper_free(stepper);
    toda_modes_free(seen.modes);
    toda_lattice_free(lattice);
    return status;
}

int main(void)
{
    toda_error error = {0};
    if (run("sv2symp", sqrt(0.125), &error) || run("kahanli8", 0.25, &error)) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }
    return 0;
}
