/* toda solve */
#include "solve/solve.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/chain_flags.h"
#include "common/data.h"
#include "common/draws.h"
#include "common/figure.h"
#include "common/methods.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/signals.h"
#include "common/subcommands.h"

void simulation_share(simulation *run)
{
    run->members = (size_t)flag_integer("members", 1, TODA_MAX_MEMBERS, 0);
    run->threads = threads_from_flags(run->members > 0 ? TODA_ALL_THREADS : 1);
    run->count = 1;
    if (run->members > 0) {
        size_t ranks = (size_t)rank_count(), rank = (size_t)rank_index();
        if (run->members < ranks)
            fail_usage("%zu ranks cannot share %zu members", ranks, run->members);
        run->first_member = run->members * rank / ranks;
        run->count = run->members * (rank + 1) / ranks - run->first_member;
    }
    run->lattices = flags_allocate(run->count, sizeof(toda_lattice *));
    run->steppers = flags_allocate(run->count, sizeof(toda_stepper *));
}

const toda_method *simulation_tangent(simulation *run, const toda_method *splitting)
{
    toda_error error;
    require(toda_method_tangent(&run->tangent, splitting, &error), &error);
    return run->tangent;
}

static void read_baths(toda_stepper_options *options, const toda_lattice *lattice)
{
    word_list items = flag_words("baths", NULL);
    site_range all;
    toda_lattice_range(lattice, &all.first, &all.count);
    toda_bath *baths = flags_allocate(items.count + all.count, sizeof *baths);
    for (size_t i = 0; i < items.count; i++) {
        word_list parts = split_words("baths", items.items[i], ':');
        if (parts.count != 3)
            fail_usage("--baths: '%s' is not of the form SITE:TEMPERATURE:FRICTION",
                       items.items[i]);
        site_range sites = all;
        if (strcmp(parts.items[0], "all") != 0)
            sites = (site_range){
                parse_integer("baths", parts.items[0], -TODA_MAX_SITE_NUMBER, TODA_MAX_SITE_NUMBER),
                1};
        else if (items.count > 1 || toda_lattice_chain(lattice)->ends == TODA_ENDS_INFINITE)
            fail_usage("--baths: 'all' must be the only item, on a finite chain");
        double temperature = parse_number("baths", parts.items[1], NOT_NEGATIVE);
        double friction = parse_number("baths", parts.items[2], NOT_NEGATIVE);
        for (size_t j = 0; j < sites.count; j++)
            baths[options->bath_count++] =
                (toda_bath){sites.first + (int64_t)j, temperature, friction};
    }
    options->baths = baths;
}

static void make_lattices(simulation *run, const char *data)
{
    toda_chain chain = chain_from_flags();
    random_data draws = random_data_from_flags(data);
    for (size_t i = 0; i < run->count; i++) {
        toda_error error;
        if (i == 0 || data_is_random(&draws))
            run->lattices[i] = lattice_with_data(&chain, data, run->first_member + i);
        else
            require(toda_lattice_clone(&run->lattices[i], run->lattices[0], &error), &error);
    }
}

static void start_afresh(simulation *run)
{
    const toda_method *method = method_named(flag_text("method", NULL));
    run->title = text_of("%s, %s", flag_text("data", NULL), method->name);
    if (series_needs_tangent())
        method = simulation_tangent(run, method);
    simulation_share(run);
    make_lattices(run, flag_text("data", NULL));
    toda_stepper_options options = stepping_from_flags(method);
    options.threads = run->threads;
    if ((method->flags & TODA_METHOD_BATHS) && flag_given("baths"))
        read_baths(&options, run->lattices[0]);
    if (options.bath_count > 0 || run->tangent)
        options.seed = flag_seed() + run->first_member;
    if (options.bath_count > 0)
        options.generator = generator_from_flags();
    toda_error error;
    if (run->members == 0) {
        require(toda_stepper_new(run->steppers, run->lattices[0], method, &options, &error),
                &error);
        return;
    }
    require(toda_ensemble_new(&run->ensemble, run->lattices, run->count, method, &options, &error),
            &error);
    for (size_t i = 0; i < run->count; i++)
        run->steppers[i] = toda_ensemble_stepper(run->ensemble, i);
}

static void read_span(simulation *run)
{
    const toda_method *method = toda_stepper_method(run->steppers[0]);
    flag_require("time", "solve");
    run->start = run->clock;
    run->time = flag_number("time", ANY_NUMBER, 0);
    if (!chooses_its_steps(method, toda_stepper_get_options(run->steppers[0])))
        flag_require("dt", method->name);
    double dt = flag_number("dt", NOT_ZERO, 0);
    if (dt < 0 && run->time > run->start && !run->is_resumed)
        fail_usage("--dt is negative, but --time lies ahead");
    run->dt = fabs(dt);
    if (run->dt > 0 && !(fabs(run->time - run->start) / run->dt <= (double)TODA_MAX_STEPS))
        fail_usage("--time and --dt ask for more than the limit of 2^53 steps");
}

static void read_output(simulation *run)
{
    run->table = series_from_flags(run->lattices[0], run->steppers[0]);
    if (run->table.count == 0)
        run->request = profile_from_flags();
    if (run->table.count > 0 || run->members == 0)
        run->plot = figure_path_from_flags();
    run->checkpoint = flag_text("checkpoint", NULL);
    if (run->checkpoint)
        run->save_interval = flag_number("save-every", NOT_NEGATIVE, 60);
    /* The first save comes at once, to show early if it cannot be made. */
    run->last_saved = -INFINITY;
}

static void release(simulation *run)
{
    bool owns_steppers = run->is_resumed || !run->ensemble;
    toda_ensemble_free(run->ensemble);
    for (size_t i = 0; owns_steppers && i < run->count; i++)
        toda_stepper_free(run->steppers[i]);
    for (size_t i = 0; i < run->count; i++)
        toda_lattice_free(run->lattices[i]);
    toda_method_free(run->tangent);
    series_free(&run->table);
    free(run->title);
}

static int simulate(void)
{
    simulation run = {0};
    if (flag_given("resume"))
        simulation_resume(&run, flag_text("resume", NULL));
    else
        start_afresh(&run);
    read_span(&run);
    read_output(&run);
    flags_finish();
    /* Starting a long job a second time must not wipe out what the first had done. */
    if (run.checkpoint && !run.is_resumed && rank_index() == 0 && access(run.checkpoint, F_OK) == 0)
        fail("%s is already there; go on from it with --resume, or remove it", run.checkpoint);
    if (run.checkpoint)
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

static const flag_group problem_flags = {
    "Problem",
    (const flag[]){
        {"data", "NAME|FILE", "a name from 'toda list', or a CSV file", NULL},
        {"time", "T", "the final time, which may be negative", NULL},
        {"method", "M", "a name from 'toda list'; ist and extended are the references", NULL},
        {"dt", "H", "the step; an optional bound for an adaptive method", STEPPER},
        {"baths", "LIST", "Langevin baths SITE:TEMPERATURE:FRICTION; SITE may be all",
         "a method with baths, such as baoab"},
        {"members", "M", "run an ensemble, whose member i has the seed --seed + i", STEPPER},
        {"threads", "N|all", "default: 1 for one chain, all for an ensemble or a reference", NULL},
        {0}}};

static const flag_group output_flags = {
    "Output",
    (const flag[]){
        {"sites", "LO:HI", "the sites to print (default: all but the background)",
         "a state to print, or --observe site-energies or currents"},
        {"view", "NAME", "ab (default), deviation, qp or strain",
         "a state to print, which --observe replaces"},
        {"estimate", NULL, "add a column with each site's error", "--method ist or extended"},
        {"observe", "LIST", "print these observables against time instead of the state", STEPPER},
        {"every", "INTERVAL", "the time between two rows of --observe", "--observe"},
        {"plot", "FILE", "also draw FILE.png or FILE.svg, with gnuplot",
         "one chain, or --observe for an ensemble"},
        {0}}};

static const flag_group checkpoint_flags = {
    "Long runs",
    (const flag[]){
        {"checkpoint", "FILE", "save now and then, at the end, and on SIGINT or SIGTERM", STEPPER},
        {"save-every", "SECONDS", "between two checkpoints (default 60)", "--checkpoint"},
        {"resume", "FILE", "go on from a checkpoint, by default to the same --time", NULL},
        {0}}};

const subcommand solve_command = {
    .name = "solve",
    .summary = "print the state at a time, or observables along the way",
    .usage = "toda solve --data NAME|FILE --time T --method M [--dt H] [--sites LO:HI]\n"
             "       toda solve --resume FILE [--checkpoint FILE] [--time T]",
    .description = "Prints the state at time T as CSV with the columns n,a,b, in digits that read\n"
                   "back exactly.",
    .groups = {&problem_flags, &output_flags, &checkpoint_flags, &stepping_flags, &chain_flags,
               &data_flags},
    .run = solve};
