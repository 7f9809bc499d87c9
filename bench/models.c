/* Prints two tables: what each model and its observables cost,
 * and how far each kind of bath is off at a long step.
 *
 *     models [costs|baths]
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <toda/toda.h>

enum { SITES = 1024, ROUNDS = 15 };

static toda_error error;

static void check(toda_status status)
{
    if (status != TODA_OK) {
        fprintf(stderr, "%s\n", error.message);
        exit(1);
    }
}

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

typedef enum job { STEP, ENERGY, SITE_ENERGIES, CURRENTS, JOBS } job;

/* Nanoseconds for each site, in the best round. */
static double cost_of(job what, toda_stepper *stepper, const toda_lattice *lattice)
{
    static double out[SITES];
    const int repeats = what == STEP ? 1000 : 200;
    double best = INFINITY;
    for (int round = 0; round < ROUNDS; round++) {
        const double start = seconds();
        if (what == STEP)
            check(toda_stepper_run(stepper, 0.05, (uint64_t)repeats, NULL, &error));
        for (int i = 0; what != STEP && i < repeats; i++)
            check(what == ENERGY     ? toda_lattice_energy(lattice, out, &error)
                  : what == CURRENTS ? toda_lattice_heat_currents(lattice, 1, SITES, out, &error)
                                     : toda_lattice_site_energies(lattice, 1, SITES, out, &error));
        best = fmin(best, seconds() - start);
    }
    return 1e9 * best / repeats / SITES;
}

static void print_costs_of(const char *name, toda_chain chain)
{
    double q[SITES], p[SITES];
    for (int i = 0; i < SITES; i++) {
        q[i] = 0.3 * sin(i * i);
        p[i] = 0.5 * cos(3.0 * i * i);
    }
    chain.size = sizeof chain;
    chain.ends = TODA_ENDS_FIXED;
    chain.particles = SITES;
    toda_lattice *lattice;
    toda_stepper *stepper;
    check(toda_lattice_new(&lattice, &chain, &error));
    check(toda_lattice_set(lattice, TODA_VIEW_QP, 1, SITES, q, p, &error));
    check(toda_stepper_new_named(&stepper, lattice, "sv2symp", NULL, &error));
    printf("| %s |", name);
    for (job what = STEP; what < JOBS; what++)
        printf(" %.2f |", cost_of(what, stepper, lattice));
    printf("\n");
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
}

static void print_costs(void)
{
    static double stiffnesses[SITES + 1];
    for (int i = 0; i <= SITES; i++)
        stiffnesses[i] = 1 + 0.3 * sin(i * i);
    const toda_chain beta = {.potential = TODA_POTENTIAL_BETA, .beta = 1};
    toda_chain random = beta, driven = beta;
    random.coefficients = &(toda_coefficients){TODA_PARAMETER_STIFFNESS, stiffnesses};
    random.coefficient_count = 1;
    driven.drives = &(toda_drive){0, 0.1, 1, 0};
    driven.drive_count = 1;
    driven.damping = 0.01;
    printf("| Model | Verlet step | Energy | Site energies | Currents |\n|---|---|---|---|---|\n");
    print_costs_of("Beta", beta);
    print_costs_of("Toda", (toda_chain){0});
    print_costs_of("Rotor", (toda_chain){.potential = TODA_POTENTIAL_ROTOR});
    print_costs_of(
        "Klein-Gordon",
        (toda_chain){.potential = TODA_POTENTIAL_HARMONIC, .onsite_k2 = 1, .onsite_k4 = 1});
    print_costs_of("Frenkel-Kontorova",
                   (toda_chain){.potential = TODA_POTENTIAL_HARMONIC, .onsite_cosine = 1});
    print_costs_of("Beta, with a stiffness for each bond", random);
    print_costs_of("Beta, damped, with a driven wall", driven);
}

/* Eight harmonic particles between walls, with baths at 1.5 and 0.5 on the ends. */
static void print_fluxes_of(const char *method, double dt)
{
    enum { COUNT = 8, SAMPLES = 4000000 };
    const toda_chain chain = {.size = sizeof chain,
                              .potential = TODA_POTENTIAL_HARMONIC,
                              .ends = TODA_ENDS_FIXED,
                              .particles = COUNT};
    const toda_bath baths[] = {{1, 1.5, 1}, {COUNT, 0.5, 1}};
    const toda_stepper_options options = {.size = sizeof options,
                                          .baths = baths,
                                          .bath_count = 2,
                                          .generator = TODA_GENERATOR_PHILOX};
    const uint64_t steps = (uint64_t)lround(2 / dt);
    toda_lattice *lattice;
    toda_stepper *stepper;
    check(toda_lattice_new(&lattice, &chain, &error));
    check(toda_stepper_new_named(&stepper, lattice, method, &options, &error));
    double bulk = 0, first = 0, last = 0, heat[2];
    for (int sample = 0; sample < SAMPLES; sample++) {
        double p[COUNT], current;
        check(toda_stepper_run(stepper, dt, steps, NULL, &error));
        check(toda_lattice_get(lattice, TODA_VIEW_STRAIN, 1, COUNT, NULL, p, &error));
        check(toda_lattice_heat_currents(lattice, COUNT / 2, 1, &current, &error));
        bulk += current / SAMPLES;
        first += p[0] * p[0] / SAMPLES;
        last += p[COUNT - 1] * p[COUNT - 1] / SAMPLES;
    }
    check(toda_stepper_heat(stepper, heat, &error));
    const double time = toda_lattice_time(lattice);
    printf("| `%s` | %g | %.3f | %.3f | %.3f | %.3f | %.3f |\n", method, dt, heat[0] / time,
           -heat[1] / time, bulk, 1.5 - first, last - 0.5);
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
}

static void print_fluxes(void)
{
    printf("| Method | dt | Tally, in | Tally, out | Bulk current | From p², in | From p², out |\n"
           "|---|---|---|---|---|---|---|\n");
    for (int i = 0; i < 4; i++)
        print_fluxes_of(i % 2 ? "baoab" : "obabo", i / 2 ? 0.4 : 0.2);
}

int main(int argc, char **argv)
{
    if (argc < 2 || strcmp(argv[1], "costs") == 0)
        print_costs();
    if (argc < 2 || strcmp(argv[1], "baths") == 0)
        print_fluxes();
    return 0;
}
