/* The progress of one solve, shared by its threads. */
#ifndef TODAI_SCATTERING_MONITOR_H
#define TODAI_SCATTERING_MONITOR_H

#include <stdbool.h>
#include <toda/scattering.h>

typedef struct monitor {
    const toda_scattering_options *options;
    double done;
    bool stopped;
} monitor;

/* Adds to the fraction done and tells the caller's function. False once that has asked to stop. */
bool todai_monitor_advance(monitor *progress, double share);

#endif
