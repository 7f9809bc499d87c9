/* The arithmetic instructions of program.h, for every machine that runs them. */
#ifndef TODAI_FORMULA_MACHINE_H
#define TODAI_FORMULA_MACHINE_H

#include "formula/program.h"
#include "formula/vector_function.h"

enum { WIDEST_RUN = 8 }; /* rows in the accumulator */

typedef struct operands {
    double *const *arrays;
    const double *numbers;
    double *temporaries;
} operands;

INLINE double *rows_of(int width, const operands *r, ptrdiff_t at, int operand)
{
    return operand >= 0 ? r->arrays[operand] + at : r->temporaries + ~operand * width * LANES;
}

/* A function needs the registers for itself, so it takes the rows through memory. */
INLINE void call_on_rows(const operands *r, const todai_instruction *next, double *x, int width,
                         ptrdiff_t at)
{
    if (next->code == TODAI_CODE_CALL)
        KERNEL(functions)[next->a]->on_rows(x, width);
    else
        KERNEL(raise)
    (x, width,
     next->code == TODAI_CODE_POWER_N ? r->numbers + next->a : rows_of(width, r, at, next->a),
     next->code == TODAI_CODE_POWER_R);
}

/* Each sets x[u] to a formula of x[u] and the operands A and B. */
// NOLINTBEGIN(bugprone-macro-parentheses)
#define OPERAND_R(name, operand) const double *name = rows_of(width, r, at, operand)
#define OPERAND_N(name, operand) const vec name = splat(r->numbers[operand])
#define VALUE_R(name) load(name + u * LANES)
#define VALUE_N(name) name
#define WITH_ONE(name, kind, formula)                                                              \
    case TODAI_CODE_##name##_##kind: {                                                             \
        OPERAND_##kind(first, next->a);                                                            \
        FOR_GROUP (u, width) {                                                                     \
            const vec A = VALUE_##kind(first);                                                     \
            x[u] = formula;                                                                        \
        }                                                                                          \
        break;                                                                                     \
    }
#define WITH_EITHER(name, formula) WITH_ONE(name, R, formula) WITH_ONE(name, N, formula)
#define WITH_TWO(name, kind, second_kind, formula)                                                 \
    case TODAI_CODE_##name##_##kind##second_kind: {                                                \
        OPERAND_##kind(first, next->a);                                                            \
        OPERAND_##second_kind(second, next->b);                                                    \
        FOR_GROUP (u, width) {                                                                     \
            const vec A = VALUE_##kind(first), B = VALUE_##second_kind(second);                    \
            x[u] = formula;                                                                        \
        }                                                                                          \
        break;                                                                                     \
    }

/* The cases of a switch on the code of the instruction `next`. They work on the accumulator `x` of
 * `width` rows, which start `at` numbers into the arrays of the operands `r`. */
#define ARITHMETIC_CASES                                                                           \
    WITH_EITHER(LOAD, A)                                                                           \
    WITH_EITHER(ADD, x[u] + A)                                                                     \
    WITH_EITHER(TIMES, x[u] * A)                                                                   \
    WITH_EITHER(OVER, A / x[u])                                                                    \
    WITH_EITHER(MAX, larger(A, x[u]))                                                              \
    WITH_EITHER(WHEN, choose(lanes_below(x[u], 0), splat(0), A))                                   \
    WITH_EITHER(UNLESS, only(lanes_below(x[u], 0), A))                                             \
    WITH_TWO(HORNER, R, R, madd(x[u], A, B))                                                       \
    WITH_TWO(HORNER, R, N, madd(x[u], A, B))                                                       \
    WITH_TWO(HORNER, N, R, madd(x[u], A, B))                                                       \
    WITH_TWO(HORNER, N, N, madd(x[u], A, B))                                                       \
    WITH_TWO(ADD_PRODUCT, R, R, madd(A, B, x[u]))                                                  \
    WITH_TWO(ADD_PRODUCT, R, N, madd(A, B, x[u]))                                                  \
    case TODAI_CODE_STORE_R: {                                                                     \
        double *to = rows_of(width, r, at, next->a);                                               \
        FOR_GROUP (u, width)                                                                       \
            store(to + u * LANES, x[u]);                                                           \
        break;                                                                                     \
    }                                                                                              \
    case TODAI_CODE_SQUARE:                                                                        \
        FOR_GROUP (u, width)                                                                       \
            x[u] *= x[u];                                                                          \
        break;                                                                                     \
    case TODAI_CODE_ROOT:                                                                          \
        FOR_GROUP (u, width)                                                                       \
            x[u] = root(x[u]);                                                                     \
        break;                                                                                     \
    case TODAI_CODE_ABS:                                                                           \
        FOR_GROUP (u, width)                                                                       \
            x[u] = magnitude_of(x[u]);                                                             \
        break;                                                                                     \
    case TODAI_CODE_POWER_R:                                                                       \
    case TODAI_CODE_POWER_N:                                                                       \
    case TODAI_CODE_CALL: {                                                                        \
        _Alignas(64) double rows[WIDEST_RUN * LANES];                                              \
        FOR_GROUP (u, width)                                                                       \
            store(rows + u * LANES, x[u]);                                                         \
        call_on_rows(r, next, rows, width, at);                                                    \
        FOR_GROUP (u, width)                                                                       \
            x[u] = load(rows + u * LANES);                                                         \
        break;                                                                                     \
    }
// NOLINTEND(bugprone-macro-parentheses)

#endif
