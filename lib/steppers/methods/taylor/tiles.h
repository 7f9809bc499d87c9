/* Moves a chain, or a tile of it, into a block for the fused kernels and back. */
#ifndef TODAI_STEPPERS_METHODS_TAYLOR_TILES_H
#define TODAI_STEPPERS_METHODS_TAYLOR_TILES_H

#include <toda/frame.h>

#include "model/model.h"
#include "steppers/methods/taylor/fused.h"

/* How a chain is cut. A tile has a halo as wide as a step reaches, which it computes again and
 * throws away, so tiles are independent. */
typedef struct todai_taylor_tiles {
    const todai_model *model;
    todai_series whole; /* the chain as one block, with the stride of a tile and no rows */
    ptrdiff_t length;   /* entries that a tile owns */
    size_t count;
} todai_taylor_tiles;

/* `whole` has all but its stride and `own`. */
todai_taylor_tiles todai_taylor_cut(const todai_model *model, todai_series whole);

/* The numbers in a block. */
static inline size_t todai_taylor_block_size(const todai_taylor_tiles *tiles)
{
    return (size_t)(todai_series_rows(&tiles->whole) * tiles->whole.stride);
}

typedef struct todai_taylor_tile {
    todai_series block;
    ptrdiff_t first; /* the chain's entry in column 0; on a ring it can be negative */
} todai_taylor_tile;

todai_taylor_tile todai_taylor_tile_at(const todai_taylor_tiles *tiles, size_t index, double *rows);

/* Fills the block from the chain's arrays. */
void todai_taylor_load(const todai_taylor_tiles *tiles, const todai_taylor_tile *tile,
                       const double *x, const double *y);

/* Writes the start plus the block's changes to the frame. */
void todai_taylor_store(const todai_taylor_tile *tile, toda_frame *frame);

/* The same for `count` entries of x (variable 0) or y, from the entry `from` on. If it
 * `compensates`, the two history arrays carry the rounding errors. */
void todai_taylor_add(toda_frame *frame, bool compensates, int variable, ptrdiff_t from,
                      const double *change, ptrdiff_t count);

#endif
