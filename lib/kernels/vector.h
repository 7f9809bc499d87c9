/* The vector type of the instruction set being compiled, on which + - * / work.
 *
 * Each set gives LANES; UNROLL, how many vectors its registers can work on at once; FEW_REGISTERS,
 * for a set that has few registers and takes two shuffles to reach a neighbour; and: splat, load,
 * store        any alignment load_some, store_some     the first n lanes; the rest load as zero
 *   madd(a, b, c)             a b + c
 *   ahead(here, next)         each lane's right neighbour
 *   behind(previous, here)    each lane's left neighbour
 *   rotated_ahead(v), rotated_behind   those two within one vector, if that is cheaper
 *   transpose(rows)           of LANES vectors, in place
 *   keep_lanes(v, from, to)   zero outside those lanes
 *   larger(a, b), smaller     b if either is NaN
 *   larger_size(a, b)         the larger of a >= 0 and |b|; NaN wins
 *   size_bound(a, b)          the same to 6 digits, if that is cheaper
 *   all_below(v, limit)       false for NaN
 *   root                      the square root
 *   words, lane_mask          a 64-bit integer for each lane, and a choice of lanes
 *   as_words, as_vec          the same bits as the other type
 *   low_product(a, b)         of the low 32 bits of each word
 *   lanes_within(from, to)    a choice of those lanes
 *   lanes_of_bits(bits)       a choice of the lanes whose bits are set
 *   lanes_below(v, limit)     a choice of the lanes where v < limit
 *   choose(mask, a, b)        a in the chosen lanes, and b in the others
 *   only(mask, v)             zero outside the chosen lanes
 */
#ifndef TODAI_KERNELS_VECTOR_H
#define TODAI_KERNELS_VECTOR_H

#include <assert.h>
#include <math.h>
#include <string.h>

#include "kernels/kernels.h"

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define TODAI_SANITIZED
#elif defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define TODAI_SANITIZED
#endif
#endif

/* Kernels are specialised by inlining them with constant arguments. Under a sanitizer that takes
 * minutes to compile and checks nothing more. */
#if defined(TODAI_SANITIZED)
#define INLINE static inline
#define UNROLLED
#elif defined(__clang__)
#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("clang loop unroll(full)")
#else
#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 32")
#endif

#define PASTE(name, set) todai_##name##_##set
#define NAME_IN(name, set) PASTE(name, set)
#define KERNEL(name) NAME_IN(name, TODAI_SET)

// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define DECLARE_KERNEL(type, name, parameters) type KERNEL(name) parameters;
TODAI_KERNELS(DECLARE_KERNEL)

#if defined(TODAI_SET_AVX512)
#include "kernels/vector_avx512.h"
#elif defined(TODAI_SET_AVX2)
#include "kernels/vector_avx2.h"
#elif defined(TODAI_SET_NEON)
#include "kernels/vector_neon.h"
#else
#include "kernels/vector_portable.h"
#endif

#ifndef rotated_ahead
#define rotated_ahead(v) ahead(v, v)
#define rotated_behind(v) behind(v, v)
#endif

/* The most vectors that go through a formula abreast. */
enum { WIDEST_GROUP = TODAI_FUSED_STAGES };

// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define FOR_GROUP(u, width) UNROLLED for (int u = 0; (u) < (width); (u)++)

INLINE vec keep_lanes(vec v, int from, int to)
{
    return only(lanes_within(from, to), v);
}

INLINE vec magnitude_of(vec v)
{
    return as_vec(as_words(v) & (UINT64_MAX >> 1));
}

/* The vector that starts at `entry`, zeroed outside `live`. */
INLINE vec keep(vec v, ptrdiff_t entry, todai_span live)
{
    return keep_lanes(v, (int)todai_clamp(live.from - entry, 0, LANES),
                      (int)todai_clamp(live.to - entry, 0, LANES));
}

/* Where every entry is both a bond and a particle. */
INLINE todai_span interior_of(const todai_medium *medium)
{
    return todai_span_within(medium->bonds, medium->particles);
}

/* Knuth's two-sum, since an entry passing through zero is smaller than its increment. */
INLINE void add_with_carry(double *sum, double *carry, vec terms, int n)
{
    const vec old = load_some(sum, n), term = terms + load_some(carry, n);
    const vec total = old + term, taken = total - old;
    store_some(sum, total, n);
    store_some(carry, (old - (total - taken)) + (term - taken), n);
}

INLINE double largest_lane(vec sizes)
{
    double lanes[LANES], largest = 0;
    store(lanes, sizes);
    for (int i = 0; i < LANES; i++)
        largest = lanes[i] > largest || isnan(lanes[i]) ? lanes[i] : largest;
    return largest;
}

#endif
