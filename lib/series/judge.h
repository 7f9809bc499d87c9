/* Judges a step whose terms have been found. It needs what expand.h does.
 *
 * The last terms alone can mislead. They vanish by chance when a high power starts from rest, so
 * the rates at the step's end are found afresh and compared with the polynomial's. And they are all
 * tiny before a pulse or a collision, so the arguments of functions and the divisors may move only
 * so far. The second also stops a run where the base of a root or a power reaches zero, since the
 * slope of either is a quotient. */
#ifndef TODAI_SERIES_JUDGE_H
#define TODAI_SERIES_JUDGE_H

#include "series/expand.h"

/* Every function has its features near 0. An argument may go half of the way there and this much
 * further, which is a change that the last terms still see. */
#define FREE_ARGUMENT 4.0

/* While its other terms add up to less than term 0, a divisor has no zero, even at complex times.
 */
#define DIVISOR_SHARE 0.9

/* A function on vectors is off by a few units, and each term adds its own rounding. */
#define ROUNDINGS 16.0

/* (extra + the sizes of the terms from `from` up to `to`) / (least + share times that of term 0) */
typedef struct gauge {
    int from, to;
    double extra, least, share;
} gauge;

/* The largest in these columns; infinite for NaN. */
static double measured(const pass *p, int series, todai_span columns, gauge it)
{
    vec most = splat(0);
    const term first = term_of(p, series, 0);
    columns = first.mask || columns.from >= columns.to ? columns : (todai_span){0, 1};
    for (ptrdiff_t i = columns.from / LANES * LANES; i < columns.to; i += LANES) {
        vec size = splat(it.extra);
        for (int k = it.from; k < it.to; k++)
            size += magnitude_of(load(first.row + k * p->pitch + i));
        const vec start = magnitude_of(load(first.row + i));
        if (it.share > 0)
            size = only(lanes_below(start, HUGE_DIVISOR),
                        size / madd(splat(it.share), start, splat(it.least)));
        most = larger_size(
            most, i >= columns.from && i + LANES <= columns.to ? size : keep(size, i, columns));
    }
    const double largest = largest_lane(most);
    return isnan(largest) ? INFINITY : largest;
}

static double size_of(const pass *p, int series, int k, todai_span columns)
{
    return measured(p, series, columns, (gauge){.from = k, .to = k + 1});
}

/* Replaces the scalars by bounds on the rounding errors of term 0, to first order. */
static void bound_rounding(const pass *p)
{
    const todai_series_tile *tile = p->tile;
    const todai_system *system = tile->system;
    const todai_span near = todai_span_within(
        (todai_span){tile->own.from - system->reach, tile->own.to + system->reach},
        (todai_span){0, tile->count});
    for (int i = TODAI_SERIES_R; i < system->count; i++) {
        const todai_recurrence *it = &p->list[i];
        const todai_span columns = live_columns(p, it, near);
        const bool is_state = it->rule == TODAI_RULE_STATE;
        const double size = measured(p, i, columns, (gauge){.to = is_state ? p->order : 1});
        const double a = p->scalars[it->a].hi, b = p->scalars[it->b].hi, c = p->scalars[it->c].hi;
        double carried = is_state ? 0 : a + b + c;
        if (it->rule == TODAI_RULE_PRODUCT)
            carried = a * size_of(p, it->b, 0, columns) + b * size_of(p, it->a, 0, columns) + c;
        else if (it->rule == TODAI_RULE_QUOTIENT)
            carried = (a + size * b) * measured(p, it->b, columns, (gauge){.extra = 1, .share = 1});
        else if (it->rule == TODAI_RULE_FUNCTION)
            carried = a * size_of(p, it->slope, 0, columns);
        const double bound = carried + UNIT * size;
        p->scalars[i] = dd_of(isfinite(bound) ? bound : 0);
    }
}

/* How far h times each state's rate at the end is from what its polynomial says. */
static void find_defects(const pass *given, double *defects)
{
    pass end = *given;
    const pass *p = &end;
    const todai_system *system = p->tile->system;
    end.time = dd_add(p->time, p->h);
    end.is_unbiased = false;
    for (int state = TODAI_SERIES_R; state < system->states_end; state++) {
        const todai_recurrence *it = &p->list[state];
        const int k = 0;
        const term start = term_of(p, state, 0),
                   change = term_of(p, state, p->order + TODAI_CHANGE_ROW);
        SET_TERM(plus(AT(start, i, u), AT(change, i, u)));
        sum_terms(p, state, 1, true);
    }
    find_terms(p, system->states_end, system->count, 0);
    for (int state = TODAI_SERIES_R; state < system->states_end; state++) {
        const todai_recurrence *it = &p->list[state];
        const int k = p->order + TODAI_END_RATE_ROW;
        const term expected = term_of(p, state, k), rate = term_of(p, it->a, 0);
        SET_TERM(settled(accumulate(AT(expected, i, u), AT(rate, i, u), spread(dd_negate(p->h)))));
        defects[state] = size_of(p, state, k, p->tile->own);
    }
}

static todai_step_report judge(const todai_series_tile *tile, dd time, dd h)
{
    const todai_system *system = tile->system;
    const pass p = pass_of(tile, time, h, system->options.order);
    todai_step_report report = {0, 0, 0};
    for (int i = TODAI_SERIES_R; i < system->count; i++) {
        const todai_recurrence *it = &p.list[i];
        const todai_span columns = live_columns(&p, it, tile->own);
        if (it->rule == TODAI_RULE_STATE)
            report.error = fmax(report.error, size_of(&p, i, p.order, columns));
        else if (it->rule == TODAI_RULE_QUOTIENT)
            report.divisor =
                fmax(report.divisor,
                     measured(&p, it->b, columns, (gauge){1, p.order, 0, 0, DIVISOR_SHARE}));
        else if (it->rule == TODAI_RULE_FUNCTION && it->node.op == TODAI_OP_CALL && !it->twin)
            report.argument =
                fmax(report.argument,
                     measured(&p, it->a, columns, (gauge){1, p.order, 0, FREE_ARGUMENT, 0.5}));
    }

    /* A missing term of order k adds k times its size to the defect. */
    double defects[TODAI_SERIES_Q + 1] = {0};
    find_defects(&p, defects);
    bool is_bounded = false;
    for (int state = TODAI_SERIES_R; state < system->states_end; state++) {
        if (defects[state] <= p.order * report.error)
            continue;
        if (!is_bounded)
            bound_rounding(&p);
        is_bounded = true;
        const double moved = measured(&p, state, tile->own, (gauge){.from = 1, .to = p.order});
        const double rounding = fabs(h.hi) * p.scalars[p.list[state].a].hi + UNIT * moved;
        report.error = isinf(defects[state])
                           ? INFINITY
                           : fmax(report.error, (defects[state] - ROUNDINGS * rounding) / p.order);
    }
    return report;
}

#endif
