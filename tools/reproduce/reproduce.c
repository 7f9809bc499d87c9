/* toda reproduce */
#include "reproduce/reproduce.h"
#include "common/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/data.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/signals.h"
#include "common/subcommands.h"

/* A segment must end on a step, so that the next goes on as an unbroken run would. */
static void check_axes(const sweep *grid)
{
    for (size_t run = 0; run < grid->count; run++) {
        run_key key = sweep_key(grid, run);
        const toda_method *method = grid->methods.items[key.method];
        double time = grid->times.items[key.time];
        if (!is_paper_data(grid->data.items[key.data]))
            fail_usage("--data: '%s' is not one of the paper's; toda bench takes any",
                       grid->data.items[key.data]);
        if (method->flags & TODA_METHOD_ADAPTIVE)
            fail_usage("--method: %s has no fixed step; toda bench takes any", method->name);
        if (key.time > 0 && time < grid->times.items[key.time - 1])
            fail_usage("--time must rise");
        if (time > PAPER_LAST_TIME)
            fail_usage("--time %g is past the paper's last; toda bench takes any", time);
        if (!step_divides(sweep_dt(grid, key), time))
            fail_usage("--dt %g does not divide --time %g", sweep_dt(grid, key), time);
    }
    if (grid->figure != FIGURE_DT && grid->figure != FIGURE_TIME)
        fail_usage("--figure %s is drawn by toda bench", flag_text("figure", ""));
}

static void read_flags(reproduction *work)
{
    sweep *grid = &work->grid;
    grid->data = flag_word_set("data", PAPER_DATA);
    grid->methods = methods_from_flags(true);
    grid->times = flag_number_set("time", POSITIVE, "1000,2000,5000");
    grid->dts = flag_number_set("dt", POSITIVE, "0.01,0.001,0.0001");
    grid->convention = TODA_CONVENTION_TABLES;
    sweep_read_flags(grid);
    sweep_prepare(grid);
    check_axes(grid);
    work->folder = flag_text("dir", "toda-reproduction");
    size_t references = grid->data.count * grid->times.count;
    work->references = flags_allocate(references, sizeof(toda_reference *));
    work->reference_failed = flags_allocate(references, sizeof(bool));
}

/* The lock ends with the process, however that ends. */
static void claim_folder(const char *folder)
{
    if (mkdir(folder, 0777) != 0 && errno != EEXIST)
        fail("cannot make the folder %s: %s", folder, strerror(errno));
    char *path = text_of("%s/lock", folder);
    int file = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0)
        fail("cannot write %s: %s", path, strerror(errno));
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    if (fcntl(file, F_SETLK, &lock) != 0 && (errno == EACCES || errno == EAGAIN))
        fail("another toda reproduce is running in %s; --score-only can run beside it", folder);
    free(path);
}

static int stop_on_signal(double fraction, void *context)
{
    (void)fraction, (void)context;
    return signal_caught();
}

/* NULL if there is none to be had; the states can be scored another time. */
static const toda_reference *reference_for(reproduction *work, run_key key)
{
    const sweep *grid = &work->grid;
    size_t index = sweep_reference_index(grid, key);
    if (work->references[index] || work->reference_failed[index])
        return work->references[index];
    toda_reference_options options = {.size = sizeof options,
                                      .convention = grid->convention,
                                      .solver = TODA_SOLVER_IST,
                                      .progress = stop_on_signal,
                                      .threads = grid->threads};
    toda_lattice *data = lattice_with_data(grid->data.items[key.data]);
    double time = grid->times.items[key.time];
    toda_error error;
    toda_status status = toda_reference_new(&work->references[index], data, time, &options, &error);
    toda_lattice_free(data);
    work->reference_failed[index] = status != TODA_OK;
    if (status != TODA_OK && status != TODA_STOPPED)
        note("no reference for %s at T = %g: %s", grid->data.items[key.data], time, error.message);
    return work->references[index];
}

/* Scores the segments that any rank has finished since the last call. */
static void score_finished(reproduction *work)
{
    for (size_t segment = 0; segment < work->grid.count && !signal_caught(); segment++) {
        run_result *result = &work->grid.results[segment];
        if (result->state != RUN_PENDING || !segment_has(work, segment, "state"))
            continue;
        const toda_reference *reference = reference_for(work, sweep_key(&work->grid, segment));
        if (!reference)
            continue;
        toda_lattice *lattice = NULL;
        result->seconds = segment_load(work, segment, "state", &lattice, NULL);
        result->score.size = sizeof result->score;
        toda_error error;
        require(toda_reference_score(reference, lattice, &result->score, &error), &error);
        result->state = RUN_SCORED;
        toda_lattice_free(lattice);
    }
}

static void write_cells(const reproduction *work)
{
    char *path = text_of("%s/errors.csv", work->folder);
    draft cells = draft_begin(path);
    FILE *file = fopen(cells.path, "w");
    if (file)
        sweep_write_csv(&work->grid, file);
    if (!file || ferror(file) || fclose(file) != 0)
        fail("cannot write %s: %s", path, strerror(errno));
    draft_place(&cells);
    free(path);
}

static void publish(reproduction *work)
{
    if (rank_index() > 0)
        return;
    score_finished(work);
    if (!signal_caught())
        write_cells(work);
}

/* Returns whether it ran to its end. */
static bool compute(reproduction *work)
{
    if (rank_index() == 0) {
        claim_folder(work->folder);
        file_check_writable(work->grid.plot);
    }
    signals_catch(NULL);
    ranks_any(false); /* The others wait for the folder. */
    publish(work);
    segments_run(work, publish);
    if (ranks_any(signal_caught()))
        return false;
    publish(work);
    return !signal_caught();
}

/* Returns how many runs have no score. */
static size_t report(const sweep *grid)
{
    size_t missing = 0;
    for (size_t run = 0; run < grid->count; run++)
        missing += grid->results[run].state != RUN_SCORED;
    sweep_print(grid);
    flush_output();
    note("%zu of %zu cells are done", 4 * (grid->count - missing), 4 * grid->count);
    if (grid->plot)
        sweep_plot(grid);
    return missing;
}

static int score_only(reproduction *work)
{
    if (access(work->folder, R_OK | X_OK) != 0)
        fail("cannot read the folder %s: %s", work->folder, strerror(errno));
    file_check_writable(work->grid.plot);
    score_finished(work);
    report(&work->grid);
    for (size_t i = 0; i < work->grid.data.count * work->grid.times.count; i++)
        if (work->reference_failed[i])
            return EXIT_FAILURE;
    return EXIT_SUCCESS;
}

static int run(void)
{
    reproduction work = {0};
    read_flags(&work);
    bool is_stepping = !flag_switch("score-only");
    if (is_stepping)
        work.save_interval = flag_number("save-every", NOT_NEGATIVE, 10);
    flags_finish();
    int code = EXIT_SUCCESS;
    if (is_stepping && !compute(&work)) {
        signals_share();
        if (rank_index() == 0)
            note("stopped and saved in %s; the same command goes on from there", work.folder);
        code = signal_exit_code();
    } else if (rank_index() == 0) {
        code = !is_stepping ? score_only(&work) : report(&work.grid) ? EXIT_FAILURE : EXIT_SUCCESS;
    }
    for (size_t i = 0; i < work.grid.data.count * work.grid.times.count; i++)
        toda_reference_free(work.references[i]);
    return code;
}

static const flag_group reproduce_flags = {
    "Flags",
    (const flag[]){
        {"dir", "FOLDER", "where states and errors.csv are kept (default toda-reproduction)", NULL},
        {"threads", "N|all", "threads that share the runs (default all)", NULL},
        {"save-every", "SECONDS", "between checkpoints within a run (default 10)",
         "stepping, which --score-only leaves out"},
        {"score-only", NULL, "score the states that are there, and change nothing", NULL},
        {"data", "LIST", "some of the paper's five", NULL},
        {"method", "LIST", "fixed-step methods (default: the paper's seven)", NULL},
        {"time", "LIST", "rising times up to 5000 (default 1000,2000,5000)", NULL},
        {"dt", "LIST", "steps that divide them (default 0.01,0.001,0.0001)", NULL},
        {"convention", "NAME", "tables (default): the paper's numbers; stated: its text", NULL},
        {"format", "NAME", "table (default) or csv", NULL},
        {"plot", "FILE", "also draw FILE.png, FILE.svg or FILE.pdf, with gnuplot", NULL},
        {"figure", "NAME", "errors against dt or run time: dt or time", "--plot"},
        {0}}};

const subcommand reproduce_command = {
    .name = "reproduce",
    .summary = "compute all 1,260 cells of Bilman and Trogdon's tables",
    .usage = "toda reproduce [--dir FOLDER] [--threads N]",
    .description =
        "Computes the paper's tables, which takes hours of processor time. Cells are added\n"
        "to FOLDER/errors.csv as they finish, the cheapest first. After an interruption or a\n"
        "kill, the same command goes on where it stopped.",
    .groups = {&reproduce_flags},
    .run = run};
