/* A splitting nearly conserves an energy that differs from the true one by O(dt^order), so the true
 * one wobbles. On a chaotic chain the conserved one also takes a random walk, which is driven by
 * the motion's spectrum at the frequency 2 pi / dt. A trial is too short to see that walk under the
 * wobble, but the walk grows far faster with the step. So the trial takes a longer step than the
 * run will, and bounds the walk there.
 *
 * The margins were set with bench/choice.c. */
#include "choice/forecast.h"

#include <float.h>
#include <math.h>

/* The largest wobble grows with the time that is watched, as rarer collisions come. Both numbers
 * are for each unit of the order, since a higher order feels those collisions more. */
#define WOBBLE_MARGIN 1.15
#define WOBBLE_POWER 0.025

/* It grows faster with the count of members, since their energies differ too. */
#define MEMBERS_POWER 0.3

/* A walk stays within 2.2 deviations in 95% of runs, and a trial's range may be half of one. */
#define WALK_MARGIN 4

/* The walk falls as exp(-c / dt) at one speed of collision. Averaged over Maxwell's speeds against
 * an exponential wall, which is the slowest case, the power of dt in the exponent becomes 2/3. */
#define WALK_POWER (2.0 / 3)

/* Past this product of step and frequency, 2 pi / 3, three modes can resonate with the step. Even a
 * cold chain may then gain energy steadily. */
#define RESONANT_ANGLE 2.09

/* A reading of the energy is no better than this. */
#define NOISE (2 * DBL_EPSILON)

static double walk_of_run(const todai_job *job, double walk, double length, double order, double dt,
                          double ratio)
{
    double fall = pow(ratio, -order);
    if (dt / ratio * job->frequency > RESONANT_ANGLE)
        return WALK_MARGIN * walk * fall * fmax(job->span / length, 1);
    if (job->is_smooth && ratio > 1 && walk > 0) {
        /* The walk in one radian, against a tenth of the spread of a thermal energy. */
        const double smallness = 10 * walk * sqrt(job->sites / (length * job->frequency));
        fall = fmin(fall, pow(smallness, pow(ratio, WALK_POWER) - 1));
    }
    const double deviation = walk * fall * sqrt(fmax(job->span / length, 1));
    const double worst_member = sqrt(1 + log((double)job->goal.members) / 2);
    /* Einstein's relation ties a steady heating to the walk. */
    return WALK_MARGIN * worst_member * deviation + job->sites * deviation * deviation;
}

double todai_forecast(const todai_job *job, todai_pace pace, const todai_outcome *seen,
                      double ratio)
{
    if (seen->peak == 0 || !isfinite(seen->peak))
        return seen->peak;
    const double scale = job->conserves ? seen->scale : fmax(seen->scale, job->energy);
    const double peak = fmax(seen->peak / scale - NOISE, 0),
                 walk = fmax(seen->walk / scale - NOISE, 0);
    const double members = pow((double)job->goal.members, MEMBERS_POWER),
                 longer = job->conserves ? fmax(job->span / seen->length, 1) : 1;
    /* An adaptive method's errors add up. */
    if (pace.dt == 0)
        return 3 * members * peak * longer / ratio;
    /* Long steps seldom show the full order, and across a kink there is none. */
    const double full = pace.method->order,
                 order = ratio < 1 ? full : fmin(fmax(0.85 * full, 2), job->is_smooth ? 9 : 2.5);
    const double wobble =
        members * pow(WOBBLE_MARGIN * pow(longer, WOBBLE_POWER), full) * peak * pow(ratio, -order);
    return job->conserves ? wobble + walk_of_run(job, walk, seen->length, order, pace.dt, ratio)
                          : 2 * wobble;
}

double todai_forecast_ratio(const todai_job *job, todai_pace pace, const todai_outcome *seen)
{
    enum { HALVINGS = 16 };
    /* An error that is not small follows no power. */
    if (!(seen->peak <= fmax(seen->scale, job->conserves ? 0 : job->energy)))
        return pace.dt > 0 ? 4 : 1e3;
    double low = pace.dt > 0 ? 0.25 : 1e-2, high = 1e8;
    for (int i = 0; i < HALVINGS; i++) {
        const double ratio = sqrt(low * high);
        *(todai_forecast(job, pace, seen, ratio) <= job->goal.tolerance ? &high : &low) = ratio;
    }
    return high;
}

double todai_forecast_rounding(const todai_job *job, double kicks)
{
    /* The energy may sit on a few sites, whose errors then do not average out. */
    return DBL_EPSILON * sqrt(kicks / fmin(job->sites, 16));
}
