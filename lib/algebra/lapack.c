/* LAPACK is loaded at its first use. OpenBLAS starts threads and maps a large buffer for each as it
 * loads, which a program that only steps should not pay for. */
#include "algebra/lapack.h"

#include "core/status.h"

#ifdef TODAI_HAVE_LAPACK
#include <dlfcn.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#ifdef _OPENMP
#include <omp.h>
#endif

#include "algebra/lapack_place.h"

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

static bool is_capped(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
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
    if (!is_capped(RLIMIT_AS) && !is_capped(RLIMIT_DATA))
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

#ifdef TODAI_LAPACK_SONAME
/* Copies the address of a function, which C does not let dlsym() return as one. */
static bool find(void *library, const char *name, void *function)
{
    void *address = dlsym(library, name);
    memcpy(function, &address, sizeof address);
    return address;
}

static toda_status load(todai_lapack *found, const char *what, toda_error *error)
{
    /* The search is the linker's, and then the folder where the build found it. */
    void *library = dlopen(TODAI_LAPACK_SONAME, RTLD_NOW);
    if (!library)
        library = dlopen(TODAI_LAPACK_FOLDER "/" TODAI_LAPACK_SONAME, RTLD_NOW);
    if (!library || !find(library, "dstevd_", &found->dstevd) ||
        !find(library, "dgbtf2_", &found->dgbtf2) || !find(library, "dgbtrs_", &found->dgbtrs) ||
        !find(library, "dsyevd_", &found->dsyevd))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "%s need LAPACK, which did not load: %s",
                          what, dlerror()); // NOLINT(concurrency-mt-unsafe)
    return TODA_OK;
}
#else
/* A provider that is not one shared library is linked in the usual way. */
extern todai_dsyevd dsyevd_;
extern todai_dstevd dstevd_;
extern todai_dgbtf2 dgbtf2_;
extern todai_dgbtrs dgbtrs_;

static toda_status load(todai_lapack *found, const char *what, toda_error *error)
{
    (void)what, (void)error;
    *found = (todai_lapack){dsyevd_, dstevd_, dgbtf2_, dgbtrs_, 0};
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

/* A provider built on OpenMP would hang in a forked child, unless it keeps to one thread. The
 * setting belongs to the calling thread. */
static int swap_openmp_threads(int count)
{
#ifdef _OPENMP
    const int before = omp_get_max_threads();
    omp_set_num_threads(count);
    return before;
#else
    return count;
#endif
}

toda_status todai_lapack_enter(todai_lapack *lapack, const char *what, toda_error *error)
{
    static todai_lapack loaded;
    pthread_once(&fork_handlers, guard_forks);
    take_turn();
    const bool is_first = !loaded.dsyevd;
    toda_status status = is_first ? check_room(what, error) : TODA_OK;
    if (is_first && status == TODA_OK)
        status = load(&loaded, what, error);
    if (status != TODA_OK) {
        end_turn();
        return status;
    }
    *lapack = loaded;
    lapack->openmp_threads = swap_openmp_threads(1);
    if (is_first)
        claim_buffers(lapack);
    return TODA_OK;
}

void todai_lapack_leave(const todai_lapack *lapack)
{
    swap_openmp_threads(lapack->openmp_threads);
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
