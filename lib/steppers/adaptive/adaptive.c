/* Error control: the driver picks the steps, so that any method can be adaptive. */
#include <float.h>
#include <math.h>

#include "core/status.h"
#include "steppers/adaptive/burst.h"
#include "steppers/adaptive/contacts.h"
#include "steppers/adaptive/control.h"
#include "steppers/adaptive/hazards.h"
#include "steppers/adaptive/rounding.h"
#include "steppers/driver/attempt.h"
#include "steppers/driver/driver.h"
#include "steppers/driver/follow.h"
#include "steppers/methods/taylor/taylor.h"

/* With added forces, the tolerance is relative to at least this part of the largest amplitude so
 * far. It keeps a tolerance of 1e-14 above the rounding of a force of that size. */
#define LEAST_OF_PEAK 0x1p-6

/* And to at least this, since the far tail of a pulse is lost in the rounding of the stages' clock,
 * which travels with the state at a scale of TODAI_CLOCK_SCALE. */
#define LEAST_DRIVEN_AMPLITUDE 1e-100

/* A step from the lattice's state that is not yet committed. */
typedef struct trial {
    toda_stepper *stepper;
    double dt, end;
    todai_frame frame;
    double amplitude; /* that the tolerance is relative to */
    double held;      /* the time of the state in the frame: the end, or a sample's */
    toda_lattice preview;
} trial;

static bool has_polynomial(const toda_stepper *stepper)
{
    return stepper->method.advance == todai_taylor_method.advance;
}

static toda_status attempt(trial *step, double dt, todai_polynomial_use use, toda_error *error)
{
    if (has_polynomial(step->stepper))
        todai_taylor_use_polynomial(step->stepper->self, use);
    return todai_stepper_attempt(step->stepper, dt, 1, &step->frame, error);
}

/* Puts the state at `time` into the frame: from the step's polynomial, or by a shorter step. */
static toda_status hold(trial *step, double time, toda_error *error)
{
    if (time == step->held)
        return TODA_OK;
    step->held = time;
    const double dt = time == step->end ? step->dt : time - step->stepper->lattice->time;
    return attempt(step, dt, TODAI_POLYNOMIAL_REUSE, error);
}

static toda_status preview(void *context, double time, const toda_lattice **state,
                           toda_error *error)
{
    trial *step = context;
    TODAI_TRY(hold(step, time, error));
    step->preview = todai_stepper_preview(step->stepper, &step->frame, time);
    *state = &step->preview;
    return TODA_OK;
}

static toda_status after_steps(const toda_lattice *lattice, bool ends_run, todai_watch *watch,
                               toda_error *error)
{
    const double just_before =
        lattice->time - watch->direction * fmax(16 * DBL_EPSILON * fabs(lattice->time), DBL_MIN);
    return todai_watch_after_steps(
        watch, lattice, todai_watch_is_due(watch, lattice, just_before, 0), ends_run, error);
}

/* Shows the step's samples and commits it, or as much of it as the observer lets pass. */
static toda_status accept(trial *step, double proposal, bool ends_run, todai_watch *watch,
                          toda_error *error)
{
    toda_stepper *stepper = step->stepper;
    const double start = stepper->lattice->time;
    double reach = step->end;
    const todai_interpolant states = {
        .at = preview, .context = step, .is_cheap = has_polynomial(stepper)};
    const toda_status status = todai_watch_inside_step(watch, step->end, states, &reach, error);
    if (status != TODA_OK && (status != TODA_STOPPED || reach == start))
        return status;
    TODAI_TRY(hold(step, reach, error));
    stepper->progress.proposal = proposal;
    todai_stepper_commit(stepper, &step->frame.anchor,
                         reach == step->end ? step->dt : reach - start, 1, reach);
    TODAI_TRY(status);
    return after_steps(stepper->lattice, ends_run, watch, error);
}

/* What the tolerance is relative to. An added force can bring a chain to rest for a moment, or
 * start it from rest, and its rounding errors do not vanish with the state. */
static double scale_of(const trial *step)
{
    toda_stepper *stepper = step->stepper;
    const toda_lattice *lattice = stepper->lattice;
    const double amplitude = todai_contacts_amplitude(stepper, todai_stepper_amplitude(stepper));
    if (!(lattice->model->terms & TODAI_TERMS_ADDED))
        return amplitude;
    double *peak = &stepper->progress.amplitude;
    *peak = fmax(*peak, amplitude);
    const double scale =
        *peak > 0 ? fmax(amplitude, LEAST_OF_PEAK * *peak)
                  : stepper->kernels->magnitude(step->frame.shown.y, (ptrdiff_t)lattice->count);
    return scale > 0 ? fmax(scale, LEAST_DRIVEN_AMPLITUDE) : 0;
}

/* A kink cannot be approached more closely than a few ticks of the clock. */
static double closest_approach(const toda_stepper *stepper)
{
    return 8 * todai_shortest_step(stepper->lattice->time);
}

static bool may_jump(const toda_stepper *stepper)
{
    return stepper->hazards && stepper->hazards->may_jump;
}

/* A force that jumps can hold the state at its jump, as dry friction holds a particle. Every step
 * then crosses the jump, and so stays as short as the tolerance. */
static toda_status check_progress(const trial *step, double end, toda_error *error)
{
    enum { MOST_STALLED = 1000 };
    const toda_stepper *stepper = step->stepper;
    const toda_frame *frame = &step->frame.shown;
    const double time = stepper->lattice->time, length = fabs(step->dt);
    double change = 0;
    for (size_t i = 0; i < frame->sites; i++)
        change = todai_larger(change, fabs(frame->y[i] - frame->start_y[i]));
    const bool is_hopeless = length < 1e-8 * fabs(end - time) || length < 1e-9 * fabs(time);
    const bool stalls = length <= 64 * closest_approach(stepper) ||
                        (is_hopeless && change <= 1e-6 * step->amplitude);
    unsigned *count = &stepper->hazards->stalled_steps;
    *count = stalls ? *count + 1 : 0;
    if (*count < MOST_STALLED)
        return TODA_OK;
    *count = 0;
    return TODAI_FAIL(
        error, TODA_ERROR_UNSUPPORTED,
        "%s is stuck at t = %.9g, where a force jumps back and forth, as dry friction "
        "does at rest; smooth the jump, such as by tanh(v/0.001) for sign(v), or use "
        "a fixed step",
        stepper->method.name, time);
}

static toda_status judge(trial *step, double proposal, todai_verdict *result, toda_error *error)
{
    const toda_stepper *stepper = step->stepper;
    const toda_frame *frame = &step->frame.shown;
    const double amplitude = step->amplitude = scale_of(step);
    const double asked = todai_allowed_error(stepper->options.tolerance, amplitude);
    const double allowed = todai_larger(
        asked, todai_drive_rounding(stepper->lattice->model, stepper->lattice->time, step->dt));
    /* A Taylor series differentiates a drive, so its estimate is free of the values' rounding. */
    const double most = has_polynomial(stepper) ? asked : allowed;
    *result =
        todai_judge_error(fabs(step->dt), proposal,
                          frame->error >= 0 ? frame->error / most : INFINITY, frame->error_power);

    const double closest = closest_approach(stepper);
    const bool is_shortest = fabs(step->dt) <= 2 * closest;
    /* The error of a jump falls only as the step does, so the clock may be what limits it. */
    if (is_shortest && may_jump(stepper) && isfinite(frame->error))
        *result = (todai_verdict){true, fmax(result->proposal, closest)};
    if (!result->stands || is_shortest)
        return TODA_OK;
    double fraction;
    TODAI_TRY(todai_contacts_check(stepper,
                                   &(todai_trial){stepper->lattice, &step->frame, step->dt,
                                                  amplitude, allowed, &step->stepper->plain.forces},
                                   &fraction, error));
    if (fraction < 1)
        *result = (todai_verdict){false, fmax(fraction * fabs(step->dt), closest)};
    return TODA_OK;
}

/* One attempt, and what follows from it. */
static toda_status try_step(toda_stepper *stepper, double end, double longest, bool ends_run,
                            todai_watch *watch, toda_error *error)
{
    todai_progress *progress = &stepper->progress;
    const double time = stepper->lattice->time;
    const double proposal = progress->proposal > 0 ? progress->proposal : TODAI_FIRST_STEP;
    trial step;
    step.stepper = stepper;
    step.dt = todai_choose_step(time, end, fmin(proposal, longest));
    step.held = step.end = step.dt == end - time ? end : time + step.dt;
    if (step.dt == 0 || proposal < todai_shortest_step(time)) {
        progress->proposal = 0;
        return TODAI_FAIL(error, TODA_ERROR_BLOWUP,
                          "%s blew up at t = %.15g: no step is short enough to meet the tolerance",
                          stepper->method.name, time);
    }
    toda_error failure;
    const bool is_sampled = todai_watch_looks_inside(watch, step.end);
    const toda_status status = attempt(
        &step, step.dt, is_sampled ? TODAI_POLYNOMIAL_KEEP : TODAI_POLYNOMIAL_DROP, &failure);
    if (status != TODA_OK && status != TODA_ERROR_BLOWUP && status != TODA_ERROR_ACCURACY)
        return toda_error_set(error, status, failure.message);
    if (status == TODA_ERROR_ACCURACY && todai_window_refit_early(stepper))
        return TODA_OK;

    todai_verdict result = {false, TODAI_LEAST_FACTOR * fabs(step.dt)};
    if (status == TODA_OK)
        TODAI_TRY(judge(&step, proposal, &result, error));
    if (result.stands && may_jump(stepper) && proposal < longest)
        TODAI_TRY(check_progress(&step, end, error));
    if (result.stands)
        return accept(&step, result.proposal, ends_run && step.end == end, watch, error);
    progress->proposal = fmax(result.proposal, DBL_MIN);
    return todai_watch_poll(watch, 1, error);
}

toda_status todai_adaptive_advance(toda_stepper *stepper, double end, double longest, bool ends_run,
                                   todai_watch *watch, toda_error *error)
{
    longest = fmin(longest, todai_window_longest_step(stepper));
    toda_status status = TODA_OK;
    while (status == TODA_OK && stepper->lattice->time != end) {
        status = todai_stepper_prepare(stepper, error);
        if (status == TODA_OK && has_polynomial(stepper) &&
            todai_take_burst(stepper, end, longest, watch))
            status = after_steps(stepper->lattice, false, watch, error);
        else if (status == TODA_OK)
            status = try_step(stepper, end, longest, ends_run, watch, error);
    }
    if (has_polynomial(stepper))
        todai_taylor_free_polynomial(stepper->self);
    return status;
}
