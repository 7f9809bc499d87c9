/* How rounding errors grow on hot Toda rings, against the exact solution.
 *
 *     cc -O2 taylor_rounding.c $(pkg-config --cflags --libs toda) -lm && ./a.out [RINGS [DECADES]]
 *
 * It prints the geometric mean over the rings of the largest error in a strain or momentum, at
 * t = 100, 1000 and so on, and the power of t over the last two decades. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <toda/toda.h>

enum { SITES = 16, MOST_DECADES = 5 };

typedef struct entrant {
    const char *method;
    double dt; /* short enough for rounding to outweigh the method's own error */
    int compensated;
    double log_errors[MOST_DECADES];
} entrant;

static void must(toda_status status, const toda_error *error)
{
    if (status != TODA_OK) {
        fprintf(stderr, "%s\n", error->message);
        exit(EXIT_FAILURE);
    }
}

static void race(entrant *runner, const toda_lattice *data, int decades, const double *times,
                 const double *true_r, const double *true_p)
{
    toda_error error;
    toda_lattice *lattice;
    toda_stepper *stepper;
    const toda_stepper_options options = {.size = sizeof options,
                                          .compensated = runner->compensated};
    must(toda_lattice_clone(&lattice, data, &error), &error);
    must(toda_stepper_new_named(&stepper, lattice, runner->method, &options, &error), &error);
    for (int k = 0; k < decades; k++) {
        double r[SITES], p[SITES], miss = 0;
        must(toda_stepper_advance(stepper, times[k], runner->dt, NULL, &error), &error);
        must(toda_lattice_get(lattice, TODA_VIEW_STRAIN, 1, SITES, r, p, &error), &error);
        for (int i = 0; i < SITES; i++)
            miss = fmax(
                miss, fmax(fabs(r[i] - true_r[k * SITES + i]), fabs(p[i] - true_p[k * SITES + i])));
        runner->log_errors[k] += log10(miss);
    }
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
}

static void race_all(entrant *runners, uint64_t seed, int decades)
{
    static const double times[MOST_DECADES] = {1e2, 1e3, 1e4, 1e5, 1e6};
    const toda_chain chain = {.size = sizeof chain, .ends = TODA_ENDS_PERIODIC, .particles = SITES};
    double r[MOST_DECADES * SITES], p[MOST_DECADES * SITES];
    toda_error error;
    toda_lattice *data;
    toda_ring *ring;
    must(toda_lattice_new(&data, &chain, &error), &error);
    must(toda_lattice_set_thermal(data, 1, seed, &error), &error);
    must(toda_ring_new(&ring, data, NULL, &error), &error);
    must(toda_ring_solve_times(ring, (size_t)decades, times, TODA_VIEW_STRAIN, 1, SITES, r, p, NULL,
                               &error),
         &error);
    for (entrant *runner = runners; runner->method; runner++)
        race(runner, data, decades, times, r, p);
    toda_ring_free(ring);
    toda_lattice_free(data);
}

int main(int count, char **arguments)
{
    const long rings = count > 1 ? strtol(arguments[1], NULL, 10) : 8;
    const long decades = count > 2 ? strtol(arguments[2], NULL, 10) : 3;
    if (rings < 1 || decades < 3 || decades > MOST_DECADES) {
        fprintf(stderr, "give at least 1 ring, and 3 to %d decades\n", MOST_DECADES);
        return 2;
    }
    entrant runners[] = {{"taylor", 0, 0, {0}},           {"taylor", 0, 1, {0}},
                         {"srkn14a", 0x1p-7, 1, {0}},     {"a19", 0x1p-6, 1, {0}},
                         {"sofroniou10", 0x1p-5, 1, {0}}, {NULL, 0, 0, {0}}};
    for (long seed = 0; seed < rings; seed++)
        race_all(runners, (uint64_t)seed, (int)decades);
    for (const entrant *runner = runners; runner->method; runner++) {
        const double *logs = runner->log_errors;
        printf("| `%s`%s |", runner->method, runner->compensated ? ", compensated" : "");
        if (runner->dt == 0)
            printf(" free |");
        else
            printf(" %g |", runner->dt);
        for (long k = 0; k < decades; k++)
            printf(" %.1e |", pow(10, logs[k] / (double)rings));
        printf(" %.2f |\n", (logs[decades - 1] - logs[decades - 3]) / 2 / (double)rings);
    }
    return EXIT_SUCCESS;
}
