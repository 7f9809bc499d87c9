/* Points are cut into tasks of neighbouring sites at one time. A task goes through these stages
 * until it meets its goal, and each site keeps its best value:
 *
 *   1. a section if that is tiny, and contours in double;
 *   2. precise contours, for as long as they promise to be quicker than a section;
 *   3. a section, which neighbouring tasks share;
 *   4. precise contours to the end.
 *
 * Costs come from models and not from the clock, and no choice depends on the number of threads. So
 * neither changes a bit of the result. */
#include "reference/scattering/plan.h"

#include "core/memory.h"
#include "core/status.h"
#include "reference/scattering/contour/run.h"
#include "reference/scattering/section/section.h"

/* The seconds that contours take for a task and for each of its sites, at short times. They double
 * with each DOUBLING_WIDTH sites of data. */
#define TASK_SECONDS 8e-3
#define SITE_SECONDS 2e-4
#define DOUBLING_WIDTH 200.0

/* A section this quick is worth taking for any estimate above GOOD_ESTIMATE. */
#define QUICK_SECTION 0.1
#define GOOD_ESTIMATE 1e-12

/* Two precise solves take at least this long. */
#define LEAST_PRECISE_SECONDS 0.1

/* Of the progress: for the first stage, and then for the three others. */
#define FIRST_SHARE 0.5

typedef struct task {
    size_t begin, end;
    double goal;
    double budget;      /* For the contours of the current stage, in seconds. */
    bool contours_done; /* They have nothing more to give. */
    bool section_done;
    site_value *kept; /* From its first site on; NULL unless it is waiting for a later stage. */
    worst_point worst;
} task;

typedef struct plan {
    const request *request;
    monitor *progress;
    task *tasks;
    size_t task_count;
    double share; /* Of the progress, for each point in the current stage. */
    int threads;
    workspace **workspaces; /* One for each thread, made when first needed. */
    _Atomic bool out_of_memory;
} plan;

static point point_at(const request *r, size_t k)
{
    return r->points ? r->points[k] : (point){r->start.time, r->start.site + (int64_t)k, k};
}

static int64_t from_centre(const plan *p, size_t k)
{
    return point_at(p->request, k).site - p->request->data->initial.centre;
}

static query query_of(const plan *p, const task *t)
{
    const request *r = p->request;
    return (query){r->data, r->view, point_at(r, t->begin).time, p->progress};
}

static int sites_in(const plan *p, const task *t)
{
    return (int)(from_centre(p, t->end - 1) - from_centre(p, t->begin)) + 1;
}

/* Counts the tasks, and fills them in if there is somewhere to. */
static size_t cut_tasks(const request *r, task *tasks)
{
    size_t count = 0;
    for (size_t begin = 0, end; begin < r->count; begin = end, count++) {
        const point first = point_at(r, begin);
        end = r->points ? begin : r->count - begin > MAX_RUN ? begin + MAX_RUN : r->count;
        while (r->points && end < r->count && r->points[end].time == first.time &&
               r->points[end].site - first.site < MAX_RUN)
            end++;
        if (tasks)
            tasks[count] = (task){.begin = begin, .end = end};
    }
    return count;
}

static double section_seconds(const plan *p, const task *first, const task *last)
{
    return todai_section_seconds(p->request->data, query_of(p, first).time,
                                 from_centre(p, first->begin), from_centre(p, last->end - 1));
}

/* No other method can help if the result's or the data's own error, which is then at least a
 * quarter of the estimate, is above the goal. */
static bool misses(const task *t, const site_value *value)
{
    const bool inherent = value->cause == LIMIT_RESULT || value->cause == LIMIT_TAILS;
    return value->estimate > t->goal && !(inherent && value->estimate > 4 * t->goal);
}

/* Hands the caller `values`, which start at the task's first site. True if some point misses. */
static bool deliver(const plan *p, task *t, const site_value *values)
{
    const request *r = p->request;
    bool missed = false;
    t->worst.value.estimate = -1;
    for (size_t k = t->begin; k < t->end; k++) {
        const point where = point_at(r, k);
        const site_value value = values[from_centre(p, k) - from_centre(p, t->begin)];
        if (r->x)
            r->x[where.index] = value.x;
        if (r->y)
            r->y[where.index] = value.y;
        if (r->estimate)
            r->estimate[where.index] = value.estimate;
        if (value.estimate > t->worst.value.estimate)
            t->worst = (worst_point){where, value};
        missed |= misses(t, &value);
    }
    return missed;
}

/* Merges `count` values, from `offset` sites into a waiting task. */
static void improve(const plan *p, task *t, int offset, int count, const site_value *values)
{
    for (int i = 0; i < count; i++)
        site_keep_better(&t->kept[offset + i], values[i]);
    if (!deliver(p, t, t->kept)) {
        todai_free(t->kept);
        t->kept = NULL;
    }
}

/* NULL if the call must end. */
static workspace *workspace_of(plan *p, int thread)
{
    if (p->out_of_memory || !todai_monitor_advance(p->progress, 0))
        return NULL;
    if (!p->workspaces[thread])
        p->workspaces[thread] = todai_allocate(1, sizeof(workspace));
    if (!p->workspaces[thread])
        p->out_of_memory = true;
    return p->workspaces[thread];
}

static void solve_first(plan *p, task *t, workspace *w, site_value *values)
{
    const toda_scattering *data = p->request->data;
    const double section = section_seconds(p, t, t);
    t->goal = fmin(data->options.tolerance, section <= QUICK_SECTION ? GOOD_ESTIMATE : INFINITY);
    run sites = {query_of(p, t), from_centre(p, t->begin), sites_in(p, t), t->goal,
                 .budget = section};
    const double contours =
        (TASK_SECONDS + SITE_SECONDS * sites.count) * (1 + data_width(data) / DOUBLING_WIDTH);
    t->section_done = section <= contours && !todai_run_is_quiet(w, &sites);
    if (t->section_done) {
        if (todai_section_solve(&sites.query, sites.first, sites.count, values, 1, 0, NULL) ==
            TODA_ERROR_MEMORY)
            p->out_of_memory = true;
        return;
    }
    if (!todai_run_solve(w, &sites))
        p->out_of_memory = true;
    for (int i = 0; i < sites.count; i++)
        values[i] = sites.values[i];
}

static void first_stage(void *context, size_t index, int thread)
{
    plan *p = context;
    task *t = &p->tasks[index];
    const int count = sites_in(p, t);
    site_value values[MAX_RUN];
    for (int i = 0; i < count; i++)
        values[i] = site_unsolved(LIMIT_NOT_SOLVED);
    workspace *w = workspace_of(p, thread);
    if (w)
        solve_first(p, t, w, values);
    if (deliver(p, t, values) && w) {
        t->kept = todai_allocate((size_t)count, sizeof *t->kept);
        for (int i = 0; t->kept && i < count; i++)
            t->kept[i] = values[i];
        if (!t->kept)
            p->out_of_memory = true;
    }
    (void)todai_monitor_advance(p->progress, w ? p->share * (double)(t->end - t->begin) : 0);
}

/* Solves from the first point that misses the tolerance to the last. */
static void precise_stage(void *context, size_t index, int thread)
{
    plan *p = context;
    task *t = &p->tasks[index];
    const double tolerance = p->request->data->options.tolerance;
    if (!t->kept || t->contours_done || t->budget < LEAST_PRECISE_SECONDS)
        return;
    const int64_t origin = from_centre(p, t->begin);
    int from = MAX_RUN, to = -1;
    for (size_t k = t->begin; k < t->end; k++) {
        const int offset = (int)(from_centre(p, k) - origin);
        if (t->kept[offset].estimate > tolerance) {
            from = offset < from ? offset : from;
            to = offset;
        }
    }
    workspace *w = to >= 0 ? workspace_of(p, thread) : NULL;
    if (!w)
        return;
    run sites = {query_of(p, t), origin + from, to - from + 1,      tolerance,
                 true,           true,          .budget = t->budget};
    if (!todai_run_solve(w, &sites))
        p->out_of_memory = true;
    t->contours_done = sites.finished;
    improve(p, t, from, sites.count, sites.values);
    (void)todai_monitor_advance(p->progress, p->share * (double)(t->end - t->begin));
}

static bool awaits_section(const plan *p, const task *t)
{
    return t->kept && !t->section_done && isfinite(section_seconds(p, t, t));
}

/* The last of the tasks from `first` on that are cheaper in one section than apart. */
static task *end_of_group(const plan *p, task *first)
{
    task *last = first;
    for (task *t = first + 1;
         t < p->tasks + p->task_count && query_of(p, t).time == query_of(p, first).time; t++) {
        if (!awaits_section(p, t))
            continue;
        if (section_seconds(p, first, t) >
            section_seconds(p, first, last) + section_seconds(p, t, t))
            break;
        last = t;
    }
    return last;
}

static double waiting_points(const task *first, const task *last)
{
    double points = 0;
    for (const task *t = first; t <= last; t++)
        points += t->kept ? (double)(t->end - t->begin) : 0;
    return points;
}

/* Each task may spend its part of what the group's section would cost. */
static void set_budgets(const plan *p)
{
    for (task *first = p->tasks; first < p->tasks + p->task_count; first++) {
        first->budget = INFINITY;
        if (!awaits_section(p, first))
            continue;
        task *last = end_of_group(p, first);
        const double rate = section_seconds(p, first, last) / waiting_points(first, last);
        for (task *t = first; t <= last; t++)
            t->budget = rate * (double)(t->end - t->begin);
        first = last;
    }
}

static toda_status solve_group(const plan *p, task *first, task *last, toda_error *error)
{
    const query q = query_of(p, first);
    const int64_t origin = from_centre(p, first->begin);
    const int count = (int)(from_centre(p, last->end - 1) - origin) + 1;
    site_value *values = todai_allocate((size_t)count, sizeof *values);
    if (!values)
        return TODAI_OUT_OF_MEMORY(error, "a section of the lattice");
    const toda_status status =
        todai_section_solve(&q, origin, count, values, q.data->options.threads,
                            p->share * waiting_points(first, last), error);
    for (task *t = first; status == TODA_OK && t <= last; t++)
        if (t->kept)
            improve(p, t, 0, sites_in(p, t), values + (from_centre(p, t->begin) - origin));
    todai_free(values);
    return status;
}

static toda_status section_stage(const plan *p, toda_error *error)
{
    for (task *t = p->tasks; t < p->tasks + p->task_count; t++)
        if (awaits_section(p, t)) {
            task *last = end_of_group(p, t);
            TODAI_TRY(solve_group(p, t, last, error));
            t = last;
        }
    return TODA_OK;
}

static toda_status run_stage(plan *p, todai_loop_body stage, toda_error *error)
{
    todai_monitor_share(p->progress, p->threads, p->task_count, stage, p);
    if (p->out_of_memory)
        return TODAI_OUT_OF_MEMORY(error, "the inverse problem");
    return p->progress->stopped ? TODA_STOPPED : TODA_OK;
}

/* Gives the next stage `part` of the progress that is left. False if nothing waits for it. */
static bool allot(plan *p, double part)
{
    const double points = waiting_points(p->tasks, p->tasks + p->task_count - 1);
    p->share = part * (1 - p->progress->done) / fmax(1, points);
    return points > 0;
}

static toda_status run_stages(plan *p, toda_error *error)
{
    p->share = FIRST_SHARE / (double)p->request->count;
    TODAI_TRY(run_stage(p, first_stage, error));
    if (!allot(p, 0.5))
        return TODA_OK;
    set_budgets(p);
    TODAI_TRY(run_stage(p, precise_stage, error));
    if (allot(p, 0.9))
        TODAI_TRY(section_stage(p, error));
    for (task *t = p->tasks; t < p->tasks + p->task_count; t++)
        t->budget = INFINITY;
    return allot(p, 0.9) ? run_stage(p, precise_stage, error) : TODA_OK;
}

toda_status todai_plan_serve(const request *r, monitor *progress, worst_point *worst,
                             toda_error *error)
{
    plan p = {r, progress, .task_count = cut_tasks(r, NULL)};
    p.threads = (int)fmin(r->data->options.threads, (double)p.task_count);
    p.tasks = todai_allocate(p.task_count, sizeof *p.tasks);
    p.workspaces = p.tasks ? todai_allocate((size_t)p.threads, sizeof(workspace *)) : NULL;
    if (!p.workspaces) {
        todai_free(p.tasks);
        return TODAI_OUT_OF_MEMORY(error, "the list of sites");
    }
    cut_tasks(r, p.tasks);
    const toda_status status = run_stages(&p, error);
    *worst = p.tasks->worst;
    for (const task *t = p.tasks; t < p.tasks + p.task_count; t++) {
        if (t->worst.value.estimate > worst->value.estimate)
            *worst = t->worst;
        todai_free(t->kept);
    }
    for (int thread = 0; thread < p.threads; thread++)
        todai_workspace_free(p.workspaces[thread]);
    todai_free(p.workspaces);
    todai_free(p.tasks);
    return status;
}
