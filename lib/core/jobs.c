#include <toda/threads.h>

#include "core/threads.h"

int toda_thread_count(int threads)
{
    int count;
    return todai_thread_count(threads, 1, &count, NULL) == TODA_OK ? count : 1;
}

typedef struct jobs {
    toda_job_fn job;
    void *context;
} jobs;

static void run_job(void *context, size_t index, int thread)
{
    (void)thread;
    const jobs *all = context;
    all->job(index, all->context);
}

void toda_run_jobs(int threads, size_t count, toda_job_fn job, void *context)
{
    if (job)
        todai_parallel_for(toda_thread_count(threads), count, run_job, &(jobs){job, context});
}
