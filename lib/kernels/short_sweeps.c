/* A splitting's passes on a short chain, where a pass costs its latency and not its arithmetic. All
 * setting up is done once, and the ends are handled by zeros in the coefficients. */
#include "kernels/moves.h"

enum { MOST = TODAI_SHORT_CHAIN / LANES };

typedef struct chain {
    /* The momenta go on for one more vector: a ring's first, or zeros. */
    vec x[MOST], y[MOST + 1], force[MOST];
    vec is_bond[MOST], is_particle[MOST], springs[MOST], inverse_masses[MOST + 1];
    ptrdiff_t count;
    bool ring;
} chain;

INLINE void kick_vector(unsigned extras, const moves *move, chain *c, ptrdiff_t i, vec previous,
                        vec slope)
{
    moves masked = *move;
    masked.kick *= c->is_particle[i];
    masked.late_kick *= c->is_particle[i];
    const vec force = slope - behind(previous, slope);
    c->y[i] = kicked(extras, &masked, c->y[i], force);
    if (extras & KEEP_FORCE)
        c->force[i] = force * c->is_particle[i];
}

INLINE void pass(todai_law_kind kind, unsigned extras, const moves *move, chain *c)
{
    vec velocity = extras & WEIGHTED ? c->y[0] * c->inverse_masses[0] : c->y[0];
    vec first_slope = splat(0), previous = splat(0);
    if (c->ring)
        c->y[c->count] = c->y[0];
    for (ptrdiff_t i = 0; i < c->count; i++) {
        const vec next = extras & WEIGHTED ? c->y[i + 1] * c->inverse_masses[i + 1] : c->y[i + 1];
        moves masked = *move;
        masked.early_drift *= c->is_bond[i];
        masked.drift *= c->is_bond[i];
        const vec strain = c->x[i] =
            drifted(extras, &masked, c->x[i], ahead(velocity, next) - velocity);
        velocity = next;
        if (extras & NO_KICK)
            continue;
        vec slope = slope_of(kind, &move->law, strain);
        slope = extras & WEIGHTED ? slope * c->springs[i] : slope;
        if (i)
            kick_vector(extras, move, c, i, previous, slope);
        else
            first_slope = slope;
        previous = slope;
    }
    if (!(extras & NO_KICK))
        kick_vector(extras, move, c, 0, c->ring ? previous : splat(0), first_slope);
}

INLINE void load_chain(chain *c, const todai_sweep *sweep, const todai_stage *first,
                       vec opening_kick)
{
    const todai_medium *medium = sweep->medium;
    for (ptrdiff_t i = 0; i < c->count; i++) {
        const ptrdiff_t at = i * LANES;
        const bool inside = i > 0 && at + 8 < sweep->range.to;
        c->x[i] = load(sweep->x + at);
        c->y[i] = load(sweep->y + at);
        if (first->opening_force)
            c->y[i] = madd(opening_kick, load(first->opening_force + at), c->y[i]);
        c->force[i] = splat(0);
        c->is_bond[i] = inside ? splat(1) : keep(splat(1), at, medium->bonds);
        c->is_particle[i] = inside ? splat(1) : keep(splat(1), at, medium->particles);
        c->springs[i] = medium->springs ? load(medium->springs + at) : splat(1);
        c->inverse_masses[i] = medium->springs ? load(medium->inverse_masses + at) : splat(1);
    }
    c->y[c->count] = splat(0);
    c->inverse_masses[c->count] = c->inverse_masses[0];
}

INLINE void run(todai_law_kind kind, const todai_sweep *sweep, bool ring, const todai_stage *stages,
                int count)
{
    const double scale = kick_scale(kind, &sweep->medium->law);
    moves move = moves_of(kind, sweep->medium, stages);
    chain c;
    c.count = sweep->range.to / LANES;
    c.ring = ring;
    if (c.count < 1)
        return;
    load_chain(&c, sweep, stages, move.opening_kick);
    for (int s = 0; s < count; s++) {
        set_stage(&move, scale, &stages[s]);
        const unsigned extras = extras_of(sweep->medium, &stages[s]);
#define PASS(known_kind, known_extras) pass(known_kind, known_extras, &move, &c)
        SPECIALISE_FOR_EXTRAS(kind, extras, PASS);
    }
    double *force = stages[count - 1].force;
    for (ptrdiff_t i = 0; i < c.count; i++) {
        store(sweep->out_x + i * LANES, c.x[i]);
        store(sweep->out_y + i * LANES, c.y[i]);
        if (force)
            store(force + i * LANES, c.force[i]);
    }
}

void KERNEL(short_sweeps)(const todai_sweep *sweep, bool ring, const todai_stage *stages, int count)
{
#define RUN_LAW(kind) run(kind, sweep, ring, stages, count)
    SPECIALISE_FOR_SPLITTING(&sweep->medium->law, RUN_LAW)
}
