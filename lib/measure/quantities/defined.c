/* The sums of a formula are found in passes over the chain: more than one only where a sum has
 * another inside it. Each sum then enters the later formulas as a number. */
#include "measure/quantities/defined.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/memory.h"
#include "formula/formula.h"
#include "formula/parse.h"
#include "formula/simplify.h"
#include "kernels/analysis/analysis.h"
#include "measure/reading.h"
#include "state/lattice/state.h"

enum { MOST_SUMS = TODAI_VARIABLE_COUNT - TODAI_SPARE_NUMBER, SITE_ENERGY = TODAI_SPARE_ARRAY };

/* With its arguments and terms, a block stays in the first cache. */
enum { BLOCK = 512 };

/* A name leaves room in a column's for the number of any site. */
enum { NAME_SIZE = 64 };

/* A term is taken as a product. Its factors are often arrays that exist already, such as e and n^2,
 * and then it costs one scalar product. */
typedef struct sum {
    todai_formula *factors[2];
    bool starts_pass; /* it needs a sum of the pass before */
} sum;

typedef struct defined {
    todai_quantity quantity;
    int sum_count;
    sum sums[MOST_SUMS];
    todai_formula *result;
    char name[NAME_SIZE], column[NAME_SIZE + 1];
    char definitions[];
} defined;

static const struct {
    const char *name;
    todai_variable variable;
} variables[] = {{"q", TODAI_Q},
                 {"p", TODAI_P},
                 {"r", TODAI_R},
                 {"e", (todai_variable)SITE_ENERGY},
                 {"n", TODAI_N}};
enum { VARIABLES = sizeof variables / sizeof *variables };

static toda_status read_variable(const toda_lattice *lattice, int variable, todai_range sites,
                                 double *values, toda_error *error)
{
    if (variable == SITE_ENERGY)
        return toda_lattice_site_energies(lattice, sites.first, sites.count, values, error);
    if (variable == TODAI_N) {
        for (size_t i = 0; i < sites.count; i++)
            values[i] = (double)(sites.first + (int64_t)i);
        return TODA_OK;
    }
    return toda_lattice_get(lattice, variable == TODAI_Q ? TODA_VIEW_QP : TODA_VIEW_STRAIN,
                            sites.first, sites.count, variable == TODAI_P ? NULL : values,
                            variable == TODAI_P ? values : NULL, error);
}

/* The variables that a formula needs as arrays. */
static uint32_t arrays_of(const todai_formula *formula)
{
    return formula->depends & (formula->sites.count ? TODAI_ON_STATE : TODAI_ON_ARRAYS);
}

/* The variables of a stretch of sites. */
typedef struct stretch {
    const todai_reading *reading;
    uint32_t needs;
    todai_range sites; /* of the whole pass */
    size_t length;     /* of a stretch */
    double *room;      /* for two blocks, and then for the variables */
    todai_arguments at;
} stretch;

static toda_status begin_pass(stretch *pass, toda_error *error)
{
    /* Each stretch of q costs a walk from the chain's end, and so does one of e if that needs q. */
    const bool walks = pass->needs & TODAI_ON(TODAI_Q) ||
                       pass->reading->lattice->model->terms & ~(unsigned)TODAI_TERMS_WEIGHTS;
    pass->length = walks ? (pass->sites.count + BLOCK - 1) / BLOCK * BLOCK : BLOCK;
    const size_t arrays = (size_t)__builtin_popcount(pass->needs);
    return todai_reading_room(pass->reading, (size_t)2 * BLOCK + arrays * pass->length, &pass->room,
                              error);
}

/* Points the arguments at the block that follows the first `done` sites. */
static toda_status move_to(stretch *pass, size_t done, toda_error *error)
{
    const size_t left = pass->sites.count - done, offset = done ? done % pass->length : 0;
    const todai_range sites = {pass->sites.first + (int64_t)done,
                               left < pass->length ? left : pass->length};
    const toda_lattice *lattice = pass->reading->lattice;
    double *next = pass->room + (size_t)2 * BLOCK;
    for (uint32_t rest = pass->needs; rest; rest &= rest - 1, next += pass->length) {
        if (offset == 0)
            TODAI_TRY(read_variable(lattice, __builtin_ctz(rest), sites, next, error));
        pass->at.arrays[__builtin_ctz(rest)] = next + offset;
    }
    pass->at.from = sites.first - todai_chain_first_particle(&lattice->model->chain);
    return TODA_OK;
}

static ptrdiff_t block_length(const stretch *pass, size_t done)
{
    return pass->sites.count - done < BLOCK ? (ptrdiff_t)(pass->sites.count - done) : BLOCK;
}

static void run(const todai_formula *formula, const todai_arguments *at, double *values,
                ptrdiff_t count)
{
    todai_formula_run(formula, todai_kernels_for(toda_kernel_best()), at, &values, count);
}

static const double *values_of(const todai_formula *factor, const todai_arguments *at, double *room,
                               ptrdiff_t count)
{
    const int output = factor->outputs[0];
    if (output >= factor->numbers_end && output < factor->columns_end)
        return factor->columns[output - factor->numbers_end] + at->from;
    if (output >= factor->columns_end && factor->nodes[output].op == TODAI_OP_VARIABLE)
        return at->arrays[factor->nodes[output].index];
    run(factor, at, room, count);
    return room;
}

static toda_status add_up(stretch *pass, const sum *sums, int count, double *results,
                          toda_error *error)
{
    const todai_analysis *loops = todai_analysis_for(TODA_KERNEL_AUTO);
    double lost[MOST_SUMS];
    pass->needs = 0;
    for (int k = 0; k < count; k++) {
        pass->needs |= arrays_of(sums[k].factors[0]) | arrays_of(sums[k].factors[1]);
        results[k] = lost[k] = 0;
    }
    TODAI_TRY(begin_pass(pass, error));
    for (size_t done = 0; done < pass->sites.count; done += BLOCK) {
        const ptrdiff_t length = block_length(pass, done);
        TODAI_TRY(move_to(pass, done, error));
        for (int k = 0; k < count; k++) {
            const double *one = values_of(sums[k].factors[0], &pass->at, pass->room, length);
            const double *other =
                values_of(sums[k].factors[1], &pass->at, pass->room + BLOCK, length);
            const dd next = dd_two_sum(results[k], loops->dot(one, other, length));
            results[k] = next.hi;
            lost[k] += next.lo;
        }
    }
    for (int k = 0; k < count; k++)
        results[k] += isfinite(results[k]) ? lost[k] : 0;
    return TODA_OK;
}

static toda_status evaluate(const todai_reading *reading, double *values, toda_error *error)
{
    const defined *self = (const defined *)reading->quantity;
    double numbers[MOST_SUMS];
    stretch pass = {.reading = reading,
                    .sites = todai_all_sites(reading->lattice, TODAI_BY_PARTICLE),
                    .at = {.time = dd_of(reading->lattice->time), .spare_numbers = numbers}};
    for (int first = 0, end = 1; first < self->sum_count; first = end++) {
        while (end < self->sum_count && !self->sums[end].starts_pass)
            end++;
        TODAI_TRY(add_up(&pass, self->sums + first, end - first, numbers + first, error));
    }
    if (self->quantity.indexing == TODAI_TOTAL) {
        *values = todai_formula_value(self->result, &pass.at);
        return TODA_OK;
    }
    if (self->result->sites.count && !todai_range_holds(pass.sites, reading->indices))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "only a particle has a value of %s",
                          self->name);
    pass.sites = reading->indices;
    pass.needs = arrays_of(self->result);
    TODAI_TRY(begin_pass(&pass, error));
    for (size_t done = 0; done < pass.sites.count; done += BLOCK) {
        TODAI_TRY(move_to(&pass, done, error));
        run(self->result, &pass.at, values + done, block_length(&pass, done));
    }
    return TODA_OK;
}

static void destroy(const todai_quantity *quantity)
{
    defined *self = (defined *)quantity;
    for (int i = 0; i < self->sum_count; i++) {
        todai_formula_free(self->sums[i].factors[0]);
        todai_formula_free(self->sums[i].factors[1]);
    }
    todai_formula_free(self->result);
    todai_free(self);
}

/* Inner sums come before those that use them. */
typedef struct sum_list {
    int count;
    todai_ref terms[MOST_SUMS];
} sum_list;

static todai_ref note_sum(void *context, todai_tape *tape, todai_ref term)
{
    sum_list *sums = context;
    int index = 0;
    while (index < sums->count && sums->terms[index] != term)
        index++;
    if (index == MOST_SUMS)
        return -1;
    sums->terms[index] = term;
    sums->count += index == sums->count;
    return todai_input(tape, (todai_variable)(TODAI_SPARE_NUMBER + index));
}

static toda_status compile_sum(sum *made, todai_tape *tape, todai_ref term, todai_site_range sites,
                               const char *name, toda_error *error)
{
    term = todai_simplify(tape, term);
    const todai_node node = todai_tape_node(tape, term);
    const bool is_product = node.op == TODAI_OP_MULTIPLY;
    const todai_ref factors[] = {is_product ? node.a : term, is_product ? node.b : TODAI_ONE};
    for (int i = 0; i < 2; i++)
        TODAI_TRY(todai_formula_new(&made->factors[i], tape, &factors[i], 1, sites, name, error));
    return TODA_OK;
}

/* On the infinite lattice such a sum would count the sites that happen to be stored. */
static bool diverges(const sum *it)
{
    const double zero = 0;
    double inner_sums[MOST_SUMS];
    todai_arguments at = {.time = dd_of(1), .spare_numbers = inner_sums};
    for (int k = 0; k < MOST_SUMS; k++)
        inner_sums[k] = 1;
    for (int k = 0; k < TODAI_T; k++)
        at.arrays[k] = &zero;
    for (int side = -1; side <= 1; side += 2) {
        const double far = side * (double)TODA_MAX_SITE_NUMBER;
        at.arrays[TODAI_N] = &far;
        if (fabs(todai_formula_value(it->factors[0], &at) *
                 todai_formula_value(it->factors[1], &at)) > 0)
            return true;
    }
    return false;
}

static toda_status compile(defined *self, todai_tape *tape, const toda_lattice *lattice,
                           toda_error *error)
{
    todai_name own[VARIABLES], shared[TODAI_MOST_CHAIN_NAMES];
    todai_scope scope = todai_model_scope(lattice->model, tape, self->name, shared);
    for (size_t i = 0; i < VARIABLES; i++)
        own[i] = (todai_name){variables[i].name, todai_input(tape, variables[i].variable), false};
    sum_list sums = {0};
    scope.variables = own;
    scope.variable_count = VARIABLES - 1; /* the chain's names have n */
    scope.let = self->definitions;
    scope.sum = note_sum;
    scope.context = &sums;
    todai_ref root;
    TODAI_TRY(todai_parse(tape, &scope, todai_text_of(self->name), &root, error));
    const todai_site_range sites = todai_model_particle_sites(lattice->model);
    for (int i = 0, first = 0; i < sums.count; i++) {
        const uint32_t of_this_pass = ~(TODAI_ON(TODAI_SPARE_NUMBER + first) - 1);
        sum *made = &self->sums[self->sum_count++];
        made->starts_pass = todai_depends(tape, sums.terms[i], of_this_pass);
        first = made->starts_pass ? i : first;
        TODAI_TRY(compile_sum(made, tape, sums.terms[i], sites, self->name, error));
        if (lattice->model->chain.ends == TODA_ENDS_INFINITE && diverges(made))
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                              "%s sums a term that is not 0 at rest, over the infinite lattice; "
                              "weigh it by e, or choose other ends",
                              self->name);
    }
    const bool is_by_site = todai_depends(tape, root, TODAI_ON_ARRAYS);
    self->quantity.indexing = is_by_site ? TODAI_BY_PARTICLE : TODAI_TOTAL;
    snprintf(self->column, sizeof self->column, is_by_site ? "%s_" : "%s", self->name);
    return todai_formula_new(&self->result, tape, &root, 1, sites, self->name, error);
}

bool todai_is_defined(const char *name, size_t length, const char *definitions,
                      const toda_lattice *lattice)
{
    todai_text formula;
    return length && todai_let_find(definitions ? definitions : lattice->model->chain.let,
                                    (todai_text){name, name + length}, &formula);
}

toda_status todai_defined_new(const todai_quantity **made, const char *name, size_t length,
                              const char *definitions, const toda_lattice *lattice,
                              toda_error *error)
{
    if (length >= NAME_SIZE)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "the name of a quantity is past the limit of %d bytes", NAME_SIZE - 1);
    definitions = definitions ? definitions : lattice->model->chain.let;
    TODAI_TRY(todai_check_let(definitions, error));
    const size_t size = strlen(definitions) + 1;
    defined *self = todai_allocate(1, sizeof *self + size);
    if (!self)
        return TODAI_OUT_OF_MEMORY(error, "a formula");
    self->quantity = (todai_quantity){.name = memcpy(self->name, name, length),
                                      .column = self->column,
                                      .read = evaluate,
                                      .definitions = memcpy(self->definitions, definitions, size),
                                      .destroy = destroy};
    todai_tape tape = {0};
    const toda_status status = compile(self, &tape, lattice, error);
    todai_tape_free(&tape);
    if (status == TODA_OK)
        *made = &self->quantity;
    else
        destroy(&self->quantity);
    return status;
}
