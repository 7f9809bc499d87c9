/* An FPUT code that keeps its own q and p, and leaves the stepping to libtoda. It runs a beta
 * chain forwards, reverses every momentum by hand, and sees the first state come back. */
#include <math.h>
#include <stdio.h>
#include <toda/toda.h>

enum { N = 64, STEPS = 10000 };
static const double BETA = 1, DT = 0.05;

/* The code's own analysis works as before. The walls are at q = 0. */
static double energy(const double *q, const double *p)
{
    double sum = 0;
    for (int i = 0; i <= N; i++) {
        const double r = (i < N ? q[i] : 0) - (i > 0 ? q[i - 1] : 0);
        sum += r * r / 2 + BETA * r * r * r * r / 4 + (i < N ? p[i] * p[i] / 2 : 0);
    }
    return sum;
}

static toda_status there_and_back(toda_stepper *stepper, toda_error *error)
{
    double start[N], q[N], p[N] = {0};
    for (int i = 0; i < N; i++)
        q[i] = start[i] = 2 * sin(acos(-1) * (i + 1) / (N + 1));
    const double first_energy = energy(q, p);

    for (int leg = 0; leg < 2; leg++) {
        const toda_status status = toda_stepper_run_arrays(stepper, q, p, DT, STEPS, error);
        if (status != TODA_OK)
            return status;
        double distance = 0;
        for (int i = 0; i < N; i++) {
            distance = fmax(distance, fabs(q[i] - start[i]));
            p[i] = -p[i];
        }
        printf("%-5s distance from the start %.1e, energy error %.1e\n", leg ? "back" : "there",
               distance, fabs(energy(q, p) / first_energy - 1));
    }
    return TODA_OK;
}

int main(void)
{
    const toda_chain chain = {.size = sizeof chain,
                              .potential = TODA_POTENTIAL_BETA,
                              .beta = BETA,
                              .ends = TODA_ENDS_FIXED,
                              .particles = N};
    toda_lattice *lattice = NULL;
    toda_stepper *stepper = NULL;
    toda_error error;
    const int failed = toda_lattice_new(&lattice, &chain, &error) ||
                       toda_stepper_new_named(&stepper, lattice, "saba2c", NULL, &error) ||
                       there_and_back(stepper, &error);
    if (failed)
        fprintf(stderr, "%s\n", error.message);
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
    return failed;
}
