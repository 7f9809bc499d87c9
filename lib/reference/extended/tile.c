/* Compiled once for each instruction set. Every loop here is meant to vectorise. */
#include "reference/extended/tile.h"

#include "formula/functions/precise_exponential.h"

/* A bond that is far open adds nothing to the series, so a long step could miss its closing. */
#define LARGEST_EXPONENT_CHANGE 8.0

#ifndef TILE_STEP
#define TILE_STEP todai_tile_step_portable
#endif

static inline dd at(const todai_row *row, int i)
{
    return (dd){row->hi[i], row->lo[i]};
}

static inline void put(todai_row *row, int i, dd value)
{
    row->hi[i] = value.hi;
    row->lo[i] = value.lo;
}

static void copy(todai_row *restrict to, const todai_row *restrict from, int width)
{
    for (int i = 0; i < width; i++)
        put(to, i, at(from, i));
}

static void scale(todai_row *restrict to, const todai_row *restrict from, dd factor, int width)
{
    for (int i = 0; i < width; i++)
        put(to, i, dd_multiply(at(from, i), factor));
}

static void multiply(todai_row *restrict to, const todai_row *restrict a,
                     const todai_row *restrict b, int width)
{
    for (int i = 0; i < width; i++)
        put(to, i, dd_multiply(at(a, i), at(b, i)));
}

static void add(todai_row *restrict sum, const todai_row *restrict term, int width)
{
    for (int i = 0; i < width; i++)
        put(sum, i, dd_add_sloppy(at(sum, i), at(term, i)));
}

/* to[i + shift] = from[i + 1] - from[i] */
static void difference(todai_row *restrict to, int shift, const todai_row *restrict from, int width)
{
    for (int i = 0; i < width; i++)
        put(to, i + shift, dd_add_sloppy(at(from, i + 1), dd_negate(at(from, i))));
}

/* Leaves the sum unnormalised. */
static void add_product(todai_row *restrict sum, const todai_row *restrict a,
                        const todai_row *restrict b, int width)
{
    for (int i = 0; i < width; i++) {
        const dd product = dd_two_product(a->hi[i], b->hi[i]);
        const dd high = dd_two_sum(sum->hi[i], product.hi);
        const double cross = a->hi[i] * b->lo[i] + a->lo[i] * b->hi[i];
        put(sum, i, (dd){high.hi, sum->lo[i] + (high.lo + (product.lo + cross))});
    }
}

static void add_rough_product(todai_row *restrict sum, const todai_row *restrict a,
                              const todai_row *restrict b, int width)
{
    for (int i = 0; i < width; i++)
        sum->hi[i] += a->hi[i] * b->hi[i];
}

/* Term k of the product of two series, with `a_first` in place of a[0]. The last third of the
 * terms are below 1e-16 of the sum, so plain doubles do for them. */
static void convolve(todai_row *sum, const todai_row *a_first, const todai_row *a,
                     const todai_row *b, int k, int order, int width)
{
    for (int i = 0; i < width; i++)
        put(sum, i, dd_of(0));
    for (int j = 0; j <= k; j++)
        (3 * k < 2 * order ? add_product : add_rough_product)(sum, j ? &a[j] : a_first, &b[k - j],
                                                              width);
    for (int i = 0; i < width; i++)
        put(sum, i, dd_two_sum(sum->hi[i], sum->lo[i]));
}

/* NaN counts as infinite. Sizes order as their bits do, and an integer maximum vectorises. */
static double largest(const todai_row *row, int core)
{
    int64_t most = 0;
    for (int i = TODAI_TILE_HALO; i < TODAI_TILE_HALO + core; i++) {
        int64_t bits;
        memcpy(&bits, &row->hi[i], sizeof bits);
        bits &= INT64_MAX;
        most = bits > most ? bits : most;
    }
    double size;
    memcpy(&size, &most, sizeof size);
    return isnan(size) ? INFINITY : size;
}

/* Taken afresh from r in each step, since a recurrence would lose a nearly broken bond. */
static bool start_exponential(todai_toda_tile *tile, int width)
{
    multiply(&tile->work, &tile->r, &tile->property[TODAI_DECAY], width);
    for (int i = 0; i < width; i++) {
        put(&tile->work, i, dd_negate(at(&tile->work, i)));
        if (tile->work.hi[i] > TODAI_EXPONENT_LIMIT)
            return false;
        if (tile->work.hi[i] < -TODAI_EXPONENT_LIMIT)
            put(&tile->work, i, dd_of(-TODAI_EXPONENT_LIMIT));
    }
    for (int i = 0; i < width; i++) {
        const todai_exponential value = todai_exponential_of(at(&tile->work, i));
        put(&tile->exponential, i, value.whole);
        put(&tile->z[0], i, value.excess);
    }
    return true;
}

/* Term k + 1 of r, from term k of p. That of q joins its sum at once. */
static void next_strain(todai_toda_tile *tile, bool is_finite, int k, dd factor, int width)
{
    const todai_row *velocity = &tile->p_term;
    if (is_finite) {
        multiply(&tile->velocity, &tile->p_term, &tile->property[TODAI_INVERSE_MASS], width);
        velocity = &tile->velocity;
        scale(&tile->work, velocity, factor, width);
        add(&tile->q, &tile->work, width);
    }
    difference(&tile->stretch[k], 0, velocity, width);
    scale(&tile->r_term, &tile->stretch[k], factor, width);
}

static void next_momentum(todai_toda_tile *tile, int k, dd factor, int width)
{
    multiply(&tile->slope, &tile->z[k], &tile->property[TODAI_SCALE], width);
    put(&tile->pull, 0, dd_of(0));
    difference(&tile->pull, 1, &tile->slope, width);
    scale(&tile->p_term, &tile->pull, factor, width);
}

/* Term k + 1 of z, which obeys z' = -decay (z + 1) r'. */
static void next_z(todai_toda_tile *tile, int k, dd factor, int order, int width)
{
    convolve(&tile->work, &tile->exponential, tile->z, tile->stretch, k, order, width);
    multiply(&tile->slope, &tile->work, &tile->property[TODAI_DECAY], width);
    scale(&tile->z[k + 1], &tile->slope, dd_negate(factor), width);
}

todai_step_report TILE_STEP(todai_toda_tile *tile, int core, bool is_finite, dd h, int order)
{
    const int width = (core + 2 * TODAI_TILE_HALO + 7) / 8 * 8;
    todai_step_report report = {0, 0, 0};
    if (!start_exponential(tile, width))
        return (todai_step_report){.error = INFINITY};
    copy(&tile->p_term, &tile->p, width);

    for (int k = 0; k < order; k++) {
        const dd factor = dd_divide_double(h, k + 1);
        next_strain(tile, is_finite, k, factor, width);
        next_momentum(tile, k, factor, width);
        if (k + 1 < order)
            next_z(tile, k, factor, order, width);
        add(&tile->r, &tile->r_term, width);
        add(&tile->p, &tile->p_term, width);
        if (k < 2)
            report.argument += largest(&tile->property[TODAI_DECAY], core) *
                               largest(&tile->r_term, core) / LARGEST_EXPONENT_CHANGE;
        if (k + 2 >= order)
            report.error = fmax(report.error,
                                fmax(largest(&tile->r_term, core), largest(&tile->p_term, core)));
    }
    if (isinf(largest(&tile->r, core) + largest(&tile->p, core) + largest(&tile->q, core)))
        report.error = INFINITY;
    return report;
}
