/* The double Darboux transformation, which moves a lattice along its torus in O(N) operations.
 *
 * Take the solutions psi and phi at two points of one gap, (mu, rho) and (nu, sigma), and let
 *
 *     X[n] = psi[n] phi[n+1] / weight[n]        W[n] = X[n] - psi[n+1] phi[n] / weight[n]
 *
 * The Wronskian W has no zero, and the new lattice is
 *
 *     w[n] W[n-1] W[n+1] / W[n]^2        b[n] + (nu - mu) (X[n] / W[n] - X[n-1] / W[n-1]) */
#include <math.h>

#include "reference/ring/standard.h"

typedef struct pair {
    const todai_ring_room *room;
    mpfr_ptr psi, phi;
    mpfr_ptr reciprocal; /* of the weight */
    mpfr_ptr reduced;    /* psi / weight */
    mpfr_ptr cross;      /* X */
    mpfr_ptr growth;     /* rho sigma, by which W grows in a period */
} pair;

/* W up to a constant, and what then stands for nu - mu. */
typedef struct wronskian {
    mpfr_ptr values, factor;
    int64_t loss; /* the most bits that cancelled at any site */
} wronskian;

static void cross_solutions(const pair *both, todai_standard lattice)
{
    const size_t sites = both->room->sites;
    big_set_double(both->reciprocal + sites, 1);
    for (size_t n = sites; n-- > 0;) {
        big_multiply(both->reciprocal + n, both->reciprocal + n + 1, lattice.w + n);
        big_multiply(both->reduced + n, both->psi + n, both->reciprocal + n);
        big_multiply(both->cross + n, both->reduced + n, both->phi + n + 1);
    }
}

static void by_difference(const pair *both, wronskian *w)
{
    for (size_t n = 0; n < both->room->sites; n++) {
        mpfr_ptr value = w->values + n;
        big_multiply(value, both->psi + n + 1, both->phi + n);
        big_multiply(value, value, both->reciprocal + n);
        big_subtract(value, both->cross + n, value);
        w->loss = larger_size(w->loss, big_size(both->cross + n) - big_size(value));
    }
}

/* W[n] - W[n-1] is (nu - mu) psi phi / weight. So W[n] is in proportion to the sum of those
 * products over the next period, which keeps its digits when the solutions are nearly parallel. */
static void by_sum(const pair *both, wronskian *w, mpfr_ptr products)
{
    const size_t sites = both->room->sites;
    mpfr_ptr before = TODAI_LOCAL(w->factor), scaled = TODAI_LOCAL(w->factor);
    mpfr_set_zero(w->values + sites - 1, 1);
    for (size_t n = sites; n-- > 0;) {
        big_multiply(products + n, both->reduced + n, both->phi + n);
        if (n > 0)
            big_add(w->values + n - 1, w->values + n, products + n);
    }
    int64_t largest = TODAI_NO_SIZE;
    for (size_t n = 0; n < sites; n++) {
        big_add(before, before, products + n);
        big_multiply(scaled, before, both->growth);
        big_add(w->values + n, w->values + n, scaled);
        largest = larger_size(largest, big_size(products + n) + big_size(both->growth));
        w->loss = larger_size(w->loss, largest - big_size(w->values + n));
    }
    largest = TODAI_NO_SIZE;
    for (size_t n = sites - 1; n > 0; n--) {
        largest = larger_size(largest, big_size(products + n));
        w->loss = larger_size(w->loss, largest - big_size(w->values + n - 1));
    }
    big_add_double(w->factor, both->growth, -1);
}

static bool transform(const pair *both, const wronskian *w, todai_standard lattice)
{
    const size_t sites = both->room->sites;
    mpfr_ptr inverse = TODAI_LOCAL(w->factor), shift = TODAI_LOCAL(w->factor);
    mpfr_ptr before_first = TODAI_LOCAL(w->factor), one = TODAI_LOCAL(w->factor);
    big_set_double(one, 1);
    big_divide(before_first, w->values + sites - 1, both->growth);
    big_multiply(w->values + sites, w->values, both->growth);
    bool is_sound = true;
    for (size_t n = 0; n < sites; n++) {
        mpfr_ptr bond = lattice.w + n, next_b = lattice.b + (n + 1 < sites ? n + 1 : 0);
        big_divide(inverse, one, w->values + n);
        big_multiply(bond, bond, n ? w->values + n - 1 : before_first);
        big_multiply(bond, bond, w->values + n + 1);
        big_multiply(bond, bond, inverse);
        big_multiply(bond, bond, inverse);
        big_multiply(shift, both->cross + n, inverse);
        big_multiply(shift, shift, w->factor);
        big_add(lattice.b + n, lattice.b + n, shift);
        big_subtract(next_b, next_b, shift);
        is_sound &= mpfr_regular_p(bond) && !mpfr_signbit(bond);
    }
    return is_sound;
}

/* Sets the growth and the direct factor from two points. */
static void compare_points(const pair *both, wronskian *direct, todai_divisor points)
{
    big_multiply(both->growth, points.rho, points.rho + 1);
    big_divide(both->growth, both->growth, both->room->weight + both->room->sites);
    big_subtract(direct->factor, points.mu + 1, points.mu);
}

/* Whether the translation is too small to tell from rounding, as it is in a closed gap. */
static bool is_negligible(const pair *both, const wronskian *direct)
{
    enum { DRIFT_BITS = 8 }; /* that the spectrum gathers in a solve */
    mpfr_ptr excess = TODAI_LOCAL(both->growth);
    big_add_double(excess, both->growth, -1);
    const int64_t drift = DRIFT_BITS + ilogb(both->room->bound) - both->room->bits;
    return big_size(direct->factor) < drift &&
           big_size(excess) < drift + ilogb((double)both->room->sites);
}

bool todai_ring_translate(todai_ring_room *room, todai_standard lattice, size_t gap,
                          todai_divisor from, todai_divisor to)
{
    enum { HARMLESS_BITS = 3 };
    const pair both = {room,
                       todai_ring_scratch(room, 0),
                       todai_ring_scratch(room, 1),
                       todai_ring_scratch(room, 2),
                       todai_ring_scratch(room, 3),
                       todai_ring_scratch(room, 4),
                       TODAI_LOCAL(from.mu)};
    wronskian direct = {todai_ring_scratch(room, 5), TODAI_LOCAL(from.mu), 0};
    wronskian summed = {todai_ring_scratch(room, 6), TODAI_LOCAL(from.mu), INT64_MAX};
    const todai_divisor points = {todai_ring_scratch(room, 7), todai_ring_scratch(room, 8)};

    /* Subtracting a point is adding its image on the other sheet, which has 1 / rho. */
    big_set(points.mu, from.mu + gap);
    big_set(points.rho, from.rho + gap);
    big_set(points.mu + 1, to.mu + gap);
    big_divide(points.rho + 1, room->weight + room->sites, to.rho + gap);
    compare_points(&both, &direct, points);
    if (is_negligible(&both, &direct))
        return true;

    todai_ring_floquet(room, lattice, points.mu, points.rho, both.psi);
    todai_ring_floquet(room, lattice, points.mu + 1, points.rho + 1, both.phi);
    compare_points(&both, &direct, points);
    cross_solutions(&both, lattice);
    by_difference(&both, &direct);
    if (direct.loss > HARMLESS_BITS) {
        summed.loss = 0;
        by_sum(&both, &summed, todai_ring_scratch(room, 9));
    }
    const bool is_sound = transform(&both, summed.loss < direct.loss ? &summed : &direct, lattice);
    todai_ring_survey(room, lattice);
    return is_sound;
}
