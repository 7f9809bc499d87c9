/* A chain's parts, and its expansion about rest. */
#ifndef TODAI_MODES_LINEAR_H
#define TODAI_MODES_LINEAR_H

#include <stdbool.h>
#include <toda/lattice.h>

#include "model/model.h"

/* Particles count from 0. */
static inline double todai_mass(const toda_chain *chain, size_t particle)
{
    return chain->masses ? chain->masses[particle] : 1;
}

/* Whether the chain can drift as a whole. */
static inline bool todai_chain_floats(const toda_chain *chain)
{
    return chain->ends == TODA_ENDS_PERIODIC || chain->ends == TODA_ENDS_FREE;
}

/* Whether the sum of its strains is constant. */
static inline bool todai_chain_keeps_length(const toda_chain *chain)
{
    return chain->ends == TODA_ENDS_PERIODIC || chain->ends == TODA_ENDS_FIXED;
}

/* Whether every bond has the same s V. */
static inline bool todai_bonds_are_equal(const todai_model *model)
{
    return !(model->terms &
             (TODAI_TERM_SPRINGS | TODAI_TERM_CALLBACK | TODAI_TERM_BOND_COEFFICIENTS));
}

/* Refuses sites that are not particles of the chain. */
toda_status todai_check_particles(const toda_lattice *lattice, int64_t first, size_t count,
                                  toda_error *error);

/* True for NULL too. */
bool todai_all_equal(const double *values, size_t count);

/* s V'(0) and s V''(0) at time 0, of `count` bonds from the index `from` on. Either may be NULL. */
toda_status todai_bonds_at_rest(const toda_lattice *lattice, size_t from, size_t count,
                                double *slopes, double *stiffnesses, toda_error *error);

/* Whether no particle of a finite chain feels a force from its energy at q = 0, but for rounding.
 */
toda_status todai_rest_is_balanced(const toda_lattice *lattice, bool *is_balanced,
                                   toda_error *error);

/* s V''(0) of every bond of a finite chain. */
toda_status todai_linear_stiffnesses(const toda_lattice *lattice, double *stiffnesses,
                                     toda_error *error);

/* s V''(0) of the bond nearest to a place, or 0 if that is negative or there is no bond. */
toda_status todai_linear_stiffness_near(const toda_lattice *lattice, double place,
                                        double *stiffness, toda_error *error);

/* The uniform Toda chain with the same s V''(0) and s V'''(0). Its decay may be 0. */
typedef struct todai_nearest_toda {
    double mass, stiffness, decay;
} todai_nearest_toda;

/* Refuses chains that are near no integrable one. `what` starts the message. */
toda_status todai_nearest_toda_of(const toda_lattice *lattice, const char *what,
                                  todai_nearest_toda *nearest, toda_error *error);

/* Reads (r, p) of any sites. Past a wall lies the chain's mirror image, with which it forms a ring
 * of 2N + 2 sites that moves as the chain does. */
void todai_read_unfolded(const toda_lattice *lattice, int64_t first, size_t count, double *r,
                         double *p);

#endif
