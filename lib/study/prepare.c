/* From options to a study that is ready to run. */
#include <math.h>
#include <string.h>
#include <sys/stat.h>

#include "core/status.h"
#include "study/plan.h"
#include "study/resume.h"
#include "study/state.h"

static const char *figure_name(size_t index)
{
    static const char *const names[] = {"curves", "map", NULL};
    return names[index];
}

static const char *axes_name(size_t index)
{
    static const char *const names[] = {"none", "x", "y", "xy", NULL};
    return names[index];
}

/* The program acts on these, but only the study knows whether they can have an effect. */
static void check_picture(todai_settings *settings, const todai_sheet *sheet)
{
    const toda_table table = sheet->summary.table;
    const bool has_members = todai_sheet_find(sheet, "member") < sheet->summary.columns;
    if (table == TODA_TABLE_TANGENT_MATRIX || (table == TODA_TABLE_STATE && has_members) ||
        !todai_setting_text(settings, "plot", NULL))
        return;
    if ((table == TODA_TABLE_SERIES || table == TODA_TABLE_CORRELATIONS) &&
        !todai_setting_peek(settings, "scan"))
        todai_setting_choice(settings, "figure", figure_name);
    todai_setting_choice(settings, "log", axes_name);
}

static void check_program_options(todai_settings *settings, const todai_sheet *sheet)
{
    const toda_option *option;
    for (size_t i = 0; (option = toda_option_at(i)); i++)
        if (option->role == TODA_ROLE_PROGRAM && settings->values[i] &&
            !settings->host->calls.handles_files)
            todai_refuse(settings, "--%s would have no effect: this program does not act on it",
                         option->name);
    todai_setting_text(settings, "output", NULL);
    check_picture(settings, sheet);
}

static void protect_other_run(todai_settings *settings, const toda_checkpoint *own,
                              const toda_checkpoint *found, const char *path)
{
    todai_note ours, theirs;
    todai_note_read(&ours, own, todai_setting_peek(settings, "resume"), settings);
    todai_note_read(&theirs, found, path, settings);
    const char *name = todai_note_other_origin(&ours, &theirs);
    if (name)
        todai_refuse_as(settings, TODA_ERROR_IO,
                        "%s holds another run, whose --%s differs; remove it, or save elsewhere",
                        path, name);
}

/* Starting a long job a second time must not wipe out what the first had done. */
static void protect_file(todai_settings *settings, const char *path, const toda_checkpoint *own)
{
    const char *origin = todai_setting_peek(settings, "resume");
    struct stat file, resumed;
    if (stat(path, &file) != 0 || (origin && stat(origin, &resumed) == 0 &&
                                   file.st_dev == resumed.st_dev && file.st_ino == resumed.st_ino))
        return;
    toda_error error;
    toda_checkpoint *checkpoint = NULL;
    if (!origin)
        todai_refuse_as(settings, TODA_ERROR_IO,
                        "%s is already there; go on from it with --resume, or remove it", path);
    else if (toda_checkpoint_open(&checkpoint, path, &error) != TODA_OK)
        todai_refuse_as(settings, error.status, "--checkpoint replaces only a checkpoint, but %s",
                        error.message);
    else
        protect_other_run(settings, own, checkpoint, path);
    toda_checkpoint_free(checkpoint);
}

static void plan_saving(toda_study *study)
{
    todai_settings *settings = study->settings;
    study->saving = (todai_saving){.first_try = NAN, .last_try = -INFINITY};
    if (study->scan || !study->run->solver)
        study->saving.path = todai_setting_text(settings, "checkpoint", NULL);
    if (study->saving.path)
        study->saving.interval =
            todai_setting_number(settings, "save-every", TODAI_NOT_NEGATIVE, 60);
}

static void make_record(toda_study *study)
{
    todai_settings *settings = study->settings;
    todai_bytes lines = {0};
    todai_put_record(&lines, settings, study->scan ? study->scan->kernel : study->run->kernel,
                     study->scan ? study->scan->history : study->run->history);
    TODAI_IF_SOUND(settings, todai_bytes_status(&lines, &settings->failure));
    study->record = todai_settings_allocate(settings, TODAI_NO_OPTION + 3, sizeof(char *));
    todai_cursor in = {lines.data, lines.size, false};
    const char *line;
    for (size_t i = 0; study->record && *(line = todai_cursor_string(&in)); i++)
        study->record[i] = todai_settings_print(settings, "%s", line);
    todai_bytes_free(&lines);
}

/* `checkpoint` is NULL for a new study. */
static toda_status make_work(toda_study *study, const toda_checkpoint *checkpoint,
                             toda_error *error)
{
    todai_settings *given = &study->given;
    const char *path = todai_setting_peek(given, "resume");
    todai_note note = {0};
    if (checkpoint) {
        todai_note_read(&note, checkpoint, path, given);
        const char *name = todai_note_changed(&note, given, TODA_ROLE_ORIGIN);
        if (name)
            todai_refuse(given, "--%s would have no effect: --resume brings its own", name);
        if (todai_is_sound(given))
            todai_note_hand_over(&note, given);
        TODAI_TRY(todai_settings_outcome(given, error));
    }
    if (todai_setting_peek(given, "scan") || note.values[todai_option_index("scan")]) {
        TODAI_TRY(todai_scan_new(&study->scan, given, checkpoint ? &note : NULL, error));
        study->settings = &study->scan->settings;
        study->sheet = &study->scan->sheet;
        study->ranks = study->scan->ranks;
        return TODA_OK;
    }
    TODAI_TRY(todai_case_new(&study->run, given, error));
    study->settings = &study->run->settings;
    study->sheet = &study->run->answer.sheet;
    if (checkpoint)
        todai_case_resume(study->run, checkpoint, &note, path);
    else
        todai_case_plan(study->run);
    study->ranks = study->run->ranks;
    return todai_settings_outcome(study->settings, error);
}

/* `checkpoint` is NULL for a new study. */
static toda_status make_ready(toda_study *study, const toda_checkpoint *checkpoint,
                              toda_error *error)
{
    todai_settings *settings = study->settings;
    todai_setting_text(settings, "resume", NULL);
    check_program_options(settings, study->sheet);
    plan_saving(study);
    TODAI_IF_SOUND(settings, todai_settings_check(settings, &settings->failure));
    if (study->saving.path && study->host.calls.rank == 0)
        protect_file(settings, study->saving.path, checkpoint);
    if (study->run && !checkpoint)
        TODAI_IF_SOUND(settings, todai_case_start(study->run, &settings->failure));
    make_record(study);
    study->sheet->taker = study->host.calls.row ? &study->host : NULL;
    return todai_settings_outcome(settings, error);
}

static toda_status prepare(toda_study *study, toda_error *error)
{
    const char *path = todai_setting_peek(&study->given, "resume");
    toda_checkpoint *checkpoint = NULL;
    if (path)
        TODAI_TRY(toda_checkpoint_open(&checkpoint, path, error));
    toda_status status = make_work(study, checkpoint, error);
    if (status == TODA_OK)
        status = make_ready(study, checkpoint, error);
    toda_checkpoint_free(checkpoint);
    return status;
}

toda_status toda_study_prepare(toda_study *study, toda_error *error)
{
    TODAI_REQUIRE(study, error);
    if (study->is_busy)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the study is at work, and cannot be prepared");
    if (study->settings)
        return TODA_OK;
    study->host.caller = pthread_self();
    study->is_busy = true;
    const toda_status status = prepare(study, error);
    study->is_busy = false;
    if (status == TODA_OK)
        return TODA_OK;
    todai_case_free(study->run);
    todai_scan_free(study->scan);
    study->run = NULL;
    study->scan = NULL;
    study->settings = NULL;
    study->sheet = NULL;
    study->record = NULL;
    study->host.wants_stop = false;
    return status;
}
