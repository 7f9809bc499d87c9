#include "steppers/methods/taylor/tiles.h"

#include <string.h>

#include "series/system.h"
#include "steppers/plain/frame.h"

/* The columns of a tile. Wider ones recompute fewer halo sites, and narrower ones stay in the
 * first-level cache. */
enum { TILE_WIDTH = 128, EXTRA_COLUMNS = 8 };

/* Two orders reach one site further. */
static ptrdiff_t halo_of(const todai_series *block)
{
    return block->order / 2 + 1;
}

static ptrdiff_t whole_groups(ptrdiff_t count)
{
    return (count + TODAI_SERIES_GROUP - 1) / TODAI_SERIES_GROUP * TODAI_SERIES_GROUP;
}

todai_taylor_tiles todai_taylor_cut(const todai_model *model, todai_series whole)
{
    whole.own = (todai_span){0, whole.count};
    if (whole.count <= TILE_WIDTH && model->chain.ends != TODA_ENDS_INFINITE) {
        whole.stride = whole_groups(whole.count) + EXTRA_COLUMNS;
        return (todai_taylor_tiles){model, whole, whole.count, 1};
    }
    whole.stride = TILE_WIDTH + EXTRA_COLUMNS;
    const ptrdiff_t length = TILE_WIDTH - 2 * halo_of(&whole);
    return (todai_taylor_tiles){model, whole, length,
                                (size_t)((whole.count + length - 1) / length)};
}

todai_taylor_tile todai_taylor_tile_at(const todai_taylor_tiles *tiles, size_t index, double *rows)
{
    todai_taylor_tile tile = {tiles->whole, 0};
    todai_series *block = &tile.block;
    block->rows = rows;
    if (tiles->count == 1)
        return tile;
    const ptrdiff_t from = (ptrdiff_t)index * tiles->length, halo = halo_of(block);
    const todai_span chain = {0, block->count};
    const todai_span own = todai_span_within((todai_span){from, from + tiles->length}, chain);
    todai_span extent = {own.from - halo, own.to + halo};
    if (block->left != TODAI_SERIES_RING)
        extent = todai_span_within(extent, chain);
    if (extent.to != chain.to)
        block->right = TODAI_SERIES_WALL;
    block->count = extent.to - extent.from;
    block->own = todai_span_from(own, extent.from);
    tile.first = extent.from;
    return tile;
}

static void load_coefficients(const todai_taylor_tiles *tiles, const todai_taylor_tile *tile)
{
    const todai_series *block = &tile->block, *chain = &tiles->whole;
    const ptrdiff_t walls = chain->left == TODAI_SERIES_WALL, length = chain->count;
    const ptrdiff_t bonds = length - (chain->right == TODAI_SERIES_FREE);
    const double *masses = tiles->model->chain.masses, *springs = tiles->model->chain.springs;
    memset(todai_series_row(block, TODAI_ROW_INVERSE_MASS), 0,
           (size_t)((TODAI_ROW_CHANGE - TODAI_ROW_INVERSE_MASS) * block->stride) * sizeof(double));
    for (ptrdiff_t i = 0; i < block->count; i++) {
        ptrdiff_t entry = tile->first + i;
        entry += entry < 0 ? length : entry >= length ? -length : 0;
        const double spring = entry >= bonds ? 0 : springs ? springs[entry] : 1;
        for (int k = 0; k < 3; k++)
            todai_series_row(block, TODAI_ROW_BOND + k)[i] =
                k && block->form == TODAI_SERIES_EXPONENTIAL ? block->c[k] : spring * block->c[k];
        if (entry >= walls)
            todai_series_row(block, TODAI_ROW_INVERSE_MASS)[i] =
                masses ? 1 / masses[entry - walls] : 1;
    }
}

void todai_taylor_load(const todai_taylor_tiles *tiles, const todai_taylor_tile *tile,
                       const double *x, const double *y)
{
    const todai_series *block = &tile->block;
    double *momenta = todai_series_row(block, TODAI_ROW_MOMENTUM);
    todai_load_row(todai_series_row(block, TODAI_ROW_STRAIN), x, tile->first, block->count,
                   tiles->whole.count);
    todai_load_row(momenta, y, tile->first, block->count, tiles->whole.count);
    if (block->right == TODAI_SERIES_RING)
        momenta[block->count] = y[0];
    if (block->general)
        load_coefficients(tiles, tile);
}

void todai_taylor_add(toda_frame *frame, bool compensates, int variable, ptrdiff_t from,
                      const double *change, ptrdiff_t count)
{
    const todai_kernels *kernels = ((const todai_frame *)frame)->segment.kernels;
    const double *start = (variable ? frame->start_y : frame->start_x) + from;
    double *end = (variable ? frame->y : frame->x) + from;
    if (!compensates) {
        kernels->combine(end, start, 1, &(double){1}, &change, count);
        return;
    }
    double *carry = frame->history[variable] + from;
    memcpy(end, start, (size_t)count * sizeof(double));
    memcpy(carry, frame->start_history[variable] + from, (size_t)count * sizeof(double));
    kernels->add_compensated(end, carry, change, count);
}

void todai_taylor_store(const todai_taylor_tile *tile, toda_frame *frame)
{
    const todai_series *block = &tile->block;
    const todai_span own = block->own;
    if (block->right == TODAI_SERIES_FREE)
        todai_series_row(block, TODAI_ROW_CHANGE)[block->count - 1] = 0;
    for (int v = 0; v < 2; v++)
        todai_taylor_add(frame, block->unbiased, v, tile->first + own.from,
                         todai_series_row(block, TODAI_ROW_CHANGE + v) + own.from,
                         own.to - own.from);
}
