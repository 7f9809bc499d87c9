#include "study/cohorts.h"

#include "core/memory.h"
#include "core/status.h"
#include "core/threads.h"

/* A rank's share of a cohort: enough members to fill the vector lanes of each thread, but few
 * enough for their sites and measurements to take some tens of megabytes. */
enum { MEMBERS_PER_THREAD = 64, VALUES_PER_THREAD = 1 << 20 };

/* A series gives all members' rows at each sample, and a checkpoint may be taken to a later time.
 * Other rows are final, so the program may as well take them cohort by cohort. */
static bool needs_all_at_once(const todai_case *run)
{
    return run->answer.table_count == 0 &&
           (run->answer.observed.count > 0 || run->label || !run->settings.host->calls.row ||
            todai_setting_peek(&run->settings, "checkpoint"));
}

static toda_status choose_size(const todai_case *run, size_t first, size_t *size, toda_error *error)
{
    const size_t left = *size = run->members - first;
    if (needs_all_at_once(run))
        return TODA_OK;
    const size_t values = todai_particles_of(run->lattice).count + run->answer.width + 1 +
                          run->answer.measured.values;
    size_t each = MEMBERS_PER_THREAD;
    while (each > 1 && each * values > VALUES_PER_THREAD)
        each /= 2;
    /* Ranks may have unequal cores, and rank 0 speaks for all. */
    size_t share = run->ranks.own == 0 ? each * (size_t)run->threads : 0;
    TODAI_TRY(todai_ranks_merge(run->ranks, &share, sizeof share, error));
    if (share * (size_t)run->ranks.count < left)
        *size = share * (size_t)run->ranks.count;
    return TODA_OK;
}

toda_status todai_cohort_share(todai_cohort *cohort, todai_ranks ranks, size_t first, size_t size,
                               toda_error *error)
{
    const size_t count = (size_t)ranks.count, own = (size_t)ranks.own;
    *cohort = (todai_cohort){.first = first, .size = size, .own_first = first + size * own / count};
    cohort->count = first + size * (own + 1) / count - cohort->own_first;
    cohort->has_failed = todai_allocate(cohort->count, sizeof *cohort->has_failed);
    return cohort->has_failed ? TODA_OK : TODAI_OUT_OF_MEMORY(error, "an ensemble");
}

typedef struct drawing {
    todai_case *run;
    todai_cohort *cohort;
    atomic_size_t done;
    atomic_bool has_failed;
    toda_error failure; /* the first */
} drawing;

static void draw_member(void *context, size_t index, int thread)
{
    (void)thread;
    drawing *work = context;
    todai_case *run = work->run;
    if (work->has_failed || todai_host_poll(run->settings.host, TODA_STAGE_DRAWING,
                                            (double)work->done / (double)work->cohort->count))
        return;
    toda_error error;
    const toda_status status =
        todai_recipe_make(&run->recipe, run->first_member + work->cohort->own_first + index,
                          todai_case_poll_call, run, &work->cohort->lattices[index], &error);
    if (status > TODA_STOPPED && !atomic_exchange(&work->has_failed, true))
        work->failure = error;
    work->done++;
}

toda_status todai_cohort_draw(todai_case *run, size_t first, todai_cohort *next, toda_error *error)
{
    size_t size;
    TODAI_TRY(choose_size(run, first, &size, error));
    TODAI_TRY(todai_cohort_share(next, run->ranks, first, size, error));
    next->lattices = todai_allocate(next->count, sizeof(toda_lattice *));
    if (!next->lattices)
        return TODAI_OUT_OF_MEMORY(error, "an ensemble");
    drawing work = {.run = run, .cohort = next};
    run->call_may_stop = true;
    todai_parallel_for(run->recipe.is_random ? run->threads : 1, next->count, draw_member, &work);
    run->call_may_stop = false;
    if (work.has_failed)
        return toda_error_set(error, work.failure.status, work.failure.message);
    for (size_t i = 0; i < next->count; i++)
        todai_case_heed(run, next->lattices[i]);
    bool stops = run->settings.host->wants_stop;
    TODAI_TRY(todai_ranks_any(run->ranks, &stops, error));
    return stops ? TODAI_FAIL(error, TODA_STOPPED, "stopped on request") : TODA_OK;
}

toda_status todai_cohort_fit_gauges(todai_case *run, toda_error *error)
{
    todai_cohort *cohort = &run->cohort;
    const todai_observables *series = &run->answer.observed, *watched = &run->samples.watched;
    if (!run->recipe.chains_differ)
        return TODA_OK;
    const size_t each = cohort->gauges_each = series->count + watched->count;
    cohort->gauges = todai_allocate(cohort->count, each * sizeof(todai_gauge *));
    if (!cohort->gauges)
        return TODAI_OUT_OF_MEMORY(error, "an ensemble");
    for (size_t i = 0; i < cohort->count * each; i++) {
        const size_t item = i % each;
        todai_gauge *gauge = (item < series->count ? series->items[item] : watched->items[0]).gauge;
        if (gauge)
            TODAI_TRY(todai_gauge_for(&cohort->gauges[i], gauge,
                                      toda_ensemble_lattice(cohort->ensemble, i / each), error));
    }
    return TODA_OK;
}

toda_status todai_cohort_start(todai_case *run, toda_error *error)
{
    todai_cohort *cohort = &run->cohort;
    run->start_is_due = true;
    if (cohort->count == 0)
        return TODA_OK;
    toda_stepper_options options = *toda_stepper_get_options(run->stepper);
    options.threads = run->threads;
    options.seed = run->needs_seed ? run->recipe.seed + run->first_member + cohort->own_first : 0;
    TODAI_TRY(toda_ensemble_new(&cohort->ensemble, cohort->lattices, cohort->count, run->method,
                                &options, error));
    for (size_t i = 0; run->answer.measured.count > 0 && i < cohort->count; i++)
        TODAI_TRY(todai_asked_begin(&run->answer.measured, run->settings.host,
                                    toda_ensemble_stepper(cohort->ensemble, i), error));
    return todai_cohort_fit_gauges(run, error);
}
