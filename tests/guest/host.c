/* A program of the kind that hosts the library: it has OpenMP and a BLAS of its own, or gets them
 * by LD_PRELOAD. test_hosts.py runs it, and reads what it prints. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for sched_getaffinity(). */

#include <dlfcn.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <toda/toda.h>
#include <unistd.h>

static toda_error error;
static pthread_t main_thread;
static atomic_int cores_of_worker;
static size_t stack_bytes;
static int *volatile nowhere;

static void must(toda_status status)
{
    if (status != TODA_OK) {
        puts(error.message);
        exit(1);
    }
}

static int own_cores(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) ? 0 : CPU_COUNT(&cores);
}

/* Touches each page, as an automatic array of that size would. */
static int use_stack(size_t bytes) // NOLINT(misc-no-recursion)
{
    volatile char page[2048] = {1};
    return bytes > sizeof page ? use_stack(bytes - sizeof page) + page[0] : page[0];
}

/* The main thread dawdles, so that a worker gets a member. */
// NOLINTBEGIN(readability-non-const-parameter): the type is toda_force_fn.
static int hook(double time, size_t count, const double *q, const double *p, double *force,
                double *energies, void *crash)
{
    (void)time, (void)count, (void)q, (void)p, (void)force, (void)energies;
    if (!stack_bytes)
        return 0;
    use_stack(stack_bytes);
    if (!pthread_equal(pthread_self(), main_thread)) {
        if (crash)
            *nowhere = 1; // NOLINT(clang-analyzer-core.NullDereference)
        cores_of_worker = own_cores();
    }
    if (!cores_of_worker)
        usleep(100);
    return 0;
}

// NOLINTEND(readability-non-const-parameter)

static void on_fault(int number)
{
    _exit(100 + number);
}

/* Prints how many cores a worker may use. */
static void call_back(size_t bytes, int crash)
{
    enum { MEMBERS = 4 };
    const toda_chain chain = {.size = sizeof chain,
                              .ends = TODA_ENDS_FIXED,
                              .particles = 20000,
                              .hook = hook,
                              .hook_context = crash ? &error : NULL};
    const toda_stepper_options options = {.size = sizeof options, .threads = 2};
    toda_lattice *lattices[MEMBERS];
    toda_ensemble *ensemble;
    const toda_method *method;
    for (int i = 0; i < MEMBERS; i++)
        must(toda_lattice_new(&lattices[i], &chain, &error));
    must(toda_method_find(&method, "sv2symp", &error));
    must(toda_ensemble_new(&ensemble, lattices, MEMBERS, method, &options, &error));
    if (crash)
        signal(SIGSEGV, on_fault);
    main_thread = pthread_self();
    stack_bytes = bytes;
    for (int tries = 0; !cores_of_worker && tries < 100; tries++)
        must(toda_ensemble_run(ensemble, 0.1, 20, &error));
    printf("%d\n", cores_of_worker);
}

/* Prints what "all threads" stands for. */
static void count_threads(void *unused)
{
    (void)unused;
    const toda_stepper_options options = {.size = sizeof options, .threads = TODA_ALL_THREADS};
    toda_lattice *lattice;
    toda_stepper *stepper;
    must(toda_lattice_new_named(&lattice, "double", &error));
    must(toda_stepper_new_named(&stepper, lattice, "rk4", &options, &error));
    printf("%d\n", toda_stepper_get_options(stepper)->threads);
}

static void in_parallel_region(void *unused)
{
    static atomic_flag is_done = ATOMIC_FLAG_INIT;
    if (!atomic_flag_test_and_set(&is_done))
        count_threads(unused);
}

/* Prints the cores before and after LAPACK loads, and then a mode in all its bits. */
static void find_modes(toda_ends ends)
{
    enum { PARTICLES = 400 };
    static double masses[PARTICLES], q[PARTICLES];
    for (int i = 0; i < PARTICLES; i++)
        masses[i] = 1 + (i * i % 17) / 16.0;
    const toda_chain chain = {
        .size = sizeof chain, .ends = ends, .particles = PARTICLES, .masses = masses};
    toda_lattice *lattice;
    toda_modes *modes;
    printf("%d\n", own_cores());
    must(toda_lattice_new(&lattice, &chain, &error));
    must(toda_modes_new(&modes, lattice, &error));
    must(toda_lattice_add_mode(lattice, 3, 1, 0, &error));
    must(toda_lattice_get(lattice, TODA_VIEW_QP, 1, PARTICLES, q, NULL, &error));
    printf("%d\n%.17g\n", own_cores(), toda_modes_frequency(modes, 3));
    for (int i = 0; i < PARTICLES; i++)
        printf("%.17g\n", q[i]);
}

static void find(const char *name, void *function)
{
    void *address = dlsym(RTLD_DEFAULT, name);
    if (!address)
        exit(2);
    memcpy(function, &address, sizeof address);
}

int main(int argc, char **argv)
{
    const char *job = argc > 1 ? argv[1] : "";
    const long number = argc > 2 ? strtol(argv[2], NULL, 10) : 1;
    if (strcmp(job, "stack") == 0 || strcmp(job, "crash") == 0)
        call_back((size_t)number, job[0] == 'c');
    if (strcmp(job, "threads") == 0)
        count_threads(NULL);
    if (strcmp(job, "region") == 0) {
        void (*parallel)(void (*)(void *), void *, unsigned, unsigned);
        find("GOMP_parallel", &parallel); /* what GCC makes of the pragma */
        parallel(in_parallel_region, NULL, 2, 0);
    }
    if (strcmp(job, "modes") == 0 || strcmp(job, "blas") == 0)
        find_modes(number ? TODA_ENDS_FIXED : TODA_ENDS_PERIODIC);
    if (strcmp(job, "blas") == 0) {
        int (*blas_threads)(void);
        find("openblas_get_num_threads", &blas_threads);
        printf("%d\n", blas_threads());
    }
    return 0;
}
