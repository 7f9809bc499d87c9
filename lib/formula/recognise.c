/* What a formula is: a polynomial, or the same as another. */
#include <limits.h>
#include <string.h>

#include "formula/formula.h"

int todai_formula_degree(const todai_formula *formula, todai_variable variable)
{
    enum { NONE = UINT8_MAX };
    uint8_t degrees[TODAI_MOST_NODES] = {0};
    for (int i = 0; i < formula->count; i++) {
        const todai_node *node = &formula->nodes[i];
        const int a = degrees[node->a], b = degrees[node->b];
        const int degree = !(node->depends & TODAI_ON(variable)) ? 0
                           : node->op == TODAI_OP_VARIABLE       ? 1
                           : node->op == TODAI_OP_ADD            ? (a > b ? a : b)
                           : node->op == TODAI_OP_MULTIPLY       ? a + b
                                                                 : NONE;
        degrees[i] = (uint8_t)(degree < NONE ? degree : NONE);
    }
    return degrees[formula->outputs[0]] < NONE ? degrees[formula->outputs[0]] : INT_MAX;
}

typedef struct expansion {
    int degree, terms; /* the degree is -1 for what is no polynomial */
    dd coefficients[TODAI_MOST_DEGREE + 1];
} expansion;

/* `budget` stops the walk of a node that is used again and again. */
static expansion expanded(const todai_formula *formula, int index, int variable, int *budget)
{
    const todai_node *node = &formula->nodes[index];
    expansion result = {.degree = -1};
    if (node->op == TODAI_OP_NUMBER)
        return (expansion){0, 1, {node->number}};
    if (node->op == TODAI_OP_VARIABLE && node->index == variable)
        return (expansion){1, 1, {dd_of(0), dd_of(1)}};
    if ((node->op != TODAI_OP_ADD && node->op != TODAI_OP_MULTIPLY) || --*budget < 0)
        return result;
    const expansion a = expanded(formula, node->a, variable, budget);
    const expansion b = expanded(formula, node->b, variable, budget);
    if (a.degree < 0 || b.degree < 0)
        return result;
    if (node->op == TODAI_OP_ADD) {
        result = (expansion){.degree = a.degree > b.degree ? a.degree : b.degree, .terms = 2};
        for (int i = 0; i <= result.degree; i++)
            result.coefficients[i] = dd_add(a.coefficients[i], b.coefficients[i]);
    } else if (a.degree + b.degree <= TODAI_MOST_DEGREE && a.terms + b.terms < 4) {
        result = (expansion){.degree = a.degree + b.degree, .terms = a.terms * b.terms};
        for (int i = 0; i <= a.degree; i++)
            for (int j = 0; j <= b.degree; j++)
                result.coefficients[i + j] = dd_add(
                    result.coefficients[i + j], dd_multiply(a.coefficients[i], b.coefficients[j]));
    }
    return result;
}

bool todai_formula_is_polynomial(const todai_formula *formula, todai_variable variable, int degree,
                                 double *coefficients)
{
    const expansion found = expanded(formula, formula->outputs[0], (int)variable, &(int){100});
    if (found.degree < 0 || found.degree > degree)
        return false;
    for (int i = 0; i <= degree; i++) {
        coefficients[i] = i <= found.degree ? found.coefficients[i].hi : 0;
        if (!isfinite(coefficients[i]))
            return false;
    }
    return true;
}

static bool same_column(const todai_formula *one, const todai_formula *other, int index)
{
    const double *a = one->columns[index], *b = other->columns[index];
    return one->sites.count == other->sites.count &&
           (!a || !b || memcmp(a, b, one->sites.count * sizeof *a) == 0);
}

bool todai_formula_same(const todai_formula *one, const todai_formula *other)
{
    if (!one || !other)
        return one == other;
    bool same = one->count == other->count && one->numbers_end == other->numbers_end &&
                one->columns_end == other->columns_end &&
                memcmp(one->outputs, other->outputs, sizeof one->outputs) == 0;
    for (int i = 0; same && i < one->count; i++) {
        const todai_node *a = &one->nodes[i], *b = &other->nodes[i];
        same = a->op == b->op && a->index == b->index && a->a == b->a && a->b == b->b &&
               (a->op != TODAI_OP_NUMBER || a->number.hi == b->number.hi) &&
               (i < one->numbers_end || i >= one->columns_end ||
                same_column(one, other, i - one->numbers_end));
    }
    return same;
}
