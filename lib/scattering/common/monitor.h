/* The progress of one solve, shared by its threads. */
#ifndef TODAI_SCATTERING_MONITOR_H
#define TODAI_SCATTERING_MONITOR_H

#include <stdbool.h>
#include <toda/scattering.h>

#ifdef _OPENMP
#include <omp.h>
#endif

typedef struct monitor {
    const toda_scattering_options *options;
    double done;
    bool stopped;
#ifdef _OPENMP
    omp_lock_t lock; /* Its own, so that a callback may wait for another solve. */
#endif
} monitor;

void todai_monitor_open(monitor *progress, const toda_scattering_options *options);
void todai_monitor_close(monitor *progress);

/* Adds to the fraction done and tells the caller's function. False once that has asked to stop.
 * `progress` may be NULL. */
bool todai_monitor_advance(monitor *progress, double share);

#endif
