/* The right-hand side on one vector, for kernels that sweep from left to right. */
#ifndef TODAI_KERNELS_RATES_H
#define TODAI_KERNELS_RATES_H

#include "kernels/law.h"

typedef struct pair {
    vec x, y;
} pair;

/* What the rate of y must still be multiplied by. Callers fold it into their weights. */
INLINE double y_rate_scale(todai_law_kind kind)
{
    return kind == TODAI_LAW_FLASCHKA ? 2 : 1;
}

/* `slope` comes in as the previous vector's and goes out as this one's. `edge` is NULL where
 * every entry is live. */
INLINE pair rates_of(todai_law_kind kind, const vector_law *law, pair state, vec next_y, vec *slope,
                     const todai_medium *edge, ptrdiff_t entry)
{
    const vec previous = *slope, difference = ahead(state.y, next_y) - state.y;
    *slope = slope_of(kind, law, state.x);
    const pair rate = {kind == TODAI_LAW_FLASCHKA ? (state.x + splat(0.5)) * difference
                                                  : difference,
                       *slope - behind(previous, *slope)};
    if (!edge)
        return rate;
    return (pair){keep(rate.x, entry, edge->bonds), keep(rate.y, entry, edge->particles)};
}

/* Runs `CALL(kind)` with `kind` as a constant, for the laws that these kernels take. */
#define SPECIALISE_FOR_FUSED_LAW(kind, CALL)                                                       \
    switch (kind) {                                                                                \
    case TODAI_LAW_FLASCHKA:                                                                       \
        CALL(TODAI_LAW_FLASCHKA);                                                                  \
        break;                                                                                     \
    case TODAI_LAW_TODA:                                                                           \
        CALL(TODAI_LAW_TODA);                                                                      \
        break;                                                                                     \
    default:                                                                                       \
        CALL(TODAI_LAW_POLYNOMIAL);                                                                \
    }

#endif
