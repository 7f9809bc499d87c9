/* The Gibbs distribution of a finite chain's displacements, and the ways to draw from it. */
#ifndef TODAI_INITIAL_THERMAL_GIBBS_H
#define TODAI_INITIAL_THERMAL_GIBBS_H

#include "lattice/state.h"

/* Bonds count from 0. Node k lies to the left of bond k: it is a particle, or a wall. */
typedef struct todai_gibbs {
    const toda_lattice *lattice;
    const todai_model *model;
    double temperature; /* above 0 */
    double pressure;
    bool keeps_length;
    uint64_t seed;
    int64_t first_bond;
    size_t bonds;
} todai_gibbs;

/* s V of every bond. */
static inline toda_status todai_gibbs_energies(const todai_gibbs *gibbs, const double *strain,
                                               double *energy, toda_error *error)
{
    return toda_lattice_potential(gibbs->lattice, gibbs->first_bond, gibbs->bonds, strain, energy,
                                  NULL, NULL, error);
}

/* Whether a bond is short of breaking, on those chains where exp(-V / T) has no finite integral. A
 * bond `is_held` if the chain's length or a pressure keeps it from opening for good. */
bool todai_bond_is_whole(todai_family family, const todai_bond *bond, double r, bool is_held);

static inline bool todai_gibbs_is_whole(const todai_gibbs *gibbs, size_t index, double r,
                                        bool is_held)
{
    const todai_bond bond = todai_model_bond(gibbs->model, (ptrdiff_t)index);
    return todai_bond_is_whole(gibbs->model->potential->family, &bond, r, is_held);
}

/* Each of these three fills the strains, which start as zeros. */

/* Exact draws of independent bonds, under the pressure and the model's constant forces. */
toda_status todai_draw_independent(const todai_gibbs *gibbs, double *strain, toda_error *error);

/* Equal bonds of a total length of 0. TODA_ERROR_UNSUPPORTED if no pressure gives that length. */
toda_status todai_draw_at_length(const todai_gibbs *gibbs, double *strain, toda_error *error);

/* Metropolis moves of single bonds, or of pairs if the length is kept. */
toda_status todai_draw_by_pairs(const todai_gibbs *gibbs, double *strain, toda_error *error);

/* Each of these two fills q of the particles, which starts as zeros. */

/* An exact draw for an energy that is quadratic in q. */
toda_status todai_draw_gaussian(const todai_gibbs *gibbs, double *q, toda_error *error);

/* Metropolis moves of every width, for any energy. */
toda_status todai_draw_collectively(const todai_gibbs *gibbs, double *q, toda_error *error);

#endif
