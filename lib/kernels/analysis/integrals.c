/* The sums behind the Toda integrals. */
#include "kernels/analysis/loops.h"

/* Independent vectors, to hide the latency of the polynomial. */
enum { GROUP = 4, GROUP_ENTRIES = GROUP * LANES };

/* g(x) = (exp(x) - 1 - x) / x^2 for |x| up to 1/2, where 14 terms of its series reach rounding. */
INLINE void small_curve(const vec *x, vec *g)
{
    static const double terms[] = {
        1.0 / 1307674368000, 1.0 / 87178291200, 1.0 / 6227020800, 1.0 / 479001600, 1.0 / 39916800,
        1.0 / 3628800,       1.0 / 362880,      1.0 / 40320,      1.0 / 5040,      1.0 / 720,
        1.0 / 120,           1.0 / 24,          1.0 / 6,          1.0 / 2};
    for (int u = 0; u < GROUP; u++)
        g[u] = splat(terms[0]);
    UNROLLED
    for (int k = 1; k < (int)(sizeof terms / sizeof *terms); k++)
        for (int u = 0; u < GROUP; u++)
            g[u] = madd(g[u], x[u], splat(terms[k]));
}

/* Larger x are halved first. Squaring exp(x) = 1 + x + x^2 g(x) shows that
 * g(2x) = ((1 + x g)^2 + 2 g) / 4, a sum of positive terms. */
INLINE void group_energies(const double *r, double decay, double shrink, int halvings, double *out)
{
    vec x[GROUP], g[GROUP];
    for (ptrdiff_t u = 0; u < GROUP; u++)
        x[u] = load(r + u * LANES) * splat(-decay * shrink);
    small_curve(x, g);
    for (int k = 0; k < halvings; k++)
        for (int u = 0; u < GROUP; u++) {
            const vec half_slope = madd(x[u] * splat(0.5), g[u], splat(0.5));
            g[u] = madd(half_slope, half_slope, g[u] * splat(0.5));
            x[u] += x[u];
        }
    for (ptrdiff_t u = 0; u < GROUP; u++)
        store(out + u * LANES, load(r + u * LANES) * (load(r + u * LANES) * g[u]));
}

void KERNEL(toda_energies)(const double *r, ptrdiff_t count, double decay, double *out)
{
    if (decay == 0) {
        for (ptrdiff_t i = 0; i < count; i++)
            out[i] = r[i] * r[i] / 2;
        return;
    }
    vec size = splat(0);
    for (ptrdiff_t i = 0; i < count; i += LANES)
        size = size_bound(size, load_some(r + i, lanes_filled(count - i)));
    int halvings = 0;
    double shrink = 1;
    /* The count is bounded, since the product may have overflowed. */
    for (; !all_below(size * splat(fabs(decay) * shrink), 0.5) && halvings < 1000; halvings++)
        shrink /= 2;
    ptrdiff_t i = 0;
    for (; i + GROUP_ENTRIES <= count; i += GROUP_ENTRIES)
        group_energies(r + i, decay, shrink, halvings, out + i);
    if (i < count) {
        double last[GROUP_ENTRIES] = {0};
        memcpy(last, r + i, (size_t)(count - i) * sizeof *last);
        group_energies(last, decay, shrink, halvings, last);
        memcpy(out + i, last, (size_t)(count - i) * sizeof *last);
    }
}

/* The closed walks of two, three and four steps from a site. With B the decay, the matrix has B v
 * on its diagonal, and the two entries that cross a bond have the product w = 1 + B u, where
 * u = B energy - r. */
INLINE void add_walks(const double *r, const double *v, const double *energy, int filled, vec decay,
                      vec sums[3])
{
    const vec here = load_some(v, filled), square = here * here, scaled = decay * square;
    const vec right_e = load_some(energy, filled), left_e = load_some(energy - 1, filled);
    const vec right_u = madd(decay, right_e, -load_some(r, filled));
    const vec left_u = madd(decay, left_e, -load_some(r - 1, filled));
    const vec e = left_e + right_e, u = left_u + right_u, twice = here + here;
    const vec crossings = madd(madd(decay, right_u, splat(1)), twice + load_some(v + 1, filled),
                               madd(decay, left_u, splat(1)) * (twice + load_some(v - 1, filled)));
    const vec bonds = madd(u, u, madd(left_u + left_u, right_u, splat(6) * e));
    sums[0] += square + e;
    sums[1] = madd(here, madd(splat(3), u, scaled), sums[1]);
    sums[2] += madd(scaled, scaled, madd(twice, crossings, bonds));
}

void KERNEL(low_traces)(const double *r, const double *v, const double *energy, ptrdiff_t count,
                        double decay, double *traces)
{
    vec sums[3] = {splat(0), splat(0), splat(0)};
    ptrdiff_t i = 0;
    for (; i + LANES <= count; i += LANES)
        add_walks(r + i, v + i, energy + i, LANES, splat(decay), sums);
    if (i < count)
        add_walks(r + i, v + i, energy + i, (int)(count - i), splat(decay), sums);
    for (int j = 0; j < 3; j++)
        traces[j + 1] += lanes_total(sums[j]);
}
