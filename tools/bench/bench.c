/* toda bench */
#include <stdlib.h>
#include <string.h>

#include "bench/sweep.h"
#include "common/chain_flags.h"
#include "common/data.h"
#include "common/progress.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/subcommands.h"

typedef struct bench {
    sweep grid;
    toda_solver solver;
    toda_lattice **data;
    toda_stepper_options *options; /* For each method. */
    toda_reference **references;   /* For each data and time; NULL where this rank needs none. */
    toda_lattice **states;         /* For each run, if errors by site are to be drawn; or NULL. */
    progress meter;
} bench;

typedef struct job {
    bench *work;
    size_t run;
    double cost;
    double counted; /* How much of the cost the meter has. */
} job;

static const char *solver_name(int index)
{
    return toda_solver_name((toda_solver)index);
}

static void read_flags(bench *work)
{
    sweep *grid = &work->grid;
    toda_chain chain = chain_from_flags();
    grid->is_finite = chain.ends != TODA_ENDS_INFINITE;
    grid->data = flag_word_set("data", paper_data_list());
    grid->methods = methods_from_flags(true);
    grid->times = flag_number_set("time", NOT_ZERO, "1000");
    grid->dts = flag_number_set("dt", POSITIVE, "0.01");
    grid->has_free_steps = !flag_given("dt") && !flag_given("fixed-step");
    sweep_prepare(grid);
    work->solver = (toda_solver)flag_choice("reference", solver_name, TODA_SOLVER_AUTO);
    work->options = flags_allocate(grid->methods.count, sizeof *work->options);
    for (size_t i = 0; i < grid->methods.count; i++)
        work->options[i] = stepping_from_flags(grid->methods.items[i]);
    work->data = flags_allocate(grid->data.count, sizeof(toda_lattice *));
    for (size_t i = 0; i < grid->data.count; i++)
        work->data[i] = lattice_with_data(&chain, grid->data.items[i], 0);
    work->references =
        flags_allocate(grid->data.count * grid->times.count, sizeof(toda_reference *));
    if (grid->plot && grid->figure == FIGURE_SITES)
        work->states = flags_allocate(grid->count, sizeof(toda_lattice *));
}

/* Refuses a method that cannot serve the chain before any time is spent. Unless they are named,
 * such methods are left out. */
static void try_methods(bench *work)
{
    method_list *methods = &work->grid.methods;
    bool are_named = flag_given("method") && strcmp(flag_text("method", ""), "all") != 0;
    size_t kept = 0;
    for (size_t i = 0; i < methods->count; i++) {
        toda_error error;
        toda_stepper *stepper = NULL;
        toda_status status =
            toda_stepper_new(&stepper, work->data[0], methods->items[i], &work->options[i], &error);
        toda_stepper_free(stepper);
        if (status == TODA_ERROR_UNSUPPORTED && !are_named)
            continue;
        require(status, &error);
        work->options[kept] = work->options[i];
        methods->items[kept++] = methods->items[i];
    }
    if (kept == 0)
        fail("no method can serve this chain");
    work->grid.count = work->grid.count / methods->count * kept;
    methods->count = kept;
}

static int costliest_first(const void *left, const void *right)
{
    const job *x = left, *y = right;
    if (x->cost != y->cost)
        return x->cost < y->cost ? 1 : -1;
    return x->run < y->run ? -1 : 1;
}

/* Returns how many jobs this rank has. The rank that draws the states must have them all. */
static size_t deal_jobs(bench *work, job *jobs)
{
    const sweep *grid = &work->grid;
    for (size_t run = 0; run < grid->count; run++) {
        run_key key = sweep_key(grid, run);
        jobs[run] = (job){work, run, sweep_cost(grid, key, grid->times.items[key.time]), 0};
    }
    qsort(jobs, grid->count, sizeof *jobs, costliest_first);
    size_t count = 0;
    for (size_t i = 0; i < grid->count; i++)
        if (work->states ? rank_index() == 0 : rank_owns(i))
            jobs[count++] = jobs[i];
    return count;
}

static void make_reference(bench *work, run_key key)
{
    const sweep *grid = &work->grid;
    toda_reference **reference = &work->references[sweep_reference_index(grid, key)];
    if (*reference)
        return;
    double time = grid->times.items[key.time];
    char *label = text_of("reference %zu of %zu", sweep_reference_index(grid, key) + 1,
                          grid->data.count * grid->times.count);
    progress meter = progress_begin(label);
    toda_reference_options options = {.size = sizeof options,
                                      .convention = grid->convention,
                                      .solver = work->solver,
                                      .progress = progress_callback,
                                      .context = &meter,
                                      .threads = grid->threads};
    toda_error error;
    if (toda_reference_new(reference, work->data[key.data], time, &options, &error) != TODA_OK)
        fail("no reference for %s at T = %g: %s", grid->data.items[key.data], time, error.message);
    free(label);
}

static int count_progress(const toda_lattice *lattice, void *context)
{
    job *task = context;
    const sweep *grid = &task->work->grid;
    double cost = sweep_cost(grid, sweep_key(grid, task->run), toda_lattice_time(lattice));
    progress_add(&task->work->meter, cost - task->counted);
    task->counted = cost;
    return 0;
}

static toda_status step_and_score(job *task, toda_lattice *lattice, toda_error *error)
{
    const bench *work = task->work;
    const sweep *grid = &work->grid;
    run_key key = sweep_key(grid, task->run);
    run_result *result = &grid->results[task->run];
    toda_observer observer = {.size = sizeof observer, .poll = count_progress, .context = task};
    toda_stepper *stepper = NULL;
    double start = thread_seconds();
    toda_status status = toda_stepper_new(&stepper, lattice, grid->methods.items[key.method],
                                          &work->options[key.method], error);
    if (status == TODA_OK)
        status = toda_stepper_advance(stepper, grid->times.items[key.time], sweep_dt(grid, key),
                                      &observer, error);
    result->seconds = thread_seconds() - start;
    toda_stepper_free(stepper);
    if (status != TODA_OK)
        return status;
    result->score.size = sizeof result->score;
    return toda_reference_score(work->references[sweep_reference_index(grid, key)], lattice,
                                &result->score, error);
}

/* A run that fails does not spoil the others. */
static void run_job(job *task)
{
    bench *work = task->work;
    run_key key = sweep_key(&work->grid, task->run);
    toda_error error;
    toda_lattice *lattice = NULL;
    require(toda_lattice_clone(&lattice, work->data[key.data], &error), &error);
    bool is_scored = step_and_score(task, lattice, &error) == TODA_OK;
    work->grid.results[task->run].state = is_scored ? RUN_SCORED : RUN_FAILED;
    if (!is_scored) {
        char *name = sweep_run_name(&work->grid, key);
        note("%s: %s", name, error.message);
        free(name);
    }
    if (is_scored && work->states)
        work->states[task->run] = lattice;
    else
        toda_lattice_free(lattice);
    progress_add(&work->meter, task->cost - task->counted);
}

static void run_jobs(bench *work)
{
    job *jobs = allocate(work->grid.count, sizeof *jobs);
    size_t count = deal_jobs(work, jobs);
    for (size_t i = 0; i < count; i++)
        make_reference(work, sweep_key(&work->grid, jobs[i].run));
    work->meter = progress_begin("stepping");
    for (size_t i = 0; i < count; i++)
        work->meter.total += jobs[i].cost;
#pragma omp parallel for schedule(dynamic) num_threads(work->grid.threads)
    for (size_t i = 0; i < count; i++)
        run_job(&jobs[i]);
    progress_erase();
    free(jobs);
    ranks_merge(work->grid.results, work->grid.count * sizeof *work->grid.results);
}

static void release(bench *work)
{
    const sweep *grid = &work->grid;
    for (size_t i = 0; i < grid->data.count; i++)
        toda_lattice_free(work->data[i]);
    for (size_t i = 0; i < grid->data.count * grid->times.count; i++)
        toda_reference_free(work->references[i]);
    for (size_t i = 0; work->states && i < grid->count; i++)
        toda_lattice_free(work->states[i]);
}

static int run(void)
{
    bench work = {0};
    const sweep *grid = &work.grid;
    read_flags(&work);
    flags_finish();
    try_methods(&work);
    run_jobs(&work);
    if (rank_index() == 0) {
        sweep_print(grid);
        if (work.states)
            sweep_plot_sites(grid, work.states, work.references);
        else if (grid->plot)
            sweep_plot(grid);
    }
    release(&work);
    for (size_t i = 0; i < grid->count; i++)
        if (grid->results[i].state == RUN_FAILED)
            return EXIT_FAILURE;
    return EXIT_SUCCESS;
}

static const flag_group bench_flags = {
    "Runs and output",
    (const flag[]){
        {"data", "LIST", "names or CSV files (default: the paper's five)", NULL},
        {"method", "LIST", "names, or all (default: the paper's seven and the plugin's)", NULL},
        {"time", "LIST", "final times (default 1000)", NULL},
        {"dt", "LIST", "steps (default 0.01); a bound for adaptive methods", NULL},
        {"convention", "NAME", "stated (default): the paper's text; tables: its numbers", NULL},
        {"reference", "NAME", "auto (default), ist or extended", NULL},
        {"format", "NAME", "table (default) or csv", NULL},
        {"threads", "N|all", "threads that share the runs (default all)", NULL},
        {"plot", "FILE", "also draw FILE.png or FILE.svg, with gnuplot", NULL},
        {"figure", "NAME", "errors against dt, run time or site: dt, time or sites", "--plot"},
        {0}}};

const subcommand bench_command = {
    .name = "bench",
    .summary = "score methods against the true solution",
    .usage = "toda bench [--data LIST] [--method LIST] [--time LIST] [--dt LIST]\n"
             "                  [--convention stated|tables] [--format table|csv]",
    .description = "Runs every method on every data, to every time at every step, and prints the\n"
                   "errors of a and b against the true solution, with each run's time.",
    .groups = {&bench_flags, &stepping_flags, &chain_flags, &data_flags},
    .run = run};
