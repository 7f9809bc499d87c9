/* Second neighbours, through the force hook. A wave on a harmonic ring with springs of 1 to the
 * nearest neighbours and of K to the next has omega^2 = 4 sin^2(theta / 2) + 4 K sin^2(theta). */
#include <math.h>
#include <stdio.h>
#include <toda/toda.h>

enum { PARTICLES = 32, MODE = 3 };

static int second_neighbours(double time, size_t count, const double *q, const double *p,
                             double *force, double *energies, void *context)
{
    (void)time;
    (void)p;
    const double stiffness = *(const double *)context;
    /* On a ring, q[count] is the first particle after one turn. */
    const double length = q[count] - q[0];
    for (size_t i = 0; i < count; i++) {
        const size_t j = (i + 2) % count;
        const double strain = q[j] - q[i] + (j < i ? length : 0);
        force[i] += stiffness * strain;
        force[j] -= stiffness * strain;
        if (energies) {
            energies[i] += stiffness * strain * strain / 4;
            energies[j] += stiffness * strain * strain / 4;
        }
    }
    return 0;
}

int main(void)
{
    double stiffness = 0.3, q[PARTICLES], p[PARTICLES] = {0}, before, after;
    const double theta = 2 * acos(-1) * MODE / PARTICLES, time = 2;
    const toda_chain chain = {.size = sizeof chain,
                              .potential = TODA_POTENTIAL_HARMONIC,
                              .ends = TODA_ENDS_PERIODIC,
                              .particles = PARTICLES,
                              .hook = second_neighbours,
                              .hook_context = &stiffness,
                              .hook_flags = TODA_HOOK_HAS_ENERGY | TODA_HOOK_IGNORES_MOMENTA};
    for (int i = 0; i < PARTICLES; i++)
        q[i] = cos(theta * i);

    toda_lattice *lattice = NULL;
    toda_stepper *stepper = NULL;
    toda_error error;
    const int failed = toda_lattice_new(&lattice, &chain, &error) ||
                       toda_lattice_set(lattice, TODA_VIEW_QP, 1, PARTICLES, q, p, &error) ||
                       toda_lattice_energy(lattice, &before, &error) ||
                       toda_stepper_new_named(&stepper, lattice, "srkn6b", NULL, &error) ||
                       toda_stepper_advance(stepper, time, 0.05, NULL, &error) ||
                       toda_lattice_get(lattice, TODA_VIEW_QP, 1, 1, q, NULL, &error) ||
                       toda_lattice_energy(lattice, &after, &error);
    if (failed) {
        fprintf(stderr, "%s\n", error.message);
    } else {
        /* The wave stands, so the first particle is at cos(omega t). */
        printf("frequency %.8f, in theory %.8f\n", acos(q[0]) / time,
               2 * sqrt(pow(sin(theta / 2), 2) + stiffness * pow(sin(theta), 2)));
        printf("energy %.8f, at the start %.8f\n", after, before);
    }
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
    return failed;
}
