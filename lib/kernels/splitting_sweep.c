/* A drift and a kick in one pass. Neighbours come from registers, so every access is aligned. */
#include "kernels/moves.h"

typedef struct pass {
    moves move;
    todai_span bonds, particles;
    const double *x, *y, *opening_force, *springs, *inverse_masses;
    double *out_x, *out_y, *force;
    /* Carried along: this vector's momenta and velocities, and the last one's slopes. */
    vec momentum, velocity, slope;
} pass;

INLINE void load_motion(unsigned extras, const pass *p, ptrdiff_t i, vec *momentum, vec *velocity)
{
    *momentum = load(p->y + i);
    if (extras & OPENING_KICK)
        *momentum = madd(p->move.opening_kick, load(p->opening_force + i), *momentum);
    *velocity = extras & WEIGHTED ? *momentum * load(p->inverse_masses + i) : *momentum;
}

INLINE void move_vectors(todai_law_kind kind, unsigned extras, int width, bool at_edge, bool stored,
                         pass *p, ptrdiff_t at)
{
    vec momenta[UNROLL + 1], velocities[UNROLL + 1], slopes[UNROLL + 1], strains[UNROLL];
    momenta[0] = p->momentum;
    velocities[0] = p->velocity;
    slopes[0] = p->slope;
    UNROLLED
    for (int u = 0; u < width; u++) {
        const ptrdiff_t i = at + u * LANES;
        load_motion(extras, p, i + LANES, &momenta[u + 1], &velocities[u + 1]);
        const vec rate = ahead(velocities[u], velocities[u + 1]) - velocities[u];
        strains[u] =
            drifted(extras, &p->move, load(p->x + i), at_edge ? keep(rate, i, p->bonds) : rate);
    }
    p->momentum = momenta[width];
    p->velocity = velocities[width];
    if (!(extras & NO_KICK)) {
        UNROLLED
        for (int u = 0; u < width; u++) {
            const ptrdiff_t i = at + u * LANES;
            slopes[u + 1] = slope_of(kind, &p->move.law, strains[u]);
            if (extras & WEIGHTED)
                slopes[u + 1] *= load(p->springs + i);
            vec force = slopes[u + 1] - behind(slopes[u], slopes[u + 1]);
            force = at_edge ? keep(force, i, p->particles) : force;
            momenta[u] = kicked(extras, &p->move, momenta[u], force);
            if (stored && (extras & KEEP_FORCE))
                store(p->force + i, force);
        }
        p->slope = slopes[width];
    }
    UNROLLED
    for (int u = 0; u < width; u++)
        if (stored) {
            store(p->out_x + at + u * LANES, strains[u]);
            store(p->out_y + at + u * LANES, momenta[u]);
        }
}

INLINE void run(todai_law_kind kind, unsigned extras, const todai_sweep *sweep,
                const todai_stage *stage)
{
    const todai_medium *medium = sweep->medium;
    pass p = {moves_of(kind, medium, stage),
              medium->bonds,
              medium->particles,
              sweep->x,
              sweep->y,
              stage->opening_force,
              medium->springs,
              medium->inverse_masses,
              sweep->out_x,
              sweep->out_y,
              stage->force,
              splat(0),
              splat(0),
              splat(0)};
    const todai_span range = sweep->range, fast = todai_span_within(interior_of(medium), range);

    /* The first kick needs the slope of the bond before it, if there is one. */
    ptrdiff_t i = range.from - (range.from > p.bonds.from ? LANES : 0);
    load_motion(extras, &p, i, &p.momentum, &p.velocity);
    while (i < range.to) {
        if (i >= fast.from)
            for (; i + UNROLL * LANES <= fast.to; i += UNROLL * LANES)
                move_vectors(kind, extras, UNROLL, false, true, &p, i);
        if (i < range.to)
            move_vectors(kind, extras, 1, true, i >= range.from, &p, i);
        i += LANES;
    }
}

void KERNEL(splitting_sweep)(const todai_sweep *sweep, const todai_stage *stage)
{
    const unsigned extras = extras_of(sweep->medium, stage);
#define RUN(kind, known_extras) run(kind, known_extras, sweep, stage)
#define RUN_LAW(kind) SPECIALISE_FOR_EXTRAS(kind, extras, RUN)
    SPECIALISE_FOR_LAW(sweep->medium->law.kind, RUN_LAW)
}
