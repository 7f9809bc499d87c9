/** @file
 * How a stepper runs its method, and the baths that it couples a chain to.
 */
#ifndef TODA_OPTIONS_H
#define TODA_OPTIONS_H

#include <toda/kernel.h>
#include <toda/lattice.h>

TODA_BEGIN_DECLS

/** A Langevin bath: dp = -friction p dt + sqrt(2 friction m temperature) dW. Its layout never
 * changes. @since 1.0 */
typedef struct toda_bath {
    int64_t site;       /**< The particle in the bath. */
    double temperature; /**< At least 0, with Boltzmann's constant 1. */
    double friction;    /**< A rate of at least 0. */
} toda_bath;

/** How a stepper runs its method. @since 1.0 */
typedef struct toda_stepper_options {
    size_t size;        /**< `sizeof(toda_stepper_options)`. */
    toda_kernel kernel; /**< The instruction set. */
    int threads;        /**< 0 means 1; or ::TODA_ALL_THREADS. It never changes a bit. */
    int compensated;    /**< Nonzero to add up the steps with compensated summation. */
    int fixed_step;     /**< Nonzero to run an adaptive method at dt, without error control. */
    /** An adaptive method's local error per step, relative to the largest entry of the state:
     * from 1e-18 to 0.1. 0 means the method's own default. */
    double tolerance;
    const toda_bath *baths; /**< At most one for each particle of a finite chain; copied. */
    size_t bath_count;      /**< How many baths. */
    uint64_t seed;          /**< The noise is a function of this, the site and the step count. */
} toda_stepper_options;

TODA_END_DECLS

#endif
