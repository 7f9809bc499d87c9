/* The arithmetic instructions of program.h, for every machine that runs them. */
#ifndef TODAI_FORMULA_MACHINE_H
#define TODAI_FORMULA_MACHINE_H

#include "formula/program.h"
#include "formula/vector_function.h"

// clang-format off
/* The includer defines these macros:
 *   ON(name)        the label of TODAI_CODE_name
 *   GO_ON           a statement that goes to the next instruction
 *   ROWS(operand)   where an operand's rows start
 * `next` is the instruction, `x` the accumulator of `width` rows, and `numbers` the table of those. */

enum { WIDEST_RUN = LANES == 1 ? 9 : FEW_REGISTERS ? 12 : 16 }; /* rows in the accumulator */

/* A function needs the registers for itself, so it takes the rows through memory. */
#define THROUGH_MEMORY(name, call) \
    ON(name): { \
        _Alignas(64) double rows[WIDEST_RUN * LANES]; \
        FOR_GROUP (u, width) \
            store(rows + u * LANES, x[u]); \
        call; \
        FOR_GROUP (u, width) \
            x[u] = load(rows + u * LANES); \
        GO_ON; \
    }

/* Each sets x[u] to a formula of x[u] and the operands A and B. */
// NOLINTBEGIN(bugprone-macro-parentheses)
#define OPERAND_R(name, operand) const double *name = ROWS(operand)
#define OPERAND_N(name, operand) const vec name = splat(numbers[operand])
#define VALUE_R(name) load(name + u * LANES)
#define VALUE_N(name) name
#define WITH_ONE(name, kind, formula) \
    ON(name##_##kind): { \
        OPERAND_##kind(first, next->a); \
        FOR_GROUP (u, width) { \
            const vec A = VALUE_##kind(first); \
            x[u] = formula; \
        } \
        GO_ON; \
    }
#define WITH_EITHER(name, formula) WITH_ONE(name, R, formula) WITH_ONE(name, N, formula)
#define WITH_TWO(name, kind, second_kind, formula) \
    ON(name##_##kind##second_kind): { \
        OPERAND_##kind(first, next->a); \
        OPERAND_##second_kind(second, next->b); \
        FOR_GROUP (u, width) { \
            const vec A = VALUE_##kind(first), B = VALUE_##second_kind(second); \
            x[u] = formula; \
        } \
        GO_ON; \
    }

#define ARITHMETIC_CASES \
    WITH_EITHER(LOAD, A) \
    WITH_EITHER(ADD, x[u] + A) \
    WITH_EITHER(TIMES, x[u] * A) \
    WITH_EITHER(OVER, A / x[u]) \
    WITH_EITHER(MAX, larger(A, x[u])) \
    WITH_EITHER(WHEN, choose(lanes_below(x[u], 0), splat(0), A)) \
    WITH_EITHER(UNLESS, only(lanes_below(x[u], 0), A)) \
    WITH_TWO(HORNER, R, R, madd(x[u], A, B)) \
    WITH_TWO(HORNER, R, N, madd(x[u], A, B)) \
    WITH_TWO(HORNER, N, R, madd(x[u], A, B)) \
    WITH_TWO(HORNER, N, N, madd(x[u], A, B)) \
    WITH_TWO(ADD_PRODUCT, R, R, madd(A, B, x[u])) \
    WITH_TWO(ADD_PRODUCT, R, N, madd(A, B, x[u])) \
    ON(STORE_R): { \
        double *to = ROWS(next->a); \
        FOR_GROUP (u, width) \
            store(to + u * LANES, x[u]); \
        GO_ON; \
    } \
    ON(SQUARE): \
        FOR_GROUP (u, width) \
            x[u] *= x[u]; \
        GO_ON; \
    ON(ROOT): \
        FOR_GROUP (u, width) \
            x[u] = root(x[u]); \
        GO_ON; \
    ON(ABS): \
        FOR_GROUP (u, width) \
            x[u] = magnitude_of(x[u]); \
        GO_ON; \
    THROUGH_MEMORY(POWER_R, KERNEL(raise)(rows, width, ROWS(next->a), true)) \
    THROUGH_MEMORY(POWER_N, KERNEL(raise)(rows, width, numbers + next->a, false)) \
    THROUGH_MEMORY(CALL, KERNEL(functions)[next->a]->on_rows(rows, width))
// NOLINTEND(bugprone-macro-parentheses)
// clang-format on

#endif
