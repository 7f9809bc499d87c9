/* A driver with a stopping rule of its own. It steps a soliton on the infinite lattice, and times
 * its peak past two gates. The exact speed is sinh(kappa) / kappa. */
#include <math.h>
#include <stdio.h>
#include <toda/toda.h>

static const double KAPPA = 0.8, DT = 0.01;
enum { FIRST_GATE = -20, SECOND_GATE = -120 };

/* Steps until a[gate] has peaked, and finds when from a parabola through the last three values. */
static toda_status run_to_gate(toda_stepper *stepper, const toda_lattice *lattice, int64_t gate,
                               double *time, toda_error *error)
{
    double before = 0, peak = 0, after = 0;
    while (peak < 0.6 || after > peak) {
        before = peak;
        peak = after;
        toda_status status = toda_stepper_step(stepper, DT, error);
        if (status == TODA_OK)
            status = toda_lattice_get(lattice, TODA_VIEW_AB, gate, 1, &after, NULL, error);
        if (status != TODA_OK)
            return status;
    }
    const double shift = (before - after) / (2 * (before - 2 * peak + after));
    *time = toda_lattice_time(lattice) + (shift - 1) * DT;
    return TODA_OK;
}

int main(void)
{
    const toda_soliton soliton = {.kappa = KAPPA, .position = 0};
    toda_lattice *lattice = NULL;
    toda_stepper *stepper = NULL;
    toda_error error;
    double first = 0, second = 0;
    const int failed = toda_lattice_new(&lattice, NULL, &error) ||
                       toda_lattice_set_solitons(lattice, &soliton, 1, 0, &error) ||
                       toda_stepper_new_named(&stepper, lattice, "rk4", NULL, &error) ||
                       run_to_gate(stepper, lattice, FIRST_GATE, &first, &error) ||
                       run_to_gate(stepper, lattice, SECOND_GATE, &second, &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    else
        printf("measured speed %.6f, exact speed %.6f\n",
               (FIRST_GATE - SECOND_GATE) / (second - first), sinh(KAPPA) / KAPPA);
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
    return failed;
}
