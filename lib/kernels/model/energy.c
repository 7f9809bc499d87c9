#include "kernels/model/energy.h"

#include "kernels/vector.h"

/* Runs `statement` with `i` at each vector and `n` lanes in use. */
// NOLINTBEGIN(bugprone-macro-parentheses)
#define FOR_VECTORS(count, statement)                                                              \
    do {                                                                                           \
        ptrdiff_t i = 0;                                                                           \
        for (const int n = LANES; i + LANES <= (count); i += LANES)                                \
            statement;                                                                             \
        const int n = (int)((count)-i);                                                            \
        if (LANES > 1 && n > 0)                                                                    \
            statement;                                                                             \
    } while (0)
// NOLINTEND(bugprone-macro-parentheses)

/* Each lane moves on by the LANES strains after it, so only one addition waits for the last. */
static double displacements(double start, const double *r, double *q, ptrdiff_t count)
{
    ptrdiff_t done = 0;
    for (; done < LANES && done < count; start += r[done++])
        q[done] = start;
    vec here = load_some(q, (int)done);
    for (; done + LANES <= count; done += LANES) {
        vec step = load(r + done - LANES);
        FOR_GROUP (u, LANES - 1)
            step += load(r + done - 1 - u);
        here += step;
        store(q + done, here);
    }
    for (; done < count; done++)
        q[done] = q[done - 1] + r[done - 1];
    return count ? q[count - 1] + r[count - 1] : start;
}

INLINE vec term_at(const double *terms, const double *p, const double *v, ptrdiff_t i, int n)
{
    const vec term = load_some(terms + i, n);
    return p ? madd(splat(0.5) * load_some(p + i, n), load_some(v + i, n), term) : term;
}

/* Knuth's two-sum. */
INLINE void add_exactly(vec *high, vec *low, vec term)
{
    const vec sum = *high + term, taken = sum - *high;
    *low += (*high - (sum - taken)) + (term - taken);
    *high = sum;
}

/* Adding four terms plainly first costs each about one more rounding, and saves most of the work.
 */
INLINE void add_all(todai_total *total, const double *terms, const double *p, const double *v,
                    ptrdiff_t count)
{
    vec high = load(total->high), low = load(total->low);
    ptrdiff_t done = 0;
    for (; done + 4 * LANES <= count; done += 4 * LANES) {
        vec group[4];
        FOR_GROUP (u, 4)
            group[u] = term_at(terms, p, v, done + u * LANES, LANES);
        add_exactly(&high, &low, (group[0] + group[1]) + (group[2] + group[3]));
    }
    FOR_VECTORS(count - done, add_exactly(&high, &low, term_at(terms, p, v, done + i, n)));
    store(total->high, high);
    store(total->low, low);
}

static void add_up(todai_total *total, const double *terms, const double *p, const double *v,
                   ptrdiff_t count)
{
    _Static_assert((int)LANES <= (int)TODAI_TOTAL_PARTS, "a part for each lane");
    if (p)
        add_all(total, terms, p, v, count);
    else
        add_all(total, terms, NULL, NULL, count);
}

INLINE vec site_energy_at(const double *p, const double *v, const double *bonds, ptrdiff_t i, int n)
{
    const vec both = load_some(bonds + i - 1, n) + load_some(bonds + i, n);
    return splat(0.5) * madd(load_some(p + i, n), load_some(v + i, n), both);
}

static void site_energies(const double *p, const double *v, const double *bonds, double *out,
                          ptrdiff_t count)
{
    FOR_VECTORS(count, store_some(out + i, site_energy_at(p, v, bonds, i, n), n));
}

/* Adding 0 keeps a current at rest from being -0. */
INLINE vec current_at(const double *slopes, const double *v, ptrdiff_t i, int n)
{
    const vec both = load_some(v + i, n) + load_some(v + i + 1, n);
    return madd(splat(-0.5) * load_some(slopes + i, n), both, splat(0));
}

static void currents(const double *slopes, const double *v, double *out, ptrdiff_t count)
{
    FOR_VECTORS(count, store_some(out + i, current_at(slopes, v, i, n), n));
}

const todai_energy_kernels KERNEL(energy) = {displacements, add_up, site_energies, currents};
