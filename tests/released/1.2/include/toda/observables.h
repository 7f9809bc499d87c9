/** @file
 * What to watch in a run. These calls only read the lattice, so an observer may make them.
 */
#ifndef TODA_OBSERVABLES_H
#define TODA_OBSERVABLES_H

#include <toda/lattice.h>

TODA_BEGIN_DECLS

/** The total energy, as chain.h defines it. @since 1.0 */
TODA_API toda_status toda_lattice_energy(const toda_lattice *lattice, double *energy,
                                         toda_error *error);

/** dp/dt of @p count particles from site @p first on, from every force of the chain at the
 * lattice's time. Baths have no part in it. On a finite chain, the sites must be its particles.
 * @since 1.2 */
TODA_API toda_status toda_lattice_forces(const toda_lattice *lattice, int64_t first, size_t count,
                                         double *forces, toda_error *error);

/** The sum of the momenta. @since 1.0 */
TODA_API toda_status toda_lattice_momentum(const toda_lattice *lattice, double *momentum,
                                           toda_error *error);

/** The energies of @p count particles from site @p first on: each has its kinetic and on-site
 * energy, half of each bond or coupling to another particle, and all of one to a wall. They add up
 * to the total. On a finite chain, the sites must be its particles. @since 1.0 */
TODA_API toda_status toda_lattice_site_energies(const toda_lattice *lattice, int64_t first,
                                                size_t count, double *energies, toda_error *error);

/** The flow of energy to the right across @p count bonds from bond @p first on:
 * J[n] = -s[n] V'(r[n]) (p[n] / m[n] + p[n+1] / m[n+1]) / 2. Site n gains J[n-1] - J[n]. It is 0
 * where no bond joins two particles, and a ring repeats. Friction adds to s V', and each coupled
 * pair of particles adds the like to every bond between them. @since 1.0 */
TODA_API toda_status toda_lattice_heat_currents(const toda_lattice *lattice, int64_t first,
                                                size_t count, double *currents, toda_error *error);

/** The normal modes of a finite chain, linearised about rest, and room to work. One thread at a
 * time may use it.
 *
 * Modes are numbered from 1 to N. On a uniform chain, with j = 1 to N counting the particles, mode
 * k has the frequency 2 sqrt(s V''(0) / m) sin(theta / 2) and this shape:
 *
 * | Ends | theta | Shape |
 * |---|---|---|
 * | fixed | pi k / (N + 1) | sin(theta j) |
 * | free | pi k / N | cos(theta (j - 1/2)) |
 * | window | pi (2k - 1) / (2N + 1) | cos(theta (j - 1/2)) |
 * | periodic | 2 pi k / N | cos(theta j - omega t), so k and N - k travel opposite ways |
 *
 * With unequal masses or springs, the modes stand, in order of frequency, and the largest entry of
 * each shape is 1. On every free chain and ring, mode N is the drift of the whole, of frequency 0.
 *
 * An on-site potential adds U''(0) / m to the square of each frequency, the drift's too. A coupling
 * of stiffness k at the distance d adds 4 k sin^2(theta d / 2) / m on a uniform ring, and makes any
 * other chain count as unequal. The chain must be in stable equilibrium at q = 0 and t = 0, and
 * have no hook; otherwise it is ::TODA_ERROR_UNSUPPORTED.
 * @since 1.0 */
typedef struct toda_modes toda_modes;

/** The most particles for the modes of a uniform chain. @since 1.0 */
#define TODA_MAX_MODES 4194304

/** The most particles for the modes of a chain with unequal masses or springs. @since 1.0 */
#define TODA_MAX_UNEQUAL_MODES 4096

/** Finds the modes of @p lattice's chain. Unequal masses or springs need LAPACK. @since 1.0 */
TODA_API toda_status toda_modes_new(toda_modes **modes, const toda_lattice *lattice,
                                    toda_error *error);

/** Frees the modes; NULL is fine. @since 1.0 */
TODA_API void toda_modes_free(toda_modes *modes);

/** The angular frequency of a mode from 1 to N; otherwise NaN. @since 1.0 */
TODA_API double toda_modes_frequency(const toda_modes *modes, size_t mode);

/** Writes the harmonic energies of modes 1 to @p count, which is at most N; mode 1 is
 * `energies[0]`. @p lattice may be any with the same ends, masses and linear springs. It allocates
 * nothing, and costs O(N log N) on a uniform chain and O(N count) otherwise. @since 1.0 */
TODA_API toda_status toda_modes_energies(toda_modes *modes, const toda_lattice *lattice,
                                         size_t count, double *energies, toda_error *error);

/** Likewise writes the complex amplitudes a = (omega Q + i P) / sqrt(2), where Q and P are the
 * state's components along a mode's shape, scaled so that the sum of m |shape|^2 is 1. So |a|^2 is
 * the mode's energy, and on a harmonic chain a turns as exp(-i omega t). On a uniform ring the
 * shape is exp(i theta j). @since 1.2 */
TODA_API toda_status toda_modes_amplitudes(toda_modes *modes, const toda_lattice *lattice,
                                           size_t count, double *real, double *imaginary,
                                           toda_error *error);

/** -sum of e ln e over the shares e of @p count energies, usually of modes: from 0 to ln(count).
 * It is 0 if all are 0. @since 1.0 */
TODA_API toda_status toda_spectral_entropy(size_t count, const double *energies, double *entropy,
                                           toda_error *error);

/** (sum of E)^2 / sum of E^2 over @p count energies, usually of sites: how many take part. It is 0
 * if all are 0. @since 1.0 */
TODA_API toda_status toda_participation_number(size_t count, const double *energies, double *number,
                                               toda_error *error);

/** The most Toda integrals in one call. @since 1.0 */
#define TODA_MAX_INTEGRALS 32

/** Writes the integrals J1 to J@p count of the nearest Toda chain, which is the one with the same
 * V''(0) = k and V'''(0) = -k B.
 *
 * J1 is the momentum and J2 is that chain's energy. In general Jj is k trace((-2L)^j) / (j B^2)
 * without its terms of degree 0 and 1 in r and p, so it has a limit at B = 0, which serves the beta
 * chain. With fixed ends the odd ones are 0. Free ends, unequal masses or springs, k = 0, a
 * user's potential, parameters by bond and added forces other than damping or a driven particle are
 * ::TODA_ERROR_UNSUPPORTED. @since 1.0 */
TODA_API toda_status toda_lattice_integrals(const toda_lattice *lattice, size_t count,
                                            double *integrals, toda_error *error);

/** The most particles of a ring or a fixed chain for its Lax spectrum. @since 1.0 */
#define TODA_MAX_LAX_PARTICLES 16384

/** The eigenvalues of the nearest Toda chain's Lax matrix L, in rising order.
 *
 * L has b = -B p / (2 sqrt(k m)) on its diagonal and a = exp(-B r / 2) / 2 beside it. A ring has N
 * eigenvalues. Fixed ends have 2N + 2, those of the ring that the chain forms with its mirror
 * image. The infinite lattice and its windows have one outside [-1, 1] for each
 * soliton. B = 0 is refused, as is all that toda_lattice_integrals() refuses.
 *
 * @p count gets their number, and @p eigenvalues the first @p capacity of them. A capacity of 0
 * just counts. @since 1.0 */
TODA_API toda_status toda_lattice_lax_spectrum(const toda_lattice *lattice, size_t capacity,
                                               double *eigenvalues, size_t *count,
                                               toda_error *error);

TODA_END_DECLS

#endif
