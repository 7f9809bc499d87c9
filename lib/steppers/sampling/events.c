#include "steppers/sampling/events.h"

#include <float.h>
#include <math.h>

#include "core/status.h"
#include "lattice/state.h"

/* A smooth function needs about 8 trials. After those every fourth one bisects, so the last has
 * narrowed any bracket by 2^-53, which is past rounding. */
enum { USUAL_TRIALS = 8, MOST_TRIALS = USUAL_TRIALS + 4 * 53 };

toda_status todai_event_value(const toda_observer *observer, const toda_lattice *state,
                              double *value, toda_error *error)
{
    *value = NAN;
    const int result = observer->event(state, value, observer->context);
    if (result)
        return TODAI_FAIL(error, TODA_ERROR_CALLBACK, "the event function returned %d at t = %.15g",
                          result, toda_lattice_time(state));
    if (!isfinite(*value))
        return TODAI_FAIL(error, TODA_ERROR_CALLBACK, "the event function gave %g at t = %.15g",
                          *value, toda_lattice_time(state));
    return TODA_OK;
}

static bool has_arrived(double before, double value)
{
    return before < 0 ? value >= 0 : value <= 0;
}

bool todai_event_crosses(const toda_observer *observer, const todai_bracket *step)
{
    const uint64_t wanted = observer->flags & (TODA_OBSERVER_RISING | TODA_OBSERVER_FALLING);
    const bool rises = (step->before < 0) == (step->start < step->end);
    return step->before != 0 && has_arrived(step->before, step->after) &&
           (!wanted || wanted & (rises ? TODA_OBSERVER_RISING : TODA_OBSERVER_FALLING));
}

static double resolution(const todai_bracket *step)
{
    return 2 * DBL_EPSILON * fmax(fabs(step->start), fabs(step->end));
}

/* False position. A trial keeps `least` away from the ends, so that one which lands just beyond the
 * zero closes the bracket. */
static double next_trial(const todai_bracket *step, double least, bool bisects)
{
    const double length = step->end - step->start, margin = fabs(least / length);
    const double share = bisects ? 0.5 : step->before / (step->before - step->after);
    return step->start + fmin(fmax(share, margin), 1 - margin) * length;
}

toda_status todai_event_locate(const toda_observer *observer, todai_bracket step,
                               todai_preview_fn preview, void *context, double *time,
                               toda_error *error)
{
    const double least = resolution(&step), first = step.before;
    const double *last_moved = NULL;
    for (int trial = 1; trial <= MOST_TRIALS; trial++) {
        if (step.after == 0 || fabs(step.end - step.start) <= 2 * least)
            break;
        const double guess = next_trial(&step, least, trial % 4 == 0 && trial > USUAL_TRIALS);
        const toda_lattice *state;
        double value;
        TODAI_TRY(preview(context, guess, &state, error));
        TODAI_TRY(todai_event_value(observer, state, &value, error));
        const bool is_past = has_arrived(first, value);
        double *moved = is_past ? &step.after : &step.before;
        *(is_past ? &step.end : &step.start) = guess;
        *moved = value;
        /* The Illinois rule: halve the value at an end that has stood still twice. */
        if (moved == last_moved)
            *(is_past ? &step.before : &step.after) /= 2;
        last_moved = moved;
    }
    *time = step.end;
    return TODA_OK;
}

typedef struct probe {
    const toda_stepper *stepper;
    const toda_lattice *lattice;
    toda_lattice *copy;
} probe;

/* Steps a copy backwards, so that a run need not keep the start of every step. */
static toda_status step_copy_back(void *context, double time, const toda_lattice **state,
                                  toda_error *error)
{
    probe *from = context;
    toda_lattice_free(from->copy);
    TODAI_TRY(toda_lattice_clone(&from->copy, from->lattice, error));
    *state = from->copy;
    from->copy->listener = from->lattice->listener;
    const double dt = time - toda_lattice_time(from->lattice);
    if (dt == 0)
        return TODA_OK;
    toda_stepper *stepper;
    TODAI_TRY(toda_stepper_new(&stepper, from->copy, toda_stepper_method(from->stepper),
                               toda_stepper_get_options(from->stepper), error));
    const toda_status status = toda_stepper_step(stepper, dt, error);
    toda_stepper_free(stepper);
    return status;
}

toda_status todai_event_look_back(const toda_observer *observer, const toda_stepper *stepper,
                                  const toda_lattice *lattice, todai_bracket step,
                                  toda_lattice **state, toda_error *error)
{
    probe from = {stepper, lattice, NULL};
    double time;
    const toda_lattice *found;
    toda_status status = todai_event_locate(observer, step, step_copy_back, &from, &time, error);
    if (status == TODA_OK)
        status = step_copy_back(&from, time, &found, error);
    if (status != TODA_OK)
        toda_lattice_free(from.copy);
    *state = status == TODA_OK ? from.copy : NULL;
    return status;
}

toda_status todai_event_step_back(const toda_observer *observer, toda_stepper *stepper,
                                  const toda_lattice *lattice, todai_bracket step, double time,
                                  toda_error *error)
{
    if (time == step.end)
        return TODA_OK;
    TODAI_TRY(toda_stepper_step(stepper, time - step.end, error));
    /* The stepper's history can leave it a little short of the zero, where the next run would meet
     * the same event again. */
    double nudge = copysign(resolution(&step), step.end - step.start), value;
    TODAI_TRY(todai_event_value(observer, lattice, &value, error));
    while (!has_arrived(step.before, value) && fabs(nudge) < fabs(step.end - time)) {
        TODAI_TRY(toda_stepper_step(stepper, nudge, error));
        TODAI_TRY(todai_event_value(observer, lattice, &value, error));
        nudge *= 2;
    }
    return TODA_OK;
}
