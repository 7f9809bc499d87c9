/* The series in doubles, compiled once for each instruction set. expand.h explains the names. */
#include "core/double_double.h"
#include "kernels/vector.h"

typedef vec number;
enum { GROUP = 4, IS_PRECISE = 0 };

#define UNIT 0x1p-52
#define get(place, stride) load(place)
#define put(place, stride, x) store(place, x)
#define spread(x) splat((x).hi)
#define leading(x) (x)
#define plus(a, b) ((a) + (b))
#define times(a, b) ((a) * (b))
#define over(a, b) ((a) / (b))
#define chosen choose
#define signed_by(x, sign) ((x)*splat(sign))
#define accumulate(sum, a, b) madd(a, b, sum)
#define accumulate_roughly accumulate
#define settled(x) (x)

INLINE number part_of(number x, dd h, int k, bool is_unbiased)
{
    return is_unbiased ? x * splat(h.hi) / splat(k) : x * splat(h.hi / k);
}

#include "series/judge.h"

const todai_expander KERNEL(in_doubles) = {expand, judge, sum};
