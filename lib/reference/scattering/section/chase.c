/* Compiled once for each instruction set. */
#include "reference/scattering/section/chase.h"

#include "reference/scattering/common/scaled.h"

#ifndef CHASE
#define CHASE todai_chase_portable
#endif

static inline dd get(const dd_lanes *from, int lane)
{
    return (dd){from->hi[lane], from->lo[lane]};
}

static inline void put(dd_lanes *to, int lane, dd value)
{
    to->hi[lane] = value.hi;
    to->lo[lane] = value.lo;
}

/* One rotation is a chain of dependent operations that is longer than a processor looks ahead. So
 * it is cut into short loops, in each of which many lanes overlap. */
__attribute__((noinline)) static void
rotate(chasers *restrict poles, int first, int count, double *restrict diagonal_hi,
       double *restrict diagonal_lo, double *restrict squares_hi, double *restrict squares_lo)
{
    dd_lanes sums, inverses, sines;
    for (int i = 0; i < count; i++) {
        const dd sum =
            dd_add_sloppy((dd){squares_hi[i], squares_lo[i]}, get(&poles->bulge, first + i));
        put(&sums, i, sum);
        put(&inverses, i, dd_invert(sum));
    }
    for (int i = 0; i < count; i++) {
        const dd square = dd_multiply(get(&poles->cosine, first + i), get(&sums, i));
        put(&poles->cosine, first + i,
            dd_multiply((dd){squares_hi[i], squares_lo[i]}, get(&inverses, i)));
        put(&sines, i, dd_multiply(get(&poles->bulge, first + i), get(&inverses, i)));
        squares_hi[i] = square.hi;
        squares_lo[i] = square.lo;
    }
    for (int i = 0; i < count; i++) {
        put(&inverses, i, dd_invert(get(&sines, i)));
        put(&sums, i,
            dd_add_sloppy((dd){diagonal_hi[i], diagonal_lo[i]}, get(&poles->x, first + i)));
    }
    for (int i = 0; i < count; i++) {
        const dd kept = dd_multiply(get(&poles->cosine, first + i), get(&poles->shift, first + i));
        dd next = dd_add_sloppy(dd_multiply(get(&sines, i), get(&sums, i)), dd_negate(kept));
        next.hi += CHASE_NUDGE;
        put(&sums, i, next);
    }
    for (int i = 0; i < count; i++) {
        const dd next = get(&sums, i), shift = get(&poles->shift, first + i);
        const dd moved = dd_add_sloppy((dd){diagonal_hi[i], diagonal_lo[i]},
                                       dd_add_sloppy(shift, dd_negate(next)));
        put(&poles->shift, first + i, next);
        put(&poles->bulge, first + i, dd_multiply(dd_multiply(next, get(&inverses, i)), next));
        diagonal_hi[i] = moved.hi;
        diagonal_lo[i] = moved.lo;
    }
}

void CHASE(chasers *poles, int first, int count, dd_rows diagonal, dd_rows squares, int row)
{
    rotate(poles, first, count, diagonal.hi + row, diagonal.lo + row, squares.hi + row,
           squares.lo + row);
}
