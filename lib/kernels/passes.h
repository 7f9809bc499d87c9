/* What the files that run a block share. */
#ifndef TODAI_KERNELS_PASSES_H
#define TODAI_KERNELS_PASSES_H

#include "kernels/seam.h"

typedef struct bath_arrays {
    double *x, *y, *heat, *half_kick, *thermostat, *travel;
    ptrdiff_t travel_at; /* where the row of the chain's entry 0 starts; -1 if it is not followed */
    const double *inverse_masses, *gains, *losses;
} bath_arrays;

/* A block's baths, ready to act before each step's pass and perhaps after it. */
typedef struct bathing {
    seam ends;
    vec half_drift;
    double kick;
    void (*open)(const struct bathing *b, uint64_t step);
    void (*close)(const struct bathing *b, uint64_t step); /* or NULL */
    const todai_block *block;
    const todai_dynamics *dynamics;
    todai_block_baths *baths;
    bath_arrays arrays;
    double half_step;     /* of a thermostat */
    const double *slopes; /* of the last kick, if a program has kept them for the sums */
} bathing;

void KERNEL(prepare_baths)(bathing *b, const todai_block *block, const todai_run *run);

/* Whether the momenta are far from overflow. */
bool KERNEL(looks_sound)(const todai_block *block, const todai_dynamics *dynamics);

/* A fused kernel. `baths` may be NULL. */
typedef void (*fused_run)(const todai_block *block, const todai_run *run, const bathing *baths);
extern const fused_run KERNEL(fused_runs)[];

/* Takes a run of Verlet steps in registers, and returns true, if the block is short and plain
 * enough. */
bool KERNEL(run_in_registers)(const todai_block *block, const todai_run *run);

INLINE double *array_or_null(const todai_block *block, const todai_dynamics *dynamics,
                             todai_array kind)
{
    return todai_has_array(dynamics, kind) ? todai_block_array(block, dynamics, kind) : NULL;
}

INLINE void add_to(double *sum, vec term)
{
    store(sum, load(sum) + term);
}

INLINE void add_product(double *sum, vec one, vec other)
{
    store(sum, madd(one, other, load(sum)));
}

INLINE vec weighted(const double *weights, ptrdiff_t at, vec v)
{
    return weights ? v * load(weights + at) : v;
}

/* Follows the chain's entry 0 through a drift. The weights may be NULL. */
INLINE void follow_first_entry(const todai_block *block, const todai_dynamics *dynamics,
                               double drift, const double *weights)
{
    const ptrdiff_t at = block->origin_row * LANES;
    add_product(todai_block_array(block, dynamics, TODAI_FIRST_DISPLACEMENT) + at, splat(drift),
                weighted(weights, at, load(todai_block_array(block, dynamics, TODAI_Y) + at)));
}

#endif
