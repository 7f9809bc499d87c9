#include "steppers/adaptive/burst.h"

#include <fenv.h>

#include "kernels/float_mode.h"
#include "steppers/adaptive/contacts.h"
#include "steppers/adaptive/control.h"
#include "steppers/driver/attempt.h"
#include "steppers/methods/taylor/taylor.h"

/* A millisecond at most, after which the observer is polled. */
enum { MOST_STEPS = 128 };

typedef struct burst {
    const todai_watch *watch; /* NULL if nothing is due before the end */
    double end, longest, safe_amplitude;
    double time, proposal, amplitude;
    uint64_t steps, attempts;
} burst;

/* The next attempt, or 0 if it is not for a burst. */
static inline double next_step(const burst *run)
{
    const double dt =
        todai_choose_step(run->time, run->end, todai_smaller(run->proposal, run->longest));
    const bool is_plain = dt != run->end - run->time && run->time + dt != run->end &&
                          run->proposal >= todai_shortest_step(run->time) &&
                          run->amplitude <= run->safe_amplitude;
    /* Looking a little further finds a sample at the step's end too. */
    return is_plain && !(run->watch && todai_watch_looks_inside(run->watch, run->time + 1.25 * dt))
               ? dt
               : 0;
}

static void take_steps(burst *run, const todai_series_kernels *kernels, const todai_series *block,
                       double tolerance, uint64_t most)
{
    while (run->steps < most) {
        const double dt = next_step(run);
        const double error = dt == 0 ? INFINITY : kernels->expand(block, dt);
        if (!isfinite(error))
            return;
        run->attempts++;
        const double ratio = error / todai_allowed_error(tolerance, run->amplitude);
        const todai_verdict verdict =
            todai_judge_error(fabs(dt), run->proposal, ratio, block->order);
        run->proposal = verdict.proposal;
        if (!verdict.stands)
            continue;
        run->amplitude = kernels->move_on(block, dt);
        run->time += dt;
        run->steps++;
    }
}

bool todai_take_burst(toda_stepper *stepper, double end, double longest, const todai_watch *watch)
{
    toda_lattice *lattice = stepper->lattice;
    /* Single steps are chosen in the caller's rounding mode, and these in the kernels'. */
    if (!todai_taylor_can_burst(stepper->self) || stepper->progress.proposal == 0 ||
        fegetround() != FE_TONEAREST)
        return false;
    burst run = {.watch = todai_watch_looks_inside(watch, end) ? watch : NULL,
                 .end = end,
                 .longest = longest,
                 .safe_amplitude = todai_smaller(todai_contacts_safe_amplitude(stepper), DBL_MAX),
                 .time = lattice->time,
                 .proposal = stepper->progress.proposal};
    if (next_step(&run) == 0)
        return false;
    run.amplitude = todai_stepper_amplitude(stepper);
    _Alignas(64) double room[TODAI_STACK_BLOCK];
    todai_series block;
    const todai_series_kernels *kernels =
        todai_taylor_load_whole(stepper->self, lattice->x, lattice->y, room, &block);
    /* With so short a step, only the watch's counts of steps limit the burst. */
    const uint64_t most =
        todai_watch_steps_left(watch, lattice, copysign(DBL_MIN, end - run.time), MOST_STEPS);
    const todai_float_mode mode = todai_float_mode_enter();
    take_steps(&run, kernels, &block, stepper->options.tolerance, most);
    todai_float_mode_restore(mode);
    if (run.steps == 0 || !isfinite(run.amplitude))
        return false;

    const size_t bytes = lattice->count * sizeof(double);
    memcpy(lattice->next_x, todai_series_row(&block, TODAI_ROW_STRAIN), bytes);
    memcpy(lattice->next_y, todai_series_row(&block, TODAI_ROW_MOMENTUM), bytes);
    stepper->progress.proposal = run.proposal;
    stepper->plain.forces += run.attempts * (uint64_t)block.order;
    todai_stepper_commit(stepper, &lattice->anchor, 0, run.steps, run.time);
    return true;
}
