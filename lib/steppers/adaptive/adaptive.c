/* Error control: the driver picks the steps, so that any method can be adaptive. */
#include <float.h>
#include <math.h>

#include "core/status.h"
#include "steppers/driver/attempt.h"
#include "steppers/driver/driver.h"
#include "steppers/driver/follow.h"

#define FIRST_STEP 0.1
#define TARGET_RATIO 0.25 /* of the tolerance, which makes rejections rare */
#define LEAST_FACTOR 0.2
#define MOST_FACTOR 4.0

/* The next step from `time`, rounded so that the clock takes it exactly. */
static double choose_step(double time, double end, double length)
{
    /* Splitting the last two steps evenly avoids a sliver. */
    const double left = fabs(end - time);
    if (length * (1 + 1e-9) >= left)
        return end - time;
    return (time + copysign(fmin(length, left / 2), end - time)) - time;
}

/* Shows the samples inside a step by taking shorter steps that are thrown away. */
static toda_status show_samples(toda_stepper *stepper, double step_end, todai_watch *watch,
                                bool *showed, toda_error *error)
{
    const double start = stepper->lattice->time, slack = 4 * DBL_EPSILON * fabs(step_end);
    double time = todai_watch_next_time(watch, start);
    for (; watch->direction * (step_end - time) > slack;
         time = todai_watch_next_time(watch, time)) {
        todai_frame frame;
        TODAI_TRY(todai_stepper_attempt(stepper, time - start, 1, &frame, error));
        *showed = true;
        const toda_lattice preview = todai_stepper_preview(stepper, &frame, time);
        if (todai_watch_show(watch, &preview, error) == TODA_STOPPED) {
            todai_stepper_commit(stepper, &frame.anchor, time - start, 1, time);
            return TODA_STOPPED;
        }
    }
    return TODA_OK;
}

static toda_status accept(toda_stepper *stepper, todai_frame *frame, double dt, double time,
                          bool ends_run, todai_watch *watch, toda_error *error)
{
    bool showed = false;
    TODAI_TRY(show_samples(stepper, time, watch, &showed, error));
    if (showed)
        TODAI_TRY(todai_stepper_attempt(stepper, dt, 1, frame, error));
    todai_stepper_commit(stepper, &frame->anchor, dt, 1, time);
    const double just_before =
        time - watch->direction * fmax(16 * DBL_EPSILON * fabs(time), DBL_MIN);
    return todai_watch_after_steps(watch, stepper->lattice,
                                   todai_watch_is_due(watch, stepper->lattice, just_before, 0),
                                   ends_run, error);
}

toda_status todai_adaptive_advance(toda_stepper *stepper, double end, double longest, bool ends_run,
                                   todai_watch *watch, toda_error *error)
{
    const toda_lattice *lattice = stepper->lattice;
    todai_progress *progress = &stepper->progress;
    longest = fmin(longest, todai_window_longest_step(stepper));
    while (lattice->time != end) {
        TODAI_TRY(todai_stepper_prepare(stepper, error));
        const double time = lattice->time;
        const double proposal = progress->proposal > 0 ? progress->proposal : FIRST_STEP;
        const double dt = choose_step(time, end, fmin(proposal, longest));
        if (dt == 0 || proposal < fmax(4 * DBL_EPSILON * fabs(time), 1e-290)) {
            progress->proposal = 0;
            return TODAI_FAIL(
                error, TODA_ERROR_BLOWUP,
                "%s blew up at t = %.15g: no step is short enough to meet the tolerance",
                stepper->method.name, time);
        }
        todai_frame frame;
        toda_error failure;
        const toda_status status = todai_stepper_attempt(stepper, dt, 1, &frame, &failure);
        if (status != TODA_OK && status != TODA_ERROR_BLOWUP && status != TODA_ERROR_ACCURACY)
            return toda_error_set(error, status, failure.message);
        if (status == TODA_ERROR_ACCURACY && todai_window_refit_early(stepper))
            continue;

        const double amplitude = todai_stepper_amplitude(stepper);
        const double allowed = stepper->options.tolerance * (amplitude > 0 ? amplitude : 1);
        const double ratio = status == TODA_OK && frame.shown.error >= 0
                                 ? frame.shown.error / fmax(allowed, DBL_MIN)
                                 : INFINITY;
        const double power = fmax(frame.shown.error_power, 1);
        const double factor = fmin(
            fmax(pow(TARGET_RATIO / fmax(ratio, 1e-300), 1 / power), LEAST_FACTOR), MOST_FACTOR);
        /* A step cut short says nothing against the longer one proposed. */
        const bool was_cut = factor >= 1 && fabs(dt) < proposal;
        progress->proposal =
            fmin(was_cut ? fmax(proposal, factor * fabs(dt)) : factor * fabs(dt), 1e300);
        if (ratio <= 1) {
            const bool arrives = dt == end - time;
            TODAI_TRY(accept(stepper, &frame, dt, arrives ? end : time + dt, ends_run && arrives,
                             watch, error));
        }
    }
    return TODA_OK;
}
