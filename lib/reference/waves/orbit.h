/* A periodic orbit as a wave. */
#ifndef TODAI_WAVES_ORBIT_H
#define TODAI_WAVES_ORBIT_H

#include "reference/waves/newton.h"
#include "reference/waves/wave.h"

/* The wave's numbers are the multipliers, each as its real and imaginary part. */
typedef struct todai_orbit {
    toda_wave wave;
    todai_shooting shot;
    bool from_rest;
    int repeats;     /* a prime number of times in the period, or 0 */
    double slip;     /* how far a period truly moves the start */
    double gain;     /* the norm of the monodromy matrix */
    double smallest; /* size of a multiplier */
    double speed;    /* of the state at the start */
} todai_orbit;

/* Makes the orbit through a point that Newton's method has left with this doubt. */
toda_status todai_orbit_new(toda_wave **orbit, todai_newton *newton, const double *point,
                            double doubt, toda_error *error);

/* Refuses a wave that is no orbit. */
toda_status todai_orbit_check(const toda_wave *wave, toda_error *error);

#endif
