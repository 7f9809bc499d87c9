/* Running a prepared study: its work, with pauses for checkpoints. */
#include <math.h>

#include "core/status.h"
#include "study/course.h"
#include "study/save.h"
#include "study/slices.h"
#include "study/state.h"

/* A run whose first save has failed ends after this many seconds, unless it is about to finish. */
#define SECONDS_OF_GRACE 1.0
#define SECONDS_WORTH_WAITING 10.0

/* The least time from a failed save to the next try, which keeps the messages few. */
#define SECONDS_BEFORE_RETRY 5.0

/* One chain, and a reference, are the work of rank 0 alone. */
static bool is_idle(const toda_study *study)
{
    return study->ranks.own != study->host.calls.rank;
}

static double fraction_done(const toda_study *study)
{
    return study->run ? study->run->fraction : fmax(study->host.overall, 0);
}

/* The call fails if the ranks cannot go on together. `outcome` gets that of the writing. */
static toda_status save(toda_study *study, const char *path, toda_error *outcome, toda_error *error)
{
    todai_bytes parts = {0};
    const toda_status status = study->scan ? todai_scan_gather(study->scan, &parts, error)
                                           : todai_case_gather(study->run, &parts, error);
    *outcome = (toda_error){TODA_OK, ""};
    if (status == TODA_OK && study->ranks.own == 0) {
        todai_host_announce(&study->host, TODA_STAGE_SAVING, fraction_done(study));
        outcome->status = study->scan ? todai_scan_save(study->scan, &parts, path, outcome)
                                      : todai_case_save(study->run, &parts, path, outcome);
    }
    todai_bytes_free(&parts);
    TODAI_TRY(status);
    return todai_ranks_merge(study->ranks, outcome, sizeof *outcome, error);
}

/* A failure to write is reported, and the run goes on. */
static toda_status save_as_planned(toda_study *study, toda_error *error)
{
    todai_saving *plan = &study->saving;
    if (!plan->path)
        return TODA_OK;
    toda_error outcome;
    TODAI_TRY(save(study, plan->path, &outcome, error));
    study->sheet->summary.is_unsaved = outcome.status != TODA_OK;
    plan->has_saved |= outcome.status == TODA_OK;
    plan->last_try = todai_study_clock();
    plan->first_try = fmin(plan->first_try, plan->last_try);
    if (outcome.status != TODA_OK && study->ranks.own == 0) {
        todai_describe(&outcome, outcome.status, "the checkpoint is not saved: %s",
                       outcome.message);
        todai_host_report(&study->host, &outcome);
    }
    return TODA_OK;
}

/* Rank 0 keeps the time. */
static double next_save(const toda_study *study)
{
    const todai_saving *plan = &study->saving;
    if (!plan->path || study->ranks.own > 0)
        return INFINITY;
    return fmax(0,
                plan->last_try + fmax(plan->interval,
                                      study->sheet->summary.is_unsaved ? SECONDS_BEFORE_RETRY : 0));
}

static bool is_hopeless(const toda_study *study)
{
    const double so_far = todai_study_clock() - study->saving.first_try,
                 done = fraction_done(study);
    return !study->saving.has_saved && so_far > SECONDS_OF_GRACE &&
           so_far * (1 - done) > SECONDS_WORTH_WAITING * done;
}

static toda_status report_stop(toda_study *study, toda_error *error)
{
    const char *place = study->run ? todai_case_place(study->run) : "the scan";
    todai_settings_outcome(study->settings, NULL);
    study->host.wants_stop = false;
    if (!study->saving.path || study->sheet->summary.is_unsaved)
        return TODAI_FAIL(error, TODA_STOPPED, "stopped %s", place);
    return TODAI_FAIL(error, TODA_STOPPED, "stopped %s and saved; go on with --resume %s", place,
                      study->saving.path);
}

static toda_status work(toda_study *study, toda_error *error)
{
    enum { STOPS = 1, SAVES = 2, GIVES_UP = 4 };
    /* The first save comes early, to show if it cannot be made. One chain's waits for the first
     * poll, when a series has a row by which the program can tell its output from another run's. */
    bool may_save = !study->run || study->run->members > 0;
    for (toda_status status = TODA_STOPPED;; may_save = true) {
        if (status != TODA_STOPPED)
            return status;
        const bool is_asked = atomic_exchange(&study->host.wants_save, false);
        unsigned char all =
            (study->host.wants_stop ? STOPS : 0) |
            (is_asked || (may_save && todai_study_clock() >= next_save(study)) ? SAVES : 0) |
            (is_hopeless(study) ? GIVES_UP : 0);
        TODAI_TRY(todai_ranks_merge(study->ranks, &all, 1, error));
        if (all & GIVES_UP)
            return TODAI_FAIL(error, TODA_ERROR_IO,
                              "giving up, since the run is long and %s cannot be saved",
                              study->saving.path);
        if (all)
            TODAI_TRY(save_as_planned(study, error));
        if (all & STOPS)
            return TODA_STOPPED;
        const bool is_on_trial = study->saving.path && !study->saving.has_saved;
        const double pause_at =
            fmin(next_save(study), is_on_trial ? todai_study_clock() + SECONDS_OF_GRACE : INFINITY);
        status = study->scan ? todai_scan_advance(study->scan, pause_at, error)
                             : todai_case_advance(study->run, pause_at, error);
    }
}

static toda_status gather_warnings(toda_study *study, toda_error *error)
{
    todai_bytes all = {0};
    if (study->ranks.own > 0)
        todai_put_warnings(&all, &study->host.warnings);
    const toda_status status = todai_ranks_gather(study->ranks, &all, error);
    for (todai_cursor in = {all.data, all.size, false}; status == TODA_OK && in.left > 0;)
        todai_take_warnings(&in, "", &study->host.warnings);
    todai_bytes_free(&all);
    return status;
}

static toda_status finish(toda_study *study, toda_error *error)
{
    TODAI_TRY(save_as_planned(study, error));
    /* A reference has given its rows, and has nothing to go on from. */
    bool stops = todai_host_announce(&study->host, TODA_STAGE_FINISHING, 1) &&
                 !(study->run && study->run->solver);
    TODAI_TRY(todai_ranks_any(study->ranks, &stops, error));
    if (stops)
        return TODA_STOPPED;
    study->is_done = true;
    return study->scan ? todai_scan_publish(study->scan, error)
                       : todai_case_publish(study->run, error);
}

static toda_status run(toda_study *study, toda_error *error)
{
    toda_status status = work(study, error);
    if (status == TODA_OK)
        status = finish(study, error);
    if (status > TODA_STOPPED)
        return status;
    TODAI_TRY(gather_warnings(study, error));
    return status == TODA_STOPPED ? report_stop(study, error) : TODA_OK;
}

toda_status toda_study_run(toda_study *study, toda_error *error)
{
    TODAI_TRY(toda_study_prepare(study, error));
    toda_error *failure = &study->failure;
    if (failure->status <= TODA_STOPPED) {
        study->host.caller = pthread_self();
        study->is_busy = true;
        failure->status = study->is_done || is_idle(study) ? TODA_OK : run(study, failure);
        study->is_busy = false;
    }
    return failure->status ? toda_error_set(error, failure->status, failure->message) : TODA_OK;
}

void toda_study_stop(toda_study *study)
{
    if (study)
        study->host.wants_stop = true;
}

void toda_study_save_soon(toda_study *study)
{
    if (study)
        study->host.wants_save = true;
}

toda_status toda_study_save(toda_study *study, const char *path, toda_error *error)
{
    TODAI_REQUIRE(study, error);
    TODAI_REQUIRE(path, error);
    if (!study->settings || study->is_busy || study->failure.status > TODA_STOPPED)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "only a study that is prepared, at rest and sound can be saved");
    if (study->run && study->run->solver)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED, "a reference has no run to save");
    if (is_idle(study))
        return TODA_OK;
    toda_error outcome;
    study->host.caller = pthread_self();
    study->is_busy = true;
    const toda_status status = save(study, path, &outcome, error);
    study->is_busy = false;
    TODAI_TRY(status);
    return outcome.status ? toda_error_set(error, outcome.status, outcome.message) : TODA_OK;
}
