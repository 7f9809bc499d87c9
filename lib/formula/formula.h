/* A formula that is ready to be evaluated: a simplified piece of a tape, in one allocation. It
 * never changes, so any number of threads may evaluate it. */
#ifndef TODAI_FORMULA_FORMULA_H
#define TODAI_FORMULA_FORMULA_H

#include "formula/program.h"
#include "formula/tape.h"
#include "kernels/kernels.h"

enum { TODAI_MOST_NODES = 8192, TODAI_MOST_NUMBERS = 1024, TODAI_MOST_OUTPUTS = 8 };

/* The sites that a formula is made for. Whatever depends on the site alone is then worked out once,
 * into columns. If `count` is 0, it serves any site, and n is an array like the other variables. */
typedef struct todai_site_range {
    int64_t first;
    size_t count;
} todai_site_range;

/* The nodes come in three groups: those that are the same at all sites, then those that depend on
 * the site alone, then the rest. Operands count from the first node. */
typedef struct todai_formula {
    uint32_t depends;
    int16_t numbers_end, columns_end, count;
    int16_t outputs[TODAI_MOST_OUTPUTS];
    todai_site_range sites;
    todai_node *nodes;
    double *numbers; /* the first group's values, unless a variable changes them */
    /* For each node of the second group; NULL where only others of that group use it. */
    const double **columns;
    int16_t *array_nodes; /* what each of the program's arrays after the outputs holds */
    todai_program program;
} todai_formula;

/* `what` begins the messages. A number or a column that is NaN is refused. */
toda_status todai_formula_new(todai_formula **formula, todai_tape *tape, const todai_ref *outputs,
                              int output_count, todai_site_range sites, const char *what,
                              toda_error *error);
void todai_formula_free(todai_formula *formula);

/* Makes a formula of one output, which is near 0 where all its variables are, exactly 0 there with
 * every kernel. Call it at most once, before the formula is shared. */
void todai_formula_level(todai_formula *formula);

/* Copies the outputs to a tape, to build on them. The formula's columns must outlive the result. */
void todai_formula_import(const todai_formula *formula, todai_tape *tape, todai_ref *outputs);

/* Whether they have the same operations on the same numbers, and columns of the same values. Either
 * may be NULL. */
bool todai_formula_same(const todai_formula *one, const todai_formula *other);

/* The values of the variables that a formula depends on. */
typedef struct todai_arguments {
    const double *arrays[TODAI_T];
    ptrdiff_t from; /* the first entry's site, counted from the first of the formula's */
    dd time;
    double distance;
    const double *spare_numbers; /* from TODAI_SPARE_NUMBER on */
} todai_arguments;

/* The values of the first group of nodes: in `room`, or the formula's own. */
const double *todai_formula_numbers(const todai_formula *formula, const todai_arguments *at,
                                    double room[TODAI_MOST_NUMBERS]);

/* Fills `count` entries of each output, one by one and with the C library's functions. An output
 * may be NULL, or one of the arguments. */
void todai_formula_evaluate(const todai_formula *formula, const todai_arguments *at,
                            double *const *outputs, ptrdiff_t count);

/* The same on vectors, up to rounding. The outputs must be apart from the arguments. */
void todai_formula_run(const todai_formula *formula, const todai_kernels *kernels,
                       const todai_arguments *at, double *const *outputs, ptrdiff_t count);

/* The first output at one entry. */
static inline double todai_formula_value(const todai_formula *formula, const todai_arguments *at)
{
    double value = 0;
    todai_formula_evaluate(formula, at, (double *[TODAI_MOST_OUTPUTS]){&value}, 1);
    return value;
}

/* The first output's degree in a variable, whatever its coefficients depend on; INT_MAX if it is no
 * polynomial. */
int todai_formula_degree(const todai_formula *formula, todai_variable variable);

/* Whether the first output is a polynomial of at most `degree` in one variable, and of nothing
 * else, that is written without a product of sums. If so, this gives its coefficients, lowest
 * first. */
enum { TODAI_MOST_DEGREE = 8 };
bool todai_formula_is_polynomial(const todai_formula *formula, todai_variable variable, int degree,
                                 double *coefficients);

#endif
