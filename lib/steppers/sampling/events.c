#include "steppers/sampling/events.h"

#include <math.h>

#include "core/memory.h"
#include "core/status.h"

/* Steps of equal length can hide a function that swings within each, so the trail is believed only
 * together with the last search. Under error control, at least one step in so many is searched. */
enum { TRUSTED_STEPS = 8 };

toda_status todai_events_enter(todai_events *events, const toda_observer *observer,
                               toda_stepper *stepper, double direction, bool has_fixed_steps,
                               toda_error *error)
{
    const double time = stepper->lattice->time;
    *events = (todai_events){.observer = observer,
                             .stepper = stepper,
                             .has_fixed_steps = has_fixed_steps,
                             .follows_edit = !todai_stepper_is_current(stepper),
                             .step.end = time};
    TODAI_TRY(todai_event_value(observer, stepper->lattice, &events->step.after, error));
    if (!stepper->trail && !(stepper->trail = todai_allocate_small(1, sizeof *stepper->trail)))
        return TODAI_OUT_OF_MEMORY(error, "a run with events");
    todai_trail *trail = stepper->trail;
    if (events->follows_edit || trail->count < 2 || trail->times[0] != time ||
        trail->values[0] != events->step.after || direction * (time - trail->times[1]) <= 0)
        *trail = (todai_trail){
            .times = {time}, .values = {events->step.after}, .cut_at = NAN, .count = 1};
    return TODA_OK;
}

/* How far the polynomial through the trail and the step's end can be from the step's chord: the sum
 * of the largest sizes of its later terms in Newton's form. */
static double bulge(const todai_trail *trail, const todai_bracket *step)
{
    double times[TODAI_TRAIL + 1] = {step->end}, differences[TODAI_TRAIL + 1] = {step->after};
    for (int i = 0; i < TODAI_TRAIL; i++) {
        times[i + 1] = trail->times[i];
        differences[i + 1] = trail->values[i];
    }
    const double length = step->end - step->start;
    double sum = 0, product = length * length / 4;
    for (int order = 1; order <= TODAI_TRAIL; order++) {
        for (int i = 0; i + order <= TODAI_TRAIL; i++)
            differences[i] = (differences[i] - differences[i + 1]) / (times[i] - times[i + order]);
        if (order > 1) {
            sum += fabs(differences[0] * product);
            product *= step->end - times[order];
        }
    }
    return sum;
}

/* Whether the trail shows that the step has no crossing but one between its ends. Under error
 * control the margin also covers a function with a corner. */
static bool ends_tell_all(const todai_events *events)
{
    const todai_trail *trail = events->stepper->trail;
    const todai_bracket *step = &events->step;
    if (trail->count < TODAI_TRAIL || trail->trust == 0)
        return false;
    const double margin = 4 * (bulge(trail, step) + trail->bulge);
    const double change = fabs(step->after - step->before);
    const double before = fabs(step->before), after = fabs(step->after);
    const double gap = todai_has_arrived(step->before, step->after) ? 0
                       : before < after                             ? before
                                                                    : after;
    return events->has_fixed_steps ? gap > margin || change >= 4 * margin : gap > margin + change;
}

/* An event leaves the function just past zero, and a reversal would bring it straight back. A state
 * that was edited or loaded may have come from an event, if it is within the clock's rounding. */
static bool starts_at_zero(const todai_events *events)
{
    const todai_bracket *step = &events->step;
    const todai_event_mark *mark = &events->stepper->lattice->event_mark;
    if (mark->time == step->start ? !mark->is_event : !events->follows_edit)
        return false;
    const double change = fabs(step->after - step->before);
    const double clock = 0x1p-48 * fabs(step->start / (step->end - step->start)) * change;
    return fabs(step->before) <=
           clock + (mark->time == step->start ? 2 * mark->miss + 0x1p-30 * change : 0);
}

toda_status todai_events_open(todai_events *events, todai_search *search, const toda_lattice *end,
                              todai_interpolant states, toda_error *error)
{
    const todai_trail *trail = events->stepper->trail;
    events->step = (todai_bracket){trail->times[0], end->time, trail->values[0], 0};
    TODAI_TRY(todai_event_value(events->observer, end, &events->step.after, error));
    events->starts_at_zero = starts_at_zero(events);
    events->was_searched = states.at && (states.is_cheap || !ends_tell_all(events));
    todai_search_begin(search, events->observer, states, events->step, events->starts_at_zero,
                       events->was_searched);
    return TODA_OK;
}

toda_status todai_events_next(todai_events *events, todai_search *search, double shown,
                              double *time, toda_error *error)
{
    const double direction = events->step.end < events->step.start ? -1 : 1;
    const todai_bracket *crossing = &events->crossing;
    for (bool is_found = true; is_found;) {
        TODAI_TRY(todai_search_next(search, &events->crossing, &is_found, error));
        *time = is_found ? crossing->end : direction * INFINITY;
        if (is_found && search->states.at && !(direction * (*time - shown) <= 0))
            TODAI_TRY(todai_search_locate(search, *crossing, time, error));
        if (!(direction * (*time - shown) <= 0))
            break;
    }
    if (search->gave_up)
        todai_warn(events->stepper->lattice->warnings, TODA_WARNING_ACCURACY,
                   "the event function varies too fast within a step for all of its zeros to be "
                   "found; use a smaller dt");
    return TODA_OK;
}

void todai_events_close(todai_events *events, const todai_search *search, double shown)
{
    todai_trail *trail = events->stepper->trail;
    for (int i = TODAI_TRAIL - 1; i > 0; i--) {
        trail->times[i] = trail->times[i - 1];
        trail->values[i] = trail->values[i - 1];
    }
    trail->times[0] = events->step.end;
    trail->values[0] = events->step.after;
    trail->count += trail->count < TODAI_TRAIL;
    if (events->was_searched) {
        trail->bulge = search->bulge;
        trail->trust = TRUSTED_STEPS;
    } else if (!events->has_fixed_steps) {
        trail->trust--;
    }
    trail->cut_at = search->left ? shown : NAN;
    trail->began_at_zero = events->starts_at_zero;
    events->follows_edit = false;
    events->stepper->lattice->event_mark = (todai_event_mark){.time = events->step.end};
}

double todai_events_reopen(todai_events *events, todai_search *search, todai_interpolant states)
{
    const todai_trail *trail = events->stepper->trail;
    if (!isnan(trail->cut_at)) {
        events->step =
            (todai_bracket){trail->times[1], trail->times[0], trail->values[1], trail->values[0]};
        todai_search_begin(search, events->observer, states, events->step, trail->began_at_zero,
                           true);
    }
    return trail->cut_at;
}

void todai_events_rest_at_event(const todai_events *events)
{
    toda_lattice *lattice = events->stepper->lattice;
    double value;
    lattice->busy = true;
    const bool has_value = todai_event_value(events->observer, lattice, &value, NULL) == TODA_OK;
    lattice->busy = false;
    lattice->event_mark = (todai_event_mark){lattice->time, has_value ? fabs(value) : 0, true};
}
