/* Works out the drives, and the numbers of formulas that depend on the time, for many moves at
 * once. A lane holds a time, so that a sine costs a move a fraction of a call to the C library. */
#include "formula/operations.h"
#include "steppers/engine/pass.h"

typedef double ticks[TODAI_CLOCK_MOVES];

// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define FOR_EACH_ROW(at) for (int at = 0; (at) < TODAI_CLOCK_MOVES; (at) += LANES)

/* The values of a formula's first `count` nodes. Any beyond its first group are of a single site.
 */
static void evaluate(const todai_formula *formula, int count, const ticks times, double distance,
                     const double *spare_numbers, ticks *values)
{
    for (int i = 0; i < count; i++) {
        const todai_node *node = &formula->nodes[i];
        const double *a = values[node->a], *b = values[node->b];
        double *out = values[i];
        if (i >= formula->numbers_end && i < formula->columns_end) {
            const double *column = formula->columns[i - formula->numbers_end];
            FOR_EACH_ROW(at)
            store(out + at, splat(column ? *column : 0));
        } else if (node->op == TODAI_OP_VARIABLE && node->index == TODAI_T) {
            memcpy(out, times, sizeof(ticks));
        } else if (!todai_operand_count(node)) {
            const double value = node->op == TODAI_OP_NUMBER ? node->number.hi
                                 : node->index == TODAI_D    ? distance
                                 : spare_numbers ? spare_numbers[node->index - TODAI_SPARE_NUMBER]
                                                 : NAN;
            FOR_EACH_ROW(at)
            store(out + at, splat(value));
        } else if (node->op == TODAI_OP_ADD || node->op == TODAI_OP_MULTIPLY) {
            FOR_EACH_ROW(at)
            store(out + at, node->op == TODAI_OP_ADD ? load(a + at) + load(b + at)
                                                     : load(a + at) * load(b + at));
        } else if (node->op == TODAI_OP_CALL) {
            KERNEL(functions)
            [node->index]->on_rows(memcpy(out, a, sizeof(ticks)), TODAI_CLOCK_MOVES / LANES);
        } else {
            for (int k = 0; k < TODAI_CLOCK_MOVES; k++)
                out[k] = todai_operate(node, a[k], b[k]);
        }
    }
}

void KERNEL(wind_clock)(todai_clock *clock, const todai_programs *programs, const todai_run *run,
                        uint64_t first)
{
    _Alignas(64) ticks times, nodes[TODAI_MOST_TIMED_NODES];
    uint64_t step = first / (uint64_t)clock->move_count;
    for (int k = 0, move = (int)(first % (uint64_t)clock->move_count); k < TODAI_CLOCK_MOVES; k++) {
        times[k] = run->origin +
                   ((double)(int64_t)step + (move ? clock->moves[move - 1].until : 0)) * run->dt;
        if (++move == clock->move_count)
            move = 0, step++;
    }
    ticks *out = clock->values;
    for (const todai_drive *drive = clock->drives; drive < clock->drives + clock->drive_count;
         drive++) {
        const todai_formula *formula = drive->driver->value;
        evaluate(formula, formula->count, times, 0, drive->driver->numbers, nodes);
        memcpy(*out++, nodes[formula->outputs[0]], sizeof(ticks));
    }
    for (int f = 0; f < programs->formula_count; f++) {
        const todai_formula *formula = programs->formulas[f].formula;
        if (!(formula->depends & TODAI_ON(TODAI_T)))
            continue;
        evaluate(formula, formula->numbers_end, times, programs->formulas[f].distance, NULL, nodes);
        for (int i = 0; i < formula->numbers_end; i++)
            if (formula->nodes[i].depends & TODAI_ON(TODAI_T))
                memcpy(*out++, nodes[i], sizeof(ticks));
    }
    clock->first_tick = first;
}
