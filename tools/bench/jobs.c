/* The references and the runs of `toda bench`, shared among ranks and threads. */
#include <math.h>
#include <stdlib.h>

#include "bench/bench.h"
#include "bench/growth.h"
#include "bench/truth.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/warnings.h"

/* One trajectory. With --figure growth it is scored at every time, and otherwise only at its end.
 */
typedef struct job {
    bench *work;
    size_t run;     /* Its last. */
    size_t next;    /* The first of its runs that has no score yet. */
    double cost;    /* As sweep_cost() counts it. */
    double counted; /* How much of the cost the meter has. */
    double start;   /* What thread_seconds() would have read at its start, but for the scoring. */
    double seconds; /* Up to its latest score. */
    const toda_stepper *stepper; /* While it runs. */
    bool is_repeat;              /* It has its scores, and runs only to be timed again. */
    toda_error error;
} job;

static int costliest_first(const void *left, const void *right)
{
    const job *x = left, *y = right;
    if (x->cost != y->cost)
        return x->cost < y->cost ? 1 : -1;
    return x->run < y->run ? -1 : 1;
}

/* How many times one trajectory is scored at. */
static size_t times_in_a_job(const sweep *grid)
{
    return grid->figure == FIGURE_GROWTH ? grid->times.count : 1;
}

/* Returns how many jobs this rank has. The rank that draws the states must have them all. */
static size_t deal_jobs(bench *work, job *jobs, size_t all)
{
    const sweep *grid = &work->grid;
    size_t wanted = 0;
    for (size_t i = 0; i < all; i++) {
        size_t first = i * times_in_a_job(grid), last = first + times_in_a_job(grid) - 1;
        run_key key = sweep_key(grid, last);
        if (sweep_has_run(grid, key))
            jobs[wanted++] = (job){.work = work,
                                   .run = last,
                                   .next = first,
                                   .cost = sweep_cost(grid, key, grid->times.items[key.time])};
    }
    qsort(jobs, wanted, sizeof *jobs, costliest_first);
    size_t count = 0;
    for (size_t i = 0; i < wanted; i++)
        if (work->states ? rank_index() == 0 : rank_owns(i))
            jobs[count++] = jobs[i];
    return count;
}

/* Inverse scattering pays for each site. Up to this time, all sites take under a second. Later
 * they take a tenth as long as this many steps of the paper's methods. */
#define CHEAP_TIME 500.0
#define STEPS_THAT_DWARF_IT 5e6

static bool whole_is_cheap(const bench *work, run_key key)
{
    const sweep *grid = &work->grid;
    const toda_chain *chain = toda_lattice_chain(work->data[key.data].lattice);
    bool scatters = chain->potential == TODA_POTENTIAL_TODA && chain->stiffness == 1 &&
                    chain->decay == 1 && grid->solver != TODA_SOLVER_EXTENDED;
    double time = fabs(grid->times.items[key.time]), steps = 0;
    for (size_t i = 0; i < grid->dts.count; i++)
        steps += (double)grid->methods.count * time / grid->dts.items[i];
    return !scatters || time <= CHEAP_TIME || steps >= STEPS_THAT_DWARF_IT;
}

static void make_references(bench *work, const job *task)
{
    const sweep *grid = &work->grid;
    run_key first = sweep_key(grid, task->next), last = sweep_key(grid, task->run);
    size_t index = sweep_reference_index(grid, first), count = times_in_a_job(grid);
    if (work->references[index])
        return;
    char *label = text_of("reference %zu of %zu", index / count + 1,
                          grid->data.count * grid->times.count / count);
    bool with_whole = work->adds_whole && whole_is_cheap(work, last);
    make_truth(grid, first, count, work->data[first.data],
               (uint64_t)with_whole << TODA_REGION_WHOLE, label, work->references + index);
    warnings_of(work->data[first.data].lattice);
    free(label);
}

static int count_progress(const toda_lattice *lattice, void *context)
{
    job *task = context;
    if (task->is_repeat)
        return 0;
    const sweep *grid = &task->work->grid;
    double cost = sweep_cost(grid, sweep_key(grid, task->run), toda_lattice_time(lattice));
    progress_add(&task->work->meter, cost - task->counted);
    task->counted = cost;
    return 0;
}

static toda_status new_stepper(job *task, toda_lattice *lattice, toda_stepper **stepper)
{
    const sweep *grid = &task->work->grid;
    run_key key = sweep_key(grid, task->run);
    toda_stepper_options options = task->work->options[key.method];
    if (sweep_tolerance(grid, key) > 0)
        options.tolerance = sweep_tolerance(grid, key);
    return toda_stepper_new(stepper, lattice, grid->methods.items[key.method], &options,
                            &task->error);
}

static toda_status advance(job *task, toda_stepper *stepper, size_t run,
                           const toda_observer *observer)
{
    const sweep *grid = &task->work->grid;
    run_key key = sweep_key(grid, run);
    return toda_stepper_advance(stepper, grid->times.items[key.time], sweep_dt(grid, key), observer,
                                &task->error);
}

static toda_status score_next(job *task, const toda_lattice *lattice, double seconds)
{
    const sweep *grid = &task->work->grid;
    run_result *result = &grid->results[task->next];
    size_t index = sweep_reference_index(grid, sweep_key(grid, task->next));
    task->seconds = seconds;
    result->seconds = task->is_repeat ? fmin(seconds, result->seconds) : seconds;
    toda_status status = TODA_OK;
    if (!task->is_repeat) {
        result->score.size = sizeof result->score;
        status = toda_reference_score(task->work->references[index], lattice, &result->score,
                                      &task->error);
        result->score.forces = toda_stepper_forces(task->stepper);
    }
    if (status == TODA_OK) {
        result->state = RUN_SCORED;
        task->next++;
    }
    return status;
}

/* A fixed step shows the first state at or past a time. A copy steps back to the time itself, as
 * a short step within the run would change how its error grows. */
static int score_on_the_way(const toda_lattice *lattice, void *context)
{
    job *task = context;
    const sweep *grid = &task->work->grid;
    double seconds = thread_seconds() - task->start, now = fabs(toda_lattice_time(lattice));
    toda_status status = TODA_OK;
    while (status == TODA_OK && task->next < task->run &&
           fabs(grid->times.items[sweep_key(grid, task->next).time]) <= now * (1 + 1e-12)) {
        toda_lattice *copy = NULL;
        toda_stepper *back = NULL;
        status = toda_lattice_clone(&copy, lattice, &task->error);
        if (status == TODA_OK)
            status = new_stepper(task, copy, &back);
        if (status == TODA_OK)
            status = advance(task, back, task->next, NULL);
        toda_stepper_free(back);
        if (status == TODA_OK)
            status = score_next(task, copy, seconds);
        toda_lattice_free(copy);
    }
    task->start = thread_seconds() - seconds;
    if (status != TODA_OK)
        note("%s", task->error.message);
    return status != TODA_OK;
}

static toda_status step_and_score(job *task, toda_lattice *lattice)
{
    const sweep *grid = &task->work->grid;
    toda_observer observer = {.size = sizeof observer, .poll = count_progress, .context = task};
    double *rising = NULL;
    if (task->next < task->run) {
        observer.observe = score_on_the_way;
        observer.times = rising = growth_rising_times(grid->times);
        observer.time_count = grid->times.count;
    }
    toda_stepper *stepper = NULL;
    toda_status status = new_stepper(task, lattice, &stepper);
    task->stepper = stepper;
    task->start = thread_seconds();
    if (status == TODA_OK)
        status = advance(task, stepper, task->run, &observer);
    if (status == TODA_OK)
        status = score_next(task, lattice, thread_seconds() - task->start);
    toda_stepper_free(stepper);
    free(rising);
    return status;
}

/* A run's time is the least of its repeats. It is steady once so many of them have come this close
 * to that, and they have lasted long enough for the caches and the processor's clock to settle. */
enum { STEADY_RUNS = 3 };
#define STEADY_WITHIN 0.02
#define LEAST_SECONDS 0.005
#define MOST_SECONDS 0.25

static bool is_timed(const sweep *grid)
{
    return grid->shows_cost ||
           (grid->plot && (grid->figure == FIGURE_TIME || grid->figure == FIGURE_ENERGY));
}

static void repeat_until_steady(const job *done)
{
    const sweep *grid = &done->work->grid;
    const toda_lattice *data = done->work->data[sweep_key(grid, done->run).data].lattice;
    const double *least = &grid->results[done->run].seconds;
    double start = thread_seconds() - *least, spent = *least;
    for (int close = 1; spent < MOST_SECONDS && (close < STEADY_RUNS || spent < LEAST_SECONDS);) {
        job again = {.work = done->work,
                     .run = done->run,
                     .next = done->run + 1 - times_in_a_job(grid),
                     .is_repeat = true};
        double before = *least;
        toda_lattice *lattice = NULL;
        require(toda_lattice_clone(&lattice, data, &again.error), &again.error);
        toda_status status = step_and_score(&again, lattice);
        toda_lattice_free(lattice);
        if (status != TODA_OK)
            return;
        if (*least < (1 - STEADY_WITHIN) * before)
            close = 1;
        else
            close += again.seconds < (1 + STEADY_WITHIN) * *least;
        spent = thread_seconds() - start;
    }
}

/* A run that fails does not spoil the others. */
static void run_job(size_t index, void *jobs)
{
    job *task = (job *)jobs + index;
    bench *work = task->work;
    run_key key = sweep_key(&work->grid, task->run);
    toda_lattice *lattice = NULL;
    require(toda_lattice_clone(&lattice, work->data[key.data].lattice, &task->error), &task->error);
    bool is_scored = step_and_score(task, lattice) == TODA_OK;
    if (is_scored && is_timed(&work->grid))
        repeat_until_steady(task);
    for (size_t run = task->next; run <= task->run; run++)
        work->grid.results[run].state = RUN_FAILED;
    char *name = sweep_run_name(&work->grid, key);
    warnings_print(toda_lattice_warnings(lattice), name);
    if (!is_scored)
        note("%s: %s", name, task->error.message);
    free(name);
    if (is_scored && work->states)
        work->states[task->run] = lattice;
    else
        toda_lattice_free(lattice);
    progress_add(&work->meter, task->cost - task->counted);
}

void run_jobs(bench *work)
{
    size_t all = work->grid.count / times_in_a_job(&work->grid);
    job *jobs = allocate(all, sizeof *jobs);
    size_t count = deal_jobs(work, jobs, all);
    for (size_t i = 0; i < count; i++)
        make_references(work, &jobs[i]);
    work->meter = progress_begin("stepping");
    for (size_t i = 0; i < count; i++)
        work->meter.total += jobs[i].cost;
    toda_run_jobs(work->grid.threads, count, run_job, jobs);
    progress_erase();
    free(jobs);
    warnings_gather();
    ranks_merge(work->grid.results, work->grid.count * sizeof *work->grid.results);
}
