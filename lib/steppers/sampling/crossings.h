/* Finds every zero of an observer's event function within one step. */
#ifndef TODAI_STEPPERS_CROSSINGS_H
#define TODAI_STEPPERS_CROSSINGS_H

#include <stdbool.h>
#include <toda/stepper.h>

/* The states within one step. Each lasts until the next call. */
typedef struct todai_interpolant {
    toda_status (*at)(void *context, double time, const toda_lattice **state, toda_error *error);
    /* The same state by another way, whose difference shows the error; NULL if that is rounding. */
    toda_status (*otherwise_at)(void *context, double time, const toda_lattice **state,
                                toda_error *error);
    void *context;
    bool is_cheap; /* a state costs far less than a step */
} todai_interpolant;

/* Two times, and the event function's values there. */
typedef struct todai_bracket {
    double start, end, before, after;
} todai_bracket;

toda_status todai_event_value(const toda_observer *observer, const toda_lattice *state,
                              double *value, toda_error *error);

/* Whether a function that was `before` has reached or passed zero. */
static inline bool todai_has_arrived(double before, double value)
{
    return before < 0 ? value >= 0 : value <= 0;
}

/* How closely the clock tells times apart there. */
double todai_bracket_resolution(const todai_bracket *bracket);

enum { TODAI_MOST_HALVINGS = 44 };

typedef struct todai_point {
    double time, value;
} todai_point;

/* Goes through a step from its start, and halves it until no piece can hold two crossings. */
typedef struct todai_search {
    const toda_observer *observer;
    todai_interpolant states;
    todai_bracket step;
    todai_point reached, last_signed;
    todai_point ends[TODAI_MOST_HALVINGS + 2]; /* of the pieces that are left, the next one last */
    int left;
    double noise;   /* a value within this has no sign */
    int halvings;   /* since the last crossing */
    bool may_halve; /* false if the step's ends are known to tell all */
    double bulge;   /* about how far the function strays from its chord over the whole step */
    bool gave_up;
} todai_search;

/* With `starts_at_zero`, the first value counts as 0, whatever its sign. */
void todai_search_begin(todai_search *search, const toda_observer *observer,
                        todai_interpolant states, todai_bracket step, bool starts_at_zero,
                        bool may_halve);

/* Brackets the next crossing in a direction that the observer wants, or sets `is_found` to false. A
 * zero belongs to the step that arrives at it. */
toda_status todai_search_next(todai_search *search, todai_bracket *crossing, bool *is_found,
                              toda_error *error);

/* Finds its time, up to rounding. The function has reached or passed zero there. */
toda_status todai_search_locate(const todai_search *search, todai_bracket crossing, double *time,
                                toda_error *error);

#endif
