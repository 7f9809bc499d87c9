/* Metropolis moves for chains with on-site terms. Moving single particles would take a number of
 * sweeps that grows as the square of the correlation length. So each sweep also adds tents of every
 * width, in powers of two, and a shift of the whole chain. */
#include <math.h>

#include "core/memory.h"
#include "core/streams.h"
#include "initial/thermal/gibbs.h"

/* In the first sweeps each width tunes its step. The rest obey detailed balance. */
enum { TUNING_SWEEPS = 48, SWEEPS = 128, MOST_LEVELS = 32 };
#define ACCEPTED_SHARE 0.4

/* For each node: its q and on-site energy, and the strain and energy of the bond to its right. */
typedef struct nodes {
    double *q, *onsite, *strain, *energy;
} nodes;

typedef struct sampler {
    const todai_gibbs *gibbs;
    size_t count;          /* of nodes; a ring's first is not counted again at its end */
    size_t first_particle; /* its node */
    nodes now, trial;
    uint64_t draws;
} sampler;

/* Tents that share no bond: tent t covers the places from 2 t half_width on. A half-width of 0
 * stands for the shift of the whole. */
typedef struct tents {
    size_t half_width, offset;
} tents;

static double draw(sampler *s)
{
    return todai_random_uniform(s->gibbs->seed, TODAI_STREAM_MOVES, s->draws++);
}

static bool is_ring(const sampler *s)
{
    return s->count == s->gibbs->bonds;
}

static bool is_particle(const sampler *s, size_t node)
{
    return node - s->first_particle < s->gibbs->model->chain.particles;
}

/* On a ring the tents start at a random node, and on a line a random way before the first. */
static size_t node_at(const sampler *s, tents layout, size_t k)
{
    return is_ring(s) ? (k + layout.offset) % s->count : k;
}

static size_t place_at(const sampler *s, tents layout, size_t k)
{
    const size_t width = 2 * layout.half_width;
    return is_ring(s) || !width ? k : k + layout.offset % width;
}

/* The index past the last of the tent that holds index k. */
static size_t tent_end(const sampler *s, tents layout, size_t k)
{
    const size_t width = 2 * layout.half_width;
    const size_t end = width ? k + width - place_at(s, layout, k) % width : s->count;
    return end < s->count ? end : s->count;
}

static double tent_height(const sampler *s, tents layout, size_t k)
{
    const size_t width = 2 * layout.half_width;
    if (!width)
        return 1;
    const double half = (double)layout.half_width;
    const double height = half - fabs((double)(place_at(s, layout, k) % width) - half);
    /* A ring's last tent must come down before the first begins. */
    return (is_ring(s) ? fmin(height, (double)(s->count - k)) : height) / half;
}

static toda_status evaluate(const sampler *s, nodes state, toda_error *error)
{
    for (size_t i = 0; i < s->gibbs->bonds; i++)
        state.strain[i] = state.q[i + 1 < s->count ? i + 1 : 0] - state.q[i];
    TODAI_TRY(todai_gibbs_energies(s->gibbs, state.strain, state.energy, error));
    for (size_t i = 0; i < s->count; i++) {
        if (is_particle(s, i))
            state.onsite[i] =
                todai_model_onsite(s->gibbs->model, (ptrdiff_t)(i - s->first_particle), state.q[i])
                    .energy;
        if (i < s->gibbs->bonds && !todai_gibbs_is_whole(s->gibbs, i, state.strain[i], true))
            state.energy[i] = INFINITY;
    }
    return TODA_OK;
}

static void propose(sampler *s, tents layout, double step)
{
    for (size_t k = 0; k < s->count;) {
        const double move = step * (2 * draw(s) - 1);
        for (const size_t end = tent_end(s, layout, k); k < end; k++) {
            const size_t i = node_at(s, layout, k);
            s->trial.q[i] =
                s->now.q[i] + (is_particle(s, i) ? move * tent_height(s, layout, k) : 0);
        }
    }
}

/* Returns the share of the tents that were accepted. */
static double decide(sampler *s, tents layout)
{
    double tried = 0, accepted = 0;
    for (size_t start = 0, end; start < s->count; start = end) {
        end = tent_end(s, layout, start);
        double cost = 0;
        for (size_t k = start; k < end; k++) {
            const size_t i = node_at(s, layout, k);
            cost +=
                (s->trial.energy[i] - s->now.energy[i]) + (s->trial.onsite[i] - s->now.onsite[i]);
        }
        tried += cost != 0;
        if (!(cost < -s->gibbs->temperature * log(draw(s))))
            continue;
        accepted += cost != 0;
        for (size_t k = start; k < end; k++) {
            const size_t i = node_at(s, layout, k);
            s->now.q[i] = s->trial.q[i];
            s->now.energy[i] = s->trial.energy[i];
            s->now.onsite[i] = s->trial.onsite[i];
        }
    }
    return tried ? accepted / tried : ACCEPTED_SHARE;
}

static toda_status sweep_all(sampler *s, toda_error *error)
{
    double steps[MOST_LEVELS];
    for (int level = 0; level < MOST_LEVELS; level++)
        steps[level] = sqrt(s->gibbs->temperature);
    TODAI_TRY(evaluate(s, s->now, error));
    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        /* The tuning starts boldly, to find a step of any size, and then settles. */
        const double gain = sweep < TUNING_SWEEPS ? 24.0 / (8 + sweep) : 0;
        for (size_t level = 0, half = 0; half < s->count || level == 0;
             level++, half = half ? 2 * half : 1) {
            TODAI_TRY(todai_report(s->gibbs->lattice->listener, (double)sweep / SWEEPS, error));
            const tents layout = {half,
                                  (size_t)(draw(s) * (double)(is_ring(s) ? s->count : 2 * half))};
            propose(s, layout, steps[level]);
            TODAI_TRY(evaluate(s, s->trial, error));
            steps[level] *= exp(gain * (decide(s, layout) - ACCEPTED_SHARE));
        }
    }
    return TODA_OK;
}

static nodes nodes_in(double *memory, size_t count)
{
    return (nodes){memory, memory + count, memory + 2 * count, memory + 3 * count};
}

toda_status todai_draw_collectively(const todai_gibbs *gibbs, double *q, toda_error *error)
{
    const toda_chain *chain = &gibbs->model->chain;
    const size_t count = gibbs->bonds + (chain->ends != TODA_ENDS_PERIODIC);
    double *memory = todai_allocate(8 * count, sizeof *memory);
    if (!memory)
        return TODAI_OUT_OF_MEMORY(error, "a thermal state");
    sampler s = {gibbs,
                 count,
                 chain->ends == TODA_ENDS_FIXED,
                 nodes_in(memory, count),
                 nodes_in(memory + 4 * count, count),
                 0};
    const toda_status status = sweep_all(&s, error);
    for (size_t i = 0; i < chain->particles; i++)
        q[i] = s.now.q[s.first_particle + i];
    todai_free(memory);
    return status;
}
