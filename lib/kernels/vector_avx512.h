/* See vector.h. */
#include <immintrin.h>

typedef double vec __attribute__((vector_size(64)));
enum { LANES = 8, UNROLL = 4 };

#define splat(...) ((vec)_mm512_set1_pd(__VA_ARGS__))
#define load(...) ((vec)_mm512_loadu_pd(__VA_ARGS__))
#define store _mm512_storeu_pd
#define madd(...) ((vec)_mm512_fmadd_pd(__VA_ARGS__))
#define larger(...) ((vec)_mm512_max_pd(__VA_ARGS__))
#define smaller(...) ((vec)_mm512_min_pd(__VA_ARGS__))
#define root(...) ((vec)_mm512_sqrt_pd(__VA_ARGS__))
#define SLEEF_POW Sleef_powd8_u10avx512f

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

INLINE vec keep_lanes(vec v, int from, int to)
{
    return _mm512_maskz_mov_pd(first_lanes(to) & (__mmask8)~first_lanes(from), v);
}

INLINE vec larger_size(vec size, vec v)
{
    return (vec)_mm512_max_epi64((__m512i)size, (__m512i)_mm512_abs_pd(v));
}

INLINE bool all_below(vec values, double limit)
{
    return _mm512_cmp_pd_mask(values, splat(limit), _CMP_LT_OQ) == 0xff;
}
