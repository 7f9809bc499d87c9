/* The built-in potentials, as formulas. */
#ifndef TODAI_MODEL_POTENTIAL_H
#define TODAI_MODEL_POTENTIAL_H

#include <stdbool.h>
#include <toda/chain.h>

#define TODAI_TWO_PI 6.283185307179586476925

typedef struct todai_potential {
    const char *name;
    /* V as a formula of r and of the parameters that it takes; NULL for a user's potential. */
    const char *energy;
    const char *slope;   /* V' in a quicker form than the derivative of `energy`; or NULL */
    bool slope_is_rough; /* it has only the absolute accuracy that stepping needs */
    const char *let;
} todai_potential;

/* NULL past the last. */
const todai_potential *todai_potential_of(toda_potential potential);

#endif
