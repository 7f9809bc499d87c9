#include "series/columns.h"

#include "core/memory.h"
#include "formula/operations.h"

typedef struct value {
    double plain;
    dd precise;
    int64_t entry; /* that these belong to, plus 1 */
} value;

typedef struct walk {
    const todai_tape *tape;
    value *values; /* by node */
    int64_t first, entry;
    bool is_precise;
} walk;

/* Doubles decide on which side of a jump a site lies, as they do for every other method. */
static value value_of(const walk *w, todai_ref ref)
{
    value *it = &w->values[ref];
    if (it->entry == w->entry + 1)
        return *it;
    const todai_node node = todai_tape_node(w->tape, ref);
    const double site = (double)(w->first + w->entry);
    if (!todai_operand_count(&node)) {
        it->plain = node.op == TODAI_OP_VARIABLE ? site : todai_operate(&node, site, 0);
        it->precise = node.op == TODAI_OP_NUMBER ? node.number : dd_of(it->plain);
    } else {
        const value a = value_of(w, node.a), b = value_of(w, node.b);
        const bool jumps = node.op == TODAI_OP_WHEN || node.op == TODAI_OP_UNLESS ||
                           (node.op == TODAI_OP_CALL && !todai_function_at(node.index)->derivative);
        it->plain = todai_operate(&node, a.plain, b.plain);
        it->precise =
            w->is_precise
                ? todai_operate_precisely(&node, jumps ? dd_of(a.plain) : a.precise, b.precise)
                : dd_of(NAN);
        it->precise = isnan(it->precise.hi) ? dd_of(it->plain) : it->precise;
    }
    it->entry = w->entry + 1;
    return *it;
}

double *todai_column_new(const todai_tape *tape, todai_ref root, int64_t first, ptrdiff_t entries,
                         todai_span live, bool is_precise)
{
    walk w = {tape, todai_allocate((size_t)root + 1, sizeof(value)), first, 0, is_precise};
    double *column =
        w.values ? todai_allocate((size_t)entries << is_precise, sizeof *column) : NULL;
    live = todai_span_within(live, (todai_span){0, entries});
    for (w.entry = live.from; column && w.entry < live.to; w.entry++) {
        const dd found = value_of(&w, root).precise;
        column[w.entry] = found.hi;
        if (is_precise)
            column[entries + w.entry] = found.lo;
    }
    todai_free(w.values);
    return column;
}
