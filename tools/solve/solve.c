/* toda solve: its flags, and the order of its work. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "common/chain_flags.h"
#include "common/data.h"
#include "common/methods.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/signals.h"
#include "common/subcommands.h"
#include "solve/reference.h"
#include "solve/simulation.h"

static void read_span(simulation *run)
{
    flag_require("time", "solve");
    run->start = toda_lattice_time(run->lattice);
    run->time = flag_number("time", ANY_NUMBER, 0);
    if (!chooses_its_steps(run->method, toda_stepper_get_options(run->stepper)))
        flag_require("dt", run->method->name);
    double dt = flag_number("dt", NOT_ZERO, 0);
    if (dt < 0 && run->time > run->start && !run->is_resumed)
        fail_usage("--dt is negative, but --time lies ahead");
    run->dt = fabs(dt);
    if (run->dt > 0 && !(fabs(run->time - run->start) / run->dt <= (double)TODA_MAX_STEPS))
        fail_usage("--time and --dt ask for more than the limit of 2^53 steps");
}

static void read_output(simulation *run, const saved_results *saved)
{
    probe at = {run->lattice, run->stepper};
    double start = saved ? simulation_measuring_start(run, saved) : run->start;
    run->results = results_from_flags(at, run->members, start, run->time);
    run->samples = sampling_from_flags(run->results.kind == RESULT_SERIES, at);
    run->row = flags_allocate(run->results.width, sizeof *run->row);
    run->checkpoint = checkpoint_from_flags();
}

/* Refuses what would otherwise fail only after a long time, or destroy a file. */
static void check_early(simulation *run)
{
    series_check(&run->results.observed, run->lattice, run->stepper);
    series_check(&run->results.measured.averaged, run->lattice, run->stepper);
    series_check(&run->samples.watched, run->lattice, run->stepper);
    simulation_watch_calls(run, run->lattice);
    if (rank_index() == 0) {
        checkpoint_check(run);
        results_check_files(&run->results, run->lattice);
    }
}

static void start_afresh(simulation *run)
{
    if (run->members > 0) {
        batch_draw(run, 0, &run->current);
        batch_start(run);
        return;
    }
    const measurement_list *list = &run->results.measured;
    toda_error error;
    for (size_t i = 0; i < list->count; i++)
        require(toda_stepper_measure(run->stepper, &list->items[i].request, &error), &error);
}

static void release(simulation *run)
{
    batch_free(&run->current);
    toda_stepper_free(run->stepper);
    toda_lattice_free(run->lattice);
    toda_lattice_free(run->common);
    toda_method_free(run->tangent);
    results_free(&run->results);
    observables_release();
    free(run->title);
}

static int simulate(void)
{
    simulation run = {0};
    saved_results *saved = NULL;
    if (flag_given("resume"))
        saved = simulation_resume(&run, flag_text("resume", NULL));
    else
        simulation_create(&run);
    read_span(&run);
    read_output(&run, saved);
    flags_finish();
    check_early(&run);
    if (saved)
        simulation_restore_results(&run, saved);
    else
        start_afresh(&run);
    if (run.checkpoint.path)
        signals_catch();
    run.meter = progress_begin("solve");
    int code = run.members > 0 ? simulate_ensemble(&run) : simulate_single(&run);
    release(&run);
    return code;
}

static int solve(void)
{
    if (flag_given("resume"))
        return simulate();
    flag_require("data", "solve");
    flag_require("time", "solve");
    flag_require("method", "solve");
    for (toda_solver solver = TODA_SOLVER_IST; solver <= TODA_SOLVER_EXTENDED; solver++)
        if (strcmp(flag_text("method", NULL), toda_solver_name(solver)) == 0)
            return solve_reference(solver);
    return simulate();
}

#define STEPPER "a stepping method, not a reference"
#define BATH_METHOD "a method that 'toda list' marks with b, such as obabo"

static const flag_group problem_flags = {
    "Problem",
    (const flag[]){
        {"data", "NAME|FILE", "a name from 'toda list', a CSV or .npy file, or - for stdin", NULL},
        {"time", "T", "the final time, which may be negative", NULL},
        {"until", "COLUMN=X", "end earlier, where a column such as q_5 first crosses X", STEPPER},
        {"method", "M", "a name from 'toda list'; ist and extended are the references", NULL},
        {"dt", "H", "the step; an optional bound for an adaptive method", STEPPER},
        {"baths", "LIST", "baths SITE:TEMPERATURE:FRICTION; SITE may be all", BATH_METHOD},
        {"exchange", "RATE", "neighbours swap their momenta at this rate", BATH_METHOD},
        {"members", "M", "run an ensemble of M chains", STEPPER},
        {"first-member", "I", "number the members from I; one chain is member I", STEPPER},
        {"threads", "N|all", "default: 1 for one chain, all for an ensemble or a reference", NULL},
        {0}}};

static const flag_group table_flags = {
    "What to print (by default, the state at the end)",
    (const flag[]){
        {"observe", "LIST", "observables from 'toda list', against time", STEPPER},
        {"average", "LIST", "their means over time and members, with errors", STEPPER},
        {"correlate", "LIST", "correlations of p, r and energy on a ring, or of current", STEPPER},
        {"tangent-matrix", NULL, "the derivative of the final q and p by the first", STEPPER},
        {"mean", NULL, "the members' mean and its error, in place of their rows", "--members"},
        {"sites", "LO:HI", "the sites to print (default: all but the background)",
         "a state to print, or an observable that has a value for each site"},
        {"view", "NAME", "ab (default), deviation, qp or strain",
         "a state to print, or --observe state"},
        {"estimate", NULL, "add a column with each site's error", "--method ist or extended"},
        {0}}};

static const flag_group sample_flags = {
    "When to sample",
    (const flag[]){
        {"every", "INTERVAL", "the time between two samples",
         "--observe, --average or --correlate"},
        {"per-decade", "K", "log-spaced samples: K in each decade, from t = INTERVAL on",
         "--observe and --every"},
        {"times", "LIST", "sample at these times", "--observe"},
        {"event", "COLUMN=X", "sample wherever a column such as q_5 crosses X", "--observe"},
        {"crossing", "NAME", "any (default), rising or falling", "--event or --until"},
        {"from", "T0", "leave out the time before T0", "--average or --correlate"},
        {"max-lag", "T", "the longest lag of a correlation (default: the whole run)",
         "--correlate"},
        {0}}};

static const flag_group file_flags = {
    "Files", (const flag[]){
                 {"output", "FILE", "write the table here; FILE.npy is a NumPy array", NULL},
                 {"plot", "FILE", "also draw FILE.png or FILE.svg, with gnuplot",
                  "one state, a mean, a series, averages or correlations"},
                 {"figure", "NAME", "curves, or a map of sites and time",
                  "--plot, and --observe or --correlate"},
                 {"log", "AXES", "logarithmic axes: x, y, xy or none", "--plot"},
                 {"checkpoint", "FILE", "save now and then, at the end, and on a signal", STEPPER},
                 {"save-every", "SECONDS", "between two checkpoints (default 60)", "--checkpoint"},
                 {"resume", "FILE", "go on from a checkpoint, by default to the same --time", NULL},
                 {0}}};

const subcommand solve_command = {
    .name = "solve",
    .summary = "print the state at a time, or what is measured along the way",
    .usage = "toda solve --data NAME|FILE --time T --method M [--dt H] [--sites LO:HI]\n"
             "       toda solve --resume FILE [--checkpoint FILE] [--time T]",
    .description = "Prints the state at time T as CSV with the columns n,a,b, in digits that read\n"
                   "back exactly; or a time series, averages or correlations.",
    .groups = {&problem_flags, &table_flags, &sample_flags, &file_flags, &stepping_flags,
               &chain_flags, &data_flags},
    .run = solve};
