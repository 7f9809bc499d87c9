/* The way of a strain or a displacement through a step, from the states at its two ends. */
#ifndef TODAI_STEPPERS_ADAPTIVE_PATH_H
#define TODAI_STEPPERS_ADAPTIVE_PATH_H

#include <math.h>

#include "steppers/adaptive/control.h"
#include "steppers/adaptive/ranges.h"

/* Hermite's cubic in the fraction of the step. The rates are multiplied by the step. */
typedef struct todai_path {
    double start, end, start_rate, end_rate;
} todai_path;

static inline double todai_path_at(const todai_path *path, double s)
{
    const double change = path->end - path->start;
    return path->start + s * (change + (1 - s) * ((1 - s) * (path->start_rate - change) -
                                                  s * (path->end_rate - change)));
}

/* About how far it strays from its chord. */
static inline double todai_path_bulge(const todai_path *path)
{
    const double change = path->end - path->start;
    return (fabs(path->start_rate - change) + fabs(path->end_rate - change)) / 8;
}

static inline todai_path todai_path_sum(todai_path one, todai_path other)
{
    return (todai_path){one.start + other.start, one.end + other.end,
                        one.start_rate + other.start_rate, one.end_rate + other.end_rate};
}

/* The path of its rate, times `factor`. The ends of `path` are uncertain by `rounding`, which in a
 * very short step would pass for a swing of the rate. */
static inline todai_path todai_path_rate(const todai_path *path, double rounding, double factor)
{
    const double excess = path->end - path->start - (path->start_rate + path->end_rate) / 2;
    const double swing = fabs(excess) > rounding ? 6 * excess : 0;
    const double change = path->end_rate - path->start_rate;
    return (todai_path){factor * path->start_rate, factor * path->end_rate,
                        factor * (change + swing), factor * (change - swing)};
}

/* Its values up to the fraction `part` of the step. */
static inline todai_reach todai_path_reach(const todai_path *path, double part)
{
    const double change = path->end - path->start, last = todai_path_at(path, part);
    const double a = path->start_rate - change, b = path->end_rate - change;
    todai_reach range = {todai_smaller(path->start, last), todai_larger(path->start, last),
                         path->start};
    if (fabs(a) <= fabs(change) && fabs(b) <= fabs(change))
        return range;
    /* It turns where 3 (a + b) s^2 - 2 (2 a + b) s + start_rate is 0. */
    const double half = 2 * a + b, square = half * half - 3 * (a + b) * path->start_rate;
    const double root = half + copysign(sqrt(todai_larger(square, 0)), half);
    const double turns[] = {path->start_rate / root, root / (3 * (a + b))};
    for (int i = 0; square >= 0 && i < 2; i++) {
        const double s = turns[i];
        if (!(s > 0 && s < part))
            continue;
        /* The cubic's error has this shape, and this size if a step turns by two radians. */
        const double error = 2 * s * s * (1 - s) * (1 - s) * todai_path_bulge(path);
        range.low = todai_smaller(range.low, todai_path_at(path, s) - error);
        range.high = todai_larger(range.high, todai_path_at(path, s) + error);
    }
    return range;
}

#endif
