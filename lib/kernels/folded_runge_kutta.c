/* A Runge-Kutta step on a folded chain, in place. */
#include "kernels/pipeline_phases.h"

INLINE void run(recipe how, const todai_folded *chain, const todai_fused_tableau *tableau)
{
    const todai_medium *medium = &chain->medium;
    const todai_sweep sweep = {medium,  {0, chain->rows * LANES}, chain->x, chain->y, chain->x,
                               chain->y};
    pipeline p;
    start_pipeline(how, &p, &sweep, tableau);
    const ptrdiff_t reach = (how.shape.stages + 1) / 2, lag = how.shape.stages - 1;
    copy_seams(chain, reach);

    /* Rows in which no stage is at a wall. What is stored before row 0 is never used. */
    const ptrdiff_t end = chain->rows + lag, wall = right_wall_row(chain);
    const ptrdiff_t clear = medium->particles.from > -reach ? medium->particles.from + lag : -reach;
    for (ptrdiff_t row = -reach; row < end; row++) {
        if (row >= clear && (row < wall || row > wall + 1 + lag))
            row = advance_inside(how, &p, row * LANES,
                                 (row < wall && wall < end ? wall : end) * LANES) /
                  LANES;
        if (row < end)
            advance_head(how, &p, row * LANES, medium, true);
    }
}

INLINE void run_any_law(todai_fused_shape shape, const todai_folded *chain,
                        const todai_fused_tableau *tableau)
{
    if (!FEW_REGISTERS)
        return;
    switch (chain->medium.law.kind) {
    case TODAI_LAW_FLASCHKA:
        run((recipe){TODAI_LAW_FLASCHKA, shape, true}, chain, tableau);
        break;
    case TODAI_LAW_POLYNOMIAL:
        run((recipe){TODAI_LAW_POLYNOMIAL, shape, true}, chain, tableau);
        break;
    case TODAI_LAW_TODA:
        assert(!"an exponential leaves no registers for a folded pass");
        break;
    }
}

DEFINE_SHAPES(run_any_law, todai_folded);

void KERNEL(folded_runge_kutta)(const todai_folded *chain, const todai_fused_tableau *tableau)
{
    run_shape[tableau->shape](chain, tableau);
}
