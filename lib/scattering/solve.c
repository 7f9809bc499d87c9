/* The public solves. Points are cut into tasks of neighbouring sites at one time, by a rule that
 * ignores the number of threads. Each task tries the contours; those that miss the tolerance then
 * share a finite section, if one is small enough. */
#include "scattering/solve.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/memory.h"
#include "core/status.h"
#include "scattering/contour/block.h"
#include "scattering/section/section.h"

/* OpenBLAS has buffers for a limited number of callers at once. */
#define MAX_TEAM 48

#define SMALL_SECTION 1200

/* The share of the progress that goes to the contours. */
#define CONTOUR_SHARE 0.8

typedef struct point {
    double time;
    int64_t site;
    size_t index; /* In the caller's arrays. */
} point;

typedef struct task {
    size_t begin, end;
    bool reached, for_section;
    const char *fault;
    double worst; /* The largest estimate, and its site. */
    int64_t worst_site;
} task;

typedef struct request {
    const toda_scattering *data;
    size_t count;
    const point *points; /* By time and site; NULL for a run of sites from `start`. */
    point start;
    double *a_minus_half, *b, *estimate;
    task *tasks;
    size_t task_count;
    monitor progress;
} request;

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

static point point_at(const request *r, size_t k)
{
    return r->points ? r->points[k] : (point){r->start.time, r->start.site + (int64_t)k, k};
}

static int64_t from_centre(const request *r, size_t k)
{
    return point_at(r, k).site - r->data->centre;
}

/* Counts the tasks, and fills them in if there is somewhere to. */
static size_t cut_tasks(const request *r)
{
    size_t count = 0;
    for (size_t begin = 0, end; begin < r->count; begin = end, count++) {
        const point first = point_at(r, begin);
        end = r->points ? begin : r->count - begin > MAX_RUN ? begin + MAX_RUN : r->count;
        while (r->points && end < r->count && r->points[end].time == first.time &&
               r->points[end].site - first.site < MAX_RUN)
            end++;
        if (r->tasks)
            r->tasks[count] = (task){.begin = begin, .end = end};
    }
    return count;
}

/* `values` starts at site `first` from the centre; NULL stands for no values. */
static void deliver(const request *r, task *t, const site_value *values, int64_t first)
{
    t->worst = -1;
    for (size_t k = t->begin; k < t->end; k++) {
        const point p = point_at(r, k);
        site_value value = {NAN, NAN, INFINITY};
        if (values && isfinite(values[from_centre(r, k) - first].estimate))
            value = values[from_centre(r, k) - first];
        if (r->a_minus_half)
            r->a_minus_half[p.index] = value.a_minus_half;
        if (r->b)
            r->b[p.index] = value.b;
        if (r->estimate)
            r->estimate[p.index] = value.estimate;
        if (value.estimate > t->worst) {
            t->worst = value.estimate;
            t->worst_site = p.site;
        }
    }
}

static bool try_contours(const request *r, task *t, workspace *w)
{
    const int64_t first = from_centre(r, t->begin), last = from_centre(r, t->end - 1);
    run sites = {point_at(r, t->begin).time, first, (int)(last - first) + 1, .budget = 0};
    const double size = todai_section_size(r->data, sites.time, fmax(-first, last) + 1);
    /* About a second. */
    if (size <= MAX_SECTION)
        sites.budget = 3e10;
    /* A small section is so cheap that it is worth going past a loose tolerance. */
    sites.goal = fmin(r->data->options.tolerance, size <= SMALL_SECTION ? 1e-12 : INFINITY);
    if (!todai_run_solve(r->data, w, &sites))
        return false;
    deliver(r, t, sites.values, first);
    t->reached = true;
    t->fault = sites.fault;
    t->for_section = sites.budget > 0 && t->worst > sites.goal;
    return true;
}

static void work_through(request *r)
{
    workspace *w = todai_allocate(1, sizeof *w);
    bool go_on = w != NULL;
#pragma omp for schedule(dynamic)
    for (size_t k = 0; k < r->task_count; k++) {
        task *t = &r->tasks[k];
        const double share = CONTOUR_SHARE * (double)(t->end - t->begin) / (double)r->count;
        go_on = go_on && todai_monitor_advance(&r->progress, 0) && try_contours(r, t, w) &&
                todai_monitor_advance(&r->progress, share);
        if (!t->reached)
            deliver(r, t, NULL, 0);
    }
    if (w)
        todai_arena_free(&w->memory);
    todai_free(w);
}

/* One section for the tasks from `begin` on that wait for one at its time. */
static toda_status try_section(request *r, task *begin, size_t waiting, toda_error *error)
{
    const double time = point_at(r, begin->begin).time;
    task *last = begin;
    size_t served = 0;
    for (task *t = begin; t < r->tasks + r->task_count && point_at(r, t->begin).time == time; t++)
        if (t->for_section) {
            last = t;
            served++;
        }
    const int first = (int)from_centre(r, begin->begin);
    const int count = (int)from_centre(r, last->end - 1) - first + 1;
    site_value *values = todai_allocate((size_t)count, sizeof *values);
    if (!values)
        return TODAI_OUT_OF_MEMORY(error, "a section of the lattice");
    const double share = (1 - CONTOUR_SHARE) * (double)served / (double)waiting;
    const toda_status status =
        todai_section_solve(r->data, time, first, count, values, &r->progress, share, error);
    for (task *t = begin; status == TODA_OK && t <= last; t++)
        if (t->for_section) {
            deliver(r, t, values, first);
            t->for_section = false;
            t->fault = "that is the rounding of the data's spectrum and of the result";
        }
    todai_free(values);
    return status;
}

static toda_status judge(const request *r, toda_error *error)
{
    const task *worst = r->tasks;
    for (const task *t = r->tasks; t < r->tasks + r->task_count; t++)
        worst = t->worst > worst->worst ? t : worst;
    if (worst->worst <= r->data->options.tolerance)
        return TODA_OK;
    return TODAI_FAIL(error, TODA_ERROR_ACCURACY,
                      "inverse scattering reached %.2g at site %" PRId64
                      ", t = %g, and not the tolerance %g: %s",
                      worst->worst, worst->worst_site, point_at(r, worst->begin).time,
                      r->data->options.tolerance, worst->fault);
}

static toda_status run_tasks(request *r, toda_error *error)
{
    const int team = (int)fmin(fmin(r->data->options.threads, MAX_TEAM), (double)r->task_count);
    (void)team;
#pragma omp parallel num_threads(team)
    work_through(r);
    size_t waiting = 0, reached = 0;
    for (size_t k = 0; k < r->task_count; k++) {
        waiting += r->tasks[k].for_section;
        reached += r->tasks[k].reached;
    }
    toda_status status = r->progress.stopped ? TODA_STOPPED : TODA_OK;
    if (status == TODA_OK && reached < r->task_count)
        return TODAI_OUT_OF_MEMORY(error, "the Riemann-Hilbert problem");
    for (task *t = r->tasks; status == TODA_OK && t < r->tasks + r->task_count; t++)
        if (t->for_section)
            status = try_section(r, t, waiting, error);
    if (status == TODA_STOPPED)
        return TODAI_FAIL(error, TODA_STOPPED, "the progress callback stopped the solve");
    TODAI_TRY(status);
    (void)todai_monitor_advance(&r->progress, 1);
    return judge(r, error);
}

static toda_status serve(request *r, double *a_minus_half, double *b, double *estimate,
                         toda_error *error)
{
    if (!r->count)
        return TODA_OK;
    r->a_minus_half = a_minus_half;
    r->b = b;
    r->estimate = estimate;
    r->task_count = cut_tasks(r);
    r->tasks = todai_allocate(r->task_count, sizeof *r->tasks);
    if (!r->tasks)
        return TODAI_OUT_OF_MEMORY(error, "the list of sites");
    cut_tasks(r);
    todai_monitor_open(&r->progress, &r->data->options);
    const toda_status status = run_tasks(r, error);
    todai_monitor_close(&r->progress);
    todai_free(r->tasks);
    return status;
}

static toda_status check_count(size_t count, toda_error *error)
{
    if (count > TODA_MAX_SITES)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%zu sites in one call is past the limit of %d",
                          count, TODA_MAX_SITES);
    return TODA_OK;
}

toda_status toda_scattering_solve(const toda_scattering *scattering, double time, int64_t first,
                                  size_t count, double *a_minus_half, double *b, double *estimate,
                                  toda_error *error)
{
    TODAI_REQUIRE(scattering, error);
    TODAI_TRY(check_count(count, error));
    TODAI_TRY(todai_check_point(first, time, error));
    TODAI_TRY(todai_check_point(first + (int64_t)count - (count > 0), time, error));
    request r = {scattering,   count, NULL,     {time, first, 0},
                 a_minus_half, b,     estimate, .tasks = NULL};
    return serve(&r, a_minus_half, b, estimate, error);
}

static int by_time_and_site(const void *one, const void *other)
{
    const point *p = one, *q = other;
    if (p->time != q->time)
        return p->time > q->time ? 1 : -1;
    return (p->site > q->site) - (p->site < q->site);
}

toda_status toda_scattering_solve_points(const toda_scattering *scattering, size_t count,
                                         const int64_t *sites, const double *times,
                                         double *a_minus_half, double *b, double *estimate,
                                         toda_error *error)
{
    TODAI_REQUIRE(scattering, error);
    TODAI_TRY(check_count(count, error));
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
    request r = {scattering, count, .points = points};
    const toda_status status = serve(&r, a_minus_half, b, estimate, error);
    todai_free(points);
    return status;
}
