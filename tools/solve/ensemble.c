/* toda solve --members. The library steps and samples each rank's share. This file keeps the ranks
 * together: they take each sample, save and stop as one. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "common/ranks.h"
#include "common/report.h"
#include "common/signals.h"
#include "common/warnings.h"
#include "solve/simulation.h"

/* What a rank tells the others when they meet. One that has finished the batch says none of the
 * first two. */
enum { FINISHED = 0, STEPPING = 1, AT_SAMPLE = 2, WANTS_SAVE = 4, WANTS_STOP = 8 };

static uint64_t member_number(const simulation *run, size_t index)
{
    return run->first_member + run->current.own_first + index;
}

static void retire(simulation *run, size_t index, const toda_error *error)
{
    note("member %" PRIu64 ": %s", member_number(run, index), error->message);
    run->current.has_failed[index] = true;
}

/* A member that its event has stopped has not failed. */
static bool is_sound(simulation *run, size_t index)
{
    if (run->current.has_failed[index])
        return false;
    toda_error error;
    toda_status status = toda_ensemble_status(run->current.ensemble, index, &error);
    if (status != TODA_OK && status != TODA_STOPPED)
        retire(run, index, &error);
    return !run->current.has_failed[index];
}

/* Fills a row for each member, with no time if it has no sample. Returns false on a signal. */
static bool measure_members(simulation *run, double *rows)
{
    const batch *members = &run->current;
    for (size_t i = 0; i < members->count; i++) {
        double *row = rows + i * run->results.width;
        probe at = {toda_ensemble_sample(members->ensemble, i),
                    toda_ensemble_stepper(members->ensemble, i)};
        row[0] = NAN;
        if (!at.lattice || members->has_failed[i]) {
            is_sound(run, i);
            continue;
        }
        toda_error error;
        toda_status status = signal_caught()
                                 ? TODA_STOPPED
                                 : series_measure(&run->results.observed, at, row, &error);
        if (status == TODA_STOPPED)
            return false;
        if (status != TODA_OK) {
            retire(run, i, &error);
            row[0] = NAN;
        }
    }
    return true;
}

/* Returns false, and prints nothing, if a signal cuts it short on any rank. */
static bool take_sample(simulation *run, bool has_sample)
{
    size_t count = has_sample ? run->current.count : 0, width = run->results.width;
    double *rows = allocate(count, width * sizeof *rows);
    run->call_may_stop = true;
    bool is_whole = !has_sample || measure_members(run, rows);
    run->call_may_stop = false;
    if (run->checkpoint.path)
        is_whole = !ranks_any(!is_whole);
    if (is_whole) {
        for (size_t i = 0; i < count; i++)
            if (!isnan(rows[i * width]))
                results_put(&run->results, member_number(run, i), run->current.samples,
                            rows + i * width);
        results_deliver(&run->results);
        run->current.samples++;
        run->start_is_due = false;
    }
    free(rows);
    return is_whole;
}

/* Ranks poll by the clock, and so unequally often. Each call of this is therefore the same
 * exchange, which a rank repeats for as long as it has to wait for the others. Returns whether the
 * run is to stop, in which case it has been saved. */
static bool meet(simulation *run, unsigned char stage)
{
    for (;;) {
        unsigned char all = stage | (signal_caught() ? WANTS_STOP : 0) |
                            (rank_index() == 0 && checkpoint_is_due(run) ? WANTS_SAVE : 0);
        ranks_merge(&all, 1);
        run->is_stopping = all & WANTS_STOP;
        if (all & (WANTS_SAVE | WANTS_STOP))
            checkpoint_save(run);
        if (run->is_stopping || stage == STEPPING || !(all & (STEPPING | AT_SAMPLE)))
            return run->is_stopping;
        if (!(all & STEPPING) && take_sample(run, stage == AT_SAMPLE) && stage == AT_SAMPLE)
            return false;
    }
}

static int observe(const toda_ensemble *ensemble, void *run)
{
    (void)ensemble;
    return meet(run, AT_SAMPLE);
}

static void show_progress(simulation *run, double fraction)
{
    double done = (double)(run->current.first - run->resumed_member);
    simulation_show(run, (done + fraction * (double)run->current.size) /
                             (double)(run->members - run->resumed_member));
}

static int poll(double fraction, void *context)
{
    simulation *run = context;
    show_progress(run, fraction);
    /* One member is enough to tell early of what all have in common, such as the step. */
    if (run->current.lattices)
        warnings_of(run->current.lattices[0]);
    return run->checkpoint.path || run->results.kind == RESULT_SERIES ? meet(run, STEPPING) : 0;
}

static void warn_of_members(const batch *members)
{
    for (size_t i = 0; i < members->count; i++)
        warnings_of(toda_ensemble_lattice(members->ensemble, i));
    warnings_gather();
}

/* Returns false if a signal stopped it. */
static bool run_batch(simulation *run)
{
    const toda_observer *rule = &run->samples.rule;
    toda_ensemble_observer observer = {
        .size = sizeof observer,
        .observe = run->results.kind == RESULT_SERIES ? observe : NULL,
        .poll = poll,
        .context = run,
        .interval = rule->interval,
        .per_decade = rule->per_decade,
        .times = rule->times,
        .time_count = rule->time_count,
        .event = run->samples.watched.count > 0 ? simulation_event : NULL,
        .flags = rule->flags | (run->start_is_due ? 0 : TODA_OBSERVER_SKIP_START)};
    toda_error error;
    toda_status status = run->current.ensemble
                             ? toda_ensemble_advance_observed(run->current.ensemble, run->time,
                                                              run->dt, &observer, &error)
                             : TODA_OK;
    if (run->is_stopping)
        return false;
    require(status, &error);
    show_progress(run, 1);
    output_flush(&run->results.out);
    return !meet(run, FINISHED);
}

/* Takes what is wanted of the finished batch's members, and counts those that failed. */
static void collect_batch(simulation *run)
{
    const batch *members = &run->current;
    results *all = &run->results;
    size_t *failures = allocate((size_t)rank_count(), sizeof *failures);
    for (size_t i = 0; i < members->count; i++) {
        if (is_sound(run, i))
            results_put_final(all, member_number(run, i),
                              (probe){toda_ensemble_lattice(members->ensemble, i),
                                      toda_ensemble_stepper(members->ensemble, i)});
        failures[rank_index()] += members->has_failed[i];
    }
    results_deliver(all);
    warn_of_members(members);
    toda_error error;
    for (size_t i = 0; members->ensemble && i < all->measured.count; i++)
        require(toda_ensemble_collect(members->ensemble, i, all->tables[i], &error), &error);
    if (all->measured.count > 0)
        results_merge_tables(all);
    ranks_merge(failures, (size_t)rank_count() * sizeof *failures);
    for (int rank = 0; rank < rank_count(); rank++)
        run->failures += failures[rank];
    free(failures);
}

/* A checkpoint holds a batch that has not been collected, so the next is drawn before that. */
static bool run_batches(simulation *run)
{
    while (run_batch(run)) {
        size_t following = run->current.first + run->current.size;
        if (following == run->members)
            return true;
        batch next;
        if (!batch_draw(run, following, &next)) {
            checkpoint_save(run);
            return false;
        }
        collect_batch(run);
        batch_free(&run->current);
        run->current = next;
        batch_start(run);
    }
    return false;
}

/* The time of this rank's leading member. */
static double time_reached(const simulation *run)
{
    double time = run->start;
    for (size_t i = 0; i < run->current.count; i++) {
        double own = toda_lattice_time(toda_ensemble_lattice(run->current.ensemble, i));
        time = i == 0 || fabs(own - run->time) < fabs(time - run->time) ? own : time;
    }
    return time;
}

int simulate_ensemble(simulation *run)
{
    run->resumed_member = run->current.first;
    bool is_finished = run_batches(run);
    progress_erase();
    if (!is_finished) {
        warn_of_members(&run->current);
        return checkpoint_report_stop(run, time_reached(run));
    }
    checkpoint_save(run);
    signals_release();
    collect_batch(run);
    if (rank_index() == 0) {
        if (run->failures > 0 && run->results.table_count > 0)
            note("warning: %zu of the %zu members failed, and the means leave them out from then "
                 "on",
                 run->failures, run->members);
        run->results.out.has_failed = run->failures == run->members;
        results_publish(&run->results, run->title, flag_given("until") ? NAN : run->time);
    }
    return run->failures > 0 || run->checkpoint.has_failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
