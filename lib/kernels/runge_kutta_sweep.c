/* A whole Runge-Kutta step in one pass. Each stage runs one vector behind the stage before it, so
 * the stages meet in registers and only the state is loaded and stored. */
#include "kernels/rates.h"

enum { MOST = TODAI_FUSED_STAGES };

typedef struct pipeline {
    vector_law law;
    pair lead[MOST];
    vec ratio[MOST][MOST];
    const double *x, *y;
    double *out_x, *out_y;
    /* What waits for stage s: its input, the sums of the rows so far, its last slopes. */
    pair input[MOST], sums[MOST][MOST];
    vec slope[MOST];
} pipeline;

INLINE pair add_rate(unsigned row, int stage, vec ratio, pair sum, pair rate)
{
    if (!(row >> stage & 1))
        return sum;
    if (!(row & ((1U << stage) - 1)))
        return rate;
    return (pair){madd(ratio, rate.x, sum.x), madd(ratio, rate.y, sum.y)};
}

/* Stage s works on the vector at head - s LANES. */
INLINE void advance_head(todai_law_kind kind, todai_fused_shape shape, pipeline *p, ptrdiff_t head,
                         const todai_medium *edge, bool stored)
{
    pair incoming = {load(p->x + head + LANES), load(p->y + head + LANES)};
    pair incoming_sums[MOST] = {0};
    UNROLLED
    for (int s = 0; s < shape.stages; s++) {
        const ptrdiff_t i = head - s * LANES;
        const pair rate = rates_of(kind, &p->law, p->input[s], incoming.y, &p->slope[s], edge, i);
        const pair base = s ? (pair){load(p->x + i), load(p->y + i)} : p->input[0];
        p->input[s] = incoming;
        UNROLLED
        for (int t = 0; t < MOST; t++)
            if (t >= s && t < shape.stages) {
                const pair sum = add_rate(shape.rows[t], s, p->ratio[t][s], p->sums[s][t], rate);
                p->sums[s][t] = incoming_sums[t];
                incoming_sums[t] = sum;
            }
        incoming = (pair){madd(p->lead[s].x, incoming_sums[s].x, base.x),
                          madd(p->lead[s].y, incoming_sums[s].y, base.y)};
    }
    if (stored) {
        store(p->out_x + head - (shape.stages - 1) * LANES, incoming.x);
        store(p->out_y + head - (shape.stages - 1) * LANES, incoming.y);
    }
}

INLINE void run(todai_law_kind kind, todai_fused_shape shape, const todai_sweep *sweep,
                const todai_fused_tableau *tableau)
{
    const todai_medium *medium = sweep->medium;
    pipeline p;
    p.law = vector_law_of(kind, &medium->law);
    p.x = sweep->x, p.y = sweep->y, p.out_x = sweep->out_x, p.out_y = sweep->out_y;
    const pair zero = {splat(0), splat(0)};
    UNROLLED
    for (int t = 0; t < MOST; t++) {
        p.lead[t] = (pair){splat(tableau->lead[t]), splat(tableau->lead[t] * y_rate_scale(kind))};
        p.input[t] = zero;
        p.slope[t] = zero.x;
        UNROLLED
        for (int j = 0; j < MOST; j++) {
            p.ratio[t][j] = splat(tableau->ratio[t][j]);
            p.sums[t][j] = zero;
        }
    }

    /* A step reaches half as many sites as it has stages. */
    const ptrdiff_t run_up = ((shape.stages + 1) / 2 + LANES - 1) / LANES * LANES;
    const ptrdiff_t lag = (shape.stages - 1) * LANES, end = sweep->range.to + lag;
    const todai_span interior = interior_of(medium);
    const todai_span fast = {todai_clamp(interior.from, sweep->range.from, end) + lag,
                             todai_clamp(interior.to, sweep->range.from, end)};
    ptrdiff_t head = sweep->range.from - (sweep->range.from > medium->bonds.from ? run_up : 0);
    p.input[0] = (pair){load(p.x + head), load(p.y + head)};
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
