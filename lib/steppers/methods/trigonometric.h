/* A method that follows the linear part of the force exactly. */
#ifndef TODAI_STEPPERS_METHODS_TRIGONOMETRIC_H
#define TODAI_STEPPERS_METHODS_TRIGONOMETRIC_H

#include <toda/method.h>

extern const toda_method todai_trig2;

#endif
