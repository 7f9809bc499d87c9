/* Finds the terms of a system's series, for any kind of number. The file that includes this gives:
 *
 *   number                      a vector of them
 *   GROUP, IS_PRECISE           how many vectors go abreast, and whether rows have low parts
 *   UNIT                        a bound on the relative error of one operation
 *   get, put                    of a row, whose low parts are `stride` further
 *   spread(dd), leading(x)      from a scalar, and to the nearest doubles
 *   plus, times, over, chosen   the last is choose()
 *   signed_by(x, sign)          for a sign of 1 or -1, or a power of 2
 *   accumulate(sum, a, b)       sum + a b, which settled() makes a proper number again
 *   accumulate_roughly          the same with the digits of a double
 *   part_of(x, h, k, unbiased)  x h / k
 */
#ifndef TODAI_SERIES_EXPAND_H
#define TODAI_SERIES_EXPAND_H

#include "formula/operations.h"
#include "formula/vector_function.h"
#include "series/system.h"

enum { GROUP_WIDTH = GROUP * LANES };

_Static_assert(TODAI_COLUMN_GROUP % GROUP_WIDTH == 0, "rows are padded to whole groups");

/* A quotient with a divisor past this is 0, so that sech(t) outlasts the overflow of cosh(t). */
#define HUGE_DIVISOR 1e250

/* It is passed by value, so that the compiler knows that no store changes it. */
typedef struct pass {
    const todai_series_tile *tile;
    const todai_recurrence *list;
    double *rows;
    dd *scalars; /* term 0 of each series that is not wide */
    ptrdiff_t stride, pitch, width;
    dd time, h;
    int order;
    bool is_unbiased;
} pass;

INLINE pass pass_of(const todai_series_tile *tile, dd time, dd h, int order)
{
    const todai_system *system = tile->system;
    return (pass){tile,
                  system->list,
                  tile->rows,
                  (dd *)(tile->rows + system->rows_size),
                  system->stride,
                  system->pitch,
                  tile->count + (-tile->count & (GROUP_WIDTH - 1)),
                  time,
                  h,
                  order,
                  system->options.is_unbiased};
}

/* One term of a series. The mask takes a column of a narrow series to the first group. */
typedef struct term {
    double *row;
    ptrdiff_t mask;
} term;

INLINE bool is_steady(const todai_recurrence *it)
{
    return it->rule <= TODAI_RULE_COLUMN;
}

INLINE term term_of(const pass *p, int series, int k)
{
    const todai_recurrence *it = &p->list[series];
    return k && is_steady(it) ? (term){p->rows, 0}
                              : (term){p->rows + it->start + k * p->pitch, -(ptrdiff_t)it->is_wide};
}

INLINE double *group_of(term it, ptrdiff_t column)
{
    return it.row + (column & it.mask);
}

#define AT(it, i, u) get(group_of(it, i) + (u)*LANES, p->stride)

/* Sets term k of the series `it` to an expression of the group's column i and vector u. */
#define SET_TERM(value)                                                                            \
    for (ptrdiff_t i = 0; i < (it->is_wide ? p->width : GROUP_WIDTH); i += GROUP_WIDTH)            \
        FOR_GROUP (u, GROUP)                                                                       \
    put(p->rows + it->start + k * p->pitch + i + u * LANES, p->stride, value)

static inline dd entry_of(const pass *p, const double *place)
{
    return (dd){*place, IS_PRECISE ? place[p->stride] : 0};
}

static inline void set_entry(const pass *p, double *place, dd value)
{
    *place = value.hi;
    if (IS_PRECISE)
        place[p->stride] = value.lo;
}

/* The sum of `count` products, of the terms from a upwards and those from b downwards. The last
 * third of the terms are below 1e-16 of a step's sum, so plain doubles do for them. */
INLINE void convolve(const pass *p, int k, const double *a, const double *b, int count,
                     number *sums)
{
    FOR_GROUP (u, GROUP)
        sums[u] = spread(dd_of(0));
    if (IS_PRECISE && 3 * k >= 2 * p->order)
        for (; count > 0; count--, a += p->pitch, b -= p->pitch)
            FOR_GROUP (u, GROUP)
                sums[u] = accumulate_roughly(sums[u], get(a + u * LANES, p->stride),
                                             get(b + u * LANES, p->stride));
    for (; count > 0; count--, a += p->pitch, b -= p->pitch)
        FOR_GROUP (u, GROUP)
            sums[u] =
                accumulate(sums[u], get(a + u * LANES, p->stride), get(b + u * LANES, p->stride));
    FOR_GROUP (u, GROUP)
        sums[u] = settled(sums[u]);
}

/* Like SET_TERM, for an expression that reads the convolution in sums[u]. */
#define SET_CONVOLVED(rising, falling, count, value)                                               \
    for (ptrdiff_t i = 0; i < (it->is_wide ? p->width : GROUP_WIDTH); i += GROUP_WIDTH) {          \
        number sums[GROUP];                                                                        \
        convolve(p, k, group_of(rising, i), group_of(falling, i), count, sums);                    \
        FOR_GROUP (u, GROUP)                                                                       \
            put(p->rows + it->start + k * p->pitch + i + u * LANES, p->stride, value);             \
    }

INLINE void find_product(const pass *p, const todai_recurrence *it, int k)
{
    const term a = term_of(p, it->a, k), b = term_of(p, it->b, 0), c = term_of(p, it->c, k);
    if (k == 0 || is_steady(&p->list[it->b])) {
        SET_TERM(settled(accumulate(AT(c, i, u), AT(a, i, u), AT(b, i, u))));
    } else if (it->a == it->b) {
        const term middle = k % 2 ? term_of(p, TODAI_SERIES_ZERO, 0) : term_of(p, it->a, k / 2);
        SET_CONVOLVED(
            b, a, (k + 1) / 2,
            plus(settled(accumulate(signed_by(sums[u], 2), AT(middle, i, u), AT(middle, i, u))),
                 AT(c, i, u)))
    } else {
        SET_CONVOLVED(b, a, k + 1, plus(sums[u], AT(c, i, u)))
    }
}

INLINE void find_quotient(const pass *p, const todai_recurrence *it, int k)
{
    const term a = term_of(p, it->a, k), divisor = term_of(p, it->b, 0), b = term_of(p, it->b, 1);
    const term earlier = term_of(p, (int)(it - p->list), k ? k - 1 : 0);
    SET_CONVOLVED(b, earlier, k,
                  chosen(lanes_below(-magnitude_of(leading(AT(divisor, i, u))), -HUGE_DIVISOR),
                         spread(dd_of(0)),
                         over(plus(AT(a, i, u), signed_by(sums[u], -1)), AT(divisor, i, u))))
}

/* Term 0 of a function. */
static void find_values(const pass *p, const todai_recurrence *it)
{
    double *out = p->rows + it->start;
    const term a = term_of(p, it->a, 0), b = term_of(p, it->b, 0);
    const todai_function *function =
        it->node.op == TODAI_OP_CALL ? KERNEL(functions)[it->node.index] : NULL;
    if (!IS_PRECISE && !p->is_unbiased && function) {
        memcpy(out, a.row, (size_t)p->width * sizeof *out);
        function->on_rows(out, (int)(p->width / LANES));
        return;
    }
    const bool has_row = IS_PRECISE && function && function->precise_row;
    if (has_row)
        function->precise_row(a.row, out, p->stride, p->width);
    for (ptrdiff_t i = 0; i < p->tile->count; i++) {
        if (has_row && !isnan(out[i]))
            continue;
        const dd x = entry_of(p, group_of(a, i)), y = entry_of(p, group_of(b, i));
        set_entry(p, out + i,
                  IS_PRECISE ? todai_operate_precisely(&it->node, x, y)
                             : dd_of(todai_operate(&it->node, x.hi, y.hi)));
    }
}

INLINE void find_function(const pass *p, const todai_recurrence *it, int k)
{
    if (it->twin) {
        const term twin = term_of(p, it->twin, k);
        SET_TERM(AT(twin, i, u));
        return;
    }
    const term rate = term_of(p, it->c, 1), slope = term_of(p, it->slope, k - 1);
    SET_CONVOLVED(rate, slope, k, part_of(sums[u], dd_of(1), k, p->is_unbiased))
}

/* Beyond a finite chain all is 0. The infinite lattice goes on as it ends, at rest, whatever
 * rounding makes of the force there. */
INLINE void find_shift(const pass *p, const todai_recurrence *it, int k)
{
    const todai_series_tile *tile = p->tile;
    const term from = term_of(p, it->a, k), a = {from.row + it->offset, -1},
               c = term_of(p, it->c, k);
    const ptrdiff_t last = tile->count - 1;
    const bool is_ahead = it->offset > 0;
    const toda_ends ends = tile->system->ends;
    set_entry(p, is_ahead ? from.row + last + 1 : from.row - 1,
              ends == TODA_ENDS_PERIODIC ? entry_of(p, from.row + (is_ahead ? 0 : last))
              : ends == TODA_ENDS_INFINITE && !is_ahead ? entry_of(p, from.row)
                                                        : dd_of(0));
    const double first = it->signs[0], second = it->signs[1];
    SET_TERM(plus(signed_by(AT(a, i, u), first), signed_by(AT(c, i, u), second)));
}

static void add_at_point(const pass *p, const todai_recurrence *it, int k)
{
    const ptrdiff_t column = todai_tile_column(p->tile, it->offset);
    if (column < 0)
        return;
    double *place = term_of(p, it->a, k).row + column;
    set_entry(p, place, dd_add(entry_of(p, place), entry_of(p, term_of(p, it->b, k).row)));
}

/* Term 0 of a series that is not wide. Even for doubles it is found in double-double, so that a
 * phase is a smooth function of a late time. */
static dd scalar_of(const pass *p, const todai_recurrence *it)
{
    static const todai_node multiply = {.op = TODAI_OP_MULTIPLY}, add = {.op = TODAI_OP_ADD},
                            divide = {.op = TODAI_OP_DIVIDE};
    if (it->rule == TODAI_RULE_NUMBER || it->rule == TODAI_RULE_TIME)
        return it->rule == TODAI_RULE_TIME ? p->time : it->node.number;
    const dd a = p->scalars[it->a], b = p->scalars[it->b];
    if (it->rule == TODAI_RULE_PRODUCT)
        return todai_operate_precisely(&add, todai_operate_precisely(&multiply, a, b),
                                       p->scalars[it->c]);
    if (it->rule == TODAI_RULE_GATE)
        return a.hi < 0 ? dd_of(0) : b;
    if (it->rule == TODAI_RULE_FUNCTION)
        return (IS_PRECISE ? todai_operate_precisely : todai_operate_closely)(&it->node, a, b);
    return it->rule == TODAI_RULE_QUOTIENT && !(fabs(b.hi) > HUGE_DIVISOR)
               ? todai_operate_precisely(&divide, a, b)
               : dd_of(0);
}

INLINE void find_term(const pass *p, const todai_recurrence *it, int k)
{
    switch (it->rule) {
    case TODAI_RULE_NUMBER:
    case TODAI_RULE_COLUMN:
        break;
    case TODAI_RULE_TIME:
        SET_TERM(spread(k == 1 ? p->h : dd_of(0)));
        break;
    case TODAI_RULE_STATE: {
        const term rate = term_of(p, it->a, k - 1);
        SET_TERM(part_of(AT(rate, i, u), p->h, k, p->is_unbiased));
        break;
    }
    case TODAI_RULE_PRODUCT:
        find_product(p, it, k);
        break;
    case TODAI_RULE_QUOTIENT:
        find_quotient(p, it, k);
        break;
    case TODAI_RULE_GATE: {
        const term side = term_of(p, it->a, 0), b = term_of(p, it->b, k);
        SET_TERM(chosen(lanes_below(leading(AT(side, i, u)), 0), spread(dd_of(0)), AT(b, i, u)));
        break;
    }
    case TODAI_RULE_RATE: {
        const term a = term_of(p, it->a, k);
        SET_TERM(times(AT(a, i, u), spread(dd_of(k))));
        break;
    }
    case TODAI_RULE_FUNCTION:
        if (k == 0)
            find_values(p, it);
        else
            find_function(p, it, k);
        break;
    case TODAI_RULE_SHIFT:
        find_shift(p, it, k);
        break;
    case TODAI_RULE_POINT:
        add_at_point(p, it, k);
        break;
    }
}

/* The tile's columns in which a series counts. */
INLINE todai_span live_columns(const pass *p, const todai_recurrence *it, todai_span among)
{
    return it->is_wide ? todai_span_within(todai_span_from(it->live, p->tile->first), among)
                       : (todai_span){0, 1};
}

INLINE void confine(const pass *p, const todai_recurrence *it, int k)
{
    double *row = p->rows + it->start + k * p->pitch;
    const todai_span live = live_columns(p, it, (todai_span){0, p->tile->count});
    /* Whole vectors, since a load is slow after a store to a part of it. */
    for (ptrdiff_t i = 0; i < p->tile->count; i += LANES)
        if (i < live.from || i + LANES > live.to)
            for (int part = 0; part <= IS_PRECISE; part++)
                store(row + part * p->stride + i, keep(load(row + part * p->stride + i), i, live));
}

/* Term k of the series from `from` up to `to`. */
static void find_terms(const pass *given, int from, int to, int k)
{
    const pass copy = *given, *p = &copy;
    for (const todai_recurrence *it = p->list + from; it < p->list + to; it++) {
        if (k == 0 && !it->is_wide) {
            const dd value = p->scalars[it - p->list] = scalar_of(given, it);
            SET_TERM(spread(value));
            continue;
        }
        find_term(p, it, k);
        if (it->is_confined)
            confine(p, it, k);
    }
}

/* Fills a row after a state's last term with the sum of its terms from the first on, each times its
 * order if `is_rate`. */
INLINE void sum_terms(const pass *p, int state, double fraction, bool is_rate)
{
    double *out =
        term_of(p, state,
                p->tile->system->options.order + (is_rate ? TODAI_END_RATE_ROW : TODAI_CHANGE_ROW))
            .row;
    for (ptrdiff_t i = 0; i < p->width; i += GROUP_WIDTH) {
        number sums[GROUP];
        FOR_GROUP (u, GROUP)
            sums[u] = spread(dd_of(0));
        for (int k = p->order; k > 0; k--) {
            const term next = term_of(p, state, k);
            FOR_GROUP (u, GROUP) {
                sums[u] = is_rate ? settled(accumulate(sums[u], AT(next, i, u), spread(dd_of(k))))
                                  : plus(sums[u], AT(next, i, u));
                sums[u] = fraction == 1 ? sums[u] : times(sums[u], spread(dd_of(fraction)));
            }
        }
        FOR_GROUP (u, GROUP)
            put(out + i + u * LANES, p->stride, sums[u]);
    }
}

static void sum(const todai_series_tile *tile, int order, double fraction)
{
    const pass p = pass_of(tile, dd_of(0), dd_of(0), order);
    for (int state = TODAI_SERIES_R; state < tile->system->states_end; state++)
        sum_terms(&p, state, fraction, false);
}

static void expand(const todai_series_tile *tile, dd time, dd h, int order)
{
    const todai_system *system = tile->system;
    const pass p = pass_of(tile, time, h, order);
    for (const todai_recurrence *it = p.list; it < p.list + system->count; it++)
        for (int part = 0; it->column && part <= IS_PRECISE; part++)
            todai_load_row(p.rows + it->start + part * p.stride, it->column + part * tile->entries,
                           tile->first, tile->count, tile->entries);
    for (int k = 0; k <= order; k++)
        find_terms(&p, k ? TODAI_SERIES_R : system->states_end,
                   k < order ? system->count : system->states_end, k);
    sum(tile, order, 1);
}

#endif
