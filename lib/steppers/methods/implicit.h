/* Implicit Runge-Kutta methods. The context is a toda_tableau. */
#ifndef TODAI_STEPPERS_METHODS_IMPLICIT_H
#define TODAI_STEPPERS_METHODS_IMPLICIT_H

#include <toda/method.h>

toda_status todai_implicit_create(toda_setup *setup, toda_error *error);
toda_status todai_implicit_advance(void *self, toda_frame *frame, double dt, uint64_t steps,
                                   toda_error *error);
void todai_implicit_destroy(void *self);

#define TODAI_IMPLICIT_FLAGS (TODA_METHOD_IMPLICIT | TODA_METHOD_COMPENSATES)

#define TODAI_IMPLICIT_FUNCTIONS                                                                   \
    .advance = todai_implicit_advance, .create = todai_implicit_create,                            \
    .destroy = todai_implicit_destroy

#endif
