/* The states within a fixed step that has been taken. They come from stepping backwards, so that a
 * run need not keep the start of every step. */
#ifndef TODAI_STEPPERS_RETRACE_H
#define TODAI_STEPPERS_RETRACE_H

#include "steppers/sampling/crossings.h"

typedef struct todai_retrace {
    const toda_stepper *stepper;
    toda_lattice *copy; /* starts as NULL; the caller frees it */
} todai_retrace;

todai_interpolant todai_retrace_states(todai_retrace *retrace);

/* Takes the stepper itself back to the event at `time`, which lies within `crossing`. */
toda_status todai_retrace_to_event(const toda_observer *observer, toda_stepper *stepper,
                                   todai_bracket crossing, double time, toda_error *error);

#endif
