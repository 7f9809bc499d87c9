/* One operation at a time on plain arrays: what every method can be built from. */
#include "kernels/law.h"

/* Runs `statement` with `i` at each vector and `n` lanes in use. */
// NOLINTBEGIN(bugprone-macro-parentheses)
#define FOR_EACH_VECTOR(start, count, statement)                                                   \
    do {                                                                                           \
        ptrdiff_t i = (start);                                                                     \
        for (const int n = LANES; i + LANES <= (count); i += LANES)                                \
            statement;                                                                             \
        const int n = (int)((count)-i);                                                            \
        if (LANES > 1 && n > 0)                                                                    \
            statement;                                                                             \
    } while (0)
// NOLINTEND(bugprone-macro-parentheses)

INLINE vec load_weighted(const double *values, const double *weights, ptrdiff_t i, int n)
{
    const vec v = load_some(values + i, n);
    return weights ? v * load_some(weights + i, n) : v;
}

INLINE void find_slopes(todai_law_kind kind, const todai_law *law, const double *x, double *out,
                        ptrdiff_t count)
{
    enum { ABREAST = 4 }; /* which hides the latency of an exponential where registers are few */
    const vector_law numbers = vector_law_of(law);
    ptrdiff_t done = 0;
    for (; FEW_REGISTERS && kind == TODAI_LAW_TODA && done + ABREAST * LANES <= count;
         done += ABREAST * LANES) {
        vec group[ABREAST];
        FOR_GROUP (u, ABREAST)
            group[u] = load(x + done + u * LANES);
        slopes_of(kind, &numbers, ABREAST, group, group);
        FOR_GROUP (u, ABREAST)
            store(out + done + u * LANES, group[u]);
    }
    FOR_EACH_VECTOR(done, count,
                    store_some(out + i, slope_of(kind, &numbers, load_some(x + i, n)), n));
}

void KERNEL(slopes)(const todai_law *law, const double *springs, const double *x, double *out,
                    ptrdiff_t count)
{
#define SLOPES(kind) find_slopes(kind, law, x, out, count)
    SPECIALISE_FOR_LAW(law->kind, SLOPES);
    if (springs)
        KERNEL(multiply)(out, springs, count);
}

INLINE vec difference(const double *v, const double *w, ptrdiff_t i, int n)
{
    return load_weighted(v, w, i + 1, n) - load_weighted(v, w, i, n);
}

void KERNEL(add_differences)(double *out, const double *base, double scale, const double *v,
                             const double *w, ptrdiff_t count)
{
    const vec factor = splat(scale);
    if (base)
        FOR_EACH_VECTOR(
            0, count,
            store_some(out + i, madd(factor, difference(v, w, i, n), load_some(base + i, n)), n));
    else
        FOR_EACH_VECTOR(0, count, store_some(out + i, factor * difference(v, w, i, n), n));
}

INLINE vec flaschka_flow_of(vec x, double h, vec difference_of_b)
{
    const vec a = x + splat(0.5);
    return h == 0 ? a * difference_of_b
                  : madd(-a, one_minus_exp_minus(splat(-h) * difference_of_b), x);
}

void KERNEL(flaschka_flow)(double *out, const double *x, double h, const double *y, ptrdiff_t count)
{
    FOR_EACH_VECTOR(0, count,
                    store_some(out + i,
                               flaschka_flow_of(load_some(x + i, n), h, difference(y, NULL, i, n)),
                               n));
}

/* The terms are summed before the base, which is larger, is added. */
INLINE void combine_vectors(int width, int n, ptrdiff_t at, double *out, const double *base,
                            size_t terms, const double *weights, const double *const *arrays)
{
    vec sums[4] = {0};
    for (size_t j = 0; j < terms; j++) {
        const vec weight = splat(weights[j]);
        UNROLLED
        for (int u = 0; u < width; u++)
            sums[u] = madd(weight, load_some(arrays[j] + at + u * LANES, n), sums[u]);
    }
    UNROLLED
    for (int u = 0; u < width; u++) {
        const ptrdiff_t i = at + u * LANES;
        store_some(out + i, base ? sums[u] + load_some(base + i, n) : sums[u], n);
    }
}

void KERNEL(combine)(double *out, const double *base, size_t terms, const double *weights,
                     const double *const *arrays, ptrdiff_t count)
{
    ptrdiff_t done = 0;
    for (; done + 4 * LANES <= count; done += 4 * LANES)
        combine_vectors(4, LANES, done, out, base, terms, weights, arrays);
    FOR_EACH_VECTOR(done, count, combine_vectors(1, n, i, out, base, terms, weights, arrays));
}

void KERNEL(multiply)(double *out, const double *factors, ptrdiff_t count)
{
    FOR_EACH_VECTOR(0, count, store_some(out + i, load_weighted(out, factors, i, n), n));
}

void KERNEL(add_compensated)(double *sum, double *carry, const double *terms, ptrdiff_t count)
{
    FOR_EACH_VECTOR(0, count, add_with_carry(sum + i, carry + i, load_some(terms + i, n), n));
}

double KERNEL(magnitude)(const double *x, ptrdiff_t count)
{
    vec size[4] = {0};
    ptrdiff_t done = 0;
    for (; done + 4 * LANES <= count; done += 4 * LANES) {
        UNROLLED
        for (int u = 0; u < 4; u++)
            size[u] = larger_size(size[u], load(x + done + u * LANES));
    }
    FOR_EACH_VECTOR(done, count, size[0] = larger_size(size[0], load_some(x + i, n)));
    return largest_lane(larger_size(larger_size(size[0], size[1]), larger_size(size[2], size[3])));
}

/* The sum of x + y is finite only if every entry is. */
INLINE void inspect(vec *sum, vec *least, const double *x, const double *y, int n)
{
    *sum += load_some(x, n) + load_some(y, n);
    *least = smaller(load_some(x, n), *least);
}

bool KERNEL(is_sound)(const double *x, const double *y, double floor, ptrdiff_t count)
{
    vec sum[2] = {0}, least[2] = {0};
    ptrdiff_t done = 0;
    for (; done + 2 * LANES <= count; done += 2 * LANES) {
        inspect(&sum[0], &least[0], x + done, y + done, LANES);
        inspect(&sum[1], &least[1], x + done + LANES, y + done + LANES, LANES);
    }
    FOR_EACH_VECTOR(done, count, inspect(sum, least, x + i, y + i, n));
    return all_below((sum[0] + sum[1]) * splat(0) - smaller(least[0], least[1]), -floor);
}
