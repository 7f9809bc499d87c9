/* A Runge-Kutta step on a chain in its plain order. */
#include "kernels/pipeline_phases.h"

INLINE void run(recipe how, const todai_sweep *sweep, const todai_fused_tableau *tableau)
{
    const todai_medium *medium = sweep->medium;
    pipeline p;
    start_pipeline(how, &p, sweep, tableau);

    /* A step reaches half as many sites as it has stages. */
    const ptrdiff_t run_up = ((how.shape.stages + 1) / 2 + LANES - 1) / LANES * LANES;
    const ptrdiff_t lag = (how.shape.stages - 1) * LANES, end = sweep->range.to + lag;
    const todai_span interior = interior_of(medium);
    const todai_span fast = {todai_clamp(interior.from, sweep->range.from, end) + lag,
                             todai_clamp(interior.to, sweep->range.from, end)};
    ptrdiff_t head = sweep->range.from - (sweep->range.from > medium->bonds.from ? run_up : 0);
    for (; head < end; head += LANES) {
        if (head >= fast.from)
            head = advance_inside(how, &p, head, fast.to);
        if (head < end)
            advance_head(how, &p, head, medium, head - lag >= sweep->range.from);
    }
}

INLINE void run_any_law(todai_fused_shape shape, const todai_sweep *sweep,
                        const todai_fused_tableau *tableau){
#define RUN_LAW(kind) run((recipe){kind, shape, false}, sweep, tableau)
    SPECIALISE_FOR_LAW(sweep->medium->law.kind, RUN_LAW)}

DEFINE_SHAPES(run_any_law, todai_sweep);

void KERNEL(runge_kutta_sweep)(const todai_sweep *sweep, const todai_fused_tableau *tableau)
{
    run_shape[tableau->shape](sweep, tableau);
}
