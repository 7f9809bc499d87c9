/* Double-double numbers: the unevaluated sum hi + lo, good to about 32 digits. The algorithms are
 * Dekker's and Knuth's, and need -ffp-contract=off. Magnitudes must stay below 1e299. */
#ifndef TODAI_CORE_DOUBLE_DOUBLE_H
#define TODAI_CORE_DOUBLE_DOUBLE_H

#include <math.h>

typedef struct dd {
    double hi, lo;
} dd;

static inline dd dd_of(double x)
{
    return (dd){x, 0};
}

/* Exactly a + b. */
static inline dd dd_two_sum(double a, double b)
{
    const double sum = a + b, from_b = sum - a;
    return (dd){sum, (a - (sum - from_b)) + (b - from_b)};
}

/* Exactly a + b, given |a| >= |b|. */
static inline dd dd_quick_sum(double a, double b)
{
    const double sum = a + b;
    return (dd){sum, b - (sum - a)};
}

/* Exactly a b. Both branches give the same bits unless the product underflows. */
static inline dd dd_two_product(double a, double b)
{
    const double product = a * b;
#ifdef FP_FAST_FMA
    return (dd){product, fma(a, b, -product)};
#else
    const double splitter = 134217729.0, wide_a = splitter * a, wide_b = splitter * b;
    const double a_hi = wide_a - (wide_a - a), a_lo = a - a_hi;
    const double b_hi = wide_b - (wide_b - b), b_lo = b - b_hi;
    return (dd){product, ((a_hi * b_hi - product) + a_hi * b_lo + a_lo * b_hi) + a_lo * b_lo};
#endif
}

static inline dd dd_negate(dd a)
{
    return (dd){-a.hi, -a.lo};
}

static inline dd dd_abs(dd a)
{
    return a.hi < 0 ? dd_negate(a) : a;
}

/* Exact when `power` is a power of two. */
static inline dd dd_scale(dd a, double power)
{
    return (dd){a.hi * power, a.lo * power};
}

static inline dd dd_add(dd a, dd b)
{
    const dd high = dd_two_sum(a.hi, b.hi), low = dd_two_sum(a.lo, b.lo);
    const dd sum = dd_quick_sum(high.hi, high.lo + low.hi);
    return dd_quick_sum(sum.hi, sum.lo + low.lo);
}

/* Half the cost of dd_add, with an error relative to |a| + |b| and not to the sum. */
static inline dd dd_add_sloppy(dd a, dd b)
{
    const dd sum = dd_two_sum(a.hi, b.hi);
    return dd_quick_sum(sum.hi, sum.lo + (a.lo + b.lo));
}

static inline dd dd_add_double(dd a, double b)
{
    const dd sum = dd_two_sum(a.hi, b);
    return dd_quick_sum(sum.hi, sum.lo + a.lo);
}

static inline dd dd_subtract(dd a, dd b)
{
    return dd_add(a, dd_negate(b));
}

static inline dd dd_multiply(dd a, dd b)
{
    const dd product = dd_two_product(a.hi, b.hi);
    return dd_quick_sum(product.hi, product.lo + (a.hi * b.lo + a.lo * b.hi));
}

static inline dd dd_multiply_double(dd a, double b)
{
    const dd product = dd_two_product(a.hi, b);
    return dd_quick_sum(product.hi, product.lo + a.lo * b);
}

static inline dd dd_divide(dd a, dd b)
{
    const double first = a.hi / b.hi;
    const dd rest = dd_subtract(a, dd_multiply_double(b, first));
    const double second = rest.hi / b.hi;
    const dd last = dd_subtract(rest, dd_multiply_double(b, second));
    return dd_add_double(dd_quick_sum(first, second), last.hi / b.hi);
}

static inline dd dd_divide_double(dd a, double b)
{
    const double first = a.hi / b;
    const dd rest = dd_subtract(a, dd_two_product(first, b));
    return dd_quick_sum(first, rest.hi / b);
}

static inline dd dd_sqrt(dd a)
{
    const double root = sqrt(a.hi);
    if (!(root > 0))
        return dd_of(root);
    return dd_quick_sum(root, dd_subtract(a, dd_two_product(root, root)).hi / (2 * root));
}

#endif
