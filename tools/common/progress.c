#include "common/progress.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <time.h>

#include "common/report.h"

#define SECONDS_BETWEEN_UPDATES 0.25

static pthread_mutex_t counting = PTHREAD_MUTEX_INITIALIZER;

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
    char line[128];
    if (fraction > 0)
        snprintf(line, sizeof line, "%s: %.1f%%, %s left", meter->label, 100 * fraction,
                 progress_time_left(meter, fraction).text);
    else
        snprintf(line, sizeof line, "%s: %.0f s so far", meter->label, now - meter->start);
    show_status(line);
}

void progress_add(progress *meter, double work)
{
    pthread_mutex_lock(&counting);
    meter->done += work;
    progress_show(meter, meter->done / meter->total);
    pthread_mutex_unlock(&counting);
}

double progress_fraction(const progress *meter)
{
    pthread_mutex_lock(&counting);
    double fraction = meter->done / meter->total;
    pthread_mutex_unlock(&counting);
    return fraction;
}

void progress_erase(void)
{
    erase_status();
}

int progress_callback(double fraction, void *meter)
{
    progress_show(meter, fraction);
    return 0;
}

/* A fraction that has fallen, or a long silence, means that another call has begun. */
int progress_of_call(double fraction, void *unused)
{
    (void)unused;
    static progress meter;
    static double last_heard;
    pthread_mutex_lock(&counting);
    double now = wall_seconds();
    if (!meter.label || fraction < meter.done || now - last_heard > 2)
        meter = progress_begin("working");
    meter.done = fraction;
    last_heard = now;
    progress_show(&meter, fraction);
    pthread_mutex_unlock(&counting);
    return 0;
}
