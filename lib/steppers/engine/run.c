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

extern const todai_engine_kernels todai_engine_kernels_portable, todai_engine_kernels_avx2,
    todai_engine_kernels_avx512, todai_engine_kernels_neon;

const todai_engine_kernels *todai_engine_kernels_of(const todai_engine *engine)
{
    const int lanes = engine->kernels->lanes;
#if defined(__x86_64__)
    if (lanes > 1)
        return lanes == 8 ? &todai_engine_kernels_avx512 : &todai_engine_kernels_avx2;
#elif defined(__aarch64__)
    if (lanes > 1)
        return &todai_engine_kernels_neon;
#endif
    (void)lanes;
    return &todai_engine_kernels_portable;
}

bool todai_engine_run_block(const todai_engine *engine, const todai_block *block,
                            const todai_run *run, bool calls)
{
    return run->fused
               ? engine->kernels->run_block(block, run)
               : todai_engine_kernels_of(engine)->interpret(block, run, engine->programs, calls);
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
    return todai_engine_run_block(engine, &strip->block, &run, true);
}

static void serve_strip(void *context, size_t index, int thread)
{
    const interval *next = context;
    const todai_engine *engine = next->engine;
    todai_strip *strip = &engine->strips[index];
    if (engine->has_halos_waiting)
        todai_strip_fetch(engine, strip, engine->buffer_side);
    if (next->keeps_snapshot)
        memcpy(strip->snapshot, strip->block.state, state_bytes(engine, strip));
    strip->is_suspect = !run_strip(engine, strip, next->steps, thread);
    if (next->posts)
        todai_strip_post(engine, strip, !engine->buffer_side);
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
    engine->has_halos_waiting = next.posts;
    engine->buffer_side ^= next.posts;
    engine->halo_steps_left =
        next.posts || count == 1 ? engine->plan.halo_steps : engine->halo_steps_left - steps;
}

static double largest_in(const todai_engine *engine, const todai_strip *strip, int place)
{
    return engine->kernels->magnitude(todai_strip_array(strip, place),
                                      strip->block.rows * engine->kernels->lanes);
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
            todai_engine_rescale_vector(engine);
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
    if (engine->lattice->model->chain.ends != TODA_ENDS_INFINITE)
        return TODA_OK;
    const todai_strip *last = todai_strips_end(engine) - 1;
    const double edges =
        size_at(engine, engine->strips, 0) + size_at(engine, last, last->own.to - 1);
    return todai_window_edges_are_quiet(engine->stepper, edges) ? TODA_OK : TODA_ERROR_ACCURACY;
}

void todai_engine_keep_snapshot(todai_engine *engine)
{
    todai_engine_fill_halos(engine);
    for (const todai_strip *strip = engine->strips; strip < todai_strips_end(engine); strip++)
        memcpy(strip->snapshot, strip->block.state, state_bytes(engine, strip));
    engine->kept = engine->now;
    engine->has_snapshot = true;
}

void todai_engine_replay_to(todai_engine *engine, uint64_t steps)
{
    for (const todai_strip *strip = engine->strips; strip < todai_strips_end(engine); strip++)
        memcpy(strip->block.state, strip->snapshot, state_bytes(engine, strip));
    engine->now = engine->kept;
    engine->has_halos_waiting = false;
    engine->halo_steps_left = engine->plan.halo_steps;
    advance(engine, steps - engine->now.steps, false);
}

/* Repeats a failed batch step by step, and stops before the first that fails. */
static toda_status find_failure(todai_engine *engine, uint64_t start, uint64_t *steps)
{
    toda_status status = TODA_OK;
    todai_engine_replay_to(engine, start);
    for (uint64_t good = 0; status == TODA_OK && good < *steps; good++) {
        advance(engine, 1, false);
        status = judge(engine);
        if (status != TODA_OK)
            *steps = good;
    }
    todai_engine_replay_to(engine, start + *steps);
    /* The opening moves may be what failed. */
    engine->is_loaded = engine->now.steps > 0;
    return status;
}

static bool user_has_failed(const todai_engine *engine)
{
    return engine->calls_user && engine->programs->failure.what;
}

/* Goes back to the start of the batch, and from there to a hook's last good step if it will answer
 * again. The failure stands until it is explained, so that the step that failed is not tried twice.
 */
static void give_up(todai_engine *engine, uint64_t start, uint64_t *steps)
{
    todai_programs *programs = engine->programs;
    const todai_user_failure failure = programs->failure;
    *steps = engine->lattice->model->chain.hook ? failure.step - engine->first_step - start : 0;
    programs->failure.what = NULL;
    todai_engine_replay_to(engine, start + *steps);
    if (user_has_failed(engine) || judge(engine) != TODA_OK) {
        *steps = 0;
        todai_engine_replay_to(engine, start);
    }
    programs->failure = failure;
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
    if (user_has_failed(engine)) {
        *steps = 0;
        return TODA_ERROR_CALLBACK;
    }
    /* A user's function may read the lattice, and may never answer again. */
    if (engine->calls_user)
        todai_lattice_refresh(engine->lattice);
    const bool keeps_snapshot = engine->calls_user || is_snapshot_due(engine);
    if (keeps_snapshot) {
        todai_engine_post_all(engine);
        engine->kept = engine->now;
        engine->has_snapshot = true;
    }
    const todai_float_mode mode = todai_engine_enter(engine);
    advance(engine, *steps, keeps_snapshot);
    toda_status status = user_has_failed(engine) || judge(engine) == TODA_OK
                             ? TODA_OK
                             : find_failure(engine, start, steps);
    if (user_has_failed(engine)) {
        give_up(engine, start, steps);
        status = TODA_ERROR_CALLBACK;
    }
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
        todai_engine_replay_to(engine, engine->now.steps);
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
    /* Nothing is known of the cost of a hook. */
    if (is_polled && engine->lattice->model->chain.hook)
        return (uint64_t)todai_clamp(MOST_BATCH / (ptrdiff_t)engine->lattice->count, 1, MOST_BATCH);
    const double whole = engine->plan.strip_count > 1 ? (double)engine->plan.halo_steps : 1;
    const double wanted = whole * ceil(fmin(SHORT_BATCH / cost, MOST_BATCH) / whole);
    return (uint64_t)(is_polled ? fmin(wanted, ceil(LONGEST_BATCH / cost)) : wanted);
}
