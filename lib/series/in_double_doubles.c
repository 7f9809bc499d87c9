/* The series in double-doubles, compiled once for each instruction set, which all give the same
 * bits. expand.h explains the names, and core/double_double.h the arithmetic. */
#include "core/double_double.h"
#include "kernels/vector.h"

typedef struct number {
    vec hi, lo;
} number;
enum { GROUP = 2, IS_PRECISE = 1 };

#define UNIT 0x1p-103
#define leading(x) ((x).hi)

INLINE number get(const double *place, ptrdiff_t stride)
{
    return (number){load(place), load(place + stride)};
}

INLINE void put(double *place, ptrdiff_t stride, number x)
{
    store(place, x.hi);
    store(place + stride, x.lo);
}

INLINE number spread(dd x)
{
    return (number){splat(x.hi), splat(x.lo)};
}

INLINE number chosen(lane_mask mask, number a, number b)
{
    return (number){choose(mask, a.hi, b.hi), choose(mask, a.lo, b.lo)};
}

INLINE number signed_by(number x, double sign)
{
    return (number){x.hi * splat(sign), x.lo * splat(sign)};
}

INLINE number exact_sum(vec a, vec b)
{
    const vec sum = a + b, from_b = sum - a;
    return (number){sum, (a - (sum - from_b)) + (b - from_b)};
}

INLINE number settled(number x)
{
    return exact_sum(x.hi, x.lo);
}

INLINE number unsettled_product(number a, number b)
{
    const vec high = a.hi * b.hi;
#ifdef TODAI_SET_PORTABLE /* whose madd() rounds twice */
    const vec low = dd_two_product(a.hi, b.hi).lo;
#else
    const vec low = madd(a.hi, b.hi, -high);
#endif
    return (number){high, low + (a.hi * b.lo + a.lo * b.hi)};
}

INLINE number unsettled_sum(number a, number b)
{
    const number high = exact_sum(a.hi, b.hi);
    return (number){high.hi, a.lo + (high.lo + b.lo)};
}

#define plus(a, b) settled(unsettled_sum(a, b))
#define times(a, b) settled(unsettled_product(a, b))
#define accumulate(sum, a, b) unsettled_sum(sum, unsettled_product(a, b))
#define accumulate_roughly(sum, a, b) ((number){(sum).hi + (a).hi * (b).hi, (sum).lo})
#define part_of(x, h, k, is_unbiased) times(x, spread(dd_divide_double(h, k)))

INLINE number over(number a, number b)
{
    const number first = {a.hi / b.hi, splat(0)};
    return exact_sum(first.hi, settled(accumulate(a, signed_by(first, -1), b)).hi / b.hi);
}

#include "series/judge.h"

const todai_expander KERNEL(in_double_doubles) = {expand, judge, sum};
