/* Prints the nanoseconds that one measurement takes: observables JOB POTENTIAL ENDS N.
 * observables.py sets these beside SciPy's transforms and a Verlet step. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <toda/toda.h>

typedef struct subject {
    toda_lattice *lattice;
    toda_stepper *stepper;
    toda_modes *modes;
    size_t count;
    double *values;
    toda_error error;
} subject;

static toda_status verlet(subject *s, long rounds)
{
    return toda_stepper_run(s->stepper, 0.05, (uint64_t)rounds, NULL, &s->error);
}

static toda_status measure(subject *s, char job, long round)
{
    double entropy;
    switch (job) {
    case 'm':
        return toda_modes_energies(s->modes, s->lattice, s->count, s->values, &s->error);
    case 's':
        toda_modes_energies(s->modes, s->lattice, s->count, s->values, &s->error);
        return toda_spectral_entropy(s->count, s->values, &entropy, &s->error);
    case 'e':
        return toda_lattice_energy(s->lattice, s->values, &s->error);
    case 'c':
        return toda_lattice_heat_currents(s->lattice, 1, s->count, s->values, &s->error);
    case 'i':
        return toda_lattice_integrals(s->lattice, 4, s->values, &s->error);
    case 't':
        return toda_lattice_set_thermal(s->lattice, 1, (uint64_t)round, &s->error);
    case 'd':
        return toda_lattice_draw_thermal(
            s->lattice, &(toda_thermal){sizeof(toda_thermal), 1, .seed = (uint64_t)round},
            &s->error);
    default:
        return toda_error_set(&s->error, TODA_ERROR_UNKNOWN_NAME, "no such job");
    }
}

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static toda_status time_job(subject *s, const char *job, double *best)
{
    toda_status status = TODA_OK;
    *best = INFINITY;
    for (long rounds = 1, timed = 0; !status && timed < 7;) {
        const double start = seconds();
        if (strcmp(job, "verlet") == 0)
            status = verlet(s, rounds);
        else
            for (long round = 0; !status && round < rounds; round++)
                status = measure(s, job[0], round);
        const double spent = seconds() - start;
        if (spent < 0.002) {
            rounds *= 2;
            continue;
        }
        *best = fmin(*best, spent / (double)rounds);
        timed++;
    }
    return status;
}

int main(int argc, char **argv)
{
    if (argc != 5)
        return 2;
    toda_chain chain = {.size = sizeof chain, .particles = strtoul(argv[4], NULL, 10)};
    while (toda_potential_name(chain.potential) &&
           strcmp(toda_potential_name(chain.potential), argv[2]) != 0)
        chain.potential++;
    while (toda_ends_name(chain.ends) && strcmp(toda_ends_name(chain.ends), argv[3]) != 0)
        chain.ends++;
    chain.alpha = chain.potential == TODA_POTENTIAL_ALPHA ? 0.1 : 0;
    chain.beta = chain.potential == TODA_POTENTIAL_BETA;
    subject s = {.count = chain.particles, .values = calloc(chain.particles + 4, sizeof(double))};
    double best;
    const int failed = toda_lattice_new(&s.lattice, &chain, &s.error) ||
                       toda_lattice_add_mode_packet(s.lattice, 1, s.count - 1,
                                                    0.2 * (double)s.count, 1, &s.error) ||
                       toda_modes_new(&s.modes, s.lattice, &s.error) ||
                       toda_stepper_new_named(&s.stepper, s.lattice, "sv2symp", NULL, &s.error) ||
                       time_job(&s, argv[1], &best);
    failed ? fprintf(stderr, "%s\n", s.error.message) : printf("%.1f\n", 1e9 * best);
    toda_stepper_free(s.stepper);
    toda_modes_free(s.modes);
    toda_lattice_free(s.lattice);
    free(s.values);
    return failed;
}
