/* The part of couplings in the Markov chain. They join one tent to the next, so each tent is
 * weighed after the one before it has been decided. */
#include "state/initial/thermal/markov.h"

enum { BLOCK = 256 };

/* Pairs whose energy has not been added up yet, before and after a move. */
typedef struct batch {
    const todai_markov *markov;
    const todai_shell *shell;
    todai_bounds allowed;
    size_t from, count;
    double before[2 * BLOCK], after[BLOCK], weights[BLOCK];
    double cost;
} batch;

static void flush(batch *b)
{
    double energies[2 * BLOCK], *out = energies;
    const ptrdiff_t count = (ptrdiff_t)b->count;
    const todai_formula *formula = b->shell->coupling->energy.of[TODAI_ENERGY];
    const todai_kernels *kernels = b->markov->gibbs->kernels;
    todai_arguments at = {{b->before}, (ptrdiff_t)b->from, .distance = (double)b->shell->distance};
    if (todai_shell_is_uniform(b->shell)) {
        for (ptrdiff_t i = 0; i < count; i++)
            b->before[count + i] = b->after[i];
        todai_formula_run(formula, kernels, &at, &out, 2 * count);
    } else {
        todai_formula_run(formula, kernels, &at, &out, count);
        at.arrays[TODAI_R] = b->after;
        out += count;
        todai_formula_run(formula, kernels, &at, &out, count);
    }
    for (ptrdiff_t i = 0; i < count; i++)
        b->cost += todai_bounds_hold(b->allowed, b->after[i])
                       ? b->weights[i] * (energies[count + i] - energies[i])
                       : INFINITY;
    b->count = 0;
}

static size_t wrap(size_t node, size_t nodes)
{
    return node < nodes ? node : node - nodes;
}

/* Adds `count` pairs from the one at node `from` on, which may lie before the first of a line. */
static void add_pairs(batch *b, ptrdiff_t from, ptrdiff_t count, const double *after)
{
    const todai_gibbs *gibbs = b->markov->gibbs;
    const double *before = b->markov->now.q, weight = b->shell->weight / gibbs->hottest;
    const size_t nodes = gibbs->nodes;
    const bool is_uniform = todai_shell_is_uniform(b->shell), is_ring = todai_gibbs_is_ring(gibbs);
    const ptrdiff_t end =
        is_ring ? from + count : todai_clamp(from + count, 0, (ptrdiff_t)b->shell->count);
    for (ptrdiff_t k = is_ring || from > 0 ? from : 0; k < end; k++) {
        const size_t i = k < 0 ? (size_t)k + nodes : wrap((size_t)k, nodes);
        const size_t j = wrap(i + b->shell->distance, nodes);
        if (b->count == BLOCK || (b->count && !is_uniform && i != b->from + b->count))
            flush(b);
        b->from = b->count || is_uniform ? b->from : i;
        const double temperature =
            gibbs->temperatures ? todai_gibbs_pair_temperature(gibbs, i, j) : 0;
        b->weights[b->count] = temperature > 0 ? b->shell->weight / temperature : weight;
        b->before[b->count] = before[j] - before[i];
        b->after[b->count++] = after[j] - after[i];
    }
}

double todai_markov_coupling_cost(const todai_markov *markov, size_t first, size_t count,
                                  const double *q)
{
    const todai_gibbs *gibbs = markov->gibbs;
    batch b;
    b.markov = markov;
    b.count = 0;
    b.cost = 0;
    for (size_t s = 0; s < gibbs->shell_count; s++) {
        b.shell = &gibbs->shells[s];
        b.allowed = markov->pair_bounds[s];
        b.from = 0;
        /* The pairs that start among the nodes, and those before them that end there. */
        const ptrdiff_t distance = (ptrdiff_t)b.shell->distance, length = (ptrdiff_t)count;
        const ptrdiff_t others =
            todai_gibbs_is_ring(gibbs) ? (ptrdiff_t)(gibbs->nodes - count) : distance;
        const ptrdiff_t back = distance < others ? distance : others;
        add_pairs(&b, (ptrdiff_t)first - back, todai_clamp(length - distance + back, 0, back), q);
        add_pairs(&b, (ptrdiff_t)first, length, q);
        if (b.count)
            flush(&b);
    }
    return b.cost;
}
