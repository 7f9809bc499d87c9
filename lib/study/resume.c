#include "study/resume.h"

#include <math.h>
#include <string.h>
#include <toda/tangent.h>

#include "core/memory.h"
#include "core/status.h"
#include "study/cohorts.h"
#include "study/plan.h"
#include "study/stepping.h"
#include "study/words.h"

#define TANGENT_PREFIX "tangent-"

typedef struct resuming {
    todai_case *run;
    todai_settings *settings;
    const toda_checkpoint *checkpoint;
    const todai_note *note;
    const char *name;
    bool asks_anew; /* whether it is asked another question than the saved one */
    toda_restore_options options;
} resuming;

static const char *changed(const resuming *from, toda_option_role role)
{
    return todai_note_changed(from->note, from->settings, role);
}

static const char *saved_value(const resuming *from, const char *option)
{
    return from->note->values[todai_option_index(option)];
}

static void refuse_mismatch(const resuming *from, const char *what)
{
    todai_refuse_as(from->settings, TODA_ERROR_FORMAT,
                    "%s: the note of toda solve does not match the %s", from->name, what);
}

/* Sums that have been gathered can only be continued as they were begun. */
static void refuse_changes(const resuming *from, bool has_cohorts)
{
    const todai_note *note = from->note;
    const char *name;
    if (has_cohorts && (name = changed(from, TODA_ROLE_QUESTION)))
        todai_refuse(from->settings,
                     "--%s cannot change: the checkpoint holds only one cohort of the members",
                     name);
    if (note->cohort_first > 0 && (name = changed(from, TODA_ROLE_SPAN)))
        todai_refuse(
            from->settings,
            "--%s cannot change: earlier members have finished, and only their sums remain", name);
    for (int role = TODA_ROLE_DETAIL; role <= TODA_ROLE_SHAPE && note->rest.left > 0; role++)
        if (!from->asks_anew && (name = changed(from, (toda_option_role)role)))
            todai_refuse(from->settings,
                         "--%s cannot change: the checkpoint holds sums that were begun without it",
                         name);
}

static void inherit(const resuming *from)
{
    todai_settings *settings = from->settings;
    const bool has_new_samples = changed(from, TODA_ROLE_SAMPLES) ||
                                 (from->asks_anew && (from->note->rest.left > 0 ||
                                                      !todai_setting_peek(settings, "observe")));
    const toda_option *option;
    for (size_t i = 0; (option = toda_option_at(i)); i++) {
        const toda_option_role role = option->role;
        const bool is_replaced = role == TODA_ROLE_SAMPLES ? has_new_samples
                                 : role == TODA_ROLE_QUESTION || role == TODA_ROLE_DETAIL
                                     ? from->asks_anew
                                     : role >= TODA_ROLE_SITTING;
        if (role == TODA_ROLE_NAMES)
            todai_keep_definitions(settings, from->note->values[i]);
        else if (from->note->values[i] && !is_replaced)
            todai_settings_inherit(settings, i, from->note->values[i]);
    }
    const size_t count = toda_checkpoint_members(from->checkpoint);
    if (count > 1)
        todai_settings_inherit(settings, todai_option_index("members"),
                               todai_spelling((double)count).text);
}

static void find_method(const resuming *from)
{
    todai_case *run = from->run;
    todai_settings *settings = from->settings;
    const char *name = toda_checkpoint_method(from->checkpoint);
    if (!*name)
        todai_refuse_as(settings, TODA_ERROR_FORMAT,
                        "the checkpoint holds a lattice without a stepper, so there is no run to "
                        "resume");
    if ((run->method = todai_method_if_known(settings, name)))
        return;
    const size_t prefix = strlen(TANGENT_PREFIX);
    const toda_method *splitting = strncmp(name, TANGENT_PREFIX, prefix) == 0
                                       ? todai_method_if_known(settings, name + prefix)
                                       : NULL;
    toda_error error;
    const toda_status status = splitting ? toda_method_tangent(&run->tangent, splitting, &error)
                                         : toda_method_tangent_named(&run->tangent, name, &error);
    if (status != TODA_OK && (splitting || status == TODA_ERROR_MEMORY))
        todai_refuse_as(settings, status, "%s", error.message);
    else if (status != TODA_OK)
        todai_refuse_as(settings, TODA_ERROR_UNKNOWN_NAME,
                        "the checkpoint's method '%s' is not built in; load it with --plugin",
                        name);
    run->method = run->tangent;
}

static toda_restore_options restore_options(const resuming *from)
{
    todai_host *host = from->settings->host;
    toda_restore_options options = {.size = sizeof options,
                                    .method = from->run->method,
                                    .kernel = todai_read_kernel(from->settings),
                                    .threads = from->run->members > 0 ? 1 : from->run->threads,
                                    .measure = todai_measure_for_study,
                                    .measure_context = host};
    const toda_chain *chain = toda_lattice_chain(host->lattice);
    if (chain) {
        options.callback = chain->callback;
        options.context = chain->context;
        options.hook = chain->hook;
        options.hook_context = chain->hook_context;
    }
    return options;
}

/* Members that are each made anew have no common state. */
static void restore_recipe(const resuming *from)
{
    todai_case *run = from->run;
    todai_settings *settings = from->settings;
    const todai_cursor common = from->note->common;
    if (common.left == 0) {
        todai_recipe_read(&run->recipe, settings, NULL);
        return;
    }
    toda_checkpoint *state = NULL;
    TODAI_IF_SOUND(settings,
                   toda_checkpoint_parse(&state, common.next, common.left, &settings->failure));
    TODAI_IF_SOUND(settings, toda_checkpoint_restore(&run->recipe.common, NULL, state,
                                                     &from->options, &settings->failure));
    toda_checkpoint_free(state);
    run->recipe.chain = *toda_lattice_chain(run->lattice);
    todai_recipe_read_draws(&run->recipe, settings);
}

static void restore_cohort(const resuming *from)
{
    todai_case *run = from->run;
    todai_settings *settings = from->settings;
    const todai_note *note = from->note;
    todai_cohort *cohort = &run->cohort;
    const size_t size = toda_checkpoint_members(from->checkpoint), end = note->cohort_first + size;
    if (end > run->members ||
        (end < run->members ? note->format < 3 && !note->common.left : note->common.left > 0))
        refuse_mismatch(from, "members");
    TODAI_IF_SOUND(settings, todai_cohort_share(cohort, run->ranks, note->cohort_first, size,
                                                &settings->failure));
    cohort->samples = from->asks_anew || !note->rest.left ? 0 : note->cohort_samples;
    run->failures = note->earlier_failures;
    run->resumed_member = cohort->first;
    if (end < run->members)
        restore_recipe(from);
    run->recipe.chains_differ =
        !settings->host->lattice && todai_chain_has_draws(toda_lattice_chain(run->lattice));
    toda_restore_options options = from->options;
    options.threads = run->threads;
    if (cohort->count > 0)
        TODAI_IF_SOUND(settings,
                       toda_checkpoint_restore_ensemble(
                           &cohort->ensemble, from->checkpoint, cohort->own_first - cohort->first,
                           cohort->count, &options, &settings->failure));
    for (size_t i = 0; cohort->ensemble && i < cohort->count; i++)
        toda_lattice_set_progress(toda_ensemble_lattice(cohort->ensemble, i), todai_case_poll_call,
                                  run, NULL);
}

/* Leaves the cohort with lattices of its own and no ensemble, to be started afresh. */
static toda_status take_lattices(todai_case *run, toda_error *error)
{
    todai_cohort *cohort = &run->cohort;
    cohort->lattices = todai_allocate(cohort->count, sizeof(toda_lattice *));
    if (!cohort->lattices)
        return TODAI_OUT_OF_MEMORY(error, "an ensemble");
    for (size_t i = 0; i < cohort->count; i++) {
        TODAI_TRY(toda_lattice_clone(&cohort->lattices[i],
                                     toda_ensemble_lattice(cohort->ensemble, i), error));
        toda_lattice_set_progress(cohort->lattices[i], todai_case_poll_call, run, NULL);
    }
    toda_ensemble_free(cohort->ensemble);
    cohort->ensemble = NULL;
    return TODA_OK;
}

/* A run without tangent vectors gets them here, if its new question needs them. */
static void restore_stepping(const resuming *from)
{
    todai_case *run = from->run;
    todai_settings *settings = from->settings;
    toda_stepper *plain = run->stepper;
    const bool gains_tangents = from->asks_anew && !run->tangent &&
                                (run->tangent = todai_read_tangent_method(settings, run->method));
    toda_stepper_options options = *toda_stepper_get_options(plain);
    todai_plan_seed(run, &options);
    if (!gains_tangents)
        return;
    run->method = run->tangent;
    run->stepper = NULL;
    TODAI_IF_SOUND(settings, toda_stepper_new(&run->stepper, run->lattice, run->method, &options,
                                              &settings->failure));
    toda_stepper_free(plain);
    if (run->cohort.count > 0)
        TODAI_IF_SOUND(settings, take_lattices(run, &settings->failure));
}

static toda_status go_on_measuring(const resuming *from, toda_error *error)
{
    todai_case *run = from->run;
    todai_answer *answer = &run->answer;
    if (!todai_asked_continue(&answer->measured, run->stepper)) {
        refuse_mismatch(from, "measurements");
        return TODA_ERROR_FORMAT;
    }
    for (size_t i = 0; i < run->cohort.count; i++)
        todai_asked_adopt(&answer->measured, toda_ensemble_stepper(run->cohort.ensemble, i));
    todai_cursor tables = from->note->rest, rows = from->note->rows;
    for (size_t i = 0; run->ranks.own == 0 && i < answer->table_count && tables.left > 0; i++)
        TODAI_TRY(todai_cursor_statistics(&tables, answer->tables[i], error));
    /* Rows of other columns than the present ones are of no use. */
    if (rows.left > 0 && answer->sheet.summary.is_streamed && run->ranks.own == 0 &&
        !changed(from, TODA_ROLE_SHAPE) && !changed(from, TODA_ROLE_DETAIL))
        todai_cursor_numbers(&rows, answer->sheet.summary.columns, &answer->sheet.rows);
    if (rows.is_malformed) {
        refuse_mismatch(from, "columns");
        return TODA_ERROR_FORMAT;
    }
    return todai_sheet_status(&answer->sheet, error);
}

static toda_status restore_answer(const resuming *from, toda_error *error)
{
    todai_case *run = from->run;
    todai_host *host = from->settings->host;
    if (run->cohort.lattices)
        return todai_cohort_start(run, error);
    if (run->members > 0)
        TODAI_TRY(todai_cohort_fit_gauges(run, error));
    if (!from->asks_anew)
        return go_on_measuring(from, error);
    for (size_t i = 0; i < run->cohort.count; i++)
        TODAI_TRY(todai_asked_begin(&run->answer.measured, host,
                                    toda_ensemble_stepper(run->cohort.ensemble, i), error));
    return todai_asked_begin(&run->answer.measured, host, run->stepper, error);
}

/* Whether the steps so far are those of a run that had been given the present time at its start. */
static bool steps_are_the_same(const resuming *from)
{
    const todai_case *run = from->run;
    const char *time = saved_value(from, "time"), *dt = saved_value(from, "dt");
    if (!changed(from, TODA_ROLE_SPAN))
        return true;
    const char *new_dt = todai_setting_peek(from->settings, "dt");
    if (!time || (new_dt && (!dt || strcmp(dt, new_dt) != 0)) ||
        todai_chooses_its_steps(run->method, toda_stepper_get_options(run->stepper)))
        return false;
    const double steps = run->start / run->dt;
    return fabs(run->time) >= fabs(run->start) && run->time * run->start >= 0 &&
           fabs(steps - round(steps)) <= 1e-14 * fabs(steps);
}

static const char *tell_history(const resuming *from)
{
    const todai_note *note = from->note;
    todai_settings *settings = from->settings;
    const char *kernel = saved_value(from, "kernel"), *time = saved_value(from, "time"),
               *dt = saved_value(from, "dt");
    const todai_digits start = todai_spelling(from->run->start);
    if (note->format < 3)
        return todai_settings_print(settings,
                                    "resumed at t = %s from %s, which does not say how it was made",
                                    start.text, from->name);
    bool is_unbroken = steps_are_the_same(from) &&
                       !todai_setting_peek(settings, "until") == !saved_value(from, "until") &&
                       kernel && strcmp(kernel, toda_kernel_name(from->run->kernel)) == 0;
    for (int role = TODA_ROLE_QUESTION; role <= TODA_ROLE_SHAPE; role++)
        is_unbroken = is_unbroken && !changed(from, (toda_option_role)role);
    if (is_unbroken)
        return note->history ? todai_settings_print(settings, "%s", note->history) : NULL;
    return todai_settings_print(
        settings, "%s%sresumed at t = %s with other options, after --time %s%s%s --kernel %s",
        note->history ? note->history : "", note->history ? "; " : "", start.text,
        time ? time : "?", dt ? " --dt " : "", dt ? dt : "", kernel ? kernel : "?");
}

/* Release 1.1 kept no checksum of the command's output. In its place the command gets the last row
 * that the saved state would give, between that release's count and its unsent rows. */
static toda_status hand_over_old_mark(const resuming *from, toda_error *error)
{
    todai_case *run = from->run;
    todai_answer *answer = &run->answer;
    todai_bytes *mark = &from->settings->host->note;
    const size_t last = run->cohort.count - 1;
    const todai_probe at = run->members
                               ? (todai_probe){toda_ensemble_lattice(run->cohort.ensemble, last),
                                               toda_ensemble_stepper(run->cohort.ensemble, last)}
                               : (todai_probe){run->lattice, run->stepper};
    mark->size = 0;
    todai_bytes_put_string(mark, from->note->written);
    if (answer->sheet.summary.is_streamed && at.lattice && *from->note->written != '-' &&
        todai_observables_read(&answer->observed, NULL, at, answer->cells + 1 + !!run->members,
                               NULL) == TODA_OK) {
        answer->cells[0] = toda_lattice_time(at.lattice);
        if (run->members)
            answer->cells[1] = (double)(run->first_member + last);
        for (size_t i = 0; i < answer->sheet.summary.columns; i++) {
            const todai_digits cell = todai_spelling(answer->cells[i]);
            todai_bytes_append(mark, cell.text, strlen(cell.text));
            todai_bytes_append(mark, " ", 1);
        }
    }
    todai_bytes_put_string(mark, "");
    todai_bytes_append(mark, from->note->program.next, from->note->program.left);
    return todai_bytes_settle(mark, 0, error);
}

void todai_case_resume(todai_case *run, const toda_checkpoint *checkpoint, const todai_note *note,
                       const char *name)
{
    todai_settings *settings = &run->settings;
    toda_error *error = &settings->failure;
    resuming from = {run, settings, checkpoint, note, name, false, {0}};
    from.asks_anew = changed(&from, TODA_ROLE_QUESTION) != NULL;
    run->answer.sheet.summary.asks_anew = from.asks_anew;
    inherit(&from);
    todai_plan_size(run);
    refuse_changes(&from,
                   note->cohort_first > 0 || toda_checkpoint_members(checkpoint) < run->members);
    find_method(&from);
    from.options = restore_options(&from);
    TODAI_IF_SOUND(settings, toda_checkpoint_restore(&run->lattice, &run->stepper, checkpoint,
                                                     &from.options, error));
    if (todai_is_sound(settings) && run->members > 0)
        restore_cohort(&from);
    if (todai_is_sound(settings))
        restore_stepping(&from);
    if (!todai_is_sound(settings))
        return;
    const toda_measurement *first = toda_stepper_measurement(run->stepper, 0);
    todai_plan_work(run, name,
                    first && !from.asks_anew ? first->start : toda_lattice_time(run->lattice));
    run->history = tell_history(&from);
    TODAI_IF_SOUND(settings, restore_answer(&from, error));
    run->start_is_due = note->start_is_due;
    if (note->written)
        TODAI_IF_SOUND(settings, hand_over_old_mark(&from, error));
}
