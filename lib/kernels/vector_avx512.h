/* See vector.h. */
#include <immintrin.h>

typedef double vec __attribute__((vector_size(64)));
typedef uint64_t words __attribute__((vector_size(64)));
typedef __mmask8 lane_mask;
enum { LANES = 8, UNROLL = 4, FEW_REGISTERS = 0 };

#define splat(...) ((vec)_mm512_set1_pd(__VA_ARGS__))
#define load(...) ((vec)_mm512_loadu_pd(__VA_ARGS__))
#define store _mm512_storeu_pd
#define madd(...) ((vec)_mm512_fmadd_pd(__VA_ARGS__))
#define larger(...) ((vec)_mm512_max_pd(__VA_ARGS__))
#define smaller(...) ((vec)_mm512_min_pd(__VA_ARGS__))
#define size_bound larger_size
#define root(...) ((vec)_mm512_sqrt_pd(__VA_ARGS__))
#define as_words(...) ((words)(__VA_ARGS__))
#define as_vec(...) ((vec)(__VA_ARGS__))
#define low_product(a, b) ((words)_mm512_mul_epu32((__m512i)(a), (__m512i)(b)))
#define lanes_below(v, limit) _mm512_cmp_pd_mask(v, splat(limit), _CMP_LT_OQ)
#define lanes_of_bits(bits) ((lane_mask)(bits))
#define choose(mask, a, b) ((vec)_mm512_mask_blend_pd(mask, b, a))
#define only(mask, v) ((vec)_mm512_maskz_mov_pd(mask, v))

INLINE __mmask8 first_lanes(int count)
{
    return (__mmask8)((1U << count) - 1);
}

INLINE vec load_some(const double *from, int count)
{
    return count == LANES ? load(from) : (vec)_mm512_maskz_loadu_pd(first_lanes(count), from);
}

INLINE void store_some(double *to, vec v, int count)
{
    if (count == LANES)
        store(to, v);
    else
        _mm512_mask_storeu_pd(to, first_lanes(count), v);
}

INLINE vec ahead(vec here, vec next)
{
    return (vec)_mm512_alignr_epi64((__m512i)next, (__m512i)here, 1);
}

INLINE vec behind(vec previous, vec here)
{
    return (vec)_mm512_alignr_epi64((__m512i)here, (__m512i)previous, LANES - 1);
}

INLINE lane_mask lanes_within(int from, int to)
{
    return first_lanes(to) & (__mmask8)~first_lanes(from);
}

INLINE vec larger_size(vec size, vec v)
{
    return (vec)_mm512_max_epi64((__m512i)size, (__m512i)_mm512_abs_pd(v));
}

INLINE bool all_below(vec values, double limit)
{
    return _mm512_cmp_pd_mask(values, splat(limit), _CMP_LT_OQ) == 0xff;
}

INLINE void transpose(vec rows[LANES])
{
    vec pairs[LANES], quads[LANES];
    UNROLLED
    for (int i = 0; i < LANES; i += 2) {
        pairs[i] = _mm512_unpacklo_pd(rows[i], rows[i + 1]);
        pairs[i + 1] = _mm512_unpackhi_pd(rows[i], rows[i + 1]);
    }
    UNROLLED
    for (int j = 0; j < 4; j++) {
        const int i = j + (j & 2);
        quads[i] = _mm512_shuffle_f64x2(pairs[i], pairs[i + 2], 0x88);
        quads[i + 2] = _mm512_shuffle_f64x2(pairs[i], pairs[i + 2], 0xdd);
    }
    UNROLLED
    for (int i = 0; i < 4; i++) {
        rows[i] = _mm512_shuffle_f64x2(quads[i], quads[i + 4], 0x88);
        rows[i + 4] = _mm512_shuffle_f64x2(quads[i], quads[i + 4], 0xdd);
    }
}
