/* The parts of the driver that ensembles share. */
#ifndef TODAI_STEPPERS_DRIVER_DRIVER_H
#define TODAI_STEPPERS_DRIVER_DRIVER_H

#include "steppers/driver/stepper.h"
#include "steppers/sampling/watch.h"

/* What a call asks for: `count` steps of dt, or to reach `time`. */
typedef struct todai_request {
    bool to_time;
    double time, dt;
    uint64_t count;
} todai_request;

/* `steps` steps of dt, then one of `rest` unless that is 0, to arrive at `end`. */
typedef struct todai_plan {
    double dt, rest, end;
    uint64_t steps;
} todai_plan;

/* Checks a request and plans it, changing nothing. */
toda_status todai_driver_plan(const toda_stepper *stepper, const todai_request *request,
                              todai_plan *plan, toda_error *error);

/* Takes the planned steps under a watch that has been entered. */
toda_status todai_driver_move(toda_stepper *stepper, const todai_request *request,
                              const todai_plan *plan, todai_watch *watch, toda_error *error);

toda_status todai_driver_serve(toda_stepper *stepper, const todai_request *request,
                               const toda_observer *observer, toda_error *error);

/* Counts `steps` more steps of dt in the current stretch, or a new one; returns their end. */
double todai_driver_count(toda_stepper *stepper, double dt, uint64_t steps);

/* Goes to `end` under error control, in steps of at most `longest`. */
toda_status todai_adaptive_advance(toda_stepper *stepper, double end, double longest, bool ends_run,
                                   todai_watch *watch, toda_error *error);

#endif
