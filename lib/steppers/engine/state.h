/* How an engine is stored, and what its files share. docs/engine.md explains the whole. */
#ifndef TODAI_STEPPERS_ENGINE_STATE_H
#define TODAI_STEPPERS_ENGINE_STATE_H

#include <math.h>

#include "kernels/block.h"
#include "kernels/float_mode.h"
#include "steppers/engine/engine.h"
#include "steppers/engine/program.h"

enum {
    TODAI_MOST_OPENING_MOVES = 2,
    TODAI_FARTHEST_COUPLING = 16, /* each distance costs two passes and a wider halo */
    TODAI_ALWAYS_ONE_STRIP = 512, /* entries, whatever the cache */
    /* Scratch of up to so many numbers comes from the stack, which keeps short chains small. */
    TODAI_STACK_SCRATCH = 1024
};

/* A stretch of the chain with its halos, or all of it. */
typedef struct todai_strip {
    todai_block block;
    ptrdiff_t first; /* the chain's entry at the block's entry 0; negative on a ring */
    todai_span own;  /* the block's entries that are no halo */
    double *snapshot;
    double *halo_buffer; /* its own outermost entries, for its neighbours' halos */
    bool is_suspect;
} todai_strip;

/* How the chain is cut into strips. */
typedef struct todai_layout_plan {
    int strip_count;
    int halo;            /* in entries; 0 for a single strip */
    uint64_t halo_steps; /* how many steps a full halo lasts */
    size_t scratch_length;
} todai_layout_plan;

/* Where the engine stands. A snapshot keeps a copy. */
typedef struct todai_position {
    uint64_t steps;            /* since it was loaded */
    double tangent_log2_scale; /* a single vector is 2 to this power times its arrays */
} todai_position;

typedef struct todai_engine {
    todai_resident resident; /* first, so that a todai_resident pointer is one of these */
    toda_lattice *lattice;
    toda_stepper *stepper; /* NULL once it is freed */
    const todai_kernels *kernels;
    const toda_splitting *table;
    todai_programs *programs; /* NULL as long as fused kernels take every run */
    todai_dynamics dynamics;
    int16_t shared_arrays, state_arrays, coefficient_arrays;
    uint8_t first_age;         /* of the stepper when it was loaded, modulo 256 */
    int16_t fused, bare_fused; /* see todai_run */
    int16_t vectors;           /* tangent ones */
    uint8_t farthest;          /* how far a force reaches: 1 without couplings */
    uint8_t kick_stages;       /* 1; or 2 or 4 if a force depends on the momenta */
    uint8_t layout;            /* a todai_layout */
    bool has_vectors_in_lanes; /* tangent vector k is in lane k % lanes of pair k / lanes */
    bool calls_user;           /* a callback or a hook */
    bool has_room_for_sums;
    bool flushes;         /* subnormal numbers to zero */
    bool is_simple;       /* one strip of a finite chain, run by one kernel with no work arrays */
    bool orthonormalises; /* its tangent vectors */
    bool rescales;        /* its one tangent vector, by itself */

    /* The state is ahead of the lattice's by the opening moves. */
    todai_move *moves, opening[TODAI_MOST_OPENING_MOVES];
    int16_t move_count, opening_count;
    float step_cost; /* roughly, in nanoseconds for a site */

    bool is_loaded; /* the strips hold the stepper's state, staggered for steps of dt */
    bool has_snapshot;
    bool has_halos_waiting,
        buffer_side; /* in the halo buffers, which alternate between two sides */
    double dt;
    double momentum_unit; /* y is this times p: dt where the drift is 1, and otherwise 1 */
    double sum_units[2];  /* the running sums are these times the true ones */
    todai_position now, kept;
    uint64_t halo_steps_left;
    /* The clock when it was loaded, as in todai_run; and the walls without their drives. */
    uint64_t first_step, first_steps_from_origin;
    double origin, left_wall, right_wall;

    todai_layout_plan plan;
    todai_strip *strips; /* starts the one allocation that holds all arrays */
    size_t bytes;
    uint32_t *bath_numbers; /* by entry, counted from 1; NULL if there are few baths */
    double *scratch;        /* `scratch_length` for each thread, unless the stack will do */
} todai_engine;

static inline bool todai_engine_has(const todai_engine *engine, todai_array kind)
{
    return todai_has_array(&engine->dynamics, kind);
}

static inline todai_strip *todai_strips_end(const todai_engine *engine)
{
    return engine->strips + engine->plan.strip_count;
}

/* The arrays of the state but for the running sums, which come last. */
static inline int todai_engine_moving_arrays(const todai_engine *engine)
{
    return engine->state_arrays - (todai_engine_has(engine, TODAI_KINETIC_SUM) ? 2 : 0);
}

/* Whether no strain can overflow while the momenta look sound. */
static inline bool todai_engine_is_tame(const todai_engine *engine)
{
    return fabs(engine->dt) < 1e50;
}

/* A user's function sees the whole chain. Displacements on a stretched ring jump at one bond, which
 * only a block's seam can do. */
static inline bool todai_engine_needs_one_strip(const todai_engine *engine)
{
    return engine->layout != TODAI_FOLDED ||
           (engine->dynamics.closure != 0 &&
            engine->lattice->model->chain.ends == TODA_ENDS_PERIODIC);
}

/* A user's function runs in the caller's mode. */
static inline todai_float_mode todai_engine_enter(const todai_engine *engine)
{
    return engine->calls_user ? todai_float_mode_now()
           : engine->flushes  ? todai_float_mode_enter()
                              : todai_float_mode_enter_standard();
}

/* The programs of a fused engine, which may be written later, need no more than the least. */
static inline int todai_engine_work_arrays(const todai_engine *engine)
{
    enum { LEAST = 4 };
    return engine->programs && engine->programs->work_arrays > LEAST ? engine->programs->work_arrays
                                                                     : LEAST;
}

/* Where the strips hold one quantity for the whole chain. */
typedef struct todai_location {
    int place; /* among the arrays of the state */
    int lane;  /* -1 unless it has one lane to itself */
} todai_location;

static inline unsigned todai_block_ends(toda_ends ends)
{
    return ends == TODA_ENDS_PERIODIC ? TODAI_WRAPS
           : ends == TODA_ENDS_FIXED  ? TODAI_HAS_WALL
           : ends == TODA_ENDS_FREE   ? TODAI_HAS_FREE_END
                                      : 0;
}

/* The array at a place among those of the state. */
static inline double *todai_strip_array(const todai_strip *strip, ptrdiff_t place)
{
    return strip->block.state + place * strip->block.stride;
}

/* choose.c: fills in the table and the dynamics, or returns false for the plain path. */
bool todai_engine_describe(todai_engine *engine);

/* Whether the stepper's momenta at whole steps lie halfway through a kick, and the bonds carry all
 * heat. */
bool todai_engine_can_sum(const todai_engine *engine);

void todai_engine_place_columns(todai_engine *engine, int count);

/* equations.c: makes sure that the engine has its programs. It fails for lack of memory, or with
 * TODA_ERROR_LIMIT. */
toda_status todai_engine_write_programs(todai_engine *engine);

/* Picks the kernels, after a change of the moves; or adds or drops the running sums too. */
void todai_engine_pick_kernels(todai_engine *engine);
void todai_engine_place_sums(todai_engine *engine, bool wanted);

/* moves.c: the moves of a step of dt, and the opening ones. With NULL `moves` it only counts. */
void todai_engine_plan_moves(todai_engine *engine, double dt);

/* What an array of the state is to the quantity that it stands for. */
double todai_engine_unit(const todai_engine *engine, int place);

/* How many entries a move, and a step, reach to each side. */
int todai_engine_move_reach(const todai_engine *engine);
int todai_engine_reach(const todai_engine *engine);

/* strips.c: cuts the lattice's chain into zeroed strips. It loses nothing if it fails. */
bool todai_engine_lay_out(todai_engine *engine);

/* The distance between arrays of this length. */
ptrdiff_t todai_block_stride(ptrdiff_t length);

/* Where a strip's arrays hold one of its entries, and how many copies of it lie there. */
ptrdiff_t todai_strip_place(const todai_engine *engine, const todai_strip *strip, ptrdiff_t entry);
int todai_strip_copies(const todai_engine *engine, const todai_strip *strip);

ptrdiff_t todai_strip_length(const todai_engine *engine, const todai_strip *strip);

/* The chain's entry for one of a strip's. */
ptrdiff_t todai_strip_entry(const todai_engine *engine, const todai_strip *strip, ptrdiff_t entry);

/* Sets an entry of an array of `strip`. */
void todai_strip_put(const todai_engine *engine, const todai_strip *strip, double *array,
                     ptrdiff_t entry, double value);

/* A strip's entry for one of the chain's, or -1. No strip holds an entry twice. */
ptrdiff_t todai_strip_find(const todai_engine *engine, const todai_strip *strip, ptrdiff_t entry);

/* The quantities of the state are in the order of its arrays, but each tangent vector has two of
 * its own. */
int todai_engine_quantities(const todai_engine *engine, int arrays);
todai_location todai_engine_locate(const todai_engine *engine, int quantity);

/* From the whole chain's plain array, or NULL for zeros, to every strip; and back, from all strips,
 * or from one whose arrays are at `state`. */
void todai_engine_scatter(const todai_engine *engine, int quantity, const double *plain);
void todai_engine_gather(const todai_engine *engine, int quantity, double *plain);
void todai_strip_gather(const todai_engine *engine, const todai_strip *strip, const double *state,
                        todai_location from, double factor, double *plain);

void todai_engine_multiply(const todai_engine *engine, ptrdiff_t place, double factor);

/* halos.c */
void todai_strip_post(const todai_engine *engine, const todai_strip *strip, bool side);
void todai_strip_fetch(const todai_engine *engine, const todai_strip *strip, bool side);

/* Makes every halo full: when the halo buffers are next fetched, or at once. */
void todai_engine_post_all(todai_engine *engine);
void todai_engine_fill_halos(todai_engine *engine);

/* drives.c and baths.c: the bytes that a strip's clock, or its baths, need; and their use. */
size_t todai_strip_clock_bytes(const todai_engine *engine, const todai_strip *strip);
void todai_strip_lay_out_clock(const todai_engine *engine, todai_strip *strip, char *memory);
size_t todai_strip_bath_bytes(const todai_engine *engine, const todai_strip *strip);
void todai_strip_lay_out_baths(const todai_engine *engine, todai_strip *strip, char *memory);

/* Sets what a strip's baths take from dt and the seed. */
void todai_strip_set_baths(const todai_engine *engine, const todai_strip *strip);

/* The bath at one of the chain's entries, or NULL; and the stream of its noise. */
const toda_bath *todai_engine_bath_at(const todai_engine *engine, ptrdiff_t entry);
uint64_t todai_bath_stream(const toda_bath *bath);

/* The room that the rows of `baths` need, in doubles; and its use. No noise is drawn yet. */
size_t todai_baths_words(const todai_block_baths *baths, int lanes);
void todai_baths_carve(todai_block_baths *baths, int lanes, double *memory);

/* coefficients.c: those that never change, and those that depend on dt or the seed. */
void todai_engine_set_coefficients(const todai_engine *engine);
void todai_engine_set_step_coefficients(const todai_engine *engine);

/* load.c: readies the engine for steps of dt from the stepper's clock, but leaves its state. */
void todai_engine_begin(todai_engine *engine, double dt);
void todai_engine_publish(todai_resident *resident);

/* Takes the tangent vectors from the stepper's history, and leaves the state its bits. */
void todai_engine_take_vectors(todai_engine *engine);

/* tangents.c: scales a single vector back into range. */
void todai_engine_rescale_vector(todai_engine *engine);

/* saved.c: lays the strips out anew, with or without sums, and keeps what they held. */
bool todai_engine_lay_out_again(todai_engine *engine, bool has_sums);

/* Puts the running sums in the units of the present moves. */
void todai_engine_convert_sums(todai_engine *engine);

/* run.c: the next steps, without their work arrays. */
todai_run todai_engine_next_run(const todai_engine *engine, uint64_t steps);

const todai_engine_kernels *todai_engine_kernels_of(const todai_engine *engine);

/* By a fused kernel or the programs; see todai_interpreter. */
bool todai_engine_run_block(const todai_engine *engine, const todai_block *block,
                            const todai_run *run, bool calls);

/* Keeps a snapshot of the present state; and goes back to the snapshot, and on to a step. */
void todai_engine_keep_snapshot(todai_engine *engine);
void todai_engine_replay_to(todai_engine *engine, uint64_t steps);

#endif
