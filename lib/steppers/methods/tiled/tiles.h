/* Runs a built-in method on a chain tile by tile, several steps at a time.
 *
 * A tile fits the cache. It carries a halo as wide as the steps reach, which it computes
 * again and throws away, so tiles are independent and threads share them out freely. A chain with
 * a user's potential is one tile, since the callback takes whole arrays. */
#ifndef TODAI_STEPPERS_ENGINE_TILES_H
#define TODAI_STEPPERS_ENGINE_TILES_H

#include "steppers/plain/frame.h"

enum {
    TODAI_MAX_HALO = 64,
    TODAI_MAX_STATES = 10, /* x, y and the history arrays */
    TODAI_MAX_TILE_SCRATCH = 2 * TODA_MAX_STAGES + 2
};

typedef struct todai_tile {
    todai_segment segment; /* the tile with its halo */
    todai_span own;        /* the entries to produce */
    const double *in[TODAI_MAX_STATES];
    double *out[TODAI_MAX_STATES];
    double *work[TODAI_MAX_STATES];
    double *scratch[TODAI_MAX_TILE_SCRATCH];
    const double *values; /* the method's history values */
    bool is_whole;        /* a direct method's only tile, whose passes work in `out` */
    double error;
} todai_tile;

/* A family's `self` starts with this. The family fills the first group. */
typedef struct todai_tiler {
    void (*run)(const void *self, todai_tile *tile, double dt, int steps);
    bool direct; /* `run` goes from `in` to `out`; otherwise it updates `work` in place */
    /* Optional: goes from `in` to `out` if it can, and says whether it did. */
    bool (*shortcut)(const void *self, todai_tile *tile, double dt, int steps);
    int reach;  /* sites per step */
    int forces; /* per step */
    size_t history, scratch;
    size_t hot_arrays; /* how many arrays the inner loops touch */
    /* The method is bound by arithmetic, not by the cache, and long tiles recompute fewer halos. */
    bool likes_long_tiles;

    int threads;
    ptrdiff_t tile_length, stride;
    double *memory;
} todai_tiler;

/* Makes `setup->self` a copy of the `size` bytes at `family`, with its working memory. */
toda_status todai_tiler_create(toda_setup *setup, const todai_tiler *family, size_t size,
                               toda_error *error);
void todai_tiler_destroy(void *self);
toda_status todai_tiler_advance(void *self, toda_frame *frame, double dt, uint64_t steps,
                                toda_error *error);

/* The most steps that one call can take on this lattice. */
uint64_t todai_tiler_batch(const toda_lattice *lattice, todai_tiling tiling);

/* A pass of a direct method that is followed by passes reaching `reach_left` sites. */
todai_sweep todai_tile_sweep(const todai_tile *tile, bool is_first, bool is_last,
                             ptrdiff_t reach_left);

/* Whether a result is finite, with a above zero. */
bool todai_state_is_sound(const todai_segment *segment, const double *x, const double *y,
                          ptrdiff_t count);

#endif
