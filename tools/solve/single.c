/* toda solve on one chain. */
#include <stdlib.h>

#include "common/cells.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/signals.h"
#include "common/warnings.h"
#include "solve/simulation.h"

static int observe(const toda_lattice *lattice, void *context)
{
    simulation *run = context;
    double *row = run->row;
    toda_error error;
    run->call_may_stop = true;
    toda_status status =
        series_measure(&run->results.observed, (probe){lattice, run->stepper}, row, &error);
    run->call_may_stop = false;
    run->start_is_due = run->is_stopping = status == TODA_STOPPED;
    if (run->is_stopping)
        return 1;
    if (status != TODA_OK)
        output_flush(&run->results.out);
    require(status, &error);
    results_put(&run->results, 0, 0, row);
    return 0;
}

static int poll(const toda_lattice *lattice, void *context)
{
    simulation *run = context;
    simulation_show(run, (toda_lattice_time(lattice) - run->start) / (run->time - run->start));
    warnings_of(lattice);
    run->is_stopping = signal_caught() != 0;
    if (!run->is_stopping && checkpoint_is_due(run))
        checkpoint_save(run);
    return run->is_stopping;
}

static toda_status advance(simulation *run, toda_error *error)
{
    toda_observer observer = run->samples.rule;
    observer.observe = run->results.kind == RESULT_SERIES ? observe : NULL;
    observer.poll = poll;
    observer.event = run->samples.watched.count > 0 ? simulation_event : NULL;
    observer.context = run;
    if (!run->start_is_due)
        observer.flags |= TODA_OBSERVER_SKIP_START;
    toda_status status = toda_stepper_advance(run->stepper, run->time, run->dt, &observer, error);
    output_flush(&run->results.out);
    progress_erase();
    warnings_of(run->lattice);
    return status;
}

static void publish(simulation *run)
{
    results *all = &run->results;
    toda_error error;
    for (size_t i = 0; i < all->measured.count; i++)
        require(toda_stepper_collect(run->stepper, i, all->tables[i], &error), &error);
    results_put_final(all, 0, (probe){run->lattice, run->stepper});
    warnings_of(run->lattice);
    results_publish(all, run->title, toda_lattice_time(run->lattice));
}

int simulate_single(simulation *run)
{
    if (rank_index() > 0)
        return EXIT_SUCCESS;
    toda_error error;
    toda_status status = advance(run, &error);
    if (status != TODA_STOPPED)
        require(status, &error);
    checkpoint_save(run);
    double time = toda_lattice_time(run->lattice);
    if (run->is_stopping || run->results.out.is_stalled)
        return checkpoint_report_stop(run, time);
    signals_release();
    if (status == TODA_STOPPED)
        note("the event came at t = %s", plain_number(time).text);
    else if (run->samples.rule.flags & TODA_OBSERVER_STOP_AT_EVENT)
        note("the event did not come by t = %s", plain_number(time).text);
    publish(run);
    return run->checkpoint.has_failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
