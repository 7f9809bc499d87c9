/** @file
 * What a lattice is made of: its potential, its ends, its masses and springs, and added forces.
 *
 * Bond n joins particles n and n + 1, and its strain is r[n] = q[n+1] - q[n]. The energy is the
 * sum of p[n]^2 / (2 m[n]) + s[n] V(r[n]) + U(q[n]), with masses m and spring constants s. Every
 * built-in potential has V(0) = V'(0) = 0. The on-site potential of the j-th particle is
 *
 *     U(q) = K2 q^2 / 2 + K4 q^4 / 4 + A (1 - cos(2 pi (q + (j - 1) d) / L)) - f q.
 *
 * Drives and damping are forces from outside, and have no part in the energy. Any other chain is
 * written as formulas, which docs/formulas.md describes.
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

/** The most characters in one formula. @since 1.2 */
#define TODA_MAX_FORMULA 4096

/** How deeply brackets, signs, powers and names may nest in a formula. @since 1.2 */
#define TODA_MAX_NESTING 64

/** The most names that a chain defines, and the most columns that it has. @since 1.2 */
#define TODA_MAX_NAMES 256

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
    TODA_POTENTIAL_CALLBACK = 9,      /**< Whatever ::toda_potential_fn gives. */
    TODA_POTENTIAL_ROTOR = 10,        /**< k (1 - cos r). @since 1.1 */
    /** toda_chain::potential_formula. A loop over the names from 0 ends before it. @since 1.2 */
    TODA_POTENTIAL_FORMULA = 100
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

/** The numbers of a ::toda_chain that may differ from place to place. Those up to
 * ::TODA_PARAMETER_OVERLAP belong to the bonds, and the rest to the particles. @since 1.1 */
typedef enum toda_parameter {
    TODA_PARAMETER_STIFFNESS = 0,     /**< toda_chain::stiffness */
    TODA_PARAMETER_ALPHA = 1,         /**< toda_chain::alpha */
    TODA_PARAMETER_BETA = 2,          /**< toda_chain::beta */
    TODA_PARAMETER_DECAY = 3,         /**< toda_chain::decay */
    TODA_PARAMETER_SPACING = 4,       /**< toda_chain::spacing */
    TODA_PARAMETER_EXPONENT = 5,      /**< toda_chain::exponent */
    TODA_PARAMETER_OVERLAP = 6,       /**< toda_chain::overlap */
    TODA_PARAMETER_ONSITE_K2 = 7,     /**< toda_chain::onsite_k2 */
    TODA_PARAMETER_ONSITE_K4 = 8,     /**< toda_chain::onsite_k4 */
    TODA_PARAMETER_ONSITE_COSINE = 9, /**< toda_chain::onsite_cosine */
    TODA_PARAMETER_FORCE = 10,        /**< toda_chain::force */
    TODA_PARAMETER_DAMPING = 11       /**< toda_chain::damping */
} toda_parameter;

/** One parameter's values along a finite chain. Its layout never changes. @since 1.1 */
typedef struct toda_coefficients {
    toda_parameter parameter; /**< The parameter, whose field in the chain is then ignored. */
    /** toda_parameter_count() values, from the first bond or particle on. Here 0 means 0, not the
     * default. */
    const double *values;
} toda_coefficients;

/** A harmonic drive, D(t) = amplitude sin(frequency t + phase). On a particle, D is a force. A wall
 * of a fixed chain moves by as much as D changes, from wherever it stands. Drives at one site add
 * up. Its layout never changes. @since 1.1 */
typedef struct toda_drive {
    int64_t site;     /**< A particle, or a fixed chain's wall: 0 or N + 1. */
    double amplitude; /**< A force on a particle, or a length for a wall. */
    double frequency; /**< The angular frequency. */
    double phase;     /**< In radians. */
} toda_drive;

/** A user's added force. It gets the time and the displacements and momenta of all @p count
 * particles, and adds its force on each to @p force, which starts as zeros. From release 1.2 on,
 * `q[count]` is the displacement of the site after the last, so a ring's stretch is
 * `q[count] - q[0]`.
 *
 * @p energies is NULL unless the chain has ::TODA_HOOK_HAS_ENERGY and the energy is being measured.
 * It then starts as zeros, and takes each particle's share of the force's potential energy. The
 * results must depend on the arguments alone, and members of an ensemble may call at once.
 * @return 0, or nonzero to fail the call with ::TODA_ERROR_CALLBACK. @since 1.1 */
typedef int (*toda_force_fn)(double time, size_t count, const double *q, const double *p,
                             double *force, double *energies, void *context);

/** What a ::toda_force_fn promises. @since 1.1 */
typedef enum toda_hook_flag {
    TODA_HOOK_HAS_ENERGY = 1, /**< It fills `energies`, which count in the chain's energy. */
    /** It does not read p. Splittings then call it once for each kick, and keep their order. */
    TODA_HOOK_IGNORES_MOMENTA = 2
} toda_hook_flag;

/** A name in formulas that stands for a value at each site n. Its layout never changes.
 * @since 1.2 */
typedef struct toda_site_values {
    const char *name;     /**< Letters, digits and _. */
    const double *values; /**< `count` values; NaN where a site has none. */
    int64_t first;        /**< The site of the first. */
    size_t count;         /**< At most ::TODA_MAX_SITES + 2. */
} toda_site_values;

/** A chain. All zeros is the paper's: the standard Toda potential (k = B = 1) on the infinite
 * lattice. A parameter that the potential lacks must be 0. The fields after `context` need a finite
 * chain, apart from `potential_formula` and `let`.
 *
 * Each formula is copied, and may be NULL. It may be a list that `;` separates, whose items add up.
 * Any formula may use the site n and the time t. @since 1.0 */
typedef struct toda_chain {
    size_t size;              /**< `sizeof(toda_chain)`. */
    toda_potential potential; /**< The form of V. */
    toda_ends ends;           /**< How the chain ends. */
    size_t particles;         /**< N, at least 1; 0 on the infinite lattice. */
    int64_t first;            /**< The first site of a ::TODA_ENDS_WINDOW; otherwise 0. */
    double stiffness;         /**< k; 0 means 1. It may be negative if there is a beta. */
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

    double onsite_k2;     /**< K2 of the on-site potential. @since 1.1 */
    double onsite_k4;     /**< K4 of the on-site potential. @since 1.1 */
    double onsite_cosine; /**< A of the on-site potential. @since 1.1 */
    double onsite_period; /**< L, the cosine's period, positive; 0 means 2 pi. @since 1.1 */
    /** d, the spacing of the particles at rest, as the cosine sees it. @since 1.1 */
    double onsite_spacing;
    double force; /**< f, a constant force on every particle. @since 1.1 */
    /** Pulls the ends of a free chain apart: it adds to f of the last particle, and is taken from f
     * of the first. @since 1.1 */
    double tension;
    double damping; /**< A rate g of at least 0, which adds the force -g p. @since 1.1 */
    /** Parameters that differ along the chain, each at most once; copied with their values. NULL
     * for none. @since 1.1 */
    const toda_coefficients *coefficients;
    size_t coefficient_count; /**< How many there are. @since 1.1 */
    const toda_drive *drives; /**< Harmonic drives, copied; NULL for none. @since 1.1 */
    size_t drive_count;       /**< How many there are. @since 1.1 */
    toda_force_fn hook;       /**< Any other force, or NULL. @since 1.1 */
    void *hook_context;       /**< Passed to `hook`. @since 1.1 */
    uint64_t hook_flags;      /**< A sum of ::toda_hook_flag. @since 1.1 */

    /** V(r), such as "r^2/2 + r^6/6". `potential` is then 0 or ::TODA_POTENTIAL_FORMULA.
     * @since 1.2 */
    const char *potential_formula;
    const char *onsite_formula; /**< Adds to U(q), such as "1 - cos(q)". @since 1.2 */
    /** "DISTANCE:V", a potential of r = q[n+d] - q[n] and d for each pair at that distance, which
     * is a number, a range such as 2-5, or `all`. @since 1.2 */
    const char *coupling_formula;
    const char *force_formula; /**< A force of q and p on each particle. @since 1.2 */
    /** Adds to each bond's s V'(r). It is a formula of r and its rate of change v. @since 1.2 */
    const char *friction_formula;
    const char *drive_formula; /**< "SITE:D", with D(t) as in ::toda_drive. @since 1.2 */
    const char *let; /**< "NAME=FORMULA", which gives a name for the other formulas. @since 1.2 */
    uint64_t seed;   /**< Of the draws uniform() and normal() in formulas. @since 1.2 */
    const toda_site_values *columns; /**< Further names, copied; NULL for none. @since 1.2 */
    size_t column_count;             /**< How many there are. @since 1.2 */
} toda_chain;

/** The potential's name, such as "alpha-beta"; NULL past the last. @since 1.0 */
TODA_API const char *toda_potential_name(toda_potential potential);

/** The name of a kind of end, such as "fixed"; NULL past the last. @since 1.0 */
TODA_API const char *toda_ends_name(toda_ends ends);

/** A parameter's name, which is that of its field, such as "onsite_k2"; NULL past the last.
 * @since 1.1 */
TODA_API const char *toda_parameter_name(toda_parameter parameter);

/** How many values a parameter has along a chain with these ends and this many particles: one for
 * each bond, or for each particle. It is 0 on the infinite lattice. @since 1.1 */
TODA_API size_t toda_parameter_count(toda_parameter parameter, toda_ends ends, size_t particles);

TODA_END_DECLS

#endif
