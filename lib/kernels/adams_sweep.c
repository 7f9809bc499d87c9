/* A four-step Adams-Bashforth step in one pass. */
#include "kernels/rates.h"

typedef struct pass {
    vector_law law;
    vec weights[4];
    todai_sweep sweep;
    todai_adams adams;
    vec y, slope;
} pass;

INLINE vec extrapolate(const pass *p, vec state, vec rate, double *const past[3],
                       double *const next[3], ptrdiff_t i)
{
    const vec newest = load(past[0] + i), middle = load(past[1] + i);
    vec sum = p->weights[3] * load(past[2] + i);
    sum = madd(p->weights[1], newest, madd(p->weights[2], middle, sum));
    store((next[0] ? next[0] : past[2]) + i, rate);
    if (next[0]) {
        store(next[1] + i, newest);
        store(next[2] + i, middle);
    }
    return state + madd(p->weights[0], rate, sum);
}

INLINE void step_vector(todai_law_kind kind, pass *p, ptrdiff_t i, const todai_medium *edge)
{
    const vec x = load(p->sweep.x + i), y = p->y;
    p->y = load(p->sweep.y + i + LANES);
    const place at = {.edge = edge, .entry = i};
    vec dx = x_rate(kind, x, y, p->y, at), dy = y_rate(slope_of(kind, &p->law, x), &p->slope, at);
    /* The history holds true rates. */
    if (kind == TODAI_LAW_FLASCHKA)
        dy += dy;
    store(p->sweep.out_x + i, extrapolate(p, x, dx, p->adams.past_x, p->adams.next_x, i));
    store(p->sweep.out_y + i, extrapolate(p, y, dy, p->adams.past_y, p->adams.next_y, i));
}

INLINE void run(todai_law_kind kind, const todai_sweep *sweep, const todai_adams *adams)
{
    const todai_medium *medium = sweep->medium;
    const todai_span range = sweep->range, fast = todai_span_within(interior_of(medium), range);
    const double *w = adams->weights;
    pass p = {vector_law_of(&medium->law),
              {splat(w[0]), splat(w[1]), splat(w[2]), splat(w[3])},
              *sweep,
              *adams,
              load(sweep->y + range.from),
              splat(0)};
    p.slope = slope_of(kind, &p.law, load(sweep->x + range.from - LANES));
    for (ptrdiff_t i = range.from; i < range.to; i += LANES) {
        if (i >= fast.from)
            for (; i + LANES <= fast.to; i += LANES)
                step_vector(kind, &p, i, NULL);
        if (i < range.to)
            step_vector(kind, &p, i, medium);
    }
}

void KERNEL(adams_sweep)(const todai_sweep *sweep, const todai_adams *adams)
{
#define RUN_LAW(kind) run(kind, sweep, adams)
    SPECIALISE_FOR_LAW(sweep->medium->law.kind, RUN_LAW)
}
