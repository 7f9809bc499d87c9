/* A tape: formulas as one list of operations, in which equal subexpressions are one node.
 *
 * The calls that make nodes cannot fail. After a failure they return zero and the tape keeps the
 * status, so that a caller builds a whole expression and then asks once. */
#ifndef TODAI_FORMULA_TAPE_H
#define TODAI_FORMULA_TAPE_H

#include <stdbool.h>
#include <stdint.h>
#include <toda/chain.h>

#include "formula/node.h"

typedef struct todai_tape_entry {
    todai_node node;
    todai_ref simple; /* see simplify.h; -1 until it is known */
    todai_ref image;  /* what the walk number `walk` made of it */
    uint32_t walk;
} todai_tape_entry;

/* All zeros is an empty tape. */
typedef struct todai_tape {
    todai_tape_entry *entries;
    todai_ref *buckets;
    todai_ref count, capacity;
    uint32_t walks;
    toda_status status; /* TODA_ERROR_MEMORY or TODA_ERROR_LIMIT, once it has failed */
} todai_tape;

void todai_tape_free(todai_tape *tape);

/* The tape's status, with a message that begins with `what`. */
toda_status todai_tape_check(const todai_tape *tape, const char *what, toda_error *error);

/* A copy, since the tape moves as it grows. */
todai_node todai_tape_node(const todai_tape *tape, todai_ref ref);

static inline bool todai_depends(const todai_tape *tape, todai_ref ref, uint32_t variables)
{
    return todai_tape_node(tape, ref).depends & variables;
}

/* The value of a number; NaN for any other node. */
double todai_tape_value(const todai_tape *tape, todai_ref ref);

/* The node with this one's op, index and operands or data. Numbers are folded, and sums with 0,
 * products with 0 or 1 and the like are left out. */
todai_ref todai_make(todai_tape *tape, todai_node node);

static inline todai_ref todai_precise_number(todai_tape *tape, dd value)
{
    return todai_make(tape, (todai_node){.op = TODAI_OP_NUMBER, .number = value});
}

static inline todai_ref todai_number(todai_tape *tape, double value)
{
    return todai_precise_number(tape, dd_of(value));
}

static inline todai_ref todai_input(todai_tape *tape, todai_variable variable)
{
    return todai_make(tape, (todai_node){.op = TODAI_OP_VARIABLE, .index = (uint8_t)variable});
}

static inline todai_ref todai_by_site(todai_tape *tape, todai_column column)
{
    return todai_make(tape, (todai_node){.op = TODAI_OP_COLUMN, .column = column});
}

static inline todai_ref todai_apply(todai_tape *tape, todai_op op, todai_ref a, todai_ref b)
{
    return todai_make(tape, (todai_node){.op = (uint8_t)op, .a = a, .b = b});
}

static inline todai_ref todai_sum(todai_tape *tape, todai_ref a, todai_ref b)
{
    return todai_apply(tape, TODAI_OP_ADD, a, b);
}

static inline todai_ref todai_times(todai_tape *tape, todai_ref a, todai_ref b)
{
    return todai_apply(tape, TODAI_OP_MULTIPLY, a, b);
}

static inline todai_ref todai_scaled_by(todai_tape *tape, double factor, todai_ref a)
{
    return todai_times(tape, todai_number(tape, factor), a);
}

static inline todai_ref todai_difference(todai_tape *tape, todai_ref a, todai_ref b)
{
    return todai_sum(tape, a, todai_scaled_by(tape, -1, b));
}

/* A walk visits each node once: it asks for the node's image, which is -1 until it is set. Walks
 * on one tape cannot nest. */
void todai_walk_start(todai_tape *tape);
todai_ref todai_walk_image(const todai_tape *tape, todai_ref ref);
todai_ref todai_walk_set(todai_tape *tape, todai_ref ref, todai_ref image);

/* `root` with `replacement` for each `replaced`, which is any node. */
todai_ref todai_substitute(todai_tape *tape, todai_ref root, todai_ref replaced,
                           todai_ref replacement);

/* `root` with a number for a variable. */
static inline todai_ref todai_at(todai_tape *tape, todai_ref root, todai_variable variable,
                                 double value)
{
    const todai_ref replaced = todai_input(tape, variable);
    return todai_substitute(tape, root, replaced, todai_number(tape, value));
}

#endif
