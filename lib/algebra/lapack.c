/* LAPACK is loaded at its first use. OpenBLAS starts threads and maps a large buffer for each as it
 * loads, which a program that only steps should not pay for. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for RTLD_DEEPBIND. */

#include "algebra/lapack.h"

#include "algebra/lapack_place.h"
#include "core/status.h"

#ifdef TODAI_SEEK_LAPACK
#include <dlfcn.h>
#include <fenv.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/host.h"

/* How a provider is told its number of threads. Both are NULL if it has no such setting. */
typedef struct thread_setting {
    int (*get)(void);
    void (*set)(int count);
} thread_setting;

/* These change only in a thread's turn. */
static todai_lapack loaded;
static thread_setting setting;

/* Nothing says whether a provider is thread-safe, and OpenBLAS's serial build is not. */
static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
static pthread_once_t fork_handlers = PTHREAD_ONCE_INIT;

static void take_turn(void)
{
    pthread_mutex_lock(&turn);
}

static void end_turn(void)
{
    pthread_mutex_unlock(&turn);
}

/* A child must not inherit the lock from a thread that it does not have. */
static void guard_forks(void)
{
    pthread_atfork(take_turn, end_turn, end_turn);
}

static long provider_threads(void)
{
    static const char *const settings[] = {"OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"};
    const long cores = sysconf(_SC_NPROCESSORS_ONLN);
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++) {
        const char *text = getenv(settings[i]); // NOLINT(concurrency-mt-unsafe)
        const long asked = text ? strtol(text, NULL, 10) : 0;
        if (asked > 0 && asked < cores)
            return asked;
    }
    return cores > 0 ? cores : 1;
}

/* A provider may retry for ever when it cannot map its buffers, as OpenBLAS does. So under a cap,
 * we first look for a generous amount of free address space: a share for each of its threads, and
 * one for its code. */
static toda_status check_room(const char *what, toda_error *error)
{
    enum { SHARE_MIB = 256 };
    if (todai_memory_cap() == SIZE_MAX)
        return TODA_OK;
    const size_t mebibytes = SHARE_MIB * ((size_t)provider_threads() + 1);
    void *volatile trial = malloc(mebibytes << 20);
    const bool fits = trial;
    free(trial);
    if (!fits)
        return TODAI_FAIL(error, TODA_ERROR_MEMORY,
                          "out of memory: %s need LAPACK, which is only started with %zu MiB free "
                          "under the cap on memory; raise the cap, or set OMP_NUM_THREADS=1",
                          what, mebibytes);
    return TODA_OK;
}

#ifdef TODAI_LAPACK_FILES
/* A library's calls to its own routines go to the host's routines of the same names, if there are
 * any, and those may take 64-bit integers. RTLD_DEEPBIND prevents that. It also hides the host's
 * malloc() from the library, so it is used only where needed, and sanitizers forbid it. */
static toda_status choose_binding(int *flags, const char *what, toda_error *error)
{
    const char *(*any)(void);
    *flags = RTLD_NOW | RTLD_LOCAL;
    if (!todai_find_function(NULL, "dgemm_", &any) && !todai_find_function(NULL, "lsame_", &any))
        return TODA_OK;
#ifdef RTLD_DEEPBIND
    if (!todai_find_function(NULL, "__sanitizer_print_stack_trace", &any)) {
        *flags |= RTLD_DEEPBIND;
        return TODA_OK;
    }
#endif
#ifdef __ELF__
    if (todai_find_function(NULL, "openblas_get_config", &any) && strstr(any(), "USE64BITINT"))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "%s need LAPACK, which cannot be kept apart from this program's "
                          "OpenBLAS with 64-bit integers under a sanitizer or without glibc",
                          what);
#else
    (void)what, (void)error;
#endif
    return TODA_OK;
}

/* A provider may bring OpenMP, which pins the thread that loads it under OMP_PROC_BIND, or code
 * that sets the processor to flush small numbers to zero. Its threads must not take signals. */
static void *open_unnoticed(const char *file, int flags)
{
    todai_cores cores;
    fenv_t arithmetic;
    sigset_t signals;
    const bool has_cores = todai_get_affinity(&cores);
    fegetenv(&arithmetic);
    todai_block_signals(&signals);
    void *library = dlopen(file, flags);
    pthread_sigmask(SIG_SETMASK, &signals, NULL);
    fesetenv(&arithmetic);
    if (has_cores)
        todai_set_affinity(&cores);
    return library;
}

/* OpenBLAS on POSIX threads has a setting for the process, and OpenMP one for each caller. */
static thread_setting find_setting(void *library)
{
    enum { ON_POSIX_THREADS = 1 };
    int (*kind)(void);
    const bool is_own =
        todai_find_function(library, "openblas_get_parallel", &kind) && kind() == ON_POSIX_THREADS;
    thread_setting found;
    if (todai_find_function(library, is_own ? "openblas_get_num_threads" : "omp_get_max_threads",
                            &found.get) &&
        todai_find_function(library, is_own ? "openblas_set_num_threads" : "omp_set_num_threads",
                            &found.set))
        return found;
    return (thread_setting){0};
}

static toda_status load(const char *what, toda_error *error)
{
    static const char *const files[] = {TODAI_LAPACK_FILES};
    int flags;
    TODAI_TRY(choose_binding(&flags, what, error));
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        void *library = open_unnoticed(files[i], flags);
        todai_lapack found = {0};
        if (library && todai_find_function(library, "dstevd_", &found.dstevd) &&
            todai_find_function(library, "dgbtf2_", &found.dgbtf2) &&
            todai_find_function(library, "dgbtrs_", &found.dgbtrs) &&
            todai_find_function(library, "dgesv_", &found.dgesv) &&
            todai_find_function(library, "dgeev_", &found.dgeev) &&
            todai_find_function(library, "dsyevd_", &found.dsyevd)) {
            loaded = found;
            setting = find_setting(library);
            return TODA_OK;
        }
    }
    return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                      "%s need LAPACK, which did not load; install OpenBLAS (%s)", what,
                      dlerror()); // NOLINT(concurrency-mt-unsafe)
}
#else
/* A provider that is not one shared library is linked in the usual way. */
extern todai_dsyevd dsyevd_;
extern todai_dstevd dstevd_;
extern todai_dgbtf2 dgbtf2_;
extern todai_dgbtrs dgbtrs_;
extern todai_dgesv dgesv_;
extern todai_dgeev dgeev_;
#ifdef TODAI_LAPACK_IS_OPENBLAS
int openblas_get_num_threads(void);
void openblas_set_num_threads(int count);
#endif

static toda_status load(const char *what, toda_error *error)
{
    (void)what, (void)error;
    loaded = (todai_lapack){dsyevd_, dstevd_, dgbtf2_, dgbtrs_, dgesv_, dgeev_, 0};
#ifdef TODAI_LAPACK_IS_OPENBLAS
    setting = (thread_setting){openblas_get_num_threads, openblas_set_num_threads};
#endif
    return TODA_OK;
}
#endif

/* A provider maps its caller's buffer at the first large call. Making one now, while there is room,
 * keeps later calls from asking for more. */
static void claim_buffers(const todai_lapack *lapack)
{
    enum { ORDER = 32, REALS = 1 + 6 * ORDER + 2 * ORDER * ORDER, INTEGERS = 3 + 5 * ORDER };
    double matrix[ORDER * ORDER], values[ORDER], work[REALS];
    int integers[INTEGERS], info;
    for (int i = 0; i < ORDER * ORDER; i++)
        matrix[i] = 1.0 / (1 + i);
    lapack->dsyevd("V", "L", &(int){ORDER}, matrix, &(int){ORDER}, values, work, &(int){REALS},
                   integers, &(int){INTEGERS}, &info, 1, 1);
}

toda_status todai_lapack_enter(todai_lapack *lapack, const char *what, toda_error *error)
{
    pthread_once(&fork_handlers, guard_forks);
    take_turn();
    const bool is_first = !loaded.dsyevd;
    toda_status status = is_first ? check_room(what, error) : TODA_OK;
    if (is_first && status == TODA_OK)
        status = load(what, error);
    if (status != TODA_OK) {
        end_turn();
        return status;
    }
    *lapack = loaded;
    /* On several threads, the last bits would depend on their number, and OpenMP's would hang in a
     * forked child. */
    lapack->host_threads = setting.get ? setting.get() : 1;
    if (lapack->host_threads > 1)
        setting.set(1);
    if (is_first)
        claim_buffers(lapack);
    return TODA_OK;
}

void todai_lapack_leave(const todai_lapack *lapack)
{
    if (lapack->host_threads > 1)
        setting.set(lapack->host_threads);
    end_turn();
}

#else

toda_status todai_lapack_enter(todai_lapack *lapack, const char *what, toda_error *error)
{
    (void)lapack;
    return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "%s need a build with LAPACK", what);
}

void todai_lapack_leave(const todai_lapack *lapack)
{
    (void)lapack;
}

#endif
