/* A toda_ensemble steps and samples each rank's share. This file keeps the ranks together: they
 * take each sample, and pause, as one. */
#include "study/members.h"

#include <inttypes.h>
#include <math.h>

#include "core/memory.h"
#include "core/status.h"
#include "ensemble/members.h"
#include "study/cohorts.h"
#include "study/rows.h"

/* What a rank tells the others when they meet. One that has finished the cohort says none of the
 * first two. */
enum { FINISHED = 0, STEPPING = 1, AT_SAMPLE = 2, WANTS_PAUSE = 4, WANTS_STOP = 8 };

static uint64_t member_number(const todai_case *run, size_t index)
{
    return run->first_member + run->cohort.own_first + index;
}

static void retire(todai_case *run, size_t index, const toda_error *error)
{
    todai_case_remark(run, error->status, "member %" PRIu64 ": %s", member_number(run, index),
                      error->message);
    run->cohort.has_failed[index] = true;
}

/* A member that its event has stopped has not failed. */
static bool is_sound(todai_case *run, size_t index)
{
    toda_error error;
    if (!run->cohort.has_failed[index] &&
        toda_ensemble_status(run->cohort.ensemble, index, &error) > TODA_STOPPED)
        retire(run, index, &error);
    return !run->cohort.has_failed[index];
}

static todai_gauge *const *gauges_of(const todai_cohort *cohort, size_t index)
{
    return cohort->gauges ? cohort->gauges + index * cohort->gauges_each : NULL;
}

/* Fills a row for each member, with no time if it has no sample. */
static toda_status measure_members(todai_case *run, double *rows, toda_error *error)
{
    const todai_cohort *cohort = &run->cohort;
    for (size_t i = 0; i < cohort->count; i++) {
        double *row = rows + i * run->answer.width;
        const todai_probe at = {toda_ensemble_sample(cohort->ensemble, i),
                                toda_ensemble_stepper(cohort->ensemble, i)};
        row[0] = NAN;
        if (!at.lattice || cohort->has_failed[i]) {
            is_sound(run, i);
            continue;
        }
        if (run->settings.host->wants_stop)
            return TODA_STOPPED;
        toda_error failure;
        const toda_status status = todai_observables_read(
            &run->answer.observed, gauges_of(cohort, i), at, row + 1, &failure);
        if (status == TODA_STOPPED || status == TODA_ERROR_MEMORY || status == TODA_ERROR_CALLBACK)
            return toda_error_set(error, status, failure.message);
        todai_case_heed(run, at.lattice);
        if (status == TODA_OK)
            row[0] = toda_lattice_time(at.lattice);
        else
            retire(run, i, &failure);
    }
    return TODA_OK;
}

static toda_status put_sample(todai_case *run, double *rows, size_t count, toda_error *error)
{
    run->call_may_stop = true;
    const toda_status status = count ? measure_members(run, rows, error) : TODA_OK;
    run->call_may_stop = false;
    if (status > TODA_STOPPED)
        return status;
    bool is_cut_short = status == TODA_STOPPED;
    TODAI_TRY(todai_ranks_any(run->ranks, &is_cut_short, error));
    if (is_cut_short)
        return TODA_STOPPED;
    for (size_t i = 0; i < count; i++, rows += run->answer.width)
        if (!isnan(*rows))
            TODAI_TRY(todai_rows_put(&run->answer, member_number(run, i), run->cohort.samples, rows,
                                     error));
    run->cohort.samples++;
    run->start_is_due = false;
    return todai_rows_deliver(&run->answer, error);
}

/* TODA_STOPPED, with nothing put, if a stop cuts it short on any rank. */
static toda_status take_sample(todai_case *run, bool has_sample, toda_error *error)
{
    const size_t count = has_sample ? run->cohort.count : 0;
    double *rows = todai_allocate(count, run->answer.width * sizeof *rows);
    const toda_status status =
        rows ? put_sample(run, rows, count, error) : TODAI_OUT_OF_MEMORY(error, "a sample");
    todai_free(rows);
    return status;
}

static double overall(const todai_case *run, double of_cohort)
{
    return ((double)(run->cohort.first - run->resumed_member) +
            of_cohort * (double)run->cohort.size) /
           (double)(run->members - run->resumed_member);
}

/* Ranks poll by the clock, and so unequally often. Each turn of this loop is therefore the same
 * exchange, which a rank repeats for as long as it has to wait for the others. A pause is granted
 * only after some work, so that even constant saving gets on. */
static toda_status meet(todai_case *run, unsigned char stage, toda_error *error)
{
    for (;;) {
        const bool wants_pause = todai_case_poll(run, run->fraction);
        unsigned char all = (unsigned char)(stage | (wants_pause ? WANTS_PAUSE : 0) |
                                            (run->settings.host->wants_stop ? WANTS_STOP : 0));
        TODAI_TRY(todai_ranks_merge(run->ranks, &all, 1, error));
        if (!(all & (STEPPING | AT_SAMPLE)))
            return TODA_OK;
        const bool samples = !(all & (STEPPING | WANTS_STOP));
        const toda_status status = samples ? take_sample(run, stage == AT_SAMPLE, error) : TODA_OK;
        if (status > TODA_STOPPED)
            return status;
        run->is_pausing = status == TODA_STOPPED || all & (WANTS_PAUSE | WANTS_STOP);
        if (run->is_pausing && stage == AT_SAMPLE && (!samples || status == TODA_STOPPED))
            todai_ensemble_keep_samples(run->cohort.ensemble);
        if (run->is_pausing)
            return TODA_STOPPED;
        if (stage == STEPPING || (samples && stage == AT_SAMPLE))
            return TODA_OK;
    }
}

static int observe(const toda_ensemble *ensemble, void *context)
{
    (void)ensemble;
    todai_case *run = context;
    run->mishap.status = meet(run, AT_SAMPLE, &run->mishap);
    return run->mishap.status != TODA_OK;
}

static int poll(double fraction, void *context)
{
    todai_case *run = context;
    run->fraction = overall(run, fraction);
    /* One member is enough to tell early of what all have in common, such as the step. */
    todai_case_heed(run, toda_ensemble_lattice(run->cohort.ensemble, 0));
    run->mishap.status = meet(run, STEPPING, &run->mishap);
    return run->mishap.status != TODA_OK;
}

/* The lattice may be a copy of a member's, so the seed of its chain tells whose it is. */
static int event(const toda_lattice *lattice, double *value, void *context)
{
    const todai_case *run = context;
    const todai_cohort *cohort = &run->cohort;
    todai_gauge *const *own = NULL;
    if (cohort->gauges) {
        const uint64_t index = toda_lattice_chain(lattice)->seed -
                               toda_lattice_chain(toda_ensemble_lattice(cohort->ensemble, 0))->seed;
        if (index >= cohort->count)
            return 1;
        own = gauges_of(cohort, (size_t)index) + run->answer.observed.count;
    }
    return todai_sampling_event(&run->samples, own, lattice, value);
}

/* A fault in the program's own function is no property of one member, and must not be saved. */
static toda_status check_callbacks(const todai_case *run, toda_error *error)
{
    toda_error failure;
    for (size_t i = 0; todai_host_has_functions(run->settings.host) && i < run->cohort.count; i++)
        if (toda_ensemble_status(run->cohort.ensemble, i, &failure) == TODA_ERROR_CALLBACK)
            return TODAI_FAIL(error, TODA_ERROR_CALLBACK, "member %" PRIu64 ": %s",
                              member_number(run, i), failure.message);
    return TODA_OK;
}

static toda_status run_cohort(todai_case *run, toda_error *error)
{
    const toda_observer *rule = &run->samples.rule;
    const toda_ensemble_observer observer = {
        .size = sizeof observer,
        .observe = run->answer.observed.count > 0 ? observe : NULL,
        .poll = poll,
        .context = run,
        .interval = rule->interval,
        .per_decade = rule->per_decade,
        .times = rule->times,
        .time_count = rule->time_count,
        .event = run->samples.watched.count > 0 ? event : NULL,
        .flags = rule->flags | (run->start_is_due ? 0 : TODA_OBSERVER_SKIP_START)};
    run->is_pausing = false;
    toda_status status = TODA_OK;
    if (run->cohort.ensemble)
        status = toda_ensemble_advance_observed(run->cohort.ensemble, run->time, run->dt, &observer,
                                                error);
    for (size_t i = 0; i < run->cohort.count; i++)
        todai_case_heed(run, toda_ensemble_lattice(run->cohort.ensemble, i));
    TODAI_TRY(check_callbacks(run, error));
    TODAI_TRY(todai_case_outcome(run, status, error));
    run->fraction = overall(run, 1);
    return meet(run, FINISHED, error);
}

/* `counts` has two for each rank: its failures, and its members whose event did not come. */
static toda_status collect(todai_case *run, size_t (*counts)[2], toda_error *error)
{
    const todai_cohort *cohort = &run->cohort;
    todai_answer *answer = &run->answer;
    for (size_t i = 0; i < cohort->count; i++) {
        const todai_probe at = {toda_ensemble_lattice(cohort->ensemble, i),
                                toda_ensemble_stepper(cohort->ensemble, i)};
        const bool had_event = toda_ensemble_status(cohort->ensemble, i, NULL) == TODA_STOPPED;
        if (is_sound(run, i))
            TODAI_TRY(todai_rows_put_final(answer, member_number(run, i), at, had_event, error));
        todai_case_heed(run, at.lattice);
        counts[run->ranks.own][0] += cohort->has_failed[i];
        counts[run->ranks.own][1] += !cohort->has_failed[i] && !had_event;
    }
    TODAI_TRY(todai_rows_deliver(answer, error));
    for (size_t i = 0; cohort->ensemble && i < answer->measured.count; i++)
        TODAI_TRY(toda_ensemble_collect(cohort->ensemble, i, answer->tables[i], error));
    TODAI_TRY(todai_rows_merge_tables(answer, error));
    return todai_ranks_merge(run->ranks, counts, (size_t)run->ranks.count * sizeof *counts, error);
}

toda_status todai_members_collect(todai_case *run, size_t *failures, toda_error *error)
{
    size_t(*counts)[2] = todai_allocate((size_t)run->ranks.count, sizeof *counts);
    const toda_status status =
        counts ? collect(run, counts, error) : TODAI_OUT_OF_MEMORY(error, "an ensemble");
    for (int rank = 0; status == TODA_OK && rank < run->ranks.count; rank++) {
        *failures += counts[rank][0];
        if (counts[rank][1] > 0 && run->answer.has_event_time)
            todai_warn(run->warnings, TODA_WARNING_OTHER,
                       "the event did not come for every member by t = %s",
                       todai_spelling(run->time).text);
    }
    todai_free(counts);
    return status;
}

/* A checkpoint holds a cohort that has not been collected, so the next is drawn before that. */
static toda_status go_to_next_cohort(todai_case *run, toda_error *error)
{
    todai_cohort next = {0};
    toda_status status = todai_cohort_draw(run, run->cohort.first + run->cohort.size, &next, error);
    if (status == TODA_OK)
        status = todai_members_collect(run, &run->failures, error);
    todai_cohort_free(status == TODA_OK ? &run->cohort : &next);
    TODAI_TRY(status);
    run->cohort = next;
    TODAI_TRY(todai_cohort_start(run, error));
    bool pauses = todai_case_poll(run, run->fraction);
    TODAI_TRY(todai_ranks_any(run->ranks, &pauses, error));
    return pauses ? TODA_STOPPED : TODA_OK;
}

toda_status todai_members_advance(todai_case *run, toda_error *error)
{
    for (;;) {
        TODAI_TRY(run_cohort(run, error));
        if (run->cohort.first + run->cohort.size == run->members)
            return TODA_OK;
        TODAI_TRY(go_to_next_cohort(run, error));
    }
}

double todai_members_time(const todai_case *run)
{
    double time = run->start;
    for (size_t i = 0; i < run->cohort.count; i++) {
        const double own = toda_lattice_time(toda_ensemble_lattice(run->cohort.ensemble, i));
        time = i == 0 || fabs(own - run->time) < fabs(time - run->time) ? own : time;
    }
    return time;
}
