/* When an observer is called. */
#ifndef TODAI_STEPPERS_SAMPLING_WATCH_H
#define TODAI_STEPPERS_SAMPLING_WATCH_H

#include <stdbool.h>
#include <toda/stepper.h>

typedef struct todai_watch {
    toda_observer observer;
    double direction; /* 1 or -1 */
    bool is_shown;    /* the lattice's present state has been observed */
} todai_watch;

toda_status todai_watch_read(todai_watch *watch, const toda_observer *observer, double start,
                             double end, toda_error *error);

/* How many of `wanted` steps of dt lead to the next sample; at least 1. */
uint64_t todai_watch_steps_left(const todai_watch *watch, const toda_lattice *lattice, double dt,
                                uint64_t wanted);

/* The first sample time after `time`, or an infinity if samples go by steps. */
double todai_watch_next_time(const todai_watch *watch, double time);

/* Whether a batch from time `before` ended on a sample. An adaptive method passes a dt of 0. */
bool todai_watch_is_due(const todai_watch *watch, const toda_lattice *lattice, double before,
                        double dt);

/* These return TODA_STOPPED if the observer asks. */
toda_status todai_watch_show(const todai_watch *watch, const toda_lattice *lattice,
                             toda_error *error);
toda_status todai_watch_after_steps(todai_watch *watch, const toda_lattice *lattice, bool is_due,
                                    bool is_over, toda_error *error);

#endif
