/* A lattice's life cycle, extent and clock. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "core/memory.h"
#include "core/status.h"
#include "model/chain.h"
#include "state/lattice/anchor.h"
#include "state/lattice/state.h"
#include "state/lattice/variables.h"

todai_span todai_lattice_live_bonds(const toda_lattice *lattice)
{
    return (todai_span){0,
                        (ptrdiff_t)lattice->count - (lattice->model->chain.ends == TODA_ENDS_FREE)};
}

todai_span todai_lattice_live_particles(const toda_lattice *lattice)
{
    return (todai_span){lattice->model->chain.ends == TODA_ENDS_FIXED, (ptrdiff_t)lattice->count};
}

bool todai_lattice_is_standard_toda(const toda_lattice *lattice)
{
    return todai_model_is_standard_toda(lattice->model);
}

static bool lay_out_weights(toda_lattice *lattice)
{
    const toda_chain *chain = &lattice->model->chain;
    if (!(lattice->model->terms & TODAI_TERMS_WEIGHTS))
        return true;
    lattice->inverse_masses = todai_plane_new(lattice->capacity);
    lattice->springs = todai_plane_new(lattice->capacity);
    if (!lattice->inverse_masses || !lattice->springs)
        return false;
    const todai_span particles = todai_lattice_live_particles(lattice);
    for (ptrdiff_t i = particles.from; i < particles.to; i++)
        lattice->inverse_masses[i] = chain->masses ? 1 / chain->masses[i - particles.from] : 1;
    for (ptrdiff_t i = 0; i < todai_lattice_live_bonds(lattice).to; i++)
        lattice->springs[i] = chain->springs ? chain->springs[i] : 1;
    if (chain->ends == TODA_ENDS_PERIODIC) {
        todai_plane_wrap(lattice->inverse_masses, lattice->count, TODAI_PAD);
        todai_plane_wrap(lattice->springs, lattice->count, TODAI_PAD);
    }
    return true;
}

static bool allocate_parts(toda_lattice *lattice)
{
    /* Pads would be most of a short chain's memory, and ensembles hold many. */
    const bool is_short =
        lattice->model->chain.ends != TODA_ENDS_INFINITE && lattice->count <= 8 * TODAI_PAD;
    lattice->pad = is_short ? 0 : TODAI_PAD;
    double *shared = lattice->short_planes =
        is_short ? todai_allocate(3 * lattice->capacity, sizeof *shared) : NULL;
    double **const planes[] = {&lattice->x, &lattice->y, &lattice->next_x};
    for (size_t i = 0; i < sizeof planes / sizeof *planes; i++)
        *planes[i] = !is_short ? todai_plane_new(lattice->capacity)
                     : shared  ? shared + i * lattice->capacity
                               : NULL;
    lattice->next_y = is_short ? NULL : todai_plane_new(lattice->capacity);
    return lattice->x && lattice->y && lattice->next_x && (is_short || lattice->next_y) &&
           lay_out_weights(lattice);
}

/* A lattice with the pattern's model and scalars, and planes of its own, at rest. */
static toda_status build(toda_lattice **result, const toda_lattice *pattern, toda_error *error)
{
    toda_lattice *lattice = todai_allocate_small(1, sizeof *lattice);
    if (!lattice)
        return TODAI_OUT_OF_MEMORY(error, "a lattice");
    *lattice = *pattern;
    todai_model_share(lattice->model);
    lattice->resident = NULL;
    lattice->listener = (todai_listener){0};
    lattice->own_warnings = (toda_warnings){0};
    lattice->warnings = &lattice->own_warnings;
    lattice->inverse_masses = lattice->springs = NULL;
    if (!allocate_parts(lattice)) {
        toda_lattice_free(lattice);
        return TODAI_FAIL(error, TODA_ERROR_MEMORY, "out of memory for a lattice of %zu sites",
                          pattern->count);
    }
    *result = lattice;
    return TODA_OK;
}

toda_status toda_lattice_new(toda_lattice **lattice, const toda_chain *chain, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    *lattice = NULL;
    toda_lattice pattern = {.form = TODA_VIEW_STRAIN, .anchor.pinned = true};
    TODAI_TRY(todai_model_new(&pattern.model, chain, error));
    const toda_ends ends = pattern.model->chain.ends;
    pattern.first =
        ends == TODA_ENDS_PERIODIC || ends == TODA_ENDS_FREE ? 1 : pattern.model->chain.first;
    pattern.count = pattern.model->chain.particles + (ends == TODA_ENDS_FIXED);
    pattern.origin = pattern.first;
    pattern.capacity = (size_t)todai_align_up((int64_t)pattern.count);
    const toda_status status = build(lattice, &pattern, error);
    todai_model_release(pattern.model);
    return status;
}

toda_status toda_lattice_clone(toda_lattice **copy, const toda_lattice *lattice, toda_error *error)
{
    TODAI_REQUIRE(copy, error);
    *copy = NULL;
    TODAI_REQUIRE(lattice, error);
    todai_lattice_refresh(lattice);
    TODAI_TRY(build(copy, lattice, error));
    const ptrdiff_t offset = todai_lattice_offset(lattice);
    const size_t bytes = lattice->count * sizeof(double);
    memcpy((*copy)->x + offset, lattice->x + offset, bytes);
    memcpy((*copy)->y + offset, lattice->y + offset, bytes);
    if (lattice->q_cached)
        memcpy((*copy)->next_x + offset, lattice->next_x + offset, bytes);
    (*copy)->busy = false;
    return TODA_OK;
}

void toda_lattice_free(toda_lattice *lattice)
{
    if (!lattice)
        return;
    todai_lattice_free_planes(lattice);
    todai_plane_free(lattice->springs);
    todai_plane_free(lattice->inverse_masses);
    todai_model_release(lattice->model);
    todai_resident_release(lattice->resident);
    toda_warnings_clear(lattice->warnings);
    todai_free(lattice);
}

toda_status toda_lattice_set_progress(toda_lattice *lattice, toda_progress_fn progress,
                                      void *context, toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    lattice->listener = (todai_listener){progress, context};
    return TODA_OK;
}

const toda_chain *toda_lattice_chain(const toda_lattice *lattice)
{
    return lattice ? &lattice->model->chain : NULL;
}

toda_warnings *toda_lattice_warnings(const toda_lattice *lattice)
{
    return lattice ? lattice->warnings : NULL;
}

static todai_span without_background(const toda_lattice *lattice, todai_span span)
{
    todai_lattice_refresh(lattice);
    const double *x = lattice->x + todai_lattice_offset(lattice);
    const double *y = lattice->y + todai_lattice_offset(lattice);
    const double rest = todai_background(lattice->form);
    while (span.from < span.to && x[span.from] == rest && y[span.from] == 0)
        span.from++;
    while (span.from < span.to && x[span.to - 1] == rest && y[span.to - 1] == 0)
        span.to--;
    return span;
}

static void report(const toda_lattice *lattice, todai_span (*live)(const toda_lattice *),
                   int64_t *first, size_t *count)
{
    todai_span span = lattice ? live(lattice) : (todai_span){0, 0};
    const bool finite = lattice && lattice->model->chain.ends != TODA_ENDS_INFINITE;
    if (lattice && !finite)
        span = without_background(lattice, span);
    if (first)
        *first = lattice && (finite || span.from < span.to) ? lattice->first + span.from : 0;
    if (count)
        *count = (size_t)(span.to - span.from);
}

void toda_lattice_range(const toda_lattice *lattice, int64_t *first, size_t *count)
{
    report(lattice, todai_lattice_live_particles, first, count);
}

void toda_lattice_bonds(const toda_lattice *lattice, int64_t *first, size_t *count)
{
    report(lattice, todai_lattice_live_bonds, first, count);
}

double toda_lattice_time(const toda_lattice *lattice)
{
    return lattice ? lattice->time : NAN;
}

uint64_t toda_lattice_steps(const toda_lattice *lattice)
{
    return lattice ? lattice->steps : 0;
}

toda_status todai_lattice_check_idle(const toda_lattice *lattice, toda_error *error)
{
    if (lattice->busy)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the lattice is being stepped; change it between calls, not from a "
                          "callback");
    return TODA_OK;
}

toda_status toda_lattice_set_clock(toda_lattice *lattice, double time, uint64_t steps,
                                   toda_error *error)
{
    TODAI_REQUIRE(lattice, error);
    TODAI_TRY(todai_lattice_check_idle(lattice, error));
    if (!isfinite(time))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the time is %g; it must be finite", time);
    if (steps > UINT64_C(1) << 62)
        return TODAI_FAIL(error, TODA_ERROR_LIMIT, "%" PRIu64 " steps is past the limit of 2^62",
                          steps);
    todai_lattice_refresh(lattice);
    todai_anchor_pin(lattice);
    lattice->time = time;
    lattice->steps = steps;
    lattice->clock_revision = ++lattice->revision;
    lattice->event_mark = (todai_event_mark){0};
    return TODA_OK;
}
