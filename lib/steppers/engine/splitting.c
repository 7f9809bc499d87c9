/* Symplectic splittings, from their coefficients. */
#include <string.h>

#include "core/status.h"
#include "kernels/float_mode.h"
#include "steppers/engine/families.h"
#include "steppers/engine/folded.h"
#include "steppers/plain/moves.h"

typedef struct splitting {
    todai_tiler tiler;
    const toda_splitting *table;
    bool keeps_force, compensated, is_short, can_fold;
} splitting;

/* The last force of a step is the first of the next. */
static bool shares_force(const toda_splitting *table)
{
    return table->drift[0] == 0 && table->kick[table->stages - 1] != 0;
}

static bool next_stage(todai_splitting_cursor *cursor, todai_stage *stage)
{
    if (cursor->steps_left == 0)
        return false;
    const toda_splitting *table = cursor->splitting;
    const int last = table->stages - 1;
    const double dt = cursor->dt;
    const bool more_steps = cursor->steps_left > 1;
    double early_drift = 0, late_kick = 0;
    if (cursor->stage == last && more_steps && table->kick[last] == 0 && table->drift[0] != 0) {
        early_drift = dt * table->drift[last];
        cursor->stage = 0;
        cursor->steps_left--;
    }
    const int i = cursor->stage++;
    if (i == last) {
        const bool joined = more_steps && shares_force(table);
        late_kick = joined ? dt * table->kick[0] : 0;
        cursor->stage = joined;
        cursor->steps_left--;
    }
    *stage = (todai_stage){.early_drift = early_drift,
                           .drift = dt * table->drift[i],
                           .kick = dt * table->kick[i],
                           .late_kick = late_kick};
    return true;
}

int todai_splitting_take(todai_splitting_cursor *cursor, todai_stage *stages, int most)
{
    todai_splitting_cursor moving = *cursor;
    int count = 0;
    while (count < most && next_stage(&moving, &stages[count]))
        count++;
    *cursor = moving;
    return count;
}

/* Each force reaches one site each way, and so does a drift on its own. */
static int reach_of(const toda_splitting *table)
{
    return table->stages - shares_force(table) + (table->corrector != 0 ? 4 : 0);
}

static todai_splitting_cursor first_pass(const splitting *method, const double *values, double dt,
                                         uint64_t steps)
{
    const bool force_is_kept = method->keeps_force && values[TODAI_FORCE_IS_KEPT] != 0;
    return (todai_splitting_cursor){method->table, dt, (int64_t)steps, force_is_kept};
}

/* A run that starts at stage 1 takes stage 0's kick from the kept force. */
static void open_with(const todai_splitting_cursor *start, const double *force, todai_stage *stage)
{
    if (start->stage) {
        stage->opening_kick = start->dt * start->splitting->kick[0];
        stage->opening_force = force;
    }
}

static bool folds(const splitting *method, uint64_t steps)
{
    enum { WORTH_FOLDING = 16 }; /* passes */
    return method->can_fold && steps * (uint64_t)method->tiler.reach >= WORTH_FOLDING;
}

static void run_fused(const void *self, todai_tile *tile, double dt, int steps)
{
    const splitting *method = self;
    if (folds(method, (uint64_t)steps) && todai_folded_splitting(method->table, tile, dt, steps)) {
        if (method->keeps_force)
            memset(tile->out[2] + tile->own.from, 0,
                   (size_t)(tile->own.to - tile->own.from) * sizeof(double));
        return;
    }
    const todai_splitting_cursor start = first_pass(method, tile->values, dt, (uint64_t)steps);
    todai_splitting_cursor cursor = start;
    const int reach = method->tiler.reach;
    todai_stage stage;
    for (bool is_first = true; next_stage(&cursor, &stage); is_first = false) {
        const bool is_last = cursor.steps_left == 0;
        if (is_first && method->keeps_force)
            open_with(&start, tile->in[2], &stage);
        if (is_last && method->keeps_force)
            stage.force = tile->out[2];
        const ptrdiff_t reach_left =
            is_last ? 0 : cursor.steps_left * reach - cursor.stage + method->keeps_force;
        const todai_sweep sweep = todai_tile_sweep(tile, is_first, is_last, reach_left);
        tile->segment.kernels->splitting_sweep(&sweep, &stage);
    }
}

static bool is_short(const toda_lattice *lattice)
{
    const toda_ends ends = lattice->chain.ends;
    return ends != TODA_ENDS_INFINITE && lattice->count <= TODAI_SHORT_CHAIN &&
           (ends != TODA_ENDS_PERIODIC || lattice->count % TODAI_GRAIN == 0);
}

/* A short chain needs no tiles. */
static toda_status advance_short(const splitting *method, toda_frame *frame, double dt,
                                 uint64_t steps)
{
    const todai_segment *segment = &((todai_frame *)frame)->segment;
    const todai_splitting_cursor start = first_pass(method, frame->values, dt, steps);
    todai_splitting_cursor cursor = start;
    todai_sweep sweep = {&segment->medium, {0, todai_grain_ceil(segment->count)},
                         frame->start_x,   frame->start_y,
                         frame->x,         frame->y};
    const todai_float_mode mode = todai_float_mode_enter();
    while (cursor.steps_left) {
        todai_stage stages[TODAI_STAGES_AT_ONCE];
        const int count = todai_splitting_take(&cursor, stages, TODAI_STAGES_AT_ONCE);
        if (method->keeps_force && sweep.x == frame->start_x)
            open_with(&start, frame->start_history[0], stages);
        if (method->keeps_force && cursor.steps_left == 0)
            stages[count - 1].force = frame->history[0];
        segment->kernels->short_sweeps(&sweep, segment->ring, stages, count);
        sweep.x = frame->x;
        sweep.y = frame->y;
    }
    const bool sound = todai_state_is_sound(segment, frame->x, frame->y, segment->count);
    todai_float_mode_restore(mode);
    return sound ? TODA_OK : TODA_ERROR_BLOWUP;
}

static void run_by_parts(const void *self, todai_tile *tile, double dt, int steps)
{
    const splitting *method = self;
    const toda_splitting *table = method->table;
    double *const *carries = tile->work + 2 + method->keeps_force;
    todai_moves moves = {&tile->segment,
                         tile->work[0],
                         tile->work[1],
                         method->keeps_force ? tile->work[2] : tile->scratch[0],
                         method->compensated ? carries[0] : NULL,
                         method->compensated ? carries[1] : NULL,
                         tile->scratch[method->tiler.scratch > 1],
                         tile->scratch[method->tiler.scratch - 1],
                         method->keeps_force && tile->values[TODAI_FORCE_IS_KEPT] != 0,
                         false};
    for (int step = 0; step < steps; step++)
        todai_moves_step(&moves, table, dt);
}

toda_status todai_splitting_advance(void *self, toda_frame *frame, double dt, uint64_t steps,
                                    toda_error *error)
{
    const splitting *method = self;
    const toda_status status = method->is_short
                                   ? advance_short(method, frame, dt, steps)
                                   : todai_tiler_advance(self, frame, dt, steps, error);
    if (method->keeps_force)
        frame->values[TODAI_FORCE_IS_KEPT] = !folds(method, steps);
    return status;
}

toda_status todai_splitting_create(toda_setup *setup, toda_error *error)
{
    const toda_splitting *table = setup->self;
    if (table->corrector != 0)
        TODAI_TRY(todai_model_require(setup->lattice->model, ~(unsigned)TODAI_TERM_HOOK,
                                      setup->method->name, "use a splitting without a corrector",
                                      error));
    const bool compensated = setup->options->compensated, keeps_force = shares_force(table);
    const bool fused = !compensated && table->corrector == 0 &&
                       !todai_model_needs_whole_chain(setup->lattice->model);
    const bool can_fold = fused && todai_splitting_can_fold(setup);
    /* The force, then room for increments, then for the corrector's force. */
    const size_t scratch = fused ? 0 : table->corrector != 0 ? 3 : compensated ? 2 : 1;
    const size_t history = keeps_force + (compensated ? 2U : 0U);
    const splitting method = {
        .tiler = {.run = fused ? run_fused : run_by_parts,
                  .direct = fused,
                  .reach = reach_of(table),
                  .history = history,
                  .scratch = scratch,
                  .hot_arrays = fused ? 2 : 3 + history + scratch,
                  .likes_long_tiles =
                      can_fold && todai_kernels_for(setup->options->kernel)->is_cramped},
        .table = table,
        .keeps_force = keeps_force,
        .compensated = compensated,
        .is_short = fused && is_short(setup->lattice),
        .can_fold = can_fold};
    setup->storage.history_values = keeps_force;
    TODAI_TRY(todai_tiler_create(setup, &method.tiler, sizeof method, error));
    if (method.is_short)
        ((todai_setup *)setup)->tiling.reach = 0;
    return TODA_OK;
}

const toda_splitting *todai_method_splitting(const toda_method *method)
{
    const bool is_splitting =
        method->create == todai_splitting_create && method->advance == todai_splitting_advance;
    return is_splitting ? method->context : NULL;
}
