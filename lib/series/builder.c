#include "series/builder.h"

#include <string.h>

#include "core/memory.h"
#include "formula/function.h"
#include "series/columns.h"

enum { ZERO = TODAI_SERIES_ZERO, MOST_NUMBERS = 1 << 27 /* in a tile: 1 GiB */ };

int todai_builder_lacks_memory(todai_builder *b)
{
    TODAI_BUILDER_FAIL(b, TODA_ERROR_MEMORY, "out of memory for the Taylor series");
    return ZERO;
}

static void grow(todai_builder *b)
{
    todai_system *system = b->system;
    todai_recurrence *list = todai_allocate(2 * (size_t)b->capacity, sizeof *list);
    if (!list) {
        todai_builder_lacks_memory(b);
        return;
    }
    memcpy(list, system->list, (size_t)system->count * sizeof *list);
    todai_free(system->list);
    system->list = list;
    b->capacity *= 2;
}

int todai_series_append(todai_builder *b, todai_recurrence it)
{
    todai_system *system = b->system;
    if (system->rows_size > MOST_NUMBERS)
        TODAI_BUILDER_FAIL(b, TODA_ERROR_LIMIT,
                           "%s cannot serve a chain whose series take over 1 GiB; %s",
                           system->options.who, system->options.advice);
    if (b->status == TODA_OK && system->count == b->capacity)
        grow(b);
    if (b->status != TODA_OK) {
        todai_free(it.column);
        return ZERO;
    }
    const todai_recurrence *list = system->list;
    const int rows = it.rule == TODAI_RULE_POINT    ? 0
                     : it.rule <= TODAI_RULE_COLUMN ? 1
                     : it.rule == TODAI_RULE_STATE  ? system->options.order + TODAI_END_RATE_ROW + 1
                                                    : system->options.order;
    it.is_wide |= list[it.a].is_wide || list[it.b].is_wide || list[it.c].is_wide;
    it.live = b->live;
    it.start = rows ? (ptrdiff_t)system->rows_size : list[it.a].start;
    system->rows_size += (size_t)(rows * system->pitch);
    system->list[system->count] = it;
    return system->count++;
}

static int product(todai_builder *b, int first, int second, int added)
{
    const bool swaps = b->system->list[first].rule <= TODAI_RULE_COLUMN;
    return todai_series_append(b, (todai_recurrence){.rule = TODAI_RULE_PRODUCT,
                                                     .a = swaps ? second : first,
                                                     .b = swaps ? first : second,
                                                     .c = added});
}

int todai_series_sum(todai_builder *b, int first, int second)
{
    return first == ZERO ? second : second == ZERO ? first : product(b, first, b->one, second);
}

int todai_series_confined(todai_builder *b, int series)
{
    const todai_recurrence *it = &b->system->list[series];
    const bool is_new = it->rule > TODAI_RULE_STATE && series >= b->from && it->is_wide;
    if (!is_new)
        series = todai_series_append(
            b, (todai_recurrence){
                   .rule = TODAI_RULE_PRODUCT, .a = series, .b = b->one, .is_wide = true});
    b->system->list[series].live = b->live;
    b->system->list[series].is_confined =
        b->live.from > todai_everywhere.from || b->live.to < todai_everywhere.to;
    return series;
}

int todai_series_shifted(todai_builder *b, double sign, int series, int offset, double other_sign,
                         int other)
{
    return todai_series_append(b, (todai_recurrence){.rule = TODAI_RULE_SHIFT,
                                                     .a = series,
                                                     .c = other,
                                                     .offset = offset,
                                                     .signs = {sign, other_sign}});
}

static int series_of(todai_builder *b, todai_ref ref);

/* y' = slope x', where the slope is a formula of x and y. Equal nodes are one, so the slopes of
 * slopes soon bring nothing new. */
static int of_function(todai_builder *b, todai_ref ref, todai_ref slope)
{
    const todai_node node = todai_tape_node(&b->tape, ref);
    const int x = series_of(b, node.a), exponent = series_of(b, node.b);
    int rate = ZERO;
    for (int i = b->from; i < b->system->count; i++)
        rate = b->system->list[i].rule == TODAI_RULE_RATE && b->system->list[i].a == x ? i : rate;
    rate =
        rate ? rate : todai_series_append(b, (todai_recurrence){.rule = TODAI_RULE_RATE, .a = x});
    const int y = todai_series_append(
        b, (todai_recurrence){
               .rule = TODAI_RULE_FUNCTION, .a = x, .b = exponent, .c = rate, .node = node});
    todai_walk_set(&b->tape, ref, y);
    const int found = series_of(b, slope);
    todai_recurrence *list = b->system->list;
    list[y].slope = found;
    for (int i = b->from; y != ZERO && i < b->system->count; i++)
        if (i != y && list[i].c == rate && list[i].slope == found)
            list[i > y ? i : y].twin = i > y ? y : i;
    return y;
}

/* A whole power is made of products, so that its base may pass through zero. */
static int of_power(todai_builder *b, todai_ref ref)
{
    todai_tape *tape = &b->tape;
    const todai_node node = todai_tape_node(tape, ref);
    const double exponent = todai_tape_value(tape, node.b);
    if (todai_depends(tape, node.b, TODAI_ON_MOTION))
        return series_of(b, todai_spelled(tape, "exp(y*log(x))", node.a, node.b));
    if (!(exponent == rint(exponent) && exponent > 0 && exponent < 0x1p20))
        return of_function(b, ref,
                           todai_times(tape, todai_spelled(tape, "y/x", node.a, ref), node.b));
    todai_ref result = TODAI_ONE, square = node.a;
    for (int left = (int)exponent; left; left /= 2, square = todai_times(tape, square, square))
        result = left % 2 ? todai_times(tape, result, square) : result;
    return series_of(b, result);
}

/* A product that nothing else needs joins the sum. */
static int of_sum(todai_builder *b, todai_ref ref)
{
    const todai_tape *tape = &b->tape;
    const todai_node node = todai_tape_node(tape, ref);
    for (int side = 0; side < 2; side++) {
        const todai_ref part = side ? node.b : node.a;
        const todai_node term = todai_tape_node(tape, part);
        int users = term.op == TODAI_OP_MULTIPLY && (term.depends & TODAI_ON_MOTION) ? 0 : 2;
        for (todai_ref user = part + 1; users < 2 && user < tape->count; user++)
            users += (tape->entries[user].node.a == part) + (tape->entries[user].node.b == part);
        if (users == 1) {
            const int first = series_of(b, term.a), second = series_of(b, term.b);
            return product(b, first, second, series_of(b, side ? node.a : node.b));
        }
    }
    const int first = series_of(b, node.a);
    return todai_series_sum(b, first, series_of(b, node.b));
}

static int of_steady(todai_builder *b, todai_ref ref)
{
    const bool is_precise = b->system->options.is_precise;
    todai_node node = todai_tape_node(&b->tape, ref);
    if (node.depends) {
        double *column =
            b->driver
                ? todai_column_new(&b->tape, ref, b->driver->site, 1, todai_everywhere, is_precise)
                : todai_column_new(&b->tape, ref, b->first, b->entries, b->live, is_precise);
        if (!column)
            return todai_builder_lacks_memory(b);
        if (!b->driver)
            return todai_series_append(
                b,
                (todai_recurrence){.rule = TODAI_RULE_COLUMN, .is_wide = true, .column = column});
        node.number = (dd){column[0], is_precise ? column[1] : 0};
        todai_free(column);
    }
    return ref == TODAI_ZERO ? ZERO
                             : todai_series_append(
                                   b, (todai_recurrence){.rule = TODAI_RULE_NUMBER, .node = node});
}

static int of_pair(todai_builder *b, todai_rule rule, todai_ref left, todai_ref right)
{
    const int first = series_of(b, left), second = series_of(b, right);
    return rule == TODAI_RULE_PRODUCT
               ? product(b, first, second, ZERO)
               : todai_series_append(b, (todai_recurrence){.rule = rule, .a = first, .b = second});
}

static int of_varying(todai_builder *b, todai_ref ref)
{
    todai_tape *tape = &b->tape;
    const todai_node node = todai_tape_node(tape, ref);
    switch ((todai_op)node.op) {
    case TODAI_OP_VARIABLE:
        if (node.index == TODAI_T && !b->time)
            b->time = todai_series_append(b, (todai_recurrence){.rule = TODAI_RULE_TIME});
        return node.index == TODAI_T ? b->time : b->inputs[node.index];
    case TODAI_OP_ROOT:
        return of_function(b, ref, todai_spelled(tape, "0.5/y", node.a, ref));
    case TODAI_OP_CALL:
        return of_function(
            b, ref, todai_spelled(tape, todai_function_at(node.index)->derivative, node.a, ref));
    case TODAI_OP_ADD:
        return of_sum(b, ref);
    case TODAI_OP_MULTIPLY:
        return of_pair(b, TODAI_RULE_PRODUCT, node.a, node.b);
    case TODAI_OP_DIVIDE:
        return todai_depends(tape, node.b, TODAI_ON_MOTION)
                   ? of_pair(b, TODAI_RULE_QUOTIENT, node.a, node.b)
                   : of_pair(b, TODAI_RULE_PRODUCT, node.a,
                             todai_apply(tape, node.op, TODAI_ONE, node.b));
    case TODAI_OP_POWER:
        return of_power(b, ref);
    case TODAI_OP_WHEN:
    case TODAI_OP_UNLESS:
        return of_pair(b, TODAI_RULE_GATE,
                       todai_spelled(tape,
                                     node.op == TODAI_OP_WHEN ? "step(x) - 0.5" : "0.5 - step(x)",
                                     node.a, 0),
                       node.b);
    case TODAI_OP_NUMBER: /* these do not vary */
    case TODAI_OP_COLUMN:
    case TODAI_OP_UNIFORM:
    case TODAI_OP_NORMAL:
    case TODAI_OP_ABS: /* and these are not smooth */
    case TODAI_OP_MAX:
        break;
    }
    TODAI_BUILDER_FAIL(b, TODA_ERROR_UNSUPPORTED, "%s cannot serve a kink", b->system->options.who);
    return ZERO;
}

static int series_of(todai_builder *b, todai_ref ref)
{
    const int known = b->status == TODA_OK ? todai_walk_image(&b->tape, ref) : ZERO;
    if (known >= 0)
        return known;
    const int found =
        todai_depends(&b->tape, ref, TODAI_ON_MOTION) ? of_varying(b, ref) : of_steady(b, ref);
    return todai_walk_set(&b->tape, ref, found);
}

int todai_series_of_tape(todai_builder *b, todai_ref root, todai_span live)
{
    b->live = live;
    b->from = b->system->count;
    todai_walk_start(&b->tape);
    const int series = series_of(b, root);
    if (b->status == TODA_OK)
        b->status = todai_tape_check(&b->tape, "a Taylor series", b->error);
    todai_tape_free(&b->tape);
    return series;
}
