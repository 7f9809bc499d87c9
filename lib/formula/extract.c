/* Takes a formula off its tape. */
#include "formula/formula.h"

#include <inttypes.h>
#include <string.h>

#include "core/memory.h"
#include "core/status.h"
#include "formula/compile.h"
#include "formula/operations.h"
#include "formula/simplify.h"

/* Which nodes of a tape the outputs need, and where each goes. */
typedef struct extraction {
    const todai_tape *tape;
    todai_ref end;   /* past the last output */
    int32_t *places; /* in the formula plus 1, by place on the tape; 0 if it is not needed */
    int count;
} extraction;

typedef enum group { NUMBERS, COLUMNS, REST } group;

static group group_of(const todai_node *node, todai_site_range sites)
{
    if (!(node->depends & TODAI_ON_ARRAYS))
        return NUMBERS;
    return sites.count && node->depends == TODAI_ON(TODAI_N) ? COLUMNS : REST;
}

static void mark_operands(const extraction *e)
{
    for (todai_ref ref = e->end - 1; ref >= 0; ref--) {
        const todai_node node = todai_tape_node(e->tape, ref);
        for (int k = 0; e->places[ref] && k < todai_operand_count(&node); k++)
            e->places[k ? node.b : node.a] = 1;
    }
}

static int16_t number_group(extraction *e, group wanted, todai_site_range sites)
{
    for (todai_ref ref = 0; ref < e->end; ref++) {
        const todai_node node = todai_tape_node(e->tape, ref);
        if (e->places[ref] && group_of(&node, sites) == wanted)
            e->places[ref] = ++e->count;
    }
    return (int16_t)(e->count < INT16_MAX ? e->count : INT16_MAX);
}

static void copy_nodes(const extraction *e, todai_formula *formula)
{
    for (todai_ref ref = 0; ref < e->end; ref++) {
        todai_node node = todai_tape_node(e->tape, ref);
        if (!e->places[ref])
            continue;
        node.a = todai_operand_count(&node) > 0 ? e->places[node.a] - 1 : 0;
        node.b = todai_operand_count(&node) > 1 ? e->places[node.b] - 1 : 0;
        formula->nodes[e->places[ref] - 1] = node;
        formula->depends |= node.depends;
    }
}

/* A caller's column that covers the sites needs no copy. */
static const double *borrowed(const todai_node *node, todai_site_range sites)
{
    const todai_column *column = &node->column;
    const bool covers = node->op == TODAI_OP_COLUMN && sites.first >= column->first &&
                        (size_t)(sites.first - column->first) + sites.count <= column->count;
    return covers ? column->values + (sites.first - column->first) : NULL;
}

/* A step may hide a value that is NaN. */
static bool has_step(const todai_formula *f)
{
    for (int i = f->columns_end; i < f->count; i++)
        if (f->nodes[i].op == TODAI_OP_WHEN || f->nodes[i].op == TODAI_OP_UNLESS)
            return true;
    return false;
}

/* `is_read` says which nodes the program reads. `values` has room for the first two groups. */
static toda_status fill_columns(todai_formula *f, const int16_t *is_read, double *room,
                                double *values, const char *what, toda_error *error)
{
    for (int i = 0; i < f->numbers_end; i++) {
        values[i] = f->numbers[i] = f->nodes[i].depends ? 0 : f->nodes[i].number.hi;
        if (!isfinite(values[i]))
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "%s has a constant that is %g", what,
                              values[i]);
    }
    const double *next = room;
    for (int i = f->numbers_end; i < f->columns_end; i++) {
        const double *lent = borrowed(&f->nodes[i], f->sites);
        f->columns[i - f->numbers_end] = lent || !is_read[i] ? lent : next;
        next += lent || !is_read[i] ? 0 : f->sites.count;
    }
    for (size_t k = 0; f->columns_end > f->numbers_end && k < f->sites.count; k++) {
        const int64_t site = f->sites.first + (int64_t)k;
        size_t column = 0;
        for (int i = f->numbers_end; i < f->columns_end; i++) {
            const todai_node *node = &f->nodes[i];
            values[i] = node->op == TODAI_OP_VARIABLE ? (double)site
                        : todai_operand_count(node)
                            ? todai_operate(node, values[node->a], values[node->b])
                            : todai_operate(node, (double)site, 0);
            if (is_read[i] && isnan(values[i]) && !has_step(f))
                return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "%s has no value at n = %" PRId64,
                                  what, site);
            if (is_read[i] && !borrowed(node, f->sites))
                room[column++ * f->sites.count + k] = values[i];
        }
    }
    return TODA_OK;
}

/* Returns how many columns need room of their own. */
static size_t find_read_nodes(const todai_formula *f, int16_t *is_read)
{
    size_t owned = 0;
    memset(is_read, 0, (size_t)f->count * sizeof *is_read);
    for (int k = 0; k < f->program.outputs; k++)
        is_read[f->outputs[k]] = 1;
    for (int i = f->columns_end; i < f->count; i++)
        for (int k = 0; k < todai_operand_count(&f->nodes[i]); k++)
            is_read[k ? f->nodes[i].b : f->nodes[i].a] = 1;
    for (int i = f->numbers_end; i < f->columns_end; i++)
        owned += is_read[i] && !borrowed(&f->nodes[i], f->sites);
    return owned;
}

static toda_status refuse_size(const char *what, toda_error *error)
{
    return todai_tape_check(&(todai_tape){.status = TODA_ERROR_LIMIT}, what, error);
}

/* `draft` has its nodes, and after them room for a double and two short numbers for each. */
static toda_status finish(todai_formula **formula, todai_formula draft, const char *what,
                          toda_error *error)
{
    double *values = (double *)(draft.nodes + draft.count);
    int16_t *scratch = (int16_t *)(values + draft.count);
    for (int i = draft.columns_end; i < draft.count; i++)
        if (!todai_operand_count(&draft.nodes[i]) && draft.nodes[i].op != TODAI_OP_VARIABLE)
            return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                              "%s has a column or a draw, which needs a finite chain", what);
    if (!todai_compile(&draft, scratch))
        return refuse_size(what, error);
    const size_t owned = find_read_nodes(&draft, scratch) * draft.sites.count;
    const size_t node_bytes = (size_t)draft.count * sizeof(todai_node);
    /* The instructions have room for todai_formula_level()'s. */
    const size_t length = (size_t)draft.program.length + 1;
    todai_formula *made = *formula = todai_allocate(
        1, sizeof *made + node_bytes + (owned + (size_t)draft.columns_end) * sizeof(double) +
               length * sizeof(todai_instruction) + (size_t)draft.program.arrays * sizeof(int16_t));
    if (!made)
        return TODAI_OUT_OF_MEMORY(error, what);
    *made = draft;
    made->nodes = memcpy(made + 1, draft.nodes, node_bytes);
    made->numbers = (double *)(made->nodes + made->count);
    made->columns = (const double **)(made->numbers + made->numbers_end);
    double *room = made->numbers + made->columns_end;
    made->program.instructions = (todai_instruction *)(room + owned);
    made->array_nodes = (int16_t *)(made->program.instructions + length);
    TODAI_TRY(fill_columns(made, scratch, room, values, what, error));
    todai_compile(made, scratch);
    return TODA_OK;
}

static toda_status extract(todai_formula **formula, extraction *e, const todai_ref *outputs,
                           todai_formula draft, const char *what, toda_error *error)
{
    for (int k = 0; k < draft.program.outputs; k++)
        e->places[outputs[k]] = 1;
    mark_operands(e);
    draft.numbers_end = number_group(e, NUMBERS, draft.sites);
    draft.columns_end = number_group(e, COLUMNS, draft.sites);
    draft.count = number_group(e, REST, draft.sites);
    if (draft.count > TODAI_MOST_NODES || draft.numbers_end > TODAI_MOST_NUMBERS)
        return refuse_size(what, error);
    for (int k = 0; k < draft.program.outputs; k++)
        draft.outputs[k] = (int16_t)(e->places[outputs[k]] - 1);
    draft.nodes = todai_allocate((size_t)draft.count, sizeof(todai_node) + 2 * sizeof(double));
    if (!draft.nodes)
        return TODAI_OUT_OF_MEMORY(error, what);
    copy_nodes(e, &draft);
    const toda_status status = finish(formula, draft, what, error);
    todai_free(draft.nodes);
    return status;
}

toda_status todai_formula_new(todai_formula **formula, todai_tape *tape, const todai_ref *outputs,
                              int output_count, todai_site_range sites, const char *what,
                              toda_error *error)
{
    *formula = NULL;
    todai_ref simple[TODAI_MOST_OUTPUTS];
    extraction e = {.tape = tape};
    if (output_count > TODAI_MOST_OUTPUTS)
        return refuse_size(what, error);
    for (int k = 0; k < output_count; k++) {
        simple[k] = todai_simplify(tape, outputs[k]);
        e.end = simple[k] < e.end ? e.end : simple[k] + 1;
    }
    TODAI_TRY(todai_tape_check(tape, what, error));
    e.places = todai_allocate((size_t)e.end, sizeof *e.places);
    if (!e.places)
        return TODAI_OUT_OF_MEMORY(error, what);
    const todai_formula draft = {.sites = sites, .program.outputs = (int16_t)output_count};
    const toda_status status = extract(formula, &e, simple, draft, what, error);
    todai_free(e.places);
    if (status != TODA_OK) {
        todai_formula_free(*formula);
        *formula = NULL;
    }
    return status;
}

void todai_formula_free(todai_formula *formula)
{
    todai_free(formula);
}

void todai_formula_import(const todai_formula *formula, todai_tape *tape, todai_ref *outputs)
{
    todai_ref refs[TODAI_MOST_NODES];
    refs[0] = TODAI_ZERO;
    for (int i = 0; i < formula->count; i++) {
        todai_node node = formula->nodes[i];
        node.a = refs[node.a];
        node.b = refs[node.b];
        refs[i] = todai_make(tape, node);
    }
    for (int k = 0; k < formula->program.outputs; k++)
        outputs[k] = refs[formula->outputs[k]];
}
