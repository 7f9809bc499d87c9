/* The one small step that the doublings start from. The series converge within pi / 2 over the
 * largest eigenvalue, as the poles of the two-particle solution show. */
#include "reference/ring/standard.h"

/* The terms of order k, which include step^k. */
static todai_standard terms_of(const todai_ring_room *room, size_t k)
{
    return (todai_standard){todai_ring_scratch(room, 2 * k), todai_ring_scratch(room, 2 * k + 1)};
}

/* From order 0 to k. For the products' sake, b holds the differences b[n+1] - b[n] on return. */
static void next_terms(const todai_ring_room *room, size_t k, mpfr_srcptr step)
{
    const size_t sites = room->sites;
    mpfr_ptr factor = TODAI_LOCAL(step), product = TODAI_LOCAL(step);
    const todai_standard last = terms_of(room, k), next = terms_of(room, k + 1);
    big_set(last.b + sites, last.b);
    for (size_t n = 0; n < sites; n++)
        big_subtract(last.b + n, last.b + n + 1, last.b + n);
    mpfr_div_ui(factor, step, k + 1, MPFR_RNDN);
    for (size_t n = 0; n < sites; n++) {
        mpfr_set_zero(next.w + n, 1);
        for (size_t j = 0; j <= k; j++) {
            big_multiply(product, terms_of(room, j).w + n, terms_of(room, k - j).b + n);
            big_add(next.w + n, next.w + n, product);
        }
        big_multiply(next.w + n, next.w + n, factor);
        big_subtract(next.b + n, last.w + n, last.w + (n ? n : sites) - 1);
        big_multiply(next.b + n, next.b + n, factor);
    }
}

void todai_ring_taylor(const todai_ring_room *room, todai_standard lattice, mpfr_srcptr step)
{
    if (mpfr_zero_p(step))
        return;
    for (size_t n = 0; n < room->sites; n++) {
        big_set(terms_of(room, 0).w + n, lattice.w + n);
        big_set(terms_of(room, 0).b + n, lattice.b + n);
    }
    /* A tiny step, as between times that are evenly spaced but for rounding, ends early. */
    bool matters = true;
    for (size_t k = 0; k < TODAI_RING_ORDER && matters; k++) {
        next_terms(room, k, step);
        const todai_standard next = terms_of(room, k + 1);
        matters = false;
        for (size_t n = 0; n < room->sites; n++) {
            const int64_t size = big_size(next.w + n) - big_size(lattice.w + n);
            matters |= larger_size(size, big_size(next.b + n)) > -room->bits;
            big_add(lattice.w + n, lattice.w + n, next.w + n);
            big_add(lattice.b + n, lattice.b + n, next.b + n);
        }
    }
}
