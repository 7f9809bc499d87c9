/* toda solve: the program around a toda_study. It writes, draws, shows progress and takes signals.
 */
#include <stdlib.h>

#include "common/data.h"
#include "common/methods.h"
#include "common/progress.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/signals.h"
#include "common/subcommands.h"
#include "solve/picture.h"
#include "solve/table.h"

/* Someone who follows the output sees each row at most this late. */
#define SECONDS_BETWEEN_FLUSHES 0.1

typedef struct sitting {
    toda_study *study;
    description table;
    output out;
    picture drawing;
    progress solving, drawing_members;
    double last_flush;
    size_t warnings_shown;
    int saved_reach; /* reach_of() at the last checkpoint. */
} sitting;

static void show_warnings(sitting *run)
{
    const toda_warnings *list = toda_study_warnings(run->study);
    const char *message;
    while (rank_index() == 0 && (message = toda_warnings_message(list, run->warnings_shown))) {
        note("warning: %s", message);
        run->warnings_shown++;
    }
}

/* 0 while a series has no rows, 1 while they are held back, and 2 once they are in their file. */
static int reach_of(const output *out)
{
    return !out->is_streamed || !out->path || out->mark.written > 0 ? 2 : out->mark.unsent.size > 0;
}

/* Until it has them or their checksum, a checkpoint cannot tell its rows from another run's. */
static void save_first_rows(sitting *run)
{
    if (reach_of(&run->out) <= run->saved_reach)
        return;
    run->saved_reach = reach_of(&run->out);
    toda_study_save_soon(run->study);
}

static int take_row(size_t count, const double *values, void *context)
{
    (void)count;
    sitting *run = context;
    table_write_row(&run->out, &run->table, values);
    picture_add_row(&run->drawing, values);
    save_first_rows(run);
    return 0;
}

static int hear_remark(const toda_error *remark, void *context)
{
    show_warnings(context);
    note("%s", remark->message);
    return 0;
}

static int hear_progress(toda_stage stage, double fraction, void *context)
{
    sitting *run = context;
    show_warnings(run);
    if (stage == TODA_STAGE_WORKING) {
        progress_of_call(fraction, NULL);
    } else if (stage == TODA_STAGE_SAVING) {
        table_mark(&run->out, run->study);
        run->saved_reach = reach_of(&run->out);
    } else if (stage != TODA_STAGE_FINISHING) {
        progress_show(stage == TODA_STAGE_DRAWING ? &run->drawing_members : &run->solving,
                      fraction);
    } else if (!run->out.is_stalled) {
        progress_erase();
        signals_release();
    }
    if (wall_seconds() - run->last_flush >= SECONDS_BETWEEN_FLUSHES) {
        output_flush(&run->out);
        save_first_rows(run);
        run->last_flush = wall_seconds();
    }
    return run->out.is_stalled;
}

static void prepare(sitting *run)
{
    toda_error error;
    toda_study_host host = study_host();
    host.progress = hear_progress;
    host.row = take_row;
    host.report = hear_remark;
    host.context = run;
    require(toda_study_set_host(run->study, &host, &error), &error);
    method_list plugin = plugin_methods();
    for (size_t i = 0; i < plugin.count; i++)
        require(toda_study_add_method(run->study, plugin.items[i], &error), &error);
    figure_path_from_flags();
    if (rank_index() == 0) {
        file_check_writable(flag_peek("output"));
        file_check_writable(flag_peek("plot"));
        if (hdf5_is_name(flag_peek("output")))
            hdf5_check_output(flag_peek("output"));
    }
    give_hdf5_tables(flag_peek("data"));
    run->drawing_members = progress_begin("drawing the members");
    toda_status status = toda_study_prepare(run->study, &error);
    show_warnings(run);
    require(status, &error);
    run->table = describe_study(run->study);
    if (rank_index() > 0)
        return;
    run->out = table_begin(&run->table);
    if (flag_given("resume"))
        table_resume(&run->out, run->study);
    run->drawing = picture_begin(&run->table);
}

static int report_stop(const toda_summary *summary, const toda_error *why)
{
    if (summary->members > 0 || toda_study_get(flags_study(), "scan"))
        signals_share();
    if (summary->is_unsaved)
        return EXIT_FAILURE;
    if (rank_index() == 0)
        note("%s", why->message);
    return signal_exit_code();
}

static int finish(sitting *run, const toda_summary *summary)
{
    if (rank_index() == 0) {
        bool is_scan = recorded(&run->table, "scan") != NULL;
        run->out.has_failed = summary->failures > 0 &&
                              (is_scan ? !run->out.is_open : summary->failures == summary->members);
        output_finish(&run->out);
        if (run->out.is_open)
            picture_draw(&run->drawing, summary->time);
    }
    return summary->failures > 0 || summary->is_unsaved ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int solve(void)
{
    sitting run = {.study = flags_study(), .saved_reach = 2};
    prepare(&run);
    const toda_summary *summary = toda_study_summary(run.study);
    if (flag_given("checkpoint"))
        signals_catch(run.study);
    run.solving = progress_begin("solve");
    toda_error error;
    toda_status status = toda_study_run(run.study, &error);
    progress_erase();
    show_warnings(&run);
    if (status > TODA_STOPPED) {
        output_sync(&run.out);
        require(status, &error);
    }
    int code = status == TODA_STOPPED ? report_stop(summary, &error) : finish(&run, summary);
    signals_release();
    output_free(&run.out);
    picture_free(&run.drawing);
    return code;
}

const subcommand solve_command = {
    .name = "solve",
    .summary = "print the state at a time, or what is measured along the way",
    .usage = "toda solve --data NAME|FILE --time T --method M [--dt H] [--sites LO:HI]\n"
             "       toda solve --resume FILE [--checkpoint FILE] [--time T]",
    .description = "Prints the state at time T as CSV with the columns n,a,b, in digits that read\n"
                   "back exactly; or a time series, averages, correlations or a power spectrum.",
    .groups = {&study_flags},
    .run = solve};
