/* Sums in three doubles. Squares of numbers that agree to many digits add up exactly in them, so a
 * variance does not cancel to noise, and does not depend on the order of the terms. */
#ifndef TODAI_MEASURE_TOTAL_H
#define TODAI_MEASURE_TOTAL_H

#include "core/double_double.h"

enum { TODAI_TOTAL_PARTS = 3 };

/* Each part holds the rounding errors of the one before. */
typedef struct todai_total {
    double part[TODAI_TOTAL_PARTS];
} todai_total;

static inline void todai_total_add(todai_total *total, double term)
{
    const dd first = dd_two_sum(total->part[0], term);
    const dd second = dd_two_sum(total->part[1], first.lo);
    *total = (todai_total){{first.hi, second.hi, total->part[2] + second.lo}};
}

static inline void todai_total_add_product(todai_total *total, double one, double other)
{
    const dd product = dd_two_product(one, other);
    todai_total_add(total, product.hi);
    todai_total_add(total, product.lo);
}

static inline void todai_total_merge(todai_total *total, const todai_total *other)
{
    for (int i = 0; i < TODAI_TOTAL_PARTS; i++)
        todai_total_add(total, other->part[i]);
}

static inline dd todai_total_value(const todai_total *total)
{
    return dd_add_double(dd_two_sum(total->part[0], total->part[1]), total->part[2]);
}

static inline double todai_total_mean(const todai_total *total, double count)
{
    return dd_divide_double(todai_total_value(total), count).hi;
}

/* The unbiased covariance of x and y over `count` members, from the sums of x y, x and y. */
static inline double todai_total_covariance(const todai_total *xy, const todai_total *x,
                                            const todai_total *y, double count)
{
    todai_total scaled = {{0}};
    for (int i = 0; i < TODAI_TOTAL_PARTS; i++) {
        todai_total_add_product(&scaled, count, xy->part[i]);
        for (int j = 0; j < TODAI_TOTAL_PARTS; j++)
            todai_total_add_product(&scaled, -x->part[i], y->part[j]);
    }
    return todai_total_value(&scaled).hi / (count * (count - 1));
}

#endif
