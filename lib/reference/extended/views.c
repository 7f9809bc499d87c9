/* Between the views' doubles and strains and momenta in double-double. */
#include <float.h>

#include "core/status.h"
#include "formula/functions/precise_exponential.h"
#include "reference/extended/state.h"
#include "state/lattice/state.h"

/* Smaller data is followed to this absolute scale, which keeps the low parts normal numbers. */
#define SMALLEST_AMPLITUDE 1e-200

static todai_sites sites_of(const toda_lattice *lattice,
                            void (*range)(const toda_lattice *, int64_t *, size_t *))
{
    int64_t first;
    size_t count;
    range(lattice, &first, &count);
    return (todai_sites){first, first + (int64_t)count};
}

/* exp(-r/2) is 2 a. */
static toda_status strain_of(toda_view view, int64_t site, double x, dd *strain, toda_error *error)
{
    *strain = dd_of(x);
    if (view == TODA_VIEW_STRAIN)
        return TODA_OK;
    const todai_exponential twice_a = view == TODA_VIEW_AB
                                          ? (todai_exponential){dd_of(2 * x), dd_two_sum(2 * x, -1)}
                                          : (todai_exponential){dd_two_sum(2 * x, 1), dd_of(2 * x)};
    if (!(fabs(log(twice_a.whole.hi)) < TODAI_EXPONENT_LIMIT))
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "a = %g at site %lld is past the range of double-double",
                          twice_a.whole.hi / 2, (long long)site);
    *strain = dd_scale(todai_logarithm_of(twice_a), -2);
    return TODA_OK;
}

static double displacement_of(const toda_lattice *lattice, int64_t site)
{
    double q = 0;
    toda_lattice_get(lattice, TODA_VIEW_QP, site, 1, &q, NULL, NULL);
    return q;
}

/* Where q was written, the lattice's strain is a rounded difference, which we can have exactly. */
static dd unrounded(const toda_lattice *lattice, int64_t site, dd strain)
{
    if (!lattice->q_cached || lattice->form != TODA_VIEW_STRAIN)
        return strain;
    const dd exact =
        dd_two_sum(displacement_of(lattice, site + 1), -displacement_of(lattice, site));
    return exact.hi == strain.hi ? exact : strain;
}

toda_status todai_extended_load(toda_extended *extended, const toda_lattice *lattice,
                                toda_error *error)
{
    todai_extended_state *state = &extended->now;
    todai_sites used = extended->particles = sites_of(lattice, toda_lattice_range);
    extended->bonds = sites_of(lattice, toda_lattice_bonds);
    if (extended->bonds.first < used.first)
        used.first = extended->bonds.first;
    TODAI_TRY(todai_extended_reserve(state, used, error));
    extended->left = displacement_of(lattice, used.first);

    /* Only the form that the lattice is stored in reads without rounding. */
    const toda_view view = lattice->form;
    state->amplitude = SMALLEST_AMPLITUDE;
    dd q = dd_of(extended->left);
    for (int64_t n = used.first; n < used.end; n++) {
        double x, y;
        dd r;
        TODAI_TRY(toda_lattice_get(lattice, view, n, 1, &x, &y, error));
        TODAI_TRY(strain_of(view, n, x, &r, error));
        r = unrounded(lattice, n, r);
        const dd p = dd_of(view == TODA_VIEW_STRAIN ? y : -2 * y);
        state->sites[n - used.first] = (todai_extended_site){{r, r}, {p, p}, {q, q}};
        state->amplitude = fmax(state->amplitude, fmax(fabs(r.hi), fabs(p.hi)));
        q = dd_add(q, r);
    }
    return TODA_OK;
}

typedef struct reading {
    double x, y, estimate;
} reading;

static reading read_site(const toda_extended *extended, toda_view view, int64_t site)
{
    const ptrdiff_t entry = todai_extended_entry(extended, site);
    const dd r = entry < 0 ? dd_of(0) : extended->now.sites[entry].r[TODAI_ANSWER];
    const dd p = entry < 0 ? dd_of(0) : extended->now.sites[entry].p[TODAI_ANSWER];
    reading value = {r.hi, p.hi, extended->now.distance + 1e-30 * extended->now.amplitude};
    if (view != TODA_VIEW_STRAIN) {
        const double plain = exp(-r.hi / 2);
        const todai_exponential twice_a = fabs(r.hi) < 2 * TODAI_EXPONENT_LIMIT
                                              ? todai_exponential_of(dd_scale(r, -0.5))
                                              : (todai_exponential){dd_of(plain), dd_of(plain - 1)};
        value.x = (view == TODA_VIEW_AB ? twice_a.whole.hi : twice_a.excess.hi) / 2;
        value.y = 0 - p.hi / 2;
        value.estimate *= fmax(1, plain);
    }
    value.estimate += DBL_EPSILON / 2 * fmax(fabs(value.x), fabs(value.y));
    return value;
}

/* The sum of the strains of the sites in use before `end`. */
static dd strains_before(const toda_extended *extended, int64_t end)
{
    const todai_extended_state *now = &extended->now;
    dd sum = dd_of(0);
    for (int64_t n = now->used.first; n < now->used.end && n < end; n++)
        sum = dd_add(sum, now->sites[n - now->origin].r[TODAI_ANSWER]);
    return sum;
}

/* A finite chain carries q. Past its ends q stays level, or on a ring gains `length` each turn. */
static dd finite_displacement(const toda_extended *extended, int64_t site, dd length)
{
    const todai_extended_state *now = &extended->now;
    const ptrdiff_t entry = todai_extended_entry(extended, site);
    const int64_t count = now->used.end - now->used.first;
    if (entry >= 0) {
        const int64_t turns = (site - now->origin - entry) / count;
        return dd_add(now->sites[entry].q[TODAI_ANSWER], dd_multiply_double(length, (double)turns));
    }
    if (site < now->used.first)
        return now->sites[0].q[TODAI_ANSWER];
    return dd_add(now->sites[count - 1].q[TODAI_ANSWER], now->sites[count - 1].r[TODAI_ANSWER]);
}

static void read_displacements(const toda_extended *extended, int64_t first, size_t count,
                               double *q, double *estimate)
{
    const todai_extended_state *now = &extended->now;
    const bool infinite = extended->ends == TODA_ENDS_INFINITE;
    dd sum = strains_before(extended, infinite ? first : INT64_MAX);
    /* Each strain that enters a sum brings its error. */
    const double strain_error = now->distance + 1e-30 * now->amplitude;
    const double sum_error =
        now->q_distance + strain_error * (double)(now->used.end - now->used.first);
    for (size_t i = 0; i < count; i++) {
        const int64_t site = first + (int64_t)i;
        const dd value = infinite ? dd_add_double(sum, extended->left)
                                  : finite_displacement(extended, site, sum);
        if (infinite && todai_sites_hold(now->used, site))
            sum = dd_add(sum, now->sites[site - now->origin].r[TODAI_ANSWER]);
        if (q)
            q[i] = value.hi;
        if (estimate)
            estimate[i] += sum_error + DBL_EPSILON / 2 * fabs(value.hi);
    }
}

toda_status toda_extended_get(const toda_extended *extended, toda_view view, int64_t first,
                              size_t count, double *x, double *y, double *estimate,
                              toda_error *error)
{
    TODAI_REQUIRE(extended, error);
    if (view != TODA_VIEW_AB && view != TODA_VIEW_DEVIATION && view != TODA_VIEW_STRAIN &&
        view != TODA_VIEW_QP)
        return TODAI_FAIL(error, TODA_ERROR_ARGUMENT, "there is no view %d", (int)view);
    if (first < -TODA_MAX_SITE_NUMBER || first > TODA_MAX_SITE_NUMBER ||
        count > (uint64_t)(TODA_MAX_SITE_NUMBER - first + 1))
        return TODAI_FAIL(error, TODA_ERROR_LIMIT,
                          "%zu sites from %lld on are past the limit of 2^52 on site numbers",
                          count, (long long)first);
    for (size_t i = 0; i < count; i++) {
        const reading value =
            read_site(extended, view == TODA_VIEW_QP ? TODA_VIEW_STRAIN : view, first + (int64_t)i);
        if (x)
            x[i] = value.x;
        if (y)
            y[i] = value.y;
        if (estimate)
            estimate[i] = value.estimate;
    }
    if (view == TODA_VIEW_QP)
        read_displacements(extended, first, count, x, estimate);
    return TODA_OK;
}
