/* One step of both runs, tile by tile. */
#include "core/status.h"
#include "core/threads.h"
#include "extended/state.h"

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

static void gather(const toda_extended *extended, todai_tile *tile, int run, int64_t first,
                   int core)
{
    static const todai_extended_site background;
    static const todai_material nothing;
    for (int i = 0; i < core + 2 * TODAI_TILE_HALO + 8; i++) {
        const ptrdiff_t entry = todai_extended_entry(extended, first - TODAI_TILE_HALO + i);
        const todai_extended_site *site = entry < 0 ? &background : &extended->now.sites[entry];
        set_entry(&tile->r, i, site->r[run]);
        set_entry(&tile->p, i, site->p[run]);
        if (extended->materials && run == TODAI_ANSWER) {
            const todai_material *material = entry < 0 ? &nothing : &extended->materials[entry];
            set_entry(&tile->inverse_mass, i, material->inverse_mass);
            set_entry(&tile->spring, i, dd_of(material->spring));
        }
    }
}

static void scatter(toda_extended *extended, const todai_tile *tile, int run, int64_t first,
                    int core)
{
    const bool infinite = extended->ends == TODA_ENDS_INFINITE;
    for (int i = TODAI_TILE_HALO; i < TODAI_TILE_HALO + core; i++) {
        const int64_t n = first + i - TODAI_TILE_HALO;
        dd r = {tile->r.hi[i], tile->r.lo[i]}, p = {tile->p.hi[i], tile->p.lo[i]};
        if (run == TODAI_WITNESS) {
            const uint64_t key = (extended->steps << 32) + 2 * (uint64_t)n;
            r = with_noise(r, key);
            p = with_noise(p, key + 1);
        }
        todai_extended_site *site = &extended->next.sites[n - extended->next.origin];
        site->r[run] = infinite || todai_sites_hold(extended->bonds, n) ? r : dd_of(0);
        site->p[run] = infinite || todai_sites_hold(extended->particles, n) ? p : dd_of(0);
    }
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
    return fabs((runs[0].hi - runs[1].hi) + (runs[0].lo - runs[1].lo));
}

static void measure(todai_extended_state *next, const todai_extended_state *now)
{
    double amplitude = now->amplitude, distance = now->distance;
    for (int64_t n = next->used.first; n < next->used.end; n++) {
        const todai_extended_site *site = &next->sites[n - next->origin];
        amplitude = larger(amplitude, size_at(next, n));
        distance = larger(distance, larger(gap(site->r), gap(site->p)));
    }
    next->amplitude = amplitude;
    next->distance = distance;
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

toda_status todai_extended_sweep(toda_extended *extended, dd h, todai_tile_report *report,
                                 toda_error *error)
{
    const int64_t growth = extended->ends == TODA_ENDS_INFINITE ? TODAI_TILE_HALO : 0;
    const todai_sites sites = {extended->now.used.first - growth, extended->now.used.end + growth};
    TODAI_TRY(todai_extended_reserve(&extended->next, sites, error));

    double tail = 0, exponent = 0;
#pragma omp parallel for num_threads(extended->options.threads)                                    \
    reduction(max                                                                                  \
              : tail, exponent) if (extended->options.threads > 1 &&                               \
                                    sites.end - sites.first > TODAI_TILE_CORE)
    for (int64_t first = sites.first; first < sites.end; first += TODAI_TILE_CORE) {
        todai_tile *tile = &extended->tiles[todai_thread_index()];
        const int core =
            sites.end - first < TODAI_TILE_CORE ? (int)(sites.end - first) : TODAI_TILE_CORE;
        for (int run = 0; run < TODAI_RUNS; run++) {
            gather(extended, tile, run, first, core);
            const todai_tile_report one =
                extended->step_tile(tile, core, &extended->law, h, orders[run]);
            scatter(extended, tile, run, first, core);
            if (run == TODAI_ANSWER || isinf(one.tail)) {
                tail = larger(tail, one.tail);
                exponent = larger(exponent, one.exponent);
            }
        }
    }
    *report = (todai_tile_report){tail, exponent};
    measure(&extended->next, &extended->now);
    if (growth)
        trim(&extended->next);
    return TODA_OK;
}
