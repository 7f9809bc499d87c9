/** @file
 * What a lattice is made of: its potential, its ends, its masses and springs.
 *
 * Bond n joins particles n and n + 1, and its strain is r[n] = q[n+1] - q[n]. The energy is the
 * sum of p[n]^2 / (2 m[n]) + s[n] V(r[n]), with masses m and spring constants s. Every built-in
 * potential has V(0) = V'(0) = 0.
 */
#ifndef TODA_CHAIN_H
#define TODA_CHAIN_H

#include <stddef.h>
#include <stdint.h>
#include <toda/status.h>

TODA_BEGIN_DECLS

/** The most sites that a lattice holds. @since 1.0 */
#define TODA_MAX_SITES 134217728

/** The largest size of a site number: 2^52. @since 1.0 */
#define TODA_MAX_SITE_NUMBER INT64_C(4503599627370496)

/** V(r), with k = `stiffness`, B = `decay`, d = `spacing`, n = `exponent` and c = `overlap`.
 * @since 1.0 */
typedef enum toda_potential {
    TODA_POTENTIAL_TODA = 0,          /**< (k / B^2) (exp(-B r) + B r - 1) */
    TODA_POTENTIAL_HARMONIC = 1,      /**< k r^2 / 2 */
    TODA_POTENTIAL_ALPHA = 2,         /**< k r^2 / 2 + alpha r^3 / 3 */
    TODA_POTENTIAL_BETA = 3,          /**< k r^2 / 2 + beta r^4 / 4 */
    TODA_POTENTIAL_ALPHA_BETA = 4,    /**< k r^2 / 2 + alpha r^3 / 3 + beta r^4 / 4 */
    TODA_POTENTIAL_QUARTIC = 5,       /**< beta r^4 / 4 */
    TODA_POTENTIAL_MORSE = 6,         /**< (k / (2 B^2)) (1 - exp(-B r))^2 */
    TODA_POTENTIAL_LENNARD_JONES = 7, /**< (k d^2 / 72) ((d / (d + r))^6 - 1)^2, for r > -d */
    TODA_POTENTIAL_HERTZ = 8,         /**< (k / n) (max(c - r, 0)^n - c^n) + k c^(n-1) r */
    TODA_POTENTIAL_CALLBACK = 9       /**< Whatever ::toda_potential_fn gives. */
} toda_potential;

/** How a chain ends. N counts moving particles, never bonds. @since 1.0 */
typedef enum toda_ends {
    /** Every integer is a site. The stored window follows the disturbance by itself. */
    TODA_ENDS_INFINITE = 0,
    /** N sites of the infinite lattice from `first` on, each with its bond. The strains and
     * momenta outside stay zero, so waves reflect. */
    TODA_ENDS_WINDOW = 1,
    TODA_ENDS_FIXED = 2,    /**< Particles 1 to N, walls 0 and N + 1, bonds 0 to N. */
    TODA_ENDS_PERIODIC = 3, /**< Particles and bonds 1 to N; bond N joins N to 1. */
    TODA_ENDS_FREE = 4      /**< Particles 1 to N, bonds 1 to N - 1. */
} toda_ends;

/** A user's potential. It gets the strains of all @p count bonds from bond @p first on, and fills
 * each output that is not NULL with V, V' or V''; the spring constants are applied afterwards. On
 * the infinite lattice V'(0) must be 0.
 * @return 0, or nonzero to fail the call with ::TODA_ERROR_CALLBACK. @since 1.0 */
typedef int (*toda_potential_fn)(int64_t first, size_t count, const double *strain, double *energy,
                                 double *slope, double *curvature, void *context);

/** A chain. All zeros is the paper's: the standard Toda potential (k = B = 1) on the infinite
 * lattice. A parameter that the potential lacks must be 0. @since 1.0 */
typedef struct toda_chain {
    size_t size;              /**< `sizeof(toda_chain)`. */
    toda_potential potential; /**< The form of V. */
    toda_ends ends;           /**< How the chain ends. */
    size_t particles;         /**< N, at least 1; 0 on the infinite lattice. */
    int64_t first;            /**< The first site of a ::TODA_ENDS_WINDOW; otherwise 0. */
    double stiffness;         /**< k, positive; 0 means 1. */
    double alpha;             /**< The cubic coefficient. */
    double beta;              /**< The quartic coefficient. */
    double decay;             /**< B of Toda and Morse, of either sign; 0 means 1. */
    double spacing;           /**< d of Lennard-Jones, positive; 0 means 1. */
    double exponent;          /**< n of Hertz, at least 2; 0 means 5/2. */
    double overlap;           /**< c of Hertz: the compression at rest, at least 0. */
    /** A positive mass for each particle, copied; NULL for ones. Not on the infinite lattice. */
    const double *masses;
    /** A factor of at least 0 for each bond, copied; NULL for ones. Not on the infinite lattice. */
    const double *springs;
    toda_potential_fn callback; /**< For ::TODA_POTENTIAL_CALLBACK. */
    void *context;              /**< Passed to `callback`. */
} toda_chain;

/** The potential's name, such as "alpha-beta"; NULL past the last. @since 1.0 */
TODA_API const char *toda_potential_name(toda_potential potential);

/** The name of a kind of end, such as "fixed"; NULL past the last. @since 1.0 */
TODA_API const char *toda_ends_name(toda_ends ends);

TODA_END_DECLS

#endif
