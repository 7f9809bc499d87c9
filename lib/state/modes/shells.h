/* A model's couplings, one distance at a time. */
#ifndef TODAI_MODES_SHELLS_H
#define TODAI_MODES_SHELLS_H

#include "model/couplings.h"

/* The pairs of one coupling at one distance. Pair i spans the bonds from index i on. */
typedef struct todai_shell {
    const todai_coupling *coupling;
    size_t distance, count;
    double weight; /* 1/2 where each pair across a ring is met twice */
} todai_shell;

/* Goes from a zeroed shell through all of them. */
static inline bool todai_next_shell(const todai_model *model, todai_shell *shell)
{
    if (!shell->coupling || shell->distance++ == shell->coupling->farthest) {
        const size_t next = shell->coupling ? (size_t)(shell->coupling - model->couplings) + 1 : 0;
        if (next == model->coupling_count)
            return false;
        shell->coupling = &model->couplings[next];
        shell->distance = shell->coupling->nearest;
    }
    shell->count = todai_pair_count(model, shell->distance);
    const bool is_halved =
        shell->coupling->halves_farthest && shell->distance == shell->coupling->farthest;
    shell->weight = is_halved ? 0.5 : 1;
    return true;
}

static inline bool todai_shell_is_uniform(const todai_shell *shell)
{
    return !(shell->coupling->energy.of[TODAI_ENERGY]->depends & TODAI_ON(TODAI_N));
}

/* The weighted energy of one pair at time 0, and its derivatives. */
static inline todai_derivatives todai_shell_at(const todai_shell *shell, size_t pair, double r)
{
    todai_derivatives at;
    todai_energy_evaluate(
        &shell->coupling->energy,
        &(todai_arguments){{&r}, .from = (ptrdiff_t)pair, .distance = (double)shell->distance}, 1,
        (double *const[]){&at.energy, &at.slope, &at.curvature});
    const double weight = shell->weight;
    return (todai_derivatives){weight * at.energy, weight * at.slope, weight * at.curvature};
}

/* The greatest distance that is coupled; 1 without couplings. */
static inline size_t todai_coupling_range(const todai_model *model)
{
    size_t range = 1;
    for (size_t i = 0; i < model->coupling_count; i++)
        range = model->couplings[i].farthest > range ? model->couplings[i].farthest : range;
    return range;
}

#endif
