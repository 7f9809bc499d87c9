/* Cuts a chain into strips that fit the first-level cache, and moves arrays in and out of them. */
#include <assert.h>
#include <string.h>

#include "core/memory.h"
#include "steppers/engine/cache.h"
#include "steppers/engine/state.h"

enum {
    /* Moves between exchanges. A longer halo repeats more work, and a shorter one copies more. */
    HALO_MOVES = 32,
    OPENING_REACH = 3, /* in moves: a corrector and a kick, which a reader undoes within the halo */
    LINE = 8,          /* numbers in a cache line */
    PAGE = 512
};

static size_t whole_lines(size_t bytes)
{
    const size_t line = LINE * sizeof(double);
    return (bytes + line - 1) / line * line;
}

/* How many arrays each move goes through. */
static ptrdiff_t hot_arrays(const todai_engine *engine)
{
    const ptrdiff_t cold = todai_engine_has(engine, TODAI_FIRST_DISPLACEMENT) +
                           todai_engine_has(engine, TODAI_HALF_KICK) +
                           todai_engine_has(engine, TODAI_THERMOSTAT) +
                           3 * todai_engine_has(engine, TODAI_BATHS);
    const bool spares_sums =
        todai_engine_can_sum(engine) && !todai_engine_has(engine, TODAI_KINETIC_SUM);
    const int work = engine->fused ? engine->dynamics.has_corrector
                                   : engine->programs->work_arrays - 2 * spares_sums;
    return engine->state_arrays + engine->coefficient_arrays - cold + work;
}

static todai_layout_plan plan_strips(const todai_engine *engine)
{
    const toda_lattice *lattice = engine->lattice;
    const ptrdiff_t count = (ptrdiff_t)lattice->count, reach = todai_engine_reach(engine);
    const ptrdiff_t steps = (HALO_MOVES + reach - 1) / reach,
                    halo = steps * reach + OPENING_REACH * todai_engine_move_reach(engine);
    /* The shortest strip is half of this, and holds a halo and its source in one lane. */
    const ptrdiff_t least = (engine->kernels->lanes > 4 ? engine->kernels->lanes : 4) * 4 * halo;
    _Static_assert(16 * HALO_MOVES >= TODAI_ALWAYS_ONE_STRIP, "no shorter chain is cut");
    const ptrdiff_t fits =
        count > least ? todai_cache_entries() * 7 / 8 / hot_arrays(engine) : least;
    const ptrdiff_t most = fits - 2 * halo > least ? fits - 2 * halo : least;
    if (count <= most + 2 * halo || todai_engine_needs_one_strip(engine))
        return (todai_layout_plan){.strip_count = 1, .halo_steps = UINT64_MAX};
    return (todai_layout_plan){(int)((count + most - 1) / most), (int)halo, (uint64_t)steps, 0};
}

/* A load waits for an earlier store whose address is the same within a page, so long arrays
 * keep further apart than the processor looks ahead. */
ptrdiff_t todai_block_stride(ptrdiff_t length)
{
    enum { CLEARANCE = 16 * LINE };
    const ptrdiff_t stride = (length + LINE - 1) / LINE * LINE;
    const ptrdiff_t past = (stride + CLEARANCE) % PAGE;
    return stride + CLEARANCE >= PAGE && past < 2 * CLEARANCE ? stride + 2 * CLEARANCE - past
                                                              : stride;
}

static todai_strip shape_strip(const todai_engine *engine, const todai_layout_plan *plan,
                               ptrdiff_t index)
{
    const toda_ends ends = engine->lattice->model->chain.ends;
    const ptrdiff_t count = (ptrdiff_t)engine->lattice->count, lanes = engine->kernels->lanes;
    const bool ring = ends == TODA_ENDS_PERIODIC, is_first = index == 0,
               is_last = index + 1 == plan->strip_count;
    const ptrdiff_t from = (ptrdiff_t)((int64_t)count * index / plan->strip_count);
    const ptrdiff_t to = (ptrdiff_t)((int64_t)count * (index + 1) / plan->strip_count);
    const ptrdiff_t before = ring || !is_first ? plan->halo : 0;
    const ptrdiff_t after = ring || !is_last ? plan->halo : 0, length = before + to - from + after;
    /* The infinite lattice's window may be too short to fold. A hook reads one entry past the last.
     */
    const todai_layout layout =
        engine->layout == TODAI_FOLDED && length <= (TODAI_FEWEST_BLOCK_ROWS - 1) * lanes
            ? TODAI_CHAIN_IN_EACH_LANE
            : engine->layout;
    const bool is_tiny = layout == TODAI_CHAIN_IN_EACH_LANE;
    const ptrdiff_t rows = is_tiny ? length : (length + lanes - 1) / lanes;
    todai_strip strip = {.block = {.rows = rows,
                                   .stride = todai_block_stride(rows * lanes + engine->calls_user),
                                   .origin_row = is_first ? before : 0,
                                   .short_lanes = (int8_t)(is_tiny ? 0 : rows * lanes - length),
                                   .layout = (uint8_t)layout},
                         .first = from - before,
                         .own = {before, length - after}};
    todai_block_set_ends(
        &strip.block, (int)lanes,
        plan->strip_count == 1
            ? todai_block_ends(ends)
            : (is_first ? todai_block_ends(ends) & TODAI_HAS_WALL : 0) |
                  (after ? TODAI_HAS_FREE_END : todai_block_ends(ends) & TODAI_HAS_FREE_END));
    return strip;
}

static size_t halo_buffer_length(const todai_engine *engine, const todai_layout_plan *plan)
{
    return 4 * (size_t)plan->halo * (size_t)engine->shared_arrays; /* two ends, two sides */
}

static size_t array_bytes(const todai_engine *engine, const todai_layout_plan *plan,
                          const todai_strip *strip)
{
    const size_t arrays = 2 * (size_t)engine->state_arrays + (size_t)engine->coefficient_arrays;
    return whole_lines((arrays * (size_t)strip->block.stride + halo_buffer_length(engine, plan)) *
                       sizeof(double));
}

static size_t head_bytes(const todai_engine *engine, const todai_layout_plan *plan)
{
    return whole_lines((size_t)plan->strip_count * sizeof(todai_strip) +
                       (size_t)engine->move_count * sizeof(todai_move));
}

static size_t scratch_bytes(const todai_engine *engine, const todai_layout_plan *plan)
{
    const size_t threads = plan->strip_count > 1 ? (size_t)engine->stepper->options.threads : 1;
    return plan->scratch_length > TODAI_STACK_SCRATCH
               ? threads * plan->scratch_length * sizeof(double)
               : 0;
}

static size_t measure(const todai_engine *engine, todai_layout_plan *plan)
{
    size_t bytes = head_bytes(engine, plan);
    for (ptrdiff_t i = 0; i < plan->strip_count; i++) {
        const todai_strip strip = shape_strip(engine, plan, i);
        /* A reader works on a copy of the state. */
        const size_t scratch = (size_t)(engine->shared_arrays + todai_engine_work_arrays(engine)) *
                               (size_t)strip.block.stride;
        plan->scratch_length = scratch > plan->scratch_length ? scratch : plan->scratch_length;
        bytes += array_bytes(engine, plan, &strip) +
                 whole_lines(todai_strip_bath_bytes(engine, &strip)) +
                 whole_lines(todai_strip_clock_bytes(engine, &strip));
    }
    return bytes + scratch_bytes(engine, plan);
}

static void carve(todai_engine *engine)
{
    const todai_layout_plan *plan = &engine->plan;
    char *memory = (char *)engine->strips + head_bytes(engine, plan);
    engine->moves = (todai_move *)(engine->strips + plan->strip_count);
    for (ptrdiff_t i = 0; i < plan->strip_count; i++) {
        todai_strip *strip = &engine->strips[i];
        *strip = shape_strip(engine, plan, i);
        const ptrdiff_t stride = strip->block.stride;
        strip->block.state = (double *)memory;
        strip->block.coefficients = strip->block.state + engine->state_arrays * stride;
        strip->snapshot = strip->block.coefficients + engine->coefficient_arrays * stride;
        strip->halo_buffer = strip->snapshot + engine->state_arrays * stride;
        memory += array_bytes(engine, plan, strip);
        todai_strip_lay_out_baths(engine, strip, memory);
        memory += whole_lines(todai_strip_bath_bytes(engine, strip));
        todai_strip_lay_out_clock(engine, strip, memory);
        memory += whole_lines(todai_strip_clock_bytes(engine, strip));
    }
    engine->scratch = scratch_bytes(engine, plan) ? (double *)memory : NULL;
}

bool todai_engine_lay_out(todai_engine *engine)
{
    /* Whether a fused kernel has the running sums depends on dt. */
    if (todai_engine_has(engine, TODAI_KINETIC_SUM) &&
        todai_engine_write_programs(engine) != TODA_OK)
        return false;
    todai_layout_plan plan = plan_strips(engine);
    size_t bytes = measure(engine, &plan);
    /* The infinite lattice has nothing but the state, which each load sets in full. */
    const bool is_infinite = engine->lattice->model->chain.ends == TODA_ENDS_INFINITE;
    if (bytes > engine->bytes || !is_infinite) {
        bytes += is_infinite ? bytes / 4 : 0;
        todai_strip *strips = todai_allocate(1, bytes);
        if (!strips)
            return false;
        todai_free(engine->strips);
        engine->strips = strips;
        engine->bytes = bytes;
    }
    engine->plan = plan;
    engine->has_room_for_sums = todai_engine_has(engine, TODAI_KINETIC_SUM);
    engine->is_loaded = false;
    carve(engine);
    todai_engine_set_coefficients(engine);
    return true;
}

ptrdiff_t todai_strip_length(const todai_engine *engine, const todai_strip *strip)
{
    return todai_block_entries(&strip->block, engine->kernels->lanes);
}

ptrdiff_t todai_strip_entry(const todai_engine *engine, const todai_strip *strip, ptrdiff_t entry)
{
    const ptrdiff_t count = (ptrdiff_t)engine->lattice->count, unwrapped = strip->first + entry;
    return unwrapped < 0 ? unwrapped + count : unwrapped < count ? unwrapped : unwrapped - count;
}

ptrdiff_t todai_strip_find(const todai_engine *engine, const todai_strip *strip, ptrdiff_t entry)
{
    const ptrdiff_t count = (ptrdiff_t)engine->lattice->count;
    ptrdiff_t local = entry - strip->first;
    if (engine->lattice->model->chain.ends == TODA_ENDS_PERIODIC)
        local += local < 0 ? count : local >= count ? -count : 0;
    return local >= 0 && local < todai_strip_length(engine, strip) ? local : -1;
}

ptrdiff_t todai_strip_place(const todai_engine *engine, const todai_strip *strip, ptrdiff_t entry)
{
    const todai_block *block = &strip->block;
    const int lanes = engine->kernels->lanes;
    if (block->layout != TODAI_FOLDED)
        return block->layout == TODAI_IN_SITE_ORDER ? entry : entry * lanes;
    int lane = 0;
    while (entry >= todai_stretch_start(block, lane + 1))
        lane++;
    assert(lane < lanes && entry >= 0);
    return (entry - todai_stretch_start(block, lane)) * lanes + lane;
}

/* A chain too short to fold runs in every lane alike, so that no lane can blow up by itself. */
int todai_strip_copies(const todai_engine *engine, const todai_strip *strip)
{
    return strip->block.layout == TODAI_CHAIN_IN_EACH_LANE ? engine->kernels->lanes : 1;
}

void todai_strip_put(const todai_engine *engine, const todai_strip *strip, double *array,
                     ptrdiff_t entry, double value)
{
    array += todai_strip_place(engine, strip, entry);
    for (int copy = 0; copy < todai_strip_copies(engine, strip); copy++)
        array[copy] = value;
}

int todai_engine_quantities(const todai_engine *engine, int arrays)
{
    return arrays + (arrays > engine->dynamics.place[TODAI_TANGENTS]
                         ? 2 * (engine->vectors - engine->dynamics.tangents)
                         : 0);
}

todai_location todai_engine_locate(const todai_engine *engine, int quantity)
{
    const int first = engine->dynamics.place[TODAI_TANGENTS], vector = (quantity - first) / 2,
              lanes = engine->kernels->lanes;
    if (!engine->has_vectors_in_lanes || quantity < first)
        return (todai_location){quantity, -1};
    if (vector >= engine->vectors)
        return (todai_location){quantity - 2 * (engine->vectors - engine->dynamics.tangents), -1};
    return (todai_location){first + vector / lanes * 2 + (quantity - first) % 2, vector % lanes};
}

void todai_engine_scatter(const todai_engine *engine, int quantity, const double *plain)
{
    const todai_location to = todai_engine_locate(engine, quantity);
    for (const todai_strip *strip = engine->strips; strip < todai_strips_end(engine); strip++) {
        double *array = todai_strip_array(strip, to.place);
        const ptrdiff_t length = todai_strip_length(engine, strip);
        const bool is_inside =
            strip->first >= 0 && strip->first + length <= (ptrdiff_t)engine->lattice->count;
        if (to.lane >= 0)
            for (ptrdiff_t i = 0; i < length; i++)
                array[i * engine->kernels->lanes + to.lane] = plain ? plain[i] : 0;
        else if (!plain)
            memset(array, 0, (size_t)strip->block.stride * sizeof *array);
        else if (strip->block.layout == TODAI_IN_SITE_ORDER)
            memcpy(array, plain, (size_t)length * sizeof *array);
        else if (is_inside && strip->block.layout == TODAI_FOLDED)
            engine->kernels->fold_block(&strip->block, array, plain + strip->first);
        else
            for (ptrdiff_t i = 0; i < length; i++)
                todai_strip_put(engine, strip, array, i,
                                plain[todai_strip_entry(engine, strip, i)]);
    }
}

/* Adding 0 clears the sign of a zero, which depends on the layout. */
void todai_strip_gather(const todai_engine *engine, const todai_strip *strip, const double *state,
                        todai_location from, double factor, double *plain)
{
    const double *array =
        state + from.place * strip->block.stride + (from.lane < 0 ? 0 : from.lane);
    const ptrdiff_t apart = todai_strip_copies(engine, strip);
    if (strip->block.layout == TODAI_FOLDED)
        engine->kernels->unfold_block(&strip->block, array, strip->own, factor,
                                      plain + (strip->first + strip->own.from));
    else
        for (ptrdiff_t i = 0; i < strip->own.to; i++)
            plain[i] = factor * array[i * apart] + 0;
}

void todai_engine_gather(const todai_engine *engine, int quantity, double *plain)
{
    for (const todai_strip *strip = engine->strips; strip < todai_strips_end(engine); strip++)
        todai_strip_gather(engine, strip, strip->block.state, todai_engine_locate(engine, quantity),
                           1, plain);
}

void todai_engine_multiply(const todai_engine *engine, ptrdiff_t place, double factor)
{
    for (const todai_strip *strip = engine->strips; factor != 1 && strip < todai_strips_end(engine);
         strip++) {
        double *array = todai_strip_array(strip, place);
        for (ptrdiff_t i = 0, length = strip->block.stride; i < length; i++)
            array[i] *= factor;
    }
}
