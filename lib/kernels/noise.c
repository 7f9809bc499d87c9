/* Normal random numbers. Each is a function of a seed, a stream and the number of the draw, so it
 * does not matter which lane computes it, or when. */
#include "kernels/noise.h"

#include "core/random.h"
#include "kernels/exponential.h"
#include "kernels/sine.h"

enum { DRAWS = TODAI_DRAWS_AT_ONCE };

#define ONE_BITS UINT64_C(0x3ff0000000000000)

INLINE words splat_word(uint64_t word)
{
    return (words){0} + word;
}

INLINE words load_words(const uint64_t *from)
{
    words loaded;
    memcpy(&loaded, from, sizeof loaded);
    return loaded;
}

/* -2 log x for a normal x > 0. With x = 2^k m and m within a factor of sqrt(2) of 1, log m is
 * 2 atanh(s) for s = (m - 1) / (m + 1). The next term of its series is 2e-17. */
INLINE vec minus_two_log_of(vec x)
{
    const uint64_t root_half_bits = UINT64_C(0x3fe6a09e667f3bcd);
    const words biased = (as_words(x) + (ONE_BITS - root_half_bits)) >> 52;
    const vec m = as_vec(as_words(x) - (biased << 52) + ONE_BITS);
    const vec k = as_vec(biased | as_words(splat(0x1p52))) - splat(0x1p52 + 1023);
    const vec s = (m - splat(1)) / (m + splat(1)), square = s * s, fourth = square * square;
    vec even = splat(-4.0 / 17), odd = splat(-4.0 / 19);
    UNROLLED
    for (int n = 13; n > 0; n -= 4) {
        even = madd(fourth, even, splat(-4.0 / n));
        odd = madd(fourth, odd, splat(-4.0 / (n + 2)));
    }
    return madd(k, splat(-2 * LN_2), s * madd(square, odd, even));
}

/* Philox4x32-10, of Salmon, Moraes, Dror and Shaw (2011), with the bits of Random123's philox4x32.
 * Each 32-bit word is the low half of a lane, whose high half is ignored. */
INLINE void philox(words seed, words stream, words block, words out[4])
{
    words key[] = {seed, seed >> 32};
    out[0] = block, out[1] = block >> 32, out[2] = stream, out[3] = stream >> 32;
    UNROLLED
    for (int round = 0; round < 10; round++) {
        const words first = low_product(out[0], splat_word(0xd2511f53));
        const words second = low_product(out[2], splat_word(0xcd9e8d57));
        out[0] = second >> 32 ^ (out[1] ^ key[0]);
        out[2] = first >> 32 ^ (out[3] ^ key[1]);
        out[1] = second, out[3] = first;
        key[0] += 0x9e3779b9, key[1] += 0xbb67ae85;
    }
}

/* (n + 1/2) / 2^bits + shift, for n in the low `bits` bits. */
INLINE vec fraction_of(words word, int bits, double shift)
{
    const vec one_to_two = as_vec(word << (64 - bits) >> 12 | ONE_BITS);
    return one_to_two + splat(shift - 1 + 0.5 / (double)(UINT64_C(1) << bits));
}

/* The method of Box and Muller. The angle covers half a turn, and one more bit picks the half. */
INLINE void philox_normals(words seed, words stream, words block, vec out[DRAWS])
{
    words random[4];
    philox(seed, stream, block, random);
    FOR_GROUP (pair, 2) {
        const vec radius = root(minus_two_log_of(fraction_of(random[2 * pair], 32, 0)));
        const vec angle = splat(PI_HIGH) * fraction_of(random[2 * pair + 1], 31, -0.5);
        const vec cosine = small_sine_of(splat(PI_HIGH / 2) - magnitude_of(angle));
        out[2 * pair] = radius * small_sine_of(angle);
        out[2 * pair + 1] = radius * as_vec(as_words(cosine) ^ random[2 * pair + 1] >> 31 << 63);
    }
}

/* todai_random_mix() on each lane. */
INLINE words mix(words bits)
{
    bits += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
    return bits ^ (bits >> 31);
}

/* Points in the square from -1 to 1, with the counters that made them. */
typedef struct points {
    uint64_t counters[DRAWS * LANES];
    double u[DRAWS * LANES], radius2[DRAWS * LANES];
} points;

/* A fifth of the points miss the unit disc. Listing them takes no branch that chance decides. */
static void draw_missed_points_again(points *drawn)
{
    int missed[DRAWS * LANES], count = 0;
    for (int i = 0; i < DRAWS * LANES; i++) {
        missed[count] = i;
        count += drawn->radius2[i] >= 1;
    }
    while (count) {
        const int tries = count;
        count = 0;
        for (int j = 0; j < tries; j++) {
            const int i = missed[count] = missed[j];
            const uint64_t counter = drawn->counters[i] += 2;
            const double u = 2 * todai_random_unit(todai_random_mix(counter)) - 1;
            const double v = 2 * todai_random_unit(todai_random_mix(counter + 1)) - 1;
            drawn->u[i] = u;
            drawn->radius2[i] = u * u + v * v;
            count += drawn->radius2[i] >= 1;
        }
    }
}

/* What todai_random_normal() gives, up to the rounding of its logarithm. */
INLINE void polar_normals(words seed, words stream, words block, vec out[DRAWS])
{
    const words key = mix(mix(seed) + stream);
    points drawn;
    FOR_GROUP (k, DRAWS) {
        const words counter = mix(key ^ mix(block * DRAWS + (uint64_t)k));
        const vec u = madd(splat(2), fraction_of(mix(counter) >> 12, 52, 0), splat(-1));
        const vec v = madd(splat(2), fraction_of(mix(counter + 1) >> 12, 52, 0), splat(-1));
        memcpy(drawn.counters + k * LANES, &counter, sizeof counter);
        store(drawn.u + k * LANES, u);
        store(drawn.radius2 + k * LANES, u * u + v * v);
    }
    draw_missed_points_again(&drawn);
    FOR_GROUP (k, DRAWS) {
        const vec radius2 = load(drawn.radius2 + k * LANES);
        out[k] = load(drawn.u + k * LANES) * root(minus_two_log_of(radius2) / radius2);
    }
}

/* Row k of `out` gets draw DRAWS block + k. */
static void draw_rows(todai_generator generator, words seed, words stream, words block, double *out)
{
    vec normals[DRAWS];
    if (generator == TODAI_NOISE_PHILOX)
        philox_normals(seed, stream, block, normals);
    else
        polar_normals(seed, stream, block, normals);
    FOR_GROUP (k, DRAWS)
        store(out + k * LANES, normals[k]);
}

void KERNEL(normals)(todai_generator generator, uint64_t seed, const uint64_t *streams,
                     const uint64_t *blocks, double *out, ptrdiff_t stride, ptrdiff_t count)
{
    for (ptrdiff_t i = 0; i < count; i += LANES) {
        const int used = (int)todai_clamp(count - i, 0, LANES);
        uint64_t stream[LANES] = {0}, block[LANES] = {0};
        for (int lane = 0; lane < used; lane++)
            stream[lane] = streams[i + lane], block[lane] = blocks[i + lane];
        double rows[DRAWS * LANES];
        draw_rows(generator, splat_word(seed), load_words(stream), load_words(block), rows);
        for (int k = 0; k < DRAWS; k++)
            store_some(out + k * stride + i, load(rows + k * LANES), used);
    }
}

/* The lanes hold successive blocks of one bath's draws. */
static void draw_for_one_bath(const todai_block_baths *baths, todai_generator generator,
                              ptrdiff_t index, double *noise)
{
    static const uint64_t lane_numbers[] = {0, 1, 2, 3, 4, 5, 6, 7};
    double rows[DRAWS * LANES];
    draw_rows(generator, splat_word(baths->seeds[index]), splat_word(baths->streams[index]),
              load_words(lane_numbers) + baths->first_draw / DRAWS, rows);
    FOR_GROUP (lane, LANES)
        FOR_GROUP (k, DRAWS)
            noise[(lane * DRAWS + k) * LANES] = rows[k * LANES + lane];
}

void KERNEL(draw_noise)(todai_block_baths *baths, todai_generator generator, uint64_t draw)
{
    assert(baths->draws == DRAWS || baths->draws == DRAWS * LANES);
    baths->first_draw = draw & ~(baths->draws - 1);
    for (ptrdiff_t i = 0; i < baths->row_count * LANES; i += LANES) {
        double *noise = baths->noise + i * (ptrdiff_t)baths->draws;
        if (baths->draws == DRAWS)
            draw_rows(generator, load_words(baths->seeds + i), load_words(baths->streams + i),
                      splat_word(baths->first_draw / DRAWS), noise);
        else
            for (int lane = 0; lane < LANES; lane++)
                if (baths->streams[i + lane])
                    draw_for_one_bath(baths, generator, i + lane, noise + lane);
    }
}
