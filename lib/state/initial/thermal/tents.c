/* Metropolis moves of every width. Moving single particles would take a number of sweeps that grows
 * as the square of the correlation length. So each sweep adds tents of every width, in powers of
 * two, and a shift of the whole chain (Goodman and Sokal, 1989). */
#include <string.h>

#include "state/initial/thermal/markov.h"

#define ACCEPTED_SHARE 0.4

/* Tents that share no bond: tent t covers the places from 2 t half_width on. A half-width of 0
 * stands for the shift of the whole. */
typedef struct tents {
    size_t half_width, offset;
} tents;

/* On a ring the tents start at a random node, and on a line a random way before the first. */
static size_t node_at(const todai_gibbs *gibbs, tents layout, size_t k)
{
    if (!todai_gibbs_is_ring(gibbs))
        return k;
    return k + layout.offset - (k + layout.offset < gibbs->nodes ? 0 : gibbs->nodes);
}

/* How far index k is from the foot of its tent. */
static size_t place_at(const todai_gibbs *gibbs, tents layout, size_t k)
{
    return (todai_gibbs_is_ring(gibbs) ? k : k + layout.offset) & (2 * layout.half_width - 1);
}

/* The index past the last of the tent that holds index k. */
static size_t tent_end(const todai_gibbs *gibbs, tents layout, size_t k)
{
    const size_t width = 2 * layout.half_width;
    const size_t end = width ? k + width - place_at(gibbs, layout, k) : gibbs->nodes;
    return end < gibbs->nodes ? end : gibbs->nodes;
}

static double straight_height(const todai_gibbs *gibbs, tents layout, size_t k)
{
    if (!todai_gibbs_moves(gibbs, node_at(gibbs, layout, k)))
        return 0;
    if (!layout.half_width)
        return 1;
    const double half = (double)layout.half_width;
    const double height = half - fabs((double)place_at(gibbs, layout, k) - half);
    /* A ring's last tent must come down before the first begins. */
    return (todai_gibbs_is_ring(gibbs) ? fmin(height, (double)(gibbs->nodes - k)) : height) / half;
}

static double pin_at(const todai_markov *markov, tents layout, size_t k)
{
    const size_t node = node_at(markov->gibbs, layout, k);
    const bool is_foot = layout.half_width && place_at(markov->gibbs, layout, k) == 0;
    return is_foot || !todai_gibbs_moves(markov->gibbs, node) ? INFINITY
                                                              : markov->sites[node].stiffness;
}

/* Of the bond to the right of index k; 0 past the end of a line. */
static double link_at(const todai_markov *markov, tents layout, size_t k)
{
    return markov->bonds[node_at(markov->gibbs, layout, k)].stiffness;
}

/* Bends a tent as springs of the chain's stiffnesses would if its peak were lifted by 1, so that it
 * spares stiff bonds and sites. Returns the stiffness that the peak then feels. */
static double bend(const todai_markov *markov, tents layout, size_t start, size_t end)
{
    double *heights = markov->heights; /* at first, their ratios to the next towards the peak */
    const size_t place = place_at(markov->gibbs, layout, start);
    size_t peak = start + (place < layout.half_width ? layout.half_width - place : 0);
    peak = peak < end ? peak : end - 1;
    double left = 0, right = link_at(markov, layout, end - 1);
    for (size_t k = start; k < peak; k++) {
        const double link = link_at(markov, layout, k), pin = left + pin_at(markov, layout, k);
        heights[k] = link > 0 ? link / (link + pin) : 0;
        left = isinf(pin) ? link : pin * heights[k];
    }
    for (size_t k = end - 1; k > peak; k--) {
        const double link = link_at(markov, layout, k - 1), pin = right + pin_at(markov, layout, k);
        heights[k] = link > 0 ? link / (link + pin) : 0;
        right = isinf(pin) ? link : pin * heights[k];
    }
    heights[peak] = 1;
    for (size_t k = peak; k-- > start;)
        heights[k] *= heights[k + 1];
    for (size_t k = peak + 1; k < end; k++)
        heights[k] *= heights[k - 1];
    return left + right + pin_at(markov, layout, peak);
}

static double stiffness_of_shift(const todai_markov *markov)
{
    const todai_gibbs *gibbs = markov->gibbs;
    double sum = 0;
    for (size_t i = 0; i < gibbs->nodes; i++) {
        sum += todai_gibbs_moves(gibbs, i) ? markov->sites[i].stiffness : 0;
        if (todai_gibbs_moves(gibbs, i) != todai_gibbs_moves(gibbs, todai_gibbs_next(gibbs, i)))
            sum += markov->bonds[i].stiffness;
    }
    return sum;
}

/* Fills in a tent's heights, and returns the longest move of its peak. */
static double shape_tent(const todai_markov *markov, tents layout, size_t start, size_t end,
                         double step)
{
    double stiffness = 1;
    if (markov->is_shaped && layout.half_width) {
        stiffness = bend(markov, layout, start, end);
    } else {
        for (size_t k = start; k < end; k++)
            markov->heights[k] = straight_height(markov->gibbs, layout, k);
        stiffness = markov->is_shaped ? stiffness_of_shift(markov) : 1;
    }
    if (!layout.half_width && isinf(markov->symmetry))
        return 0;
    return fmin(stiffness > 0 ? step / sqrt(stiffness) : step, markov->longest_step);
}

static void propose(todai_markov *markov, tents layout, double step)
{
    const todai_gibbs *gibbs = markov->gibbs;
    for (size_t k = 0; k < gibbs->nodes;) {
        const size_t end = tent_end(gibbs, layout, k);
        const double move =
            shape_tent(markov, layout, k, end, step) * (2 * todai_markov_roll(markov) - 1);
        for (; k < end; k++) {
            const size_t i = node_at(gibbs, layout, k);
            markov->trial.q[i] = markov->now.q[i] + move * markov->heights[k];
        }
    }
}

toda_status todai_markov_evaluate(const todai_markov *markov, todai_configuration state,
                                  toda_error *error)
{
    todai_gibbs *gibbs = markov->gibbs;
    for (size_t i = 0; i < gibbs->bonds; i++)
        state.strain[i] = state.q[todai_gibbs_next(gibbs, i)] - state.q[i];
    TODAI_TRY(todai_gibbs_energies(gibbs, state.strain, state.bond_cost, error));
    for (size_t i = 0; i < gibbs->bonds; i++)
        state.bond_cost[i] =
            todai_summand_cost(&markov->bonds[i], state.strain[i], state.bond_cost[i]);
    todai_gibbs_site_energies(gibbs, state.q + gibbs->first_particle,
                              state.site_cost + gibbs->first_particle);
    for (size_t i = 0; i < gibbs->nodes; i++)
        state.site_cost[i] =
            todai_gibbs_moves(gibbs, i)
                ? todai_summand_cost(&markov->sites[i], state.q[i], state.site_cost[i])
                : 0;
    return TODA_OK;
}

/* `heights` holds the present q, before and after. */
static double cost_of_couplings(const todai_markov *markov, tents layout, size_t start, size_t end)
{
    const todai_gibbs *gibbs = markov->gibbs;
    for (size_t k = start; k < end; k++)
        markov->heights[node_at(gibbs, layout, k)] = markov->trial.q[node_at(gibbs, layout, k)];
    const size_t first =
        start + (place_at(gibbs, layout, start) == 0 && layout.half_width); /* past the foot */
    const double cost = first < end
                            ? todai_markov_coupling_cost(markov, node_at(gibbs, layout, first),
                                                         end - first, markov->heights)
                            : 0;
    for (size_t k = start; k < end; k++)
        markov->heights[node_at(gibbs, layout, k)] = markov->now.q[node_at(gibbs, layout, k)];
    return cost;
}

/* Returns the share of the tents that were accepted. */
static double decide(todai_markov *markov, tents layout)
{
    const todai_gibbs *gibbs = markov->gibbs;
    const todai_configuration now = markov->now, trial = markov->trial;
    double tried = 0, accepted = 0;
    if (gibbs->is_coupled)
        memcpy(markov->heights, now.q, gibbs->nodes * sizeof(double));
    for (size_t start = 0, end; start < gibbs->nodes; start = end) {
        end = tent_end(gibbs, layout, start);
        double cost = 0;
        for (size_t k = start; k < end; k++) {
            const size_t i = node_at(gibbs, layout, k);
            cost +=
                (trial.bond_cost[i] - now.bond_cost[i]) + (trial.site_cost[i] - now.site_cost[i]);
        }
        const double of_pairs =
            gibbs->is_coupled && isfinite(cost) ? cost_of_couplings(markov, layout, start, end) : 0;
        cost += of_pairs;
        tried += cost != 0;
        if (!(cost < -log(todai_markov_roll(markov))))
            continue;
        accepted += cost != 0;
        markov->coupling_cost += of_pairs;
        for (size_t k = start; k < end; k++) {
            const size_t i = node_at(gibbs, layout, k);
            now.q[i] = markov->heights[i] = trial.q[i];
            now.bond_cost[i] = trial.bond_cost[i];
            now.site_cost[i] = trial.site_cost[i];
        }
    }
    return tried ? accepted / tried : ACCEPTED_SHARE;
}

toda_status todai_markov_sweep(todai_markov *markov, double gain, double progress,
                               toda_error *error)
{
    const todai_gibbs *gibbs = markov->gibbs;
    for (size_t level = 0, half = 0; half < gibbs->nodes; level++, half = half ? 2 * half : 1) {
        TODAI_TRY(todai_report(gibbs->listener, progress, error));
        const size_t offsets = todai_gibbs_is_ring(gibbs) ? gibbs->nodes : 2 * half;
        const tents layout = {half, (size_t)(todai_markov_roll(markov) * (double)offsets)};
        propose(markov, layout, markov->steps[level]);
        TODAI_TRY(todai_markov_evaluate(markov, markov->trial, error));
        markov->steps[level] *= exp(gain * (decide(markov, layout) - ACCEPTED_SHARE));
    }
    return TODA_OK;
}
