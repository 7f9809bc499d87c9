/* The Dirichlet divisor: the eigenvalues of the ring with site 0 deleted, with their multipliers.
 * It fixes a lattice among those of one spectrum, and it moves linearly on the curve's Jacobian. */
#include <float.h>
#include <math.h>

#include "reference/ring/standard.h"

enum { BLOCK = 32 };

/* Bisects for a block of eigenvalues at once, in doubles, so that the divisions overlap. By Sturm,
 * the negative pivots of L - mu count the eigenvalues below mu. */
static void guess_block(const todai_ring_room *room, size_t first)
{
    const size_t sites = room->sites, gaps = sites - 1 - first < BLOCK ? sites - 1 - first : BLOCK;
    double *restrict guess = todai_ring_rough(room, 0), *restrict pivot = todai_ring_rough(room, 1);
    double *restrict below = todai_ring_rough(room, 2);
    const double tiny = TODAI_TINY_PIVOT * room->bound;
    for (size_t j = 0; j < gaps; j++)
        guess[j] = 0;
    for (int halving = 1; halving < DBL_MANT_DIG; halving++) {
        for (size_t j = 0; j < gaps; j++) {
            pivot[j] = INFINITY;
            below[j] = 0;
        }
        for (size_t n = 1; n < sites; n++) {
            const double b = room->rough_b[n], w = room->rough_w[n - 1];
            for (size_t j = 0; j < gaps; j++) {
                pivot[j] = b - guess[j] - w / pivot[j] + tiny;
                below[j] += pivot[j] < 0 ? 1.0 : 0.0;
            }
        }
        const double step = ldexp(room->bound, -halving);
        for (size_t j = 0; j < gaps; j++)
            guess[j] += below[j] > (double)(first + j) ? -step : step;
    }
}

/* The eigenvalues below the mu of the last shot. */
static size_t count_below(const todai_ring_room *room)
{
    size_t agreements = 0;
    for (size_t i = 1; i < room->sites; i++)
        agreements += !mpfr_signbit(room->ahead + i) == !mpfr_signbit(room->ahead + i + 1);
    return agreements;
}

/* What Newton's method subtracts from mu. The derivative of the determinant is the sum of the
 * diagonal cofactors. */
static void newton_step(const todai_ring_room *room, mpfr_ptr step)
{
    mpfr_ptr product = TODAI_LOCAL(step);
    mpfr_set_zero(step, 1);
    for (size_t i = 1; i < room->sites; i++) {
        big_multiply(product, room->ahead + i, room->behind + i);
        big_add(step, step, product);
    }
    big_divide(step, room->ahead + room->sites, step);
}

/* Newton's method, kept within a bracket by Sturm's count. On success the last shot was at mu. */
static bool refine(const todai_ring_room *room, todai_standard lattice, size_t gap, mpfr_ptr mu)
{
    mpfr_ptr low = TODAI_LOCAL(mu), high = TODAI_LOCAL(mu), step = TODAI_LOCAL(mu);
    const todai_arc whole = {0, room->sites, room->ahead, room->behind};
    const double doubt = 256 * DBL_EPSILON * room->bound;
    const int64_t rounding = ilogb(room->bound) + 2 - room->bits;
    big_set_double(mu, todai_ring_rough(room, 0)[gap % BLOCK]);
    big_add_double(low, mu, -doubt);
    big_add_double(high, mu, doubt);
    for (long shot = 0; shot < 2 * room->bits; shot++) {
        todai_ring_shoot(room, lattice, mu, &whole);
        const size_t below = count_below(room);
        const bool is_above = below > gap;
        big_set(is_above ? high : low, mu);
        newton_step(room, step);
        const bool aims_at_it = below == gap + is_above && mpfr_number_p(step) &&
                                (mpfr_zero_p(step) || is_above == !mpfr_signbit(step));
        if (aims_at_it && big_size(step) <= rounding)
            return true;
        big_subtract(mu, mu, step);
        if (!aims_at_it || mpfr_less_p(mu, low) || mpfr_greater_p(mu, high)) {
            big_add(mu, low, high);
            big_scale(mu, mu, -1);
        }
    }
    return false;
}

bool todai_ring_dirichlet(const todai_ring_room *room, todai_standard lattice, size_t gap,
                          todai_divisor divisor)
{
    if (gap % BLOCK == 0)
        guess_block(room, gap);
    if (!isfinite(room->bound) || !refine(room, lattice, gap, divisor.mu + gap))
        return false;
    /* Both shots are accurate up to the eigenvector's peak, so they are joined there. */
    size_t peak = 1;
    for (size_t i = 2; i < room->sites; i++)
        if (big_size(room->ahead + i) + big_size(room->behind + i) >
            big_size(room->ahead + peak) + big_size(room->behind + peak))
            peak = i;
    mpfr_ptr rho = divisor.rho + gap;
    big_multiply(rho, room->behind + peak, room->weight + peak);
    big_divide(rho, room->ahead + peak, rho);
    big_multiply(rho, rho, room->weight + room->sites);
    mpfr_neg(rho, rho, MPFR_RNDN);
    return mpfr_regular_p(rho);
}
