/* Threads live for one loop. OpenMP only says how many to use: its pool hangs in a forked child,
 * spins on busy cores, and ends the process when a thread cannot start. */
#include "core/threads.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>


#include "core/status.h"

static int all_threads(void)
{
    const char *asked = getenv("OMP_NUM_THREADS");
    const long count = asked ? strtol(asked, NULL, 10) : sysconf(_SC_NPROCESSORS_ONLN);
    return count < 1 ? 1 : count > TODA_MAX_THREADS ? TODA_MAX_THREADS : (int)count;
}

toda_status todai_thread_count(int requested, int by_default, int *count, toda_error *error)
{
    if (requested < TODA_ALL_THREADS)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the thread count %d is negative", requested);
    if (requested > TODA_MAX_THREADS)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%d threads is past the limit of %d", requested,
                          TODA_MAX_THREADS);
    *count = requested ? requested : by_default;
    if (*count == TODA_ALL_THREADS)
        *count = all_threads();
    return TODA_OK;
}

/* The usual 8 MiB would count against a cap on address space. */
enum { STACK_BYTES = 1 << 20 };

typedef struct shared_loop {
    todai_loop_body body;
    void *context;
    size_t count;
    int threads;
    atomic_size_t next;
} shared_loop;

typedef struct worker {
    shared_loop *loop;
    int thread;
} worker;

static void *work(void *argument);

/* Signals stay with the caller's threads, so a new thread starts with all of them blocked. */
static int start(pthread_t *handle, worker *child)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes))
        return 0;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const int failure = pthread_create(handle, &attributes, work, child);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return !failure;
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
    shared_loop loop = {body, context, count, (size_t)threads < count ? threads : (int)count, 0};
    work(&(worker){&loop, 0});
}
