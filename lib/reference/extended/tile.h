/* One Taylor step of a stretch of a Toda chain that fits the cache. It is written by hand and
 * shares no recurrence with the steppers, so that it can check them. */
#ifndef TODAI_EXTENDED_TILE_H
#define TODAI_EXTENDED_TILE_H

#include <stdbool.h>

#include "series/system.h"

enum {
    TODAI_TILE_ORDER = 30,
    /* Order p reaches p/2 sites each way, so this many at each end of a tile come out wrong. */
    TODAI_TILE_HALO = 16,
    TODAI_TILE_CORE = 224,
    /* One more vector, for differences to read. */
    TODAI_TILE_ROW = TODAI_TILE_CORE + 2 * TODAI_TILE_HALO + 8
};

/* What a site is made of; all are 0 for what a finite chain lacks. Its bond has s V' = scale z,
 * where z = exp(-decay r) - 1. */
typedef enum todai_property {
    TODAI_SCALE,
    TODAI_DECAY,
    TODAI_INVERSE_MASS,
    TODAI_PROPERTIES
} todai_property;

typedef struct todai_row {
    double hi[TODAI_TILE_ROW], lo[TODAI_TILE_ROW];
} todai_row;

typedef struct todai_toda_tile {
    todai_row r, p, q; /* in and out */
    todai_row property[TODAI_PROPERTIES];

    /* Entry k of a series is its Taylor coefficient times the step to the power k. */
    todai_row z[TODAI_TILE_ORDER], stretch[TODAI_TILE_ORDER];
    todai_row exponential, r_term, p_term, velocity, slope, pull, work;
} todai_toda_tile;

/* Steps the first `core` sites past the halo by h. Only a finite chain has masses and follows q. */
typedef todai_step_report todai_tile_step_fn(todai_toda_tile *tile, int core, bool is_finite, dd h,
                                             int order);

todai_tile_step_fn todai_tile_step_portable, todai_tile_step_avx2, todai_tile_step_avx512;

#endif
