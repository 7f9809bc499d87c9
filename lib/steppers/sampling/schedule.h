/* Which steps and times are samples. This is the one rule for steppers and ensembles. */
#ifndef TODAI_STEPPERS_SCHEDULE_H
#define TODAI_STEPPERS_SCHEDULE_H

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <toda/stepper.h>

/* At most one of `every`, `interval` and `time_count` is not 0. With none, there are no samples. */
typedef struct todai_schedule {
    uint64_t every;
    double interval, per_decade;
    const double *times;
    size_t time_count;
} todai_schedule;

/* A step of dt that ends at `time` reaches whatever lies within this distance. It lets a step that
 * was meant to hit a sample do so, in spite of rounding in dt and in the clock. */
static inline double todai_time_slack(double time, double dt)
{
    return 1e-6 * fabs(dt) + 4 * DBL_EPSILON * fabs(time);
}

/* How many of `wanted` steps of dt it takes to reach `target` from `time`; at least 1. */
static inline uint64_t todai_steps_to_reach(double target, double time, double dt, uint64_t wanted)
{
    const double left = ceil((fabs(target - time) - todai_time_slack(time, dt)) / fabs(dt));
    return left < (double)wanted ? (uint64_t)fmax(left, 1) : wanted;
}

/* Checks an observer's samples, and takes them over. */
toda_status todai_schedule_read(todai_schedule *schedule, const toda_observer *observer,
                                toda_error *error);

/* Fails if the clock cannot tell samples that are `interval` apart between `start` and `end`. */
toda_status todai_check_resolved(double interval, double start, double end, toda_error *error);

/* The first sample time that a step of dt to `time` has not reached, or an infinity. `direction`
 * is 1 or -1, and an adaptive method passes a dt of 0. */
double todai_schedule_next(const todai_schedule *schedule, double direction, double time,
                           double dt);

#endif
