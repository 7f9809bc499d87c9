/* Verlet with heat baths and momentum exchange, on the plain operations. docs/baths.md has the
 * schemes and their biases. */
#ifndef TODAI_STEPPERS_BATHS_H
#define TODAI_STEPPERS_BATHS_H

#include <toda/method.h>

#include "steppers/baths/streams.h"

typedef enum todai_bath_scheme {
    TODAI_BATHS_NONE,
    TODAI_BATHS_BAOAB,
    TODAI_BATHS_OBABO,
    TODAI_BATHS_NOSE_HOOVER,
    TODAI_BATHS_ANDERSEN
} todai_bath_scheme;

extern const toda_method todai_baoab, todai_obabo, todai_nose_hoover, todai_andersen;

/* TODAI_BATHS_NONE for any method but those four. */
todai_bath_scheme todai_bath_scheme_of(const toda_method *method);

/* The history arrays, by entry. With momentum exchange there is one more, the last, for the energy
 * that it has carried across each bond. */
enum { TODAI_HISTORY_HEAT, TODAI_HISTORY_THERMOSTAT /* Nose-Hoover's z */ };

#endif
