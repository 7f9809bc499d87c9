/* Between the caller's variables and the standard ring. */
#include <float.h>

#include "core/random.h"
#include "reference/ring/run.h"

/* r = -2 log(2 a) */
static void load_strain(mpfr_ptr r, toda_view view, double x)
{
    big_set_double(r, x);
    if (view == TODA_VIEW_STRAIN)
        return;
    big_scale(r, r, 1);
    if (view == TODA_VIEW_DEVIATION)
        big_add_double(r, r, 1);
    todai_big_log(r, r);
    big_multiply_double(r, r, -2);
}

static void find_mean(mpfr_ptr mean, mpfr_srcptr values, size_t count)
{
    /* Summing the differences from the first makes the mean of equal values exact. */
    mpfr_ptr difference = TODAI_LOCAL(mean);
    mpfr_set_zero(mean, 1);
    for (size_t i = 1; i < count; i++) {
        big_subtract(difference, values + i, values);
        big_add(mean, mean, difference);
    }
    big_divide_double(mean, mean, (double)count);
    big_add(mean, mean, values);
}

/* The displacements from entry 0, for entries 0 to `count`. */
static void sum_strains(mpfr_ptr q, mpfr_srcptr r, size_t count)
{
    mpfr_set_zero(q, 1);
    for (size_t i = 0; i < count; i++)
        big_add(q + i + 1, q + i, r + i);
}

static void set_units(const todai_ring_run *run, mpfr_srcptr r, mpfr_srcptr p)
{
    const toda_ring *ring = run->ring;
    const todai_ring_units *units = &run->units;
    mpfr_ptr q = todai_ring_scratch(&run->room, 2);
    find_mean(units->mean_strain, r, ring->sites);
    find_mean(units->mean_momentum, p, ring->sites);
    sum_strains(q, r, ring->sites);
    find_mean(units->centre, q, ring->sites);
    big_add_double(units->centre, units->centre, ring->first_q);

    big_multiply_double(units->rate, units->mean_strain, -ring->decay);
    todai_big_exp(units->rate, units->rate);
    big_multiply_double(units->rate, units->rate, ring->stiffness);
    big_multiply_double(units->rate, units->rate, ring->spring);
    big_divide_double(units->rate, units->rate, ring->mass);
    mpfr_sqrt(units->rate, units->rate, MPFR_RNDN);
    big_multiply_double(units->momentum, units->rate, ring->mass);
    big_divide_double(units->momentum, units->momentum, -ring->decay);
}

/* Adds the differences of random numbers, which leave the sum as it is. */
static void nudge(const todai_ring_run *run, mpfr_ptr values, uint64_t stream, long bits)
{
    const size_t sites = run->room.sites;
    mpfr_ptr shift = TODAI_LOCAL(values);
    for (size_t n = 0; bits && n < sites; n++) {
        big_set_double(shift, todai_random_uniform((uint64_t)run->room.bits, stream, n));
        big_scale(shift, shift, -bits);
        big_add(values + n, values + n, shift);
        big_subtract(values + (n + 1) % sites, values + (n + 1) % sites, shift);
    }
}

void todai_ring_run_load(todai_ring_run *run, long nudge_bits)
{
    const toda_ring *ring = run->ring;
    const todai_standard start = run->start;
    mpfr_ptr r = todai_ring_scratch(&run->room, 0), p = todai_ring_scratch(&run->room, 1);
    for (size_t i = 0; i < ring->sites; i++) {
        load_strain(r + i, ring->view, ring->x[i]);
        big_add_double(r + i, r + i, ring->x_rest[i]);
        big_set_double(p + i, ring->view == TODA_VIEW_STRAIN ? ring->y[i] : -2 * ring->y[i]);
    }
    set_units(run, r, p);
    for (size_t n = 0; n < ring->sites; n++) {
        const size_t i = (n + run->origin) % ring->sites;
        big_subtract(start.w + n, run->units.mean_strain, r + i);
        big_multiply_double(start.w + n, start.w + n, ring->decay);
        big_subtract(start.b + n, p + i, run->units.mean_momentum);
        big_divide(start.b + n, start.b + n, run->units.momentum);
    }
    nudge(run, start.w, 0, nudge_bits);
    nudge(run, start.b, 1, nudge_bits);
    for (size_t n = 0; n < ring->sites; n++)
        todai_big_exp(start.w + n, start.w + n);
}

/* A state in the caller's units, by the entries of the data. */
typedef struct state {
    mpfr_ptr r, p, q;
    double r_error, p_error;
} state;

static state state_of(const todai_ring_run *run, double time, double distance)
{
    const toda_ring *ring = run->ring;
    const todai_ring_units *units = &run->units;
    const state now = {todai_ring_scratch(&run->room, 0), todai_ring_scratch(&run->room, 1),
                       todai_ring_scratch(&run->room, 2), distance / fabs(ring->decay),
                       distance * fabs(big_double(units->momentum))};
    for (size_t n = 0; n < ring->sites; n++) {
        const size_t i = (n + run->origin) % ring->sites;
        todai_big_log(now.r + i, run->now.w + n);
        big_divide_double(now.r + i, now.r + i, ring->decay);
        big_subtract(now.r + i, units->mean_strain, now.r + i);
        big_multiply(now.p + i, run->now.b + n, units->momentum);
        big_add(now.p + i, now.p + i, units->mean_momentum);
    }

    /* A wall stands still, and a ring's centre of mass moves uniformly. */
    mpfr_ptr first = TODAI_LOCAL(now.q), offset = TODAI_LOCAL(now.q);
    sum_strains(now.q, now.r, ring->sites);
    big_set_double(first, ring->first_q);
    if (!ring->is_fixed) {
        big_multiply_double(first, units->mean_momentum, time);
        big_divide_double(first, first, ring->mass);
        big_add(first, first, units->centre);
        find_mean(offset, now.q, ring->sites);
        big_subtract(first, first, offset);
    }
    for (size_t i = 0; i <= ring->sites; i++)
        big_add(now.q + i, now.q + i, first);
    return now;
}

typedef struct reading {
    double x, y, estimate;
} reading;

/* Where a site is stored. Past the walls, that is the nearer wall. */
typedef struct place {
    size_t entry;
    int64_t turns; /* around a ring */
    bool has_bond, has_particle;
} place;

static place place_of(const toda_ring *ring, int64_t site)
{
    const int64_t sites = (int64_t)ring->sites, wall = sites / 2;
    if (ring->is_fixed)
        return (place){(size_t)(site < 0 ? 0 : (site > wall ? wall : site)), 0,
                       site >= 0 && site<wall, site> 0 && site < wall};
    const int64_t entry = ((site - 1) % sites + sites) % sites;
    return (place){(size_t)entry, (site - 1 - entry) / sites, true, true};
}

static reading read_site(const todai_ring_run *run, const state *now, toda_view view, int64_t site)
{
    const place at = place_of(run->ring, site);
    const double sites = (double)run->ring->sites;
    mpfr_ptr x = TODAI_LOCAL(now->r);
    double x_error = now->r_error;
    if (view == TODA_VIEW_QP) {
        big_multiply_double(x, run->units.mean_strain, sites);
        big_multiply_double(x, x, (double)at.turns);
        big_add(x, x, now->q + at.entry);
        x_error *= sites;
    } else if (at.has_bond) {
        big_set(x, now->r + at.entry);
    }
    double y = at.has_particle ? big_double(now->p + at.entry) : 0;
    if (view == TODA_VIEW_AB || view == TODA_VIEW_DEVIATION) {
        big_multiply_double(x, x, -0.5);
        x_error *= exp(big_double(x)) / 4;
        (view == TODA_VIEW_AB ? todai_big_exp : todai_big_expm1)(x, x);
        big_scale(x, x, -1);
        y = 0 - y / 2;
    }
    const double rounded = big_double(x) + 0;
    return (reading){rounded, y,
                     fmax(x_error, now->p_error) + DBL_EPSILON / 2 * fmax(fabs(rounded), fabs(y))};
}

void todai_ring_run_read(const todai_ring_run *run, const todai_ring_request *request, size_t row,
                         double distance)
{
    const state now = state_of(run, request->times[row], distance);
    const size_t period = run->ring->sites;
    const bool repeats = !run->ring->is_fixed && request->view != TODA_VIEW_QP;
    double *const arrays[] = {request->x, request->y, request->estimate};
    for (size_t i = 0, at = row * request->count; i < request->count; i++, at++) {
        const bool is_known = repeats && i >= period;
        const reading value =
            is_known ? (reading){0}
                     : read_site(run, &now, request->view, request->first + (int64_t)i);
        const double values[] = {value.x, value.y, value.estimate};
        for (int k = 0; k < 3; k++)
            if (arrays[k])
                arrays[k][at] = is_known ? arrays[k][at - period] : values[k];
    }
}
