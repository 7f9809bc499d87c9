#include "steppers/methods/taylor/taylor.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "core/memory.h"
#include "core/status.h"
#include "core/threads.h"
#include "kernels/float_mode.h"
#include "steppers/methods/taylor/general.h"
#include "steppers/methods/taylor/tiles.h"
#include "steppers/plain/frame.h"

enum {
    /* About a millisecond of work, which is what starting a thread is worth. */
    TILES_PER_SHARE = 256,
    /* The most numbers kept for samples: 256 MiB. A longer chain takes shorter steps to them. */
    MOST_KEPT = 1 << 25
};

/* The series is cut off with the same sign of error at every step, which makes the energy drift.
 * Compensated steps therefore aim this much below the tolerance, where rounding hides that. */
#define COMPENSATED_MARGIN 1024.0

/* A step that is only this many ticks of the clock long is about to be given up. */
#define LAST_TICKS 1024.0

typedef struct taylor {
    /* It uses either the fused kernels and their tiles, or the system. */
    const todai_series_kernels *kernels;
    todai_taylor_tiles tiles;
    todai_system system;
    size_t tile_count;
    size_t block_size, polynomial_size; /* of a tile, in numbers */
    bool compensates;
    int threads;
    double *blocks; /* one for each thread; NULL if they fit the stack */

    todai_polynomial_use use;
    double *kept; /* the polynomial of each tile */
    size_t kept_size;
    double kept_dt; /* the step that they hold, or 0 */
} taylor;

typedef struct step {
    const taylor *method;
    toda_frame *frame;
    double dt;
    bool keeps, reuses;
    double *blocks;
    todai_step_report *reports; /* by thread */
} step;

/* These two return the entries that they have stepped. */
static todai_span step_fused(const step *work, size_t index, double *rows, double *kept,
                             todai_step_report *report)
{
    const taylor *method = work->method;
    const todai_taylor_tile tile = todai_taylor_tile_at(&method->tiles, index, kept ? kept : rows);
    const double h = work->reuses ? method->kept_dt : work->dt;
    if (!work->reuses) {
        todai_taylor_load(&method->tiles, &tile, work->frame->start_x, work->frame->start_y);
        report->error = method->kernels->expand(&tile.block, h);
    }
    method->kernels->sum(&tile.block, h, work->dt / h);
    todai_taylor_store(&tile, work->frame);
    return todai_span_from(tile.block.own, -tile.first);
}

static todai_span step_general(const step *work, size_t index, double *rows, double *kept,
                               todai_step_report *report)
{
    const todai_system *system = &work->method->system;
    const todai_series_tile tile =
        todai_system_tile(system, (ptrdiff_t)work->frame->sites, index, work->reuses ? kept : rows);
    if (work->reuses)
        system->expander->sum(&tile, system->options.order, work->dt / work->method->kept_dt);
    else
        *report = todai_taylor_expand(&tile, work->frame, work->dt);
    if (work->keeps)
        memcpy(kept, rows, system->states_size * sizeof *rows);
    todai_taylor_finish(&tile, work->frame, work->dt);
    return todai_span_from(tile.own, -tile.first);
}

static void step_tile(const step *work, size_t index, int thread)
{
    const taylor *method = work->method;
    const toda_frame *frame = work->frame;
    double *rows = work->blocks + (size_t)thread * method->block_size;
    double *kept =
        work->keeps || work->reuses ? method->kept + index * method->polynomial_size : NULL;
    todai_step_report report = {0, 0, 0};
    const todai_span own =
        (method->kernels ? step_fused : step_general)(work, index, rows, kept, &report);
    const todai_kernels *kernels = ((const todai_frame *)frame)->segment.kernels;
    if (isnan(report.error) ||
        !kernels->is_sound(frame->x + own.from, frame->y + own.from, -INFINITY, own.to - own.from))
        report.error = INFINITY;
    work->reports[thread] = todai_worse_report(work->reports[thread], report);
}

static void step_share(void *context, size_t share, int thread)
{
    const step *work = context;
    const size_t first = share * TILES_PER_SHARE;
    for (size_t i = first; i < first + TILES_PER_SHARE && i < work->method->tile_count; i++)
        step_tile(work, i, thread);
}

static todai_step_report step_tiles(step work)
{
    const taylor *method = work.method;
    _Alignas(64) double block[TODAI_STACK_BLOCK];
    todai_step_report report = {0, 0, 0};
    const size_t shares = (method->tile_count + TILES_PER_SHARE - 1) / TILES_PER_SHARE;
    work.blocks = method->blocks ? method->blocks : block;
    if (!method->blocks || method->threads == 1 || shares == 1) {
        work.reports = &report;
        for (size_t share = 0; share < shares; share++)
            step_share(&work, share, 0);
        return report;
    }
    work.reports =
        (todai_step_report *)(method->blocks + (size_t)method->threads * method->block_size);
    for (int i = 0; i < method->threads; i++)
        work.reports[i] = report;
    todai_parallel_for(method->threads, shares, step_share, &work);
    for (int i = 0; i < method->threads; i++)
        report = todai_worse_report(report, work.reports[i]);
    return report;
}

static bool make_room_to_keep(taylor *method)
{
    const size_t size = method->tile_count * method->polynomial_size;
    if (size > method->kept_size && size <= MOST_KEPT) {
        todai_taylor_free_polynomial(method);
        method->kept = todai_allocate(size, sizeof(double));
        method->kept_size = method->kept ? size : 0;
    }
    return size <= method->kept_size;
}

/* The infinite lattice changes its length. */
static void count_tiles(taylor *method, ptrdiff_t entries)
{
    todai_taylor_tiles *tiles = &method->tiles;
    if (method->kernels && tiles->whole.count != entries) {
        tiles->whole.count = entries;
        *tiles = todai_taylor_cut(tiles->model, tiles->whole);
    }
    method->tile_count =
        method->kernels ? tiles->count : todai_system_tiles(&method->system, entries);
}

static toda_status judge(const taylor *method, todai_step_report report, double time, double dt,
                         toda_error *error)
{
    if (report.divisor > 1 && fabs(dt) < fmax(LAST_TICKS * DBL_EPSILON * fabs(time), 1e-280))
        return todai_system_refuse_moment(&method->system, time, error);
    if (report.divisor > 1 || report.argument > 1)
        return TODAI_FAIL(
            error, TODA_ERROR_BLOWUP,
            "a step of %g from t = %.15g is too long for the series of the chain's formulas", dt,
            time);
    return isfinite(report.error) ? TODA_OK : TODA_ERROR_BLOWUP;
}

static toda_status advance(void *self, toda_frame *frame, double dt, uint64_t steps,
                           toda_error *error)
{
    if (steps != 1)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "taylor takes one step per call");
    taylor *method = self;
    count_tiles(method, (ptrdiff_t)frame->sites);
    const step work = {.method = method,
                       .frame = frame,
                       .dt = dt,
                       .keeps = method->use == TODAI_POLYNOMIAL_KEEP && make_room_to_keep(method),
                       .reuses = method->use == TODAI_POLYNOMIAL_REUSE && method->kept_dt != 0};
    if (!method->kernels && !work.reuses)
        todai_taylor_find_displacements(&method->system, frame);
    const todai_float_mode mode = todai_float_mode_enter();
    const todai_step_report report = step_tiles(work);
    todai_float_mode_restore(mode);
    frame->error = report.error * (method->compensates ? COMPENSATED_MARGIN : 1);
    if (!work.reuses) {
        method->kept_dt = work.keeps ? dt : 0;
        /* One for each term of the force's series. */
        ((todai_frame *)frame)->segment.forces +=
            (uint64_t)(method->kernels ? method->tiles.whole.order : method->system.options.order);
    }
    return judge(method, report, frame->time, dt, error);
}

bool todai_taylor_can_burst(const void *self)
{
    const taylor *method = self;
    return method->kernels && method->tile_count == 1 && !method->compensates &&
           method->tiles.model->chain.ends != TODA_ENDS_INFINITE;
}

const todai_series_kernels *todai_taylor_load_whole(const void *self, const double *x,
                                                    const double *y, double *room,
                                                    todai_series *block)
{
    const taylor *method = self;
    const todai_taylor_tile tile =
        todai_taylor_tile_at(&method->tiles, 0, method->blocks ? method->blocks : room);
    todai_taylor_load(&method->tiles, &tile, x, y);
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

extern const todai_series_kernels todai_series_portable, todai_series_avx2, todai_series_avx512,
    todai_series_neon;

static const todai_series_kernels *fused_kernels_for(toda_kernel kernel)
{
#if defined(__x86_64__)
    if (kernel == TODA_KERNEL_AVX2 || kernel == TODA_KERNEL_AVX512)
        return kernel == TODA_KERNEL_AVX2 ? &todai_series_avx2 : &todai_series_avx512;
#elif defined(__aarch64__)
    if (kernel == TODA_KERNEL_NEON)
        return &todai_series_neon;
#endif
    (void)kernel;
    return &todai_series_portable;
}

/* Returns whether the fused kernels take the chain. They are two to six times as fast as the
 * system, even with masses, springs or compensation. */
static bool read_law(const todai_model *model, todai_series *chain)
{
    const double *c = model->law.c, stiffness = model->chain.stiffness, decay = model->chain.decay;
    if (model->terms & ~(unsigned)(TODAI_TERMS_WEIGHTS))
        return false;
    if (model->chain.potential == TODA_POTENTIAL_TODA)
        *chain = (todai_series){.form = TODAI_SERIES_EXPONENTIAL, .c = {stiffness / decay, decay}};
    else if (model->has_law && model->law.kind == TODAI_LAW_TODA)
        *chain = (todai_series){.form = TODAI_SERIES_EXPONENTIAL, .c = {1, 1}};
    else if (model->has_law && model->law.kind == TODAI_LAW_POLYNOMIAL)
        *chain = (todai_series){.form = c[2] != 0 ? TODAI_SERIES_CUBIC : TODAI_SERIES_QUADRATIC,
                                .c = {c[0], c[1], c[2]}};
    else
        return false;
    return true;
}

static void set_up_fused(taylor *method, const toda_setup *setup, todai_series chain)
{
    const todai_model *model = setup->lattice->model;
    const toda_ends ends = model->chain.ends;
    const bool ring = ends == TODA_ENDS_PERIODIC;
    chain.order = order_for(setup->options->tolerance);
    chain.unbiased = method->compensates;
    chain.general = (model->terms & TODAI_TERMS_WEIGHTS) || chain.unbiased;
    chain.count = (ptrdiff_t)setup->lattice->count;
    chain.left = ring                      ? TODAI_SERIES_RING
                 : ends == TODA_ENDS_FIXED ? TODAI_SERIES_WALL
                                           : TODAI_SERIES_FREE;
    chain.right = ring                     ? TODAI_SERIES_RING
                  : ends == TODA_ENDS_FREE ? TODAI_SERIES_FREE
                                           : TODAI_SERIES_WALL;
    method->kernels = fused_kernels_for(setup->options->kernel);
    method->tiles = todai_taylor_cut(model, chain);
    method->block_size = method->polynomial_size = todai_taylor_block_size(&method->tiles);
}

static toda_status set_up(taylor *method, toda_setup *setup, toda_error *error)
{
    const todai_model *model = setup->lattice->model;
    const toda_stepper_options *options = setup->options;
    const int order = order_for(options->tolerance);
    todai_series chain;
    method->compensates = options->compensated;
    if (read_law(model, &chain)) {
        set_up_fused(method, setup, chain);
    } else {
        TODAI_TRY(
            todai_system_build(&method->system, model,
                               (todai_system_options){"taylor", "use dopri87", options->kernel,
                                                      order, .is_unbiased = method->compensates},
                               error));
        method->block_size = method->system.size;
        method->polynomial_size = method->system.states_size;
    }
    count_tiles(method, (ptrdiff_t)setup->lattice->count);
    const bool may_share =
        method->tile_count > TILES_PER_SHARE || model->chain.ends == TODA_ENDS_INFINITE;
    method->threads = may_share ? options->threads : 1;
    const bool on_stack =
        method->kernels && method->block_size <= TODAI_STACK_BLOCK && method->threads == 1;
    /* Each thread's report follows the blocks. */
    const size_t bytes = method->block_size * sizeof(double) + sizeof(todai_step_report);
    if (!on_stack && !(method->blocks = todai_allocate((size_t)method->threads, bytes)))
        return TODAI_OUT_OF_MEMORY(error, "a stepper");
    setup->storage.history_arrays = method->compensates ? 2 : 0;
    setup->storage.scratch_arrays = method->system.states_end > TODAI_SERIES_Q;
    todai_setup *private_setup = (todai_setup *)setup;
    private_setup->order = private_setup->error_power = order;
    return TODA_OK;
}

static void destroy(void *self)
{
    taylor *method = self;
    todai_taylor_free_polynomial(method);
    todai_system_free(&method->system);
    todai_free(method->blocks);
    todai_free(method);
}

static toda_status create(toda_setup *setup, toda_error *error)
{
    taylor *method = todai_allocate(1, sizeof *method);
    if (!method)
        return TODAI_OUT_OF_MEMORY(error, "a stepper");
    const toda_status status = set_up(method, setup, error);
    if (status == TODA_OK)
        setup->self = method;
    else
        destroy(method);
    return status;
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
