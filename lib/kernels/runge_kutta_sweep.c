/* A whole Runge-Kutta step in one pass. Each stage runs one vector behind the stage before it, so
 * the stages meet in registers and only the state is loaded and stored. */
#include "kernels/rates.h"

enum { MOST = TODAI_FUSED_STAGES };

typedef struct pipeline {
    vector_law law;
    todai_fused_tableau tableau;
    const double *x, *y;
    double *out_x, *out_y;
    /* What waits for each stage: its input, the rows' sums so far, and its last slopes. */
    vec input_x[MOST], input_y[MOST], sums_x[MOST][MOST], sums_y[MOST][MOST], slope[MOST];
} pipeline;

/* Adds each stage's rate to the rows that use it, and passes the sums on to the next stage. */
INLINE void hand_on(todai_fused_shape shape, const todai_fused_tableau *tableau, const vec *rates,
                    vec sums[MOST][MOST], const double *state, vec *outputs)
{
    UNROLLED
    for (int s = MOST - 1; s >= 0; s--) {
        UNROLLED
        for (int t = 0; t < MOST; t++) {
            if (t < s || t >= shape.stages)
                continue;
            vec sum = sums[s][t];
            if (shape.rows[t] >> s & 1)
                sum = shape.rows[t] & ((1U << s) - 1)
                          ? madd(splat(tableau->ratio[t][s]), rates[s], sum)
                          : rates[s];
            if (t == s)
                outputs[s] = madd(splat(tableau->lead[s]), sum, load(state - s * LANES));
            else
                sums[s + 1][t] = sum;
        }
    }
}

/* Stage s works on the vector at head - s LANES. The stages go abreast, y first, since x needs the
 * next vector's y. */
INLINE void advance_head(todai_law_kind kind, todai_fused_shape shape, pipeline *p, ptrdiff_t head,
                         const todai_medium *edge, bool stored)
{
    const int last = shape.stages - 1;
    vec rates[MOST], x[MOST + 1], y[MOST + 1];
    p->input_x[0] = load(p->x + head);
    p->input_y[0] = load(p->y + head);
    y[0] = load(p->y + head + LANES);
    UNROLLED
    for (int s = 0; s <= last; s++)
        rates[s] = y_rate(kind, &p->law, p->input_x[s], &p->slope[s], edge, head - s * LANES);
    hand_on(shape, &p->tableau, rates, p->sums_y, p->y + head, y + 1);
    UNROLLED
    for (int s = 0; s <= last; s++)
        rates[s] = x_rate(kind, p->input_x[s], p->input_y[s], y[s], edge, head - s * LANES);
    hand_on(shape, &p->tableau, rates, p->sums_x, p->x + head, x + 1);
    UNROLLED
    for (int s = 1; s <= last; s++) {
        p->input_x[s] = x[s];
        p->input_y[s] = y[s];
    }
    if (stored) {
        store(p->out_x + head - last * LANES, x[last + 1]);
        store(p->out_y + head - last * LANES, y[last + 1]);
    }
}

INLINE void run(todai_law_kind kind, todai_fused_shape shape, const todai_sweep *sweep,
                const todai_fused_tableau *tableau)
{
    const todai_medium *medium = sweep->medium;
    pipeline p;
    p.law = vector_law_of(kind, &medium->law);
    p.tableau = *tableau;
    p.x = sweep->x, p.y = sweep->y, p.out_x = sweep->out_x, p.out_y = sweep->out_y;
    UNROLLED
    for (int t = 0; t < MOST; t++) {
        p.input_x[t] = p.input_y[t] = p.slope[t] = splat(0);
        UNROLLED
        for (int j = 0; j < MOST; j++)
            p.sums_x[t][j] = p.sums_y[t][j] = splat(0);
    }

    /* A step reaches half as many sites as it has stages. */
    const ptrdiff_t run_up = ((shape.stages + 1) / 2 + LANES - 1) / LANES * LANES;
    const ptrdiff_t lag = (shape.stages - 1) * LANES, end = sweep->range.to + lag;
    const todai_span interior = interior_of(medium);
    const todai_span fast = {todai_clamp(interior.from, sweep->range.from, end) + lag,
                             todai_clamp(interior.to, sweep->range.from, end)};
    ptrdiff_t head = sweep->range.from - (sweep->range.from > medium->bonds.from ? run_up : 0);
    while (head < end) {
        if (head >= fast.from)
            for (; head + 2 * LANES <= fast.to; head += 2 * LANES) {
                advance_head(kind, shape, &p, head, NULL, true);
                advance_head(kind, shape, &p, head + LANES, NULL, true);
            }
        if (head < end)
            advance_head(kind, shape, &p, head, medium, head - lag >= sweep->range.from);
        head += LANES;
    }
}

/* A function for each shape keeps the compiler's register allocation small. */
#define RUN_LAW(kind) run(kind, shape, sweep, tableau)
#define DEFINE_SHAPE(index)                                                                        \
    static void run_shape_##index(const todai_sweep *sweep, const todai_fused_tableau *tableau)    \
    {                                                                                              \
        const todai_fused_shape shape = todai_fused_shapes[index];                                 \
        SPECIALISE_FOR_FUSED_LAW(sweep->medium->law.kind, RUN_LAW)                                 \
    }
DEFINE_SHAPE(0)
DEFINE_SHAPE(1)
DEFINE_SHAPE(2)
DEFINE_SHAPE(3)
DEFINE_SHAPE(4)
DEFINE_SHAPE(5)

void KERNEL(runge_kutta_sweep)(const todai_sweep *sweep, const todai_fused_tableau *tableau)
{
    static void (*const shapes[])(const todai_sweep *, const todai_fused_tableau *) = {
        run_shape_0, run_shape_1, run_shape_2, run_shape_3, run_shape_4, run_shape_5};
    shapes[tableau->shape](sweep, tableau);
}
