/* The Gibbs distribution of a finite chain's displacements, and the ways to draw from it. */
#ifndef TODAI_INITIAL_THERMAL_GIBBS_H
#define TODAI_INITIAL_THERMAL_GIBBS_H

#include <math.h>

#include "state/lattice/state.h"
#include "state/modes/shells.h"

/* A shell of couplings is represented by its first pair. */
typedef enum todai_part { TODAI_BONDS, TODAI_SITES, TODAI_SHELLS } todai_part;

typedef struct todai_bounds {
    double low, high;
} todai_bounds;

static inline bool todai_bounds_hold(todai_bounds bounds, double x)
{
    return x >= bounds.low && x <= bounds.high;
}

/* What a draw must know of one bond's V, whatever its load. */
typedef struct todai_bond_shape {
    todai_bounds barriers; /* past these, V falls without bound */
    todai_bounds open;     /* past these, V has levelled off */
    double period;         /* 0 if it has none */
    bool is_convex;
} todai_bond_shape;

/* Bonds count from 0. Node k lies to the left of bond k: it is a particle, or a wall. */
typedef struct todai_gibbs {
    const todai_model *model;
    const todai_kernels *kernels;
    todai_listener listener;
    const double *temperatures; /* of the particles; NULL if all are equal */
    double hottest, coldest;    /* of those above 0 */
    double pressure;
    uint64_t seed;
    bool keeps_length;

    int64_t first_bond;
    size_t bonds, particles;
    size_t nodes;          /* a ring's first is not counted again at its end */
    size_t first_particle; /* its node */

    bool is_quadratic; /* the whole energy */
    bool is_pinned;    /* there is an on-site potential */
    bool is_coupled;
    bool is_forced;       /* there are constant forces */
    bool bonds_are_alike; /* they differ at most by their springs */
    bool bonds_are_equal, sites_are_equal;
    struct todai_survey *survey; /* of the bonds */
    todai_bond_shape *shapes;    /* one for each bond, or one for all if they are alike */

    todai_shell *shells; /* of the couplings */
    size_t shell_count;

    int failure;       /* the first nonzero code from a user's potential */
    const char *doubt; /* why the state may not have its distribution */
} todai_gibbs;

/* One bond's parameter of a built-in potential. */
static inline double todai_bond_parameter(const toda_chain *chain, toda_parameter parameter,
                                          size_t bond)
{
    for (size_t i = 0; i < chain->coefficient_count; i++)
        if (chain->coefficients[i].parameter == parameter)
            return chain->coefficients[i].values[bond];
    return *todai_chain_parameter((toda_chain *)chain, parameter);
}

/* Fills in what follows from the lattice. */
void todai_gibbs_describe(todai_gibbs *gibbs, const toda_lattice *lattice);

/* Makes `shells`, which the caller frees. */
toda_status todai_gibbs_list_shells(todai_gibbs *gibbs, toda_error *error);

/* s V of a bond, U of a particle, or the V of a shell. The energy is infinite where it is not
 * defined.
 */
todai_derivatives todai_gibbs_at(todai_gibbs *gibbs, todai_part part, size_t index, double x);

/* The same energy alone. */
double todai_gibbs_energy(todai_gibbs *gibbs, todai_part part, size_t index, double x);

/* U of every particle. */
void todai_gibbs_site_energies(const todai_gibbs *gibbs, const double *q, double *energy);

/* s V of every bond. */
toda_status todai_gibbs_energies(todai_gibbs *gibbs, const double *strain, double *energy,
                                 toda_error *error);

/* TODA_ERROR_CALLBACK if a user's potential has failed. */
toda_status todai_gibbs_check(const todai_gibbs *gibbs, toda_error *error);

/* A bond or a pair has the mean temperature of its particles, and a shell the highest of all. */
double todai_gibbs_temperature(const todai_gibbs *gibbs, todai_part part, size_t index);

double todai_gibbs_pair_temperature(const todai_gibbs *gibbs, size_t node, size_t other);

/* The stiffness of a spring that would allow the same thermal motion about x; 0 if nothing there
 * limits that motion. */
double todai_gibbs_stiffness(todai_gibbs *gibbs, todai_part part, size_t index, double x);

static inline const todai_bond_shape *todai_gibbs_shape(const todai_gibbs *gibbs, size_t bond)
{
    return &gibbs->shapes[gibbs->bonds_are_alike ? 0 : bond];
}

/* The strains at which a bond with the energy s V + load r is whole. It `is_held` if the rest of
 * the chain keeps it from opening for good. */
todai_bounds todai_gibbs_whole(const todai_gibbs *gibbs, size_t bond, double load, bool is_held);

/* Doubts the state if that energy, whose least value is `lowest`, lets a bond or pair reach an end
 * of `whole`. */
void todai_gibbs_doubt_breaks(todai_gibbs *gibbs, todai_part part, size_t index, todai_bounds whole,
                              double load, double lowest);

static inline bool todai_gibbs_is_ring(const todai_gibbs *gibbs)
{
    return gibbs->nodes == gibbs->bonds;
}

static inline bool todai_gibbs_floats(const todai_gibbs *gibbs)
{
    return gibbs->nodes == gibbs->particles;
}

static inline bool todai_gibbs_is_particle(const todai_gibbs *gibbs, size_t node)
{
    return node - gibbs->first_particle < gibbs->particles;
}

/* Walls stay where they are, and so do particles at temperature 0. */
static inline bool todai_gibbs_moves(const todai_gibbs *gibbs, size_t node)
{
    return todai_gibbs_is_particle(gibbs, node) &&
           (!gibbs->temperatures || gibbs->temperatures[node - gibbs->first_particle] > 0);
}

/* The node to the right of a bond. */
static inline size_t todai_gibbs_next(const todai_gibbs *gibbs, size_t bond)
{
    return bond + 1 < gibbs->nodes ? bond + 1 : 0;
}

/* The node at which a pair ends. */
static inline size_t todai_gibbs_partner(const todai_gibbs *gibbs, const todai_shell *shell,
                                         size_t pair)
{
    return (pair + shell->distance) % gibbs->nodes;
}

/* Each of these fills the strains, which start as zeros. */

/* Exact draws of independent bonds, under the pressure and the constant forces. */
toda_status todai_draw_independent(todai_gibbs *gibbs, double *strain, toda_error *error);

/* The same for a total length of 0. TODA_ERROR_UNSUPPORTED if that would take too long. */
toda_status todai_draw_at_length(todai_gibbs *gibbs, double *strain, toda_error *error);

/* The Metropolis sweeps of release 1.0. TODA_ERROR_UNSUPPORTED if they would not converge. */
toda_status todai_draw_by_pairs(todai_gibbs *gibbs, double *strain, toda_error *error);

/* Each of these fills q of the nodes, which starts as zeros. */

/* An exact draw for an energy that is quadratic in q. */
toda_status todai_draw_gaussian(todai_gibbs *gibbs, double *q, toda_error *error);

/* A Markov chain for any energy. With `only_if_easy`, it is TODA_ERROR_UNSUPPORTED unless the
 * sweeps of release 1.1 suffice. */
toda_status todai_draw_by_moves(todai_gibbs *gibbs, bool only_if_easy, double *q,
                                toda_error *error);

#endif
