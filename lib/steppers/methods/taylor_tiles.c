#include "steppers/methods/taylor_tiles.h"

#include <string.h>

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

static void pad_row(const todai_series *block, double *row)
{
    for (ptrdiff_t i = block->count; i <= whole_groups(block->count); i++)
        row[i] = 0;
}

/* Copies the tile's entries of `array`, around a ring if need be. */
static void load_row(const todai_taylor_tile *tile, int row, const double *array, ptrdiff_t length)
{
    double *to = todai_series_row(&tile->block, row);
    ptrdiff_t from = tile->first < 0 ? tile->first + length : tile->first;
    for (ptrdiff_t done = 0; done < tile->block.count; from = 0) {
        const ptrdiff_t part = todai_clamp(tile->block.count - done, 0, length - from);
        memcpy(to + done, array + from, (size_t)part * sizeof *to);
        done += part;
    }
    pad_row(&tile->block, to);
}

static double value_of(const todai_model *model, toda_parameter parameter, ptrdiff_t index)
{
    return todai_coefficient_at(model->of[parameter], index);
}

static void load_bond(const todai_model *model, const todai_series *block, ptrdiff_t bond,
                      double *column)
{
    const double spring = model->chain.springs ? model->chain.springs[bond] : 1;
    const double stiffness = spring * value_of(model, TODA_PARAMETER_STIFFNESS, bond);
    double *c = column + TODAI_ROW_BOND * block->stride;
    if (block->form == TODAI_SERIES_EXPONENTIAL) {
        c[block->stride] = value_of(model, TODA_PARAMETER_DECAY, bond);
        c[0] = stiffness / c[block->stride];
        return;
    }
    c[0] = stiffness;
    c[block->stride] = spring * value_of(model, TODA_PARAMETER_ALPHA, bond);
    c[2 * block->stride] = spring * value_of(model, TODA_PARAMETER_BETA, bond);
}

static void load_particle(const todai_model *model, const todai_series *block, ptrdiff_t particle,
                          double *column)
{
    const double *masses = model->chain.masses;
    column[TODAI_ROW_INVERSE_MASS * block->stride] = masses ? 1 / masses[particle] : 1;
    if (!block->onsite)
        return;
    double *c = column + TODAI_ROW_ONSITE * block->stride;
    c[0] = value_of(model, TODA_PARAMETER_ONSITE_K2, particle);
    c[2 * block->stride] = value_of(model, TODA_PARAMETER_ONSITE_K4, particle);
}

static void load_coefficients(const todai_taylor_tiles *tiles, const todai_taylor_tile *tile)
{
    const todai_series *block = &tile->block, *chain = &tiles->whole;
    const ptrdiff_t walls = chain->left == TODAI_SERIES_WALL, length = chain->count;
    const ptrdiff_t bonds = length - (chain->right == TODAI_SERIES_FREE);
    memset(todai_series_row(block, TODAI_ROW_INVERSE_MASS), 0,
           (size_t)((TODAI_ROW_CHANGE - TODAI_ROW_INVERSE_MASS) * block->stride) * sizeof(double));
    for (ptrdiff_t i = 0; i < block->count; i++) {
        ptrdiff_t entry = tile->first + i;
        entry += entry < 0 ? length : entry >= length ? -length : 0;
        if (entry < bonds)
            load_bond(tiles->model, block, entry, block->rows + i);
        if (entry >= walls)
            load_particle(tiles->model, block, entry - walls, block->rows + i);
    }
}

void todai_taylor_load(const todai_taylor_tiles *tiles, const todai_taylor_tile *tile,
                       const double *x, const double *y, const double *q)
{
    const todai_series *block = &tile->block;
    load_row(tile, TODAI_ROW_STRAIN, x, tiles->whole.count);
    load_row(tile, TODAI_ROW_MOMENTUM, y, tiles->whole.count);
    if (block->right == TODAI_SERIES_RING)
        todai_series_row(block, TODAI_ROW_MOMENTUM)[block->count] = y[0];
    if (block->general)
        load_coefficients(tiles, tile);
    if (block->onsite)
        load_row(tile, TODAI_ROW_DISPLACEMENT, q, tiles->whole.count);
}

/* Adds `count` changes to x (variable 0) or y, from the entry `from` on. */
static void add_changes(const todai_series *block, const todai_kernels *kernels, toda_frame *frame,
                        int variable, ptrdiff_t from, const double *change, ptrdiff_t count)
{
    const double *start = (variable ? frame->start_y : frame->start_x) + from;
    double *end = (variable ? frame->y : frame->x) + from;
    if (!block->unbiased) {
        kernels->combine(end, start, 1, &(double){1}, &change, count);
        return;
    }
    double *carry = frame->history[variable] + from;
    memcpy(end, start, (size_t)count * sizeof(double));
    memcpy(carry, frame->start_history[variable] + from, (size_t)count * sizeof(double));
    kernels->add_compensated(end, carry, change, count);
}

void todai_taylor_store(const todai_taylor_tile *tile, const todai_kernels *kernels,
                        toda_frame *frame)
{
    const todai_series *block = &tile->block;
    const todai_span own = block->own;
    if (block->right == TODAI_SERIES_FREE)
        todai_series_row(block, TODAI_ROW_CHANGE)[block->count - 1] = 0;
    for (int v = 0; v < 2; v++)
        add_changes(block, kernels, frame, v, tile->first + own.from,
                    todai_series_row(block, TODAI_ROW_CHANGE + v) + own.from, own.to - own.from);
    if (!block->onsite || tile->first + own.from != 0)
        return;
    /* The frame's two extra entries: q of entry 0, and the time, which the driver sets. */
    const double moves[] = {todai_series_row(block, TODAI_ROW_CHANGE + 2)[own.from], 0};
    add_changes(block, kernels, frame, 0, (ptrdiff_t)frame->sites, moves, 2);
    add_changes(block, kernels, frame, 1, (ptrdiff_t)frame->sites, (const double[2]){0}, 2);
}
