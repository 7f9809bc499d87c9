/* Takes steps on the strips, in place.
 *
 * No call keeps a spare copy of the state. A snapshot is taken now and then, and after a blow-up
 * the steps are replayed from it, up to the last good one. */
#include <math.h>
#include <string.h>

#include "core/threads.h"
#include "kernels/float_mode.h"
#include "steppers/driver/follow.h"
#include "steppers/engine/state.h"

enum {
    MOVES_PER_SNAPSHOT = 512, /* a snapshot costs about as much as one */
    MOST_BATCH = 1024,
    STEPS_PER_RESCALING = 128 /* leaves room for a hundredfold growth in each */
};

/* In nanoseconds: a batch that hides all overhead; the longest between polls; and the least that
 * repays starting a thread. */
#define SHORT_BATCH 4e6
#define LONGEST_BATCH 2e8
#define THREADED_WORK 4e5

/* Steps that every strip takes by itself. */
typedef struct interval {
    const todai_engine *engine;
    uint64_t steps;
    bool keeps_snapshot, posts;
} interval;

todai_run todai_engine_next_run(const todai_engine *engine, uint64_t steps)
{
    return (todai_run){.dynamics = &engine->dynamics,
                       .moves = engine->moves,
                       .count = engine->move_count,
                       .fused = engine->fused,
                       .repeats = steps,
                       .step = engine->first_step + engine->now.steps,
                       .origin = engine->origin,
                       .dt = engine->dt,
                       .steps_from_origin = engine->first_steps_from_origin + engine->now.steps};
}

static size_t state_bytes(const todai_engine *engine, const todai_strip *strip)
{
    return (size_t)(engine->state_arrays * strip->block.stride) * sizeof(double);
}

static inline bool run_strip(const todai_engine *engine, const todai_strip *strip, uint64_t steps,
                             int thread)
{
    _Alignas(64) double stack[TODAI_STACK_SCRATCH];
    todai_run run = todai_engine_next_run(engine, steps);
    run.work =
        engine->scratch ? engine->scratch + (size_t)thread * engine->plan.scratch_length : stack;
    return engine->kernels->run_block(&strip->block, &run);
}

static void serve_strip(void *context, size_t index, int thread)
{
    const interval *next = context;
    const todai_engine *engine = next->engine;
    todai_strip *strip = &engine->strips[index];
    if (engine->has_mail)
        todai_strip_fetch(engine, strip, engine->mail_side);
    if (next->keeps_snapshot)
        memcpy(strip->snapshot, strip->block.state, state_bytes(engine, strip));
    strip->is_suspect = !run_strip(engine, strip, next->steps, thread);
    if (next->posts)
        todai_strip_post(engine, strip, !engine->mail_side);
}

static void run_interval(todai_engine *engine, uint64_t steps, bool keeps_snapshot)
{
    interval next = {engine, steps, keeps_snapshot, steps == engine->halo_steps_left};
    const size_t count = (size_t)engine->plan.strip_count;
    const int threads = engine->stepper->options.threads;
    if (threads > 1 && count > 1 &&
        (double)steps * (double)engine->lattice->count * engine->step_cost >= THREADED_WORK)
        todai_parallel_for(threads, count, serve_strip, &next);
    else
        for (size_t i = 0; i < count; i++)
            serve_strip(&next, i, 0);
    engine->now.steps += steps;
    engine->has_mail = next.posts;
    engine->mail_side ^= next.posts;
    engine->halo_steps_left =
        next.posts || count == 1 ? engine->plan.halo_steps : engine->halo_steps_left - steps;
}

static double largest_in(const todai_engine *engine, const todai_strip *strip, int place)
{
    return engine->kernels->magnitude(todai_strip_array(strip, place),
                                      strip->block.rows * engine->kernels->lanes);
}

/* By a power of two, which is exact, and at fixed ages, so that no bit depends on the calls. */
static void rescale_tangent(todai_engine *engine)
{
    const int first = engine->dynamics.place[TODAI_TANGENTS];
    double size = 0;
    todai_engine_fill_halos(engine);
    for (const todai_strip *strip = engine->strips; strip < todai_strips_end(engine); strip++)
        for (int place = first; place < first + 2; place++) {
            const double largest = largest_in(engine, strip, place);
            size = largest > size ? largest : size;
        }
    if ((size > 0x1p-64 && size < 0x1p64) || !isnormal(size))
        return;
    const int twos = ilogb(size);
    const double factor = ldexp(1, -twos);
    for (int place = first; place < first + 2; place++)
        todai_engine_multiply(engine, place, factor);
    engine->now.twos += twos;
}

static void advance(todai_engine *engine, uint64_t steps, bool keeps_snapshot)
{
    for (; steps; keeps_snapshot = false) {
        const uint64_t age = engine->first_age + engine->now.steps;
        const uint64_t to_rescaling =
            engine->rescales ? STEPS_PER_RESCALING - age % STEPS_PER_RESCALING : UINT64_MAX;
        uint64_t now = steps < engine->halo_steps_left ? steps : engine->halo_steps_left;
        now = now < to_rescaling ? now : to_rescaling;
        run_interval(engine, now, keeps_snapshot);
        if (now == to_rescaling)
            rescale_tangent(engine);
        steps -= now;
    }
}

/* The limit leaves room for the moves that a reader makes. */
static bool strip_is_sound(const todai_engine *engine, const todai_strip *strip)
{
    bool is_sound = true;
    for (int place = 0; place < engine->shared_arrays; place++)
        is_sound = is_sound && largest_in(engine, strip, place) <
                                   0x1p1000 * fmin(1, fabs(todai_engine_unit(engine, place)));
    return is_sound;
}

static double size_at(const todai_engine *engine, const todai_strip *strip, ptrdiff_t entry)
{
    const double *x = strip->block.state + todai_strip_place(engine, strip, entry);
    return fabs(x[0]) + fabs(x[strip->block.stride]);
}

static toda_status judge(todai_engine *engine)
{
    bool is_suspect = !todai_engine_is_tame(engine);
    for (const todai_strip *strip = engine->strips; strip < todai_strips_end(engine); strip++)
        is_suspect |= strip->is_suspect;
    if (is_suspect) {
        todai_engine_fill_halos(engine);
        for (const todai_strip *strip = engine->strips; strip < todai_strips_end(engine); strip++)
            if (!strip_is_sound(engine, strip))
                return TODA_ERROR_BLOWUP;
    }
    if (engine->lattice->chain.ends != TODA_ENDS_INFINITE)
        return TODA_OK;
    const todai_strip *last = todai_strips_end(engine) - 1;
    const double edges =
        size_at(engine, engine->strips, 0) + size_at(engine, last, last->own.to - 1);
    return todai_window_edges_are_quiet(engine->stepper, edges) ? TODA_OK : TODA_ERROR_ACCURACY;
}

static __attribute__((noinline)) void replay_to(todai_engine *engine, uint64_t steps)
{
    for (const todai_strip *strip = engine->strips; strip < todai_strips_end(engine); strip++)
        memcpy(strip->block.state, strip->snapshot, state_bytes(engine, strip));
    engine->now = engine->kept;
    engine->has_mail = false;
    engine->halo_steps_left = engine->plan.halo_steps;
    advance(engine, steps - engine->now.steps, false);
}

/* Repeats a failed batch step by step, and stops before the first that fails. */
static toda_status find_failure(todai_engine *engine, uint64_t start, uint64_t *steps)
{
    toda_status status = TODA_OK;
    replay_to(engine, start);
    for (uint64_t good = 0; status == TODA_OK && good < *steps; good++) {
        advance(engine, 1, false);
        status = judge(engine);
        if (status != TODA_OK)
            *steps = good;
    }
    replay_to(engine, start + *steps);
    /* The opening moves may be what failed. */
    engine->is_loaded = engine->now.steps > 0;
    return status;
}

static bool is_snapshot_due(const todai_engine *engine)
{
    return !engine->has_snapshot ||
           (engine->now.steps - engine->kept.steps) * (uint64_t)engine->move_count >=
               MOVES_PER_SNAPSHOT;
}

static __attribute__((noinline)) toda_status run_checked(todai_engine *engine, uint64_t *steps)
{
    const uint64_t start = engine->now.steps;
    const bool keeps_snapshot = is_snapshot_due(engine);
    if (keeps_snapshot) {
        todai_engine_post_all(engine);
        engine->kept = engine->now;
        engine->has_snapshot = true;
    }
    const todai_float_mode mode = todai_engine_enter(engine);
    advance(engine, *steps, keeps_snapshot);
    const toda_status status =
        judge(engine) == TODA_OK ? TODA_OK : find_failure(engine, start, steps);
    todai_float_mode_restore(mode);
    if (*steps)
        todai_resident_mark_ahead(&engine->resident);
    return status;
}

/* One step of a short chain takes 10 ns, so the usual case has a path with nothing else on it. */
toda_status todai_engine_run(toda_stepper *stepper, uint64_t *steps)
{
    todai_engine *engine = stepper->engine;
    if (!engine->is_simple || is_snapshot_due(engine) || !todai_float_mode_is_standard())
        return run_checked(engine, steps);
    const todai_run run = todai_engine_next_run(engine, *steps);
    if (!engine->kernels->run_block(&engine->strips->block, &run)) {
        replay_to(engine, engine->now.steps);
        return run_checked(engine, steps);
    }
    engine->now.steps += *steps;
    todai_resident_mark_ahead(&engine->resident);
    return TODA_OK;
}

/* A chain beyond the cache comes from memory once in a batch, which should then use up the halos.
 */
uint64_t todai_engine_batch(const toda_stepper *stepper, bool is_polled)
{
    const todai_engine *engine = stepper->engine;
    const double cost = (double)engine->lattice->count * engine->step_cost;
    const double whole = engine->plan.strip_count > 1 ? (double)engine->plan.halo_steps : 1;
    const double wanted = whole * ceil(fmin(SHORT_BATCH / cost, MOST_BATCH) / whole);
    return (uint64_t)(is_polled ? fmin(wanted, ceil(LONGEST_BATCH / cost)) : wanted);
}
