#include "verify/benchmark/norm.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <toda/benchmark.h>

#include "core/memory.h"
#include "core/status.h"

static int larger_first(const void *left, const void *right)
{
    const double a = *(const double *)left, b = *(const double *)right;
    return (a < b) - (a > b);
}

double todai_sorted_norm(double *x, size_t count, size_t total, double fraction)
{
    for (size_t i = 0; i < count; i++)
        x[i] = fabs(x[i]);
    qsort(x, count, sizeof *x, larger_first);
    if (count == 0 || x[0] == 0 || isinf(x[0]))
        return count ? x[0] : 0;

    /* 0.07 of 100 entries is 7, although the product rounds to just above it. */
    const size_t kept = (size_t)ceil(fraction * (double)total * (1 - 2 * DBL_EPSILON));
    double sum = 0;
    for (size_t i = kept < count ? kept : count; i-- > 0;)
        sum += (x[i] / x[0]) * (x[i] / x[0]);
    return x[0] * sqrt(sum);
}

static toda_status check_entries(const double *x, size_t count, const char *name, toda_error *error)
{
    if (!x && count)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "%s is NULL", name);
    for (size_t i = 0; i < count; i++)
        if (!isfinite(x[i]))
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "%s[%zu] = %g is not finite", name, i,
                              x[i]);
    return TODA_OK;
}

/* The norm of x - y, where a NULL y stands for the constant. */
static toda_status distance(const double *x, const double *y, double constant, size_t count,
                            double fraction, double *norm, toda_error *error)
{
    if (!(fraction > 0 && fraction <= 1))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the fraction %g is not in (0, 1]", fraction);
    double *differences = todai_allocate(count, sizeof *differences);
    if (!differences)
        return TODAI_OUT_OF_MEMORY(error, "sorting");
    for (size_t i = 0; i < count; i++)
        differences[i] = x[i] - (y ? y[i] : constant);
    const double found = todai_sorted_norm(differences, count, count, fraction);
    todai_free(differences);
    if (isinf(found))
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "the norm overflows");
    *norm = found;
    return TODA_OK;
}

toda_status toda_sorted_norm(const double *x, size_t count, double fraction, double *norm,
                             toda_error *error)
{
    TODAI_REQUIRE(norm, error);
    TODAI_TRY(check_entries(x, count, "x", error));
    return distance(x, NULL, 0, count, fraction, norm, error);
}

toda_status toda_sorted_error(const double *x, const double *truth, size_t count, double background,
                              double fraction, double *absolute, double *relative,
                              toda_error *error)
{
    TODAI_TRY(check_entries(x, count, "x", error));
    TODAI_TRY(check_entries(truth, count, "truth", error));
    if (!isfinite(background))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the background %g is not finite",
                          background);
    double miss, signal;
    TODAI_TRY(distance(x, truth, 0, count, fraction, &miss, error));
    if (relative) {
        TODAI_TRY(distance(truth, NULL, background, count, fraction, &signal, error));
        if (signal == 0)
            return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                              "the truth is all background, so there is no relative error");
        *relative = miss / signal;
    }
    if (absolute)
        *absolute = miss;
    return TODA_OK;
}
