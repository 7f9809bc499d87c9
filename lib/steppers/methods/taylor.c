#include "steppers/methods/taylor.h"

#include <math.h>

#include "core/memory.h"
#include "core/status.h"
#include "core/threads.h"
#include "kernels/float_mode.h"
#include "steppers/methods/taylor_tiles.h"
#include "steppers/plain/frame.h"

enum {
    /* About a millisecond of work, which is what starting a thread is worth. */
    TILES_PER_SHARE = 256,
    /* The most numbers kept for samples: 256 MiB. A longer chain takes shorter steps to them. */
    MOST_KEPT = 1 << 25,
    SERVED_TERMS = TODAI_TERMS_WEIGHTS | TODAI_TERM_BOND_COEFFICIENTS | TODAI_TERM_ONSITE_POLYNOMIAL
};

/* The series is cut off with the same sign of error at every step, which makes the energy drift.
 * Compensated steps therefore aim this much below the tolerance, where rounding hides that. */
#define COMPENSATED_MARGIN 1024.0

typedef struct taylor {
    const todai_series_kernels *kernels;
    todai_taylor_tiles tiles;
    int threads;
    double *blocks; /* one for each thread; NULL if they fit the stack */

    todai_polynomial_use use;
    double *kept; /* a block for each tile */
    size_t kept_size;
    double kept_dt; /* the step that they hold, or 0 */
} taylor;

typedef struct step {
    const taylor *method;
    toda_frame *frame;
    double dt;
    bool keeps, reuses;
    double *blocks;
    double *errors; /* by thread */
} step;

static void step_tile(const step *work, size_t index, int thread)
{
    const taylor *method = work->method;
    const size_t size = todai_taylor_block_size(&method->tiles);
    double *rows = work->keeps || work->reuses ? method->kept + index * size
                                               : work->blocks + (size_t)thread * size;
    const todai_taylor_tile tile = todai_taylor_tile_at(&method->tiles, index, rows);
    toda_frame *frame = work->frame;
    const double h = work->reuses ? method->kept_dt : work->dt;
    double error = 0;
    if (!work->reuses) {
        todai_taylor_load(&method->tiles, &tile, frame->start_x, frame->start_y,
                          tile.block.onsite ? frame->scratch[0] : NULL);
        error = method->kernels->expand(&tile.block, h);
    }
    method->kernels->sum(&tile.block, h, work->dt / h);
    const todai_kernels *kernels = ((const todai_frame *)frame)->segment.kernels;
    todai_taylor_store(&tile, kernels, frame);
    const todai_span own = todai_span_from(tile.block.own, -tile.first);
    if (isnan(error) ||
        !kernels->is_sound(frame->x + own.from, frame->y + own.from, -INFINITY, own.to - own.from))
        error = INFINITY;
    if (error > work->errors[thread])
        work->errors[thread] = error;
}

static void step_share(void *context, size_t share, int thread)
{
    const step *work = context;
    const size_t first = share * TILES_PER_SHARE;
    for (size_t i = first; i < first + TILES_PER_SHARE && i < work->method->tiles.count; i++)
        step_tile(work, i, thread);
}

/* Returns the largest error. */
static double step_tiles(step work)
{
    const taylor *method = work.method;
    _Alignas(64) double block[TODAI_STACK_BLOCK];
    double error = 0;
    const size_t shares = (method->tiles.count + TILES_PER_SHARE - 1) / TILES_PER_SHARE;
    work.blocks = method->blocks ? method->blocks : block;
    if (!method->blocks || method->threads == 1 || shares == 1) {
        work.errors = &error;
        for (size_t share = 0; share < shares; share++)
            step_share(&work, share, 0);
        return error;
    }
    work.errors =
        method->blocks + (size_t)method->threads * todai_taylor_block_size(&method->tiles);
    for (int i = 0; i < method->threads; i++)
        work.errors[i] = 0;
    todai_parallel_for(method->threads, shares, step_share, &work);
    for (int i = 0; i < method->threads; i++)
        error = fmax(error, work.errors[i]);
    return error;
}

static bool make_room_to_keep(taylor *method)
{
    const size_t size = method->tiles.count * todai_taylor_block_size(&method->tiles);
    if (size > method->kept_size && size <= MOST_KEPT) {
        todai_taylor_free_polynomial(method);
        method->kept = todai_allocate(size, sizeof(double));
        method->kept_size = method->kept ? size : 0;
    }
    return size <= method->kept_size;
}

static void find_displacements(const toda_frame *frame, double *q)
{
    q[0] = frame->start_x[frame->sites + TODAI_ORIGIN_ENTRY];
    for (size_t i = 1; i < frame->sites; i++)
        q[i] = q[i - 1] + frame->start_x[i - 1];
}

static toda_status advance(void *self, toda_frame *frame, double dt, uint64_t steps,
                           toda_error *error)
{
    if (steps != 1)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "taylor takes one step per call");
    taylor *method = self;
    todai_taylor_tiles *tiles = &method->tiles;
    if (tiles->model->chain.ends == TODA_ENDS_INFINITE) {
        tiles->whole.count = (ptrdiff_t)frame->count;
        *tiles = todai_taylor_cut(tiles->model, tiles->whole);
    }
    const step work = {.method = method,
                       .frame = frame,
                       .dt = dt,
                       .keeps = method->use == TODAI_POLYNOMIAL_KEEP && make_room_to_keep(method),
                       .reuses = method->use == TODAI_POLYNOMIAL_REUSE && method->kept_dt != 0};
    if (tiles->whole.onsite && !work.reuses)
        find_displacements(frame, frame->scratch[0]);
    const todai_float_mode mode = todai_float_mode_enter();
    frame->error = step_tiles(work) * (tiles->whole.unbiased ? COMPENSATED_MARGIN : 1);
    todai_float_mode_restore(mode);
    if (!work.reuses)
        method->kept_dt = work.keeps ? dt : 0;
    return isfinite(frame->error) ? TODA_OK : TODA_ERROR_BLOWUP;
}

bool todai_taylor_can_burst(const void *self)
{
    const todai_taylor_tiles *tiles = &((const taylor *)self)->tiles;
    return tiles->count == 1 && tiles->model->chain.ends != TODA_ENDS_INFINITE &&
           !tiles->whole.unbiased && !tiles->whole.onsite;
}

const todai_series_kernels *todai_taylor_load_whole(const void *self, const double *x,
                                                    const double *y, double *room,
                                                    todai_series *block)
{
    const taylor *method = self;
    const todai_taylor_tile tile =
        todai_taylor_tile_at(&method->tiles, 0, method->blocks ? method->blocks : room);
    todai_taylor_load(&method->tiles, &tile, x, y, NULL);
    *block = tile.block;
    return method->kernels;
}

void todai_taylor_use_polynomial(void *self, todai_polynomial_use use)
{
    ((taylor *)self)->use = use;
}

void todai_taylor_free_polynomial(void *self)
{
    taylor *method = self;
    todai_free(method->kept);
    method->kept = NULL;
    method->kept_size = 0;
    method->kept_dt = 0;
}

/* The cheapest order per unit of time. It is a multiple of 4, since a quartic chain kicked from
 * rest has no other terms to estimate the error by. */
static int order_for(double tolerance)
{
    return tolerance > 1e-4    ? 8
           : tolerance > 1e-7  ? 12
           : tolerance > 1e-11 ? 16
                               : TODAI_SERIES_ORDER;
}

/* False if the potential has no recurrence here. */
static bool read_bonds(const todai_model *model, todai_series *chain)
{
    const todai_bond bond = todai_model_bond(model, 0);
    const todai_coefficient beta = model->of[TODA_PARAMETER_BETA];
    switch (model->potential->family) {
    case TODAI_FAMILY_TODA:
        *chain = (todai_series){.form = TODAI_SERIES_EXPONENTIAL,
                                .c = {bond.stiffness / bond.decay, bond.decay}};
        return true;
    case TODAI_FAMILY_POLYNOMIAL:
        *chain = (todai_series){.form = beta.values || beta.value != 0 ? TODAI_SERIES_CUBIC
                                                                       : TODAI_SERIES_QUADRATIC,
                                .c = {bond.stiffness, bond.alpha, bond.beta}};
        return true;
    case TODAI_FAMILY_MORSE:
    case TODAI_FAMILY_LENNARD_JONES:
    case TODAI_FAMILY_HERTZ:
    case TODAI_FAMILY_ROTOR:
    case TODAI_FAMILY_CALLBACK:
        break;
    }
    return false;
}

static toda_status read_chain(const toda_setup *setup, todai_series *chain, toda_error *error)
{
    const todai_model *model = setup->lattice->model;
    if (!read_bonds(model, chain))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "taylor serves the Toda and polynomial potentials, not %s; use dopri87",
                          model->potential->name);
    TODAI_TRY(todai_model_require(model, SERVED_TERMS, "taylor", "use dopri87", error));
    const toda_ends ends = model->chain.ends;
    const bool ring = ends == TODA_ENDS_PERIODIC;
    chain->order = order_for(setup->options->tolerance);
    chain->onsite = model->terms & TODAI_TERM_ONSITE_POLYNOMIAL;
    chain->unbiased = setup->options->compensated;
    chain->general = model->terms || chain->unbiased;
    chain->count = (ptrdiff_t)setup->lattice->count;
    chain->left = ring                      ? TODAI_SERIES_RING
                  : ends == TODA_ENDS_FIXED ? TODAI_SERIES_WALL
                                            : TODAI_SERIES_FREE;
    chain->right = ring                     ? TODAI_SERIES_RING
                   : ends == TODA_ENDS_FREE ? TODAI_SERIES_FREE
                                            : TODAI_SERIES_WALL;
    return TODA_OK;
}

static toda_status create(toda_setup *setup, toda_error *error)
{
    todai_series chain;
    TODAI_TRY(read_chain(setup, &chain, error));
    const todai_taylor_tiles tiles = todai_taylor_cut(setup->lattice->model, chain);
    const size_t size = todai_taylor_block_size(&tiles);
    const bool may_share =
        tiles.count > TILES_PER_SHARE || tiles.model->chain.ends == TODA_ENDS_INFINITE;
    const int threads = may_share ? setup->options->threads : 1;
    const bool on_stack = size <= TODAI_STACK_BLOCK && threads == 1;
    taylor *method = todai_allocate(1, sizeof *method);
    /* Each thread's error follows the blocks. */
    double *blocks = on_stack ? NULL : todai_allocate((size_t)threads * (size + 1), sizeof(double));
    if (!method || !(on_stack || blocks)) {
        todai_free(method);
        todai_free(blocks);
        return TODAI_OUT_OF_MEMORY(error, "a stepper");
    }
    *method = (taylor){.kernels = todai_series_kernels_for(setup->options->kernel),
                       .tiles = tiles,
                       .threads = threads,
                       .blocks = blocks};
    setup->self = method;
    setup->storage.history_arrays = chain.unbiased ? 2 : 0;
    setup->storage.scratch_arrays = chain.onsite;
    todai_setup *private_setup = (todai_setup *)setup;
    private_setup->order = private_setup->error_power = chain.order;
    return TODA_OK;
}

static void destroy(void *self)
{
    todai_taylor_free_polynomial(self);
    todai_free(((taylor *)self)->blocks);
    todai_free(self);
}

const toda_method todai_taylor_method = {
    .size = sizeof(toda_method),
    .name = "taylor",
    .summary = "Taylor series; the tolerance sets its order, 8 to 20",
    .order = TODAI_SERIES_ORDER,
    .flags = TODA_METHOD_OUT_OF_PLACE | TODA_METHOD_ADAPTIVE | TODA_METHOD_COMPENSATES,
    .tolerance = 0x1p-52,
    .advance = advance,
    .create = create,
    .destroy = destroy};
