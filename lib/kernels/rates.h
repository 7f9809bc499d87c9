/* The right-hand side on one vector, for kernels that sweep from left to right. */
#ifndef TODAI_KERNELS_RATES_H
#define TODAI_KERNELS_RATES_H

#include "kernels/law.h"

/* Flaschka's rates come out halved, which saves an operation. `edge` is NULL
 * where every entry is live. */

INLINE vec x_rate(todai_law_kind kind, vec x, vec y, vec next_y, const todai_medium *edge,
                  ptrdiff_t entry)
{
    vec rate = ahead(y, next_y) - y;
    if (kind == TODAI_LAW_FLASCHKA)
        rate *= madd(x, splat(0.5), splat(0.25));
    return edge ? keep(rate, entry, edge->bonds) : rate;
}

/* `slope` comes in as the previous vector's and goes out as this one's. */
INLINE vec y_rate(todai_law_kind kind, const vector_law *law, vec x, vec *slope,
                  const todai_medium *edge, ptrdiff_t entry)
{
    const vec previous = *slope;
    *slope = slope_of(kind, law, x);
    const vec rate = *slope - behind(previous, *slope);
    return edge ? keep(rate, entry, edge->particles) : rate;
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
