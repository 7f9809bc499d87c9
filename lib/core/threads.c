#include "core/threads.h"

#ifdef _OPENMP
#include <omp.h>
#endif

#include "core/status.h"

toda_status todai_thread_count(int requested, int by_default, int *count, toda_error *error)
{
    if (requested < TODA_ALL_THREADS)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the thread count %d is negative", requested);
    if (requested > TODA_MAX_THREADS)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%d threads is past the limit of %d", requested,
                          TODA_MAX_THREADS);
#ifdef _OPENMP
    *count = requested ? requested : by_default;
    if (*count == TODA_ALL_THREADS)
        *count = omp_get_max_threads();
#else
    (void)by_default;
    *count = 1;
#endif
    return TODA_OK;
}

int todai_thread_index(void)
{
#ifdef _OPENMP
    return omp_get_thread_num();
#else
    return 0;
#endif
}
