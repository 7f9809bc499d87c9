#include "formula/derivative.h"

#include <string.h>

#include "formula/function.h"
#include "formula/parse.h"

static todai_ref derive(todai_tape *tape, todai_ref ref, uint32_t variable);

static todai_ref of_call(todai_tape *tape, todai_ref ref, uint32_t variable)
{
    const todai_node node = todai_tape_node(tape, ref), inner = todai_tape_node(tape, node.a);
    const todai_function *function = todai_function_at(node.index);
    const char *text = inner.op == TODAI_OP_CALL && strcmp(function->name, "log") == 0
                           ? todai_function_at(inner.index)->log_derivative
                           : NULL;
    const todai_ref x = text ? inner.a : node.a, rate = derive(tape, x, variable);
    if (!text && !function->derivative)
        return TODAI_ZERO;
    const todai_ref outer =
        todai_spelled(tape, text ? text : function->derivative, x, text ? node.a : ref);
    return todai_times(tape, outer, rate);
}

/* A high enough power smooths the kink of max(x, 0) or abs(x), and then needs no test of the side.
 */
static todai_ref of_power(todai_tape *tape, todai_ref ref, uint32_t variable)
{
    const todai_node node = todai_tape_node(tape, ref), base = todai_tape_node(tape, node.a);
    const double exponent = todai_tape_value(tape, node.b);
    const bool is_ramp = base.op == TODAI_OP_MAX && base.b == TODAI_ZERO && exponent > 1;
    const bool is_size = base.op == TODAI_OP_ABS && exponent >= 3;
    const todai_ref rate = derive(tape, is_ramp || is_size ? base.a : node.a, variable);
    todai_ref outer = todai_spelled(tape, is_size ? "y*x^(y - 2)" : "y*x^(y - 1)", node.a, node.b);
    outer = is_size ? todai_times(tape, outer, base.a) : outer;
    const todai_ref by_base = todai_times(tape, outer, rate);
    if (!todai_depends(tape, node.b, variable))
        return by_base;
    const todai_ref growth = derive(tape, node.b, variable);
    return todai_sum(tape, by_base,
                     todai_times(tape, todai_spelled(tape, "y*log(x)", node.a, ref), growth));
}

static todai_ref by_rule(todai_tape *tape, todai_ref ref, uint32_t variable)
{
    const todai_node node = todai_tape_node(tape, ref);
    const bool is_special = node.op == TODAI_OP_CALL || node.op == TODAI_OP_POWER;
    const todai_ref a = node.a, da = is_special ? TODAI_ZERO : derive(tape, a, variable);
    const todai_ref b = node.b, db = is_special ? TODAI_ZERO : derive(tape, b, variable);
    switch ((todai_op)node.op) {
    case TODAI_OP_NUMBER:
    case TODAI_OP_COLUMN:
    case TODAI_OP_UNIFORM:
    case TODAI_OP_NORMAL:
        break;
    case TODAI_OP_VARIABLE:
        return TODAI_ONE;
    case TODAI_OP_ROOT:
        return todai_spelled(tape, "x/(2*y)", da, ref);
    case TODAI_OP_ABS:
        return todai_spelled(tape, "(2*step(x) - 1)*y", a, da);
    case TODAI_OP_CALL:
        return of_call(tape, ref, variable);
    case TODAI_OP_ADD:
        return todai_sum(tape, da, db);
    case TODAI_OP_MULTIPLY: {
        const todai_ref first = todai_times(tape, da, b);
        return todai_sum(tape, first, todai_times(tape, a, db));
    }
    case TODAI_OP_DIVIDE: {
        const todai_ref first = todai_apply(tape, TODAI_OP_DIVIDE, da, b);
        return todai_difference(tape, first,
                                todai_apply(tape, TODAI_OP_DIVIDE, todai_times(tape, ref, db), b));
    }
    case TODAI_OP_POWER:
        return of_power(tape, ref, variable);
    case TODAI_OP_MAX: {
        const todai_ref lead = todai_difference(tape, b, a);
        const todai_ref first = todai_apply(tape, TODAI_OP_UNLESS, lead, da);
        return todai_sum(tape, first, todai_apply(tape, TODAI_OP_WHEN, lead, db));
    }
    case TODAI_OP_WHEN:
    case TODAI_OP_UNLESS:
        return todai_apply(tape, node.op, a, db);
    }
    return TODAI_ZERO;
}

static todai_ref derive(todai_tape *tape, todai_ref ref, uint32_t variable)
{
    if (!todai_depends(tape, ref, variable))
        return TODAI_ZERO;
    const todai_ref known = todai_walk_image(tape, ref);
    return known >= 0 ? known : todai_walk_set(tape, ref, by_rule(tape, ref, variable));
}

todai_ref todai_derivative(todai_tape *tape, todai_ref root, todai_variable variable)
{
    todai_walk_start(tape);
    return derive(tape, root, TODAI_ON(variable));
}
