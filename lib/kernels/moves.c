/* Drifts and kicks of a whole chain in place, each in one pass that includes its ends. They give
 * the bits of `slopes` and `add_differences`. Neighbours come from shuffles, since a load across
 * two recent stores would wait for both. */
#include "kernels/law.h"

/* What is fixed when a pass is compiled. */
typedef struct recipe {
    todai_strand_move move;
    todai_law_kind kind;
    bool weighted;
} recipe;

typedef struct pass {
    vector_law law;
    vec drift, kick;
    vec previous;        /* the tensions of the vector before */
    lane_mask particles; /* all lanes but a wall's */
    const double *springs, *inverse_masses;
    double *x, *y;
} pass;

INLINE bool drifts(recipe how)
{
    return how.move == TODAI_STRAND_DRIFT || how.move == TODAI_STRAND_DRIFT_KICK;
}

INLINE vec velocities_at(recipe how, const pass *with, ptrdiff_t i, int n)
{
    const vec p = load_some(with->y + i, n);
    return how.weighted && drifts(how) ? p * load_some(with->inverse_masses + i, n) : p;
}

INLINE vec strains_at(recipe how, const pass *with, ptrdiff_t i, int n, vec rates)
{
    const vec x = load_some(with->x + i, n);
    return drifts(how) ? madd(with->drift, rates, x) : x;
}

INLINE vec tensions_at(recipe how, const pass *with, ptrdiff_t i, int n, vec x)
{
    if (how.move == TODAI_STRAND_DRIFT || how.move == TODAI_STRAND_PULL)
        return x;
    const vec slopes = slope_of(how.kind, &with->law, x);
    return how.weighted ? slopes * load_some(with->springs + i, n) : slopes;
}

INLINE void finish(recipe how, pass *with, ptrdiff_t i, int n, vec velocities, vec x, vec tensions)
{
    if (drifts(how))
        store_some(with->x + i, x, n);
    if (how.move == TODAI_STRAND_DRIFT)
        return;
    const vec p = how.weighted ? load_some(with->y + i, n) : velocities;
    const vec force = tensions - behind(with->previous, tensions);
    store_some(with->y + i, only(with->particles, madd(with->kick, force, p)), n);
    with->previous = tensions;
    with->particles = lanes_within(0, LANES);
}

/* Takes `width` vectors through each phase abreast, which hides the latency. `here` and `next` are
 * the velocities of the first, and of the vector after the last. */
INLINE vec move_vectors(recipe how, pass *with, int width, ptrdiff_t i, vec here, vec next)
{
    vec v[UNROLL + 1], x[UNROLL], tensions[UNROLL];
    FOR_GROUP (u, width)
        v[u] = u ? velocities_at(how, with, i + u * LANES, LANES) : here;
    v[width] = next;
    FOR_GROUP (u, width)
        x[u] = strains_at(how, with, i + u * LANES, LANES, ahead(v[u], v[u + 1]) - v[u]);
    FOR_GROUP (u, width)
        tensions[u] = tensions_at(how, with, i + u * LANES, LANES, x[u]);
    FOR_GROUP (u, width)
        finish(how, with, i + u * LANES, LANES, v[u], x[u], tensions[u]);
    return next;
}

/* The last vector, of n sites from `end`, is worked out first: on a ring it pulls the first. */
INLINE void move_chain(recipe how, pass *with, const todai_strand *strand, ptrdiff_t end, int n)
{
    const todai_medium *medium = strand->medium;
    const vec last = velocities_at(how, with, end, n);
    const double first = how.weighted ? with->y[0] * with->inverse_masses[0] : with->y[0];
    const vec right =
        choose(lanes_within(n - 1, n), splat(strand->ring ? first : 0), ahead(last, last));
    const int bonds = n - (medium->bonds.to < strand->count);
    const vec x = keep_lanes(strains_at(how, with, end, n, right - last), 0, bonds);
    const vec tensions = keep_lanes(tensions_at(how, with, end, n, x), 0, bonds);
    double lanes[LANES];
    store(lanes, tensions);
    with->previous = splat(strand->ring ? lanes[n - 1] : 0);
    with->particles = lanes_within(medium->particles.from > 0, LANES);
    if (end) {
        vec here = velocities_at(how, with, 0, LANES);
        ptrdiff_t i = 0;
        for (; i + UNROLL * LANES < end; i += UNROLL * LANES)
            here = move_vectors(how, with, UNROLL, i, here,
                                velocities_at(how, with, i + UNROLL * LANES, LANES));
        for (; i + LANES < end; i += LANES)
            here = move_vectors(how, with, 1, i, here, velocities_at(how, with, i + LANES, LANES));
        move_vectors(how, with, 1, i, here, last);
    }
    finish(how, with, end, n, last, x, tensions);
}

INLINE void move(recipe how, const todai_strand *strand, double drift, double kick, double *x,
                 double *y)
{
    pass with = {.springs = strand->medium->springs,
                 .inverse_masses = strand->medium->inverse_masses,
                 .law = vector_law_of(&strand->medium->law),
                 .drift = splat(drift),
                 .kick = splat(kick)};
    with.x = x;
    with.y = y;
    const ptrdiff_t end = (strand->count - 1) & -(ptrdiff_t)LANES;
    /* A masked store cannot be forwarded to the next pass's load. */
    if (strand->count - end == LANES)
        move_chain(how, &with, strand, end, LANES);
    else
        move_chain(how, &with, strand, end, (int)(strand->count - end));
}

#define MOVER(name, ...)                                                                           \
    static void name(const todai_strand *strand, double drift, double kick, double *x, double *y)  \
    {                                                                                              \
        move((recipe){__VA_ARGS__}, strand, drift, kick, x, y);                                    \
    }
#define MOVERS(name, ...) MOVER(name, __VA_ARGS__, false) MOVER(weighted_##name, __VA_ARGS__, true)

MOVER(pull, TODAI_STRAND_PULL, TODAI_LAW_TODA, false)
MOVERS(drift_alone, TODAI_STRAND_DRIFT, TODAI_LAW_TODA)
MOVERS(toda_kick, TODAI_STRAND_KICK, TODAI_LAW_TODA)
MOVERS(toda_both, TODAI_STRAND_DRIFT_KICK, TODAI_LAW_TODA)
MOVERS(polynomial_kick, TODAI_STRAND_KICK, TODAI_LAW_POLYNOMIAL)
MOVERS(polynomial_both, TODAI_STRAND_DRIFT_KICK, TODAI_LAW_POLYNOMIAL)

todai_mover KERNEL(mover)(const todai_medium *medium, todai_strand_move wanted)
{
#define PICK(name) (medium->springs ? weighted_##name : (name))
    if (wanted == TODAI_STRAND_PULL)
        return pull;
    if (!medium->springs != !medium->inverse_masses)
        return NULL;
    if (wanted == TODAI_STRAND_DRIFT)
        return PICK(drift_alone);
    if (medium->law.kind == TODAI_LAW_POLYNOMIAL)
        return wanted == TODAI_STRAND_KICK ? PICK(polynomial_kick) : PICK(polynomial_both);
    /* With few registers, the exponential is quicker in the groups that `slopes` makes. */
    if (medium->law.kind == TODAI_LAW_TODA && !FEW_REGISTERS)
        return wanted == TODAI_STRAND_KICK ? PICK(toda_kick) : PICK(toda_both);
    return NULL;
}
