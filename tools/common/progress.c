#include "common/progress.h"

#include <math.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "common/ranks.h"

#define SECONDS_BETWEEN_UPDATES 0.25

static atomic_bool line_is_drawn;

static double seconds_on(clockid_t clock)
{
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double wall_seconds(void)
{
    return seconds_on(CLOCK_MONOTONIC);
}

double thread_seconds(void)
{
    return seconds_on(CLOCK_THREAD_CPUTIME_ID);
}

progress progress_begin(const char *label)
{
    double now = wall_seconds();
    return (progress){.label = label, .start = now, .last_shown = now};
}

duration_text progress_time_left(const progress *meter, double fraction)
{
    duration_text left = {"?"};
    double seconds = ceil((wall_seconds() - meter->start) * fmax(1 - fraction, 0) / fraction);
    if (!(seconds >= 0 && seconds < 1e9))
        return left;
    int whole = (int)seconds;
    if (whole >= 3600)
        snprintf(left.text, sizeof left.text, "%d h %02d min", whole / 3600, whole / 60 % 60);
    else if (whole >= 60)
        snprintf(left.text, sizeof left.text, "%d min %02d s", whole / 60, whole % 60);
    else
        snprintf(left.text, sizeof left.text, "%d s", whole);
    return left;
}

void progress_show(progress *meter, double fraction)
{
    double now = wall_seconds();
    if (now - meter->last_shown < SECONDS_BETWEEN_UPDATES)
        return;
    meter->last_shown = now;
    if (rank_index() > 0 || !isatty(STDERR_FILENO))
        return;
    fprintf(stderr, "\r%s: %.1f%%, %s left\033[K", meter->label, 100 * fraction,
            progress_time_left(meter, fraction).text);
    line_is_drawn = true;
}

void progress_add(progress *meter, double work)
{
#pragma omp critical(progress)
    {
        meter->done += work;
        progress_show(meter, meter->done / meter->total);
    }
}

void progress_erase(void)
{
    if (atomic_exchange(&line_is_drawn, false))
        fputs("\r\033[K", stderr);
}

int progress_callback(double fraction, void *meter)
{
    progress_show(meter, fraction);
    return 0;
}
