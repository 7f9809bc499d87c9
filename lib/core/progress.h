/* A caller's progress function, for long calls that run on one thread. */
#ifndef TODAI_CORE_PROGRESS_H
#define TODAI_CORE_PROGRESS_H

#include "core/status.h"

typedef struct todai_listener {
    toda_progress_fn progress; /* may be NULL */
    void *context;
} todai_listener;

/* TODA_STOPPED if the listener asks for it. */
static inline toda_status todai_report(todai_listener listener, double fraction, toda_error *error)
{
    if (listener.progress && listener.progress(fraction, listener.context))
        return TODAI_FAIL(error, TODA_STOPPED, "stopped on request");
    return TODA_OK;
}

#endif
