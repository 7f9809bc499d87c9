/* Two stages of a splitting on a folded chain.
 *
 * Folding makes neighbours whole vectors, which saves the shuffles. A polynomial force is so cheap
 * that stores would bound it, so there the two stages share one pass. */
#include "kernels/folded_rows.h"
#include "kernels/moves.h"

typedef struct half {
    moves move;
    vec momentum, slope; /* of the next row to drift, and of the last one kicked */
} half;

typedef struct pass {
    half first, second;
    vec strain; /* the second stage runs a row behind, and this one waits for it */
    double *x, *y;
} pass;

/* `walls` is NULL for rows that are far from both. */
INLINE void stage_group(todai_law_kind kind, unsigned extras, half *stage,
                        const todai_folded *walls, ptrdiff_t row, vec *strains, vec *momenta)
{
    const int width = group_for(kind);
    vec slopes[WIDEST_GROUP];
    /* The momenta come in from the row after `row`, and go out from `row` itself. */
    FOR_GROUP (u, width) {
        const vec next = momenta[u], rate = next - stage->momentum;
        momenta[u] = stage->momentum;
        stage->momentum = next;
        strains[u] =
            drifted(extras, &stage->move, strains[u],
                    walls ? keep_in_row(rate, row + u, walls->rows, walls->medium.bonds) : rate);
    }
    slopes_of(kind, &stage->move.law, width, strains, slopes);
    FOR_GROUP (u, width) {
        const vec force = slopes[u] - stage->slope;
        stage->slope = slopes[u];
        momenta[u] = kicked(
            extras, &stage->move, momenta[u],
            walls ? keep_in_row(force, row + u, walls->rows, walls->medium.particles) : force);
    }
}

INLINE void run_pair(todai_law_kind kind, unsigned extras, pass *p, const todai_folded *walls,
                     ptrdiff_t row)
{
    const int width = group_for(kind);
    double *x = p->x + row * LANES, *y = p->y + row * LANES;
    vec strains[WIDEST_GROUP], momenta[WIDEST_GROUP];
    FOR_GROUP (u, width) {
        strains[u] = load(x + u * LANES);
        momenta[u] = load(y + (u + 1) * LANES);
    }
    stage_group(kind, extras, &p->first, walls, row, strains, momenta);
    FOR_GROUP (u, width) {
        const vec next = strains[u];
        strains[u] = p->strain;
        p->strain = next;
    }
    stage_group(kind, extras, &p->second, walls, row - 1, strains, momenta);
    FOR_GROUP (u, width) {
        store(x + (u - 1) * LANES, strains[u]);
        store(y + (u - 1) * LANES, momenta[u]);
    }
}

/* An exponential needs every register, so the momenta are read again after it. */
INLINE void run_single(todai_law_kind kind, unsigned extras, pass *p, const todai_folded *walls,
                       ptrdiff_t row)
{
    const int width = group_for(kind);
    half *stage = &p->first;
    double *x = p->x + row * LANES, *y = p->y + row * LANES;
    vec slopes[WIDEST_GROUP];
    FOR_GROUP (u, width) {
        const vec rate = load(y + (u + 1) * LANES) - load(y + u * LANES);
        slopes[u] =
            drifted(extras, &stage->move, load(x + u * LANES),
                    walls ? keep_in_row(rate, row + u, walls->rows, walls->medium.bonds) : rate);
    }
    FOR_GROUP (u, width)
        store(x + u * LANES, slopes[u]);
    slopes_of(kind, &stage->move.law, width, slopes, slopes);
    FOR_GROUP (u, width) {
        const vec force = slopes[u] - stage->slope;
        stage->slope = slopes[u];
        store(y + u * LANES,
              kicked(extras, &stage->move, load(y + u * LANES),
                     walls ? keep_in_row(force, row + u, walls->rows, walls->medium.particles)
                           : force));
    }
}

INLINE void run_rows(todai_law_kind kind, unsigned extras, pass *p, const todai_folded *walls,
                     ptrdiff_t row)
{
    if (is_exponential(kind))
        run_single(kind, extras, p, walls, row);
    else
        run_pair(kind, extras, p, walls, row);
}

INLINE void run(todai_law_kind kind, unsigned extras, const todai_folded *chain,
                const todai_stage *first, const todai_stage *second)
{
    const ptrdiff_t end = chain->rows + 2, width = group_for(kind), wall = right_wall_row(chain);
    copy_seams(chain, 2);
    pass p = {{moves_of(kind, &chain->medium, first), load(chain->y - 2 * LANES), splat(0)},
              {moves_of(kind, &chain->medium, second), splat(0), splat(0)},
              splat(0),
              chain->x,
              chain->y};
    p.second.move.law = p.first.move.law;
    for (ptrdiff_t row = -2; row < end;) {
        if (row < 2 || (row + width > wall && row <= wall + 2)) {
            run_rows(kind, extras, &p, chain, row);
            row += width;
            continue;
        }
        const ptrdiff_t stop = row > wall || wall > end ? end : wall;
        for (; width < 4 && row + 2 * width <= stop; row += 2 * width) {
            run_rows(kind, extras, &p, NULL, row);
            run_rows(kind, extras, &p, NULL, row + width);
        }
        for (; row + width <= stop; row += width)
            run_rows(kind, extras, &p, NULL, row);
    }
}

/* A move that only one of the stages has is made in the other with a weight of zero. */
INLINE void run_with_extras(todai_law_kind kind, const todai_folded *chain,
                            const todai_stage *first, const todai_stage *second)
{
    const unsigned extras = extras_of(&chain->medium, first) | extras_of(&chain->medium, second);
    if (extras & EARLY_DRIFT)
        run(kind, EARLY_DRIFT, chain, first, second);
    else if (extras & LATE_KICK)
        run(kind, LATE_KICK, chain, first, second);
    else
        run(kind, 0, chain, first, second);
}

void KERNEL(folded_sweep)(const todai_folded *chain, const todai_stage stages[2])
{
    if (LANES == 1)
        return;
    switch (splitting_kind(&chain->medium.law)) {
    case TODAI_LAW_MONIC_BETA:
        run_with_extras(TODAI_LAW_MONIC_BETA, chain, stages, stages + 1);
        break;
    case TODAI_LAW_MONIC_ALPHA:
        run_with_extras(TODAI_LAW_MONIC_ALPHA, chain, stages, stages + 1);
        break;
    case TODAI_LAW_POLYNOMIAL:
        run_with_extras(TODAI_LAW_POLYNOMIAL, chain, stages, stages + 1);
        break;
    default:
        for (int i = 0; CRAMPED && i < 2; i++)
            if (stages[i].drift != 0 || stages[i].kick != 0)
                run_with_extras(TODAI_LAW_TODA, chain, stages + i, stages + i);
    }
}
