/* Follows an observer's event function from step to step, and says which steps need a search. */
#ifndef TODAI_STEPPERS_EVENTS_H
#define TODAI_STEPPERS_EVENTS_H

#include "steppers/driver/state.h"
#include "steppers/sampling/crossings.h"

typedef struct todai_events {
    const toda_observer *observer;
    toda_stepper *stepper;
    bool has_fixed_steps;
    bool follows_edit; /* no step has been taken since the fresh start */
    bool starts_at_zero, was_searched;
    todai_bracket step;     /* the one that is open, or the last */
    todai_bracket crossing; /* around the last event */
} todai_events;

/* At the start of a call. */
toda_status todai_events_enter(todai_events *events, const toda_observer *observer,
                               toda_stepper *stepper, double direction, bool has_fixed_steps,
                               toda_error *error);

/* Begins the search of the step that leads to `end`. If `states` has no function, the end of the
 * step stands for an event within it. */
toda_status todai_events_open(todai_events *events, todai_search *search, const toda_lattice *end,
                              todai_interpolant states, toda_error *error);

/* Sets `time` to that of the step's next event beyond `shown`, which may be NaN; or to an infinity
 * in the run's direction. */
toda_status todai_events_next(todai_events *events, todai_search *search, double shown,
                              double *time, toda_error *error);

/* Once the step stands. `shown` is the event at which an observer cut the search short, or NaN. */
void todai_events_close(todai_events *events, const todai_search *search, double shown);

/* Takes up a search that was cut short in the last call, and returns that `shown`; or NaN. */
double todai_events_reopen(todai_events *events, todai_search *search, todai_interpolant states);

/* Notes that the lattice is at an event, which the next call must not meet again. */
void todai_events_rest_at_event(const todai_events *events);

#endif
