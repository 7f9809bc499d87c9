/* Compiled once for each instruction set. */
#include "scattering/section/chase.h"

#include "scattering/common/scaled.h"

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

__attribute__((noinline)) static void
rotate(chasers *restrict poles, int first, int count, double *restrict diagonal_hi,
       double *restrict diagonal_lo, double *restrict squares_hi, double *restrict squares_lo)
{
    for (int i = 0; i < count; i++) {
        const int lane = first + i;
        const dd old = {squares_hi[i], squares_lo[i]}, entry = {diagonal_hi[i], diagonal_lo[i]};
        const dd bulge = get(&poles->bulge, lane), shift = get(&poles->shift, lane);
        const dd sum = dd_add_sloppy(old, bulge), inverse = dd_invert(sum);
        const dd square = dd_multiply(get(&poles->cosine, lane), sum);
        const dd cosine = dd_multiply(old, inverse), sine = dd_multiply(bulge, inverse);
        dd next = dd_add_sloppy(dd_multiply(sine, dd_add_sloppy(entry, get(&poles->x, lane))),
                                dd_negate(dd_multiply(cosine, shift)));
        next.hi += CHASE_NUDGE;
        const dd moved = dd_add_sloppy(entry, dd_add_sloppy(shift, dd_negate(next)));
        put(&poles->cosine, lane, cosine);
        put(&poles->shift, lane, next);
        put(&poles->bulge, lane, dd_multiply(dd_multiply(next, dd_invert(sine)), next));
        squares_hi[i] = square.hi;
        squares_lo[i] = square.lo;
        diagonal_hi[i] = moved.hi;
        diagonal_lo[i] = moved.lo;
    }
}

void CHASE(chasers *poles, int first, int count, dd_rows diagonal, dd_rows squares, int row)
{
    rotate(poles, first, count, diagonal.hi + row, diagonal.lo + row, squares.hi + row,
           squares.lo + row);
}
