#include "formula/tape.h"

#include <string.h>

#include "core/memory.h"
#include "core/status.h"
#include "formula/operations.h"

enum {
    FIRST_CAPACITY = 128,
    MOST_NODES = 1 << 17,
    /* Walks recurse, so this bounds their stack. Each derivative may triple a formula's depth. */
    MOST_DEPTH = 1000
};

void todai_tape_free(todai_tape *tape)
{
    todai_free(tape->entries);
    *tape = (todai_tape){0};
}

toda_status todai_tape_check(const todai_tape *tape, const char *what, toda_error *error)
{
    if (tape->status == TODA_ERROR_LIMIT)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "%s is past the limit on a formula's size, with its derivatives", what);
    return tape->status == TODA_OK ? TODA_OK : TODAI_OUT_OF_MEMORY(error, what);
}

todai_node todai_tape_node(const todai_tape *tape, todai_ref ref)
{
    return ref < tape->count ? tape->entries[ref].node
                             : (todai_node){.op = TODAI_OP_NUMBER, .number = dd_of(ref)};
}

double todai_tape_value(const todai_tape *tape, todai_ref ref)
{
    const todai_node node = todai_tape_node(tape, ref);
    return node.op == TODAI_OP_NUMBER ? node.number.hi : NAN;
}

typedef struct identity {
    uint64_t words[4];
} identity;

static identity identity_of(const todai_node *node)
{
    identity id = {{node->op | (uint64_t)node->index << 8}};
    if (node->op == TODAI_OP_NUMBER)
        memcpy(id.words + 1, &node->number, sizeof node->number);
    else if (node->op == TODAI_OP_COLUMN)
        id = (identity){{node->op, (uintptr_t)node->column.values, (uint64_t)node->column.first,
                         node->column.count}};
    else if (todai_operand_count(node))
        id.words[1] = (uint64_t)node->a << 32 | (uint64_t)node->b;
    else if (node->op != TODAI_OP_VARIABLE)
        id.words[1] = node->key;
    return id;
}

/* The bucket that holds this node's place plus 1, or the empty one where that belongs. */
static todai_ref *bucket_of(const todai_tape *tape, const todai_node *node)
{
    const identity id = identity_of(node);
    const uint64_t mask = 2 * (uint64_t)tape->capacity - 1;
    for (uint64_t at = todai_random_mix(id.words[0] + todai_random_mix(id.words[1]));; at++) {
        todai_ref *bucket = &tape->buckets[at & mask];
        if (!*bucket)
            return bucket;
        const identity there = identity_of(&tape->entries[*bucket - 1].node);
        if (memcmp(&id, &there, sizeof id) == 0)
            return bucket;
    }
}

static todai_ref store(todai_tape *tape, todai_node node);

static void grow(todai_tape *tape)
{
    const todai_ref capacity = tape->capacity ? 2 * tape->capacity : FIRST_CAPACITY;
    todai_tape_entry *entries =
        capacity > MOST_NODES
            ? NULL
            : todai_allocate((size_t)capacity, sizeof *entries + 2 * sizeof(todai_ref));
    if (!entries) {
        tape->status = capacity > MOST_NODES ? TODA_ERROR_LIMIT : TODA_ERROR_MEMORY;
        return;
    }
    if (tape->count)
        memcpy(entries, tape->entries, (size_t)tape->count * sizeof *entries);
    todai_free(tape->entries);
    tape->entries = entries;
    tape->buckets = (todai_ref *)(entries + capacity);
    tape->capacity = capacity;
    for (todai_ref i = 0; i < tape->count; i++)
        *bucket_of(tape, &entries[i].node) = i + 1;
    for (todai_ref i = tape->count; i <= TODAI_ONE; i++)
        store(tape, todai_tape_node(tape, i));
}

static todai_ref store(todai_tape *tape, todai_node node)
{
    if (node.depth > MOST_DEPTH)
        tape->status = TODA_ERROR_LIMIT;
    if (tape->status == TODA_OK && tape->count == tape->capacity)
        grow(tape);
    if (tape->status != TODA_OK)
        return TODAI_ZERO;
    todai_ref *bucket = bucket_of(tape, &node);
    if (!*bucket) {
        tape->entries[tape->count] = (todai_tape_entry){.node = node, .simple = -1};
        *bucket = ++tape->count;
    }
    return *bucket - 1;
}

static bool is_gate(todai_node node)
{
    return node.op == TODAI_OP_WHEN || node.op == TODAI_OP_UNLESS;
}

/* A step takes the other factor inside, so that step(x) sqrt(x) is 0 for a negative x. */
static todai_ref shorter_product(todai_tape *tape, todai_ref a, todai_ref b)
{
    if (a == TODAI_ZERO || b == TODAI_ZERO)
        return TODAI_ZERO;
    if (a == TODAI_ONE || b == TODAI_ONE)
        return a == TODAI_ONE ? b : a;
    const bool is_first = is_gate(todai_tape_node(tape, a));
    const todai_node gate = todai_tape_node(tape, is_first ? a : b);
    return is_gate(gate)
               ? todai_apply(tape, gate.op, gate.a, todai_times(tape, gate.b, is_first ? b : a))
               : -1;
}

/* An even power takes the place of abs(), and an odd power of that brings it back. */
static todai_ref shorter_power(todai_tape *tape, todai_ref a, todai_ref b)
{
    const todai_node base = todai_tape_node(tape, a);
    const double exponent = todai_tape_value(tape, b);
    if (b == TODAI_ZERO || b == TODAI_ONE)
        return b == TODAI_ONE ? a : TODAI_ONE;
    if (base.op == TODAI_OP_ABS && fmod(exponent, 2) == 0)
        return todai_apply(tape, TODAI_OP_POWER, base.a, b);
    if (base.op == TODAI_OP_POWER && fmod(todai_tape_value(tape, base.b), 2) == 0)
        return todai_apply(tape, TODAI_OP_POWER, todai_apply(tape, TODAI_OP_ABS, base.a, 0),
                           todai_times(tape, base.b, b));
    return -1;
}

/* The same thing with fewer operations, or -1. */
static todai_ref shorter(todai_tape *tape, todai_node node)
{
    const todai_ref a = node.a, b = node.b;
    const todai_node first = todai_tape_node(tape, a);
    if (node.op == TODAI_OP_ADD && (a == TODAI_ZERO || b == TODAI_ZERO))
        return a + b;
    if (node.op == TODAI_OP_MULTIPLY)
        return shorter_product(tape, a, b);
    if (node.op == TODAI_OP_DIVIDE && (a == TODAI_ZERO || b == TODAI_ONE))
        return a;
    if (node.op == TODAI_OP_DIVIDE && is_gate(first))
        return todai_apply(tape, first.op, first.a, todai_apply(tape, node.op, first.b, b));
    if (node.op == TODAI_OP_POWER)
        return shorter_power(tape, a, b);
    if (is_gate(node) && (b == TODAI_ZERO || first.op == TODAI_OP_NUMBER))
        return b != TODAI_ZERO && (first.number.hi < 0) == (node.op == TODAI_OP_UNLESS)
                   ? b
                   : TODAI_ZERO;
    return -1;
}

todai_ref todai_make(todai_tape *tape, todai_node node)
{
    const int operands = todai_operand_count(&node);
    node.b = operands > 1 ? node.b : TODAI_ZERO;
    if (!operands) {
        node.a = node.depth = 0;
        if (node.op == TODAI_OP_NUMBER) /* -0 is 0 */
            node.number = (dd){node.number.hi + 0, node.number.lo + 0};
        node.depends = node.op == TODAI_OP_NUMBER     ? 0
                       : node.op == TODAI_OP_VARIABLE ? TODAI_ON(node.index)
                                                      : TODAI_ON(TODAI_N);
        return store(tape, node);
    }
    const todai_node a = todai_tape_node(tape, node.a), b = todai_tape_node(tape, node.b);
    node.depends = a.depends | b.depends;
    node.depth = (uint16_t)(1 + (a.depth > b.depth ? a.depth : b.depth));
    if (!node.depends)
        return todai_precise_number(tape, todai_operate_closely(&node, a.number, b.number));
    /* A number comes second, and otherwise the order of operands makes no difference. */
    const bool commutes =
        node.op == TODAI_OP_ADD || node.op == TODAI_OP_MULTIPLY || node.op == TODAI_OP_MAX;
    if (commutes && (!a.depends || (b.depends && node.a > node.b))) {
        const todai_ref first = node.a;
        node.a = node.b;
        node.b = first;
    }
    const todai_ref found = shorter(tape, node);
    return found >= 0 ? found : store(tape, node);
}

void todai_walk_start(todai_tape *tape)
{
    tape->walks++;
}

todai_ref todai_walk_image(const todai_tape *tape, todai_ref ref)
{
    if (tape->status != TODA_OK)
        return TODAI_ZERO;
    return ref < tape->count && tape->entries[ref].walk == tape->walks ? tape->entries[ref].image
                                                                       : -1;
}

todai_ref todai_walk_set(todai_tape *tape, todai_ref ref, todai_ref image)
{
    if (ref < tape->count) {
        tape->entries[ref].walk = tape->walks;
        tape->entries[ref].image = image;
    }
    return image;
}

static todai_ref substituted(todai_tape *tape, todai_ref ref)
{
    const todai_ref known = todai_walk_image(tape, ref);
    todai_node node = todai_tape_node(tape, ref);
    if (known >= 0 || !todai_operand_count(&node))
        return known >= 0 ? known : ref;
    node.a = substituted(tape, node.a);
    node.b = todai_operand_count(&node) > 1 ? substituted(tape, node.b) : TODAI_ZERO;
    return todai_walk_set(tape, ref, todai_make(tape, node));
}

todai_ref todai_substitute(todai_tape *tape, todai_ref root, todai_ref replaced,
                           todai_ref replacement)
{
    todai_walk_start(tape);
    todai_walk_set(tape, replaced, replacement);
    return substituted(tape, root);
}
