/* An FPUT code that keeps its own q and p. It starts an alpha chain in its lowest mode, and prints
 * the energies of the first modes as the energy spreads and comes back. */
#include <math.h>
#include <stdio.h>
#include <toda/toda.h>

enum { N = 31, SHOWN = 4 };

int main(void)
{
    double q[N], p[N] = {0}, energies[SHOWN];
    for (int i = 0; i < N; i++)
        q[i] = sin(acos(-1) * (i + 1) / (N + 1));

    const toda_chain chain = {.size = sizeof chain,
                              .potential = TODA_POTENTIAL_ALPHA,
                              .alpha = 0.25,
                              .ends = TODA_ENDS_FIXED,
                              .particles = N};
    toda_lattice *lattice = NULL;
    toda_stepper *stepper = NULL;
    toda_modes *modes = NULL;
    toda_error error;
    int failed = toda_lattice_new(&lattice, &chain, &error) ||
                 toda_stepper_new_named(&stepper, lattice, "sb3a", NULL, &error) ||
                 toda_modes_new(&modes, lattice, &error);

    for (int sample = 0; sample < 10 && !failed; sample++) {
        failed = toda_stepper_run_arrays(stepper, q, p, 0.1, 9370, &error) ||
                 toda_modes_energies(modes, lattice, SHOWN, energies, &error);
        if (!failed)
            printf("t = %4.0f  %.4f %.4f %.4f %.4f\n", toda_lattice_time(lattice), energies[0],
                   energies[1], energies[2], energies[3]);
    }
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    toda_modes_free(modes);
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
    return failed;
}
