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

static shell shell_at(const todai_pairs *pairs, const todai_coupling *coupling, size_t distance)
{
    const toda_chain *chain = &pairs->model->chain;
    const ptrdiff_t entries = (ptrdiff_t)chain->particles + (chain->ends == TODA_ENDS_FIXED);
    const ptrdiff_t count = (ptrdiff_t)todai_pair_count(pairs->model, distance);
    return (shell){.pairs = pairs,
                   .coupling = coupling,
                   .distance = (ptrdiff_t)distance,
                   .count = count,
                   .inside = count - (chain->ends == TODA_ENDS_PERIODIC ? (ptrdiff_t)distance : 0),
                   .entries = entries,
                   .weight = coupling->halves_farthest && distance == coupling->farthest ? 0.5 : 1,
                   .values = pairs->work + entries + 1,
                   .spare = pairs->work + 2 * (entries + 1)};
}

/* Goes from a zeroed shell through all the distances of all the couplings; or if `stays_near`,
 * those that a convolution leaves out. */
static bool next_shell(const todai_pairs *pairs, bool stays_near, shell *s)
{
    const todai_model *model = pairs->model;
    const todai_coupling *coupling = s->coupling ? s->coupling : model->couplings;
    size_t distance = s->coupling ? (size_t)s->distance + 1 : coupling->nearest;
    while (distance > coupling->farthest ||
           (stays_near && distance >= TODAI_NEAREST_CONVOLVED && todai_is_convolved(coupling))) {
        if (++coupling == model->couplings + model->coupling_count)
            return false;
        distance = coupling->nearest;
    }
    *s = shell_at(pairs, coupling, distance);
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

/* Roughly the largest sum of |V'| on one particle, from one distance in each factor of 4. */
static double tension_of_convolved(const todai_pairs *pairs)
{
    const todai_model *model = pairs->model;
    double sum = 0;
    for (const todai_coupling *each = model->couplings;
         each < model->couplings + model->coupling_count; each++)
        for (size_t d = each->nearest; todai_is_convolved(each) && d <= each->farthest; d *= 4) {
            const shell s = shell_at(pairs, each, d);
            evaluate(&s, TODAI_SLOPE);
            sum += (double)(d - each->nearest + 1) * pairs->kernels->magnitude(s.values, s.count);
        }
    return sum;
}

void todai_pairs_add_forces(const todai_pairs *pairs, todai_convolution *far, double h, double *out)
{
    const bool stays_near =
        far && todai_convolution_add_forces(far, pairs->q, tension_of_convolved(pairs), h, out);
    for (shell s = {0}; next_shell(pairs, stays_near, &s);) {
        evaluate(&s, TODAI_SLOPE);
        share(&s, h, -h, out);
    }
}

void todai_pairs_add_variation(const todai_pairs *pairs, double h, const double *v, double *out)
{
    for (shell s = {0}; next_shell(pairs, false, &s);) {
        evaluate(&s, TODAI_CURVATURE);
        join(&s, v, -1, s.spare);
        pairs->kernels->multiply(s.values, s.spare, s.count);
        share(&s, h, -h, out);
    }
}

void todai_pairs_add_energies(const todai_pairs *pairs, double *out)
{
    for (shell s = {0}; next_shell(pairs, false, &s);) {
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
    for (shell s = {0}; next_shell(pairs, false, &s);) {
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
