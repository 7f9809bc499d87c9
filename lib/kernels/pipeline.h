/* A whole Runge-Kutta step in one pass. Each stage runs one vector behind the stage before it, so
 * the stages meet in registers and only the state is loaded and stored. */
#ifndef TODAI_KERNELS_PIPELINE_H
#define TODAI_KERNELS_PIPELINE_H

#include "kernels/rates.h"

enum { MOST = TODAI_FUSED_STAGES };

/* All of this is constant where a kernel is compiled. */
typedef struct recipe {
    todai_law_kind kind;
    todai_fused_shape shape;
    bool folded;
} recipe;

/* What waits for a stage: its input and the rows' sums so far, for x and for y. */
typedef struct stage_input {
    vec input[2], sums[MOST][2];
    vec slope;   /* of the input, where it is found ahead of a phase */
    vec padding; /* to whole cache lines */
} stage_input;

typedef struct pipeline {
    vector_law law;
    const todai_fused_tableau *tableau;
    double lead[MOST][2], ratio[MOST][MOST];
    const double *state[2];
    double *out[2];
    ptrdiff_t rows;
    stage_input waiting[MOST + 1];
    vec slope[MOST];
} pipeline;

enum { X, Y };

/* Whether row t has a sum by the time that it gets to stage s. */
INLINE bool has_sum(todai_fused_shape shape, int t, int s)
{
    return t >= s && t < shape.stages && (shape.rows[t] & ((1U << s) - 1));
}

INLINE void set_numbers(recipe how, pipeline *p, const todai_fused_tableau *tableau)
{
    p->tableau = tableau;
    FOR_GROUP (t, how.shape.stages) {
        p->lead[t][X] = tableau->lead[t];
        p->lead[t][Y] = y_rate_scale(how.kind) * tableau->lead[t];
        FOR_GROUP (j, MOST)
            p->ratio[t][j] = tableau->ratio[t][j];
    }
}

INLINE void start_pipeline(recipe how, pipeline *p, const todai_sweep *sweep,
                           const todai_fused_tableau *tableau)
{
    p->law = vector_law_of(&sweep->medium->law);
    set_numbers(how, p, tableau);
    p->state[X] = sweep->x, p->state[Y] = sweep->y;
    p->out[X] = sweep->out_x, p->out[Y] = sweep->out_y;
    p->rows = sweep->range.to / LANES;
    FOR_GROUP (s, MOST)
        p->slope[s] = splat(0);
    FOR_GROUP (s, MOST + 1) {
        p->waiting[s].input[X] = p->waiting[s].input[Y] = splat(0);
        FOR_GROUP (t, MOST)
            p->waiting[s].sums[t][X] = p->waiting[s].sums[t][Y] = splat(0);
    }
}

INLINE void copy_stage_input(recipe how, int stage, stage_input *to, const stage_input *from)
{
    FOR_GROUP (v, 2) {
        to->input[v] = from->input[v];
        FOR_GROUP (t, MOST)
            if (has_sum(how.shape, t, stage))
                to->sums[t][v] = from->sums[t][v];
    }
}

/* Adds each stage's rate to the rows that use it, and passes the sums on to the next stage. */
INLINE void hand_on(recipe how, todai_span stages, pipeline *p, int v, ptrdiff_t head,
                    const vec *rates, vec *outputs)
{
    UNROLLED
    for (int s = MOST - 1; s >= 0; s--)
        FOR_GROUP (t, MOST) {
            if (s < stages.from || s >= stages.to || (t != s && !has_sum(how.shape, t, s + 1)))
                continue;
            vec sum = p->waiting[s].sums[t][v];
            if (how.shape.rows[t] >> s & 1)
                sum = has_sum(how.shape, t, s) ? madd(splat(p->ratio[t][s]), rates[s], sum)
                                               : rates[s];
            if (t == s)
                outputs[s] = madd(splat(p->lead[s][v]), sum, load(p->state[v] + head - s * LANES));
            else
                p->waiting[s + 1].sums[t][v] = sum;
        }
}

/* Stage s works on the vector at head - s LANES. The stages go abreast, y first, since x needs the
 * next vector's y. The first of them is given that as `next_y`. */
INLINE void advance_stages(recipe how, todai_span stages, pipeline *p, ptrdiff_t head, vec next_y,
                           const vec *known_slope, const todai_medium *edge)
{
    const int first = (int)stages.from, count = (int)stages.to - first;
    vec rates[MOST], x[MOST + 1], y[MOST + 1];
    place at[MOST];
    y[first] = next_y;
    FOR_GROUP (u, count) {
        at[u] = (place){edge, head - (first + u) * LANES, how.folded, p->rows};
        x[u] = p->waiting[first + u].input[X];
    }
    if (known_slope)
        rates[first] = *known_slope;
    else
        slopes_of(how.kind, &p->law, count, x, rates + first);
    FOR_GROUP (u, count)
        rates[first + u] = y_rate(rates[first + u], &p->slope[first + u], at[u]);
    hand_on(how, stages, p, Y, head, rates, y + 1);
    FOR_GROUP (u, count)
        rates[first + u] =
            x_rate(how.kind, x[u], p->waiting[first + u].input[Y], y[first + u], at[u]);
    hand_on(how, stages, p, X, head, rates, x + 1);
    FOR_GROUP (u, count) {
        p->waiting[first + u + 1].input[X] = x[first + u + 1];
        p->waiting[first + u + 1].input[Y] = y[first + u + 1];
    }
}

/* Returns the next vector's y. */
INLINE vec feed(pipeline *p, ptrdiff_t head)
{
    FOR_GROUP (v, 2)
        p->waiting[0].input[v] = load(p->state[v] + head);
    return load(p->state[Y] + head + LANES);
}

INLINE void drain(recipe how, const pipeline *p, ptrdiff_t head)
{
    FOR_GROUP (v, 2)
        store(p->out[v] + head - (how.shape.stages - 1) * LANES,
              p->waiting[how.shape.stages].input[v]);
}

INLINE void advance_head(recipe how, pipeline *p, ptrdiff_t head, const todai_medium *edge,
                         bool stored)
{
    advance_stages(how, (todai_span){0, how.shape.stages}, p, head, feed(p, head), NULL, edge);
    if (stored)
        drain(how, p, head);
}

/* Defines `run_shape[]`, whose functions call `RUN(shape, argument, tableau)`. One function for
 * each shape keeps the compiler's register allocation small. */
#define DEFINE_SHAPE(index, RUN, type)                                                             \
    static void run_shape_##index(const type *argument, const todai_fused_tableau *tableau)        \
    {                                                                                              \
        RUN(todai_fused_shapes[index], argument, tableau);                                         \
    }
#define DEFINE_SHAPES(RUN, type)                                                                   \
    DEFINE_SHAPE(0, RUN, type)                                                                     \
    DEFINE_SHAPE(1, RUN, type)                                                                     \
    DEFINE_SHAPE(2, RUN, type)                                                                     \
    DEFINE_SHAPE(3, RUN, type)                                                                     \
    DEFINE_SHAPE(4, RUN, type)                                                                     \
    DEFINE_SHAPE(5, RUN, type)                                                                     \
    static void (*const run_shape[])(const type *, const todai_fused_tableau *) = {                \
        run_shape_0, run_shape_1, run_shape_2, run_shape_3, run_shape_4, run_shape_5}

#endif
