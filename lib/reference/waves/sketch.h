/* A solitary wave in the continuum, which says whether the chain has one and how it looks.
 *
 * With the inertia I = m c^2, Rosenau's approximation of the chain (Phys. Lett. A 118, 1986) is
 * I (R - R'' / 12) = s V'(R). Its crest is where s V(R) first reaches I R^2 / 2. */
#ifndef TODAI_WAVES_SKETCH_H
#define TODAI_WAVES_SKETCH_H

#include <toda/waves.h>

#include "model/model.h"

/* A uniform chain, as a wave of one speed sees it. */
typedef struct todai_carrier {
    const todai_model *model;
    int64_t bond; /* the number of its first bond */
    double mass, speed, inertia;
    todai_derivatives rest; /* s V and its derivatives at r = 0 */
    int failure;            /* the first nonzero code of a user's potential */
} todai_carrier;

/* Refuses a chain that is not uniform, and a speed that is not above that of sound. */
toda_status todai_carrier_of(todai_carrier *carrier, const toda_lattice *lattice, double speed,
                             toda_error *error);

/* s V and its derivatives, without V(0) + V'(0) r. Only the one of this order is worked out. */
double todai_carrier_at(todai_carrier *carrier, todai_order order, double strain);

enum { TODAI_SKETCH_POINTS = 500 };

/* R = crest sech^2(u), where u rises evenly from one of the places to the next. */
typedef struct todai_sketch {
    double crest;
    double core;  /* the distance from the crest at which R has fallen to 1% of it */
    double decay; /* the chain's true rate of decay in the tails; infinite without sound */
    double places[TODAI_SKETCH_POINTS + 1];
} todai_sketch;

toda_status todai_sketch_of(todai_sketch *sketch, todai_carrier *carrier, toda_polarity polarity,
                            toda_error *error);

double todai_sketch_at(const todai_sketch *sketch, double distance);

#endif
