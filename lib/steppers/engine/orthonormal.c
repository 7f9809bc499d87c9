/* The modified Gram-Schmidt process on the tangent vectors of a block, in place.
 *
 * The vectors are ahead by the opening moves and stay so. That changes no exponent: any triangular
 * recombination serves, and a reader makes its own copy orthonormal. */
#include "steppers/engine/pass.h"
#include "steppers/tangent/vectors.h"

/* A pair of arrays: x, and y one stride on. */
typedef struct pairs {
    ptrdiff_t length, stride;
    vec weight; /* of the products of y */
} pairs;

/* A row of `array`; or, unless `lane` is negative, that lane of it in every lane. */
INLINE vec row_of(const double *array, int lane)
{
    return lane < 0 ? load(array) : splat(array[lane]);
}

/* Lane by lane. */
INLINE vec dot(pairs all, const double *one, const double *other, int lane)
{
    /* Each sum waits for its last term, so several go abreast. */
    enum { ABREAST = 4 };
    vec sums[2][ABREAST] = {0};
    ptrdiff_t at = 0;
    for (; at + ABREAST * LANES <= all.length; at += ABREAST * LANES)
        FOR_GROUP (u, ABREAST)
            FOR_GROUP (part, 2) {
                const ptrdiff_t row = part * all.stride + at + u * LANES;
                sums[part][u] = madd(load(one + row), row_of(other + row, lane), sums[part][u]);
            }
    FOR_GROUP (part, 2)
        sums[part][0] = (sums[part][0] + sums[part][1]) + (sums[part][2] + sums[part][3]);
    for (; at < all.length; at += LANES)
        FOR_GROUP (part, 2) {
            const ptrdiff_t row = part * all.stride + at;
            sums[part][0] = madd(load(one + row), row_of(other + row, lane), sums[part][0]);
        }
    return madd(all.weight, sums[1][0], sums[0][0]);
}

INLINE void add_multiple(pairs all, double *sum, vec factor, const double *other, int lane)
{
    for (ptrdiff_t at = 0; at < all.length; at += LANES)
        FOR_GROUP (part, 2)
            add_product(sum + part * all.stride + at, factor,
                        row_of(other + part * all.stride + at, lane));
}

INLINE void scale(pairs all, double *pair, vec factor)
{
    for (ptrdiff_t at = 0; at < all.length; at += LANES)
        FOR_GROUP (part, 2)
            store(pair + part * all.stride + at, factor * load(pair + part * all.stride + at));
}

INLINE double sum_of_lanes(vec v)
{
    double lanes[LANES];
    store(lanes, v);
    UNROLLED
    for (int half = LANES / 2; half; half /= 2)
        FOR_GROUP (u, half)
            lanes[u] += lanes[u + half];
    return lanes[0];
}

INLINE bool keeps_digits(double square, double square_before)
{
    return square > TODAI_LEAST_SHARE * TODAI_LEAST_SHARE * square_before && square < INFINITY;
}

static bool of_folded_vectors(pairs all, double *first, int count, double *lengths)
{
    for (int k = 0; k < count; k++) {
        double *vector = first + 2 * k * all.stride;
        const double before = sum_of_lanes(dot(all, vector, vector, -1));
        for (const double *other = first; other < vector; other += 2 * all.stride)
            add_multiple(all, vector, splat(-sum_of_lanes(dot(all, vector, other, -1))), other, -1);
        const double square = k ? sum_of_lanes(dot(all, vector, vector, -1)) : before;
        if (!keeps_digits(square, before))
            return false;
        lengths[k] = sqrt(square);
        scale(all, vector, splat(1 / lengths[k]));
    }
    return true;
}

/* Each vector in turn is taken out of all that follow it. */
static bool of_vectors_in_lanes(pairs all, double *first, int count, double *lengths)
{
    double *const end = first + 2 * ((count + LANES - 1) / LANES) * all.stride, *squares = lengths;
    for (double *pair = first; pair < end; pair += 2 * all.stride, squares += LANES)
        store(squares, dot(all, pair, pair, -1));
    for (double *pair = first; pair < end;
         pair += 2 * all.stride, count -= LANES, lengths += LANES) {
        vec inverses = splat(0);
        for (int lane = 0; lane < LANES && lane < count; lane++) {
            double along[LANES];
            store(along, dot(all, pair, pair, lane));
            if (!keeps_digits(along[lane], lengths[lane]))
                return false;
            const vec factor = splat(-1 / along[lane]);
            for (double *later = pair + 2 * all.stride; later < end; later += 2 * all.stride)
                add_multiple(all, later, factor * dot(all, later, pair, lane), pair, lane);
            if (lane + 1 < LANES)
                add_multiple(all, pair, keep_lanes(factor * load(along), lane + 1, LANES), pair,
                             lane);
            lengths[lane] = sqrt(along[lane]);
            inverses = choose(lanes_within(lane, LANES), splat(1 / lengths[lane]), inverses);
        }
        scale(all, pair, inverses);
    }
    return true;
}

bool KERNEL(orthonormalise)(const todai_block *block, const todai_dynamics *dynamics, int count,
                            double unit, double *lengths)
{
    const pairs all = {block->rows * LANES, block->stride, splat(1 / (unit * unit))};
    double *first = todai_block_array(block, dynamics, TODAI_TANGENTS);
    return (block->layout == TODAI_FOLDED ? of_folded_vectors
                                          : of_vectors_in_lanes)(all, first, count, lengths);
}
