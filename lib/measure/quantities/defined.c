/* The sums of a formula are found in passes over the chain: more than one only where a sum has
 * another inside it. Each sum then enters the later formulas as a number. */
#include "measure/quantities/defined.h"

#include <stdio.h>
#include <string.h>

#include "core/memory.h"
#include "formula/formula.h"
#include "formula/parse.h"
#include "lattice/state.h"
#include "measure/reading.h"

enum { MOST_SUMS = TODAI_VARIABLES - TODAI_SPARE_NUMBER, SITE_ENERGY = TODAI_SPARE_ARRAY };

/* With its arguments and terms, a block stays in the first cache. */
enum { BLOCK = 512 };

/* A name leaves room in a column's for the number of any site. */
enum { NAME_SIZE = 64 };

typedef struct defined {
    todai_quantity quantity;
    int pass_count;
    todai_formula *passes[MOST_SUMS]; /* whose outputs are the terms of the sums, in order */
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

static bool uses(const todai_formula *formula, todai_variable variable)
{
    return formula->depends & TODAI_ON(variable) && !(variable == TODAI_N && formula->sites.count);
}

/* Each stretch of q costs a walk from the chain's end, and so does one of e if that needs q. */
static size_t stretch_length(const todai_formula *formula, const todai_model *model, size_t count)
{
    const bool walks = uses(formula, TODAI_Q) || (model->terms & ~(unsigned)TODAI_TERMS_WEIGHTS);
    return walks || count < BLOCK ? count : BLOCK;
}

/* In parts that the compiler can keep in vectors. */
static double add_up(const double *terms, ptrdiff_t count)
{
    enum { PARTS = 16 };
    double parts[PARTS] = {0}, sum = 0;
    ptrdiff_t i = 0;
    for (; i + PARTS <= count; i += PARTS)
        for (int k = 0; k < PARTS; k++)
            parts[k] += terms[i + k];
    for (; i < count; i++)
        sum += terms[i];
    for (int k = 0; k < PARTS / 2; k++)
        sum += parts[k] + parts[PARTS / 2 + k];
    return sum;
}

static void add_terms(const todai_formula *formula, todai_arguments at, size_t count, double *room,
                      dd *sums)
{
    double *terms[TODAI_MOST_OUTPUTS];
    for (int k = 0; k < formula->program.outputs; k++)
        terms[k] = room + (size_t)k * BLOCK;
    for (size_t done = 0; done < count; done += BLOCK) {
        const ptrdiff_t length = count - done < BLOCK ? (ptrdiff_t)(count - done) : BLOCK;
        todai_formula_run(formula, todai_kernels_for(toda_kernel_best()), &at, terms, length);
        for (int k = 0; k < formula->program.outputs; k++) {
            const dd next = dd_two_sum(sums[k].hi, add_up(terms[k], length));
            sums[k] = (dd){next.hi, isfinite(next.hi) ? sums[k].lo + next.lo : 0};
        }
        at.from += length;
        for (size_t i = 0; i < VARIABLES; i++)
            if (at.arrays[variables[i].variable])
                at.arrays[variables[i].variable] += length;
    }
}

/* Adds the formula's outputs at these sites to `sums`, or else writes its one output to `values`.
 */
static toda_status sweep(const todai_reading *reading, const todai_formula *formula,
                         todai_arguments at, todai_range sites, dd *sums, double *values,
                         toda_error *error)
{
    const size_t length = stretch_length(formula, reading->lattice->model, sites.count);
    const size_t for_terms = (size_t)TODAI_MOST_OUTPUTS * BLOCK;
    double *room;
    TODAI_TRY(todai_reading_room(reading, for_terms + VARIABLES * length, &room, error));
    for (size_t done = 0; done < sites.count; done += length) {
        const todai_range stretch = {sites.first + (int64_t)done,
                                     sites.count - done < length ? sites.count - done : length};
        double *next = room + for_terms;
        for (size_t i = 0; i < VARIABLES; i++) {
            if (!uses(formula, variables[i].variable))
                continue;
            TODAI_TRY(read_variable(reading->lattice, variables[i].variable, stretch, next, error));
            at.arrays[variables[i].variable] = next;
            next += length;
        }
        at.from = formula->sites.count ? stretch.first - formula->sites.first : 0;
        if (sums)
            add_terms(formula, at, stretch.count, room, sums);
        else
            todai_formula_run(formula, todai_kernels_for(toda_kernel_best()), &at,
                              (double *[]){values + done}, (ptrdiff_t)stretch.count);
    }
    return TODA_OK;
}

static toda_status evaluate(const todai_reading *reading, double *values, toda_error *error)
{
    const defined *self = (const defined *)reading->quantity;
    const todai_range all = todai_all_sites(reading->lattice, TODAI_BY_PARTICLE);
    double numbers[MOST_SUMS], *next = numbers;
    const todai_arguments at = {.time = dd_of(reading->lattice->time), .spare_numbers = numbers};
    for (int i = 0; i < self->pass_count; i++) {
        dd sums[TODAI_MOST_OUTPUTS] = {{0, 0}};
        TODAI_TRY(sweep(reading, self->passes[i], at, all, sums, NULL, error));
        for (int k = 0; k < self->passes[i]->program.outputs; k++)
            *next++ = sums[k].hi + sums[k].lo;
    }
    if (self->quantity.indexing == TODAI_TOTAL) {
        *values = todai_formula_value(self->result, &at);
        return TODA_OK;
    }
    if (self->result->sites.count && !todai_range_holds(all, reading->indices))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "only a particle has a value of %s",
                          self->name);
    return sweep(reading, self->result, at, reading->indices, NULL, values, error);
}

static void destroy(const todai_quantity *quantity)
{
    defined *self = (defined *)quantity;
    for (int i = 0; i < self->pass_count; i++)
        todai_formula_free(self->passes[i]);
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

static toda_status compile(defined *self, todai_tape *tape, const toda_lattice *lattice,
                           toda_error *error)
{
    todai_name own[VARIABLES], time = {"t", todai_input(tape, TODAI_T), false};
    todai_scope scope = {.what = self->name, .names = &time, .name_count = 1};
    for (size_t i = 0; i < VARIABLES; i++)
        own[i] = (todai_name){variables[i].name, todai_input(tape, variables[i].variable), false};
    sum_list sums = {0};
    scope.variables = own;
    scope.variable_count = VARIABLES;
    scope.let = self->definitions;
    scope.sum = note_sum;
    scope.context = &sums;
    todai_ref root;
    TODAI_TRY(todai_parse(tape, &scope, todai_text_of(self->name), &root, error));
    const todai_sites sites = {todai_chain_first_particle(&lattice->chain),
                               lattice->chain.particles};
    for (int first = 0, end = 0; first < sums.count; first = end) {
        const uint32_t unknown = ~(TODAI_ON(TODAI_SPARE_NUMBER + first) - 1);
        while (end < sums.count && end - first < TODAI_MOST_OUTPUTS &&
               !todai_depends(tape, sums.terms[end], unknown))
            end++;
        TODAI_TRY(todai_formula_new(&self->passes[self->pass_count++], tape, sums.terms + first,
                                    end - first, sites, self->name, error));
    }
    const bool is_by_site = todai_depends(tape, root, TODAI_ON_ARRAYS);
    self->quantity.indexing = is_by_site ? TODAI_BY_PARTICLE : TODAI_TOTAL;
    snprintf(self->column, sizeof self->column, is_by_site ? "%s_" : "%s", self->name);
    return todai_formula_new(&self->result, tape, &root, 1, sites, self->name, error);
}

bool todai_is_defined(const char *name, size_t length, const char *definitions,
                      const toda_lattice *lattice)
{
    (void)lattice;
    todai_text formula;
    return length && todai_let_find(definitions, (todai_text){name, name + length}, &formula);
}

toda_status todai_defined_new(const todai_quantity **made, const char *name, size_t length,
                              const char *definitions, const toda_lattice *lattice,
                              toda_error *error)
{
    if (length >= NAME_SIZE)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "the name of a quantity is past the limit of %d bytes", NAME_SIZE - 1);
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
