/* The Markov chain that serves any energy, and its parts. */
#ifndef TODAI_INITIAL_THERMAL_MARKOV_H
#define TODAI_INITIAL_THERMAL_MARKOV_H

#include "core/streams.h"
#include "state/initial/thermal/gibbs.h"

enum { TODAI_MOST_WIDTHS = 32 };

/* One bond or one site. Its cost is (energy - tangent x) / T, and the weight of a state is
 * exp(-(sum of the costs)). The tangents are the forces at the minimum, which add up to nothing. */
typedef struct todai_summand {
    double tangent, inverse_temperature;
    double stiffness; /* of the cost near the minimum */
    todai_bounds allowed;
} todai_summand;

/* For each node: its q and the cost of its site, and the strain and cost of the bond to its right.
 */
typedef struct todai_configuration {
    double *q, *site_cost, *strain, *bond_cost;
} todai_configuration;

typedef struct todai_markov {
    todai_gibbs *gibbs;
    todai_summand *bonds, *sites; /* both by node */
    todai_bounds *pair_bounds;    /* the strains that each shell allows */
    double *minimum;
    todai_configuration now, trial;
    double coupling_cost; /* summed over the moves that were accepted */
    double *heights;      /* room for a number at each node */
    uint64_t draws;

    /* Moving all particles by this leaves the energy as it is: 0 if nothing does, and infinite if
     * everything does. */
    double symmetry;
    bool is_shaped; /* the tents follow the stiffnesses; otherwise they are those of release 1.1 */
    double steps[TODAI_MOST_WIDTHS], longest_step;
} todai_markov;

static inline double todai_markov_roll(todai_markov *markov)
{
    return todai_random_uniform(markov->gibbs->seed, TODAI_STREAM_MOVES, markov->draws++);
}

static inline double todai_summand_cost(const todai_summand *summand, double x, double energy)
{
    return todai_bounds_hold(summand->allowed, x) && !isnan(energy)
               ? (energy - summand->tangent * x) * summand->inverse_temperature
               : INFINITY;
}

static inline double todai_markov_bond_cost(const todai_markov *markov, size_t bond, double r)
{
    return todai_summand_cost(&markov->bonds[bond], r,
                              todai_gibbs_energy(markov->gibbs, TODAI_BONDS, bond, r));
}

static inline double todai_markov_site_cost(const todai_markov *markov, size_t node, double q)
{
    todai_gibbs *gibbs = markov->gibbs;
    if (!todai_gibbs_moves(gibbs, node))
        return 0;
    return todai_summand_cost(
        &markov->sites[node], q,
        todai_gibbs_energy(gibbs, TODAI_SITES, node - gibbs->first_particle, q));
}

/* What the couplings add to the cost of a move from the present state to `q`, which differs only in
 * `count` nodes from `first` on, round a ring. */
double todai_markov_coupling_cost(const todai_markov *markov, size_t first, size_t count,
                                  const double *q);

/* Finds a minimum of the energy, inside what the bonds allow, and how far it lies below rest. */
toda_status todai_markov_minimise(todai_markov *markov, double *depth, toda_error *error);

/* Works out the rest of a configuration from its q. */
toda_status todai_markov_evaluate(const todai_markov *markov, todai_configuration state,
                                  toda_error *error);

/* One Metropolis move of every width at every place. A `gain` above 0 tunes the steps. */
toda_status todai_markov_sweep(todai_markov *markov, double gain, double progress,
                               toda_error *error);

/* Draws every q afresh among all the wells, which lie up to `gap` apart. No particle goes further
 * than `reach` from the minimum, which may be infinite. TODA_ERROR_UNSUPPORTED if the wells are too
 * narrow or too many for that. */
toda_status todai_markov_choose_wells(todai_markov *markov, double gap, double reach,
                                      toda_error *error);

#endif
