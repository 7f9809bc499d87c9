/* Methods made from users' coefficients. */
#include <math.h>
#include <string.h>

#include "core/memory.h"
#include "core/sized.h"
#include "core/status.h"
#include "steppers/driver/stepper.h"
#include "steppers/engine/families.h"
#include "steppers/plain/options.h"

enum { MOST = TODA_MAX_STAGES };

/* Published coefficients are often rounded, but not further than this. */
#define SUM_TOLERANCE 1e-9

typedef struct custom {
    toda_method method;
    char name[TODAI_NAME_SIZE];
    toda_tableau tableau;
    toda_splitting splitting;
    double matrix[MOST * MOST], weights[2][MOST];
} custom;

static toda_status check_weights(const double *weights, int stages, const char *name,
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
    if (!(fabs(sum - 1) <= SUM_TOLERANCE))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the entries of %s add up to %.12g, not 1",
                          name, sum);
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

static toda_status check_tableau(const toda_tableau *tableau, toda_error *error)
{
    const int stages = tableau->stages;
    TODAI_TRY(check_weights(tableau->b, stages, "b", error));
    if (tableau->embedded)
        TODAI_TRY(check_weights(tableau->embedded, stages, "embedded", error));
    if (tableau->embedded_order < 0)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the embedded order is negative");
    TODAI_REQUIRE(tableau->a, error);
    for (int i = 0; i < stages * stages; i++)
        if (!isfinite(tableau->a[i]) || (i % stages >= i / stages && tableau->a[i] != 0))
            return TODAI_FAIL(
                error, TODA_ERROR_ARGUMENT,
                "a[%d][%d] is %g; a must be finite, and zero on and above its diagonal", i / stages,
                i % stages, tableau->a[i]);
    return TODA_OK;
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
    const toda_method described = {.size = sizeof described,
                                   .name = given.name,
                                   .summary = "a user's Runge-Kutta tableau",
                                   .order = given.order,
                                   .variables = given.variables,
                                   .flags = TODAI_TILED_FLAGS |
                                            (given.embedded ? TODA_METHOD_ADAPTIVE : 0),
                                   TODAI_RUNGE_KUTTA_FUNCTIONS};
    custom *made;
    TODAI_TRY(adopt(&made, &described, error));

    const size_t row = (size_t)given.stages * sizeof(double);
    made->tableau = given;
    made->tableau.name = made->name;
    made->tableau.a = memcpy(made->matrix, given.a, (size_t)given.stages * row);
    made->tableau.b = memcpy(made->weights[0], given.b, row);
    if (given.embedded)
        made->tableau.embedded = memcpy(made->weights[1], given.embedded, row);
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
        symmetric = fabs(table->drift[i] - table->drift[last + opens_with_kick - i]) < 1e-14;
    for (int i = 0; symmetric && i <= last - ends_with_drift; i++)
        symmetric = fabs(table->kick[i] - table->kick[last - ends_with_drift - i]) < 1e-14;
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
    TODAI_TRY(check_weights(given.drift, given.stages, "drift", error));
    TODAI_TRY(check_weights(given.kick, given.stages, "kick", error));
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
