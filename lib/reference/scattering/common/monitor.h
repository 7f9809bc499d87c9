/* The surroundings of one public call: its floating-point mode, its threads and its progress. */
#ifndef TODAI_SCATTERING_MONITOR_H
#define TODAI_SCATTERING_MONITOR_H

#include <fenv.h>
#include <pthread.h>
#include <stdbool.h>
#include <toda/scattering.h>

#include "core/threads.h"

/* Error-free sums need rounding to nearest, and the searches pass through infinities, so each call
 * runs in the default mode. Returns the caller's, for fesetenv(). */
static inline fenv_t enter_default_mode(void)
{
    fenv_t callers;
    fegetenv(&callers);
    fesetenv(FE_DFL_ENV);
    return callers;
}

typedef struct monitor {
    const toda_scattering_options *options;
    fenv_t callers_mode;
    bool patient; /* Tells the caller nothing more often than a poll does. */
    bool stopped;
    double done, last_report;
    pthread_mutex_t lock; /* Its own, so that a callback may wait for another solve. */
} monitor;

/* Enters the default mode, and restores the caller's. */
void todai_monitor_open(monitor *progress, const toda_scattering_options *options, bool patient);
void todai_monitor_close(monitor *progress);

/* Adds to the fraction done and tells the caller's function. A share of 0 is a poll, which tells it
 * only after a silence. False once it has asked to stop. `progress` may be NULL. */
bool todai_monitor_advance(monitor *progress, double share);

/* todai_parallel_for(), in which a thread that has run out of work keeps polling: Python sees a
 * signal only when its main thread calls back. */
void todai_monitor_share(monitor *progress, int threads, size_t count, todai_loop_body body,
                         void *context);

#endif
