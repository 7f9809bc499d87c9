#include "steppers/adaptive/ranges.h"

#include <math.h>

#include "formula/operations.h"
#include "model/potential.h"
#include "steppers/adaptive/control.h"

/* exp(-x) is below rounding beyond this. */
#define OUT_OF_SIGHT 40.0

/* Far from 0, an exponential function is flat or huge on at least one side. */
static todai_hazard hazard_of_function(const todai_function *function)
{
    if (!function->derivative)
        return TODAI_HAZARD_JUMP;
    if (function->takes_angle)
        return 0;
    const double far = function->value(2 * OUT_OF_SIGHT), near = function->value(OUT_OF_SIGHT);
    return far == near || fabs(far) > 1e9 * fabs(near) ? TODAI_HAZARD_EXPONENTIAL
                                                       : TODAI_HAZARD_POLE;
}

static unsigned hazard_of_power(const todai_node *exponent)
{
    if (exponent->op != TODAI_OP_NUMBER)
        return TODAI_HAZARD_KINK | TODAI_HAZARD_POLE;
    const double power = exponent->number.hi;
    return power < 0 ? TODAI_HAZARD_POLE : power == floor(power) ? 0 : TODAI_HAZARD_KINK;
}

static bool moves(const todai_node *node)
{
    return node->depends & (TODAI_ON_STATE | TODAI_ON(TODAI_T));
}

static unsigned hazard_of(const todai_node *nodes, const todai_node *node)
{
    const bool first_moves = moves(&nodes[node->a]);
    switch ((todai_op)node->op) {
    case TODAI_OP_NUMBER:
    case TODAI_OP_VARIABLE:
    case TODAI_OP_COLUMN:
    case TODAI_OP_UNIFORM:
    case TODAI_OP_NORMAL:
    case TODAI_OP_ADD:
    case TODAI_OP_MULTIPLY:
        break;
    case TODAI_OP_ROOT:
    case TODAI_OP_ABS:
    case TODAI_OP_MAX:
        return moves(node) ? TODAI_HAZARD_KINK : 0;
    case TODAI_OP_CALL:
        return first_moves ? hazard_of_function(todai_function_at(node->index)) : 0;
    case TODAI_OP_DIVIDE:
        return moves(&nodes[node->b]) ? TODAI_HAZARD_POLE : 0;
    case TODAI_OP_POWER:
        return (first_moves ? hazard_of_power(&nodes[node->b]) : 0) |
               (moves(&nodes[node->b]) ? TODAI_HAZARD_EXPONENTIAL : 0U);
    case TODAI_OP_WHEN:
    case TODAI_OP_UNLESS:
        return first_moves ? TODAI_HAZARD_JUMP : 0;
    }
    return 0;
}

unsigned todai_find_hazards(const todai_formula *formula, uint8_t *hazards)
{
    unsigned all = 0;
    for (int i = 0; i < formula->count; i++)
        all |= hazards[i] = (uint8_t)hazard_of(formula->nodes, &formula->nodes[i]);
    return all;
}

/* A NaN, which lies outside an operation's domain, widens nothing. */
static void widen(todai_reach *range, double value)
{
    range->low = value < range->low ? value : range->low;
    range->high = value > range->high ? value : range->high;
}

static bool holds_zero(todai_reach x)
{
    return x.low <= 0 && x.high >= 0;
}

/* A function turns only at 0, or for an angle at the multiples of a quarter turn. */
static void widen_by_turns(todai_reach *range, const todai_node *node, todai_reach x)
{
    const double quarter = TODAI_TWO_PI / 4, first = ceil(x.low / quarter);
    for (int k = 0; k < 4 && (first + k) * quarter <= x.high; k++)
        widen(range, todai_operate(node, isfinite(first) ? (first + k) * quarter : k * quarter, 0));
}

/* Every operation is monotonic in each operand, on each side of 0. */
static todai_reach enclose_operation(const todai_node *node, todai_reach a, todai_reach b)
{
    const bool is_square = node->op == TODAI_OP_MULTIPLY && node->a == node->b;
    const bool has_two = todai_operand_count(node) == 2;
    todai_reach range = {INFINITY, -INFINITY, todai_operate(node, a.start, b.start)};
    if (node->op == TODAI_OP_DIVIDE && holds_zero(b))
        return (todai_reach){-INFINITY, INFINITY, range.start};
    const double firsts[] = {a.low, a.high, 0, -DBL_MIN};
    for (int i = 0; i < (!holds_zero(a) ? 2 : a.low < 0 && has_two ? 4 : 3); i++) {
        widen(&range, todai_operate(node, firsts[i], is_square ? firsts[i] : b.low));
        if (has_two && !is_square && b.high != b.low)
            widen(&range, todai_operate(node, firsts[i], b.high));
    }
    if (node->op == TODAI_OP_CALL && todai_function_at(node->index)->takes_angle)
        widen_by_turns(&range, node, a);
    return range.low <= range.high ? range : todai_reach_of(NAN);
}

static inline void enclose_node(const todai_enclosure *work, int i)
{
    const todai_formula *formula = work->formula;
    const todai_node *node = &formula->nodes[i];
    const todai_reach *a = &work->nodes[node->a], *b = &work->nodes[node->b];
    if (i >= formula->numbers_end && i < formula->columns_end) {
        const double *column = formula->columns[i - formula->numbers_end];
        work->nodes[i] = todai_reach_of(column ? column[work->site - formula->sites.first] : 0);
    } else if (node->op == TODAI_OP_VARIABLE) {
        work->nodes[i] = work->variables[node->index];
    } else if (node->op == TODAI_OP_NUMBER) {
        work->nodes[i] = todai_reach_of(node->number.hi);
    } else if (node->op == TODAI_OP_ADD) {
        work->nodes[i] = (todai_reach){a->low + b->low, a->high + b->high, a->start + b->start};
    } else if (node->op == TODAI_OP_MULTIPLY && b->low == b->high) {
        const double one = a->low * b->low, other = a->high * b->low;
        work->nodes[i] =
            (todai_reach){todai_smaller(one, other), todai_larger(one, other), a->start * b->start};
    } else {
        work->nodes[i] = enclose_operation(node, *a, *b);
    }
}

void todai_enclose(const todai_enclosure *work, int from, int to)
{
    for (int i = from; i < to; i++)
        enclose_node(work, i);
}

/* What is 0 at the node's hazard. */
static todai_reach switch_of(const todai_enclosure *work, const todai_node *node, unsigned hazard)
{
    const todai_reach a = work->nodes[node->a], b = work->nodes[node->b];
    if (node->op == TODAI_OP_MAX)
        return (todai_reach){a.low - b.high, a.high - b.low, a.start - b.start};
    if (node->op == TODAI_OP_POWER && hazard == TODAI_HAZARD_EXPONENTIAL) {
        const double rate = fabs(log(a.start));
        return (todai_reach){rate * b.low, rate * b.high, rate * b.start};
    }
    return node->op == TODAI_OP_DIVIDE ? b : a;
}

static bool meets(const todai_enclosure *work, const todai_node *node, todai_hazard hazard)
{
    const todai_reach x = switch_of(work, node, hazard);
    const double distance = work->from_anywhere ? todai_larger(-x.low, x.high) : fabs(x.start);
    const double nearest = holds_zero(x) ? 0 : todai_smaller(fabs(x.low), fabs(x.high));
    const bool is_call = node->op == TODAI_OP_CALL;
    switch (hazard) {
    case TODAI_HAZARD_KINK:
    case TODAI_HAZARD_JUMP:
        return is_call ? todai_operate(node, x.low, 0) != todai_operate(node, x.high, 0)
                       : holds_zero(x) && x.low < x.high;
    case TODAI_HAZARD_POLE:
        if (node->op == TODAI_OP_POWER && work->nodes[node->b].low >= 0)
            return false;
        /* A function that is finite at 0 has its poles a distance of 1 from there. */
        return nearest < distance / 2 &&
               !(is_call && distance - nearest <= 1 && isfinite(todai_operate(node, 0, 0)));
    case TODAI_HAZARD_EXPONENTIAL:
        return nearest < OUT_OF_SIGHT && distance - nearest > TODAI_MOST_GROWTH;
    }
    return false;
}

bool todai_meets_hazard(const todai_enclosure *work, int from, int to)
{
    for (int i = from; i < to; i++) {
        for (unsigned left = work->hazards[i]; left; left &= left - 1)
            if (meets(work, &work->formula->nodes[i], (todai_hazard)(left & -left)))
                return true;
        if (i + 1 < to)
            enclose_node(work, i);
    }
    return false;
}
