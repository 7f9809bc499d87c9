#include "steppers/methods/tiled/tiles.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

#include "core/memory.h"
#include "core/status.h"
#include "core/threads.h"
#include "kernels/float_mode.h"

enum {
    MARGIN = 64, /* what a sweep may read outside a work array */
    SHORTEST_TILE = 512,
    LONG_TILE = 8192, /* fits any second-level cache */
    /* Fewer site-steps than this are done before threads would wake. */
    THREADED_WORK = 600000
};

static ptrdiff_t cache_entries(void)
{
    long bytes = 0;
#ifdef _SC_LEVEL1_DCACHE_SIZE
    bytes = sysconf(_SC_LEVEL1_DCACHE_SIZE);
#endif
    return todai_clamp(bytes, 32768, 131072) / (ptrdiff_t)sizeof(double);
}

static size_t block_length(const todai_tiler *tiler)
{
    return (2 + tiler->history + tiler->scratch + 1) * (size_t)tiler->stride +
           TODAI_WINDOW_ALIGNMENT;
}

static void size_tiles(todai_tiler *tiler, const toda_lattice *lattice)
{
    const ptrdiff_t arrays = (ptrdiff_t)tiler->hot_arrays + (lattice->springs ? 2 : 0);
    ptrdiff_t length = todai_align_down(cache_entries() * 7 / 8 / arrays - 2 * TODAI_MAX_HALO);
    length = length < SHORTEST_TILE ? SHORTEST_TILE : length;
    if (tiler->likes_long_tiles &&
        (tiler->threads == 1 || (ptrdiff_t)lattice->count > tiler->threads * LONG_TILE))
        length = LONG_TILE;
    if (lattice->model->chain.ends != TODA_ENDS_INFINITE && (ptrdiff_t)lattice->capacity < length)
        length = (ptrdiff_t)lattice->capacity;
    tiler->tile_length = length;
    /* An odd number of cache lines spreads the arrays over the cache's sets. */
    tiler->stride = (length + 2 * (TODAI_MAX_HALO + MARGIN)) | TODAI_WINDOW_ALIGNMENT;
}

toda_status todai_tiler_create(toda_setup *setup, const todai_tiler *family, size_t size,
                               toda_error *error)
{
    todai_tiler *tiler = todai_allocate(1, size);
    if (!tiler)
        return TODAI_OUT_OF_MEMORY(error, "a stepper");
    memcpy(tiler, family, size);
    setup->storage.history_arrays = tiler->history;
    if (todai_model_needs_whole_chain(setup->lattice->model)) {
        setup->storage.scratch_arrays = tiler->scratch;
    } else {
        tiler->threads = setup->options->threads;
        size_tiles(tiler, setup->lattice);
        ((todai_setup *)setup)->tiling = (todai_tiling){tiler->reach, tiler->tile_length};
        tiler->memory =
            todai_allocate((size_t)tiler->threads * block_length(tiler), sizeof(double));
        if (!tiler->memory) {
            todai_free(tiler);
            return TODAI_OUT_OF_MEMORY(error, "a stepper's tiles");
        }
    }
    setup->self = tiler;
    return TODA_OK;
}

void todai_tiler_destroy(void *self)
{
    todai_free(((todai_tiler *)self)->memory);
    todai_free(self);
}

uint64_t todai_tiler_batch(const toda_lattice *lattice, todai_tiling tiling)
{
    const int reach = tiling.reach;
    if (lattice->model->chain.ends != TODA_ENDS_PERIODIC &&
        (ptrdiff_t)lattice->count <= tiling.length)
        return reach < TODAI_MAX_HALO ? 1024 : 1;
    const int halo = lattice->count > SHORTEST_TILE ? TODAI_MAX_HALO : TODAI_MAX_HALO / 2;
    return reach < halo ? (uint64_t)(halo / reach) : 1;
}

todai_sweep todai_tile_sweep(const todai_tile *tile, bool is_first, bool is_last,
                             ptrdiff_t reach_left)
{
    const ptrdiff_t halo = todai_align_up(reach_left);
    const todai_span range =
        todai_span_within((todai_span){tile->own.from - halo, tile->own.to + halo},
                          (todai_span){0, todai_align_up(tile->segment.count)});
    double *const *between = tile->is_whole ? tile->out : tile->work;
    return (todai_sweep){&tile->segment.medium,
                         range,
                         is_first ? tile->in[0] : between[0],
                         is_first ? tile->in[1] : between[1],
                         is_last ? tile->out[0] : between[0],
                         is_last ? tile->out[1] : between[1]};
}

bool todai_state_is_sound(const todai_segment *segment, const double *x, const double *y,
                          ptrdiff_t count)
{
    const double floor = segment->medium.law.kind == TODAI_LAW_FLASCHKA ? -0.5 : -INFINITY;
    return segment->kernels->is_sound(x, y, floor, count);
}

typedef struct job {
    const todai_tiler *tiler;
    const todai_frame *frame;
    double dt;
    int steps;
    ptrdiff_t halo, tile_length;
    size_t states;
    const double *in[TODAI_MAX_STATES];
    double *out[TODAI_MAX_STATES];
} job;

static void cut_segment(todai_segment *segment, todai_span extent)
{
    todai_medium *medium = &segment->medium;
    const todai_span endless = {PTRDIFF_MIN / 4, PTRDIFF_MAX / 4};
    medium->bonds = segment->ring ? endless : todai_span_from(medium->bonds, extent.from);
    medium->particles = segment->ring ? endless : todai_span_from(medium->particles, extent.from);
    if (medium->springs) {
        medium->springs += extent.from;
        medium->inverse_masses += extent.from;
    }
    segment->count = extent.to - extent.from;
    segment->ring = false;
}

static void lay_out_tile(const job *work, ptrdiff_t index, int thread, todai_tile *tile)
{
    const todai_tiler *tiler = work->tiler;
    const todai_segment *chain = &work->frame->segment;
    const ptrdiff_t from = index * work->tile_length;
    const ptrdiff_t to = todai_clamp(from + work->tile_length, 0, todai_align_up(chain->count));
    todai_span extent = {from - work->halo, to + work->halo};
    if (!chain->ring)
        extent = todai_span_within(extent, (todai_span){0, chain->count});
    tile->segment = *chain;
    cut_segment(&tile->segment, extent);
    tile->own = todai_span_from((todai_span){from, to}, extent.from);
    tile->values = work->frame->shown.values;
    tile->is_whole = tiler->direct && work->halo == 0;
    tile->error = 0;

    double *array = tiler->memory + (size_t)thread * block_length(tiler) + MARGIN;
    for (size_t i = 0; i < work->states; i++, array += tiler->stride) {
        tile->in[i] = work->in[i] + extent.from;
        tile->out[i] = work->out[i] + extent.from;
        tile->work[i] = array;
        /* Sweeps expect zeros past the chain's end, where another tile may have been. */
        if (!chain->ring && extent.to == chain->count)
            memset(array + tile->segment.count, 0, MARGIN * sizeof *array);
    }
    for (size_t i = 0; i < tiler->scratch; i++, array += tiler->stride)
        tile->scratch[i] = array;
    tile->segment.slopes = array;
}

/* The tile's error estimate, or infinity if its result is unsound. */
static double verdict_on(const todai_tile *tile, ptrdiff_t length)
{
    const ptrdiff_t from = tile->own.from;
    const bool sound =
        todai_state_is_sound(&tile->segment, tile->out[0] + from, tile->out[1] + from, length);
    return sound && isfinite(tile->error) ? tile->error : INFINITY;
}

static double run_tile(const job *work, ptrdiff_t index, int thread)
{
    const todai_tiler *tiler = work->tiler;
    todai_tile tile;
    lay_out_tile(work, index, thread, &tile);
    const ptrdiff_t from = tile.own.from;
    const ptrdiff_t length =
        todai_clamp(work->frame->segment.count - index * work->tile_length, 0, work->tile_length);

    const todai_float_mode mode = todai_float_mode_enter();
    if (tiler->direct) {
        tiler->run(tiler, &tile, work->dt, work->steps);
    } else if (!tiler->shortcut || !tiler->shortcut(tiler, &tile, work->dt, work->steps)) {
        for (size_t i = 0; i < work->states; i++)
            memcpy(tile.work[i], tile.in[i], (size_t)tile.segment.count * sizeof(double));
        tiler->run(tiler, &tile, work->dt, work->steps);
        for (size_t i = 0; i < work->states; i++)
            memcpy(tile.out[i] + from, tile.work[i] + from, (size_t)length * sizeof(double));
    }
    const double verdict = verdict_on(&tile, length);
    todai_float_mode_restore(mode);
    return verdict;
}

/* The last number of a thread's block is the largest verdict on its tiles. */
static double *worst_of(const todai_tiler *tiler, int thread)
{
    return tiler->memory + (size_t)(thread + 1) * block_length(tiler) - 1;
}

static void serve_tile(void *context, size_t index, int thread)
{
    double *worst = worst_of(((const job *)context)->tiler, thread);
    *worst = fmax(*worst, run_tile(context, (ptrdiff_t)index, thread));
}

static double run_tiles(job *work)
{
    const todai_tiler *tiler = work->tiler;
    const todai_segment *chain = &work->frame->segment;
    for (size_t i = 0; chain->ring && i < work->states; i++)
        todai_plane_wrap((double *)work->in[i], (size_t)chain->count,
                         work->halo + 2 * TODAI_WINDOW_ALIGNMENT);

    ptrdiff_t tiles = (chain->count + tiler->tile_length - 1) / tiler->tile_length;
    const bool threaded = tiler->threads > 1 && tiles > 1 &&
                          chain->count * (ptrdiff_t)(work->steps * tiler->reach) >= THREADED_WORK;
    if (threaded)
        tiles = (tiles + tiler->threads - 1) / tiler->threads * tiler->threads;
    work->tile_length = todai_align_up((chain->count + tiles - 1) / tiles);
    tiles = (chain->count + work->tile_length - 1) / work->tile_length;

    const int threads = threaded ? tiler->threads : 1;
    for (int thread = 0; thread < threads; thread++)
        *worst_of(tiler, thread) = 0;
    if (threaded)
        todai_parallel_for(threads, (size_t)tiles, serve_tile, work);
    for (ptrdiff_t i = 0; !threaded && i < tiles; i++)
        serve_tile(work, (size_t)i, 0);
    double worst = 0;
    for (int thread = 0; thread < threads; thread++)
        worst = fmax(worst, *worst_of(tiler, thread));
    return worst;
}

static double run_whole(const job *work, todai_frame *frame)
{
    const ptrdiff_t count = frame->segment.count;
    todai_tile tile = {.segment = frame->segment, .own = {0, count}, .values = frame->shown.values};
    for (size_t i = 0; i < work->states; i++)
        tile.work[i] = tile.out[i] =
            memcpy(work->out[i], work->in[i], (size_t)count * sizeof(double));
    for (size_t i = 0; i < work->tiler->scratch; i++)
        tile.scratch[i] = frame->shown.scratch[i];
    work->tiler->run(work->tiler, &tile, work->dt, work->steps);
    frame->segment.fault = tile.segment.fault;
    return verdict_on(&tile, count);
}

toda_status todai_tiler_advance(void *self, toda_frame *frame, double dt, uint64_t steps,
                                toda_error *error)
{
    const todai_tiler *tiler = self;
    todai_frame *private_frame = (todai_frame *)frame;
    const bool whole = private_frame->segment.model != NULL;
    const bool has_halo =
        !whole && (private_frame->segment.ring || (ptrdiff_t)frame->count > tiler->tile_length);
    if (steps == 0 || steps > 65536 || (has_halo && (int)steps * tiler->reach > TODAI_MAX_HALO))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "a built-in method takes only the steps that the driver asks for");
    job work = {tiler,
                private_frame,
                dt,
                (int)steps,
                has_halo ? todai_align_up((int)steps * tiler->reach) : 0,
                0,
                2 + tiler->history,
                {frame->start_x, frame->start_y},
                {frame->x, frame->y}};
    for (size_t i = 0; i < tiler->history; i++) {
        work.in[2 + i] = frame->start_history[i];
        work.out[2 + i] = frame->history[i];
    }
    private_frame->segment.forces += steps * (uint64_t)tiler->forces;
    frame->error = whole ? run_whole(&work, private_frame) : run_tiles(&work);
    return isfinite(frame->error) ? TODA_OK : TODA_ERROR_BLOWUP;
}
