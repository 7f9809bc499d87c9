/* A strip repeats a few of its neighbours' entries at each end. Each move spoils one more of them,
 * from the outside in, so they are fetched again every few dozen moves.
 *
 * Strips post their outermost entries and fetch their neighbours' while they are in the cache. A
 * halo buffer has two sides, since a strip may post before its neighbour has fetched. */
#include "steppers/engine/state.h"

enum { LEFT, RIGHT };

static double *box_of(const todai_engine *engine, const todai_strip *strip, bool side, int end)
{
    return strip->halo_buffer + (2 * side + end) * engine->plan.halo * engine->shared_arrays;
}

static bool has_halo(const todai_engine *engine, const todai_strip *strip, int end)
{
    return end == LEFT ? strip->own.from > 0 : strip->own.to < todai_strip_length(engine, strip);
}

/* A halo and its source each lie within one lane. */
static void copy_edge(const todai_engine *engine, const todai_strip *strip, ptrdiff_t first,
                      double *box, bool posts)
{
    const ptrdiff_t halo = engine->plan.halo, lanes = engine->kernels->lanes;
    double *edge = strip->block.state + todai_strip_place(engine, strip, first);
    for (int k = 0; k < engine->shared_arrays; k++, box += halo, edge += strip->block.stride)
        if (posts)
            for (ptrdiff_t i = 0; i < halo; i++)
                box[i] = edge[i * lanes];
        else
            for (ptrdiff_t i = 0; i < halo; i++)
                edge[i * lanes] = box[i];
}

void todai_strip_post(const todai_engine *engine, const todai_strip *strip, bool side)
{
    const ptrdiff_t firsts[] = {strip->own.from, strip->own.to - engine->plan.halo};
    for (int end = LEFT; end <= RIGHT; end++)
        if (has_halo(engine, strip, end))
            copy_edge(engine, strip, firsts[end], box_of(engine, strip, side, end), true);
}

void todai_strip_fetch(const todai_engine *engine, const todai_strip *strip, bool side)
{
    const todai_strip *first = engine->strips, *last = todai_strips_end(engine) - 1;
    const todai_strip *neighbours[] = {strip == first ? last : strip - 1,
                                       strip == last ? first : strip + 1};
    const ptrdiff_t firsts[] = {0, strip->own.to};
    for (int end = LEFT; end <= RIGHT; end++)
        if (has_halo(engine, strip, end))
            copy_edge(engine, strip, firsts[end],
                      box_of(engine, neighbours[end], side, RIGHT - end), false);
}

void todai_engine_post_all(todai_engine *engine)
{
    if (engine->plan.strip_count > 1 && engine->halo_steps_left != engine->plan.halo_steps) {
        for (const todai_strip *strip = engine->strips; strip < todai_strips_end(engine); strip++)
            todai_strip_post(engine, strip, engine->buffer_side);
        engine->has_halos_waiting = true;
    }
    engine->halo_steps_left = engine->plan.halo_steps;
}

void todai_engine_fill_halos(todai_engine *engine)
{
    todai_engine_post_all(engine);
    for (ptrdiff_t i = 0; engine->has_halos_waiting && i < engine->plan.strip_count; i++)
        todai_strip_fetch(engine, &engine->strips[i], engine->buffer_side);
    engine->has_halos_waiting = false;
}
