#include "steppers/sampling/retrace.h"

#include <math.h>

#include "core/status.h"
#include "steppers/driver/state.h"

static toda_status step_copy_back(todai_retrace *from, double time, uint64_t steps,
                                  const toda_lattice **state, toda_error *error)
{
    const toda_lattice *lattice = from->stepper->lattice;
    toda_lattice_free(from->copy);
    TODAI_TRY(toda_lattice_clone(&from->copy, lattice, error));
    *state = from->copy;
    from->copy->listener = lattice->listener;
    if (time == lattice->time)
        return TODA_OK;
    toda_stepper *stepper;
    TODAI_TRY(toda_stepper_new(&stepper, from->copy, &from->stepper->method,
                               &from->stepper->options, error));
    stepper->health.is_ignored = true;
    const toda_status status =
        toda_stepper_run(stepper, (time - lattice->time) / (double)steps, steps, NULL, error);
    toda_stepper_free(stepper);
    return status;
}

static toda_status in_one_step(void *context, double time, const toda_lattice **state,
                               toda_error *error)
{
    return step_copy_back(context, time, 1, state, error);
}

static toda_status in_two_steps(void *context, double time, const toda_lattice **state,
                                toda_error *error)
{
    return step_copy_back(context, time, 2, state, error);
}

todai_interpolant todai_retrace_states(todai_retrace *retrace)
{
    return (todai_interpolant){.at = in_one_step, .otherwise_at = in_two_steps, .context = retrace};
}

toda_status todai_retrace_to_event(const toda_observer *observer, toda_stepper *stepper,
                                   todai_bracket crossing, double time, toda_error *error)
{
    const toda_lattice *lattice = stepper->lattice;
    if (time == lattice->time)
        return TODA_OK;
    TODAI_TRY(toda_stepper_step(stepper, time - lattice->time, error));
    /* The stepper's history can leave it a little short of the zero. */
    double nudge = copysign(todai_bracket_resolution(&crossing), crossing.end - crossing.start);
    double value;
    TODAI_TRY(todai_event_value(observer, lattice, &value, error));
    while (!todai_has_arrived(crossing.before, value) && fabs(nudge) < fabs(crossing.end - time)) {
        TODAI_TRY(toda_stepper_step(stepper, nudge, error));
        TODAI_TRY(todai_event_value(observer, lattice, &value, error));
        nudge *= 2;
    }
    return TODA_OK;
}
