/* Methods made from users' coefficients. */
#include <math.h>
#include <string.h>

#include "core/memory.h"
#include "core/sized.h"
#include "core/status.h"
#include "steppers/driver/options.h"
#include "steppers/driver/stepper.h"
#include "steppers/methods/families.h"
#include "steppers/methods/implicit.h"

enum { MOST = TODA_MAX_STAGES, MOST_NULL_RULES = 4 };

/* Published coefficients are often rounded, but not further than this. */
#define SUM_TOLERANCE 1e-9

/* Coefficients have a symmetry if they have it to the rounding of a few sums and products. */
#define SYMMETRY_TOLERANCE 1e-14

typedef struct custom {
    toda_method method;
    char name[TODAI_NAME_SIZE];
    toda_tableau tableau;
    toda_splitting splitting;
    double matrix[MOST * MOST], weights[2][MOST], null_rules[MOST_NULL_RULES * MOST];
} custom;

static toda_status check_weights(const double *weights, int stages, double total, const char *name,
                                 toda_error *error)
{
    if (stages < 1 || stages > MOST)
        return TODAI_FAIL(error, stages < 1 ? TODA_ERROR_ARGUMENT : TODA_ERROR_LIMIT,
                          "%d stages is outside the limits of 1 to %d", stages, MOST);
    if (!weights)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "%s is NULL", name);
    double sum = 0;
    for (int i = 0; i < stages; i++)
        sum += weights[i];
    if (!(fabs(sum - total) <= SUM_TOLERANCE))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the entries of %s add up to %.12g, not %g",
                          name, sum, total);
    return TODA_OK;
}

static toda_status adopt(custom **made, const toda_method *method, toda_error *error)
{
    TODAI_TRY(todai_method_check(method, error));
    *made = todai_allocate(1, sizeof **made);
    if (!*made)
        return TODAI_OUT_OF_MEMORY(error, "a method");
    (*made)->method = *method;
    (*made)->method.name = memcpy((*made)->name, method->name, strlen(method->name) + 1);
    return TODA_OK;
}

static toda_status check_null_rules(const toda_tableau *tableau, toda_error *error)
{
    if (tableau->null_rule_count == 0)
        return TODA_OK;
    if (tableau->null_rule_count > MOST_NULL_RULES)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%zu null rules is past the limit of %d",
                          tableau->null_rule_count, MOST_NULL_RULES);
    if (!tableau->embedded)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "null rules need embedded weights as well");
    TODAI_REQUIRE(tableau->null_rules, error);
    for (int i = 0; i < (int)tableau->null_rule_count; i++)
        TODAI_TRY(check_weights(tableau->null_rules + i * tableau->stages, tableau->stages, 0,
                                "a null rule", error));
    return TODA_OK;
}

static toda_status check_tableau(const toda_tableau *tableau, toda_error *error)
{
    const int stages = tableau->stages;
    TODAI_TRY(check_weights(tableau->b, stages, 1, "b", error));
    if (tableau->embedded)
        TODAI_TRY(check_weights(tableau->embedded, stages, 1, "embedded", error));
    if (tableau->embedded_order < 0)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the embedded order is negative");
    TODAI_REQUIRE(tableau->a, error);
    for (int i = 0; i < stages * stages; i++)
        if (!isfinite(tableau->a[i]))
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "a[%d][%d] is %g; it must be finite",
                              i / stages, i % stages, tableau->a[i]);
    return check_null_rules(tableau, error);
}

static bool is_implicit(const toda_tableau *tableau)
{
    const int stages = tableau->stages;
    for (int i = 0; i < stages * stages; i++)
        if (i % stages >= i / stages && tableau->a[i] != 0)
            return true;
    return false;
}

/* Symplectic if b[i] a[i][j] + b[j] a[j][i] = b[i] b[j], in canonical variables. Reversible if it
 * is its own adjoint with the stages in reverse order. */
static uint64_t geometric_flags(const toda_tableau *tableau)
{
    const int s = tableau->stages;
    const double *a = tableau->a, *b = tableau->b;
    bool symplectic = tableau->variables == TODA_VARIABLES_QP, reversible = true;
    for (int i = 0; i < s; i++)
        for (int j = 0; j < s; j++) {
            const double here = a[i * s + j], opposite = a[s * s - 1 - (i * s + j)];
            symplectic &=
                fabs(b[i] * here + b[j] * a[j * s + i] - b[i] * b[j]) < SYMMETRY_TOLERANCE;
            reversible &= fabs(here + opposite - b[j]) < SYMMETRY_TOLERANCE;
        }
    return (symplectic ? TODA_METHOD_SYMPLECTIC : 0U) | (reversible ? TODA_METHOD_REVERSIBLE : 0U);
}

static toda_method describe_tableau(const toda_tableau *tableau)
{
    toda_method method =
        is_implicit(tableau)
            ? (toda_method){.flags = TODAI_IMPLICIT_FLAGS | geometric_flags(tableau),
                            TODAI_IMPLICIT_FUNCTIONS}
            : (toda_method){.flags = TODAI_TILED_FLAGS, TODAI_RUNGE_KUTTA_FUNCTIONS};
    method.size = sizeof method;
    method.name = tableau->name;
    method.summary = "a user's Runge-Kutta tableau";
    method.order = tableau->order;
    method.variables = tableau->variables;
    method.flags |= tableau->embedded ? TODA_METHOD_ADAPTIVE : 0;
    return method;
}

toda_status toda_method_from_tableau(toda_method **method, const toda_tableau *tableau,
                                     toda_error *error)
{
    TODAI_REQUIRE(method, error);
    *method = NULL;
    TODAI_REQUIRE(tableau, error);
    toda_tableau given;
    TODAI_TRY(todai_sized_read(&given, sizeof given, tableau, "toda_tableau", error));
    TODAI_TRY(check_tableau(&given, error));
    const toda_method described = describe_tableau(&given);
    custom *made;
    TODAI_TRY(adopt(&made, &described, error));

    const size_t row = (size_t)given.stages * sizeof(double);
    made->tableau = given;
    made->tableau.name = made->name;
    made->tableau.a = memcpy(made->matrix, given.a, (size_t)given.stages * row);
    made->tableau.b = memcpy(made->weights[0], given.b, row);
    if (given.embedded)
        made->tableau.embedded = memcpy(made->weights[1], given.embedded, row);
    if (given.null_rule_count)
        made->tableau.null_rules =
            memcpy(made->null_rules, given.null_rules, given.null_rule_count * row);
    if (!given.embedded_order)
        made->tableau.embedded_order = given.order - 1;
    made->method.context = &made->tableau;
    *method = &made->method;
    return TODA_OK;
}

/* Joins the moves that a zero leaves side by side. */
static int without_zeros(const toda_splitting *given, double *drift, double *kick)
{
    int last = 0;
    for (int i = 0; i < given->stages; i++) {
        if (given->drift[i] != 0 && kick[last] != 0)
            last++;
        drift[last] += given->drift[i];
        kick[last] += given->kick[i];
    }
    return last + 1;
}

static bool is_palindrome(const toda_splitting *table)
{
    const int last = table->stages - 1;
    const int opens_with_kick = table->drift[0] == 0, ends_with_drift = table->kick[last] == 0;
    bool symmetric = opens_with_kick != ends_with_drift;
    for (int i = opens_with_kick; symmetric && i <= last; i++)
        symmetric =
            fabs(table->drift[i] - table->drift[last + opens_with_kick - i]) < SYMMETRY_TOLERANCE;
    for (int i = 0; symmetric && i <= last - ends_with_drift; i++)
        symmetric =
            fabs(table->kick[i] - table->kick[last - ends_with_drift - i]) < SYMMETRY_TOLERANCE;
    return symmetric;
}

toda_status toda_method_from_splitting(toda_method **method, const toda_splitting *splitting,
                                       toda_error *error)
{
    TODAI_REQUIRE(method, error);
    *method = NULL;
    TODAI_REQUIRE(splitting, error);
    toda_splitting given;
    TODAI_TRY(todai_sized_read(&given, sizeof given, splitting, "toda_splitting", error));
    TODAI_TRY(check_weights(given.drift, given.stages, 1, "drift", error));
    TODAI_TRY(check_weights(given.kick, given.stages, 1, "kick", error));
    if (!isfinite(given.corrector))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the corrector is %g", given.corrector);
    const toda_method described = {.size = sizeof described,
                                   .name = given.name,
                                   .summary = "a user's splitting",
                                   .order = given.order,
                                   .flags = TODAI_TILED_FLAGS | TODA_METHOD_SYMPLECTIC,
                                   TODAI_SPLITTING_FUNCTIONS};
    custom *made;
    TODAI_TRY(adopt(&made, &described, error));

    made->splitting =
        (toda_splitting){.stages = without_zeros(&given, made->weights[0], made->weights[1]),
                         .drift = made->weights[0],
                         .kick = made->weights[1],
                         .corrector = given.corrector};
    if (is_palindrome(&made->splitting))
        made->method.flags |= TODA_METHOD_REVERSIBLE;
    made->method.context = &made->splitting;
    *method = &made->method;
    return TODA_OK;
}

void toda_method_free(toda_method *method)
{
    todai_free(method);
}
