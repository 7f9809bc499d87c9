/* What the engine's kernels work on. docs/engine.md has pictures of the layout. */
#ifndef TODAI_KERNELS_BLOCK_H
#define TODAI_KERNELS_BLOCK_H

#include "kernels/kernels.h"

enum {
    TODAI_FEWEST_BLOCK_ROWS = 3, /* the first row and the last two each have code of their own */
    TODAI_SHAPE_TERMS = 7,
    TODAI_DRAWS_AT_ONCE = 4, /* from one counter of a stream of noise */
    TODAI_SPARSE_DRAWS = 16
};

/* A block's arrays, each with a number for every entry. */
typedef enum todai_array {
    /* The state that neighbouring blocks share. x and y always come first. */
    TODAI_X, /* strains, or displacements if the dynamics say so */
    TODAI_Y, /* momenta */
    TODAI_CARRY_X,
    TODAI_CARRY_Y,
    TODAI_HALF_KICK,          /* how far y is ahead at a bath of OBABO */
    TODAI_THERMOSTAT,         /* Nose-Hoover's z */
    TODAI_TANGENTS,           /* two arrays for each vector, like x and y */
    TODAI_FIRST_DISPLACEMENT, /* q of the chain's entry 0; the other entries mean nothing */
    /* The last answers of a user's functions, so that a reader need not call them. */
    TODAI_CALLBACK_SLOPES,
    TODAI_CALLBACK_CURVATURES,
    TODAI_HOOK_FORCES,
    /* Tallies. */
    TODAI_HEAT,
    TODAI_KINETIC_SUM, /* of p^2 / m */
    TODAI_CURRENT_SUM, /* of a bond's slope times the sum of its two velocities */
    /* Coefficients. */
    TODAI_INVERSE_MASSES,
    TODAI_SPRINGS,
    /* Where damping differs by site, two arrays for each move: the length of its drift over the
       mass, and the decay of y. */
    TODAI_DAMPING,
    /* Two arrays. A Langevin bath adds c0 noise - c1 y to y, and a thermostat c0 y^2 - c1 to z. */
    TODAI_BATHS,
    TODAI_COLUMNS, /* whatever else a program reads */
    TODAI_ARRAY_KINDS
} todai_array;

enum { TODAI_FIRST_TALLY = TODAI_HEAT, TODAI_FIRST_COEFFICIENT = TODAI_INVERSE_MASSES };

/* The slope of a bond, divided by the dynamics' scale. A polynomial's top coefficient is left to
 * the kicks. */
typedef enum todai_shape {
    TODAI_SHAPE_HARMONIC,   /* r */
    TODAI_SHAPE_ALPHA,      /* r (c0 + r) */
    TODAI_SHAPE_BETA,       /* r (c0 + r^2) */
    TODAI_SHAPE_ALPHA_BETA, /* r (c0 + r (c1 + r c2)) */
    TODAI_SHAPE_ODD_SEPTIC, /* r (c0 + r^2 (c2 + r^2 (c4 + r^2 c6))) */
    TODAI_SHAPE_SEPTIC,     /* r (c0 + r (c1 + ... + r c6)) */
    TODAI_SHAPE_TODA,       /* 1 - exp(-r) */
    TODAI_SHAPE_OTHER       /* no fused kernel knows it */
} todai_shape;

/* A drift and then a kick. */
typedef struct todai_move {
    double drift;  /* with uniform damping, the way that a unit velocity goes */
    double decay;  /* uniform damping adds this times y to y */
    double kick;   /* times the scale, or its square for a corrector */
    double until;  /* the share of the step that has passed after the drift */
    bool corrects; /* the kick is by F'(q) F(q) / m, in place of F(q) */
} todai_move;

/* What the fused kernels know of the equations of motion. All blocks of a chain share it. */
typedef struct todai_dynamics {
    /* A polynomial slope of a bond or on a site is scale r (c0 + r (c1 + ...)). */
    double bond[TODAI_SHAPE_TERMS], onsite[TODAI_SHAPE_TERMS];
    double scale;
    double closure;                 /* with displacements: what the last bond adds to its strain */
    uint8_t shape, onsite_shape;    /* each a todai_shape; on sites BETA or a septic, whose top
                                       coefficient stays */
    bool has_displacements;         /* in x, for forces that depend on q */
    bool has_tangent_displacements; /* likewise, for the tangent vectors */
    bool has_corrector;
    bool has_only_x_and_y; /* no other array, and x holds strains */
    bool has_other_terms;  /* which no fused kernel takes */
    bool has_unit_drift;   /* a step is one move, and y is scaled so that its drift is 1 */
    uint8_t generator;     /* a todai_generator */
    int16_t tangents;      /* how many pairs of arrays */
    int16_t place[TODAI_ARRAY_KINDS]; /* of each kind's first array in its group; -1 for none */
} todai_dynamics;

static inline bool todai_has_array(const todai_dynamics *dynamics, todai_array kind)
{
    return dynamics->place[kind] >= 0;
}

/* Whether a kick's factor goes into the forces, so that the kick is a plain addition. On AMD's
 * processors that is a fifth faster than a fused multiply-add, until weights load the multipliers.
 */
static inline bool todai_forces_have_kick(const todai_dynamics *dynamics)
{
    return dynamics->shape < TODAI_SHAPE_TODA && !todai_has_array(dynamics, TODAI_INVERSE_MASSES) &&
           !todai_has_array(dynamics, TODAI_SPRINGS);
}

/* The baths of a block. Those of a row act together. */
typedef struct todai_block_baths {
    ptrdiff_t row_count;
    ptrdiff_t *rows; /* those that have a bath, in rising order */
    /* If the baths are sparse, each has a source of noise, and bit j of lanes[i] says that lane j
     * of row i has one. Otherwise every lane of those rows has a source. */
    bool is_sparse;
    uint8_t *lanes;
    ptrdiff_t source_count;
    uint64_t *seeds, *streams; /* unless sparse, the first row's seeds serve for all */
    /* The draws from `first_draw` on. Each source has TODAI_DRAWS_AT_ONCE; or, if sparse,
     * TODAI_SPARSE_DRAWS times the count of lanes. */
    double *noise;
    uint64_t first_draw;
} todai_block_baths;

/* Sets of lanes, a bit for each. */
typedef struct todai_seam_lanes {
    uint8_t is_short;   /* those without a last row */
    uint8_t has_next;   /* those whose last bond leads to an entry */
    uint8_t has_before; /* those whose first entry has a bond before it */
    uint8_t first_moves, last_moves, has_last_bond;
    uint8_t ends_chain;
} todai_seam_lanes;

typedef enum todai_layout {
    /* Each lane holds a stretch of the chain, and the next lane goes on from it, so an entry's
     * neighbours are in the rows above and below. The first `short_lanes` lanes end a row early. */
    TODAI_FOLDED,
    TODAI_CHAIN_IN_EACH_LANE,
    /* A plain array, for a user's functions. The last `short_lanes` lanes end a row early. */
    TODAI_IN_SITE_ORDER
} todai_layout;

/* Arrays whose rows are vectors. x and y are zero where a lane has ended. */
typedef struct todai_block {
    double *state, *coefficients; /* two groups of arrays, `stride` apart; tallies are state */
    ptrdiff_t rows, stride;
    ptrdiff_t origin_row;      /* the row of the chain's entry 0 */
    todai_block_baths *baths;  /* or NULL */
    struct todai_clock *clock; /* the engine's, if anything depends on the time */
    int8_t short_lanes;
    uint8_t layout; /* a todai_layout */
    todai_seam_lanes lanes;
} todai_block;

typedef enum todai_block_end {
    TODAI_WRAPS = 1,       /* the last bond leads to the first entry */
    TODAI_HAS_WALL = 2,    /* the first entry never moves */
    TODAI_HAS_FREE_END = 4 /* the last entry has no bond */
} todai_block_end;

/* Sets `lanes`, once the block has its layout. `ends` is a sum of todai_block_end. */
static inline void todai_block_set_ends(todai_block *block, int lanes, unsigned ends)
{
    const bool is_in_order = block->layout == TODAI_IN_SITE_ORDER;
    const unsigned all = (1U << lanes) - 1;
    const unsigned whole =
        is_in_order ? all >> block->short_lanes : all & all << block->short_lanes;
    const unsigned first = block->layout == TODAI_CHAIN_IN_EACH_LANE ? all : 1;
    const unsigned last = block->layout == TODAI_CHAIN_IN_EACH_LANE ? all
                          : is_in_order                             ? whole ^ whole >> 1
                                                                    : all ^ all >> 1;
    block->lanes = (todai_seam_lanes){
        .is_short = (uint8_t)(all ^ whole),
        .has_next = (uint8_t)((is_in_order ? whole : all) ^ (ends & TODAI_WRAPS ? 0 : last)),
        .has_before = (uint8_t)(ends & TODAI_WRAPS ? all
                                : is_in_order      ? 0
                                                   : all ^ first),
        .first_moves = (uint8_t)(ends & TODAI_HAS_WALL ? all ^ first : all),
        .last_moves = (uint8_t)whole,
        .has_last_bond = (uint8_t)(whole ^ (ends & TODAI_HAS_FREE_END ? last : 0)),
        .ends_chain = (uint8_t)last};
}

static inline double *todai_block_array(const todai_block *block, const todai_dynamics *dynamics,
                                        todai_array kind)
{
    return ((int)kind < TODAI_FIRST_COEFFICIENT ? block->state : block->coefficients) +
           dynamics->place[kind] * block->stride;
}

/* The entry that a lane of a folded block starts with. The lane after the last gives the count. */
static inline ptrdiff_t todai_stretch_start(const todai_block *block, int lane)
{
    return lane * block->rows - (lane < block->short_lanes ? lane : block->short_lanes);
}

static inline ptrdiff_t todai_block_entries(const todai_block *block, int lanes)
{
    return block->layout == TODAI_CHAIN_IN_EACH_LANE ? block->rows
                                                     : block->rows * lanes - block->short_lanes;
}

/* The entry in a lane of a row; -1 where the lane has ended. */
static inline ptrdiff_t todai_block_entry(const todai_block *block, int lanes, ptrdiff_t row,
                                          int lane)
{
    if (row == block->rows - 1 && block->lanes.is_short >> lane & 1)
        return -1;
    return block->layout == TODAI_FOLDED          ? todai_stretch_start(block, lane) + row
           : block->layout == TODAI_IN_SITE_ORDER ? row * lanes + lane
                                                  : row;
}

/* Moves to repeat on a block. */
typedef struct todai_run {
    const todai_dynamics *dynamics;
    const todai_move *moves;
    int count;
    int fused;    /* from the kernels' fused_number; if 0, the engine's programs take the run */
    bool is_bare; /* these moves are no step: baths, damping and sums stay out */
    uint64_t repeats;
    uint64_t step; /* the lattice's count of steps, which picks the noise */
    /* The time is origin + (steps_from_origin + until) dt. */
    double origin, dt;
    uint64_t steps_from_origin;
    double *work; /* one array for a fused corrector, or the programs' arrays, `stride` apart */
} todai_run;

#endif
