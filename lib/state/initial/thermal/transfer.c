/* A move that passes any barrier. Each particle may take any place on a grid through its present
 * one, and all these places are drawn at once and exactly: transfer matrices sum over the nodes
 * from the left, and the places are drawn from the right (Neal, arXiv:math/0305039). The grid is
 * finer than the thermal motion, so the result hardly depends on the state before. */
#include <string.h>

#include "core/memory.h"
#include "state/initial/thermal/markov.h"

/* The weights take up to 128 MB. */
enum { MOST_PLACES = 4096, MOST_WEIGHTS = 1 << 24 };

/* Smaller weights count as 0, so that no product underflows. A draw that comes near is void. */
#define LEAST_WEIGHT 1e-150
#define LEAST_DRAWN 1e-120

typedef struct grid {
    todai_markov *markov;
    double spacing;
    ptrdiff_t places; /* for each node, about its centre */
    double *centres;  /* of each node's places */
    double *weights; /* for each node of a pass: of its places, with all nodes before summed over */
    double *room;    /* for two nodes' places */
    size_t start;    /* the first node of a pass */
    size_t length;   /* on a ring that holds one node, the pass starts and ends there */
} grid;

static size_t node_of(const grid *g, size_t k)
{
    const size_t nodes = g->markov->gibbs->nodes;
    return g->start + k - (g->start + k < nodes ? 0 : nodes);
}

static ptrdiff_t present_place(const grid *g, size_t node)
{
    return (ptrdiff_t)floor((g->markov->now.q[node] - g->centres[node]) / g->spacing +
                            (double)g->places / 2);
}

static double q_of(const grid *g, size_t node, ptrdiff_t place)
{
    return g->markov->now.q[node] + (double)(place - present_place(g, node)) * g->spacing;
}

/* Turns costs into weights, of which the largest is 1. */
static void weigh(double *values, ptrdiff_t count)
{
    double least = INFINITY;
    for (ptrdiff_t i = 0; i < count; i++)
        least = fmin(least, values[i]);
    for (ptrdiff_t i = 0; i < count; i++)
        values[i] = values[i] - least < -log(LEAST_WEIGHT) ? exp(least - values[i]) : 0;
}

/* Sums over the places of the node before, with the weight of the bond between. */
static void cross_bond(const grid *g, size_t k, double *restrict to)
{
    const size_t before = node_of(g, k - 1);
    const ptrdiff_t count = g->places;
    const double *restrict from = to - count;
    const double level = q_of(g, node_of(g, k), 0) - q_of(g, before, 0);
    double *bond = g->room + count - 1; /* by the difference of the places */
    ptrdiff_t low = 1 - count, high = count - 1;
    for (ptrdiff_t d = low; d <= high; d++)
        bond[d] = todai_markov_bond_cost(g->markov, before, level + (double)d * g->spacing);
    weigh(g->room, 2 * count - 1);
    while (low < high && bond[low] == 0)
        low++;
    while (high > low && bond[high] == 0)
        high--;
    memset(to, 0, (size_t)count * sizeof *to);
    for (ptrdiff_t i = 0; i < count; i++) {
        const ptrdiff_t end = from[i] > 0 ? todai_clamp(i + high + 1, 0, count) : 0;
        for (ptrdiff_t j = todai_clamp(i + low, 0, count); j < end; j++)
            to[j] += from[i] * bond[j - i];
    }
}

static toda_status sum_forwards(const grid *g, toda_error *error)
{
    const todai_gibbs *gibbs = g->markov->gibbs;
    for (size_t k = 0; k < g->length; k++) {
        if (k % 64 == 0)
            TODAI_TRY(todai_report(gibbs->listener, 0.5, error));
        const size_t node = node_of(g, k);
        const bool stays =
            !todai_gibbs_moves(gibbs, node) || (g->length > gibbs->nodes && node == g->start);
        double *weights = g->weights + k * (size_t)g->places;
        if (k > 0)
            cross_bond(g, k, weights);
        for (ptrdiff_t j = 0; j < g->places; j++) {
            const double before = k > 0 ? weights[j] : 1;
            weights[j] =
                before > 0 && (!stays || j == present_place(g, node))
                    ? todai_markov_site_cost(g->markov, node, q_of(g, node, j)) - log(before)
                    : INFINITY;
        }
        weigh(weights, g->places);
    }
    return todai_gibbs_check(gibbs, error);
}

/* Fills the trial's q. False if underflow may have changed the draw. */
static bool draw_backwards(const grid *g)
{
    double *q = g->markov->trial.q, *chances = g->room;
    for (size_t k = g->length; k--;) {
        const size_t node = node_of(g, k);
        const double *weights = g->weights + k * (size_t)g->places;
        for (ptrdiff_t j = 0; j < g->places; j++) {
            chances[j] = weights[j] > 0 ? -log(weights[j]) : INFINITY;
            if (weights[j] > 0 && k + 1 < g->length)
                chances[j] += todai_markov_bond_cost(g->markov, node,
                                                     q[node_of(g, k + 1)] - q_of(g, node, j));
        }
        weigh(chances, g->places);
        for (ptrdiff_t j = 1; j < g->places; j++)
            chances[j] += chances[j - 1];
        const double level = todai_markov_roll(g->markov) * chances[g->places - 1];
        ptrdiff_t place = 0;
        while (chances[place] < level)
            place++;
        if (!(level > 0 && weights[place] > LEAST_DRAWN))
            return false;
        q[node] = q_of(g, node, place);
    }
    return true;
}

static double cost_of_cut(const grid *g, const double *q)
{
    const size_t last = node_of(g, g->length - 1);
    return todai_markov_bond_cost(g->markov, last, q[g->start] - q[last]);
}

/* A ring is drawn with one node held, or with one bond cut. Metropolis's rule then accounts for
 * that bond, and several tries share one sum. */
static toda_status pass(grid *g, bool is_cut, bool is_first, toda_error *error)
{
    /* The first pass forgives the cut bond this cost, which the next pass soon removes. */
    enum { TRIES = 6, FORGIVEN = 30 };
    todai_markov *markov = g->markov;
    const size_t nodes = markov->gibbs->nodes;
    const bool is_ring = todai_gibbs_is_ring(markov->gibbs);
    g->length = nodes + (is_ring && !is_cut);
    for (size_t i = 0; i < nodes; i++)
        if (!(fabs(markov->now.q[i] - g->centres[i]) < (double)(g->places - 1) / 2 * g->spacing))
            g->centres[i] = markov->now.q[i];
    TODAI_TRY(sum_forwards(g, error));
    double *kept = markov->heights,
           cost = is_cut ? cost_of_cut(g, markov->now.q) + (is_first ? FORGIVEN : 0) : INFINITY;
    memcpy(kept, markov->now.q, nodes * sizeof *kept);
    for (int i = 0; i < (is_cut ? TRIES : 1); i++) {
        if (!draw_backwards(g))
            return TODA_ERROR_UNSUPPORTED;
        const double next = is_cut ? cost_of_cut(g, markov->trial.q) : 0;
        if (next - cost < -log(todai_markov_roll(markov))) {
            memcpy(kept, markov->trial.q, nodes * sizeof *kept);
            cost = next;
        }
    }
    memcpy(markov->now.q, kept, nodes * sizeof *kept);
    return todai_markov_evaluate(markov, markov->now, error);
}

/* Whether a particle came so near the end of its places that a better well may lie beyond. */
static bool is_cramped(const grid *g, double gap)
{
    for (size_t i = 0; i < g->markov->gibbs->nodes; i++)
        if (fabs(g->markov->now.q[i] - g->centres[i]) > (double)g->places / 2 * g->spacing - gap)
            return true;
    return false;
}

/* A chain that can slide would wander to the end of its places. */
static void slide_back(const grid *g)
{
    const todai_markov *markov = g->markov;
    const size_t nodes = markov->gibbs->nodes;
    double mean = 0;
    for (size_t i = 0; i < nodes; i++)
        mean += (markov->now.q[i] - g->centres[i]) / (double)nodes;
    const double shift = isinf(markov->symmetry) ? mean : mean - remainder(mean, markov->symmetry);
    for (size_t i = 0; i < nodes; i++)
        markov->now.q[i] -= shift;
}

static toda_status run(grid *g, double gap, bool has_all_wells, toda_error *error)
{
    enum { SWEEPS_BETWEEN = 4, MOST_ROUNDS = 24 };
    todai_markov *markov = g->markov;
    const size_t nodes = markov->gibbs->nodes;
    const bool is_ring = todai_gibbs_is_ring(markov->gibbs);
    memcpy(g->centres, markov->minimum, nodes * sizeof(double));
    /* On a ring, a held node changes its well only in the next pass, which holds the one opposite.
     */
    for (int round = 0, left = is_ring ? 6 : 2; left > 0; round++, left--) {
        if (round == MOST_ROUNDS)
            return TODA_ERROR_UNSUPPORTED;
        g->start = is_ring && round % 2 ? nodes / 2 : 0;
        TODAI_TRY(pass(g, is_ring && round % 3 == 0, round == 0, error));
        if (markov->symmetry > 0)
            slide_back(g);
        if (!has_all_wells && is_cramped(g, gap)) {
            memcpy(g->centres, markov->now.q, nodes * sizeof(double));
            left += left < 3;
        }
        TODAI_TRY(todai_markov_evaluate(markov, markov->now, error));
        for (int i = 0; i < SWEEPS_BETWEEN; i++)
            TODAI_TRY(todai_markov_sweep(markov, 0, 0.5, error));
    }
    return TODA_OK;
}

toda_status todai_markov_choose_wells(todai_markov *markov, double gap, double reach,
                                      toda_error *error)
{
    const todai_gibbs *gibbs = markov->gibbs;
    double stiffest = 0, variance = 0;
    for (size_t i = 0; i < gibbs->nodes; i++) {
        const double link = markov->bonds[i].stiffness;
        if (todai_gibbs_moves(gibbs, i))
            stiffest = fmax(stiffest, markov->sites[i].stiffness + link +
                                          markov->bonds[i ? i - 1 : gibbs->nodes - 1].stiffness);
        variance += link > 0 ? 1 / link : 0;
    }
    /* A sum over a grid of 1.5 standard deviations is within 3e-4 of the integral. Without wells,
     * the bonds would let a particle go about as far as the root of their variance. */
    const double spacing = 1.5 / sqrt(stiffest), roaming = 3 * gap + 2 * sqrt(variance);
    const double most = fmin(MOST_PLACES, (double)MOST_WEIGHTS / (double)(gibbs->nodes + 1));
    const double needed = 2 * fmin(reach, 2.5 * gap) / spacing + 2;
    const double places = fmin(2 * fmin(reach, roaming) / spacing + 2, most);
    if (!(needed <= most && spacing > 0 && isfinite(spacing)))
        return TODA_ERROR_UNSUPPORTED;
    grid g = {.markov = markov, .spacing = spacing, .places = (ptrdiff_t)places};
    g.centres =
        todai_allocate(gibbs->nodes + (gibbs->nodes + 3) * (size_t)g.places, sizeof(double));
    if (!g.centres)
        return TODAI_OUT_OF_MEMORY(error, "a thermal state");
    g.room = g.centres + gibbs->nodes;
    g.weights = g.room + 2 * g.places;
    const toda_status status = run(&g, gap, (double)g.places * spacing >= 2 * reach, error);
    todai_free(g.centres);
    return status;
}
