/* Finds where an observer's event function crosses zero. */
#ifndef TODAI_STEPPERS_EVENTS_H
#define TODAI_STEPPERS_EVENTS_H

#include <stdbool.h>
#include <toda/stepper.h>

/* Gives the state at a time within one step. It lasts until the next call. */
typedef toda_status (*todai_preview_fn)(void *context, double time, const toda_lattice **state,
                                        toda_error *error);

/* The times at which a step starts and ends, and the event function's values there. */
typedef struct todai_bracket {
    double start, end, before, after;
} todai_bracket;

toda_status todai_event_value(const toda_observer *observer, const toda_lattice *state,
                              double *value, toda_error *error);

/* Whether the step holds an event. A zero belongs to the step that arrives at it. */
bool todai_event_crosses(const toda_observer *observer, const todai_bracket *step);

/* Finds the event's time, up to rounding. The function has reached or passed zero there. */
toda_status todai_event_locate(const toda_observer *observer, todai_bracket step,
                               todai_preview_fn preview, void *context, double *time,
                               toda_error *error);

/* For a fixed step that `stepper` has just taken: sets `state` to a new lattice at the event. */
toda_status todai_event_look_back(const toda_observer *observer, const toda_stepper *stepper,
                                  const toda_lattice *lattice, todai_bracket step,
                                  toda_lattice **state, toda_error *error);

/* Takes the stepper itself back to the event at `time`, within `step`. */
toda_status todai_event_step_back(const toda_observer *observer, toda_stepper *stepper,
                                  const toda_lattice *lattice, todai_bracket step, double time,
                                  toda_error *error);

#endif
