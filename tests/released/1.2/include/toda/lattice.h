/** @file
 * A chain with its state and its clock.
 *
 * Any number of threads may read one lattice, and separate lattices are independent.
 */
#ifndef TODA_LATTICE_H
#define TODA_LATTICE_H

#include <toda/chain.h>
#include <toda/warning.h>

TODA_BEGIN_DECLS

/** A chain with its state and its clock. @since 1.0 */
typedef struct toda_lattice toda_lattice;

/** A pair of variables (x, y) for each site. Entry n of x belongs to bond n, except in
 * ::TODA_VIEW_QP. Flaschka's variables are a = exp(-r/2) / 2 and b = -p / 2 on every chain.
 * @since 1.0 */
typedef enum toda_view {
    TODA_VIEW_AB = 0,        /**< (a, b). The background is (1/2, 0). */
    TODA_VIEW_DEVIATION = 1, /**< (a - 1/2, b), which keeps the digits of small tails. */
    TODA_VIEW_QP = 2,        /**< Displacements and momenta (q, p). */
    TODA_VIEW_STRAIN = 3     /**< Strains and momenta (r, p). */
} toda_view;

/** Makes a lattice at rest at time 0. A NULL @p chain is the infinite Toda lattice. @since 1.0 */
TODA_API toda_status toda_lattice_new(toda_lattice **lattice, const toda_chain *chain,
                                      toda_error *error);

/** Makes an independent copy of the chain, state and clock. @since 1.0 */
TODA_API toda_status toda_lattice_clone(toda_lattice **copy, const toda_lattice *lattice,
                                        toda_error *error);

/** Frees a lattice; NULL is fine. @since 1.0 */
TODA_API void toda_lattice_free(toda_lattice *lattice);

/** The lattice's chain, with the defaults of its potential filled in. It lives as long as the
 * lattice. NULL for NULL. @since 1.0 */
TODA_API const toda_chain *toda_lattice_chain(const toda_lattice *lattice);

/** The warnings about the lattice, its steppers and its tables. The list lives as long as the
 * lattice. NULL for NULL. @since 1.2 */
TODA_API toda_warnings *toda_lattice_warnings(const toda_lattice *lattice);

/** The particles of a finite chain; on the infinite lattice, the sites outside which everything is
 * background for now. Either output may be NULL. @since 1.0 */
TODA_API void toda_lattice_range(const toda_lattice *lattice, int64_t *first, size_t *count);

/** Like toda_lattice_range(), for the bonds. @since 1.0 */
TODA_API void toda_lattice_bonds(const toda_lattice *lattice, int64_t *first, size_t *count);

/** Reads @p count sites from @p first on into contiguous arrays, of which either may be NULL.
 *
 * Any sites may be read. Past the ends, strains and momenta are zero and q stays level; a ring
 * repeats. Reading never changes the state. It costs O(count), or O(N) for q. @since 1.0 */
TODA_API toda_status toda_lattice_get(const toda_lattice *lattice, toda_view view, int64_t first,
                                      size_t count, double *x, double *y, toda_error *error);

/** Writes @p count sites from @p first on. A NULL array leaves that variable as it is.
 *
 * Values must be finite, and a positive. Entries for a particle or bond that the chain lacks must
 * be background, or for q the value that it has. Writing q leaves all other particles where they
 * are. Writing a or r holds the left end and moves everything right of the bond, a wall too: that
 * is how a chain is stretched. Steppers notice a write and start afresh. @since 1.0 */
TODA_API toda_status toda_lattice_set(toda_lattice *lattice, toda_view view, int64_t first,
                                      size_t count, const double *x, const double *y,
                                      toda_error *error);

/** Puts every particle at rest at q = 0. The clock stays. @since 1.0 */
TODA_API toda_status toda_lattice_clear(toda_lattice *lattice, toda_error *error);

/** The time of the state; NaN for NULL. @since 1.0 */
TODA_API double toda_lattice_time(const toda_lattice *lattice);

/** How many steps have been taken. @since 1.0 */
TODA_API uint64_t toda_lattice_steps(const toda_lattice *lattice);

/** Sets the time and the count of steps, which is at most 2^62. The state stays. @since 1.0 */
TODA_API toda_status toda_lattice_set_clock(toda_lattice *lattice, double time, uint64_t steps,
                                            toda_error *error);

/** Evaluates s V, s V' and s V'' at the given strains of @p count bonds from bond @p first on. Any
 * output may be NULL. @since 1.0 */
TODA_API toda_status toda_lattice_potential(const toda_lattice *lattice, int64_t first,
                                            size_t count, const double *strain, double *energy,
                                            double *slope, double *curvature, toda_error *error);

/** Names a function that hears from each long call on @p lattice that has no callback of its own:
 * those that set or add initial data, toda_modes_new() and toda_lattice_lax_spectrum(). A call that
 * it stops returns ::TODA_STOPPED and changes nothing. It runs on the thread that made the call.
 * NULL removes it; copies and checkpoints do not keep it. @since 1.1 */
TODA_API toda_status toda_lattice_set_progress(toda_lattice *lattice, toda_progress_fn progress,
                                               void *context, toda_error *error);

TODA_END_DECLS

#endif
