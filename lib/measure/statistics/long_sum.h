/* Sums in three doubles. Squares of numbers that agree to many digits add up exactly in them, so a
 * variance does not cancel to noise, and does not depend on the order of the terms. */
#ifndef TODAI_MEASURE_LONG_SUM_H
#define TODAI_MEASURE_LONG_SUM_H

#include "core/double_double.h"

enum { TODAI_LONG_SUM_PARTS = 3 };

/* Each part holds the rounding errors of the one before. */
typedef struct todai_long_sum {
    double part[TODAI_LONG_SUM_PARTS];
} todai_long_sum;

static inline void todai_long_sum_add(todai_long_sum *total, double term)
{
    const dd first = dd_two_sum(total->part[0], term);
    const dd second = dd_two_sum(total->part[1], first.lo);
    *total = (todai_long_sum){{first.hi, second.hi, total->part[2] + second.lo}};
}

static inline void todai_long_sum_add_product(todai_long_sum *total, double one, double other)
{
    const dd product = dd_two_product(one, other);
    todai_long_sum_add(total, product.hi);
    todai_long_sum_add(total, product.lo);
}

static inline void todai_long_sum_merge(todai_long_sum *total, const todai_long_sum *other)
{
    for (int i = 0; i < TODAI_LONG_SUM_PARTS; i++)
        todai_long_sum_add(total, other->part[i]);
}

static inline dd todai_long_sum_value(const todai_long_sum *total)
{
    return dd_add_double(dd_two_sum(total->part[0], total->part[1]), total->part[2]);
}

static inline double todai_long_sum_mean(const todai_long_sum *total, double count)
{
    return dd_divide_double(todai_long_sum_value(total), count).hi;
}

/* The unbiased covariance of x and y over `count` members, from the sums of x y, x and y. */
static inline double todai_long_sum_covariance(const todai_long_sum *xy, const todai_long_sum *x,
                                               const todai_long_sum *y, double count)
{
    todai_long_sum scaled = {{0}};
    for (int i = 0; i < TODAI_LONG_SUM_PARTS; i++) {
        todai_long_sum_add_product(&scaled, count, xy->part[i]);
        for (int j = 0; j < TODAI_LONG_SUM_PARTS; j++)
            todai_long_sum_add_product(&scaled, -x->part[i], y->part[j]);
    }
    return todai_long_sum_value(&scaled).hi / (count * (count - 1));
}

#endif
