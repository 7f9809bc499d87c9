/* See vector.h. */
#include <arm_neon.h>

typedef float64x2_t vec;
typedef uint64x2_t words;
typedef uint64x2_t lane_mask;
enum { LANES = 2, UNROLL = 4, FEW_REGISTERS = 0 };

#define splat vdupq_n_f64
#define load vld1q_f64
#define store vst1q_f64
#define size_bound larger_size
#define root(v) vsqrtq_f64(v)
#define as_words(...) ((words)(__VA_ARGS__))
#define as_vec(...) ((vec)(__VA_ARGS__))
#define low_product(a, b) vmull_u32(vmovn_u64(a), vmovn_u64(b))
#define lanes_below(v, limit) vcltq_f64(v, splat(limit))
#define lanes_of_bits(bits) vtstq_u64(vdupq_n_u64(bits), (uint64x2_t){1, 2})
#define choose vbslq_f64
#define only(mask, v) as_vec((mask)&as_words(v))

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

INLINE lane_mask lanes_within(int from, int to)
{
    return (lane_mask){from <= 0 && to > 0 ? UINT64_MAX : 0, from <= 1 && to > 1 ? UINT64_MAX : 0};
}

INLINE vec larger_size(vec size, vec v)
{
    return vmaxq_f64(size, vabsq_f64(v));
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
