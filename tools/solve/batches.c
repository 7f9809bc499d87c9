/* Making an ensemble's members, a batch at a time. */
#include <stdlib.h>

#include "common/parallel.h"
#include "common/ranks.h"
#include "common/report.h"
#include "common/signals.h"
#include "common/sites.h"
#include "common/warnings.h"
#include "solve/simulation.h"

/* A rank's share of a batch: enough members to fill the vector lanes of each thread, but few enough
 * for their sites and measurements to take some tens of megabytes. */
enum { MEMBERS_PER_THREAD = 64, VALUES_PER_THREAD = 1 << 20 };

static size_t batch_size(const simulation *run, size_t first)
{
    size_t left = run->members - first;
    if (run->results.table_count == 0)
        return left;
    size_t values = particles_of(run->lattice).count + run->results.width + 1;
    for (size_t i = 0; i < run->results.measured.count; i++)
        values += run->results.measured.items[i].values;
    size_t each = MEMBERS_PER_THREAD;
    while (each > 1 && each * values > VALUES_PER_THREAD)
        each /= 2;
    /* Ranks may have unequal cores, and rank 0 speaks for all. */
    size_t size = rank_index() == 0 ? each * (size_t)thread_count(run->threads) : 0;
    ranks_merge(&size, sizeof size);
    size *= (size_t)rank_count();
    return size < left ? size : left;
}

batch batch_share(size_t first, size_t size)
{
    size_t ranks = (size_t)rank_count(), rank = (size_t)rank_index();
    batch share = {.first = first, .size = size, .own_first = first + size * rank / ranks};
    share.count = first + size * (rank + 1) / ranks - share.own_first;
    share.has_failed = allocate(share.count, sizeof *share.has_failed);
    return share;
}

typedef struct drawing {
    simulation *run;
    batch *members;
    progress meter;
} drawing;

static void draw_member(size_t index, void *context)
{
    drawing *work = context;
    simulation *run = work->run;
    if (signal_caught())
        return;
    toda_lattice **lattice = &work->members->lattices[index];
    toda_error error;
    require(toda_lattice_clone(lattice, run->common, &error), &error);
    simulation_watch_calls(run, *lattice);
    uint64_t member = run->first_member + work->members->own_first + index;
    toda_status status = draw_data(&run->draws, *lattice, member, &error);
    if (status != TODA_STOPPED)
        require(status, &error);
    progress_add(&work->meter, 1);
}

bool batch_draw(simulation *run, size_t first, batch *next)
{
    *next = batch_share(first, batch_size(run, first));
    next->lattices = allocate(next->count, sizeof(toda_lattice *));
    drawing work = {run, next, progress_begin("drawing the members")};
    work.meter.total = (double)next->count;
    run->call_may_stop = true;
    parallel_for(next->count, data_is_random(&run->draws) ? run->threads : 1, draw_member, &work);
    run->call_may_stop = false;
    for (size_t i = 0; i < next->count; i++)
        if (next->lattices[i])
            warnings_of(next->lattices[i]);
    warnings_gather();
    if (!ranks_any(signal_caught()))
        return true;
    batch_free(next);
    return false;
}

void batch_start(simulation *run)
{
    batch *members = &run->current;
    run->start_is_due = true;
    if (members->count == 0)
        return;
    toda_stepper_options options = *toda_stepper_get_options(run->stepper);
    options.threads = run->threads;
    options.seed = simulation_seed(run, &options, members->own_first);
    toda_error error;
    require(toda_ensemble_new(&members->ensemble, members->lattices, members->count, run->method,
                              &options, &error),
            &error);
    const measurement_list *list = &run->results.measured;
    for (size_t i = 0; i < list->count; i++)
        require(toda_ensemble_measure(members->ensemble, &list->items[i].request, &error), &error);
}

void batch_free(batch *members)
{
    toda_ensemble_free(members->ensemble);
    for (size_t i = 0; members->lattices && i < members->count; i++)
        toda_lattice_free(members->lattices[i]);
    free(members->lattices);
    free(members->has_failed);
    *members = (batch){0};
}
