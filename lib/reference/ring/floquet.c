/* The solution of the eigenvalue equation at a point of the spectral curve.
 *
 * A recurrence is stable only while its solution grows, and on a hot ring a solution rises to a
 * peak and falls again by many orders. In a narrow gap, two solutions are nearly periodic. So the
 * ring is cut at two sites, chosen to leave no eigenvalue of either arc near mu. Each arc's values
 * then follow stably from those at the cuts, which obey two equations:
 *
 *     own[0] psi[cut 0] = other[0] psi[cut 1]        own[1] psi[cut 1] = other[1] psi[cut 0] */
#include <math.h>

#include "reference/ring/standard.h"

/* Where the Green's function of the ring without `cut` has its largest diagonal entry. Doubles are
 * enough. The ratio of neighbouring entries is that of the pivots from the two ends. */
static size_t peak_site(const todai_ring_room *room, double mu, size_t cut)
{
    const size_t sites = room->sites;
    const double *w = room->rough_w, *b = room->rough_b, tiny = TODAI_TINY_PIVOT * room->bound;
    double *ahead = todai_ring_rough(room, 0), *behind = todai_ring_rough(room, 1);
    ahead[0] = behind[sites] = INFINITY;
    for (size_t i = 1, j = sites - 1; i < sites; i++, j--) {
        const size_t left = todai_ring_site(room, cut, i), right = todai_ring_site(room, cut, j);
        ahead[i] = mu - b[left] - w[todai_ring_site(room, cut, i - 1)] / ahead[i - 1] + tiny;
        behind[j] = mu - b[right] - w[right] / behind[j + 1] + tiny;
    }
    size_t peak = 1;
    double entry = 1, largest = 1;
    for (size_t i = 2; i < sites; i++) {
        entry *= fabs(ahead[i - 1] / behind[i]);
        if (entry > largest) {
            largest = entry;
            peak = i;
        }
    }
    return todai_ring_site(room, cut, peak);
}

typedef struct cut_ring {
    const todai_ring_room *room;
    todai_standard lattice;
    todai_arc arcs[2]; /* arc i starts at cut i, and cut 0 is the lower site */
    mpfr_ptr weights;  /* the product of the w along each arc */
    mpfr_ptr inverses; /* of the arcs' determinants */
    mpfr_ptr own, other;
    mpfr_ptr direct, around; /* other = direct + around: through arc 0, and through arc 1 */
} cut_ring;

enum { PAIRS_OF_NUMBERS = 6, FIRST_SCRATCH = TODAI_RING_SCRATCH - 2 * PAIRS_OF_NUMBERS };

/* `copy` is 0 or 1, and picks the room for the equations. Copies share the arcs. */
static cut_ring cut_at(const todai_ring_room *room, todai_standard lattice, size_t low, size_t high,
                       size_t copy)
{
    const size_t first = FIRST_SCRATCH + copy * PAIRS_OF_NUMBERS, length = high - low;
    const cut_ring ring = {
        room,
        lattice,
        {{low, length, room->ahead, room->behind},
         {high, room->sites - length, room->ahead + length + 1, room->behind + length + 1}},
        todai_ring_scratch(room, first),
        todai_ring_scratch(room, first + 1),
        todai_ring_scratch(room, first + 2),
        todai_ring_scratch(room, first + 3),
        todai_ring_scratch(room, first + 4),
        todai_ring_scratch(room, first + 5)};
    big_divide(ring.weights, room->weight + high, room->weight + low);
    big_divide(ring.weights + 1, room->weight + room->sites, ring.weights);
    return ring;
}

static void set_rho(const cut_ring *ring, mpfr_srcptr rho)
{
    big_set(ring->direct, ring->inverses);
    big_multiply(ring->direct + 1, ring->inverses, ring->weights);
    big_multiply(ring->around, ring->inverses + 1, ring->weights + 1);
    big_divide(ring->around, ring->around, rho);
    big_multiply(ring->around + 1, ring->inverses + 1, rho);
    for (int i = 0; i < 2; i++)
        big_add(ring->other + i, ring->direct + i, ring->around + i);
}

static void set_point(const cut_ring *ring, mpfr_srcptr mu, mpfr_srcptr rho)
{
    mpfr_ptr pull = TODAI_LOCAL(mu);
    for (int i = 0; i < 2; i++)
        big_subtract(ring->own + i, mu, ring->lattice.b + ring->arcs[i].start);
    for (int i = 0; i < 2; i++) {
        const todai_arc *arc = &ring->arcs[i];
        const size_t last = todai_ring_site(ring->room, arc->start, arc->length - 1);
        todai_ring_shoot(ring->room, ring->lattice, mu, arc);
        big_divide(ring->inverses + i, arc->ahead + 1, arc->behind); /* ahead[1] is 1 */
        big_multiply(pull, ring->lattice.w + arc->start, arc->behind + 1);
        big_multiply(pull, pull, ring->inverses + i);
        big_subtract(ring->own + i, ring->own + i, pull);
        big_multiply(pull, ring->lattice.w + last, arc->ahead + arc->length - 1);
        big_multiply(pull, pull, ring->inverses + i);
        big_subtract(ring->own + 1 - i, ring->own + 1 - i, pull);
    }
    set_rho(ring, rho);
}

/* a b - c d */
static void cross(mpfr_ptr result, mpfr_srcptr a, mpfr_srcptr b, mpfr_srcptr c, mpfr_srcptr d)
{
    mpfr_ptr product = TODAI_LOCAL(result);
    big_multiply(product, c, d);
    big_multiply(result, a, b);
    big_subtract(result, result, product);
}

/* log2 of the terms in one equation, when the other is solved exactly. The determinant over this is
 * the backward error. */
static int64_t size_of_terms(const cut_ring *ring, int equation)
{
    const int solved = 1 - equation;
    const int64_t coupling =
        larger_size(big_size(ring->direct + equation), big_size(ring->around + equation));
    return larger_size(big_size(ring->own + solved) + ilogb(ring->room->bound),
                       big_size(ring->other + solved) + coupling);
}

/* The determinant's derivative by mu. In a narrow gap the determinant is sharply curved, but its
 * entries are not, so they are what is differenced. It spoils the arcs. */
static void slope_by_mu(const cut_ring *ring, mpfr_srcptr mu, mpfr_srcptr rho, mpfr_ptr slope)
{
    const cut_ring near =
        cut_at(ring->room, ring->lattice, ring->arcs[0].start, ring->arcs[1].start, 1);
    const long step = ilogb(ring->room->bound) - 2 * ring->room->bits / 3;
    mpfr_ptr part = TODAI_LOCAL(mu);
    big_set_double(part, 1);
    big_scale(part, part, step);
    big_add(part, part, mu);
    set_point(&near, part, rho);
    mpfr_set_zero(slope, 1);
    for (int i = 0; i < 2; i++) {
        big_subtract(near.own + i, near.own + i, ring->own + i);
        big_subtract(near.other + i, near.other + i, ring->other + i);
        cross(part, near.own + i, ring->own + 1 - i, near.other + i, ring->other + 1 - i);
        big_add(slope, slope, part);
    }
    big_scale(slope, slope, -step);
}

/* One step of Newton's method on the determinant. Without it the transformation would change the
 * spectrum by as much as rounding already has, and errors would grow geometrically. Moving rho is
 * cheap, but near the edge of a band only mu can bring the point back. */
static void move_onto_curve(const cut_ring *ring, mpfr_ptr mu, mpfr_ptr rho)
{
    enum { HARMLESS_BITS = 5 };
    mpfr_ptr step = TODAI_LOCAL(mu), slope = TODAI_LOCAL(mu);
    cross(step, ring->own, ring->own + 1, ring->other, ring->other + 1);
    cross(slope, ring->direct, ring->around + 1, ring->direct + 1, ring->around);
    const int64_t terms = larger_size(size_of_terms(ring, 0), size_of_terms(ring, 1));
    if (big_size(step) <= terms - ring->room->bits)
        return;
    if (big_size(slope) >= terms - HARMLESS_BITS) {
        big_divide(step, step, slope);
        big_multiply(step, step, rho);
        big_add(rho, rho, step);
        set_rho(ring, rho);
        return;
    }
    slope_by_mu(ring, mu, rho, slope);
    big_divide(step, step, slope);
    big_subtract(mu, mu, step);
    set_point(ring, mu, rho);
}

/* Along an arc, psi is (psi[start] behind weight / weight[start] + psi[end] ahead) / determinant.
 * Past site N - 1 that is the next period, which is rho times too large. */
static void fill_arc(const cut_ring *ring, int index, mpfr_srcptr at_start, mpfr_srcptr at_end,
                     mpfr_srcptr rho, mpfr_ptr psi)
{
    const todai_ring_room *room = ring->room;
    const todai_arc *arc = &ring->arcs[index];
    mpfr_ptr of_ahead = TODAI_LOCAL(rho), of_behind = TODAI_LOCAL(rho), term = TODAI_LOCAL(rho);
    big_multiply(of_ahead, at_end, ring->inverses + index);
    big_multiply(of_behind, at_start, ring->inverses + index);
    big_divide(of_behind, of_behind, room->weight + arc->start);
    for (size_t i = 0; i < arc->length; i++) {
        const size_t n = todai_ring_site(room, arc->start, i);
        if (n == 0 && i > 0) {
            big_divide(of_ahead, of_ahead, rho);
            big_divide(of_behind, of_behind, rho);
            big_multiply(of_behind, of_behind, room->weight + room->sites);
        }
        big_multiply(psi + n, arc->behind + i, room->weight + n);
        big_multiply(psi + n, psi + n, of_behind);
        big_multiply(term, arc->ahead + i, of_ahead);
        big_add(psi + n, psi + n, term);
    }
}

void todai_ring_floquet(const todai_ring_room *room, todai_standard lattice, mpfr_ptr mu,
                        mpfr_ptr rho, mpfr_ptr psi)
{
    const double rough = big_double(mu);
    const size_t second = peak_site(room, rough, peak_site(room, rough, 0));
    const size_t first = peak_site(room, rough, second);
    const cut_ring ring =
        cut_at(room, lattice, first < second ? first : second, first < second ? second : first, 0);
    set_point(&ring, mu, rho);
    move_onto_curve(&ring, mu, rho);

    const bool solves_first = size_of_terms(&ring, 1) > size_of_terms(&ring, 0);
    mpfr_srcptr low = solves_first ? ring.other : ring.own + 1;
    mpfr_srcptr high = solves_first ? ring.own : ring.other + 1;
    mpfr_ptr next_low = TODAI_LOCAL(mu);
    big_multiply(next_low, low, rho);
    fill_arc(&ring, 0, low, high, rho, psi);
    fill_arc(&ring, 1, high, next_low, rho, psi);
    big_multiply(psi + room->sites, psi, rho);
}
