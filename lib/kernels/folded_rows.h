/* The seams and walls of a folded chain. */
#ifndef TODAI_KERNELS_FOLDED_ROWS_H
#define TODAI_KERNELS_FOLDED_ROWS_H

#include "kernels/vector.h"

/* Only the first and the last lane can hold a wall. */
INLINE vec keep_in_row(vec v, ptrdiff_t row, ptrdiff_t rows, todai_span live)
{
    const ptrdiff_t last_lane = (LANES - 1) * rows + row;
    return keep_lanes(v, row < live.from, LANES - (last_lane >= live.to));
}

/* What lies past a wall stays at rest by itself, so only this row and the next need masks. */
INLINE ptrdiff_t right_wall_row(const todai_folded *chain)
{
    return chain->medium.bonds.to - (LANES - 1) * chain->rows;
}

/* Each lane borrows the rows that a pass reaches from the lanes beside it. */
INLINE void copy_seams(const todai_folded *chain, ptrdiff_t reach)
{
    const ptrdiff_t length = chain->rows * LANES;
    double *const arrays[] = {chain->x, chain->y};
    FOR_GROUP (v, 2) {
        double *first = arrays[v], *before = first - reach * LANES;
        for (ptrdiff_t i = 0; i < reach * LANES; i += LANES) {
            store(before + i, behind(splat(0), load(before + length + i)));
            store(first + length + i, ahead(load(first + i), splat(0)));
        }
        store(first + length + reach * LANES, splat(0));
    }
}

#endif
