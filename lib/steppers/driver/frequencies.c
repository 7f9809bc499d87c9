#include "steppers/driver/frequencies.h"

#include <math.h>
#include <string.h>

#include "core/memory.h"
#include "core/random.h"
#include "model/arrays.h"
#include "model/couplings.h"

enum { BLOCK = 256, ROUGH_ROUNDS = 8 };

/* The matrix of second derivatives of the potential energy, for a block of particles. */
typedef struct stiffness {
    ptrdiff_t count;
    double bonds[BLOCK + 1]; /* particle i lies between bonds i and i + 1 */
    double onsite[BLOCK], inverse_masses[BLOCK];
    double q; /* of the next block's first particle */
} stiffness;

static void find_bonds(const toda_stepper *stepper, todai_span entries, double *strains,
                       double *out)
{
    const toda_lattice *lattice = stepper->lattice;
    const todai_span live = todai_span_within(entries, todai_lattice_live_bonds(lattice));
    out[entries.to - 1 - entries.from] = 0;
    toda_lattice_get(lattice, TODA_VIEW_STRAIN, lattice->first + entries.from,
                     (size_t)(entries.to - entries.from), strains, NULL, NULL);
    todai_bond_derivatives(lattice->model, stepper->kernels, dd_of(lattice->time),
                           lattice->first + live.from, live, TODAI_CURVATURE, strains, out);
}

/* `strains` are those of the block's bonds to the right. */
static void find_onsite(const toda_stepper *stepper, ptrdiff_t from, const double *strains,
                        stiffness *block)
{
    const toda_lattice *lattice = stepper->lattice;
    const todai_formula *const parts[] = {lattice->model->onsite.of[TODAI_CURVATURE],
                                          lattice->model->force.by_position};
    double q[BLOCK], p[BLOCK], part[BLOCK];
    for (ptrdiff_t i = 0; i < block->count; block->q += strains[i++])
        q[i] = block->q;
    toda_lattice_get(lattice, TODA_VIEW_QP, lattice->first + from, (size_t)block->count, NULL, p,
                     NULL);
    const todai_arguments at = {.arrays = {[TODAI_Q] = q, [TODAI_P] = p},
                                .from = from - todai_lattice_live_particles(lattice).from,
                                .time = dd_of(lattice->time)};
    for (int k = 0; k < 2; k++) {
        if (parts[k])
            todai_formula_run(parts[k], stepper->kernels, &at, (double *[]){part}, block->count);
        for (ptrdiff_t i = 0; parts[k] && i < block->count; i++)
            block->onsite[i] += k == 0 ? part[i] : -part[i];
    }
}

/* The blocks must be read in order. */
static void read_block(const toda_stepper *stepper, ptrdiff_t from, stiffness *block)
{
    const toda_lattice *lattice = stepper->lattice;
    const todai_span particles = todai_lattice_live_particles(lattice);
    const bool has_onsite =
        (lattice->model->terms & TODAI_TERM_ONSITE) || lattice->model->force.by_position;
    double strains[BLOCK];
    if (from > particles.from) {
        block->bonds[0] = block->bonds[BLOCK];
    } else {
        const ptrdiff_t left =
            lattice->model->chain.ends == TODA_ENDS_PERIODIC ? particles.to - 1 : from - 1;
        block->bonds[0] = block->q = 0;
        if (left >= 0)
            find_bonds(stepper, (todai_span){left, left + 1}, strains, block->bonds);
        if (has_onsite)
            toda_lattice_get(lattice, TODA_VIEW_QP, lattice->first + from, 1, &block->q, NULL,
                             NULL);
    }
    block->count = todai_clamp(particles.to - from, 0, BLOCK);
    find_bonds(stepper, (todai_span){from, from + block->count}, strains, block->bonds + 1);
    for (ptrdiff_t i = 0; i < block->count; i++) {
        block->inverse_masses[i] = lattice->inverse_masses ? lattice->inverse_masses[from + i] : 1;
        block->onsite[i] = 0;
    }
    if (has_onsite)
        find_onsite(stepper, from, strains, block);
}

/* By Gershgorin's circles. */
double todai_frequency_bound(const toda_stepper *stepper)
{
    const toda_lattice *lattice = stepper->lattice;
    const todai_span particles = todai_lattice_live_particles(lattice);
    if (lattice->model->chain.callback)
        return NAN;
    if (lattice->model->terms & TODAI_TERM_COUPLING)
        return todai_coupled_frequency(stepper, ROUGH_ROUNDS);
    double largest = 0;
    stiffness block = {0};
    for (ptrdiff_t from = particles.from; from < particles.to; from += BLOCK) {
        read_block(stepper, from, &block);
        double *rows = block.onsite;
        for (ptrdiff_t i = 0; i < block.count; i++) {
            const double left = block.bonds[i], right = block.bonds[i + 1];
            const double row = rows[i] + left + fabs(left) + right + fabs(right);
            rows[i] = block.inverse_masses[i] * (row + fabs(row)) / 2;
        }
        largest = fmax(largest, stepper->kernels->magnitude(rows, block.count));
    }
    return fmax(sqrt(largest),
                lattice->model->chain.ends == TODA_ENDS_INFINITE ? 2 * stepper->sound_speed : 0);
}

/* By Sylvester's law of inertia, they are the negative pivots of frequency^2 M - K. A ring's last
 * bond fills the last column, which is eliminated alongside. */
size_t todai_modes_above(const toda_stepper *stepper, double frequency)
{
    const toda_lattice *lattice = stepper->lattice;
    const todai_span particles = todai_lattice_live_particles(lattice);
    const bool is_ring = lattice->model->chain.ends == TODA_ENDS_PERIODIC;
    size_t count = 0;
    double pivot = INFINITY, column = 0, corner = 0;
    stiffness block = {0};
    for (ptrdiff_t from = particles.from; from < particles.to; from += BLOCK) {
        read_block(stepper, from, &block);
        for (ptrdiff_t i = 0; i < block.count; i++) {
            const bool is_first = from + i == particles.from,
                       is_last = from + i + 1 == particles.to;
            const double left = block.bonds[i];
            const double bonds = is_ring && is_first && is_last ? 0 : left + block.bonds[i + 1];
            const double own = frequency * frequency / block.inverse_masses[i] - block.onsite[i];
            const double link = is_last ? left + column : left;
            corner += is_last ? 0 : column * column / pivot;
            column = is_first && is_ring ? left : -column * left / pivot;
            pivot = own - bonds - link * link / pivot - (is_last ? corner : 0);
            count += pivot < 0;
        }
    }
    return count;
}

/* out = -K v, for the particles. The arrays are by entry, with one more after the last. */
static void pull(const toda_stepper *stepper, const todai_pairs *pairs, double *v, double *out)
{
    const toda_lattice *lattice = stepper->lattice;
    const todai_span particles = todai_lattice_live_particles(lattice);
    const bool is_ring = lattice->model->chain.ends == TODA_ENDS_PERIODIC;
    v[particles.to] = is_ring ? v[0] : 0;
    memset(out, 0, (lattice->count + 1) * sizeof *out);
    todai_pairs_add_variation(pairs, 1, v, out);
    stiffness block = {0};
    for (ptrdiff_t from = particles.from; from < particles.to; from += BLOCK) {
        read_block(stepper, from, &block);
        for (ptrdiff_t i = 0, at = from; i < block.count; i++, at++)
            out[at] += block.bonds[i + 1] * (v[at + 1] - v[at]) - block.onsite[i] * v[at] -
                       block.bonds[i] * (v[at] - v[at ? at - 1 : particles.to - 1]);
    }
}

/* Rayleigh's quotient, after power iteration. */
double todai_coupled_frequency(const toda_stepper *stepper, int rounds)
{
    const toda_lattice *lattice = stepper->lattice;
    const todai_span particles = todai_lattice_live_particles(lattice);
    const size_t length = lattice->count + 1;
    double *q = todai_allocate((3 + TODAI_PAIR_WORK_ARRAYS) * length, sizeof *q);
    if (!q)
        return NAN;
    double *v = q + length, *force = v + length, quotient = 0;
    toda_lattice_get(lattice, TODA_VIEW_QP, lattice->first, length, q, NULL, NULL);
    const todai_pairs pairs = {lattice->model, stepper->kernels, dd_of(lattice->time), q,
                               force + length};
    for (ptrdiff_t i = particles.from; i < particles.to; i++)
        v[i] = todai_random_uniform(0, 0, (uint64_t)i) - 0.5;
    for (int round = 0; round < rounds; round++) {
        pull(stepper, &pairs, v, force);
        const double size =
            stepper->kernels->magnitude(force + particles.from, particles.to - particles.from);
        double work = 0, inertia = 0;
        for (ptrdiff_t i = particles.from; i < particles.to; i++) {
            const double weight = lattice->inverse_masses ? lattice->inverse_masses[i] : 1;
            work -= v[i] * force[i];
            inertia += v[i] * v[i] / weight;
            v[i] = weight * force[i] / size;
        }
        quotient = fmax(quotient, work / inertia);
    }
    todai_free(q);
    return sqrt(quotient);
}
