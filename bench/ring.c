/* Times the exact ring against the double-double reference, on thermal rings at temperature 1.
 * `ring` takes under a minute; `ring N...` times those sizes to t = 1e9 on two threads instead. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>
#include <toda/toda.h>

static toda_error error;

static void require(toda_status status)
{
    if (status == TODA_OK)
        return;
    fprintf(stderr, "ring: %s\n", error.message);
    exit(EXIT_FAILURE);
}

static double seconds_on(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static toda_lattice *hot_ring(size_t particles)
{
    const toda_chain chain = {
        .size = sizeof chain, .ends = TODA_ENDS_PERIODIC, .particles = particles};
    toda_lattice *lattice;
    require(toda_lattice_new(&lattice, &chain, &error));
    require(toda_lattice_set_thermal(lattice, 1, 1, &error));
    return lattice;
}

/* Processor seconds on one thread, and wall-clock seconds on more. */
static double time_ring(const toda_lattice *lattice, size_t count, const double *times, int threads)
{
    const clockid_t clock = threads == 1 ? CLOCK_THREAD_CPUTIME_ID : CLOCK_MONOTONIC;
    const toda_ring_options options = {.size = sizeof options, .threads = threads};
    const double start = seconds_on(clock);
    toda_ring *ring;
    require(toda_ring_new(&ring, lattice, &options, &error));
    require(toda_ring_solve_times(ring, count, times, TODA_VIEW_STRAIN, 1, 1, NULL, NULL, NULL,
                                  &error));
    toda_ring_free(ring);
    return seconds_on(clock) - start;
}

static double best_of(int rounds, const toda_lattice *lattice, double time, int threads)
{
    double best = INFINITY;
    while (rounds-- > 0)
        best = fmin(best, time_ring(lattice, 1, &time, threads));
    return best;
}

static double time_extended(const toda_lattice *lattice, double time)
{
    const double start = seconds_on(CLOCK_THREAD_CPUTIME_ID);
    toda_extended *extended;
    require(toda_extended_new(&extended, lattice, NULL, &error));
    require(toda_extended_advance(extended, time, &error));
    toda_extended_free(extended);
    return seconds_on(CLOCK_THREAD_CPUTIME_ID) - start;
}

static double time_a_sample(const toda_lattice *lattice)
{
    enum { SAMPLES = 21 };
    double times[SAMPLES];
    for (int i = 0; i < SAMPLES; i++)
        times[i] = 10.0 * (i + 1);
    return (time_ring(lattice, SAMPLES, times, 1) - time_ring(lattice, 1, times, 1)) /
           (SAMPLES - 1);
}

static void print_table(void)
{
    const struct {
        size_t particles;
        int rounds;
        double stepped; /* how far `extended` really goes */
    } rows[] = {{8, 5, 1e3}, {32, 3, 1e4}, {128, 1, 1e3}};
    puts("| N | t = 1e4 | t = 1e6 | t = 1e9 | t = 1e9, two threads | A further sample "
         "| `extended` to 1e6 |\n|---|---|---|---|---|---|---|");
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        toda_lattice *lattice = hot_ring(rows[i].particles);
        const double times[] = {1e4, 1e6, 1e9, 1e9};
        printf("| %zu |", rows[i].particles);
        for (int k = 0; k < 4; k++)
            printf(" %.2g |", best_of(rows[i].rounds, lattice, times[k], k < 3 ? 1 : 2));
        printf(" %.2g |", time_a_sample(lattice));
        printf(" %.0f |\n", time_extended(lattice, rows[i].stepped) * 1e6 / rows[i].stepped);
        fflush(stdout);
        toda_lattice_free(lattice);
    }
}

int main(int argc, char **argv)
{
    if (argc == 1)
        print_table();
    for (int i = 1; i < argc; i++) {
        toda_lattice *lattice = hot_ring(strtoul(argv[i], NULL, 10));
        const double before = seconds_on(CLOCK_PROCESS_CPUTIME_ID);
        const double wall = best_of(1, lattice, 1e9, 2);
        printf("N = %s: %.3g s, and %.3g s of processor time\n", argv[i], wall,
               seconds_on(CLOCK_PROCESS_CPUTIME_ID) - before);
        toda_lattice_free(lattice);
    }
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("\nPeak memory: %.0f MB\n", (double)usage.ru_maxrss / 1024);
    return EXIT_SUCCESS;
}
