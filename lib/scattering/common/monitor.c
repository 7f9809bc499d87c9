#include "scattering/common/monitor.h"

#include <math.h>

#ifdef _OPENMP
#define LOCK(action, progress) omp_##action##_lock(&(progress)->lock)
#else
#define LOCK(action, progress) (void)(progress)
#endif

void todai_monitor_open(monitor *progress, const toda_scattering_options *options)
{
    *progress = (monitor){.options = options};
    LOCK(init, progress);
}

void todai_monitor_close(monitor *progress)
{
    LOCK(destroy, progress);
}

bool todai_monitor_advance(monitor *progress, double share)
{
    if (!progress || !progress->options->progress)
        return true;
    const toda_scattering_options *options = progress->options;
    LOCK(set, progress);
    progress->done = fmin(1, progress->done + share);
    if (!progress->stopped && share > 0)
        progress->stopped = options->progress(progress->done, options->context) != 0;
    const bool go_on = !progress->stopped;
    LOCK(unset, progress);
    return go_on;
}
