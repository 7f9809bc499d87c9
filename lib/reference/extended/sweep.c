/* One step of both runs, tile by tile. */
#include "core/progress.h"
#include "core/threads.h"
#include "reference/extended/state.h"

/* The witness has a lower order, so the distance between the runs is its truncation error, some
 * 1e4 times the answer's, as the dynamics has amplified it. */
static const int orders[TODAI_RUNS] = {TODAI_TILE_ORDER, TODAI_TILE_ORDER - 4};

/* Short steps have no truncation error, and both runs would round alike. This relative noise in
 * the witness, far above that rounding, keeps the estimate honest. */
#define NOISE 1e-28

/* Relative to the amplitude, tails below this are background. */
#define NEGLIGIBLE 1e-36

static dd with_noise(dd value, uint64_t key)
{
    key *= UINT64_C(0x9e3779b97f4a7c15);
    key = (key ^ key >> 29) * UINT64_C(0xbf58476d1ce4e5b9);
    return dd_add_double(value, value.hi * NOISE * ((double)(key >> 32) * 0x1p-31 - 1));
}

static void set_entry(todai_row *row, int i, dd value)
{
    row->hi[i] = value.hi;
    row->lo[i] = value.lo;
}

static void gather_materials(const toda_extended *extended, todai_toda_tile *tile, int64_t first,
                             int core)
{
    static const todai_material nothing;
    const bool infinite = extended->ends == TODA_ENDS_INFINITE;
    for (int i = 0; i < core + 2 * TODAI_TILE_HALO + 8; i++) {
        const ptrdiff_t entry =
            infinite ? 0 : todai_extended_entry(extended, first - TODAI_TILE_HALO + i);
        const todai_material *material = entry < 0 ? &nothing : &extended->materials[entry];
        for (int k = 0; k < TODAI_PROPERTIES; k++)
            set_entry(&tile->property[k], i, material->property[k]);
    }
}

static const todai_extended_site *site_now(const toda_extended *extended, int64_t n)
{
    static const todai_extended_site background;
    const ptrdiff_t entry = todai_extended_entry(extended, n);
    return entry < 0 ? &background : &extended->now.sites[entry];
}

static void gather(const toda_extended *extended, todai_toda_tile *tile, int run, int64_t first,
                   int core)
{
    for (int i = 0; i < core + 2 * TODAI_TILE_HALO + 8; i++) {
        const todai_extended_site *site = site_now(extended, first - TODAI_TILE_HALO + i);
        set_entry(&tile->r, i, site->r[run]);
        set_entry(&tile->p, i, site->p[run]);
        set_entry(&tile->q, i, site->q[run]);
    }
}

static void set_next(toda_extended *extended, int run, int64_t n, dd r, dd p, dd q)
{
    const bool infinite = extended->ends == TODA_ENDS_INFINITE;
    if (run == TODAI_WITNESS) {
        const uint64_t key = (extended->steps << 32) + 2 * (uint64_t)n;
        r = with_noise(r, key);
        p = with_noise(p, key + 1);
    }
    todai_extended_site *site = &extended->next.sites[n - extended->next.origin];
    site->q[run] = infinite ? dd_of(0) : q;
    site->r[run] = infinite || todai_sites_hold(extended->bonds, n) ? r : dd_of(0);
    site->p[run] = infinite || todai_sites_hold(extended->particles, n) ? p : dd_of(0);
}

static void scatter(toda_extended *extended, const todai_toda_tile *tile, int run, int64_t first,
                    int core)
{
    for (int i = TODAI_TILE_HALO; i < TODAI_TILE_HALO + core; i++)
        set_next(extended, run, first + i - TODAI_TILE_HALO, (dd){tile->r.hi[i], tile->r.lo[i]},
                 (dd){tile->p.hi[i], tile->p.lo[i]}, (dd){tile->q.hi[i], tile->q.lo[i]});
}

static double larger(double a, double b)
{
    return a > b ? a : b;
}

static double size_at(const todai_extended_state *state, int64_t n)
{
    const todai_extended_site *site = &state->sites[n - state->origin];
    return larger(fabs(site->r[TODAI_ANSWER].hi), fabs(site->p[TODAI_ANSWER].hi));
}

static double gap(const dd runs[TODAI_RUNS])
{
    const double size = fabs((runs[0].hi - runs[1].hi) + (runs[0].lo - runs[1].lo));
    return isnan(size) ? INFINITY : size;
}

static void measure(todai_extended_state *next, const todai_extended_state *now)
{
    double amplitude = now->amplitude, distance = now->distance, q_distance = now->q_distance;
    for (int64_t n = next->used.first; n < next->used.end; n++) {
        const todai_extended_site *site = &next->sites[n - next->origin];
        amplitude = larger(amplitude, size_at(next, n));
        distance = larger(distance, larger(gap(site->r), gap(site->p)));
        q_distance = larger(q_distance, gap(site->q));
    }
    next->amplitude = amplitude;
    next->distance = distance;
    next->q_distance = q_distance;
}

static void trim(todai_extended_state *state)
{
    todai_sites *used = &state->used;
    const double negligible = NEGLIGIBLE * state->amplitude;
    while (used->first < used->end && size_at(state, used->first) < negligible)
        used->first++;
    while (used->first < used->end && size_at(state, used->end - 1) < negligible)
        used->end--;
}

/* The tiles from number `first` on. */
typedef struct batch {
    toda_extended *extended;
    dd h;
    size_t first;
} batch;

static void note(todai_workplace *place, int run, todai_step_report report)
{
    const todai_step_report witnessed = {.error = report.error / TODAI_WITNESS_MARGIN};
    place->report = todai_worse_report(place->report, run == TODAI_ANSWER ? report : witnessed);
}

static void step_toda_tile(void *context, size_t index, int thread)
{
    const batch *job = context;
    toda_extended *extended = job->extended;
    todai_workplace *place = &extended->workplaces[thread];
    const int64_t first =
        extended->next.used.first + (int64_t)(job->first + index) * TODAI_TILE_CORE;
    const int64_t left = extended->next.used.end - first;
    const int core = left < TODAI_TILE_CORE ? (int)left : TODAI_TILE_CORE;
    gather_materials(extended, place->room, first, core);
    for (int run = 0; run < TODAI_RUNS; run++) {
        gather(extended, place->room, run, first, core);
        const todai_step_report one = extended->step_tile(
            place->room, core, extended->ends != TODA_ENDS_INFINITE, job->h, orders[run]);
        scatter(extended, place->room, run, first, core);
        note(place, run, one);
    }
}

static void load_states(const toda_extended *extended, const todai_series_tile *tile, int run)
{
    const todai_system *system = tile->system;
    for (ptrdiff_t i = 0; i <= system->width; i++) {
        const todai_extended_site *site =
            site_now(extended, extended->next.used.first + tile->first + i);
        for (int state = TODAI_SERIES_R; state < system->states_end; state++) {
            const dd value = (state == TODAI_SERIES_R   ? site->r
                              : state == TODAI_SERIES_P ? site->p
                                                        : site->q)[run];
            double *row = todai_tile_row(tile, state, 0);
            row[i] = value.hi;
            row[system->stride + i] = value.lo;
        }
    }
}

static void store_states(toda_extended *extended, const todai_series_tile *tile, int run)
{
    const todai_system *system = tile->system;
    for (ptrdiff_t i = tile->own.from; i < tile->own.to; i++) {
        dd ends[TODAI_SERIES_Q + 1] = {{0, 0}};
        for (int state = TODAI_SERIES_R; state < system->states_end; state++) {
            const double *start = todai_tile_row(tile, state, 0) + i,
                         *change = todai_tile_change(tile, state) + i;
            ends[state] =
                dd_add((dd){*start, start[system->stride]}, (dd){*change, change[system->stride]});
        }
        set_next(extended, run, extended->next.used.first + tile->first + i, ends[TODAI_SERIES_R],
                 ends[TODAI_SERIES_P], ends[TODAI_SERIES_Q]);
    }
}

static double last_terms(const todai_series_tile *tile, int order)
{
    double size = 0;
    for (int state = TODAI_SERIES_R; state <= TODAI_SERIES_P; state++)
        for (ptrdiff_t i = tile->own.from; i < tile->own.to; i++)
            size = larger(fabs(todai_tile_row(tile, state, order)[i]), size);
    return size;
}

static void step_general_tile(void *context, size_t index, int thread)
{
    const batch *job = context;
    toda_extended *extended = job->extended;
    const todai_system *system = &extended->system;
    const todai_sites sites = extended->next.used;
    todai_workplace *place = &extended->workplaces[thread];
    const todai_series_tile tile = todai_system_tile(system, (ptrdiff_t)(sites.end - sites.first),
                                                     job->first + index, place->room);
    for (int run = 0; run < TODAI_RUNS; run++) {
        load_states(extended, &tile, run);
        system->expander->expand(&tile, extended->time, job->h, orders[run]);
        store_states(extended, &tile, run);
        note(place, run,
             run == TODAI_ANSWER ? system->expander->judge(&tile, extended->time, job->h)
                                 : (todai_step_report){.error = last_terms(&tile, orders[run])});
    }
}

static toda_status step_tiles(toda_extended *extended, dd h, toda_error *error)
{
    /* A tile takes about a fifth of a millisecond: a few pay for a thread, and a batch of them
     * leaves time to hear a request to stop. */
    enum { TILES_FOR_A_THREAD = 2, BATCH = 512 };
    const ptrdiff_t sites = (ptrdiff_t)(extended->next.used.end - extended->next.used.first);
    const size_t count = extended->materials
                             ? (size_t)(sites + TODAI_TILE_CORE - 1) / TODAI_TILE_CORE
                             : todai_system_tiles(&extended->system, sites);
    const todai_listener listener = {extended->options.progress, extended->options.context};
    for (batch job = {extended, h, 0}; job.first < count; job.first += BATCH) {
        if (job.first > 0)
            TODAI_TRY(todai_report(listener, extended->done, error));
        const int tiles = count - job.first < BATCH ? (int)(count - job.first) : BATCH,
                  most = (tiles + 1) / TILES_FOR_A_THREAD;
        todai_parallel_for(extended->options.threads < most ? extended->options.threads : most,
                           (size_t)tiles, extended->materials ? step_toda_tile : step_general_tile,
                           &job);
    }
    return TODA_OK;
}

toda_status todai_extended_sweep(toda_extended *extended, dd h, todai_step_report *report,
                                 toda_error *error)
{
    const int64_t growth = extended->ends == TODA_ENDS_INFINITE ? TODAI_TILE_HALO : 0;
    const todai_sites sites = {extended->now.used.first - growth, extended->now.used.end + growth};
    TODAI_TRY(todai_extended_reserve(&extended->next, sites, error));
    *report = (todai_step_report){0, 0, 0};
    for (int i = 0; i < extended->options.threads; i++)
        extended->workplaces[i].report = *report;
    TODAI_TRY(step_tiles(extended, h, error));
    for (int i = 0; i < extended->options.threads; i++)
        *report = todai_worse_report(*report, extended->workplaces[i].report);
    measure(&extended->next, &extended->now);
    if (isinf(extended->next.distance + extended->next.q_distance))
        report->error = INFINITY;
    else if (growth)
        trim(&extended->next);
    return TODA_OK;
}
