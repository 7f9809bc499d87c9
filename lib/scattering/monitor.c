#include "scattering/monitor.h"

#include <math.h>

bool todai_monitor_advance(monitor *progress, double share)
{
    const toda_scattering_options *options = progress->options;
    bool go_on = true;
    if (!options->progress)
        return true;
#pragma omp critical(todai_scattering_progress)
    {
        progress->done = fmin(1, progress->done + share);
        if (!progress->stopped && share > 0)
            progress->stopped = options->progress(progress->done, options->context) != 0;
        go_on = !progress->stopped;
    }
    return go_on;
}
