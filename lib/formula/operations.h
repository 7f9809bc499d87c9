/* What each operation makes of numbers. */
#ifndef TODAI_FORMULA_OPERATIONS_H
#define TODAI_FORMULA_OPERATIONS_H

#include "core/random.h"
#include "formula/function.h"
#include "formula/node.h"

/* A leaf that depends on the site gets that as `a`. A variable has no value here. */
static inline double todai_operate(const todai_node *node, double a, double b)
{
    switch ((todai_op)node->op) {
    case TODAI_OP_NUMBER:
        return node->number.hi;
    case TODAI_OP_VARIABLE:
        break;
    case TODAI_OP_COLUMN: {
        const uint64_t index = (uint64_t)((int64_t)a - node->column.first);
        return index < node->column.count ? node->column.values[index] : NAN;
    }
    case TODAI_OP_UNIFORM:
        return todai_random_uniform(node->key, 0, (uint64_t)(int64_t)a);
    case TODAI_OP_NORMAL:
        return todai_random_normal(node->key, 0, (uint64_t)(int64_t)a);
    case TODAI_OP_ROOT:
        return sqrt(a);
    case TODAI_OP_ABS:
        return fabs(a);
    case TODAI_OP_CALL:
        return todai_function_at(node->index)->value(a);
    case TODAI_OP_ADD:
        return a + b;
    case TODAI_OP_MULTIPLY:
        return a * b;
    case TODAI_OP_DIVIDE:
        return a / b;
    case TODAI_OP_POWER:
        return pow(a, b);
    case TODAI_OP_MAX:
        return a > b || isnan(a) ? a : b;
    case TODAI_OP_WHEN:
        return a < 0 ? 0 : b;
    case TODAI_OP_UNLESS:
        return a < 0 ? b : 0;
    }
    return NAN;
}

/* To about 31 digits. */
dd todai_operate_precisely(const todai_node *node, dd a, dd b);

/* The same for a constant, which is folded once. What depends on a variable is needed at each step,
 * so its functions have only the digits of a double. But its arithmetic keeps 32, and an angle
 * loses its whole turns before it is rounded, so that a phase is still a smooth function of a late
 * time. */
dd todai_operate_closely(const todai_node *node, dd a, dd b);

#endif
