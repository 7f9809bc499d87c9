/* One descriptor for each potential. Other code asks the descriptor, and never lists potentials. */
#ifndef TODAI_MODEL_POTENTIAL_H
#define TODAI_MODEL_POTENTIAL_H

#include <stdbool.h>
#include <toda/chain.h>

#include "kernels/kernels.h"

/* The parameters of one bond's V; those that its potential lacks are 0. */
typedef struct todai_bond {
    double stiffness, alpha, beta, decay, spacing, exponent, overlap;
} todai_bond;

typedef struct todai_derivatives {
    double energy, slope, curvature;
} todai_derivatives;

/* The form of V, for code that needs a formula of its own for each, such as a Taylor recurrence.
 * Switch on it without a `default`, so that the compiler points to every place that a new one
 * needs. */
typedef enum todai_family {
    TODAI_FAMILY_POLYNOMIAL, /* k r^2 / 2 + alpha r^3 / 3 + beta r^4 / 4 */
    TODAI_FAMILY_TODA,
    TODAI_FAMILY_MORSE,
    TODAI_FAMILY_LENNARD_JONES,
    TODAI_FAMILY_HERTZ,
    TODAI_FAMILY_ROTOR,
    TODAI_FAMILY_CALLBACK
} todai_family;

typedef struct todai_potential {
    const char *name;
    todai_family family;

    /* The rest are NULL for a user's potential. */
    todai_derivatives (*evaluate)(const todai_bond *bond, double r);
    double (*third_derivative_at_rest)(const todai_bond *bond);
    /* Whether V is bounded below and grows in both directions, or is periodic: whether
     * exp(-V / T) is a distribution. */
    bool (*confines)(const todai_bond *bond);
    todai_law (*law)(const todai_bond *bond); /* for the kernels */
    double period;                            /* of V in r; 0 if it has none */

    /* V as a formula of r and of the parameters that it takes; NULL for a user's potential. */
    const char *energy;
    const char *slope;   /* V' in a quicker form than the derivative of `energy`; or NULL */
    bool slope_is_rough; /* it has only the absolute accuracy that stepping needs */
    const char *let;
} todai_potential;

#define TODAI_TWO_PI 6.283185307179586476925

/* 1 - cos(angle) and its derivatives. */
todai_derivatives todai_one_minus_cosine(double angle);

/* NULL past the last. */
const todai_potential *todai_potential_of(toda_potential potential);

#endif
