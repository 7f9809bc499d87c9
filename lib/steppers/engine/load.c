/* From the lattice's planes to the engine's strips, and back. */
#include <string.h>

#include "core/memory.h"
#include "core/status.h"
#include "kernels/float_mode.h"
#include "state/lattice/anchor.h"
#include "steppers/baths/baths.h"
#include "steppers/engine/state.h"
#include "steppers/tangent/tangent.h"

/* The plane of the stepper's history that mirrors a quantity of the state; NULL if none does. */
static double *history_for(const todai_engine *engine, int quantity)
{
    const toda_stepper *stepper = engine->stepper;
    const todai_dynamics *dynamics = &engine->dynamics;
    const int tangent = quantity - dynamics->place[TODAI_TANGENTS],
              place = todai_engine_locate(engine, quantity).place;
    if (!stepper)
        return NULL;
    /* The carries come last. That of a strain says nothing of a displacement's. */
    const int carries = (int)stepper->storage.history_arrays - 2;
    const int index = engine->vectors && tangent >= 0 && tangent < 2 * engine->vectors ? tangent
                      : place == dynamics->place[TODAI_HEAT]       ? TODAI_HISTORY_HEAT
                      : place == dynamics->place[TODAI_THERMOSTAT] ? TODAI_HISTORY_THERMOSTAT
                      : place == dynamics->place[TODAI_CARRY_Y]    ? carries + 1
                      : place == dynamics->place[TODAI_CARRY_X] && !dynamics->has_displacements
                          ? carries
                          : -1;
    return index < 0 ? NULL : stepper->history[index] + todai_lattice_offset(engine->lattice);
}

static double wall_drive(const todai_engine *engine, bool right, uint64_t steps)
{
    const toda_lattice *lattice = engine->lattice;
    const double time =
        engine->origin + (double)(engine->first_steps_from_origin + steps) * engine->dt;
    return lattice->model->terms & TODAI_TERM_DRIVEN_WALL
               ? todai_model_drive(lattice->model, right ? (int64_t)lattice->count : 0, time)
               : 0;
}

static void run_bare(const todai_engine *engine, const todai_block *block, const todai_move *moves,
                     double *work, bool calls)
{
    todai_run run = todai_engine_next_run(engine, 1);
    run.moves = moves;
    run.count = engine->opening_count;
    run.fused = engine->bare_fused;
    run.is_bare = true;
    run.work = work;
    if (run.count)
        todai_engine_run_block(engine, block, &run, calls);
}

/* Runs the moves on a copy of a strip's state, at the start of `scratch`. */
static todai_block run_on_copy(const todai_engine *engine, const todai_strip *strip,
                               const todai_move *moves, double *scratch)
{
    todai_block copy = strip->block;
    const ptrdiff_t length = engine->shared_arrays * copy.stride;
    copy.state = memcpy(scratch, copy.state, (size_t)length * sizeof *scratch);
    run_bare(engine, &copy, moves, scratch + length, false);
    return copy;
}

void todai_engine_begin(todai_engine *engine, double dt)
{
    toda_lattice *lattice = engine->lattice;
    const todai_progress *progress = &engine->stepper->progress;
    if (lattice->resident != &engine->resident) {
        todai_resident_release(lattice->resident);
        lattice->resident = todai_resident_share(&engine->resident);
    }
    engine->dt = dt;
    engine->now = (todai_position){0};
    engine->first_step = lattice->steps;
    engine->first_age = (uint8_t)progress->age;
    engine->origin = progress->run_origin;
    engine->first_steps_from_origin = progress->run_steps;
    engine->has_snapshot = engine->has_halos_waiting = false;
    engine->halo_steps_left = engine->plan.halo_steps;
    engine->is_loaded = true;
    if (engine->programs)
        engine->programs->failure.what = NULL;
    todai_engine_plan_moves(engine, dt);
    todai_engine_pick_kernels(engine);
    todai_engine_set_step_coefficients(engine);
    todai_engine_convert_sums(engine);
}

/* Returns what x is to hold. */
static const double *take_anchor(todai_engine *engine)
{
    toda_lattice *lattice = engine->lattice;
    const ptrdiff_t offset = todai_lattice_offset(lattice);
    engine->left_wall = lattice->anchor.left - wall_drive(engine, false, 0);
    engine->right_wall = lattice->anchor.beyond - wall_drive(engine, true, 0);
    if (!engine->dynamics.has_displacements) {
        lattice->q_cached = false;
        return lattice->x + offset;
    }
    if (lattice->model->terms & TODAI_TERM_DRIVEN_WALL)
        engine->dynamics.closure = engine->right_wall;
    todai_anchor_cache(lattice);
    return lattice->next_x + offset;
}

static void scatter_state(todai_engine *engine)
{
    const toda_lattice *lattice = engine->lattice;
    todai_engine_scatter(engine, 0, take_anchor(engine));
    todai_engine_scatter(engine, 1, lattice->y + todai_lattice_offset(lattice));
    for (int i = 2; i < todai_engine_quantities(engine, todai_engine_moving_arrays(engine)); i++)
        todai_engine_scatter(engine, i, history_for(engine, i));
    for (int place = 1; place < todai_engine_moving_arrays(engine); place++)
        todai_engine_multiply(engine, place, todai_engine_unit(engine, place));
    if (todai_engine_has(engine, TODAI_FIRST_DISPLACEMENT)) {
        const todai_strip *first = engine->strips;
        todai_strip_put(engine, first,
                        todai_strip_array(first, engine->dynamics.place[TODAI_FIRST_DISPLACEMENT]),
                        first->own.from, todai_anchor_origin(lattice));
    }
}

static void open_strip(const todai_engine *engine, const todai_strip *strip, double *work)
{
    const ptrdiff_t length = strip->block.rows * engine->kernels->lanes;
    const double *y = todai_strip_array(strip, 1);
    const bool is_obabo = todai_engine_has(engine, TODAI_HALF_KICK);
    double *half_kick =
        is_obabo ? todai_strip_array(strip, engine->dynamics.place[TODAI_HALF_KICK]) : NULL;
    if (is_obabo)
        memcpy(half_kick, y, (size_t)length * sizeof *y);
    run_bare(engine, &strip->block, engine->opening, work, true);
    for (ptrdiff_t i = 0; is_obabo && i < length; i++)
        half_kick[i] = y[i] - half_kick[i];
}

static bool fit_strips(todai_engine *engine)
{
    const toda_lattice *lattice = engine->lattice;
    if (lattice->model->chain.ends == TODA_ENDS_INFINITE)
        return todai_engine_lay_out(engine);
    if (engine->dynamics.has_displacements && lattice->model->chain.ends != TODA_ENDS_FREE)
        engine->dynamics.closure = todai_anchor_beyond(lattice);
    return engine->plan.strip_count == 1 || !todai_engine_needs_one_strip(engine) ||
           todai_engine_lay_out_again(engine, todai_engine_has(engine, TODAI_KINETIC_SUM));
}

toda_status todai_engine_load(toda_stepper *stepper, double dt, toda_error *error)
{
    todai_engine *engine = stepper->engine;
    const toda_lattice *lattice = stepper->lattice;
    if (engine->is_loaded && engine->dt == dt)
        return TODA_OK;
    todai_lattice_refresh(lattice);
    engine->is_loaded = false;
    if (!fit_strips(engine))
        return TODAI_FAIL(error, TODA_ERROR_MEMORY, "out of memory for a stepper on %zu sites",
                          lattice->count);
    todai_engine_begin(engine, dt);
    if (engine->dynamics.tangents && stepper->progress.age == 0)
        todai_tangent_start(todai_tangent_of(stepper), stepper->history, stepper->values,
                            lattice->time);
    if (engine->dynamics.tangents)
        engine->now.tangent_log2_scale = stepper->values[TODAI_TANGENT_LOG2_SCALE];
    scatter_state(engine);

    _Alignas(64) double stack[TODAI_STACK_SCRATCH];
    const todai_float_mode mode = todai_engine_enter(engine);
    for (const todai_strip *strip = engine->strips; strip < todai_strips_end(engine); strip++)
        open_strip(engine, strip, engine->scratch ? engine->scratch : stack);
    todai_float_mode_restore(mode);
    engine->halo_steps_left = 0;
    todai_engine_post_all(engine);
    engine->is_loaded = !engine->calls_user || !engine->programs->failure.what;
    return engine->is_loaded ? TODA_OK : todai_engine_explain(stepper, TODA_ERROR_CALLBACK, error);
}

/* The vectors are opened on a copy. */
void todai_engine_take_vectors(todai_engine *engine)
{
    const int first = engine->dynamics.place[TODAI_TANGENTS],
              arrays = 2 * engine->dynamics.tangents;
    todai_engine_fill_halos(engine);
    for (int i = first; i < first + 2 * engine->vectors; i++)
        todai_engine_scatter(engine, i, history_for(engine, i));
    for (int place = first; place < first + arrays; place++)
        todai_engine_multiply(engine, place, todai_engine_unit(engine, place));
    _Alignas(64) double stack[TODAI_STACK_SCRATCH];
    double *scratch = engine->scratch ? engine->scratch : stack;
    const todai_float_mode mode = todai_engine_enter(engine);
    for (const todai_strip *strip = engine->strips; strip < todai_strips_end(engine); strip++) {
        const ptrdiff_t stride = run_on_copy(engine, strip, engine->opening, scratch).stride;
        memcpy(todai_strip_array(strip, first), scratch + first * stride,
               (size_t)(arrays * stride) * sizeof *scratch);
    }
    todai_float_mode_restore(mode);
    engine->has_snapshot = false;
    engine->halo_steps_left = 0;
    todai_engine_post_all(engine);
}

toda_status todai_engine_follow(toda_stepper *stepper, int64_t first, size_t count,
                                toda_error *error)
{
    todai_engine *engine = stepper->engine;
    const toda_lattice *lattice = stepper->lattice;
    if (!engine || !engine->is_loaded)
        return TODA_OK;
    /* Each array covers both windows. */
    const int64_t old_end = first + (int64_t)count, end = lattice->first + (int64_t)lattice->count;
    const int64_t from = first < lattice->first ? first : lattice->first;
    const int64_t length = (old_end > end ? old_end : end) - from;
    double *arrays = todai_allocate((size_t)(engine->state_arrays * length), sizeof *arrays);
    for (int place = 0; arrays && place < engine->state_arrays; place++)
        todai_engine_gather(engine, place, arrays + place * length + (first - from));
    engine->is_loaded = false;
    if (arrays && todai_engine_lay_out(engine))
        todai_engine_begin(engine, engine->dt);
    for (int place = 0; engine->is_loaded && place < engine->state_arrays; place++)
        todai_engine_scatter(engine, place, arrays + place * length + (lattice->first - from));
    todai_free(arrays);
    return engine->is_loaded ? TODA_OK : TODAI_OUT_OF_MEMORY(error, "a wider window");
}

/* Undoes the opening moves on a copy, so that reading changes no later bit. */
static void publish_strip(const todai_engine *engine, const todai_strip *strip,
                          const todai_move *closing, double *scratch)
{
    toda_lattice *lattice = engine->lattice;
    const todai_block copy = run_on_copy(engine, strip, closing, scratch);
    const ptrdiff_t offset = todai_lattice_offset(lattice);
    for (int i = 0; i < todai_engine_quantities(engine, todai_engine_moving_arrays(engine)); i++) {
        const todai_location from = todai_engine_locate(engine, i);
        double *plane = i == 0   ? lattice->x + offset
                        : i == 1 ? lattice->y + offset
                                 : history_for(engine, i);
        if (plane)
            todai_strip_gather(engine, strip,
                               from.place < engine->shared_arrays ? copy.state : strip->block.state,
                               from, 1 / todai_engine_unit(engine, from.place), plane);
    }
    if (strip == engine->strips && todai_engine_has(engine, TODAI_FIRST_DISPLACEMENT)) {
        lattice->anchor.left =
            todai_block_array(&copy, &engine->dynamics,
                              TODAI_FIRST_DISPLACEMENT)[copy.origin_row * engine->kernels->lanes];
        lattice->anchor.pinned = true;
    }
}

/* The lattice keeps q as it is too, since a sum of strains would lose the digits of a tail. */
static void turn_into_strains(const todai_engine *engine)
{
    toda_lattice *lattice = engine->lattice;
    const toda_ends ends = lattice->model->chain.ends;
    double *x = lattice->x;
    const size_t last = lattice->count - 1;
    memcpy(lattice->next_x, x, lattice->count * sizeof *x);
    lattice->q_cached = true;
    lattice->anchor.left = x[0];
    lattice->anchor.pinned = true;
    const double next = ends == TODA_ENDS_PERIODIC ? x[0] : 0;
    for (size_t i = 0; i < last; i++)
        x[i] = x[i + 1] - x[i];
    x[last] = ends == TODA_ENDS_FREE
                  ? 0
                  : next - x[last] +
                        (engine->dynamics.closure + wall_drive(engine, true, engine->now.steps));
}

void todai_engine_publish(todai_resident *resident)
{
    const todai_engine *engine = (todai_engine *)resident;
    todai_move closing[TODAI_MOST_OPENING_MOVES];
    for (int i = 0; i < engine->opening_count; i++) {
        const todai_move move = engine->opening[engine->opening_count - 1 - i];
        closing[i] =
            (todai_move){.drift = -move.drift, .kick = -move.kick, .corrects = move.corrects};
    }
    _Alignas(64) double stack[TODAI_STACK_SCRATCH];
    const todai_float_mode mode = todai_engine_enter(engine);
    for (const todai_strip *strip = engine->strips; strip < todai_strips_end(engine); strip++)
        publish_strip(engine, strip, closing, engine->scratch ? engine->scratch : stack);
    if (engine->dynamics.has_displacements)
        turn_into_strains(engine);
    if (engine->lattice->model->terms & TODAI_TERM_DRIVEN_WALL) {
        engine->lattice->anchor.left =
            engine->left_wall + wall_drive(engine, false, engine->now.steps);
        engine->lattice->anchor.beyond =
            engine->right_wall + wall_drive(engine, true, engine->now.steps);
    }
    todai_float_mode_restore(mode);
    if (engine->dynamics.tangents && engine->stepper)
        engine->stepper->values[TODAI_TANGENT_LOG2_SCALE] = engine->now.tangent_log2_scale;
}
