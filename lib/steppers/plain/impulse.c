/* The momenta follow their own equation by Gragg's midpoint rule, extrapolated to the method's
 * order (Hairer, Norsett and Wanner, Solving Ordinary Differential Equations I, section II.9). At
 * order 2 that is the explicit midpoint rule. */
#include "steppers/plain/impulse.h"

#include <string.h>

#include "steppers/plain/added.h"

enum { MOST_LEVELS = 8 };

/* The momenta, or their variation. The gains are those of the last two substeps. */
typedef struct motion {
    const double *start, *steady_force;
    double *sum, *stage, *rate, *gains[2];
} motion;

typedef struct kick {
    todai_segment *segment;
    const double *x, *dq;
    bool damps;
    int count; /* of motions */
    motion motions[2];
} kick;

static motion motion_of(const todai_segment *segment, int index, const double *start,
                        const double *force, double *sum)
{
    double *first = todai_segment_work(segment, TODAI_WORK_STAGES) + 4 * index * segment->count;
    return (motion){start,
                    force,
                    sum,
                    first,
                    first + segment->count,
                    {first + 2 * segment->count, first + 3 * segment->count}};
}

static void add(const kick *k, double *out, const double *base, double weight, const double *term)
{
    k->segment->kernels->combine(out, base, 1, &weight, &term, k->segment->count);
}

static void find_rates(const kick *k, int substep)
{
    const double *stages[2] = {NULL};
    for (int i = 0; i < k->count; i++) {
        const motion *m = &k->motions[i];
        if (substep)
            add(k, m->stage, m->start, 1, m->gains[substep % 2]);
        stages[i] = substep ? m->stage : m->start;
        memcpy(m->rate, m->steady_force, (size_t)k->segment->count * sizeof(double));
    }
    todai_added_drag(k->segment, k->x, stages[0], k->motions->rate);
    if (k->damps)
        todai_added_damping(k->segment, stages[0], k->motions->rate);
    if (k->count > 1)
        todai_added_drag_variation(k->segment, k->x, stages[0], k->dq, stages[1],
                                   k->motions[1].rate);
}

static void integrate(const kick *k, double h)
{
    const int levels = (int)todai_clamp((k->segment->order + 1) / 2, 1, MOST_LEVELS);
    for (int level = 1; level <= levels; level++) {
        double weight = 1;
        for (int other = 1; other <= levels; other++)
            weight *=
                other == level ? 1 : (double)(level * level) / (level * level - other * other);
        for (int substep = 0; substep < 2 * level; substep++) {
            find_rates(k, substep);
            for (const motion *m = k->motions; m < k->motions + k->count; m++) {
                double *next = m->gains[(substep + 1) % 2];
                add(k, next, substep > 1 ? next : NULL, substep ? h / level : h / (2 * level),
                    m->rate);
            }
        }
        for (const motion *m = k->motions; m < k->motions + k->count; m++)
            add(k, m->sum, level > 1 ? m->sum : NULL, weight, m->gains[0]);
    }
}

void todai_segment_impulse(todai_segment *segment, double h, const double *x, const double *y,
                           bool damps, double *out)
{
    if (todai_forces_read_momenta(segment->model)) {
        double *force = todai_segment_work(segment, TODAI_WORK_FORCE);
        todai_segment_steady_kick(segment, 1, x, NULL, force);
        integrate(&(kick){segment, x, NULL, damps, 1, {motion_of(segment, 0, y, force, out)}}, h);
        return;
    }
    double *times = todai_segment_work(segment, TODAI_WORK_RATE);
    todai_segment_kick(segment, damps ? 1 : h, x, NULL, out);
    if (damps) {
        todai_added_damping(segment, y, out);
        todai_added_damped_times(segment, h, times);
        segment->kernels->multiply(out, times, segment->count);
    }
}

void todai_segment_kick_variation(todai_segment *segment, double h, const double *x,
                                  const double *y, const todai_variation *variation)
{
    double *force = todai_segment_work(segment, TODAI_WORK_FORCE),
           *gain = todai_segment_work(segment, TODAI_WORK_STAGE);
    const kick both = {
        segment,
        x,
        variation->dq,
        false,
        2,
        {motion_of(segment, 0, y, force, todai_segment_work(segment, TODAI_WORK_IMPULSE)),
         motion_of(segment, 1, variation->dp, variation->force, gain)}};
    todai_segment_steady_kick(segment, 1, x, NULL, force);
    integrate(&both, h);
    add(&both, variation->dp, variation->dp, 1, gain);
}
