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

INLINE void derivatives(todai_law_kind kind, bool second, const todai_law *law,
                        const double *springs, const double *x, double *out, ptrdiff_t count)
{
    const vector_law numbers = vector_law_of(kind, law);
    const int width = group_for(kind);
    ptrdiff_t done = 0;
    for (; !second && width > UNROLL && done + width * LANES <= count; done += width * LANES) {
        vec group[WIDEST_GROUP];
        FOR_GROUP (u, width)
            group[u] = load(x + done + u * LANES);
        slopes_of(kind, &numbers, width, group, group);
        FOR_GROUP (u, width)
            store(out + done + u * LANES, group[u]);
    }
    FOR_EACH_VECTOR(done, count,
                    store_some(out + i,
                               second ? curvature_of(kind, &numbers, load_some(x + i, n))
                                      : slope_of(kind, &numbers, load_some(x + i, n)),
                               n));
    if (springs)
        KERNEL(multiply)(out, springs, count);
}

void KERNEL(slopes)(const todai_law *law, const double *springs, const double *x, double *out,
                    ptrdiff_t count)
{
#define SLOPES(kind) derivatives(kind, false, law, springs, x, out, count)
    if (law->kind == TODAI_LAW_FLASCHKA) {
        SLOPES(TODAI_LAW_FLASCHKA);
        return;
    }
    SPECIALISE_FOR_LAW(law->kind, SLOPES)
}

void KERNEL(curvatures)(const todai_law *law, const double *springs, const double *x, double *out,
                        ptrdiff_t count){
#define CURVATURES(kind) derivatives(kind, true, law, springs, x, out, count)
    SPECIALISE_FOR_LAW(law->kind, CURVATURES)}

/* Toda's r - (1 - exp(-r)) cancels near 0, where a series takes over. */
INLINE vec toda_energy_of(vec r)
{
    const vec size = magnitude_of(r), near = r * r * small_exponential_remainder(r);
    return all_below(size, 0.5) ? near
                                : choose(lanes_below(size, 0.5), near, r - one_minus_exp_minus(r));
}

INLINE vec morse_energy_of(vec r)
{
    const vec drop = one_minus_exp_minus(r);
    return splat(0.5) * drop * drop;
}

void KERNEL(energies)(const todai_law *law, const double *springs, const double *x, double *out,
                      ptrdiff_t count)
{
    assert(is_exponential(law->kind));
    const vec decay = splat(law->c[1]), depth = splat(law->c[0] / law->c[1]);
    if (law->kind == TODAI_LAW_MORSE)
        FOR_EACH_VECTOR(
            0, count, store_some(out + i, depth * morse_energy_of(decay * load_some(x + i, n)), n));
    else
        FOR_EACH_VECTOR(
            0, count, store_some(out + i, depth * toda_energy_of(decay * load_some(x + i, n)), n));
    if (springs)
        KERNEL(multiply)(out, springs, count);
}

INLINE void sines_of(const double *x, double *sines, double *cosines, ptrdiff_t i, int n)
{
    const vec angle = load_some(x + i, n);
    if (sines)
        store_some(sines + i, sine_of(angle), n);
    if (cosines)
        store_some(cosines + i, cosine_of(angle), n);
}

void KERNEL(sines)(const double *x, double *sines, double *cosines, ptrdiff_t count)
{
    FOR_EACH_VECTOR(0, count, sines_of(x, sines, cosines, i, n));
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
