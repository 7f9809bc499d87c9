/** @file
 * How a stepper runs its method, and the baths that it couples a chain to.
 */
#ifndef TODA_OPTIONS_H
#define TODA_OPTIONS_H

#include <toda/kernel.h>
#include <toda/lattice.h>

TODA_BEGIN_DECLS

/** A heat bath on one particle. The method says what kind it is:
 *
 * | Method | Bath |
 * |---|---|
 * | `baoab`, `obabo` | Langevin: dp = -friction p dt + sqrt(2 friction m temperature) dW |
 * | `andersen` | p is drawn afresh at random times, at the rate `friction` |
 * | `nose-hoover` | dp/dt = -z p, and dz/dt = friction^2 (p^2 / (m temperature) - 1) |
 *
 * Its layout never changes. @since 1.0 */
typedef struct toda_bath {
    int64_t site;       /**< The particle in the bath. */
    double temperature; /**< At least 0, with Boltzmann's constant 1. */
    double friction;    /**< A rate of at least 0. */
} toda_bath;

/** Where the noise of the baths comes from. @since 1.1 */
typedef enum toda_generator {
    /** A hash of SplitMix64 with Marsaglia's polar method, as in release 1.0. */
    TODA_GENERATOR_SPLITMIX = 0,
    /** Philox4x32-10, with the bits of Random123's, and the Box-Muller method. It is faster. */
    TODA_GENERATOR_PHILOX = 1
} toda_generator;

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
    /** The noise is a function of this, the site and the lattice's count of steps. So **the noise
     * repeats** when that count is set back, as new initial data does. Call toda_stepper_reseed()
     * for each new sample. */
    uint64_t seed;
    toda_generator generator; /**< The source of the noise. @since 1.1 */
    /** The rate at which each pair of neighbours collides at random, which swaps the momenta of
     * equal masses. It needs one of the four methods of ::toda_bath, but no bath. @since 1.1 */
    double exchange_rate;
    /** Numbers for the method's `create`, copied; NULL for none. @since 1.1 */
    const double *parameters;
    size_t parameter_count; /**< At most toda_method::parameter_count. @since 1.1 */
    /** If positive, a conserved energy whose relative error passes this leaves a
     * ::TODA_WARNING_ACCURACY. It is looked at every few thousand steps and after a long call, so a
     * brief excess can escape. It changes no bit of the run. @since 1.2 */
    double energy_tolerance;
} toda_stepper_options;

/** A generator's name, such as "philox"; NULL past the last. @since 1.1 */
TODA_API const char *toda_generator_name(toda_generator generator);

struct toda_stepper;

/** Gives a stepper a new seed, and starts it afresh, as an edit of its lattice does. @since 1.1 */
TODA_API toda_status toda_stepper_reseed(struct toda_stepper *stepper, uint64_t seed,
                                         toda_error *error);

/** Writes the energy that each bath has given to the chain, in the order of
 * toda_stepper_options::baths. The count starts afresh when the stepper does: when it is made or
 * reseeded, and after the lattice is edited. An observer may call this. @since 1.1 */
TODA_API toda_status toda_stepper_heat(const struct toda_stepper *stepper, double *heat,
                                       toda_error *error);

/** Like toda_stepper_heat(), for the energy that momentum exchange has carried to the right across
 * each of the bonds of toda_lattice_bonds(). toda_lattice_heat_currents() does not include it.
 * @since 1.1 */
TODA_API toda_status toda_stepper_exchanged(const struct toda_stepper *stepper, double *energies,
                                            toda_error *error);

TODA_END_DECLS

#endif
