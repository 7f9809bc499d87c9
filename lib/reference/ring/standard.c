#include "reference/ring/standard.h"

#include <float.h>
#include <math.h>

void todai_ring_survey(todai_ring_room *room, todai_standard lattice)
{
    double largest_w = 0, largest_b = 0;
    big_set_double(room->weight, 1);
    for (size_t n = 0; n < room->sites; n++) {
        big_multiply(room->weight + n + 1, room->weight + n, lattice.w + n);
        const double w = big_double(lattice.w + n) + DBL_MIN, b = big_double(lattice.b + n);
        room->rough_w[n] = w;
        room->rough_b[n] = b;
        largest_w = w > largest_w ? w : largest_w;
        largest_b = fabs(b) > largest_b ? fabs(b) : largest_b;
    }
    room->bound = largest_b + 2 * sqrt(largest_w);
}

void todai_ring_shoot(const todai_ring_room *room, todai_standard lattice, mpfr_srcptr mu,
                      const todai_arc *arc)
{
    mpfr_ptr ahead = arc->ahead, behind = arc->behind, product = TODAI_LOCAL(mu);
    mpfr_set_zero(ahead, 1);
    mpfr_set_zero(behind + arc->length, 1);
    big_set_double(ahead + 1, 1);
    big_set(behind + arc->length - 1, ahead + 1);
    for (size_t i = 1; i < arc->length; i++) {
        big_subtract(room->offset + i, mu, lattice.b + todai_ring_site(room, arc->start, i));
        big_multiply(ahead + i + 1, room->offset + i, ahead + i);
        big_multiply(product, lattice.w + todai_ring_site(room, arc->start, i - 1), ahead + i - 1);
        big_subtract(ahead + i + 1, ahead + i + 1, product);
    }
    for (size_t i = arc->length - 1; i > 0; i--) {
        big_multiply(behind + i - 1, room->offset + i, behind + i);
        big_multiply(product, lattice.w + todai_ring_site(room, arc->start, i), behind + i + 1);
        big_subtract(behind + i - 1, behind + i - 1, product);
    }
}
