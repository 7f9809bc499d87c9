/* A drift and a kick on one chain per lane. Neighbours are whole vectors, so nothing is shuffled.
 */
#include "kernels/moves.h"

typedef struct pass {
    moves move;
    double *x, *y;
    const double *springs, *inverse_masses;
    vec momentum, velocity, slope;
} pass;

INLINE vec velocity_of(unsigned extras, const pass *p, ptrdiff_t entry, vec momentum)
{
    return extras & WEIGHTED ? momentum * load(p->inverse_masses + entry * LANES) : momentum;
}

/* Drifts a bond and moves on to the particle at its right. */
INLINE vec drift_bond(todai_law_kind kind, unsigned extras, pass *p, ptrdiff_t entry)
{
    const vec velocity = p->velocity;
    p->momentum = load(p->y + (entry + 1) * LANES);
    p->velocity = velocity_of(extras, p, entry + 1, p->momentum);
    const vec strain =
        drifted(extras, &p->move, load(p->x + entry * LANES), p->velocity - velocity);
    store(p->x + entry * LANES, strain);
    if (extras & NO_KICK)
        return splat(0);
    const vec slope = slope_of(kind, &p->move.law, strain);
    return extras & WEIGHTED ? slope * load(p->springs + entry * LANES) : slope;
}

INLINE void kick_particle(unsigned extras, pass *p, ptrdiff_t entry, vec momentum, vec slope)
{
    if (!(extras & NO_KICK))
        store(p->y + entry * LANES, kicked(extras, &p->move, momentum, slope - p->slope));
    p->slope = slope;
}

INLINE void run(todai_law_kind kind, unsigned extras, const todai_lanes *chains,
                const todai_stage *stage)
{
    const todai_medium *medium = &chains->medium;
    pass p = {moves_of(kind, medium, stage), chains->x, chains->y, medium->springs,
              medium->inverse_masses,        splat(0),  splat(0),  splat(0)};
    const ptrdiff_t last = chains->count - 1, bond_count = medium->bonds.to;
    if (chains->ring) {
        store(p.x - LANES, load(p.x + last * LANES));
        store(p.y - LANES, load(p.y + last * LANES));
        store(p.y + (last + 1) * LANES, load(p.y));
    }
    /* A wall or a ring's image comes before the first particle. */
    ptrdiff_t i = chains->ring ? -1 : 0;
    p.momentum = load(p.y + i * LANES);
    p.velocity = velocity_of(extras, &p, i, p.momentum);
    if (i < medium->particles.from)
        p.slope = drift_bond(kind, extras, &p, i++);
#pragma GCC unroll 4
    for (; i < bond_count; i++) {
        const vec momentum = p.momentum;
        kick_particle(extras, &p, i, momentum, drift_bond(kind, extras, &p, i));
    }
    if (i <= last)
        kick_particle(extras, &p, i, p.momentum, splat(0));
}

void KERNEL(lanes_sweep)(const todai_lanes *chains, const todai_stage *stage)
{
    const unsigned extras = extras_of(&chains->medium, stage);
#define RUN(kind, known_extras) run(kind, known_extras, chains, stage)
#define RUN_LAW(kind) SPECIALISE_FOR_EXTRAS(kind, extras, RUN)
    SPECIALISE_FOR_SPLITTING(&chains->medium.law, RUN_LAW)
}
