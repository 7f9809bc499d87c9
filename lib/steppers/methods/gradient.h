/* Splittings whose kicks use the gradient of the force. */
#ifndef TODAI_STEPPERS_METHODS_GRADIENT_H
#define TODAI_STEPPERS_METHODS_GRADIENT_H

#include <toda/method.h>

extern const toda_method todai_chin4, todai_takahashi4;

#endif
