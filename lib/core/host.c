#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for affinity and RTLD_DEFAULT. */

#include "core/host.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { TEXT_SIZE = 4096, CORE_LIMIT = 8 * sizeof(todai_cores), WORD = 8 * sizeof(unsigned long) };

bool todai_find_function(void *library, const char *name, void *function)
{
    void *address = dlsym(library ? library : RTLD_DEFAULT, name);
    memcpy(function, &address, sizeof address); /* C has no cast from data to code */
    return address;
}

void todai_block_signals(sigset_t *before)
{
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS, SIGABRT};
    sigset_t blocked;
    sigfillset(&blocked);
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++)
        sigdelset(&blocked, faults[i]);
    pthread_sigmask(SIG_BLOCK, &blocked, before);
}

bool todai_get_affinity(todai_cores *cores)
{
    *cores = (todai_cores){{0}};
#ifdef __linux__
    return sched_getaffinity(0, sizeof *cores, (cpu_set_t *)cores) == 0;
#else
    return false;
#endif
}

void todai_set_affinity(const todai_cores *cores)
{
#ifdef __linux__
    sched_setaffinity(0, sizeof *cores, (const cpu_set_t *)cores);
#else
    (void)cores;
#endif
}

/* We never load OpenMP, since that pins the process under OMP_PROC_BIND. This asks the host's, and
 * gives 0 if it has none. */
static int ask_openmp(const char *name)
{
    int (*question)(void);
    return todai_find_function(NULL, name, &question) ? question() : 0;
}

bool todai_openmp_places(todai_cores *cores)
{
    enum { PLACE_LIMIT = 1024 };
    int (*size_of)(int place);
    void (*list)(int place, int *numbers);
    if (!ask_openmp("omp_get_proc_bind") || ask_openmp("omp_in_parallel") ||
        !todai_find_function(NULL, "omp_get_place_num_procs", &size_of) ||
        !todai_find_function(NULL, "omp_get_place_proc_ids", &list))
        return false;
    *cores = (todai_cores){{0}};
    bool found = false;
    for (int place = ask_openmp("omp_get_num_places"); place-- > 0;) {
        int numbers[PLACE_LIMIT];
        const int size = size_of(place);
        if (size > PLACE_LIMIT)
            return false;
        list(place, numbers);
        for (int i = 0; i < size; i++)
            if (numbers[i] >= 0 && numbers[i] < CORE_LIMIT) {
                cores->bits[numbers[i] / WORD] |= 1UL << numbers[i] % WORD;
                found = true;
            }
    }
    return found;
}

/* The text is empty if the file cannot be read. */
static void read_text(const char *folder, const char *name, char text[TEXT_SIZE])
{
    const bool fits = snprintf(text, TEXT_SIZE, "%s/%s", folder, name) < TEXT_SIZE;
    const int file = fits ? open(text, O_RDONLY | O_CLOEXEC) : -1;
    const ssize_t size = file < 0 ? 0 : read(file, text, TEXT_SIZE - 1);
    text[size > 0 ? size : 0] = '\0';
    if (file >= 0)
        close(file);
}

/* Version 2 of the control groups has "QUOTA PERIOD" in one file, and version 1 a file for each.
 * They write "max" and -1 for no quota. */
static long quota_in(const char *folder)
{
    char text[TEXT_SIZE], *rest;
    read_text(folder, "cpu.max", text);
    long quota = strtol(text, &rest, 10), period = strtol(rest, NULL, 10);
    if (!*text) {
        read_text(folder, "cpu.cfs_quota_us", text);
        quota = strtol(text, NULL, 10);
        read_text(folder, "cpu.cfs_period_us", text);
        period = strtol(text, NULL, 10);
    }
    return quota > 0 && period > 0 ? (quota - 1) / period + 1 : 0;
}

/* 0 stands for no bound. */
static long tighter(long one, long other)
{
    return one <= 0 || (other > 0 && other < one) ? other : one;
}

/* A group is bound by its ancestors' quotas too. In a container, the mount's top is the group. */
static long quota_along(const char *root, const char *controllers, const char *group)
{
    char folder[TEXT_SIZE];
    const int top = snprintf(folder, sizeof folder, "%s/sys/fs/cgroup/%s", root, controllers);
    if (top < 0 || top >= TEXT_SIZE)
        return 0;
    snprintf(folder + top, sizeof folder - (size_t)top, "%s", group);
    long quota = quota_in(folder);
    for (char *slash; (slash = strrchr(folder + top, '/'));) {
        *slash = '\0';
        quota = tighter(quota, quota_in(folder));
    }
    return quota;
}

long todai_cpu_quota(const char *root)
{
    char text[TEXT_SIZE], *rest = NULL;
    long quota = 0;
    read_text(root, "proc/self/cgroup", text);
    /* Each line is "NUMBER:CONTROLLERS:GROUP", and version 2 names no controllers. */
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        char *controllers = strchr(line, ':');
        char *group = controllers ? strchr(++controllers, ':') : NULL;
        if (!group)
            continue;
        *group++ = '\0';
        if (!*controllers || strstr(controllers, "cpu"))
            quota = tighter(quota, quota_along(root, controllers, group));
    }
    return quota;
}

static long usable_cores(void)
{
    static atomic_long quota = -1; /* read once, since it takes tens of system calls */
    if (quota < 0)
        quota = todai_cpu_quota("");
    todai_cores cores;
    long count = 0;
    if (todai_openmp_places(&cores) || todai_get_affinity(&cores))
        for (size_t i = 0; i < CORE_LIMIT / WORD; i++)
            count += __builtin_popcountl(cores.bits[i]);
    return tighter(count ? count : sysconf(_SC_NPROCESSORS_ONLN), quota);
}

long todai_host_threads(void)
{
    if (ask_openmp("omp_in_parallel"))
        return 1;                                 /* the caller has the cores busy already */
    const char *text = getenv("OMP_NUM_THREADS"); // NOLINT(concurrency-mt-unsafe)
    const long asked = text ? strtol(text, NULL, 10) : 0;
    /* The host may have lowered that with omp_set_num_threads(). */
    const long count =
        tighter(asked > 0 ? asked : usable_cores(), ask_openmp("omp_get_max_threads"));
    return count > 0 ? count : 1;
}

static size_t limit_of(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) || limit.rlim_cur == RLIM_INFINITY ||
                   limit.rlim_cur > SIZE_MAX / 2
               ? SIZE_MAX
               : (size_t)limit.rlim_cur;
}

size_t todai_memory_cap(void)
{
    const size_t space = limit_of(RLIMIT_AS), data = limit_of(RLIMIT_DATA);
    return space < data ? space : data;
}

size_t todai_host_stack(int threads)
{
    enum { MIB = 1 << 20, USUAL_MIB = 8, UNLIMITED_MIB = 1024 };
    size_t size = limit_of(RLIMIT_STACK);
    if (size == SIZE_MAX) {
        /* Pages that are never touched cost nothing, but count against a cap. Leave 3/4 of it. */
        const size_t share = todai_memory_cap() / 4 / MIB / (size_t)threads;
        size = MIB * (share > UNLIMITED_MIB ? UNLIMITED_MIB
                      : share > USUAL_MIB   ? share
                                            : USUAL_MIB);
    }
    /* Whole pages of any size, and room for the thread-local data that is kept there too. */
    return ((size - 1) / MIB + 2) * MIB;
}
