/* A splitting's passes on one chain per lane, where neighbours are whole vectors. */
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

/* Drifts bonds, and gives their slopes and the momenta at their left. */
INLINE void drift_bonds(todai_law_kind kind, unsigned extras, int width, pass *p, ptrdiff_t entry,
                        vec *momenta, vec *slopes)
{
    FOR_GROUP (u, width) {
        const ptrdiff_t i = entry + u;
        const vec velocity = p->velocity;
        momenta[u] = p->momentum;
        p->momentum = load(p->y + (i + 1) * LANES);
        p->velocity = velocity_of(extras, p, i + 1, p->momentum);
        slopes[u] = drifted(extras, &p->move, load(p->x + i * LANES), p->velocity - velocity);
        store(p->x + i * LANES, slopes[u]);
    }
    if (extras & NO_KICK)
        return;
    slopes_of(kind, &p->move.law, width, slopes, slopes);
    if (extras & WEIGHTED)
        FOR_GROUP (u, width)
            slopes[u] *= load(p->springs + (entry + u) * LANES);
}

INLINE void kick_particle(unsigned extras, pass *p, ptrdiff_t entry, vec momentum, vec slope)
{
    if (!(extras & NO_KICK))
        store(p->y + entry * LANES, kicked(extras, &p->move, momentum, slope - p->slope));
    p->slope = slope;
}

/* Returns where it stopped. */
INLINE ptrdiff_t run_groups(todai_law_kind kind, unsigned extras, int width, pass *p, ptrdiff_t i,
                            ptrdiff_t end)
{
    for (; i + width <= end; i += width) {
        vec momenta[WIDEST_GROUP], slopes[WIDEST_GROUP];
        drift_bonds(kind, extras, width, p, i, momenta, slopes);
        FOR_GROUP (u, width)
            kick_particle(extras, p, i + u, momenta[u], slopes[u]);
    }
    return i;
}

INLINE void run_stage(todai_law_kind kind, unsigned extras, const todai_lanes *chains, pass *p)
{
    const todai_medium *medium = &chains->medium;
    const ptrdiff_t last = chains->count - 1, bond_count = medium->bonds.to;
    if (chains->ring) {
        store(p->x - LANES, load(p->x + last * LANES));
        store(p->y - LANES, load(p->y + last * LANES));
        store(p->y + (last + 1) * LANES, load(p->y));
    }
    /* A wall or a ring's image comes before the first particle. */
    ptrdiff_t i = chains->ring ? -1 : 0;
    p->momentum = load(p->y + i * LANES);
    p->velocity = velocity_of(extras, p, i, p->momentum);
    p->slope = splat(0);
    vec unused;
    if (i < medium->particles.from)
        drift_bonds(kind, extras, 1, p, i++, &unused, &p->slope);
    if (LANES > 1)
        i = run_groups(kind, extras, 4, p, i, bond_count);
    i = run_groups(kind, extras, 1, p, i, bond_count);
    if (i <= last)
        kick_particle(extras, p, i, p->momentum, splat(0));
}

INLINE void run(todai_law_kind kind, const todai_lanes *given, const todai_stage *stages, int count)
{
    const todai_lanes chains = *given;
    const todai_medium *medium = &chains.medium;
    const double scale = kick_scale(kind, &medium->law);
    pass p = {moves_of(kind, medium, stages), chains.x, chains.y, medium->springs,
              medium->inverse_masses,         splat(0), splat(0), splat(0)};
    for (int s = 0; s < count; s++) {
        set_stage(&p.move, scale, &stages[s]);
        const unsigned extras = extras_of(medium, &stages[s]);
#define RUN_STAGE(known_kind, known_extras) run_stage(known_kind, known_extras, &chains, &p)
        SPECIALISE_FOR_EXTRAS(kind, extras, RUN_STAGE);
    }
}

void KERNEL(lanes_sweeps)(const todai_lanes *chains, const todai_stage *stages, int count)
{
#define RUN_LAW(kind) run(kind, chains, stages, count)
    SPECIALISE_FOR_SPLITTING(&chains->medium.law, RUN_LAW)
}
