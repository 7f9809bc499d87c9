/* The arithmetic of error control. It runs between all steps, so it calls no library function. */
#ifndef TODAI_STEPPERS_ADAPTIVE_CONTROL_H
#define TODAI_STEPPERS_ADAPTIVE_CONTROL_H

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define TODAI_FIRST_STEP 0.1

/* From one attempt to the next, the step changes by a factor between these. */
#define TODAI_LEAST_FACTOR 0.2
#define TODAI_MOST_FACTOR 4.0

/* Steps aim at 2 to this power of the tolerance, which makes rejections rare. */
#define TODAI_LOG_TARGET (-2.0)

static inline double todai_larger(double a, double b)
{
    return a > b ? a : b;
}

static inline double todai_smaller(double a, double b)
{
    return a < b ? a : b;
}

/* The shortest step that the clock resolves. */
static inline double todai_shortest_step(double time)
{
    return todai_larger(4 * DBL_EPSILON * fabs(time), 1e-290);
}

/* The next step from `time`, rounded so that the clock takes it exactly. */
static inline double todai_choose_step(double time, double end, double length)
{
    /* Splitting the last two steps evenly avoids a sliver. */
    const double left = fabs(end - time);
    if (length * (1 + 1e-9) >= left)
        return end - time;
    return (time + copysign(todai_smaller(length, left / 2), end - time)) - time;
}

static inline double todai_allowed_error(double tolerance, double amplitude)
{
    return todai_larger(tolerance * (amplitude > 0 ? amplitude : 1), DBL_MIN);
}

/* About (target / ratio)^(1 / power), and closest where that is near 1. */
static inline double todai_step_factor(double ratio, double power)
{
    /* The bits of a positive number, read as an integer, give its log2 to within 0.09. */
    int64_t bits;
    ratio = fabs(ratio);
    memcpy(&bits, &ratio, sizeof bits);
    const double excess = (double)bits * 0x1p-52 - (1023 + TODAI_LOG_TARGET);
    /* 2^x is about (1 + x ln(2) / 8)^8. */
    double factor = todai_larger(1 - excess * (0.0866 / todai_larger(power, 1)), 0);
    for (int i = 0; i < 3; i++)
        factor *= factor;
    return todai_smaller(todai_larger(factor, TODAI_LEAST_FACTOR), TODAI_MOST_FACTOR);
}

typedef struct todai_verdict {
    bool stands;
    double proposal; /* the length of the next attempt */
} todai_verdict;

/* On a step whose error is `ratio` times what is allowed, and goes as that power of its length. */
static inline todai_verdict todai_judge_error(double length, double proposal, double ratio,
                                              double power)
{
    const double factor = todai_step_factor(ratio, power);
    /* A step cut short says nothing against the longer one proposed. */
    const double least = factor >= 1 && length < proposal ? proposal : 0;
    /* The clock may round a step of a few ticks up to the one that has just failed. */
    const double most = ratio <= 1 ? 1e300 : 0.95 * proposal;
    return (todai_verdict){ratio <= 1, todai_smaller(todai_larger(least, factor * length), most)};
}

#endif
