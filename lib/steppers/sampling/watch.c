#include "steppers/sampling/watch.h"

#include "core/sized.h"
#include "core/status.h"
#include "steppers/driver/health.h"
#include "steppers/driver/stepper.h"
#include "steppers/sampling/retrace.h"

/* Meters may take any number of samples inside one adaptive step. */
enum { SAMPLES_PER_POLL = 64 };

/* In site-steps. A poll may enter an interpreter, which takes as long as a step of a short chain.
 */
enum { WORK_PER_POLL = 4096 };

bool todai_watch_is_adaptive(const toda_stepper *stepper)
{
    return (stepper->method.flags & TODA_METHOD_ADAPTIVE) && !stepper->options.fixed_step;
}

toda_status todai_watch_read_observer(todai_watch *watch, const toda_observer *observer,
                                      toda_error *error)
{
    *watch = (todai_watch){.shown = NAN, .last_event = NAN, .event_time = NAN};
    if (!observer)
        return TODA_OK;
    toda_observer *read = &watch->observer;
    TODAI_TRY(todai_sized_read(read, sizeof *read, observer, "toda_observer", error));
    if (read->flags >= 2 * TODA_OBSERVER_STOP_AT_EVENT)
        return TODAI_FAIL(error, TODA_ERROR_VERSION,
                          "the observer has flags that this release of libtoda lacks");
    if (read->flags >= TODA_OBSERVER_RISING && !read->event)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT,
                          "the observer's flags speak of events, but it has no event function");
    return todai_schedule_read(&watch->schedule, read, error);
}

toda_status todai_watch_check(const todai_watch *watch, const toda_stepper *stepper, double end,
                              double dt, toda_error *error)
{
    if (watch->observer.per_decade == 0)
        TODAI_TRY(
            todai_check_resolved(watch->observer.interval, stepper->lattice->time, end, error));
    for (const todai_meter *meter = stepper->meters; meter; meter = meter->next)
        TODAI_TRY(
            meter->calls->check(meter, end, todai_watch_is_adaptive(stepper) ? 0 : dt, error));
    return TODA_OK;
}

static toda_status feed_meters(todai_watch *watch, const toda_lattice *state, toda_error *error)
{
    const uint64_t steps = watch->stepper->lattice->steps - watch->steps;
    watch->steps += steps;
    /* All must count the steps, even if one fails. */
    toda_status status = TODA_OK;
    for (todai_meter *meter = watch->stepper->meters; meter; meter = meter->next) {
        const toda_status own =
            meter->calls->see(meter, state, steps, watch->dt, status == TODA_OK ? error : NULL);
        status = status == TODA_OK ? own : status;
    }
    return status;
}

static toda_status show(todai_watch *watch, const toda_lattice *state, toda_error *error)
{
    const toda_observer *observer = &watch->observer;
    watch->shown = state->time;
    watch->unpolled = 0;
    if (observer->observe && observer->observe(state, observer->context))
        return TODAI_FAIL(error, TODA_STOPPED, "the observer stopped the run at t = %.15g",
                          state->time);
    return TODA_OK;
}

static toda_status meet_event(todai_watch *watch, const toda_lattice *state, toda_error *error)
{
    watch->last_event = state->time;
    if (!(watch->observer.flags & TODA_OBSERVER_STOP_AT_EVENT))
        return show(watch, state, error);
    watch->event_time = state->time;
    return TODA_STOPPED;
}

/* Meets the events beyond `*met` in a fixed step that has been taken, and leaves the last there. */
static toda_status meet_past_events(todai_watch *watch, todai_search *search, double *met,
                                    toda_error *error)
{
    for (;;) {
        double time;
        TODAI_TRY(todai_events_next(&watch->events, search, *met, &time, error));
        if (isinf(time))
            return TODA_OK;
        const toda_lattice *state = watch->stepper->lattice;
        if (search->states.at)
            TODAI_TRY(search->states.at(search->states.context, time, &state, error));
        *met = time;
        TODAI_TRY(meet_event(watch, state, error));
    }
}

static toda_status serve_last_step(todai_watch *watch, toda_error *error)
{
    const toda_stepper *stepper = watch->stepper;
    todai_retrace retrace = {stepper, NULL};
    /* A noisy path cannot be retraced. */
    const todai_interpolant states = stepper->method.flags & TODA_METHOD_BATHS
                                         ? (todai_interpolant){0}
                                         : todai_retrace_states(&retrace);
    todai_search search;
    double met = NAN;
    TODAI_TRY(todai_events_open(&watch->events, &search, stepper->lattice, states, error));
    const toda_status status = meet_past_events(watch, &search, &met, error);
    todai_events_close(&watch->events, &search, met);
    if (retrace.copy)
        toda_lattice_free(retrace.copy);
    return status;
}

/* A run that is resumed owes the rest of the events of the step in which it was stopped. */
static toda_status serve_rest_of_step(todai_watch *watch, toda_error *error)
{
    todai_retrace retrace = {watch->stepper, NULL};
    todai_search search;
    double met = todai_events_reopen(&watch->events, &search, todai_retrace_states(&retrace));
    if (isnan(met))
        return TODA_OK;
    const toda_status status = meet_past_events(watch, &search, &met, error);
    watch->stepper->trail->cut_at = search.left ? met : NAN;
    toda_lattice_free(retrace.copy);
    return status;
}

static toda_status enter_events(todai_watch *watch, toda_error *error)
{
    const uint64_t flags = watch->observer.flags;
    TODAI_TRY(todai_events_enter(&watch->events, &watch->observer, watch->stepper, watch->direction,
                                 watch->dt != 0, error));
    const bool resumes = watch->pauses || (flags & TODA_OBSERVER_SKIP_START);
    return resumes && !(flags & TODA_OBSERVER_STOP_AT_EVENT) ? serve_rest_of_step(watch, error)
                                                             : TODA_OK;
}

toda_status todai_watch_enter(todai_watch *watch, toda_stepper *stepper, double end, double dt,
                              toda_error *error)
{
    toda_lattice *lattice = stepper->lattice;
    watch->stepper = stepper;
    watch->direction = end < lattice->time ? -1 : 1;
    watch->dt = todai_watch_is_adaptive(stepper) ? 0 : dt;
    watch->steps = lattice->steps;
    watch->length =
        fabs(fabs(end - lattice->time) < fabs(watch->dt) ? end - lattice->time : watch->dt);
    for (todai_meter *meter = stepper->meters; meter; meter = meter->next)
        meter->calls->enter(meter);
    lattice->busy = true;
    toda_status status = feed_meters(watch, lattice, error);
    if (status == TODA_OK && watch->observer.event)
        status = enter_events(watch, error);
    if (status == TODA_OK)
        todai_health_enter(stepper, end - lattice->time, watch->length);
    lattice->busy = false;
    return status;
}

/* Shows the start or the end, when the driver does not guard the lattice against writes. */
static toda_status show_at_rest(todai_watch *watch, uint64_t unless_flag, toda_error *error)
{
    toda_lattice *lattice = watch->stepper->lattice;
    if (watch->observer.flags & unless_flag || watch->shown == lattice->time)
        return TODA_OK;
    lattice->busy = true;
    const toda_status status = show(watch, lattice, error);
    lattice->busy = false;
    return status;
}

toda_status todai_watch_begin(todai_watch *watch, toda_stepper *stepper,
                              const toda_observer *observer, double end, double dt,
                              toda_error *error)
{
    TODAI_TRY(todai_watch_read_observer(watch, observer, error));
    TODAI_TRY(todai_watch_check(watch, stepper, end, dt, error));
    TODAI_TRY(todai_watch_enter(watch, stepper, end, dt, error));
    TODAI_TRY(show_at_rest(watch, TODA_OBSERVER_SKIP_START, error));
    watch->shown = stepper->lattice->time;
    return TODA_OK;
}

static toda_status stop_at_event(todai_watch *watch, toda_error *error)
{
    toda_stepper *stepper = watch->stepper;
    if (watch->dt != 0) {
        /* Meters refuse to go backwards, so they only hear of this step afterwards. */
        todai_meter *meters = stepper->meters;
        stepper->meters = NULL;
        const toda_status status = todai_retrace_to_event(
            &watch->observer, stepper, watch->events.crossing, watch->event_time, error);
        stepper->meters = meters;
        TODAI_TRY(status);
    }
    TODAI_TRY(feed_meters(watch, stepper->lattice, error));
    show_at_rest(watch, 0, NULL);
    return TODAI_FAIL(error, TODA_STOPPED, "an event stopped the run at t = %.15g",
                      stepper->lattice->time);
}

toda_status todai_watch_leave(todai_watch *watch, toda_status status, toda_error *error)
{
    toda_lattice *lattice = watch->stepper->lattice;
    lattice->busy = true;
    if (status <= TODA_STOPPED || status == TODA_ERROR_BLOWUP)
        todai_health_leave(watch->stepper, watch->length, status == TODA_ERROR_BLOWUP);
    lattice->busy = false;
    if (status == TODA_STOPPED && !isnan(watch->event_time))
        status = stop_at_event(watch, error);
    if (status <= TODA_STOPPED && (!isnan(watch->event_time) || watch->last_event == lattice->time))
        todai_events_rest_at_event(&watch->events);
    for (todai_meter *meter = watch->stepper->meters; meter; meter = meter->next)
        meter->calls->leave(meter);
    return status;
}

toda_status todai_watch_end(todai_watch *watch, toda_status status, toda_error *error)
{
    TODAI_TRY(todai_watch_leave(watch, status, error));
    return show_at_rest(watch, TODA_OBSERVER_SKIP_END, error);
}

static uint64_t at_most(uint64_t count, uint64_t limit)
{
    return count < limit ? count : limit;
}

uint64_t todai_watch_steps_left(const todai_watch *watch, const toda_lattice *lattice, double dt,
                                uint64_t wanted)
{
    const todai_schedule *schedule = &watch->schedule;
    if (watch->observer.event)
        return 1;
    if (watch->most_steps)
        wanted = at_most(wanted, watch->most_steps);
    for (const todai_meter *meter = watch->stepper->meters; meter; meter = meter->next)
        wanted = todai_steps_to_reach(meter->due_time, lattice->time, dt,
                                      at_most(wanted, meter->due_steps));
    if (schedule->every)
        return at_most(wanted, schedule->every - lattice->steps % schedule->every);
    return todai_steps_to_reach(todai_schedule_next(schedule, watch->direction, lattice->time, dt),
                                lattice->time, dt, wanted);
}

static bool has_shown_past(const todai_watch *watch, double time)
{
    return watch->direction * (watch->shown - time) > 0;
}

bool todai_watch_is_due(const todai_watch *watch, const toda_lattice *lattice, double before,
                        double dt)
{
    const todai_schedule *schedule = &watch->schedule;
    if (schedule->every)
        return lattice->steps % schedule->every == 0;
    /* A sample just short of an adaptive step's end has been shown from inside the step. */
    if (dt == 0 && has_shown_past(watch, before))
        before = watch->shown;
    const double direction = watch->direction;
    return direction * todai_schedule_next(schedule, direction, before, dt) <
           direction * todai_schedule_next(schedule, direction, lattice->time, dt);
}

static toda_status poll_now(const todai_watch *watch, toda_error *error)
{
    const toda_observer *observer = &watch->observer;
    if (observer->poll && observer->poll(watch->stepper->lattice, observer->context))
        return TODAI_FAIL(error, TODA_STOPPED, "the observer stopped the run at t = %.15g",
                          watch->stepper->lattice->time);
    return TODA_OK;
}

toda_status todai_watch_poll(todai_watch *watch, uint64_t steps, toda_error *error)
{
    const toda_stepper *stepper = watch->stepper;
    const uint64_t work = steps * stepper->lattice->count;
    if (work < watch->unpolled) {
        watch->unpolled -= work;
        return TODA_OK;
    }
    /* A user's method may take any time, and an ensemble's member times its batches by its polls.
     */
    watch->unpolled = !stepper->plain.is_built_in || watch->pauses ? 0 : WORK_PER_POLL;
    return poll_now(watch, error);
}

toda_status todai_watch_after_steps(todai_watch *watch, const toda_lattice *lattice, bool is_due,
                                    bool is_over, toda_error *error)
{
    const uint64_t steps = lattice->steps - watch->steps;
    TODAI_TRY(feed_meters(watch, lattice, error));
    todai_health_pass(watch->stepper, watch->length);
    if (watch->observer.event && watch->dt != 0)
        TODAI_TRY(serve_last_step(watch, error));
    if (is_due)
        TODAI_TRY(show(watch, lattice, error));
    return is_over ? TODA_OK : todai_watch_poll(watch, steps, error);
}

static double earlier(const todai_watch *watch, double one, double other)
{
    return watch->direction * fmin(watch->direction * one, watch->direction * other);
}

static double meters_due(const todai_watch *watch)
{
    double time = INFINITY;
    for (const todai_meter *meter = watch->stepper->meters; meter; meter = meter->next)
        time = fmin(time, meter->due_time);
    return time;
}

/* The first time inside the step at which the observer or a meter is due, or an infinity. `sample`
 * gets the observer's own. What the step's end reaches is served after the step. */
static double next_inside(const todai_watch *watch, double end, double *sample)
{
    const double start = watch->stepper->lattice->time;
    double time = *sample = todai_schedule_next(
        &watch->schedule, watch->direction, has_shown_past(watch, start) ? watch->shown : start, 0);
    time = fmin(time, meters_due(watch));
    return watch->direction * (end - time) > todai_time_slack(end, 0) ? time
                                                                      : watch->direction * INFINITY;
}

bool todai_watch_looks_inside(const todai_watch *watch, double end)
{
    double sample;
    return watch->observer.event || isfinite(next_inside(watch, end, &sample));
}

static toda_status serve_inside(todai_watch *watch, const toda_lattice *state, double event,
                                double sample, toda_error *error)
{
    /* A sample of the observer's that differs from a meter's by rounding must not stand in. */
    if (state->time == meters_due(watch))
        TODAI_TRY(feed_meters(watch, state, error));
    if (state->time == event)
        return meet_event(watch, state, error);
    return state->time == sample ? show(watch, state, error) : TODA_OK;
}

toda_status todai_watch_inside_step(todai_watch *watch, double end, todai_interpolant states,
                                    double *reach, toda_error *error)
{
    const double start = watch->stepper->lattice->time, never = watch->direction * INFINITY;
    const toda_lattice *state;
    todai_search search;
    double event = never;
    if (watch->observer.event) {
        TODAI_TRY(states.at(states.context, end, &state, error));
        TODAI_TRY(todai_events_open(&watch->events, &search, state, states, error));
        TODAI_TRY(todai_events_next(&watch->events, &search, watch->shown, &event, error));
    }
    for (uint64_t served = 1;; served++) {
        double sample;
        const double time = earlier(watch, next_inside(watch, end, &sample), event);
        if (time == never)
            break;
        TODAI_TRY(states.at(states.context, time, &state, error));
        const toda_status status = serve_inside(watch, state, event, sample, error);
        if (status != TODA_OK) {
            *reach = watch->pauses && isnan(watch->event_time) ? start : time;
            return status;
        }
        if (time == event)
            TODAI_TRY(todai_events_next(&watch->events, &search, time, &event, error));
        /* A poll's stop drops the step, which must not make a resumed run repeat a sample. */
        if (served % SAMPLES_PER_POLL == 0 && (watch->pauses || !has_shown_past(watch, start)) &&
            poll_now(watch, error) != TODA_OK) {
            *reach = start;
            return TODA_STOPPED;
        }
    }
    if (watch->observer.event)
        todai_events_close(&watch->events, &search, NAN);
    return TODA_OK;
}
