/* The library among other code: after a fork, and under a cap on address space. Each case runs in a
 * child, which an alarm ends if it hangs. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/chains.h"

enum { PATIENCE_SECONDS = 120, LONG = 300000 };

/* A job leaves one number of its result. */
typedef toda_status job(double *result);

static toda_status step(double *result, int threads)
{
    const toda_chain chain = {.size = sizeof chain, .ends = TODA_ENDS_PERIODIC, .particles = LONG};
    const toda_stepper_options options = {.size = sizeof options, .threads = threads};
    toda_lattice *lattice = NULL;
    toda_stepper *stepper = NULL;
    toda_error error = {TODA_OK, ""};
    (void)(toda_lattice_new(&lattice, &chain, &error) ||
           toda_lattice_add_kick(lattice, 1, 1, &error) ||
           toda_stepper_new_named(&stepper, lattice, "sb3a", &options, &error) ||
           toda_stepper_run(stepper, 0.1, 20, NULL, &error) ||
           toda_lattice_get(lattice, TODA_VIEW_QP, 2, 1, result, NULL, &error));
    toda_stepper_free(stepper);
    toda_lattice_free(lattice);
    return error.status;
}

static toda_status step_on_threads(double *result)
{
    return step(result, 2);
}

static toda_status scatter(double *result)
{
    const toda_scattering_options options = {.size = sizeof options, .threads = 2};
    static double a[600];
    toda_lattice *lattice = NULL;
    toda_scattering *scattering = NULL;
    toda_error error = {TODA_OK, ""};
    (void)(toda_lattice_new_named(&lattice, "double", &error) ||
           toda_scattering_new(&scattering, lattice, &options, &error) ||
           toda_scattering_solve(scattering, 1000, -800, COUNT_OF(a), a, NULL, NULL, &error));
    *result = a[300];
    toda_scattering_free(scattering);
    toda_lattice_free(lattice);
    return error.status;
}

static toda_status extend(double *result)
{
    const toda_chain chain = {.size = sizeof chain, .ends = TODA_ENDS_FIXED, .particles = 2000};
    const toda_extended_options options = {.size = sizeof options, .threads = 2};
    toda_lattice *lattice = NULL;
    toda_extended *extended = NULL;
    toda_error error = {TODA_OK, ""};
    (void)(toda_lattice_new(&lattice, &chain, &error) ||
           toda_lattice_add_kick(lattice, 1, 1, &error) ||
           toda_extended_new(&extended, lattice, &options, &error) ||
           toda_extended_advance(extended, 0.5, &error) ||
           toda_extended_get(extended, TODA_VIEW_QP, 2, 1, result, NULL, NULL, &error));
    toda_extended_free(extended);
    toda_lattice_free(lattice);
    return error.status;
}

static toda_status solve_ring(double *result)
{
    const toda_chain chain = {.size = sizeof chain, .ends = TODA_ENDS_PERIODIC, .particles = 12};
    const toda_ring_options options = {.size = sizeof options, .threads = 2};
    toda_lattice *lattice = NULL;
    toda_ring *ring = NULL;
    toda_error error = {TODA_OK, ""};
    (void)(toda_lattice_new(&lattice, &chain, &error) ||
           toda_lattice_add_kick(lattice, 1, 1, &error) ||
           toda_ring_new(&ring, lattice, &options, &error) ||
           toda_ring_solve(ring, 1e6, TODA_VIEW_QP, 2, 1, result, NULL, NULL, &error));
    toda_ring_free(ring);
    toda_lattice_free(lattice);
    return error.status;
}

static toda_status find_modes(double *result)
{
    double masses[300];
    for (size_t i = 0; i < COUNT_OF(masses); i++)
        masses[i] = (double)(1 + i % 2);
    const toda_chain chain = {.size = sizeof chain,
                              .ends = TODA_ENDS_PERIODIC,
                              .particles = COUNT_OF(masses),
                              .masses = masses};
    toda_lattice *lattice = NULL;
    toda_modes *modes = NULL;
    toda_error error = {TODA_OK, ""};
    (void)(toda_lattice_new(&lattice, &chain, &error) || toda_modes_new(&modes, lattice, &error));
    *result = toda_modes_frequency(modes, 7);
    toda_modes_free(modes);
    toda_lattice_free(lattice);
    return error.status;
}

static job *const jobs[] = {
    step_on_threads, scatter, extend,
#ifdef TODAI_HAVE_MPFR
    solve_ring,
#endif
#ifdef TODAI_HAVE_LAPACK
    find_modes,
#endif
};

/* A number from /proc/self/status. */
static long own(const char *field)
{
    FILE *file = fopen("/proc/self/status", "r");
    if (!file) {
        skip(); /* a bare chroot has no /proc */
        return 0;
    }
    char line[256];
    long value = -1;
    while (fgets(line, sizeof line, file))
        if (strncmp(line, field, strlen(field)) == 0)
            value = strtol(line + strlen(field), NULL, 10);
    fclose(file);
    return value;
}

enum { WRONG_RESULT = 100 };

/* The job's status, under a cap in kB unless that is 0. A NaN expects any result. */
static int in_a_child(job *work, long cap, double expected)
{
    fflush(NULL);
    const pid_t child = fork();
    assert_true(child >= 0);
    if (child == 0) {
        alarm(PATIENCE_SECONDS);
        if (cap)
            setrlimit(RLIMIT_AS, &(struct rlimit){(rlim_t)cap * 1024, (rlim_t)cap * 1024});
        double result = 0;
        const toda_status status = work(&result);
        exit(status == TODA_OK && fabs(result - expected) > 1e-14 ? WRONG_RESULT : (int)status);
    }
    int outcome;
    assert_int_equal(waitpid(child, &outcome, 0), child);
    assert_true(WIFEXITED(outcome));
    return WEXITSTATUS(outcome);
}

static toda_status step_alone(double *result)
{
    return step(result, 0);
}

static void stepping_starts_no_thread_and_needs_little_room(void **state)
{
    (void)state;
    assert_int_equal(in_a_child(step_alone, 120000, NAN), TODA_OK);
    double result;
    assert_int_equal(step_alone(&result), TODA_OK);
    assert_int_equal(own("Threads:"), 1);
}

static void under_a_cap_each_job_answers_or_runs_out(void **state)
{
    (void)state;
    const long room[] = {0, 1 << 10, 6 << 10, 100 << 10, 300 << 10, 900 << 10, 1L << 30};
    int refusals = 0;
    for (size_t j = 0; j < COUNT_OF(jobs); j++)
        for (size_t i = 0; i < COUNT_OF(room); i++) {
            const int status = in_a_child(jobs[j], own("VmSize:") + room[i], NAN);
            if (status != TODA_ERROR_MEMORY || i + 1 == COUNT_OF(room))
                assert_int_equal(status, TODA_OK);
            refusals += status == TODA_ERROR_MEMORY;
        }
    assert_true(refusals > 0);
}

static void a_child_repeats_what_its_parent_did_on_threads(void **state)
{
    (void)state;
    for (size_t j = 0; j < COUNT_OF(jobs); j++) {
        double result;
        assert_int_equal(jobs[j](&result), TODA_OK);
        assert_true(isfinite(result));
        assert_int_equal(in_a_child(jobs[j], 0, result), TODA_OK);
    }
}

int main(void)
{
    (void)solve_ring, (void)find_modes; /* a build may leave them out */
    /* The first two must come before this process loads LAPACK. */
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(stepping_starts_no_thread_and_needs_little_room),
        cmocka_unit_test(under_a_cap_each_job_answers_or_runs_out),
        cmocka_unit_test(a_child_repeats_what_its_parent_did_on_threads)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
