/* See vector.h. */
#include <immintrin.h>

typedef double vec __attribute__((vector_size(32)));
typedef uint64_t words __attribute__((vector_size(32)));
typedef vec lane_mask;
enum { LANES = 4, UNROLL = 2, FEW_REGISTERS = 1 };

#define splat(...) ((vec)_mm256_set1_pd(__VA_ARGS__))
#define load(...) ((vec)_mm256_loadu_pd(__VA_ARGS__))
#define store _mm256_storeu_pd
#define madd(...) ((vec)_mm256_fmadd_pd(__VA_ARGS__))
#define larger(...) ((vec)_mm256_max_pd(__VA_ARGS__))
#define smaller(...) ((vec)_mm256_min_pd(__VA_ARGS__))
#define root(...) ((vec)_mm256_sqrt_pd(__VA_ARGS__))
#define as_words(...) ((words)(__VA_ARGS__))
#define as_vec(...) ((vec)(__VA_ARGS__))
#define low_product(a, b) ((words)_mm256_mul_epu32((__m256i)(a), (__m256i)(b)))
#define lanes_below(v, limit) ((vec)_mm256_cmp_pd(v, splat(limit), _CMP_LT_OQ))
#define choose(mask, a, b) ((vec)_mm256_blendv_pd(b, a, mask))
#define rotated_ahead(v) ((vec)_mm256_permute4x64_pd(v, 0x39))
#define rotated_behind(v) ((vec)_mm256_permute4x64_pd(v, 0x93))
#define only(mask, v) ((vec)_mm256_and_pd(mask, v))

INLINE __m256i first_lanes(int count)
{
    static const int64_t ones_then_zeros[2 * LANES] = {-1, -1, -1, -1};
    return _mm256_loadu_si256((const __m256i *)(ones_then_zeros + LANES - count));
}

INLINE vec load_some(const double *from, int count)
{
    return count == LANES ? load(from) : (vec)_mm256_maskload_pd(from, first_lanes(count));
}

INLINE void store_some(double *to, vec v, int count)
{
    if (count == LANES)
        store(to, v);
    else
        _mm256_maskstore_pd(to, first_lanes(count), v);
}

INLINE vec ahead(vec here, vec next)
{
    return _mm256_shuffle_pd(here, _mm256_permute2f128_pd(here, next, 0x21), 5);
}

INLINE vec behind(vec previous, vec here)
{
    return _mm256_shuffle_pd(_mm256_permute2f128_pd(previous, here, 0x21), here, 5);
}

INLINE lane_mask lanes_of_bits(unsigned bits)
{
#define MASK(n)                                                                                    \
    {                                                                                              \
        -((n)&1), -((n) >> 1 & 1), -((n) >> 2 & 1), -((n) >> 3)                                    \
    }
#define FOUR_MASKS(n) MASK(n), MASK((n) + 1), MASK((n) + 2), MASK((n) + 3)
    static const __m256i masks[] = {FOUR_MASKS(0), FOUR_MASKS(4), FOUR_MASKS(8), FOUR_MASKS(12)};
    return (vec)masks[bits];
}

INLINE lane_mask lanes_within(int from, int to)
{
    return (vec)_mm256_andnot_si256(first_lanes(from), first_lanes(to));
}

INLINE vec larger_size(vec size, vec v)
{
    const vec other = _mm256_andnot_pd(splat(-0.0), v);
    return _mm256_blendv_pd(size, other, (vec)_mm256_cmpgt_epi64((__m256i)other, (__m256i)size));
}

/* Integer operations leave the multipliers free. */
INLINE vec size_bound(vec size, vec v)
{
    return (vec)_mm256_max_epi32((__m256i)size, (__m256i)_mm256_andnot_pd(splat(-0.0), v));
}

INLINE bool all_below(vec sizes, double limit)
{
    return _mm256_movemask_pd(_mm256_cmp_pd(sizes, splat(limit), _CMP_LT_OQ)) == 15;
}

INLINE void transpose(vec rows[LANES])
{
    const vec even[] = {_mm256_unpacklo_pd(rows[0], rows[1]), _mm256_unpacklo_pd(rows[2], rows[3])};
    const vec odd[] = {_mm256_unpackhi_pd(rows[0], rows[1]), _mm256_unpackhi_pd(rows[2], rows[3])};
    rows[0] = _mm256_permute2f128_pd(even[0], even[1], 0x20);
    rows[1] = _mm256_permute2f128_pd(odd[0], odd[1], 0x20);
    rows[2] = _mm256_permute2f128_pd(even[0], even[1], 0x31);
    rows[3] = _mm256_permute2f128_pd(odd[0], odd[1], 0x31);
}
