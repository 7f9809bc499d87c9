/* One operation of a formula. */
#ifndef TODAI_FORMULA_NODE_H
#define TODAI_FORMULA_NODE_H

#include <stddef.h>
#include <stdint.h>

#include "core/double_double.h"

/* A node's place on its tape. Operands come before the nodes that use them. */
typedef int32_t todai_ref;
enum { TODAI_ZERO = 0, TODAI_ONE = 1 };

/* Those before TODAI_T have a value at each site, and the others one for all sites. Each group ends
 * in spare ones, whose meaning is the caller's. */
typedef enum todai_variable {
    TODAI_R,
    TODAI_Q,
    TODAI_P,
    TODAI_V,
    TODAI_N,
    TODAI_SPARE_ARRAY,
    TODAI_T = 12,
    TODAI_D,
    TODAI_SPARE_NUMBER,
    TODAI_VARIABLE_COUNT = 32
} todai_variable;

/* Sets of variables. A column or a draw depends on TODAI_N. */
#define TODAI_ON(variable) (UINT32_C(1) << (variable))
#define TODAI_ON_ARRAYS (TODAI_ON(TODAI_T) - 1)
#define TODAI_ON_STATE (TODAI_ON_ARRAYS & ~TODAI_ON(TODAI_N))

/* Switch on it without a `default`, so that a new one stops the build wherever it is unknown. */
typedef enum todai_op {
    TODAI_OP_NUMBER,
    TODAI_OP_VARIABLE,
    TODAI_OP_COLUMN,
    TODAI_OP_UNIFORM, /* a draw from (0, 1) for each site */
    TODAI_OP_NORMAL,
    TODAI_OP_ROOT, /* those from here on have the operand a */
    TODAI_OP_ABS,
    TODAI_OP_CALL,
    TODAI_OP_ADD, /* those from here on have the operands a and b */
    TODAI_OP_MULTIPLY,
    TODAI_OP_DIVIDE,
    TODAI_OP_POWER,
    TODAI_OP_MAX,
    TODAI_OP_WHEN,  /* b where a >= 0, and elsewhere 0 even if b is NaN */
    TODAI_OP_UNLESS /* likewise where a < 0 */
} todai_op;

/* Values for `count` sites from `first` on. They must outlive what is made from them. */
typedef struct todai_column {
    const double *values;
    int64_t first;
    size_t count;
} todai_column;

typedef struct todai_node {
    uint8_t op;
    uint8_t index; /* of the variable or the function */
    uint16_t depth;
    uint32_t depends;
    todai_ref a, b;
    union {
        /* Constants are folded in double-double, so that (x / 3) 3 is x to the last bit. */
        dd number;
        todai_column column;
        uint64_t key; /* of a draw */
    };
} todai_node;

static inline int todai_operand_count(const todai_node *node)
{
    return (node->op >= TODAI_OP_ROOT) + (node->op >= TODAI_OP_ADD);
}

#endif
