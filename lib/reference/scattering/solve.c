/* The public solves. */
#include "reference/scattering/solve.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/memory.h"
#include "core/status.h"
#include "reference/scattering/forward/jost.h"
#include "reference/scattering/plan.h"
#include "state/lattice/variables.h"

toda_status todai_check_point(int64_t site, double time, toda_error *error)
{
    if (!isfinite(time))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the time %g is not finite", time);
    if (fabs(time) > TODA_SCATTERING_MAX_TIME)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "the time %g is past the limit of %g for inverse scattering", time,
                          TODA_SCATTERING_MAX_TIME);
    if (site > TODA_SCATTERING_MAX_SITE || site < -TODA_SCATTERING_MAX_SITE)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "site %" PRId64 " is past the limit of %g for inverse scattering", site,
                          (double)TODA_SCATTERING_MAX_SITE);
    return TODA_OK;
}

static const char *cause_in_words(limitation cause)
{
    switch (cause) {
    case LIMIT_RESULT:
        return "that is the rounding of the result to a double, and no estimate is below 1e-20";
    case LIMIT_TAILS:
        return "the data's tails are too long to keep, and too large to leave out";
    case LIMIT_EIGENVALUES:
        return "the data has eigenvalues too close together for this time";
    case LIMIT_OPAQUE:
        return "the data transmits too little for 47 digits";
    case LIMIT_NODES:
        return "the contour needs too many nodes, since the data is too wide or too opaque for "
               "this time";
    case LIMIT_RESONANCE:
        return "the data has a resonance too near the site's stationary point";
    case LIMIT_ROUNDING:
    case LIMIT_NOT_SOLVED:
        break;
    }
    return "the solve amplifies its own rounding too much";
}

static toda_status refuse(const toda_scattering *data, const worst_point *worst, toda_error *error)
{
    const point *where = &worst->where;
    const limitation cause = worst->value.cause;
    const double ray = (double)(where->site - data->initial.centre) / where->time;
    char transmission[64] = "";
    if (fabs(ray) < 1 && cause != LIMIT_RESULT && cause != LIMIT_TAILS &&
        cause != LIMIT_EIGENVALUES)
        snprintf(transmission, sizeof transmission,
                 " (|T| is about 1e%.0f at the stationary point)",
                 0 + floor(0.5 + todai_log_transmission(data->initial.sides,
                                                        cplx_of(-ray, sqrt(1 - ray * ray))) /
                                     log(10)));
    char reached[32] = "no value";
    if (isfinite(worst->value.estimate))
        snprintf(reached, sizeof reached, "%.2g", worst->value.estimate);
    return TODAI_FAIL(error, TODA_ERROR_ACCURACY,
                      "inverse scattering reached %s at site %" PRId64
                      ", t = %g, and not the tolerance %g: %s%s",
                      reached, where->site, where->time, data->options.tolerance,
                      cause_in_words(cause), transmission);
}

static toda_status serve(request r, double *x, double *y, double *estimate, toda_error *error)
{
    if (!r.count)
        return TODA_OK;
    r.x = x;
    r.y = y;
    r.estimate = estimate;
    monitor progress;
    worst_point worst;
    todai_monitor_open(&progress, &r.data->options, false);
    toda_status status = todai_plan_serve(&r, &progress, &worst, error);
    if (status == TODA_OK) {
        (void)todai_monitor_advance(&progress, 1);
        if (worst.value.estimate > r.data->options.tolerance)
            status = refuse(r.data, &worst, error);
    }
    todai_monitor_close(&progress);
    if (status == TODA_STOPPED)
        return TODAI_FAIL(error, TODA_STOPPED, "the progress callback stopped the solve");
    return status;
}

static toda_status check_request(toda_view view, size_t count, toda_error *error)
{
    if (count > TODA_MAX_SITES)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%zu sites in one call is past the limit of %d",
                          count, TODA_MAX_SITES);
    return todai_check_access(view, 0, 0, error);
}

toda_status toda_scattering_solve_view(const toda_scattering *scattering, double time,
                                       toda_view view, int64_t first, size_t count, double *x,
                                       double *y, double *estimate, toda_error *error)
{
    TODAI_REQUIRE(scattering, error);
    TODAI_TRY(check_request(view, count, error));
    TODAI_TRY(todai_check_point(first, time, error));
    TODAI_TRY(todai_check_point(first + (int64_t)count - (count > 0), time, error));
    return serve((request){scattering, view, count, .start = {time, first, 0}}, x, y, estimate,
                 error);
}

toda_status toda_scattering_solve(const toda_scattering *scattering, double time, int64_t first,
                                  size_t count, double *a_minus_half, double *b, double *estimate,
                                  toda_error *error)
{
    return toda_scattering_solve_view(scattering, time, TODA_VIEW_DEVIATION, first, count,
                                      a_minus_half, b, estimate, error);
}

static int by_time_and_site(const void *one, const void *other)
{
    const point *p = one, *q = other;
    if (p->time != q->time)
        return p->time > q->time ? 1 : -1;
    return (p->site > q->site) - (p->site < q->site);
}

toda_status toda_scattering_solve_points_view(const toda_scattering *scattering, toda_view view,
                                              size_t count, const int64_t *sites,
                                              const double *times, double *x, double *y,
                                              double *estimate, toda_error *error)
{
    TODAI_REQUIRE(scattering, error);
    TODAI_TRY(check_request(view, count, error));
    for (size_t k = 0; k < count; k++) {
        TODAI_REQUIRE(sites, error);
        TODAI_REQUIRE(times, error);
        TODAI_TRY(todai_check_point(sites[k], times[k], error));
    }
    point *points = todai_allocate(count, sizeof *points);
    if (!points)
        return TODAI_OUT_OF_MEMORY(error, "the list of sites");
    for (size_t k = 0; k < count; k++)
        points[k] = (point){times[k], sites[k], k};
    qsort(points, count, sizeof *points, by_time_and_site);
    const toda_status status =
        serve((request){scattering, view, count, .points = points}, x, y, estimate, error);
    todai_free(points);
    return status;
}

toda_status toda_scattering_solve_points(const toda_scattering *scattering, size_t count,
                                         const int64_t *sites, const double *times,
                                         double *a_minus_half, double *b, double *estimate,
                                         toda_error *error)
{
    return toda_scattering_solve_points_view(scattering, TODA_VIEW_DEVIATION, count, sites, times,
                                             a_minus_half, b, estimate, error);
}
