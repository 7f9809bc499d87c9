/* toda bench */
#include <stdlib.h>
#include <string.h>

#include "bench/bench.h"
#include "bench/growth.h"
#include "common/data.h"
#include "common/files.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/subcommands.h"

/* The study takes one tolerance, so it is left with the first. */
static void read_tolerances(sweep *grid)
{
    size_t adaptive = 0;
    for (size_t i = 0; i < grid->methods.count; i++)
        adaptive += (grid->methods.items[i]->flags & TODA_METHOD_ADAPTIVE) != 0;
    if (adaptive == 0 || flag_given("fixed-step"))
        return;
    number_list tolerances = flag_number_set("tol", POSITIVE, NULL);
    if (tolerances.count < 2)
        return;
    if (adaptive == grid->methods.count && flag_given("dt"))
        fail_usage("--dt would have no effect: with several tolerances, it is for the methods that "
                   "are not adaptive");
    grid->tolerances = tolerances;
    grid->has_free_steps = true;
    toda_error error;
    require(toda_study_set_numbers(flags_study(), "tol", 1, tolerances.items, &error), &error);
}

static void read_flags(bench *work)
{
    sweep *grid = &work->grid;
    grid->data = flag_word_set("data", PAPER_DATA);
    work->data = flags_allocate(grid->data.count, sizeof *work->data);
    for (size_t i = 0; i < grid->data.count; i++)
        work->data[i] = initial_data_from_flags(grid->data.items[i]);
    grid->is_finite = toda_lattice_chain(work->data[0].lattice)->ends != TODA_ENDS_INFINITE;
    grid->methods = methods_from_flags(true);
    grid->times = flag_number_set("time", NOT_ZERO, "1000");
    grid->dts = flag_number_set("dt", POSITIVE, "0.01");
    grid->has_free_steps = !flag_given("dt") && !flag_given("fixed-step");
    read_tolerances(grid);
    grid->shows_cost = flag_switch("cost");
    sweep_read_flags(grid);
    sweep_read_truth(grid);
    work->adds_whole = !flag_given("regions") && !grid->is_finite && grid->format == FORMAT_TABLE;
    if (grid->figure == FIGURE_GROWTH)
        grid->times = growth_times(grid->times);
    sweep_prepare(grid);
    work->options = flags_allocate(grid->methods.count, sizeof *work->options);
    for (size_t i = 0; i < grid->methods.count; i++)
        work->options[i] = stepping_from_flags(grid->methods.items[i]);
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
        toda_status status = toda_stepper_new(&stepper, work->data[0].lattice, methods->items[i],
                                              &work->options[i], &error);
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

/* Only the table gains the default `whole`, and only where it was scored. */
static void print_scores(const bench *work)
{
    sweep shown = work->grid;
    bool has_whole = false;
    for (size_t run = 0; run < shown.count; run++)
        has_whole |= shown.results[run].score.regions >> TODA_REGION_WHOLE & 1;
    if (work->adds_whole && has_whole)
        shown.regions.items[shown.regions.count++] = TODA_REGION_WHOLE;
    sweep_print(&shown);
}

static void release(bench *work)
{
    const sweep *grid = &work->grid;
    for (size_t i = 0; i < grid->data.count; i++)
        initial_data_free(work->data[i]);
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
    if (rank_index() == 0)
        file_check_writable(grid->plot);
    try_methods(&work);
    run_jobs(&work);
    if (rank_index() == 0) {
        print_scores(&work);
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
        {"method", "LIST", "names, or all (default: the paper's seven and the plugins')", NULL},
        {"time", "LIST", "final times (default 1000)", NULL},
        {"dt", "LIST", "steps (default 0.01); a bound for adaptive methods", NULL},
        REGIONS_FLAG,
        CONVENTION_FLAG,
        REFERENCE_FLAG,
        FREQUENCY_FLAG,
        {"cost", NULL, "add seconds, steps, forces and energy_error", NULL},
        {"format", "NAME", "table (default) or csv", NULL},
        {"threads", "N|all", "threads that share the runs (default all)", NULL},
        {"plot", "FILE", "also draw FILE.png, FILE.svg or FILE.pdf, with gnuplot", NULL},
        {"figure", "NAME", "errors against dt, time, forces or sites; growth; energy", NULL},
        {0}}};

const subcommand bench_command = {
    .name = "bench",
    .summary = "score methods against the true solution",
    .usage = "toda bench [--data LIST] [--method LIST] [--time LIST] [--dt LIST]\n"
             "                  [--tol LIST] [--regions LIST] [--cost] [--format table|csv]",
    .description = "Runs every method on every data, to every time at every step, and prints the\n"
                   "errors of a and b against the true solution, with each run's time.",
    .groups = {&bench_flags, &stepping_flags, &chain_flags, &data_flags},
    .run = run};
