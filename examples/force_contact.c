/* Contact damping, through the force hook. Beads repel each other with a linear spring while they
 * overlap, and a dashpot acts meanwhile. Two of them then part more slowly than they met, by the
 * factor exp(-pi z / sqrt(1 - z^2)), where z is the contact's damping ratio. */
#include <math.h>
#include <stdio.h>
#include <toda/toda.h>

/* For a chain of any length, with unit masses. */
static int dashpots(double time, size_t count, const double *q, const double *p, double *force,
                    double *energies, // NOLINT(readability-non-const-parameter)
                    void *context)
{
    (void)time;
    (void)energies;
    const double viscosity = *(const double *)context;
    for (size_t i = 0; i + 1 < count; i++) {
        const double drag = q[i + 1] < q[i] ? viscosity * (p[i + 1] - p[i]) : 0;
        force[i] += drag;
        force[i + 1] -= drag;
    }
    return 0;
}

int main(void)
{
    double viscosity = 0.2, q[] = {0, 0.5}, p[] = {1, 0};
    const toda_chain chain = {.size = sizeof chain,
                              .potential = TODA_POTENTIAL_HERTZ,
                              .exponent = 2,
                              .ends = TODA_ENDS_FREE,
                              .particles = 2,
                              .hook = dashpots,
                              .hook_context = &viscosity};
    toda_lattice *lattice = NULL;
    toda_stepper *stepper = NULL;
    toda_error error;
    /* The force jumps when the beads touch, and an adaptive method finds that moment. */
    const int failed = toda_lattice_new(&lattice, &chain, &error) ||
                       toda_lattice_set(lattice, TODA_VIEW_QP, 1, 2, q, p, &error) ||
                       toda_stepper_new_named(&stepper, lattice, "dopri87", NULL, &error) ||
                       toda_stepper_advance(stepper, 5, 0, NULL, &error) ||
                       toda_lattice_get(lattice, TODA_VIEW_QP, 1, 2, q, p, &error);
    if (failed) {
        fprintf(stderr, "%s\n", error.message);
    } else {
        const double ratio = viscosity / sqrt(2);
        printf("restitution %.8f, in theory %.8f\n", p[1] - p[0],
               exp(-acos(-1) * ratio / sqrt(1 - ratio * ratio)));
    }
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
    return failed;
}
