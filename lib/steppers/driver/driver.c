/* Plans a run and takes its fixed steps. */
#include "steppers/driver/driver.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>

#include "core/status.h"
#include "state/lattice/anchor.h"
#include "steppers/driver/attempt.h"
#include "steppers/driver/follow.h"
#include "steppers/driver/health.h"
#include "steppers/engine/engine.h"

/* Times are origin + k dt rather than sums, so they do not drift or depend on the batches. */
static void stretch_of(const toda_stepper *stepper, double dt, double *origin, uint64_t *done)
{
    const bool goes_on = todai_stepper_is_current(stepper) && stepper->progress.run_dt == dt;
    *origin = goes_on ? stepper->progress.run_origin : stepper->lattice->time;
    *done = goes_on ? stepper->progress.run_steps : 0;
}

double todai_driver_count(toda_stepper *stepper, double dt, uint64_t steps)
{
    todai_progress *progress = &stepper->progress;
    stretch_of(stepper, dt, &progress->run_origin, &progress->run_steps);
    progress->run_dt = dt;
    progress->run_steps += steps;
    return progress->run_origin + (double)progress->run_steps * dt;
}

static toda_status plan_to_time(const toda_stepper *stepper, double time, todai_plan *plan,
                                toda_error *error)
{
    double origin;
    uint64_t done;
    stretch_of(stepper, plan->dt, &origin, &done);
    const double quotient = (time - origin) / plan->dt;
    if (!(quotient - (double)done <= (double)TODA_MAX_STEPS && quotient < 0x1p62))
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "reaching t = %g with dt = %g is past the limit of 2^53 steps", time,
                          fabs(plan->dt));
    const double rounding = 8 * DBL_EPSILON * fmax(fabs(time), fabs(origin));
    const bool divides = fabs(origin + round(quotient) * plan->dt - time) <= rounding;
    const double whole = fmax(divides ? round(quotient) : floor(quotient), (double)done);
    plan->steps = (uint64_t)whole > done ? (uint64_t)whole - done : 0;
    plan->rest = divides ? 0 : time - (origin + whole * plan->dt);
    return TODA_OK;
}

static toda_status plan_by_count(const toda_stepper *stepper, uint64_t count, todai_plan *plan,
                                 toda_error *error)
{
    double origin;
    uint64_t done;
    stretch_of(stepper, plan->dt, &origin, &done);
    plan->steps = count;
    plan->end = count ? origin + (double)(done + count) * plan->dt : stepper->lattice->time;
    if (count > TODA_MAX_STEPS || !isfinite(plan->end))
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "%" PRIu64
                          " steps of %g is past the limit of 2^53 steps and a finite time",
                          count, plan->dt);
    return TODA_OK;
}

toda_status todai_driver_plan(const toda_stepper *stepper, const todai_request *request,
                              todai_plan *plan, toda_error *error)
{
    const toda_lattice *lattice = stepper->lattice;
    TODAI_TRY(todai_lattice_check_idle(lattice, error));
    const bool is_free = request->to_time && todai_watch_is_adaptive(stepper);
    if (!isfinite(request->dt) || (fabs(request->dt) < DBL_MIN && !(is_free && request->dt == 0)))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "dt is %g; it must be finite and not 0",
                          request->dt);
    if (!isfinite(request->time))
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "the time is %g; it must be finite",
                          request->time);
    *plan = (todai_plan){.dt = request->dt, .end = request->time};
    if (!request->to_time) {
        TODAI_TRY(plan_by_count(stepper, request->count, plan, error));
    } else if (request->dt != 0 && request->time != lattice->time) {
        plan->dt = copysign(request->dt, request->time - lattice->time);
        TODAI_TRY(plan_to_time(stepper, request->time, plan, error));
    }
    const double span = fabs(plan->end - lattice->time);
    if (!isfinite(span) || (lattice->model->chain.ends == TODA_ENDS_INFINITE &&
                            2 * span * stepper->sound_speed > TODA_MAX_SITES))
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "by t = %g the waves would spread past the limit of %d sites", plan->end,
                          TODA_MAX_SITES);
    return TODA_OK;
}

/* These two take `*steps` steps, or fewer, and leave the counting to the caller. They fail only if
 * they took none, and may take none without failing if it is worth trying again. */

static toda_status take_in_engine(toda_stepper *stepper, double dt, uint64_t *steps,
                                  toda_error *error)
{
    TODAI_TRY(todai_engine_load(stepper, dt, error));
    TODAI_TRY(todai_engine_orthonormalise(stepper, steps, error));
    const toda_status status = todai_engine_run(stepper, steps);
    if (*steps || (status == TODA_ERROR_ACCURACY && todai_window_refit_early(stepper)))
        return TODA_OK;
    if (status == TODA_ERROR_ACCURACY)
        return todai_window_fail(stepper, error);
    return todai_engine_explain(stepper, status, error);
}

/* `singly` counts the steps of a failed batch that are still to be repeated one by one. */
static toda_status take_on_frame(toda_stepper *stepper, double dt, uint64_t *steps,
                                 uint64_t *singly, toda_error *error)
{
    todai_frame frame;
    toda_error failure;
    const toda_status status = todai_stepper_attempt(stepper, dt, *steps, &frame, &failure);
    if (status == TODA_OK) {
        *singly -= *singly > 0;
        todai_stepper_accept(stepper, &frame.anchor);
        return TODA_OK;
    }
    /* A user's function that failed once is not asked again. */
    const bool numerical = status == TODA_ERROR_BLOWUP || status == TODA_ERROR_ACCURACY;
    if (numerical && *steps > 1)
        *singly = *steps;
    else if (status != TODA_ERROR_ACCURACY || !todai_window_refit_early(stepper))
        return toda_error_set(error, status, failure.message);
    *steps = 0;
    return TODA_OK;
}

/* `end` is the time after the last step. */
static toda_status take_steps(toda_stepper *stepper, double dt, uint64_t steps, double end,
                              bool ends_run, todai_watch *watch, toda_error *error)
{
    const toda_lattice *lattice = stepper->lattice;
    const bool is_polled = watch->observer.poll || watch->most_steps;
    uint64_t singly = 0;
    while (steps) {
        TODAI_TRY(todai_stepper_prepare(stepper, error));
        uint64_t batch = singly || steps == 1 ? 1 : todai_stepper_batch(stepper, dt, is_polled);
        batch = todai_watch_steps_left(watch, lattice, dt, batch < steps ? batch : steps);
        todai_driver_count(stepper, dt, 0);
        TODAI_TRY(stepper->engine ? take_in_engine(stepper, dt, &batch, error)
                                  : take_on_frame(stepper, dt, &batch, &singly, error));
        if (batch == 0)
            continue;
        steps -= batch;
        const double before = lattice->time, time = todai_driver_count(stepper, dt, batch);
        todai_stepper_count(stepper, dt, batch, steps ? time : end);
        TODAI_TRY(todai_watch_after_steps(watch, lattice,
                                          todai_watch_is_due(watch, lattice, before, dt),
                                          ends_run && !steps, error));
    }
    return TODA_OK;
}

static toda_status follow_plan(toda_stepper *stepper, const todai_plan *plan, todai_watch *watch,
                               toda_error *error)
{
    toda_lattice *lattice = stepper->lattice;
    if (plan->rest == 0 && plan->steps == 0 && lattice->time != plan->end) {
        /* The two times differ by rounding alone. */
        lattice->time = plan->end;
    }
    if (plan->rest == 0)
        return take_steps(stepper, plan->dt, plan->steps, plan->end, true, watch, error);
    todai_plan whole = {.dt = plan->dt};
    TODAI_TRY(plan_by_count(stepper, plan->steps, &whole, error));
    TODAI_TRY(take_steps(stepper, plan->dt, plan->steps, whole.end, false, watch, error));
    return take_steps(stepper, plan->rest, 1, plan->end, true, watch, error);
}

static toda_status cover_steps(toda_stepper *stepper, const todai_plan *plan, todai_watch *watch,
                               toda_error *error)
{
    for (uint64_t left = plan->steps; left; left--) {
        TODAI_TRY(todai_stepper_prepare(stepper, error));
        const double end = todai_driver_count(stepper, plan->dt, 1);
        /* A run that stops on the way is no longer on this stretch. */
        stepper->progress.run_dt = 0;
        TODAI_TRY(todai_adaptive_advance(stepper, end, INFINITY, left == 1, watch, error));
        stepper->progress.run_dt = plan->dt;
    }
    return TODA_OK;
}

static toda_status move_adaptively(toda_stepper *stepper, const todai_request *request,
                                   const todai_plan *plan, todai_watch *watch, toda_error *error)
{
    if (!request->to_time)
        return cover_steps(stepper, plan, watch, error);
    if (plan->end != stepper->lattice->time)
        stepper->progress.run_dt = 0;
    return todai_adaptive_advance(stepper, plan->end, plan->dt == 0 ? INFINITY : fabs(plan->dt),
                                  true, watch, error);
}

toda_status todai_driver_move(toda_stepper *stepper, const todai_request *request,
                              const todai_plan *plan, todai_watch *watch, toda_error *error)
{
    stepper->lattice->busy = true;
    const toda_status status = todai_watch_is_adaptive(stepper)
                                   ? move_adaptively(stepper, request, plan, watch, error)
                                   : follow_plan(stepper, plan, watch, error);
    stepper->lattice->busy = false;
    return status;
}

toda_status todai_driver_serve(toda_stepper *stepper, const todai_request *request,
                               const toda_observer *observer, toda_error *error)
{
    todai_plan plan;
    todai_watch watch;
    TODAI_TRY(todai_driver_plan(stepper, request, &plan, error));
    TODAI_TRY(todai_watch_begin(&watch, stepper, observer, plan.end, plan.dt, error));
    return todai_watch_end(&watch, todai_driver_move(stepper, request, &plan, &watch, error),
                           error);
}

/* Apart, so that a quick step sets up no plan or watch on the stack. */
static __attribute__((noinline)) toda_status serve_count(toda_stepper *stepper, double dt,
                                                         uint64_t count,
                                                         const toda_observer *observer,
                                                         toda_error *error)
{
    return todai_driver_serve(stepper, &(todai_request){.dt = dt, .count = count}, observer, error);
}

/* A few more steps of the run that the engine is on need no plan and no watch. Returns how many it
 * took; whatever went wrong is found again the long way. */
static inline __attribute__((always_inline)) uint64_t go_on_quickly(toda_stepper *stepper,
                                                                    double dt, uint64_t count)
{
    enum { FEW = 64 };
    toda_lattice *lattice = stepper->lattice;
    todai_progress *progress = &stepper->progress;
    if (!stepper->engine || count - 1 >= FEW || progress->run_dt != dt || stepper->meters ||
        lattice->busy || lattice->model->chain.ends == TODA_ENDS_INFINITE ||
        !todai_stepper_is_current(stepper) || !(fabs(dt) + fabs(lattice->time) < 1e300) ||
        todai_health_is_due(stepper, count) || !todai_engine_is_ready(stepper, dt))
        return 0;
    todai_engine_run(stepper, &count);
    if (count == 0)
        return 0;
    progress->run_steps += count;
    todai_stepper_count(stepper, dt, count,
                        progress->run_origin + (double)(int64_t)progress->run_steps * dt);
    return count;
}

toda_status toda_stepper_step(toda_stepper *stepper, double dt, toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    return go_on_quickly(stepper, dt, 1) ? TODA_OK : serve_count(stepper, dt, 1, NULL, error);
}

toda_status toda_stepper_run(toda_stepper *stepper, double dt, uint64_t count,
                             const toda_observer *observer, toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    const uint64_t taken = observer ? 0 : go_on_quickly(stepper, dt, count);
    if (taken && taken == count)
        return TODA_OK;
    return serve_count(stepper, dt, count - taken, observer, error);
}

toda_status toda_stepper_advance(toda_stepper *stepper, double time, double dt,
                                 const toda_observer *observer, toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    return todai_driver_serve(stepper, &(todai_request){.to_time = true, .time = time, .dt = dt},
                              observer, error);
}

/* Whether the lattice still holds what the last call gave back. */
static bool is_unedited(const toda_lattice *lattice, const double *q, const double *p)
{
    const ptrdiff_t start = todai_lattice_live_particles(lattice).from;
    const double factor = lattice->form == TODA_VIEW_STRAIN ? 1 : -2;
    todai_lattice_refresh(lattice);
    bool same = lattice->q_cached;
    for (size_t i = 0; same && i < lattice->model->chain.particles; i++)
        same = q[i] == lattice->next_x[start + (ptrdiff_t)i] &&
               p[i] == factor * lattice->y[start + (ptrdiff_t)i];
    return same;
}

toda_status toda_stepper_run_arrays(toda_stepper *stepper, double *q, double *p, double dt,
                                    uint64_t count, toda_error *error)
{
    return toda_stepper_run_arrays_observed(stepper, q, p, dt, count, NULL, error);
}

toda_status toda_stepper_run_arrays_observed(toda_stepper *stepper, double *q, double *p, double dt,
                                             uint64_t count, const toda_observer *observer,
                                             toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    TODAI_REQUIRE(q, error);
    TODAI_REQUIRE(p, error);
    toda_lattice *lattice = stepper->lattice;
    if (lattice->model->chain.ends == TODA_ENDS_INFINITE)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "stepping a caller's arrays needs a finite chain");
    const todai_request request = {.dt = dt, .count = count};
    todai_plan plan;
    TODAI_TRY(todai_driver_plan(stepper, &request, &plan, error));
    int64_t first;
    size_t particles;
    toda_lattice_range(lattice, &first, &particles);
    if (!todai_stepper_is_current(stepper) || !is_unedited(lattice, q, p))
        TODAI_TRY(toda_lattice_set(lattice, TODA_VIEW_QP, first, particles, q, p, error));
    const uint64_t steps_before = lattice->steps;
    const toda_status status = todai_driver_serve(stepper, &request, observer, error);
    if (lattice->steps != steps_before) {
        todai_lattice_refresh(lattice);
        todai_anchor_cache(lattice);
        toda_lattice_get(lattice, TODA_VIEW_QP, first, particles, q, p, NULL);
    }
    return status;
}
