/* A method that conserves the energy. */
#ifndef TODAI_STEPPERS_METHODS_CONSERVING_H
#define TODAI_STEPPERS_METHODS_CONSERVING_H

#include <toda/method.h>

extern const toda_method todai_avf2;

#endif
