#include "model/couplings.h"

#include <string.h>

/* The pairs at one distance. Those from `inside` on pass a ring's seam. */
typedef struct shell {
    const todai_pairs *pairs;
    const todai_coupling *coupling;
    ptrdiff_t distance, count, inside, entries;
    double weight;
    double *values, *spare;
} shell;

size_t todai_pair_count(const todai_model *model, size_t distance)
{
    const size_t bonds = todai_chain_bond_count(&model->chain);
    return model->chain.ends == TODA_ENDS_PERIODIC ? bonds
           : distance <= bonds                     ? bonds + 1 - distance
                                                   : 0;
}

/* Goes from a zeroed shell through all the distances of all the couplings. */
static bool next_shell(const todai_pairs *pairs, shell *s)
{
    const todai_model *model = pairs->model;
    if (!s->coupling || (size_t)s->distance++ == s->coupling->farthest) {
        s->coupling = s->coupling ? s->coupling + 1 : model->couplings;
        if (s->coupling == model->couplings + model->coupling_count)
            return false;
        s->distance = (ptrdiff_t)s->coupling->nearest;
    }
    s->pairs = pairs;
    s->entries = (ptrdiff_t)model->chain.particles + (model->chain.ends == TODA_ENDS_FIXED);
    s->count = (ptrdiff_t)todai_pair_count(model, (size_t)s->distance);
    s->inside = s->count - (model->chain.ends == TODA_ENDS_PERIODIC ? s->distance : 0);
    s->weight =
        s->coupling->halves_farthest && (size_t)s->distance == s->coupling->farthest ? 0.5 : 1;
    s->values = pairs->work + s->entries + 1;
    s->spare = s->values + s->entries + 1;
    return true;
}

/* out = x of each pair's second entry, plus `sign` times x of its first. */
static void join(const shell *s, const double *x, double sign, double *out)
{
    const todai_kernels *kernels = s->pairs->kernels;
    kernels->combine(out, x + s->distance, 1, &sign, &x, s->inside);
    kernels->combine(out + s->inside, x, 1, &sign, &(const double *){x + s->inside},
                     s->count - s->inside);
}

static void evaluate(const shell *s, todai_order order)
{
    const todai_pairs *pairs = s->pairs;
    double *r = pairs->work;
    join(s, pairs->q, -1, r);
    for (ptrdiff_t i = s->inside; i < s->count; i++)
        r[i] += pairs->q[s->entries] - pairs->q[0];
    const todai_arguments at = {{r}, .time = pairs->time, .distance = (double)s->distance};
    todai_formula_run(s->coupling->energy.of[order], pairs->kernels, &at, &s->values, s->count);
}

/* Adds multiples of the values to each pair's first entry and to its second. */
static void share(const shell *s, double first, double second, double *out)
{
    const todai_kernels *kernels = s->pairs->kernels;
    const double *values = s->values, *wrapped = values + s->inside;
    kernels->combine(out, out, 1, &(double){first * s->weight}, &values, s->count);
    second *= s->weight;
    kernels->combine(out + s->distance, out + s->distance, 1, &second, &values, s->inside);
    kernels->combine(out, out, 1, &second, &wrapped, s->count - s->inside);
}

void todai_pairs_add_forces(const todai_pairs *pairs, double h, double *out)
{
    for (shell s = {0}; next_shell(pairs, &s);) {
        evaluate(&s, TODAI_SLOPE);
        share(&s, h, -h, out);
    }
}

void todai_pairs_add_variation(const todai_pairs *pairs, double h, const double *v, double *out)
{
    for (shell s = {0}; next_shell(pairs, &s);) {
        evaluate(&s, TODAI_CURVATURE);
        join(&s, v, -1, s.spare);
        pairs->kernels->multiply(s.values, s.spare, s.count);
        share(&s, h, -h, out);
    }
}

void todai_pairs_add_energies(const todai_pairs *pairs, double *out)
{
    for (shell s = {0}; next_shell(pairs, &s);) {
        evaluate(&s, TODAI_ENERGY);
        if (pairs->model->chain.ends == TODA_ENDS_FIXED) {
            s.values[0] *= 2;
            s.values[s.count - 1] *= 2;
        }
        share(&s, 0.5, 0.5, out);
    }
}

/* A pair's power starts at its first bond and stops after its last, so a running sum of those
 * changes gives all the currents. */
void todai_pairs_add_currents(const todai_pairs *pairs, const double *velocities, double *out)
{
    for (shell s = {0}; next_shell(pairs, &s);) {
        evaluate(&s, TODAI_SLOPE);
        join(&s, velocities, 1, s.spare);
        pairs->kernels->multiply(s.values, s.spare, s.count);
        if (pairs->model->chain.ends == TODA_ENDS_FIXED)
            s.values[0] = s.values[s.count - 1] = 0;
        memset(s.spare, 0, (size_t)(s.entries + 1) * sizeof *s.spare);
        share(&s, -0.5, 0.5, s.spare);
        double current = 0;
        for (ptrdiff_t i = s.inside; i < s.count; i++)
            current -= 0.5 * s.weight * s.values[i];
        for (ptrdiff_t i = 0; i < s.entries; i++)
            out[i] += current += s.spare[i];
    }
}
