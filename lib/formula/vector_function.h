/* What a function's file needs to give its form on vectors. Those are within a few units in the
 * last place. One lane has no fused multiply-add to reduce an argument with, and calls the C
 * library. */
#ifndef TODAI_FORMULA_VECTOR_FUNCTION_H
#define TODAI_FORMULA_VECTOR_FUNCTION_H

#include "formula/function.h"
#include "kernels/vector.h"

extern const todai_function *const KERNEL(functions)[];

/* x = x^y, where y is one number or has rows like x. */
void KERNEL(raise)(double *x, int rows, const double *y, bool has_rows);

/* Defines NAME_rows() from the scalar function and vector_NAME(). */
#define DEFINE_ROWS(name, scalar)                                                                  \
    static void name##_rows(double *x, int rows)                                                   \
    {                                                                                              \
        for (double *end = x + rows * LANES; x < end; x += LANES)                                  \
            store(x, LANES == 1 ? splat(scalar(*x)) : vector_##name(load(x)));                     \
    }

/* For a function that has no form on vectors. */
#define DEFINE_ROWS_BY_LANE(name, scalar)                                                          \
    static void name##_rows(double *x, int rows)                                                   \
    {                                                                                              \
        for (int i = 0; i < rows * LANES; i++)                                                     \
            x[i] = scalar(x[i]);                                                                   \
    }

INLINE vec with_sign_of(vec size, vec sign)
{
    return as_vec(as_words(size) ^ (as_words(sign) & ~(UINT64_MAX >> 1)));
}

/* The polynomial with these coefficients, of which there is an even count, lowest first. */
INLINE vec polynomial_in(vec x, const double *coefficients, int count)
{
    const vec square = x * x;
    vec even = splat(coefficients[count - 2]), odd = splat(coefficients[count - 1]);
    UNROLLED
    for (int k = count - 4; k >= 0; k -= 2) {
        even = madd(square, even, splat(coefficients[k]));
        odd = madd(square, odd, splat(coefficients[k + 1]));
    }
    return madd(x, odd, even);
}

#endif
