/* Threads live for one loop. A pool would hang in a forked child, and spin on busy cores. */
#include "core/threads.h"

#include <pthread.h>
#include <stdatomic.h>

#include "core/host.h"
#include "core/status.h"

toda_status todai_thread_count(int requested, int by_default, int *count, toda_error *error)
{
    if (requested < TODA_ALL_THREADS)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the thread count %d is negative", requested);
    if (requested > TODA_MAX_THREADS)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%d threads is past the limit of %d", requested,
                          TODA_MAX_THREADS);
    *count = requested ? requested : by_default;
    if (*count == TODA_ALL_THREADS) {
        const long all = todai_host_threads();
        *count = all < TODA_MAX_THREADS ? (int)all : TODA_MAX_THREADS;
    }
    return TODA_OK;
}

typedef struct shared_loop {
    todai_loop_body body;
    void *context;
    size_t count;
    int threads;
    atomic_size_t next;
    size_t stack;
    const todai_cores *cores; /* for the new threads; NULL if they keep the caller's */
} shared_loop;

typedef struct worker {
    shared_loop *loop;
    int thread;
} worker;

static void *work(void *argument);

static void *begin(void *argument)
{
    const worker *self = argument;
    if (self->loop->cores)
        todai_set_affinity(self->loop->cores);
    return work(argument);
}

static bool start(pthread_t *handle, worker *child)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes))
        return false;
    sigset_t before;
    todai_block_signals(&before);
    const bool failed = pthread_attr_setstacksize(&attributes, child->loop->stack) ||
                        pthread_create(handle, &attributes, begin, child);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return !failed;
}

/* Thread k starts threads 2k + 1 and 2k + 2, which needs no allocation and spreads the cost. */
static void *work(void *argument)
{
    const worker *self = argument;
    shared_loop *loop = self->loop;
    worker children[] = {{loop, 2 * self->thread + 1}, {loop, 2 * self->thread + 2}};
    pthread_t handles[2];
    int started = 0;
    while (started < 2 && children[started].thread < loop->threads &&
           atomic_load(&loop->next) < loop->count && start(&handles[started], &children[started]))
        started++;
    for (size_t index; (index = atomic_fetch_add(&loop->next, 1)) < loop->count;)
        loop->body(loop->context, index, self->thread);
    while (started)
        pthread_join(handles[--started], NULL);
    return NULL;
}

void todai_parallel_for(int threads, size_t count, todai_loop_body body, void *context)
{
    shared_loop loop = {.body = body,
                        .context = context,
                        .count = count,
                        .threads = (size_t)threads < count ? threads : (int)count};
    todai_cores cores;
    if (loop.threads > 1) {
        loop.stack = todai_host_stack(loop.threads);
        loop.cores = todai_openmp_places(&cores) ? &cores : NULL;
    }
    work(&(worker){&loop, 0});
}
