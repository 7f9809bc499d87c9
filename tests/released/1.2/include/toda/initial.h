/** @file
 * Initial data: the paper's five, exact solitons, modes, packets, kicks and thermal states.
 *
 * A `set` call replaces the whole state and restarts the clock. An `add` call adds to q and p, and
 * leaves the clock. A call that fails changes nothing.
 */
#ifndef TODA_INITIAL_H
#define TODA_INITIAL_H

#include <toda/lattice.h>

TODA_BEGIN_DECLS

/** The name of a built-in datum: "NoS", "PureS", "double", "quad", "dirac"; NULL past the last.
 * @since 1.0 */
TODA_API const char *toda_data_name(size_t index);

/** One line about that datum, for listings; NULL past the last. @since 1.0 */
TODA_API const char *toda_data_summary(size_t index);

/** Sets (a, b) to a built-in datum, at time 0. A finite chain takes the part that lies on its own
 * bonds and particles. @since 1.0 */
TODA_API toda_status toda_lattice_set_named(toda_lattice *lattice, const char *name,
                                            toda_error *error);

/** Makes an infinite Toda lattice that holds a built-in datum. @since 1.0 */
TODA_API toda_status toda_lattice_new_named(toda_lattice **lattice, const char *name,
                                            toda_error *error);

/** On the infinite lattice, data that is a formula lies within this many sites of 0. @since 1.2 */
#define TODA_MAX_FORMULA_SITE 131072

/** Sets the state to formulas of n, such as "q = 0; p = exp(-(n-16)^2/4)", at time 0.
 *
 * The variables are q or r with p, or a or a_minus_half with b. One that is left out is background.
 * The formulas may use the chain's names. @p seed decides their draws, and those of the names in
 * toda_chain::let, which agree with the chain's own if it is toda_chain::seed.
 *
 * A q moves no wall and stretches no ring. On the infinite lattice the data must reach the
 * background on both sides, where q may have two levels. @since 1.2 */
TODA_API toda_status toda_lattice_set_formula(toda_lattice *lattice, const char *text,
                                              uint64_t seed, toda_error *error);

/** The most solitons in one solution. @since 1.0 */
#define TODA_MAX_SOLITONS 128

/** A soliton of the standard Toda lattice. PureS is {0.4, 0}. Its layout never changes.
 *
 * Alone, it has 4 a[n]^2 = 1 + sinh^2(kappa) sech^2(kappa (n - position) + t sinh|kappa|).
 * @since 1.0 */
typedef struct toda_soliton {
    /** Of size 1e-6 to 20. If positive, the eigenvalue is cosh(kappa) and the soliton moves left;
     * if negative, they are -cosh(kappa) and right. No two may be equal. */
    double kappa;
    /** Its centre at time 0, were it alone. Each soliton to its right shifts it to the left. The
     * right norming constant is 2 sinh|kappa| exp(|kappa| (2 position + 1)). */
    double position;
} toda_soliton;

/** Evaluates the exact solution with @p soliton_count solitons at @p time, on @p count sites from
 * @p first on. Either output may be NULL. A site costs up to O(soliton_count^3). @since 1.0 */
TODA_API toda_status toda_solitons_evaluate(const toda_soliton *solitons, size_t soliton_count,
                                            double time, int64_t first, size_t count,
                                            double *a_minus_half, double *b, toda_error *error);

/** Sets (a, b) to that solution at @p time, and the clock to @p time. A finite chain takes the part
 * that lies on its own bonds and particles. @since 1.0 */
TODA_API toda_status toda_lattice_set_solitons(toda_lattice *lattice, const toda_soliton *solitons,
                                               size_t soliton_count, double time,
                                               toda_error *error);

/** Adds a normal mode of a finite chain, numbered from 1 to N as in ::toda_modes.
 *
 * It adds q = amplitude shape(n) cos(omega t + phase) and its momenta, at t = 0, so phase 0 is at
 * rest. On a uniform ring it adds the travelling wave amplitude cos(2 pi mode n / N - omega t -
 * phase). @since 1.0 */
TODA_API toda_status toda_lattice_add_mode(toda_lattice *lattice, size_t mode, double amplitude,
                                           double phase, toda_error *error);

/** Like toda_lattice_add_mode(), with the amplitude that gives the mode the harmonic energy
 * @p energy. Its frequency must not be 0. @since 1.1 */
TODA_API toda_status toda_lattice_add_mode_energy(toda_lattice *lattice, size_t mode, double energy,
                                                  double phase, toda_error *error);

/** Adds the modes from @p lowest to @p highest with random phases. They share the harmonic energy
 * @p energy equally, so none may have frequency 0. @since 1.0 */
TODA_API toda_status toda_lattice_add_mode_packet(toda_lattice *lattice, size_t lowest,
                                                  size_t highest, double energy, uint64_t seed,
                                                  toda_error *error);

/** Adds q = amplitude exp(-x^2 / (2 width^2)) cos(wavenumber x), with x = n - centre, and the
 * momenta that send it right, or left if @p wavenumber is negative. @p wavenumber lies in
 * [-pi, pi]. @since 1.0 */
TODA_API toda_status toda_lattice_add_wave_packet(toda_lattice *lattice, double centre,
                                                  double width, double wavenumber, double amplitude,
                                                  toda_error *error);

/** Adds @p momentum to one particle. @since 1.0 */
TODA_API toda_status toda_lattice_add_kick(toda_lattice *lattice, int64_t site, double momentum,
                                           toda_error *error);

/** Adds independent Gaussian numbers to each q and p of a finite chain, with the standard
 * deviations @p q_spread and @p p_spread: one member of an ensemble about a state. @since 1.1 */
TODA_API toda_status toda_lattice_add_gaussian(toda_lattice *lattice, double q_spread,
                                               double p_spread, uint64_t seed, toda_error *error);

/** Multiplies every displacement, strain and momentum by one factor, so that toda_lattice_energy()
 * gives @p energy to rounding. The clock stays. A ring's stretch, or a right wall's displacement,
 * is scaled with the rest.
 *
 * Where several factors would do, it takes one near 1. If no factor of at least 0 does, that is
 * ::TODA_ERROR_ARGUMENT, and the message gives the nearest energy that it found. @since 1.2 */
TODA_API toda_status toda_lattice_scale_energy(toda_lattice *lattice, double energy,
                                               toda_error *error);

/** How a thermal state's strains are drawn. The momenta are always exact draws. @since 1.1 */
typedef enum toda_sampler {
    /** Exactly where the distribution allows, and otherwise by a Markov chain. The manual's page on
       initial data lists the cases. */
    TODA_SAMPLER_DIRECT = 0,
    /** By the Metropolis sweeps of release 1.0 where they converge, and otherwise as above. It is
       slower, and makes no difference at a pressure or with on-site terms or constant forces. */
    TODA_SAMPLER_METROPOLIS = 1
} toda_sampler;

/** A thermal state to be drawn. @since 1.1 */
typedef struct toda_thermal {
    size_t size;        /**< `sizeof(toda_thermal)`. */
    double temperature; /**< From 0 to 1e100, with Boltzmann's constant 1. */
    double pressure;    /**< P; it must be 0 unless `at_pressure` is set. */
    /** Nonzero to draw every bond and momentum independently, each bond with the weight
     * exp(-(s V(r) + P r) / temperature). The chain's length and momentum then vary from draw to
     * draw. */
    int at_pressure;
    toda_sampler sampler; /**< How the strains are drawn. */
    uint64_t seed;        /**< The state is a function of this. */
    /** NULL, or a temperature for each particle, in place of `temperature`. The state is then in
     * local equilibrium: each bond has the mean temperature of its particles, and the forces
     * balance. The manual's page on initial data gives the weight. @since 1.2 */
    const double *temperatures;
} toda_thermal;

/** Draws a finite chain's state from the Gibbs distribution exp(-H / temperature), at time 0.
 *
 * Unless it is drawn at a pressure, a fixed chain or a ring keeps its length at rest, and a ring or
 * a free chain without an on-site potential has no total momentum. Bonds that could break for good
 * are kept whole. Damping and drives play no part. A chain with no Gibbs state, or with a hook that
 * has an energy, is ::TODA_ERROR_UNSUPPORTED. If the state may not have its distribution, the
 * lattice gets a ::TODA_WARNING_THERMAL. @since 1.1 */
TODA_API toda_status toda_lattice_draw_thermal(toda_lattice *lattice, const toda_thermal *thermal,
                                               toda_error *error);

/** toda_lattice_draw_thermal() with ::TODA_SAMPLER_METROPOLIS, and not at a pressure.
 *
 * It restarts the count of steps, on which a bath's noise depends. So to draw and step many samples
 * with one stepper, give each its own noise with toda_stepper_reseed(). @since 1.0 */
TODA_API toda_status toda_lattice_set_thermal(toda_lattice *lattice, double temperature,
                                              uint64_t seed, toda_error *error);

TODA_END_DECLS

#endif
