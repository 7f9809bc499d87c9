/* Packs the members of an ensemble into one block, a member in each lane, and runs that. */
#include "steppers/engine/lanes.h"

#include <math.h>
#include <string.h>

#include "kernels/float_mode.h"
#include "steppers/driver/attempt.h"
#include "steppers/driver/driver.h"
#include "steppers/engine/state.h"

enum {
    /* Folded alone, a chain of more rows than this has enough work to hide the latency of a move.
     */
    MOST_FOLDED_ROWS = 24,
    LEAST_MOVES = 4 /* that repay the packing */
};

typedef struct pack {
    todai_block block;
    todai_block_baths baths;
    double *work;
} pack;

static ptrdiff_t pack_stride(const todai_engine *engine)
{
    return todai_block_stride((ptrdiff_t)engine->lattice->count * engine->kernels->lanes);
}

static todai_block_baths pack_baths(const todai_engine *engine)
{
    const size_t count =
        todai_engine_has(engine, TODAI_BATHS) ? engine->stepper->options.bath_count : 0;
    return (todai_block_baths){.row_count = (ptrdiff_t)count,
                               .source_count = (ptrdiff_t)count * engine->kernels->lanes};
}

size_t todai_lanes_work(const toda_stepper *stepper)
{
    const todai_engine *engine = stepper->engine;
    if (!engine || stepper->lattice->model->chain.ends == TODA_ENDS_INFINITE || engine->vectors ||
        engine->calls_user || engine->strips->block.clock || engine->kernels->lanes == 1 ||
        stepper->lattice->count > MOST_FOLDED_ROWS * (size_t)engine->kernels->lanes)
        return 0;
    /* With room for running sums, which may start later. */
    const int arrays = todai_engine_moving_arrays(engine) + 2 + engine->coefficient_arrays +
                       todai_engine_work_arrays(engine);
    const todai_block_baths baths = pack_baths(engine);
    const size_t bath_words = todai_baths_words(&baths, engine->kernels->lanes);
    return (size_t)(arrays * pack_stride(engine)) + (size_t)todai_align_up((int64_t)bath_words);
}

size_t todai_lanes_width(const toda_stepper *stepper)
{
    return (size_t)stepper->kernels->lanes;
}

uint64_t todai_lanes_batch(const toda_stepper *stepper)
{
    const double nanoseconds = 1e7,
                 sites = (double)(stepper->lattice->count * todai_lanes_width(stepper));
    return stepper->engine ? (uint64_t)ceil(nanoseconds / (sites * stepper->engine->step_cost)) : 1;
}

static bool same_dynamics(const todai_dynamics *a, const todai_dynamics *b)
{
    for (int i = 0; i < TODAI_SHAPE_TERMS; i++)
        if (a->bond[i] != b->bond[i] || a->onsite[i] != b->onsite[i])
            return false;
    return a->scale == b->scale && a->shape == b->shape &&
           a->has_other_terms == b->has_other_terms &&
           a->has_displacements == b->has_displacements && a->generator == b->generator &&
           memcmp(a->place, b->place, sizeof a->place) == 0;
}

#define SAME_TABLE(a, b, table, count)                                                             \
    ((a)->count == (b)->count &&                                                                   \
     memcmp((a)->table, (b)->table, (size_t)(a)->count * sizeof *(a)->table) == 0)

/* Their columns may differ. The dynamics say all about an engine that has no programs. */
static bool same_programs(const todai_programs *a, const todai_programs *b)
{
    return !a || !b ||
           (SAME_TABLE(a, b, instructions, length) && SAME_TABLE(a, b, numbers, number_count) &&
            SAME_TABLE(a, b, operands, operand_count));
}

static double uniform_damping(const toda_stepper *stepper)
{
    const todai_coefficient rate = stepper->lattice->model->of[TODA_PARAMETER_DAMPING];
    return rate.values ? 0 : rate.value;
}

/* Baths may differ in all but their sites. The lanes share the number of each draw. */
static bool same_baths(const toda_stepper *one, const toda_stepper *other)
{
    const size_t count = one->options.bath_count;
    bool same = count == other->options.bath_count &&
                (!count || one->lattice->steps == other->lattice->steps);
    for (size_t i = 0; same && i < count; i++)
        same = one->options.baths[i].site == other->options.baths[i].site;
    return same;
}

bool todai_lanes_match(const toda_stepper *leader, const toda_stepper *other)
{
    const todai_engine *one = leader->engine, *two = other->engine;
    return one->table == two->table && one->kernels == two->kernels &&
           one->flushes == two->flushes &&
           leader->lattice->model->chain.ends == other->lattice->model->chain.ends &&
           leader->lattice->count == other->lattice->count &&
           same_dynamics(&one->dynamics, &two->dynamics) &&
           same_programs(one->programs, two->programs) && one->kick_stages == two->kick_stages &&
           uniform_damping(leader) == uniform_damping(other) && same_baths(leader, other);
}

static void lay_out_pack(pack *packed, const todai_engine *leader, double *work)
{
    todai_block *block = &packed->block;
    const ptrdiff_t stride = pack_stride(leader);
    *block = leader->strips->block;
    block->rows = (ptrdiff_t)leader->lattice->count;
    block->stride = stride;
    block->short_lanes = 0;
    block->layout = TODAI_CHAIN_IN_EACH_LANE;
    todai_block_set_ends(block, leader->kernels->lanes,
                         todai_block_ends(leader->lattice->model->chain.ends));
    block->state = work;
    block->coefficients = work + leader->state_arrays * stride;
    packed->work = block->coefficients + leader->coefficient_arrays * stride;
    packed->baths = pack_baths(leader);
    block->baths = packed->baths.row_count ? &packed->baths : NULL;
    todai_baths_carve(&packed->baths, leader->kernels->lanes,
                      packed->work + todai_engine_work_arrays(leader) * stride);
}

/* Copies arrays of a member's only strip to a lane of the pack's, or back. */
static void copy_lane(const todai_engine *engine, double *own, double *lane, int arrays, bool packs)
{
    const todai_strip *strip = engine->strips;
    const ptrdiff_t lanes = engine->kernels->lanes, stride = pack_stride(engine);
    const int copies = todai_strip_copies(engine, strip);
    for (int k = 0; k < arrays; k++, own += strip->block.stride, lane += stride)
        for (int stretch = 0; stretch < lanes; stretch++) {
            const ptrdiff_t first = copies > 1 ? 0 : todai_stretch_start(&strip->block, stretch);
            const ptrdiff_t rows = copies > 1
                                       ? strip->block.rows
                                       : todai_stretch_start(&strip->block, stretch + 1) - first;
            double *folded = own + stretch, *packed = lane + first * lanes;
            double *to = packs ? packed : folded;
            const double *from = packs ? folded : packed;
            for (ptrdiff_t at = 0; at < rows * lanes; at += lanes)
                to[at] = from[at];
        }
}

static void pack_member(const pack *packed, int lane, const todai_engine *engine)
{
    const todai_block *own = &engine->strips->block;
    copy_lane(engine, own->state, packed->block.state + lane, engine->state_arrays, true);
    copy_lane(engine, own->coefficients, packed->block.coefficients + lane,
              engine->coefficient_arrays, true);
    for (ptrdiff_t entry = 0, i = 0; i < packed->baths.row_count; entry++) {
        const toda_bath *bath = todai_engine_bath_at(engine, entry);
        if (!bath)
            continue;
        packed->baths.rows[i] = entry;
        packed->baths.seeds[i * engine->kernels->lanes + lane] = engine->stepper->options.seed;
        packed->baths.streams[i++ * engine->kernels->lanes + lane] = todai_bath_stream(bath);
    }
}

/* As strict as the engine's first look at a result, so that all else is judged by the member. */
static bool lane_is_sound(const pack *packed, int lane, int lanes)
{
    const double *y = packed->block.state + packed->block.stride + lane;
    double squares = 0;
    for (ptrdiff_t row = 0; row < packed->block.rows; row++)
        squares += y[row * lanes] * y[row * lanes];
    return squares < INFINITY;
}

static void unpack_member(const pack *packed, int lane, toda_stepper *stepper, uint64_t steps)
{
    todai_engine *engine = stepper->engine;
    copy_lane(engine, engine->strips->block.state, packed->block.state + lane, engine->state_arrays,
              false);
    engine->now.steps += steps;
    engine->has_snapshot = false;
    todai_resident_mark_ahead(&engine->resident);
    todai_stepper_count(stepper, engine->dt, steps, todai_driver_count(stepper, engine->dt, steps));
}

/* Loads those members that can share the first one's run, and returns how many there are. */
static int load_members(toda_stepper *const *steppers, size_t count, double dt, size_t *members)
{
    int loaded = 0;
    for (size_t j = 0; j < count; j++) {
        todai_driver_count(steppers[j], dt, 0);
        const todai_engine *engine = steppers[j]->engine;
        if (todai_engine_load(steppers[j], dt, NULL) == TODA_OK && todai_engine_is_tame(engine) &&
            engine->dynamics.closure == steppers[0]->engine->dynamics.closure)
            members[loaded++] = j;
    }
    return loaded;
}

void todai_lanes_run(toda_stepper *const *steppers, size_t count, double dt, uint64_t steps,
                     double *work, uint64_t *taken)
{
    const todai_engine *leader = steppers[0]->engine;
    const int lanes = leader->kernels->lanes;
    memset(taken, 0, count * sizeof *taken);
    size_t members[TODAI_MAX_LANES];
    const bool is_worthwhile =
        2 * count > (size_t)lanes && steps * (uint64_t)leader->move_count >= LEAST_MOVES;
    const int loaded = is_worthwhile ? load_members(steppers, count, dt, members) : 0;
    if (!loaded)
        return;
    pack packed;
    lay_out_pack(&packed, leader, work);
    for (int lane = 0; lane < lanes; lane++)
        pack_member(&packed, lane, steppers[members[lane < loaded ? lane : 0]]->engine);
    todai_run run = todai_engine_next_run(leader, steps);
    run.work = packed.work;
    const todai_float_mode mode = todai_engine_enter(leader);
    const bool all_are_sound = todai_engine_run_block(leader, &packed.block, &run, true);
    for (int lane = 0; lane < loaded; lane++)
        taken[members[lane]] = all_are_sound || lane_is_sound(&packed, lane, lanes) ? steps : 0;
    todai_float_mode_restore(mode);
    for (int lane = 0; lane < loaded; lane++)
        if (taken[members[lane]])
            unpack_member(&packed, lane, steppers[members[lane]], steps);
}
