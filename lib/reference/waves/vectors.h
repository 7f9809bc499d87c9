/* Sums over plain arrays. */
#ifndef TODAI_WAVES_VECTORS_H
#define TODAI_WAVES_VECTORS_H

#include <math.h>
#include <stddef.h>

static inline double todai_inner(size_t count, const double *x, const double *y)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += x[i] * y[i];
    return sum;
}

static inline double todai_length(size_t count, const double *x)
{
    return sqrt(todai_inner(count, x, x));
}

/* The largest size of x - y, or of x if y is NULL. A NaN counts as infinite. */
static inline double todai_largest_gap(size_t count, const double *x, const double *y)
{
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        const double gap = fabs(y ? x[i] - y[i] : x[i]);
        largest = isnan(gap) ? INFINITY : fmax(largest, gap);
    }
    return largest;
}

/* to = x + factor y. Any of them may be the same array. */
static inline void todai_combine(size_t count, double *to, const double *x, double factor,
                                 const double *y)
{
    for (size_t i = 0; i < count; i++)
        to[i] = x[i] + factor * y[i];
}

static inline void todai_stretch(size_t count, double *x, double factor)
{
    for (size_t i = 0; i < count; i++)
        x[i] *= factor;
}

#endif
