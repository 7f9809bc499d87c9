/* See vector.h. */
#include <arm_neon.h>

typedef float64x2_t vec;
enum { LANES = 2, UNROLL = 4, CRAMPED = 0 };

#define splat vdupq_n_f64
#define load vld1q_f64
#define store vst1q_f64
#define size_bound larger_size
#define root vsqrtq_f64
#define SLEEF_POW Sleef_powd2_u10advsimd

INLINE vec madd(vec a, vec b, vec c)
{
    return vfmaq_f64(c, a, b);
}

INLINE vec larger(vec a, vec b)
{
    return vbslq_f64(vcgtq_f64(a, b), a, b);
}

INLINE vec smaller(vec a, vec b)
{
    return vbslq_f64(vcltq_f64(a, b), a, b);
}

INLINE vec load_some(const double *from, int count)
{
    return count == LANES ? load(from) : (vec){from[0], 0};
}

INLINE void store_some(double *to, vec v, int count)
{
    if (count == LANES)
        store(to, v);
    else
        to[0] = v[0];
}

INLINE vec ahead(vec here, vec next)
{
    return vextq_f64(here, next, 1);
}

#define behind ahead

INLINE vec keep_lanes(vec v, int from, int to)
{
    return (vec){from <= 0 && to > 0 ? v[0] : 0, from <= 1 && to > 1 ? v[1] : 0};
}

INLINE vec larger_size(vec size, vec v)
{
    return vmaxq_f64(size, vabsq_f64(v));
}

INLINE vec shift_bits_left(vec v, int count)
{
    return (vec)((uint64x2_t)v << count);
}

INLINE bool all_below(vec sizes, double limit)
{
    return vmaxvq_f64(sizes) < limit;
}

INLINE void transpose(vec rows[LANES])
{
    const vec first = vzip1q_f64(rows[0], rows[1]);
    rows[1] = vzip2q_f64(rows[0], rows[1]);
    rows[0] = first;
}
