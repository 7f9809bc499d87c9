/* The inner loop of a Runge-Kutta pipeline.
 *
 * Where the registers cannot hold every stage, the pipeline is cut into phases. Each phase runs a
 * stretch of the chain, and leaves the next phase's inputs in a buffer. */
#ifndef TODAI_KERNELS_PIPELINE_PHASES_H
#define TODAI_KERNELS_PIPELINE_PHASES_H

#include "kernels/pipeline.h"

/* In vectors. */
enum { STRETCH = 64, SLOPES_ABREAST = 4 };

/* An exponential needs every register, so it has a loop of its own before each stage. */
INLINE int phase_length(recipe how)
{
    return how.kind == TODAI_LAW_TODA ? 1 : 2;
}

INLINE void find_slopes(recipe how, int stage, const pipeline *p, todai_span heads,
                        stage_input *buffer)
{
    for (ptrdiff_t head = heads.from; head < heads.to;
         head += SLOPES_ABREAST * LANES, buffer += SLOPES_ABREAST) {
        vec slopes[WIDEST_GROUP];
        FOR_GROUP (u, SLOPES_ABREAST)
            slopes[u] = stage ? buffer[u].input[X] : load(p->state[X] + head + u * LANES);
        slopes_of(how.kind, &p->law, SLOPES_ABREAST, slopes, slopes);
        FOR_GROUP (u, SLOPES_ABREAST)
            buffer[u].slope = slopes[u];
    }
}

INLINE void advance_phase(recipe how, todai_span stages, pipeline *p, ptrdiff_t head,
                          stage_input *buffer)
{
    const int first = (int)stages.from, stop = (int)stages.to;
    if (first)
        copy_stage_input(how, first, &p->waiting[first], buffer);
    advance_stages(how, stages, p, head, first ? buffer[1].input[Y] : feed(p, head),
                   how.kind == TODAI_LAW_TODA ? &buffer->slope : NULL, NULL);
    if (stop < how.shape.stages)
        copy_stage_input(how, stop, buffer, &p->waiting[stop]);
    else
        drain(how, p, head);
}

/* Takes its inputs from `buffer[1]` on, and leaves its own one place earlier. */
INLINE void run_phase(recipe how, int first, pipeline *whole, todai_span heads, stage_input *buffer)
{
    const int stop = (int)todai_clamp(first + phase_length(how), 0, how.shape.stages);
    /* Keeps the other phases' values out of the registers. */
    __asm__ volatile("" : "+r"(whole) : : "memory");
    pipeline p;
    p.law = whole->law;
    set_numbers(how, &p, whole->tableau);
    FOR_GROUP (v, 2) {
        p.out[v] = whole->out[v];
        p.state[v] = how.folded ? p.out[v] : whole->state[v];
    }
    p.rows = 0;
    if (first)
        copy_stage_input(how, first, buffer, &whole->waiting[first]);
    FOR_GROUP (u, stop - first) {
        p.slope[first + u] = whole->slope[first + u];
        if (u)
            copy_stage_input(how, first + u, &p.waiting[first + u], &whole->waiting[first + u]);
    }
    if (how.kind == TODAI_LAW_TODA)
        find_slopes(how, first, &p, heads, buffer);
    for (ptrdiff_t head = heads.from; head < heads.to; head += 2 * LANES, buffer += 2)
        FOR_GROUP (u, 2)
            advance_phase(how, (todai_span){first, stop}, &p, head + u * LANES, buffer + u);
    if (first)
        copy_stage_input(how, first, &whole->waiting[first], buffer);
    FOR_GROUP (u, stop - first) {
        whole->slope[first + u] = p.slope[first + u];
        if (u)
            copy_stage_input(how, first + u, &whole->waiting[first + u], &p.waiting[first + u]);
    }
}

/* Advances where every stage is on live entries. Returns where it stopped. */
INLINE ptrdiff_t advance_inside(recipe how, pipeline *p, ptrdiff_t head, ptrdiff_t end)
{
    if (!FEW_REGISTERS || how.shape.stages <= phase_length(how)) {
        for (; head + 2 * LANES <= end; head += 2 * LANES) {
            advance_head(how, p, head, NULL, true);
            advance_head(how, p, head + LANES, NULL, true);
        }
        return head;
    }
    const ptrdiff_t stride = (how.kind == TODAI_LAW_TODA ? SLOPES_ABREAST : 2) * LANES;
    _Alignas(64) stage_input buffer[STRETCH + MOST];
    while (head + stride <= end) {
        const todai_span heads = {
            head, head + todai_clamp((end - head) / stride * stride, 0, STRETCH * LANES)};
        FOR_GROUP (phase, MOST)
            if (phase * phase_length(how) < how.shape.stages)
                run_phase(how, phase * phase_length(how), p, heads, buffer + MOST - 1 - phase);
        head = heads.to;
    }
    return head;
}

#endif
