/* An engine's state in site order, for checkpoints; and its running sums.
 *
 * The words are a header, the arrays of the state if it is loaded, and the two sums if it keeps
 * them. Each array has a number for every entry of the lattice. */
#include <math.h>
#include <string.h>

#include "core/memory.h"
#include "core/status.h"
#include "steppers/engine/state.h"

enum {
    IS_LOADED,
    HAS_SUMS,
    DT,
    LEFT_WALL,
    RIGHT_WALL,
    CLOSURE,
    TANGENT_LOG2_SCALE,
    SUM_UNITS,
    HEADER = SUM_UNITS + 2
};

static bool holds_state(const toda_stepper *stepper)
{
    return stepper->engine->is_loaded && todai_stepper_is_current(stepper);
}

static int moving_quantities(const todai_engine *engine)
{
    return todai_engine_quantities(engine, todai_engine_moving_arrays(engine));
}

static size_t size_with(const todai_engine *engine, bool is_loaded, bool has_sums)
{
    const int arrays = (is_loaded ? moving_quantities(engine) : 0) + (has_sums ? 2 : 0);
    return arrays ? HEADER + (size_t)arrays * engine->lattice->count : 0;
}

size_t todai_engine_saved_size(const toda_stepper *stepper)
{
    const todai_engine *engine = stepper->engine;
    return engine ? size_with(engine, holds_state(stepper),
                              todai_engine_has(engine, TODAI_KINETIC_SUM))
                  : 0;
}

/* Entries that mean nothing are saved as zeros, since they depend on the layout. */
static void save_array(const todai_engine *engine, int quantity, double *words)
{
    const int place = todai_engine_locate(engine, quantity).place;
    const ptrdiff_t count = (ptrdiff_t)engine->lattice->count;
    todai_engine_gather(engine, quantity, words);
    if (place == engine->dynamics.place[TODAI_FIRST_DISPLACEMENT])
        memset(words + 1, 0, (size_t)(count - 1) * sizeof *words);
    for (ptrdiff_t i = 0; place == engine->dynamics.place[TODAI_HALF_KICK] && i < count; i++)
        words[i] = todai_engine_bath_at(engine, i) ? words[i] : 0;
}

void todai_engine_save(const toda_stepper *stepper, double *words)
{
    const todai_engine *engine = stepper->engine;
    if (!todai_engine_saved_size(stepper))
        return;
    const bool is_loaded = holds_state(stepper);
    const double header[HEADER] = {1,
                                   0,
                                   engine->dt,
                                   engine->left_wall,
                                   engine->right_wall,
                                   engine->dynamics.closure,
                                   engine->now.tangent_log2_scale};
    for (int i = 0; i < HEADER; i++)
        words[i] = is_loaded ? header[i] : 0;
    words[HAS_SUMS] = todai_engine_has(engine, TODAI_KINETIC_SUM);
    for (int i = 0; words[HAS_SUMS] != 0 && i < 2; i++)
        words[SUM_UNITS + i] = engine->sum_units[i];
    words += HEADER;
    for (int i = is_loaded ? 0 : moving_quantities(engine);
         i < todai_engine_quantities(engine, engine->state_arrays); i++) {
        save_array(engine, i, words);
        words += engine->lattice->count;
    }
}

/* The strips must have been laid out for the same arrays. */
static void load_words(todai_engine *engine, const double *words)
{
    const bool is_loaded = words[IS_LOADED] != 0;
    const int end = moving_quantities(engine) + (words[HAS_SUMS] != 0 ? 2 : 0);
    if (is_loaded) {
        todai_engine_begin(engine, words[DT]);
        engine->left_wall = words[LEFT_WALL];
        engine->right_wall = words[RIGHT_WALL];
        engine->now.tangent_log2_scale = words[TANGENT_LOG2_SCALE];
    }
    if (words[HAS_SUMS] != 0)
        memcpy(engine->sum_units, words + SUM_UNITS, sizeof engine->sum_units);
    words += HEADER;
    for (int i = is_loaded ? 0 : moving_quantities(engine); i < end; i++) {
        todai_engine_scatter(engine, i, words);
        words += engine->lattice->count;
    }
    /* Another release may have summed in other units. */
    if (is_loaded)
        todai_engine_convert_sums(engine);
}

static bool are_possible(const toda_stepper *stepper, const double *words, size_t count)
{
    const todai_engine *engine = stepper->engine;
    if (!engine || count < HEADER)
        return false;
    const bool is_loaded = words[IS_LOADED] != 0, has_sums = words[HAS_SUMS] != 0;
    if (count != size_with(engine, is_loaded, has_sums) ||
        (has_sums &&
         (!todai_engine_can_sum(engine) || words[SUM_UNITS] == 0 || words[SUM_UNITS + 1] == 0)))
        return false;
    /* A tally may overflow before the state does. */
    const size_t finite =
        HEADER + (is_loaded ? (size_t)todai_engine_quantities(engine, engine->shared_arrays) *
                                  engine->lattice->count
                            : 0);
    for (size_t i = 0; i < finite; i++)
        if (!isfinite(words[i]))
            return false;
    if (!is_loaded)
        return true;
    const size_t entries = engine->lattice->count;
    const toda_ends ends = engine->lattice->model->chain.ends;
    const bool lacks_bond = ends == TODA_ENDS_FREE && !engine->dynamics.has_displacements;
    return todai_stepper_is_current(stepper) && words[DT] == stepper->progress.run_dt &&
           words[DT] != 0 && entries >= TODAI_FEWEST_BLOCK_ROWS &&
           (ends != TODA_ENDS_FIXED || words[HEADER + entries] == 0) &&
           (!lacks_bond || words[HEADER + entries - 1] == 0);
}

toda_status todai_engine_restore(toda_stepper *stepper, const double *words, size_t count,
                                 toda_error *error)
{
    if (count == 0)
        return TODA_OK;
    if (!are_possible(stepper, words, count))
        return TODAI_FAIL(error, TODA_ERROR_FORMAT, "%s cannot have left this state",
                          stepper->method.name);
    todai_engine *engine = stepper->engine;
    const bool has_sums = words[HAS_SUMS] != 0;
    engine->dynamics.closure = engine->dynamics.has_displacements ? words[CLOSURE] : 0;
    todai_engine_place_sums(engine, has_sums);
    if (!todai_engine_lay_out(engine)) {
        todai_engine_place_sums(engine, false);
        return TODAI_OUT_OF_MEMORY(error, "a stepper");
    }
    load_words(engine, words);
    return TODA_OK;
}

void todai_engine_convert_sums(todai_engine *engine)
{
    const todai_dynamics *dynamics = &engine->dynamics;
    const double unit = engine->momentum_unit;
    /* Slopes are summed with the kick's factor or without the scale. One of 0 has underflowed. */
    const double slopes =
        (todai_forces_have_kick(dynamics) ? engine->moves->kick : 1) / dynamics->scale;
    const double units[] = {unit * unit, -2 * unit * (slopes == 0 ? 1 : slopes)};
    for (int i = 0; i < 2; i++) {
        if (todai_engine_has(engine, TODAI_KINETIC_SUM))
            todai_engine_multiply(engine, dynamics->place[TODAI_KINETIC_SUM] + i,
                                  units[i] / engine->sum_units[i]);
        engine->sum_units[i] = units[i];
    }
}

static void zero_sums(todai_engine *engine)
{
    todai_engine_scatter(engine, engine->dynamics.place[TODAI_KINETIC_SUM], NULL);
    todai_engine_scatter(engine, engine->dynamics.place[TODAI_CURRENT_SUM], NULL);
    engine->has_snapshot = false;
}

/* The state comes over as it would from a checkpoint. */
bool todai_engine_lay_out_again(todai_engine *engine, bool has_sums)
{
    const toda_stepper *stepper = engine->stepper;
    const bool had_sums = todai_engine_has(engine, TODAI_KINETIC_SUM);
    const size_t count = todai_engine_saved_size(stepper);
    double *words = todai_allocate(count, sizeof *words);
    if (!words)
        return false;
    todai_lattice_refresh(stepper->lattice);
    todai_engine_save(stepper, words);
    todai_engine_place_sums(engine, has_sums);
    const bool has_room = todai_engine_lay_out(engine);
    if (has_room && count)
        load_words(engine, words);
    todai_engine_place_sums(engine, has_room ? has_sums : had_sums);
    todai_free(words);
    return has_room;
}

bool todai_engine_start_sums(toda_stepper *stepper)
{
    todai_engine *engine = stepper->engine;
    if (!engine || !todai_engine_can_sum(engine))
        return false;
    if (todai_engine_has(engine, TODAI_KINETIC_SUM))
        return true;
    if (!engine->has_room_for_sums)
        return todai_engine_lay_out_again(engine, true);
    todai_engine_place_sums(engine, true);
    zero_sums(engine);
    return true;
}

void todai_engine_stop_sums(toda_stepper *stepper)
{
    if (stepper->engine)
        todai_engine_place_sums(stepper->engine, false);
}

static void add_sums(const todai_engine *engine, todai_array kind, todai_span wanted, double factor,
                     double *totals)
{
    const int lanes = engine->kernels->lanes;
    for (const todai_strip *strip = engine->strips; strip < todai_strips_end(engine); strip++) {
        const todai_block *block = &strip->block;
        const double *sums = todai_strip_array(strip, engine->dynamics.place[kind]);
        const todai_span own = todai_span_within(todai_span_from(wanted, strip->first), strip->own);
        for (int lane = 0; lane < (block->layout == TODAI_FOLDED ? lanes : 1); lane++) {
            const todai_span stretch = {todai_stretch_start(block, lane),
                                        todai_stretch_start(block, lane + 1)};
            const todai_span part = todai_span_within(own, stretch);
            for (ptrdiff_t i = part.from; i < part.to; i++)
                totals[strip->first + i] += factor * sums[(i - stretch.from) * lanes + lane];
        }
    }
}

void todai_engine_peek_sums(const toda_stepper *stepper, double *temperature, double *currents)
{
    const todai_engine *engine = stepper->engine;
    if (!engine || !todai_engine_has(engine, TODAI_KINETIC_SUM))
        return;
    const todai_span particles = todai_lattice_live_particles(stepper->lattice);
    /* Only a bond that joins two particles carries a current. */
    const todai_span joining = {
        particles.from, particles.to - (stepper->lattice->model->chain.ends != TODA_ENDS_PERIODIC)};
    add_sums(engine, TODAI_KINETIC_SUM, particles, 1 / engine->sum_units[0], temperature);
    add_sums(engine, TODAI_CURRENT_SUM, joining, 1 / engine->sum_units[1], currents);
}

void todai_engine_take_sums(toda_stepper *stepper, double *temperature, double *currents)
{
    todai_engine_peek_sums(stepper, temperature, currents);
    if (stepper->engine && todai_engine_has(stepper->engine, TODAI_KINETIC_SUM))
        zero_sums(stepper->engine);
}
