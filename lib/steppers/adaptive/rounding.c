#include "steppers/adaptive/rounding.h"

#include <float.h>
#include <math.h>

#include "formula/operations.h"
#include "model/chain.h"

/* An estimate adds up its stages' rounding with weights of a few in all, and steps aim at a quarter
 * of what is allowed. */
#define MARGIN 16.0

/* The size of a node at rest, at the site where that is largest. */
static double size_by_site(const todai_formula *formula, int i, const double *sizes)
{
    const todai_node *node = &formula->nodes[i];
    if (i >= formula->columns_end)
        return node->op == TODAI_OP_ADD        ? sizes[node->a] + sizes[node->b]
               : node->op == TODAI_OP_MULTIPLY ? sizes[node->a] * sizes[node->b]
                                               : 0;
    const double *column = formula->columns[i - formula->numbers_end];
    double largest = 0;
    for (size_t k = 0; column && k < formula->sites.count; k++)
        largest = fmax(largest, fabs(column[k]));
    return largest;
}

/* What a function or a power makes of the rounding of its argument. A large argument of a function
 * is a phase, which the steps know to more digits, or lies in a tail. */
static double passed_on(const todai_node *node, const double *numbers, const double *bounds)
{
    const bool is_power = node->op == TODAI_OP_POWER || node->op == TODAI_OP_ROOT;
    if (!is_power && !(node->op == TODAI_OP_CALL && fabs(numbers[node->a]) <= 4))
        return 0;
    const double a = numbers[node->a], b = node->op == TODAI_OP_POWER ? numbers[node->b] : 0;
    return fabs(todai_operate(node, a + bounds[node->a], b) - todai_operate(node, a, b));
}

/* A running error bound (Higham, Accuracy and Stability of Numerical Algorithms, section 3.3) of
 * the parts that depend on the time. */
static double rounding_of(const todai_formula *formula, const todai_arguments *at)
{
    if (!formula || !(formula->depends & TODAI_ON(TODAI_T)) || formula->count > TODAI_MOST_NUMBERS)
        return 0;
    double room[TODAI_MOST_NUMBERS], sizes[TODAI_MOST_NUMBERS], bounds[TODAI_MOST_NUMBERS];
    const double *numbers = todai_formula_numbers(formula, at, room);
    for (int i = 0; i < formula->count; i++) {
        const todai_node *node = &formula->nodes[i];
        const todai_ref a = node->a, b = node->b;
        const bool is_number = i < formula->numbers_end;
        sizes[i] = is_number ? fabs(numbers[i]) : size_by_site(formula, i, sizes);
        bounds[i] = DBL_EPSILON * sizes[i];
        if (!(node->depends & TODAI_ON(TODAI_T)))
            bounds[i] = 0;
        else if (node->op == TODAI_OP_ADD)
            bounds[i] = fmax(bounds[i], bounds[a] + bounds[b]);
        else if (node->op == TODAI_OP_MULTIPLY)
            bounds[i] = (sizes[a] + bounds[a]) * bounds[b] + bounds[a] * sizes[b];
        else if (node->op == TODAI_OP_DIVIDE && sizes[b] > 0)
            bounds[i] = fmax(bounds[i], bounds[a] / sizes[b]);
        else if (is_number && node->op == TODAI_OP_WHEN && numbers[a] >= 0)
            bounds[i] = bounds[b];
        else if (is_number)
            bounds[i] = fmax(bounds[i], passed_on(node, numbers, bounds));
    }
    const double bound = bounds[formula->outputs[0]];
    return isfinite(bound) ? bound : 0;
}

double todai_drive_rounding(const todai_model *model, double time, double dt)
{
    todai_arguments at = {.time = dd_of(time)};
    double largest = rounding_of(model->force.value, &at) * fabs(dt);
    for (size_t i = 0; model->chain.drive_formula && i < model->driver_count; i++) {
        const todai_driver *driver = &model->drivers[i];
        at.spare_numbers = driver->numbers;
        /* A wall's rounding is in a strain at once, and a force's needs time to move a momentum. */
        const double effect = todai_chain_is_wall(&model->chain, driver->site) ? 0.5 : fabs(dt);
        largest = fmax(largest, effect * rounding_of(driver->value, &at));
    }
    return MARGIN * largest;
}
