/* The series of a step, two orders at a time.
 *
 * Terms k and k + 1 of the slopes need the strains' up to k + 1. Their differences give the
 * momenta's k + 1 and k + 2, and the differences of those give the strains' k + 2 and k + 3. A
 * uniform block goes from slopes to strains in one pass. A general one keeps the impulses between:
 * impulse k is term k + 1 of the momenta. */
#include "steppers/methods/taylor/slopes.h"

INLINE double *row(const todai_series *block, int index)
{
    return todai_series_row(block, index);
}

/* How far the kernels work. */
INLINE ptrdiff_t width_of(const todai_series *block)
{
    return (block->count + GROUP_WIDTH - 1) / GROUP_WIDTH * GROUP_WIDTH;
}

INLINE ptrdiff_t bonds_of(const todai_series *block)
{
    return block->count - (block->right == TODAI_SERIES_FREE);
}

/* The row with term k of the slopes. */
INLINE int slope_row(bool exponential, int k)
{
    return exponential && k == 0 ? TODAI_ROW_FIRST_SLOPE : TODAI_ROW_SLOPE + k;
}

/* Gives a row of slopes its neighbours at the ends. A wall feels the same slope from both sides. */
INLINE void close_slopes(const todai_series *block, double *slopes)
{
    const ptrdiff_t bonds = bonds_of(block);
    const double first = slopes[0], last = slopes[block->count - 1];
    slopes[width_of(block)] = 0;
    slopes[-1] = block->left == TODAI_SERIES_FREE   ? 0
                 : block->left == TODAI_SERIES_WALL ? first
                                                    : last;
    slopes[bonds] = block->right == TODAI_SERIES_FREE   ? 0
                    : block->right == TODAI_SERIES_WALL ? last
                                                        : first;
}

INLINE void find_slopes(todai_series_form form, bool general, const todai_series *block, int k)
{
    for (ptrdiff_t i = 0; i < width_of(block); i += GROUP_WIDTH)
        if (form == TODAI_SERIES_EXPONENTIAL)
            exponential_slopes(general, block, column(block, i), k);
        else if (form == TODAI_SERIES_QUADRATIC)
            quadratic_slopes(general, block, column(block, i), k);
        else
            cubic_slopes(general, block, column(block, i), k);
    close_slopes(block, row(block, slope_row(form == TODAI_SERIES_EXPONENTIAL, k)));
    close_slopes(block, row(block, TODAI_ROW_SLOPE + k + 1));
}

/* The larger of `size` and the entries of `terms` that lie in `own`. */
INLINE vec larger_within(vec size, vec terms, ptrdiff_t entry, todai_span own)
{
    const bool inside = entry >= own.from && entry + LANES <= own.to;
    return larger_size(size, inside ? terms : keep(terms, entry, own));
}

/* The bits of sizes are ordered like integers, with NaN on top, and integers need no branch. */
INLINE double largest_size(vec sizes)
{
    uint64_t lanes[LANES], largest = 0;
    memcpy(lanes, &sizes, sizeof lanes);
    FOR_GROUP (i, LANES)
        largest = lanes[i] > largest ? lanes[i] : largest;
    double size;
    memcpy(&size, &largest, sizeof size);
    return size;
}

/* The size of the strains' last two terms and of the momenta's last. */
INLINE double last_terms(bool exponential, bool general, const todai_series *block, double h)
{
    const int order = block->order;
    const todai_span own = block->own,
                     bonds = todai_span_within(own, (todai_span){0, bonds_of(block)});
    vec size = splat(0);
    for (ptrdiff_t i = own.from / LANES * LANES; i < own.to; i += LANES) {
        const place at = column(block, i);
        vec strain = splat(0);
        FOR_GROUP (j, 2) {
            const vec stored = term(at, TODAI_ROW_STRAIN + order + j, 0);
            strain = larger_size(strain, exponential ? divided(false, stored, order + j) : stored);
        }
        if (exponential)
            strain /= coefficient(general, block, below(at, TODAI_ROW_BOND), 1, 0);
        size = larger_within(size, strain, i, bonds);
        const int last = TODAI_ROW_SLOPE + order - 1;
        const vec momentum = general ? term(at, TODAI_ROW_IMPULSE + order - 1, 0)
                                     : (term(at, last, 0) - term(beside(at, -1), last, 0)) *
                                           splat(h * reciprocals[order - 1]);
        size = larger_within(size, momentum, i, own);
    }
    return largest_size(size);
}

/* out = scale times the second differences of `slopes`. */
INLINE void second_differences(double *out, const double *slopes, double scale, ptrdiff_t width)
{
    for (ptrdiff_t start = 0; start < width; start += GROUP_WIDTH)
        FOR_GROUP (u, GROUP) {
            const ptrdiff_t i = start + u * LANES;
            const vec neighbours = load(slopes + i - 1) + load(slopes + i + 1);
            store(out + i, splat(scale) * madd(splat(-2), load(slopes + i), neighbours));
        }
}

INLINE double expand_uniform(todai_series_form form, todai_series block, double h)
{
    const bool exponential = form == TODAI_SERIES_EXPONENTIAL;
    const ptrdiff_t width = width_of(&block);
    const double rate = exponential ? -block.c[1] * h : h;
    const double *momenta = row(&block, TODAI_ROW_MOMENTUM);
    for (ptrdiff_t i = 0; i < width; i += LANES)
        store(row(&block, TODAI_ROW_STRAIN + 1) + i,
              splat(rate) * (load(momenta + i + 1) - load(momenta + i)));
    /* Dividing by whole numbers rounds differently at each step, where reciprocals would not. */
    double scales[COUNTED] = {0};
    for (int k = 0; k < COUNTED; k += LANES) {
        const vec next = load(naturals + k);
        store(scales + k, splat(rate * h) / (exponential ? next : madd(next, next, next)));
    }
    for (int k = 0; k < block.order; k += 2) {
        find_slopes(form, false, &block, k);
        FOR_GROUP (j, 2)
            second_differences(row(&block, TODAI_ROW_STRAIN + k + j + 2),
                               row(&block, slope_row(exponential, k + j)), scales[k + j], width);
    }
    return last_terms(exponential, false, &block, h);
}

/* h value / k. */
INLINE vec integrated(bool unbiased, vec value, double h, int k)
{
    return unbiased ? divided(true, splat(h) * value, k) : splat(h / k) * value;
}

/* Impulse k, from term k of the slopes. Its velocities go to the spare row. */
INLINE void kick(bool unbiased, const todai_series *block, int k, double h)
{
    const int slopes = slope_row(block->form == TODAI_SERIES_EXPONENTIAL, k);
    for (ptrdiff_t i = 0; i < width_of(block); i += GROUP_WIDTH) {
        const place at = column(block, i);
        vec forces[GROUP];
        FOR_GROUP (u, GROUP)
            forces[u] = term(at, slopes, u) - term(beside(at, -1), slopes, u);
        FOR_GROUP (u, GROUP) {
            const vec impulse = integrated(unbiased, forces[u], h, k + 1);
            set_term(at, TODAI_ROW_IMPULSE + k, u, impulse);
            set_term(at, TODAI_ROW_SPARE, u, impulse * term(at, TODAI_ROW_INVERSE_MASS, u));
        }
    }
}

/* Term k of the strains, from the velocities in the spare row. */
INLINE void drift(bool unbiased, const todai_series *block, int k, double h)
{
    double *velocities = row(block, TODAI_ROW_SPARE);
    velocities[width_of(block)] = 0;
    velocities[block->count] = block->right == TODAI_SERIES_RING ? velocities[0] : 0;
    for (ptrdiff_t i = 0; i < width_of(block); i += GROUP_WIDTH) {
        const place at = column(block, i);
        vec rates[GROUP];
        FOR_GROUP (u, GROUP)
            rates[u] = term(beside(at, 1), TODAI_ROW_SPARE, u) - term(at, TODAI_ROW_SPARE, u);
        if (block->form == TODAI_SERIES_EXPONENTIAL)
            FOR_GROUP (u, GROUP)
                set_term(at, TODAI_ROW_STRAIN + k, u,
                         splat(-h) * rates[u] * term(at, TODAI_ROW_BOND + 1, u));
        else
            FOR_GROUP (u, GROUP)
                set_term(at, TODAI_ROW_STRAIN + k, u, integrated(unbiased, rates[u], h, k));
    }
}

INLINE double expand_general(bool unbiased, todai_series block, double h)
{
    for (ptrdiff_t i = 0; i < width_of(&block); i += LANES) {
        const place at = column(&block, i);
        set_term(at, TODAI_ROW_SPARE, 0,
                 term(at, TODAI_ROW_MOMENTUM, 0) * term(at, TODAI_ROW_INVERSE_MASS, 0));
    }
    drift(unbiased, &block, 1, h);
    for (int k = 0; k < block.order; k += 2) {
        find_slopes(block.form, true, &block, k);
        for (int j = k; j < k + 2; j++) {
            kick(unbiased, &block, j, h);
            drift(unbiased, &block, j + 2, h);
        }
    }
    return last_terms(block.form == TODAI_SERIES_EXPONENTIAL, true, &block, h);
}

/* The block is passed on by value, so that the compiler knows that no store changes it. */
static double expand(const todai_series *block, double h)
{
    if (block->general)
        return block->unbiased ? expand_general(true, *block, h) : expand_general(false, *block, h);
    switch (block->form) {
    case TODAI_SERIES_EXPONENTIAL:
        return expand_uniform(TODAI_SERIES_EXPONENTIAL, *block, h);
    case TODAI_SERIES_QUADRATIC:
        return expand_uniform(TODAI_SERIES_QUADRATIC, *block, h);
    case TODAI_SERIES_CUBIC:
        break;
    }
    return expand_uniform(TODAI_SERIES_CUBIC, *block, h);
}

/* out = the sum of weights[k] terms[k], smallest first. Term 0 is given apart. */
INLINE void weigh(double *out, const double *first, place terms, const double *weights, int count,
                  ptrdiff_t width)
{
    for (ptrdiff_t i = 0; i < width; i += GROUP_WIDTH) {
        vec sums[GROUP];
        FOR_GROUP (u, GROUP)
            sums[u] = splat(0);
        for (int k = count - 1; k > 0; k--)
            FOR_GROUP (u, GROUP)
                sums[u] = madd(splat(weights[k]), term(beside(terms, i), k, u), sums[u]);
        FOR_GROUP (u, GROUP)
            store(out + i + u * LANES,
                  madd(splat(weights[0]), load(first + i + u * LANES), sums[u]));
    }
}

/* `powers` are those of the fraction of the step, from the first on. */
static void sum_uniform(const todai_series *block, double h, const double *powers)
{
    const bool exponential = block->form == TODAI_SERIES_EXPONENTIAL;
    const ptrdiff_t width = width_of(block);
    double stretches[COUNTED], kicks[COUNTED];
    for (int k = 0; k <= block->order; k += LANES) {
        const vec power = load(powers + k), next = load(naturals + k);
        store(stretches + k,
              exponential ? power * load(reciprocals + k) * splat(-1 / block->c[1]) : power);
        store(kicks + k, splat(h) * power / next);
    }
    double *totals = row(block, TODAI_ROW_SPARE), *change = row(block, TODAI_ROW_CHANGE + 1);
    weigh(totals, row(block, slope_row(exponential, 0)), below(column(block, 0), TODAI_ROW_SLOPE),
          kicks, block->order, width);
    close_slopes(block, totals);
    const place strains = below(column(block, 0), TODAI_ROW_STRAIN + 1);
    weigh(row(block, TODAI_ROW_CHANGE), strains.entry, strains, stretches, block->order + 1, width);
    for (ptrdiff_t i = 0; i < width; i += LANES)
        store(change + i, load(totals + i) - load(totals + i - 1));
}

static void sum_general(const todai_series *block, const double *powers)
{
    const ptrdiff_t width = width_of(block);
    const place impulses = below(column(block, 0), TODAI_ROW_IMPULSE);
    const place strains = below(column(block, 0), TODAI_ROW_STRAIN + 1);
    weigh(row(block, TODAI_ROW_CHANGE + 1), impulses.entry, impulses, powers, block->order, width);
    if (block->form != TODAI_SERIES_EXPONENTIAL) {
        weigh(row(block, TODAI_ROW_CHANGE), strains.entry, strains, powers, block->order + 1,
              width);
        return;
    }
    for (ptrdiff_t i = 0; i < width; i += GROUP_WIDTH) {
        const place at = column(block, i);
        vec sums[GROUP];
        FOR_GROUP (u, GROUP)
            sums[u] = splat(0);
        for (int k = block->order + 1; k > 0; k--)
            FOR_GROUP (u, GROUP)
                sums[u] =
                    madd(splat(powers[k - 1]),
                         divided(block->unbiased, term(at, TODAI_ROW_STRAIN + k, u), k), sums[u]);
        FOR_GROUP (u, GROUP)
            set_term(at, TODAI_ROW_CHANGE, u, -sums[u] / term(at, TODAI_ROW_BOND + 1, u));
    }
}

static void sum(const todai_series *block, double h, double fraction)
{
    double powers[COUNTED];
    for (int k = 0; k < COUNTED; k++)
        powers[k] = fraction;
    for (int k = 1; fraction != 1 && k < COUNTED; k++)
        powers[k] *= powers[k - 1];
    if (block->general)
        sum_general(block, powers);
    else
        sum_uniform(block, h, powers);
}

static double move_on(const todai_series *block, double h)
{
    sum(block, h, 1);
    const todai_span live[] = {{0, bonds_of(block)}, {0, block->count}};
    double *const state[] = {row(block, TODAI_ROW_STRAIN), row(block, TODAI_ROW_MOMENTUM)};
    vec sizes[] = {splat(0), splat(0)};
    FOR_GROUP (v, 2) {
        const double *change = row(block, TODAI_ROW_CHANGE + v);
        for (ptrdiff_t i = 0; i < live[v].to; i += LANES) {
            vec moved = load(state[v] + i) + load(change + i);
            if (i + LANES > live[v].to)
                moved = keep(moved, i, live[v]);
            store(state[v] + i, moved);
            sizes[v] = larger_size(sizes[v], moved);
        }
    }
    if (block->right == TODAI_SERIES_RING)
        state[1][block->count] = state[1][0];
    return largest_size(larger_size(sizes[0], sizes[1]));
}

const todai_series_kernels KERNEL(series) = {expand, sum, move_on};
