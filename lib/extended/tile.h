/* One Taylor step of a stretch of sites that fits the cache. */
#ifndef TODAI_EXTENDED_TILE_H
#define TODAI_EXTENDED_TILE_H

#include <stdbool.h>

#include "core/double_double.h"

enum {
    TODAI_TILE_ORDER = 30,
    /* Order p reaches p/2 sites each way, so this many at each end of a tile come out wrong. */
    TODAI_TILE_HALO = 16,
    TODAI_TILE_CORE = 224,
    /* One more vector, for differences to read. */
    TODAI_TILE_ROW = TODAI_TILE_CORE + 2 * TODAI_TILE_HALO + 8
};

/* What a site is made of; all are 0 for what a finite chain lacks. Its bond has
 * s V' = linear z + square z^2 + cube z^3, where z is exp(-decay r) - 1 or r itself. Its particle
 * also feels force - k2 q - k4 q^3 - damping p. */
typedef enum todai_property {
    TODAI_LINEAR,
    TODAI_SQUARE,
    TODAI_CUBE,
    TODAI_DECAY,
    TODAI_INVERSE_MASS,
    TODAI_FORCE,
    TODAI_K2,
    TODAI_K4,
    TODAI_DAMPING,
    TODAI_PROPERTIES
} todai_property;

/* Whether any site has each property. An inverse mass comes with every finite chain, and with it
 * the displacements are followed too. */
typedef struct todai_force_law {
    bool has[TODAI_PROPERTIES];
} todai_force_law;

typedef struct todai_row {
    double hi[TODAI_TILE_ROW], lo[TODAI_TILE_ROW];
} todai_row;

typedef struct todai_tile {
    todai_row r, p, q; /* in and out */
    todai_row property[TODAI_PROPERTIES];

    /* Entry k of a series is its Taylor coefficient times the step to the power k. */
    todai_row z[TODAI_TILE_ORDER], z_squared[TODAI_TILE_ORDER], stretch[TODAI_TILE_ORDER];
    todai_row shift[TODAI_TILE_ORDER + 1], shift_squared[TODAI_TILE_ORDER]; /* of q */
    todai_row exponential, r_term, p_term, velocity, slope, pull, work;
} todai_tile;

/* What the step is judged by. */
typedef struct todai_tile_report {
    double tail;     /* the largest of the last two terms; infinite if anything overflowed */
    double exponent; /* the largest change of decay r, to second order */
} todai_tile_report;

/* Steps the first `core` sites past the halo by h. */
typedef todai_tile_report todai_tile_step_fn(todai_tile *tile, int core, const todai_force_law *law,
                                             dd h, int order);

todai_tile_step_fn todai_tile_step_portable, todai_tile_step_avx2, todai_tile_step_avx512;

#endif
