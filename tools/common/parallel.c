#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for sched_getaffinity(). */

#include "common/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <toda/toda.h>
#include <unistd.h>

static long usable_cores(void)
{
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CPU_COUNT(&allowed);
#endif
    return sysconf(_SC_NPROCESSORS_ONLN);
}

int thread_count(int threads)
{
    if (threads != TODA_ALL_THREADS)
        return threads;
    const char *asked = getenv("OMP_NUM_THREADS");
    long count = asked ? strtol(asked, NULL, 10) : 0;
    if (count < 1)
        count = usable_cores();
    return count < 1 ? 1 : count > TODA_MAX_THREADS ? TODA_MAX_THREADS : (int)count;
}

typedef struct job_queue {
    atomic_size_t next;
    size_t count;
    void (*job)(size_t index, void *context);
    void *context;
} job_queue;

static void *take_jobs(void *shared)
{
    job_queue *queue = shared;
    for (size_t index; (index = atomic_fetch_add(&queue->next, 1)) < queue->count;)
        queue->job(index, queue->context);
    return NULL;
}

void parallel_for(size_t count, int threads, void (*job)(size_t index, void *context),
                  void *context)
{
    job_queue queue = {.count = count, .job = job, .context = context};
    pthread_t others[TODA_MAX_THREADS];
    size_t wanted = (size_t)thread_count(threads), started = 0;
    while (started + 1 < wanted && started + 1 < count && started < TODA_MAX_THREADS &&
           pthread_create(&others[started], NULL, take_jobs, &queue) == 0)
        started++;
    take_jobs(&queue);
    while (started > 0)
        pthread_join(others[--started], NULL);
}
