#include "reference/scattering/common/monitor.h"

#include <math.h>
#include <stdatomic.h>
#include <time.h>

/* The seconds between polls that reach the caller: prompt to a person, and cheap in Python. */
#define SILENCE 0.1

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void todai_monitor_open(monitor *progress, const toda_scattering_options *options, bool patient)
{
    const fenv_t callers = enter_default_mode();
    *progress = (monitor){options, callers, patient, .last_report = seconds()};
    pthread_mutex_init(&progress->lock, NULL);
}

void todai_monitor_close(monitor *progress)
{
    pthread_mutex_destroy(&progress->lock);
    fesetenv(&progress->callers_mode);
}

static bool advance(monitor *progress, double share, bool at_once)
{
    const toda_scattering_options *options = progress->options;
    pthread_mutex_lock(&progress->lock);
    progress->done = fmin(1, progress->done + share);
    if (!progress->stopped && (at_once || seconds() > progress->last_report + SILENCE)) {
        fesetenv(&progress->callers_mode);
        progress->stopped = options->progress(progress->done, options->context) != 0;
        fesetenv(FE_DFL_ENV);
        progress->last_report = seconds();
    }
    const bool go_on = !progress->stopped;
    pthread_mutex_unlock(&progress->lock);
    return go_on;
}

bool todai_monitor_advance(monitor *progress, double share)
{
    return !progress || !progress->options->progress ||
           advance(progress, share, share > 0 && !progress->patient);
}

typedef struct shared_loop {
    monitor *progress;
    size_t count;
    todai_loop_body body;
    void *context;
    atomic_size_t finished;
} shared_loop;

/* Each index past the loop's own holds one idle thread until the work is done. */
static void work_or_poll(void *context, size_t index, int thread)
{
    shared_loop *loop = context;
    if (index < loop->count) {
        loop->body(loop->context, index, thread);
        atomic_fetch_add(&loop->finished, 1);
        return;
    }
    const struct timespec nap = {.tv_nsec = 500000};
    for (double told = seconds(); atomic_load(&loop->finished) < loop->count;) {
        nanosleep(&nap, NULL);
        if (thread == 0 && seconds() > told + SILENCE) {
            (void)advance(loop->progress, 0, true);
            told = seconds();
        }
    }
}

void todai_monitor_share(monitor *progress, int threads, size_t count, todai_loop_body body,
                         void *context)
{
    threads = (size_t)threads < count ? threads : (int)count;
    shared_loop loop = {progress, count, body, context, 0};
    if (threads > 1 && progress && progress->options->progress)
        todai_parallel_for(threads, count + (size_t)threads, work_or_poll, &loop);
    else if (count)
        todai_parallel_for(threads, count, body, context);
}
