#include "study/single.h"

#include <math.h>

#include "core/status.h"
#include "study/rows.h"

static int observe(const toda_lattice *lattice, void *context)
{
    todai_case *run = context;
    double *row = run->answer.row;
    row[0] = toda_lattice_time(lattice);
    run->call_may_stop = true;
    toda_status status = todai_observables_read(
        &run->answer.observed, NULL, (todai_probe){lattice, run->stepper}, row + 1, &run->mishap);
    run->call_may_stop = false;
    run->start_is_due = run->is_pausing = status == TODA_STOPPED;
    if (status == TODA_OK)
        status = todai_rows_put(&run->answer, 0, 0, row, &run->mishap);
    if (lattice != run->lattice)
        todai_case_heed(run, lattice);
    run->mishap.status = status;
    return status != TODA_OK;
}

static int poll(const toda_lattice *lattice, void *context)
{
    todai_case *run = context;
    todai_case_heed(run, lattice);
    run->is_pausing =
        todai_case_poll(run, (toda_lattice_time(lattice) - run->start) / (run->time - run->start));
    return run->is_pausing;
}

static int event(const toda_lattice *lattice, double *value, void *run)
{
    return todai_sampling_event(&((const todai_case *)run)->samples, NULL, lattice, value);
}

toda_status todai_single_advance(todai_case *run, toda_error *error)
{
    if (run->had_event)
        return TODA_OK;
    toda_observer observer = run->samples.rule;
    observer.observe = run->answer.observed.count > 0 ? observe : NULL;
    observer.poll = poll;
    observer.event = run->samples.watched.count > 0 ? event : NULL;
    observer.context = run;
    if (!run->start_is_due)
        observer.flags |= TODA_OBSERVER_SKIP_START;
    run->is_pausing = false;
    toda_status status = toda_stepper_advance(run->stepper, run->time, run->dt, &observer, error);
    todai_case_heed(run, run->lattice);
    status = todai_case_outcome(run, status, error);
    run->had_event = status == TODA_STOPPED && !run->is_pausing;
    return run->had_event ? TODA_OK : status;
}

toda_status todai_single_collect(todai_case *run, toda_error *error)
{
    todai_answer *answer = &run->answer;
    const double time = answer->sheet.summary.time = toda_lattice_time(run->lattice);
    if (run->had_event)
        answer->sheet.summary.event_time = time;
    if (run->had_event && !answer->has_event_time)
        todai_case_remark(run, TODA_OK, "the event came at t = %s", todai_spelling(time).text);
    else if (!run->had_event && run->samples.rule.flags & TODA_OBSERVER_STOP_AT_EVENT)
        todai_case_remark(run, TODA_OK, "the event did not come by t = %s",
                          todai_spelling(time).text);
    for (size_t i = 0; i < answer->measured.count; i++)
        TODAI_TRY(toda_stepper_collect(run->stepper, i, answer->tables[i], error));
    TODAI_TRY(todai_rows_put_final(answer, 0, (todai_probe){run->lattice, run->stepper},
                                   run->had_event, error));
    todai_case_heed(run, run->lattice);
    return TODA_OK;
}
