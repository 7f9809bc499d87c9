/* Terms of products of series, on a group of vectors.
 *
 * Each call finds two terms, so
 * that every loaded vector serves two multiplications. */
#ifndef TODAI_STEPPERS_METHODS_TAYLOR_PRODUCTS_H
#define TODAI_STEPPERS_METHODS_TAYLOR_PRODUCTS_H

#include "kernels/vector.h"
#include "steppers/methods/taylor/fused.h"

/* Two sums for each of four vectors keep both multipliers busy, and fit 16 registers. */
enum { GROUP = 4, GROUP_WIDTH = GROUP * LANES };

_Static_assert(TODAI_SERIES_GROUP % GROUP_WIDTH == 0, "callers pad to whole groups");

/* A row and column of a block, such as term 0 of a series in a group's first column. */
typedef struct place {
    double *entry;
    ptrdiff_t stride;
} place;

INLINE place column(const todai_series *block, ptrdiff_t index)
{
    return (place){block->rows + index, block->stride};
}

INLINE place below(place at, int rows)
{
    return (place){at.entry + rows * at.stride, at.stride};
}

INLINE place beside(place at, ptrdiff_t columns)
{
    return (place){at.entry + columns, at.stride};
}

/* The empty assembly hides how the address was found. GCC would otherwise keep one offset for each
 * row and vector, and run out of registers. */
INLINE double *address(place series, ptrdiff_t k)
{
    double *row = series.entry + k * series.stride;
    __asm__("" : "+r"(row));
    return row;
}

/* Keeps a vector that is used twice in a register, where GCC would load it twice. */
INLINE vec held(vec value)
{
#if defined(TODAI_SET_AVX2) || defined(TODAI_SET_AVX512)
    __asm__("" : "+v"(value));
#endif
    return value;
}

INLINE vec term(place series, ptrdiff_t k, int u)
{
    return load(address(series, k) + u * LANES);
}

INLINE void set_term(place series, ptrdiff_t k, int u, vec value)
{
    store(address(series, k) + u * LANES, value);
}

/* Adds a[j] b[n - j] to `low` and a[j] b[n + 1 - j] to `high`, for j below `count`. `older` starts
 * as b[n + 1 - count]. The newest terms of b come last, so the sums can start before those are
 * ready. */
INLINE void convolve(place a, place b, ptrdiff_t n, ptrdiff_t count, vec *older, vec *low,
                     vec *high)
{
    for (ptrdiff_t j = count - 1; j >= 0; j--) {
        FOR_GROUP (u, GROUP) {
            const vec factor = held(term(a, j, u));
            low[u] = madd(factor, older[u], low[u]);
            older[u] = term(b, n + 1 - j, u);
            high[u] = madd(factor, older[u], high[u]);
        }
    }
}

/* Half of the terms k and k + 1 of a^2, for an even k. */
INLINE void half_square_terms(place a, ptrdiff_t k, vec *low, vec *high)
{
    vec older[GROUP];
    FOR_GROUP (u, GROUP) {
        const vec middle = held(term(a, k / 2, u));
        older[u] = term(a, k / 2 + 1, u);
        low[u] = splat(0.5) * middle * middle;
        high[u] = middle * older[u];
    }
    convolve(a, a, k, k / 2, older, low, high);
}

/* Term k of a b, and term k + 1 without a[k + 1] b[0]. */
INLINE void product_terms(place a, place b, ptrdiff_t k, vec *low, vec *high)
{
    vec older[GROUP];
    FOR_GROUP (u, GROUP) {
        const vec last = held(term(a, k, u));
        older[u] = term(b, 1, u);
        low[u] = last * term(b, 0, u);
        high[u] = last * older[u];
    }
    convolve(a, b, k, k, older, low, high);
}

#endif
