/* A Taylor step in one pass.
 *
 * Terms include their power of h. Terms k and k + 1 of the slope need the strain's up to k + 1, and
 * give the momentum's k + 1 and k + 2 and the strain's k + 2 and k + 3. So each level adds two
 * orders, which halves the loads, and runs one vector behind the level before it. The terms of the
 * vectors in flight sit in a ring that fits the first-level cache.
 *
 * For Toda, with e = exp(-B r) and d[j] = -B j r[j]: k e[k] is the sum of d[j] e[k - j]. The ring
 * holds d in place of the strain and e in place of the slope. */
#include "kernels/law.h"

enum {
    ORDER = TODAI_TAYLOR_MAX_ORDER,
    WIDTH = UNROLL,
    SLOTS = 16, /* at least ORDER / 2 + WIDTH + 1 */
    STRAINS = 0,
    SLOPES = ORDER + 2,
    FIRST_SLOPE = SLOPES + ORDER,
    SQUARES = FIRST_SLOPE + 1 /* for polynomials only */
};

_Static_assert((SLOTS * (SQUARES + ORDER) + 2 * ORDER) * LANES <= TODAI_TAYLOR_WORK,
               "work too small");

typedef struct pass {
    vector_law law;
    const todai_medium *medium;
    vec *ring, *last_slopes, *last_velocities;
    /* By order: what turns differences of stored slopes into momenta, differences of velocities
     * into stored strains, and stored strains into strains. */
    double kick[ORDER], drift[ORDER + 2], strain[ORDER + 2], inverse[ORDER + 2];
    int order;
    todai_span range;
    vec last_impulse, error;
} pass;

INLINE vec *terms_at(bool toda, const pass *p, ptrdiff_t entry)
{
    return p->ring + (size_t)entry / LANES % SLOTS * (toda ? SQUARES : SQUARES + ORDER);
}

/* Term n of the product of two series, and term n + 1 without a[0] b[n + 1]. */
INLINE void convolve(vec *const terms[WIDTH], int a, int b, int n, vec *low, vec *high)
{
    vec factor[WIDTH];
    UNROLLED
    for (int u = 0; u < WIDTH; u++) {
        low[u] = high[u] = splat(0);
        factor[u] = terms[u][a];
    }
#pragma GCC unroll 2
    for (ptrdiff_t j = 0; j <= n; j++) {
        UNROLLED
        for (int u = 0; u < WIDTH; u++) {
            const vec other = terms[u][b + n - j];
            low[u] = madd(factor[u], other, low[u]);
            factor[u] = terms[u][a + j + 1];
            high[u] = madd(factor[u], other, high[u]);
        }
    }
}

INLINE void toda_slopes(const pass *p, vec *const terms[WIDTH], int k, vec *low, vec *high)
{
    if (k)
        convolve(terms, STRAINS + 1, SLOPES, k - 1, low, high);
    UNROLLED
    for (int u = 0; u < WIDTH; u++) {
        vec *t = terms[u];
        if (k) {
            t[SLOPES + k] = low[u] *= splat(p->inverse[k]);
            high[u] = madd(t[STRAINS + 1], low[u], high[u]) * splat(p->inverse[k + 1]);
        } else {
            t[FIRST_SLOPE] = low[u] = -one_minus_exp_minus(p->law.c1 * t[STRAINS]);
            t[SLOPES] = low[u] + splat(1);
            high[u] = t[STRAINS + 1] * t[SLOPES];
        }
        t[SLOPES + k + 1] = high[u];
    }
}

INLINE void polynomial_slopes(const pass *p, vec *const terms[WIDTH], int k, vec *low, vec *high)
{
    convolve(terms, STRAINS, STRAINS, k, low, high);
    UNROLLED
    for (int u = 0; u < WIDTH; u++) {
        vec *t = terms[u];
        t[SQUARES + k] = low[u];
        t[SQUARES + k + 1] = madd(t[STRAINS], t[STRAINS + k + 1], high[u]);
    }
    convolve(terms, STRAINS, SQUARES, k, low, high);
    UNROLLED
    for (int u = 0; u < WIDTH; u++) {
        vec *t = terms[u];
        const vec cubes[] = {low[u], madd(t[STRAINS], t[SQUARES + k + 1], high[u])};
        UNROLLED
        for (int j = 0; j < 2; j++)
            t[SLOPES + k + j] = madd(p->law.c0, t[STRAINS + k + j],
                                     madd(p->law.c1, t[SQUARES + k + j], p->law.c2 * cubes[j]));
        low[u] = t[SLOPES + k];
        high[u] = t[SLOPES + k + 1];
    }
}

/* `special` is set at the chain's ends and where there are weights. */
INLINE vec force_from(bool special, const pass *p, ptrdiff_t i, vec slope, vec *last_slope)
{
    const todai_medium *medium = p->medium;
    if (special)
        slope = keep(medium->springs ? slope * load(medium->springs + i) : slope, i, medium->bonds);
    const vec force = slope - behind(*last_slope, slope);
    *last_slope = slope;
    return special ? keep(force, i, medium->particles) : force;
}

/* The strain's rate on the vector before `i`. */
INLINE vec rate_before(bool special, const pass *p, ptrdiff_t i, vec momentum, vec *last_velocity)
{
    const double *inverse_masses = p->medium->inverse_masses;
    const vec velocity = special && inverse_masses ? momentum * load(inverse_masses + i) : momentum;
    const vec rate = ahead(*last_velocity, velocity) - *last_velocity;
    *last_velocity = velocity;
    return special ? keep(rate, i - LANES, p->medium->bonds) : rate;
}

INLINE bool in_range(const pass *p, ptrdiff_t i)
{
    return i >= p->range.from && i < p->range.to;
}

INLINE void add_level(bool toda, bool special, pass *p, ptrdiff_t at, int k)
{
    vec *terms[WIDTH], slopes[2][WIDTH];
    UNROLLED
    for (int u = 0; u < WIDTH; u++)
        terms[u] = terms_at(toda, p, at + u * LANES);
    if (toda)
        toda_slopes(p, terms, k, slopes[0], slopes[1]);
    else
        polynomial_slopes(p, terms, k, slopes[0], slopes[1]);

    vec *const before = terms_at(toda, p, at - LANES);
    UNROLLED
    for (int j = 0; j < 2; j++) {
        vec slope = p->last_slopes[k + j], velocity = p->last_velocities[k + j];
        const vec drift = splat(p->kick[k + j] * p->drift[k + j + 2]);
        UNROLLED
        for (int u = 0; u < WIDTH; u++) {
            const ptrdiff_t i = at + u * LANES;
            const vec force = force_from(special, p, i, slopes[j][u], &slope);
            (u ? terms[u - 1] : before)[STRAINS + k + j + 2] =
                drift * rate_before(special, p, i, force, &velocity);
            if (j == 1 && k + 2 == p->order && in_range(p, i))
                p->error = larger_size(p->error, force * splat(p->kick[k + 1]));
        }
        p->last_slopes[k + j] = slope;
        p->last_velocities[k + j] = velocity;
    }
}

/* Sums the series, smallest terms first. */
INLINE void finish(bool toda, bool special, pass *p, const todai_sweep *sweep, ptrdiff_t at)
{
    const vec *terms[WIDTH];
    vec stretch[WIDTH], impulse[WIDTH];
    UNROLLED
    for (int u = 0; u < WIDTH; u++) {
        terms[u] = terms_at(toda, p, at + u * LANES);
        stretch[u] = terms[u][STRAINS + p->order + 1] * splat(p->strain[p->order + 1]);
        impulse[u] = splat(0);
        const vec last = terms[u][STRAINS + p->order] * splat(p->strain[p->order]);
        if (in_range(p, at + u * LANES))
            p->error = larger_size(larger_size(p->error, last), stretch[u]);
        stretch[u] += last;
    }
    for (ptrdiff_t k = p->order - 1; k > 0; k--) {
        UNROLLED
        for (int u = 0; u < WIDTH; u++) {
            stretch[u] = madd(terms[u][STRAINS + k], splat(p->strain[k]), stretch[u]);
            impulse[u] = madd(terms[u][SLOPES + k], splat(p->kick[k]), impulse[u]);
        }
    }
    UNROLLED
    for (int u = 0; u < WIDTH; u++) {
        const ptrdiff_t i = at + u * LANES;
        impulse[u] = madd(terms[u][toda ? FIRST_SLOPE : SLOPES], splat(p->kick[0]), impulse[u]);
        const vec push = force_from(special, p, i, impulse[u], &p->last_impulse);
        if (in_range(p, i)) {
            store(sweep->out_x + i, terms[u][STRAINS] + stretch[u]);
            store(sweep->out_y + i, load(sweep->y + i) + push);
        }
    }
}

INLINE void begin(bool toda, bool special, pass *p, const todai_sweep *sweep, ptrdiff_t at)
{
    vec velocity = splat(0);
    rate_before(special, p, at, load(sweep->y + at), &velocity);
    for (ptrdiff_t i = at; i < at + WIDTH * LANES; i += LANES) {
        vec *terms = terms_at(toda, p, i);
        terms[STRAINS] = load(sweep->x + i);
        terms[STRAINS + 1] =
            splat(p->drift[1]) *
            rate_before(special, p, i + LANES, load(sweep->y + i + LANES), &velocity);
    }
}

/* Moves the front on by WIDTH vectors. Levels outside `needed` have nothing to do. */
INLINE void advance_front(bool toda, bool special, pass *p, const todai_sweep *sweep,
                          todai_span needed, ptrdiff_t head)
{
    if (head < needed.to)
        begin(toda, special, p, sweep, head);
    ptrdiff_t at = head;
    for (int k = 0; k < p->order && at + WIDTH * LANES > needed.from; k += 2, at -= LANES)
        if (at <= needed.to)
            add_level(toda, special, p, at, k);
    if (at + WIDTH * LANES > needed.from)
        finish(toda, special, p, sweep, at);
}

INLINE double run(bool toda, const todai_sweep *sweep, double h, int order, double *work)
{
    const todai_medium *medium = sweep->medium;
    const double *c = medium->law.c;
    memset(work, 0, sizeof(vec) * 2 * ORDER);
    pass p = {.law = vector_law_of(TODAI_LAW_POLYNOMIAL, &medium->law),
              .medium = medium,
              .ring = (vec *)work + 2 * ORDER,
              .last_slopes = (vec *)work,
              .last_velocities = (vec *)work + ORDER,
              .order = order,
              .range = sweep->range};
    for (int k = 1; k <= order + 1; k++) {
        p.inverse[k] = 1.0 / k;
        p.drift[k] = toda ? -c[1] * h : h / k;
        p.strain[k] = toda ? -1 / (c[1] * k) : 1;
        if (k <= order)
            p.kick[k - 1] = (toda ? -c[0] * h : h) / k;
    }

    const ptrdiff_t reach = (order / 2 + LANES) / LANES * LANES, lag = order / 2 * LANES;
    const todai_span interior = interior_of(medium);
    const todai_span needed = {
        todai_clamp(medium->bonds.from, p.range.from - reach, p.range.from),
        todai_clamp(medium->particles.to + LANES - 1, p.range.to, p.range.to + reach) / LANES *
            LANES};
    for (ptrdiff_t head = needed.from; head - lag < p.range.to; head += WIDTH * LANES)
        if (medium->springs || head - lag - LANES < interior.from ||
            head + (WIDTH + 1) * LANES > interior.to)
            advance_front(toda, true, &p, sweep, needed, head);
        else
            advance_front(toda, false, &p, sweep, needed, head);
    return largest_lane(p.error);
}

double KERNEL(taylor_sweep)(const todai_sweep *sweep, double h, int order, double *work)
{
    return sweep->medium->law.kind == TODAI_LAW_POLYNOMIAL ? run(false, sweep, h, order, work)
                                                           : run(true, sweep, h, order, work);
}
