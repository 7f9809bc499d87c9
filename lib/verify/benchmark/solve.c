/* Chooses a solver, and fills the regions from it. */
#include <math.h>
#include <string.h>
#include <toda/extended.h>
#include <toda/scattering.h>

#include "core/memory.h"
#include "core/status.h"
#include "reference/ring/data.h"
#include "state/lattice/state.h"
#include "verify/benchmark/reference.h"

static toda_status quicker_on_chain(const toda_lattice *data, double span, toda_solver *solver,
                                    toda_error *error)
{
    toda_ring *ring;
    if (toda_ring_new(&ring, data, NULL, NULL) == TODA_ERROR_MEMORY)
        return TODAI_OUT_OF_MEMORY(error, "the ring");
    *solver =
        ring && todai_ring_beats_stepping(ring, span) ? TODA_SOLVER_IST : TODA_SOLVER_EXTENDED;
    toda_ring_free(ring);
    return TODA_OK;
}

toda_status todai_choose_solver(const toda_lattice *data, double span, toda_solver *solver,
                                toda_error *error)
{
    const toda_chain *chain = toda_lattice_chain(data);
    const bool is_infinite = chain->ends == TODA_ENDS_INFINITE;
    const bool scatters = is_infinite && todai_lattice_is_standard_toda(data);
    if (*solver == TODA_SOLVER_QUICKEST && !is_infinite)
        return quicker_on_chain(data, span, solver, error);
    if (*solver == TODA_SOLVER_AUTO || *solver == TODA_SOLVER_QUICKEST)
        *solver = scatters ? TODA_SOLVER_IST : TODA_SOLVER_EXTENDED;
    if (*solver == TODA_SOLVER_IST && !scatters &&
        (is_infinite || chain->potential != TODA_POTENTIAL_TODA))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "inverse scattering serves only the standard Toda potential on the "
                          "infinite lattice, and Toda rings and fixed chains; this chain needs the "
                          "extended reference");
    return TODA_OK;
}

/* Makes room for each region's sites. Outside `reached`, the true solution is background. */
static toda_status allocate_regions(toda_reference *reference, todai_interval reached,
                                    toda_error *error)
{
    for (int region = 0; region < TODAI_REGIONS; region++) {
        todai_truth *truth = &reference->regions[region];
        if (!truth->exists)
            continue;
        if (truth->is_unbounded)
            truth->sites = reached;
        truth->solved = truth->sites;
        if (region == TODA_REGION_SOLITON)
            truth->solved.first = todai_interval_within(reached, truth->sites).first;
        if (region == TODA_REGION_SOLITON_RIGHT)
            truth->solved.end = todai_interval_within(reached, truth->sites).end;
        const size_t count = todai_interval_count(truth->solved);
        truth->values[0] = todai_allocate(count, (TODAI_VARIABLES + 1) * sizeof(double));
        if (!truth->values[0])
            return TODAI_OUT_OF_MEMORY(error, "the reference's values");
        truth->values[1] = truth->values[0] + count;
        truth->estimate = truth->values[1] + count;
    }
    return TODA_OK;
}

/* References to one data, and the part of their progress that the present solve stands for. */
typedef struct batch {
    toda_reference *const *references;
    size_t count;
    const toda_reference_options *options;
    double done, share;
} batch;

static int relay_progress(double fraction, void *context)
{
    const batch *all = context;
    const toda_reference_options *options = all->options;
    return options->progress &&
           options->progress(all->done + all->share * fraction, options->context);
}

static toda_status allocate_by_scattering(const batch *all, const toda_scattering *scattering,
                                          size_t *sites, toda_error *error)
{
    for (size_t i = 0; i < all->count; i++) {
        toda_reference *reference = all->references[i];
        int64_t first;
        size_t count;
        TODAI_TRY(toda_scattering_range(scattering, todai_reference_span(reference), 0, &first,
                                        &count, error));
        TODAI_TRY(
            allocate_regions(reference, (todai_interval){first, first + (int64_t)count}, error));
        for (int region = 0; region < TODAI_REGIONS; region++)
            *sites += todai_interval_count(reference->regions[region].solved);
    }
    return TODA_OK;
}

static toda_status fill_from_scattering(batch *all, const toda_scattering *scattering,
                                        toda_error *error)
{
    size_t sites = 0, done = 0;
    TODAI_TRY(allocate_by_scattering(all, scattering, &sites, error));
    for (size_t i = 0; i < all->count; i++)
        for (int region = 0; region < TODAI_REGIONS; region++) {
            const todai_truth *truth = &all->references[i]->regions[region];
            const size_t count = todai_interval_count(truth->solved);
            if (count == 0)
                continue;
            all->done = (double)done / (double)sites;
            done += count;
            all->share = (double)done / (double)sites - all->done;
            TODAI_TRY(toda_scattering_solve(scattering, todai_reference_span(all->references[i]),
                                            truth->solved.first, count, truth->values[0],
                                            truth->values[1], truth->estimate, error));
        }
    return TODA_OK;
}

static toda_status solve_by_scattering(batch *all, toda_error *error)
{
    const toda_scattering_options settings = {.size = sizeof settings,
                                              .tolerance = all->options->tolerance,
                                              .threads = all->options->threads,
                                              .progress = relay_progress,
                                              .context = all};
    toda_scattering *scattering;
    TODAI_TRY(toda_scattering_new(&scattering, all->references[0]->data, &settings, error));
    const toda_status status = fill_from_scattering(all, scattering, error);
    toda_scattering_free(scattering);
    return status;
}

/* Every region of a finite chain has the same sites. */
static todai_interval chain_sites(const toda_reference *reference)
{
    const todai_truth *chain = &reference->regions[TODA_REGION_CHAIN];
    return chain->exists ? chain->sites : reference->regions[TODA_REGION_WHOLE].sites;
}

/* `room` holds the times, and then x, y and the estimates at all of them. */
static toda_status fill_from_ring(const batch *all, const toda_ring *ring, double *room,
                                  toda_error *error)
{
    const todai_interval sites = chain_sites(all->references[0]);
    const size_t count = todai_interval_count(sites), plane = all->count * count;
    double *rows = room + all->count;
    for (size_t i = 0; i < all->count; i++)
        room[i] = todai_reference_span(all->references[i]);
    TODAI_TRY(toda_ring_solve_times(ring, all->count, room, TODA_VIEW_DEVIATION, sites.first, count,
                                    rows, rows + plane, rows + 2 * plane, error));
    for (size_t i = 0; i < all->count; i++, rows += count) {
        TODAI_TRY(allocate_regions(all->references[i], sites, error));
        for (int region = 0; region < TODAI_REGIONS; region++) {
            const todai_truth *truth = &all->references[i]->regions[region];
            for (size_t part = 0; truth->exists && part <= TODAI_VARIABLES; part++)
                memcpy(truth->values[0] + part * count, rows + part * plane, count * sizeof *rows);
        }
    }
    return TODA_OK;
}

static toda_status solve_by_ring(const batch *all, toda_error *error)
{
    const toda_ring_options settings = {.size = sizeof settings,
                                        .tolerance = all->options->tolerance,
                                        .progress = all->options->progress,
                                        .context = all->options->context,
                                        .threads = all->options->threads};
    toda_ring *ring;
    TODAI_TRY(toda_ring_new(&ring, all->references[0]->data, &settings, error));
    const size_t sites = todai_interval_count(chain_sites(all->references[0]));
    double *room = todai_allocate(all->count, (1 + 3 * sites) * sizeof *room);
    const toda_status status = room ? fill_from_ring(all, ring, room, error)
                                    : TODAI_OUT_OF_MEMORY(error, "the reference's values");
    todai_free(room);
    toda_ring_free(ring);
    return status;
}

static toda_status fill_from_extended(toda_reference *reference, toda_extended *extended,
                                      toda_error *error)
{
    TODAI_TRY(toda_extended_advance(extended, reference->time, error));
    int64_t first;
    size_t count;
    toda_extended_range(extended, &first, &count);
    TODAI_TRY(allocate_regions(reference, (todai_interval){first, first + (int64_t)count}, error));
    for (int region = 0; region < TODAI_REGIONS; region++) {
        const todai_truth *truth = &reference->regions[region];
        TODAI_TRY(toda_extended_get(extended, TODA_VIEW_DEVIATION, truth->solved.first,
                                    todai_interval_count(truth->solved), truth->values[0],
                                    truth->values[1], truth->estimate, error));
    }
    return TODA_OK;
}

/* How far the clock travels from the data through the first `count` times. */
static double path_through(const batch *all, size_t count)
{
    double path = 0, time = toda_lattice_time(all->references[0]->data);
    for (size_t i = 0; i < count; time = all->references[i++]->time)
        path += fabs(all->references[i]->time - time);
    return path;
}

static toda_status solve_by_extended(batch *all, toda_error *error)
{
    const toda_extended_options settings = {.size = sizeof settings,
                                            .threads = all->options->threads,
                                            .tolerance = all->options->tolerance,
                                            .progress = relay_progress,
                                            .context = all};
    toda_extended *extended;
    TODAI_TRY(toda_extended_new(&extended, all->references[0]->data, &settings, error));
    const double path = path_through(all, all->count);
    toda_status status = TODA_OK;
    for (size_t i = 0; i < all->count && status == TODA_OK; i++) {
        all->done += all->share;
        all->share = (path > 0 ? path_through(all, i + 1) / path : 1) - all->done;
        status = fill_from_extended(all->references[i], extended, error);
    }
    toda_extended_free(extended);
    return status;
}

static bool has_sites_of(const toda_lattice *one, const toda_lattice *other)
{
    int64_t first;
    size_t count;
    toda_lattice_range(other, &first, &count);
    for (int64_t n = first - 1; n < first + (int64_t)count; n++) {
        double r[2], p[2];
        if (toda_lattice_get(one, TODA_VIEW_STRAIN, n, 1, &r[0], &p[0], NULL) ||
            toda_lattice_get(other, TODA_VIEW_STRAIN, n, 1, &r[1], &p[1], NULL) || r[0] != r[1] ||
            p[0] != p[1])
            return false;
    }
    return true;
}

/* `doubt` is that of the strains and momenta. */
static toda_status fill_from_state(toda_reference *reference, const toda_lattice *state,
                                   double doubt, toda_error *error)
{
    int64_t first;
    size_t count;
    toda_lattice_range(state, &first, &count);
    TODAI_TRY(allocate_regions(reference, (todai_interval){first, first + (int64_t)count}, error));
    for (int region = 0; region < TODAI_REGIONS; region++) {
        const todai_truth *truth = &reference->regions[region];
        const size_t solved = todai_interval_count(truth->solved);
        TODAI_TRY(toda_lattice_get(state, TODA_VIEW_DEVIATION, truth->solved.first, solved,
                                   truth->values[0], truth->values[1], error));
        for (size_t i = 0; i < solved; i++)
            truth->estimate[i] = doubt * fmax(1, truth->values[0][i] + 0.5) / 2;
    }
    return TODA_OK;
}

static toda_status solve_by_wave(const batch *all, toda_error *error)
{
    const toda_lattice *data = all->references[0]->data;
    const toda_lattice *start = toda_wave_lattice(all->options->wave);
    if (!start)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the reference 'wave' needs a solitary wave or a periodic orbit");
    if (!todai_model_same(data->model, start->model) ||
        data->model->chain.ends != start->model->chain.ends ||
        data->model->chain.particles != start->model->chain.particles ||
        data->time != start->time || !has_sites_of(data, start) || !has_sites_of(start, data))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the data is not the start of the wave");
    const todai_listener listener = {all->options->progress, all->options->context};
    for (size_t i = 0; i < all->count; i++) {
        toda_lattice *state;
        double doubt;
        TODAI_TRY(
            toda_wave_at(all->options->wave, all->references[i]->time, &state, &doubt, error));
        const toda_status status = fill_from_state(all->references[i], state, doubt, error);
        toda_lattice_free(state);
        TODAI_TRY(status);
        TODAI_TRY(todai_report(listener, (double)(i + 1) / (double)all->count, error));
    }
    return TODA_OK;
}

toda_status todai_references_solve(toda_reference *const *references, size_t count,
                                   const toda_reference_options *options, toda_error *error)
{
    batch all = {references, count, options, 0, 0};
    if (options->solver == TODA_SOLVER_WAVE)
        return solve_by_wave(&all, error);
    if (options->solver == TODA_SOLVER_EXTENDED)
        return solve_by_extended(&all, error);
    return toda_lattice_chain(references[0]->data)->ends == TODA_ENDS_INFINITE
               ? solve_by_scattering(&all, error)
               : solve_by_ring(&all, error);
}
