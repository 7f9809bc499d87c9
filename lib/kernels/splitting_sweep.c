/* A drift and a kick in one pass. Neighbours come from registers, so every access is aligned. */
#include "kernels/moves.h"

typedef struct pass {
    moves move;
    todai_span bonds, particles;
    const double *x, *y, *opening_force, *springs, *inverse_masses;
    double *out_x, *out_y, *force;
    vec velocity, slope; /* of the next vector to drift, and of the last one kicked */
    vec strains[WIDEST_GROUP], slopes[WIDEST_GROUP];
} pass;

/* How a group of vectors is treated. All of it is constant wherever speed matters. */
typedef struct style {
    todai_law_kind kind;
    unsigned extras;
    int width;
    bool at_edge, stored;
} style;

INLINE vec momentum_at(style how, const pass *p, ptrdiff_t i)
{
    const vec momentum = load(p->y + i);
    return how.extras & OPENING_KICK
               ? madd(p->move.opening_kick, load(p->opening_force + i), momentum)
               : momentum;
}

INLINE vec velocity_at(style how, const pass *p, ptrdiff_t i)
{
    const vec momentum = momentum_at(how, p, i);
    return how.extras & WEIGHTED ? momentum * load(p->inverse_masses + i) : momentum;
}

INLINE void drift_group(style how, pass *p, ptrdiff_t at)
{
    FOR_GROUP (u, how.width) {
        const ptrdiff_t i = at + u * LANES;
        const vec next = velocity_at(how, p, i + LANES),
                  rate = ahead(p->velocity, next) - p->velocity;
        p->velocity = next;
        p->strains[u] = drifted(how.extras, &p->move, load(p->x + i),
                                how.at_edge ? keep(rate, i, p->bonds) : rate);
    }
}

INLINE void slope_group(style how, pass *p, ptrdiff_t at)
{
    FOR_GROUP (u, how.width) {
        if (how.stored)
            store(p->out_x + at + u * LANES, p->strains[u]);
        p->slopes[u] = splat(0);
    }
    if (!(how.extras & NO_KICK))
        slopes_of(how.kind, &p->move.law, how.width, p->strains, p->slopes);
    if (how.extras & WEIGHTED)
        FOR_GROUP (u, how.width)
            p->slopes[u] *= load(p->springs + at + u * LANES);
}

INLINE void kick_group(style how, pass *p, ptrdiff_t at)
{
    FOR_GROUP (u, how.width) {
        const ptrdiff_t i = at + u * LANES;
        vec force = p->slopes[u] - behind(p->slope, p->slopes[u]),
            momentum = momentum_at(how, p, i);
        p->slope = p->slopes[u];
        force = how.at_edge ? keep(force, i, p->particles) : force;
        if (!(how.extras & NO_KICK))
            momentum = kicked(how.extras, &p->move, momentum, force);
        if (how.stored)
            store(p->out_y + i, momentum);
        if (how.stored && (how.extras & KEEP_FORCE))
            store(p->force + i, force);
    }
}

INLINE void run_group(style how, pass *p, ptrdiff_t at)
{
    drift_group(how, p, at);
    slope_group(how, p, at);
    kick_group(how, p, at);
}

/* Where registers allow, the three phases run a group apart, so that no instruction waits for the
 * one before it. Returns where it stopped. */
INLINE ptrdiff_t run_interior(todai_law_kind kind, unsigned extras, pass *p, ptrdiff_t i,
                              ptrdiff_t end)
{
    enum { GROUP = UNROLL * LANES };
    const style how = {kind, extras, group_for(kind), false, true};
    if (how.width > UNROLL) {
        for (; i + how.width * LANES <= end; i += how.width * LANES)
            run_group(how, p, i);
        return i;
    }
    if (i + 2 * GROUP > end)
        return i;
    drift_group(how, p, i);
    slope_group(how, p, i);
    drift_group(how, p, i + GROUP);
    for (i += 2 * GROUP; i + GROUP <= end; i += GROUP) {
        kick_group(how, p, i - 2 * GROUP);
        slope_group(how, p, i - GROUP);
        drift_group(how, p, i);
    }
    kick_group(how, p, i - 2 * GROUP);
    slope_group(how, p, i - GROUP);
    kick_group(how, p, i - GROUP);
    return i;
}

INLINE void run(todai_law_kind kind, unsigned extras, const todai_sweep *sweep,
                const todai_stage *stage)
{
    const todai_medium *medium = sweep->medium;
    pass p = {.move = moves_of(kind, medium, stage),
              .bonds = medium->bonds,
              .particles = medium->particles,
              .x = sweep->x,
              .y = sweep->y,
              .opening_force = stage->opening_force,
              .springs = medium->springs,
              .inverse_masses = medium->inverse_masses,
              .out_x = sweep->out_x,
              .out_y = sweep->out_y,
              .force = stage->force};
    const todai_span range = sweep->range, fast = todai_span_within(interior_of(medium), range);
    style edge = {kind, extras, 1, true, true};

    /* The first kick needs the slope of the bond before it, if there is one. */
    ptrdiff_t i = range.from - (range.from > p.bonds.from ? LANES : 0);
    p.velocity = velocity_at(edge, &p, i);
    for (; i < range.to; i += LANES) {
        if (i >= fast.from)
            i = run_interior(kind, extras, &p, i, fast.to);
        if (i >= range.to)
            break;
        edge.stored = i >= range.from;
        run_group(edge, &p, i);
    }
}

void KERNEL(splitting_sweep)(const todai_sweep *sweep, const todai_stage *stage)
{
    const unsigned extras = extras_of(sweep->medium, stage);
#define RUN(kind, known_extras) run(kind, known_extras, sweep, stage)
#define RUN_LAW(kind)                                                                              \
    if (LANES > 1 && (kind) == TODAI_LAW_TODA && extras == (OPENING_KICK | KEEP_FORCE))            \
        RUN(kind, OPENING_KICK | KEEP_FORCE); /* one Verlet step per call */                       \
    else                                                                                           \
        SPECIALISE_FOR_EXTRAS(kind, extras, RUN)
    SPECIALISE_FOR_SPLITTING(&sweep->medium->law, RUN_LAW)
}
