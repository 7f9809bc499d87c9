/* What a tangent method keeps. */
#ifndef TODAI_STEPPERS_TANGENT_TANGENT_H
#define TODAI_STEPPERS_TANGENT_TANGENT_H

#include <stdbool.h>
#include <toda/tangent.h>

/* The history arrays are dr and dp, and the vector is 2^TWOS exp(START_LOG) times them. */
enum {
    TODAI_TANGENT_TWOS,
    TODAI_TANGENT_START_LOG,
    TODAI_TANGENT_START_TIME,
    TODAI_TANGENT_VALUES
};

/* One stepper's `self`. Its arrays are planes, with a frame's entries. */
typedef struct todai_tangent {
    const toda_splitting *table;
    double *start[2]; /* the unit vector of a fresh start */
    double start_log; /* the logarithm of its true length */
    double *ones;     /* the inverse masses of a chain that has none */
} todai_tangent;

toda_status todai_tangent_advance(void *self, toda_frame *frame, double dt, uint64_t steps,
                                  toda_error *error);

#endif
