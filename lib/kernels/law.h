/* V' of the laws that the Runge-Kutta and Adams kernels know, on vectors. */
#ifndef TODAI_KERNELS_LAW_H
#define TODAI_KERNELS_LAW_H

#include "kernels/exponential.h"

/* Runs `CALL(kind)` with `kind` as a constant. It has no default, so a new law stops the build. */
#define SPECIALISE_FOR_LAW(kind, CALL)                                                             \
    switch (kind) {                                                                                \
    case TODAI_LAW_FLASCHKA:                                                                       \
        CALL(TODAI_LAW_FLASCHKA);                                                                  \
        break;                                                                                     \
    case TODAI_LAW_TODA:                                                                           \
        CALL(TODAI_LAW_TODA);                                                                      \
        break;                                                                                     \
    case TODAI_LAW_POLYNOMIAL:                                                                     \
        CALL(TODAI_LAW_POLYNOMIAL);                                                                \
        break;                                                                                     \
    }

/* A law's numbers, held in registers. */
typedef struct vector_law {
    vec c0, c1, c2;
} vector_law;

INLINE vector_law vector_law_of(const todai_law *law)
{
    return (vector_law){splat(law->c[0]), splat(law->c[1]), splat(law->c[2])};
}

INLINE void slopes_of(todai_law_kind kind, const vector_law *law, int width, const vec *x,
                      vec *slopes)
{
    switch (kind) {
    case TODAI_LAW_FLASCHKA:
        FOR_GROUP (u, width)
            slopes[u] = madd(x[u], x[u], x[u]);
        break;
    case TODAI_LAW_TODA:
        FOR_GROUP (u, width)
            slopes[u] = x[u];
        one_minus_exp_minus_each(width, slopes);
        break;
    case TODAI_LAW_POLYNOMIAL:
        FOR_GROUP (u, width)
            slopes[u] = x[u] * madd(x[u], madd(x[u], law->c2, law->c1), law->c0);
        break;
    }
}

INLINE vec slope_of(todai_law_kind kind, const vector_law *law, vec x)
{
    slopes_of(kind, law, 1, &x, &x);
    return x;
}

#endif
