/* The minimum of the energy near rest, by Newton's method with a line search. */
#include <string.h>

#include "core/memory.h"
#include "state/initial/thermal/markov.h"
#include "state/initial/thermal/network.h"

/* A descent that passes this energy will never end. */
#define BOTTOMLESS (-1e200)

static double coupling_energy(const todai_markov *markov, const double *q)
{
    todai_gibbs isothermal = *markov->gibbs;
    todai_markov copy = *markov;
    isothermal.temperatures = NULL;
    copy.gibbs = &isothermal;
    return isothermal.hottest * todai_markov_coupling_cost(&copy, 0, isothermal.nodes, q);
}

/* Infinite if a bond is broken. It uses the trial configuration's room. */
static double energy_at(const todai_markov *markov, const double *q)
{
    todai_gibbs *gibbs = markov->gibbs;
    double *strain = markov->trial.strain, *energies = markov->trial.bond_cost, sum = 0;
    for (size_t i = 0; i < gibbs->bonds; i++) {
        strain[i] = q[todai_gibbs_next(gibbs, i)] - q[i];
        if (!todai_bounds_hold(markov->bonds[i].allowed, strain[i]))
            return INFINITY;
    }
    if (todai_gibbs_energies(gibbs, strain, energies, NULL) != TODA_OK)
        return INFINITY;
    for (size_t i = 0; i < gibbs->bonds; i++)
        sum += energies[i];
    for (size_t i = 0; i < gibbs->particles; i++)
        sum += todai_gibbs_energy(gibbs, TODAI_SITES, i, q[gibbs->first_particle + i]);
    /* The present state is rest. */
    if (gibbs->is_coupled)
        sum += coupling_energy(markov, q);
    return isnan(sum) ? INFINITY : sum;
}

/* Where the curvature is 0 or negative, a share of the thermal stiffness at rest stands in. */
static double firm(double curvature, double thermal)
{
    return fmax(fabs(curvature), 1e-3 * thermal);
}

static void linearise(const todai_markov *markov, const todai_network *network)
{
    todai_gibbs *gibbs = markov->gibbs;
    const double *q = markov->minimum;
    todai_network_clear(network);
    for (size_t i = 0; i < gibbs->nodes; i++) {
        network->pins[i] = INFINITY;
        if (!todai_gibbs_is_particle(gibbs, i))
            continue;
        const todai_derivatives at =
            todai_gibbs_at(gibbs, TODAI_SITES, i - gibbs->first_particle, q[i]);
        network->pins[i] = firm(at.curvature, markov->sites[i].stiffness);
        network->forces[i] = -at.slope;
    }
    for (size_t i = 0; i < gibbs->bonds; i++) {
        const size_t next = todai_gibbs_next(gibbs, i);
        const todai_derivatives at = todai_gibbs_at(gibbs, TODAI_BONDS, i, q[next] - q[i]);
        todai_network_link(network, i, next, firm(at.curvature, markov->bonds[i].stiffness));
        network->forces[i] += at.slope;
        network->forces[next] -= at.slope;
    }
    todai_network_couple(network, q, TODAI_CONVEX);
    /* A trace of a pin gives a direction to parts that nothing holds. */
    for (size_t i = 0; i < gibbs->nodes; i++)
        if (network->pins[i] == 0)
            network->pins[i] = 1e-20 * fmax(markov->bonds[i].stiffness, gibbs->coldest);
    if (isinf(markov->symmetry))
        network->pins[gibbs->nodes - 1] = INFINITY;
}

static double energy_along(const todai_markov *markov, const double *direction, double length)
{
    for (size_t i = 0; i < markov->gibbs->nodes; i++)
        markov->trial.q[i] = markov->minimum[i] + length * direction[i];
    return energy_at(markov, markov->trial.q);
}

/* Halves the step until it goes down, or doubles it for as long as that helps. */
static double descend(const todai_markov *markov, const double *direction, double energy)
{
    enum { MOST_TRIES = 200 };
    double length = 1, best = energy_along(markov, direction, 1);
    const double factor = best <= energy ? 2 : 0.5;
    for (int i = 0; i < MOST_TRIES && best > BOTTOMLESS; i++) {
        const double next = energy_along(markov, direction, length * factor);
        if (best <= energy && !(next < best))
            break;
        length *= factor;
        best = next;
    }
    if (!(best < energy))
        return energy;
    for (size_t i = 0; i < markov->gibbs->nodes; i++)
        markov->minimum[i] += length * direction[i];
    return best;
}

/* Rest may be the top of an on-site barrier, where no force would start the descent. */
static double leave_summit(const todai_markov *markov, double energy)
{
    todai_gibbs *gibbs = markov->gibbs;
    double *direction = markov->heights;
    bool is_summit = false;
    memset(direction, 0, gibbs->nodes * sizeof *direction);
    for (size_t i = 0; i < gibbs->particles; i++) {
        const todai_derivatives at = todai_gibbs_at(gibbs, TODAI_SITES, i, 0);
        if (at.slope == 0 && at.curvature < 0) {
            /* A smooth bump, since walls may hold the ends. */
            const double bump = sin(3.14 * (double)(i + 1) / (double)(gibbs->particles + 1));
            direction[gibbs->first_particle + i] = 1e-3 * sqrt(gibbs->coldest / -at.curvature) *
                                                   (todai_gibbs_floats(gibbs) ? 1 : bump);
            is_summit = true;
        }
    }
    return is_summit ? descend(markov, direction, energy) : energy;
}

static toda_status iterate(todai_markov *markov, const todai_network *network, double *depth,
                           toda_error *error)
{
    enum { MOST_STEPS = 500 };
    todai_gibbs *gibbs = markov->gibbs;
    const double at_rest = energy_at(markov, markov->minimum);
    TODAI_TRY(todai_gibbs_check(gibbs, error));
    if (!isfinite(at_rest))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "a thermal state needs a finite energy at rest");
    double energy = leave_summit(markov, at_rest), gain = INFINITY;
    for (int i = 0; i < MOST_STEPS && gain > 1e-6 * gibbs->coldest; i++) {
        TODAI_TRY(todai_report(gibbs->listener, 0, error));
        linearise(markov, network);
        TODAI_TRY(todai_gibbs_check(gibbs, error));
        if (!todai_network_has_forces(network))
            break;
        TODAI_TRY(todai_network_solve(network, false, markov->heights, error));
        const double lower = descend(markov, markov->heights, energy);
        gain = energy - lower;
        energy = lower;
        if (!(energy > BOTTOMLESS))
            break;
    }
    *depth = at_rest - energy;
    /* Far enough down, rounding ends the descent, and would swamp the thermal motion. */
    if (!(*depth < 1e12 * gibbs->hottest * (double)gibbs->nodes))
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "this chain has no thermal state: its energy has no minimum, or the "
                          "temperature is lost in the rounding of that energy");
    return todai_gibbs_check(gibbs, error);
}

toda_status todai_markov_minimise(todai_markov *markov, double *depth, toda_error *error)
{
    /* Further links would cost more than the steps that they save. */
    const size_t most_range = 32, range = todai_coupling_range(markov->gibbs->model);
    todai_network network;
    TODAI_TRY(
        todai_network_new(&network, markov->gibbs, range < most_range ? range : most_range, error));
    const toda_status status = iterate(markov, &network, depth, error);
    todai_free(network.pins);
    return status;
}
