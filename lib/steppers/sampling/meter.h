/* A meter takes one measurement in all of a stepper's runs. lib/statistics implements them. */
#ifndef TODAI_STEPPERS_METER_H
#define TODAI_STEPPERS_METER_H

#include <toda/stepper.h>

typedef struct todai_meter todai_meter;

/* `dt` is the run's step, or 0 under error control. */
typedef struct todai_meter_calls {
    /* Refuses a run to `end` that the meter cannot follow. */
    toda_status (*check)(const todai_meter *meter, double end, double dt, toda_error *error);
    /* Before and after the steps of each call. */
    void (*enter)(todai_meter *meter);
    void (*leave)(todai_meter *meter);
    /* Sees the start of a call, each state inside a step that is due, and the end of each batch.
     * `steps` counts those taken since it last saw anything. */
    toda_status (*see)(todai_meter *meter, const toda_lattice *state, uint64_t steps, double dt,
                       toda_error *error);
    void (*free)(todai_meter *meter);
} todai_meter_calls;

struct todai_meter {
    const todai_meter_calls *calls;
    todai_meter *next;
    /* It must see the state that reaches this time, and the one after so many more steps. */
    double due_time;
    uint64_t due_steps;
};

static inline void todai_meters_free(todai_meter *meters)
{
    for (todai_meter *next; meters; meters = next) {
        next = meters->next;
        meters->calls->free(meters);
    }
}

#endif
