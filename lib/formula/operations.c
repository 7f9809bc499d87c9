#include "formula/operations.h"

#include "core/exponential.h"

static dd without_turns(dd angle)
{
    const dd turn = {0x1.921fb54442d18p+2, 0x1.1a62633145c07p-52};
    const double rounder = 0x1.8p52, turns = (angle.hi * (1 / turn.hi) + rounder) - rounder;
    return fabs(turns) < 0x1p50 ? dd_add_sloppy(angle, dd_multiply_double(turn, -turns)) : angle;
}

static dd whole_power(dd base, int exponent)
{
    dd result = dd_of(1);
    for (int left = exponent < 0 ? -exponent : exponent; left; left /= 2) {
        result = left % 2 ? dd_multiply(result, base) : result;
        base = left > 1 ? dd_multiply(base, base) : base;
    }
    return exponent < 0 ? dd_divide(dd_of(1), result) : result;
}

/* NaN where the plain operation will do. */
static dd closely(const todai_node *node, dd a, dd b, bool is_precise)
{
    enum { HIGHEST_POWER = 64 };
    switch ((todai_op)node->op) {
    case TODAI_OP_NUMBER:
        return node->number;
    case TODAI_OP_ROOT:
        return dd_sqrt(a);
    case TODAI_OP_ABS:
        return dd_abs(a);
    case TODAI_OP_CALL: {
        const todai_function *function = todai_function_at(node->index);
        if (is_precise && function->precise)
            return function->precise(a);
        return dd_of(function->value(function->takes_angle ? without_turns(a).hi : a.hi));
    }
    case TODAI_OP_ADD:
        return dd_add(a, b);
    case TODAI_OP_MULTIPLY:
        return dd_multiply(a, b);
    case TODAI_OP_DIVIDE:
        return dd_divide(a, b);
    case TODAI_OP_POWER:
        if (fabs(b.hi) <= HIGHEST_POWER && b.hi == (int)b.hi && b.lo == 0)
            return whole_power(a, (int)b.hi);
        if (is_precise && (a.hi > 0 || b.hi == rint(b.hi)))
            return dd_scale(todai_dd_exp(dd_multiply(b, todai_dd_log(dd_abs(a)))),
                            pow(copysign(1, a.hi), b.hi));
        break;
    case TODAI_OP_MAX:
        return dd_subtract(a, b).hi > 0 ? a : isnan(a.hi) ? a : b;
    case TODAI_OP_WHEN:
        return a.hi < 0 ? dd_of(0) : b;
    case TODAI_OP_UNLESS:
        return a.hi < 0 ? b : dd_of(0);
    case TODAI_OP_VARIABLE:
    case TODAI_OP_COLUMN:
    case TODAI_OP_UNIFORM:
    case TODAI_OP_NORMAL:
        break;
    }
    return dd_of(NAN);
}

/* Double-double products overflow before plain ones do. */
static dd or_plainly(dd result, const todai_node *node, dd a, dd b)
{
    return isfinite(result.hi + result.lo) ? result : dd_of(todai_operate(node, a.hi, b.hi));
}

dd todai_operate_precisely(const todai_node *node, dd a, dd b)
{
    return or_plainly(closely(node, a, b, true), node, a, b);
}

dd todai_operate_closely(const todai_node *node, dd a, dd b)
{
    return or_plainly(closely(node, a, b, !node->depends), node, a, b);
}
