/* The Taylor method, for every smooth model. */
#ifndef TODAI_STEPPERS_METHODS_TAYLOR_H
#define TODAI_STEPPERS_METHODS_TAYLOR_H

#include <toda/method.h>

#include "steppers/methods/taylor/fused.h"

extern const toda_method todai_taylor_method;

/* What the next call to `advance` does with the step's polynomial. */
typedef enum todai_polynomial_use {
    TODAI_POLYNOMIAL_DROP,
    TODAI_POLYNOMIAL_KEEP, /* if there is memory for it */
    TODAI_POLYNOMIAL_REUSE /* evaluates the kept one, which started from the same state */
} todai_polynomial_use;

/* None of these changes a step's bits. A sample from a kept polynomial can differ in its last bit
 * from a shorter step. `self` is that of a stepper of todai_taylor_method. */
void todai_taylor_use_polynomial(void *self, todai_polynomial_use use);
void todai_taylor_free_polynomial(void *self);

/* A block of up to this many numbers lives on the stack, which keeps the steppers of an ensemble
 * small. Any block of 32 entries fits. */
enum { TODAI_STACK_BLOCK = 6400 };

/* Whether the strains and momenta in one block are the stepper's whole state. */
bool todai_taylor_can_burst(const void *self);

/* If so, loads them into `block`. `room` is aligned, and has TODAI_STACK_BLOCK numbers. */
const todai_series_kernels *todai_taylor_load_whole(const void *self, const double *x,
                                                    const double *y, double *room,
                                                    todai_series *block);

#endif
