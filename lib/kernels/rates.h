/* The right-hand side on one vector, for kernels that sweep from left to right. */
#ifndef TODAI_KERNELS_RATES_H
#define TODAI_KERNELS_RATES_H

#include "kernels/folded_rows.h"
#include "kernels/law.h"

typedef struct place {
    const todai_medium *edge; /* NULL where every entry is live */
    ptrdiff_t entry;          /* where the vector starts in its array */
    bool folded;
    ptrdiff_t rows;
} place;

INLINE vec keep_at(vec v, place at, todai_span live)
{
    return at.folded ? keep_in_row(v, at.entry / LANES, at.rows, live) : keep(v, at.entry, live);
}

INLINE vec x_rate(todai_law_kind kind, vec x, vec y, vec next_y, place at)
{
    vec rate = (at.folded ? next_y : ahead(y, next_y)) - y;
    if (kind == TODAI_LAW_FLASCHKA)
        rate *= x + splat(0.5);
    return at.edge ? keep_at(rate, at, at.edge->bonds) : rate;
}

/* What y_rate must be multiplied by. Leaving it to the caller saves an operation. */
INLINE double y_rate_scale(todai_law_kind kind)
{
    return kind == TODAI_LAW_FLASCHKA ? 2 : 1;
}

/* `last_slope` comes in as the previous vector's and goes out as this one's. */
INLINE vec y_rate(vec slope, vec *last_slope, place at)
{
    const vec rate = slope - (at.folded ? *last_slope : behind(*last_slope, slope));
    *last_slope = slope;
    return at.edge ? keep_at(rate, at, at.edge->particles) : rate;
}

#endif
