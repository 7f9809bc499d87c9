/* Normal random numbers. Each is a function of a seed, a stream and the number of the draw, so it
 * does not matter which lane computes it, or when. */
#include "kernels/noise.h"

#include "core/random.h"
#include "kernels/exponential.h"

/* So many vectors of counters go through each phase together, which hides its latency. */
enum { BATCH = 4 * TODAI_SPARSE_DRAWS / DRAWS, POINTS = BATCH * DRAWS * LANES, ROUNDS = 10 };

typedef struct counters {
    words seed, stream[BATCH], block[BATCH]; /* the polar method has its key for a stream */
    int count;
} counters;

/* Two numbers of single precision in each lane. */
typedef float pairs __attribute__((vector_size(sizeof(vec))));
typedef int32_t integer_pairs __attribute__((vector_size(sizeof(vec))));
typedef uint32_t bit_pairs __attribute__((vector_size(sizeof(vec))));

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

INLINE bit_pairs pair_up(words low, words high)
{
    return (bit_pairs)((low & UINT32_MAX) | high << 32);
}

/* Philox4x32-10, of Salmon, Moraes, Dror and Shaw (2011), with the bits of Random123's philox4x32.
 * Each 32-bit word is the low half of a lane, whose high half is ignored. */
INLINE void philox(int width, const counters *from, int first, const words *keys, bit_pairs *radii,
                   bit_pairs *angles)
{
    words word[2][4];
    FOR_GROUP (u, width) {
        word[u][0] = from->block[first + u], word[u][1] = word[u][0] >> 32;
        word[u][2] = from->stream[first + u], word[u][3] = word[u][2] >> 32;
    }
    /* Unrolled in full, GCC would build each multiplier anew for each use. */
    _Pragma("GCC unroll 2") for (int round = 0; round < ROUNDS; round++, keys += 2)
        FOR_GROUP (u, width)
    {
        const words one = low_product(word[u][0], splat_word(0xd2511f53));
        const words two = low_product(word[u][2], splat_word(0xcd9e8d57));
        word[u][0] = two >> 32 ^ (word[u][1] ^ keys[0]);
        word[u][2] = one >> 32 ^ (word[u][3] ^ keys[1]);
        word[u][1] = two, word[u][3] = one;
    }
    FOR_GROUP (u, width) {
        radii[first + u] = pair_up(word[u][0], word[u][2]);
        angles[first + u] = pair_up(word[u][1], word[u][3]);
    }
}

/* sqrt(-2 log u), for u = (n + 1/2) / 2^31 from the top 31 bits, as minus_two_log_of() has it. */
INLINE pairs radius_of(bit_pairs bits)
{
    const uint32_t one_bits = 0x3f800000, root_half_bits = 0x3f3504f3;
    const bit_pairs x =
        (bit_pairs)(__builtin_convertvector((integer_pairs)(bits >> 1), pairs) + 0.5F);
    const bit_pairs biased = (x + (one_bits - root_half_bits)) >> 23;
    const pairs m = (pairs)(x - (biased << 23) + one_bits);
    const pairs halvings = __builtin_convertvector((127 + 31) - (integer_pairs)biased, pairs);
    const pairs s = (1 - m) / (1 + m), square = s * s;
    pairs radius = halvings * (float)(2 * LN_2) +
                   s * (4 + square * (4.F / 3 + square * (4.F / 5 + square * (4.F / 7))));
    for (int i = 0; i < 2 * LANES; i++)
        radius[i] = sqrtf(radius[i]);
    return radius;
}

/* The sine and cosine of twice an angle within pi / 4 of 0, from the top 31 bits. The lowest bit
 * gives the cosine's sign, which completes the turn. The series' next terms are 2e-9 and 2e-8. */
INLINE void direction_of(bit_pairs bits, pairs *sine, pairs *cosine)
{
    const pairs angle = __builtin_convertvector((integer_pairs)(bits | 1), pairs) *
                        (float)(0x1.921fb54442d18p-1 / 0x1p31);
    const pairs square = angle * angle;
    const pairs s =
        angle +
        angle * square *
            (-1.F / 6 + square * (1.F / 120 + square * (-1.F / 5040 + square * (1.F / 362880))));
    const pairs c =
        1 +
        square * (-1.F / 2 + square * (1.F / 24 + square * (-1.F / 720 + square * (1.F / 40320))));
    *sine = (s + s) * c;
    *cosine = (pairs)((bit_pairs)((c - s) * (c + s)) ^ bits << 31);
}

/* Stores the two numbers of each lane, which are below 8, two rows apart, to 28 binary places. */
INLINE void store_pairs(double *out, pairs times_two_to_28)
{
    const words whole = (words) __builtin_convertvector(times_two_to_28, integer_pairs);
    const words offset = as_words(splat(0x1p24 + 8));
    store(out, as_vec((whole & UINT32_MAX) ^ offset) - as_vec(offset));
    store(out + 2 * LANES, as_vec(whole >> 32 ^ offset) - as_vec(offset));
}

/* The method of Box and Muller. Its 31-bit inputs hold little more than single precision does, and
 * that is four times as fast. Nothing is fused, so every kernel gives the same bits. */
static void philox_normals(const counters *from, double *out)
{
    bit_pairs radii[BATCH], angles[BATCH];
    pairs scaled[BATCH];
    words keys[2 * ROUNDS];
    keys[0] = from->seed, keys[1] = from->seed >> 32;
    for (int i = 2; i < 2 * ROUNDS; i += 2)
        keys[i] = keys[i - 2] + 0x9e3779b9, keys[i + 1] = keys[i - 1] + 0xbb67ae85;
    int done = 0;
    for (; done + 2 <= from->count; done += 2)
        philox(2, from, done, keys, radii, angles);
    if (done < from->count)
        philox(1, from, done, keys, radii, angles);
    for (int i = 0; i < from->count; i++)
        scaled[i] = radius_of(radii[i]) * 0x1p28F;
    for (int i = 0; i < from->count; i++, out += DRAWS * LANES) {
        pairs sine, cosine;
        direction_of(angles[i], &sine, &cosine);
        store_pairs(out, scaled[i] * sine);
        store_pairs(out + LANES, scaled[i] * cosine);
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

/* 2 todai_random_unit() - 1. */
INLINE vec coordinate_of(words bits)
{
    return madd(splat(2), as_vec(bits >> 12 | ONE_BITS) - splat(1 - 0x1p-53), splat(-1));
}

/* Points in the square from -1 to 1, with the counters that made them. */
typedef struct points {
    uint64_t counters[POINTS];
    double u[POINTS], radius2[POINTS];
} points;

static void place_points(points *drawn, int count)
{
    for (int i = 0; i < count; i += LANES) {
        const words counter = load_words(drawn->counters + i);
        const vec u = coordinate_of(mix(counter)), v = coordinate_of(mix(counter + 1));
        store(drawn->u + i, u);
        store(drawn->radius2 + i, u * u + v * v);
    }
}

/* A fifth of the points miss the unit disc. Listing them takes no branch that chance decides. */
static void draw_missed_points_again(points *drawn, int count)
{
    int missed[POINTS], left = 0;
    for (int i = 0; i < count; i++) {
        missed[left] = i;
        left += drawn->radius2[i] >= 1;
    }
    while (left) {
        const int tries = left;
        left = 0;
        for (int j = 0; j < tries; j++) {
            // NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): `left` grows by 0 or 1
            const int i = missed[left] = missed[j];
            const uint64_t counter = drawn->counters[i] += 2;
            const double u = 2 * todai_random_unit(todai_random_mix(counter)) - 1;
            const double v = 2 * todai_random_unit(todai_random_mix(counter + 1)) - 1;
            drawn->u[i] = u;
            drawn->radius2[i] = u * u + v * v;
            left += drawn->radius2[i] >= 1;
        }
    }
}

/* What todai_random_normal() gives, up to the rounding of its logarithm. */
static void polar_normals(const counters *from, double *out)
{
    const int count = from->count * DRAWS * LANES;
    points drawn;
    for (int i = 0; i < from->count; i++)
        FOR_GROUP (k, DRAWS) {
            const words counter = mix(from->stream[i] ^ mix(from->block[i] * DRAWS + (uint64_t)k));
            memcpy(drawn.counters + (i * DRAWS + k) * LANES, &counter, sizeof counter);
        }
    place_points(&drawn, count);
    draw_missed_points_again(&drawn, count);
    for (int i = 0; i < count; i += LANES)
        store(out + i, minus_two_log_of(load(drawn.radius2 + i)));
    for (int i = 0; i < count; i += LANES)
        store(out + i, load(drawn.u + i) * root(load(out + i) / load(drawn.radius2 + i)));
}

INLINE void start_counters(counters *batch, words seed)
{
    batch->seed = seed;
    batch->count = 0;
}

INLINE void add_counters(counters *batch, todai_generator generator, words stream, words block)
{
    batch->stream[batch->count] =
        generator == TODAI_NOISE_POLAR ? mix(mix(batch->seed) + stream) : stream;
    batch->block[batch->count++] = block;
}

/* Row DRAWS i + k of `out` gets draw DRAWS block + k of the batch's vector i. */
static void draw_rows(todai_generator generator, const counters *batch, double *out)
{
    (generator == TODAI_NOISE_PHILOX ? philox_normals : polar_normals)(batch, out);
}

void KERNEL(normals)(todai_generator generator, uint64_t seed, const uint64_t *streams,
                     const uint64_t *blocks, double *out, ptrdiff_t stride, ptrdiff_t count)
{
    for (ptrdiff_t done = 0; done < count; done += BATCH * LANES) {
        const ptrdiff_t used = todai_clamp(count - done, 0, BATCH * LANES);
        uint64_t stream[BATCH * LANES] = {0}, block[BATCH * LANES] = {0};
        memcpy(stream, streams + done, (size_t)used * sizeof *stream);
        memcpy(block, blocks + done, (size_t)used * sizeof *block);
        counters batch;
        start_counters(&batch, splat_word(seed));
        for (int i = 0; i < used; i += LANES)
            add_counters(&batch, generator, load_words(stream + i), load_words(block + i));
        double rows[POINTS];
        draw_rows(generator, &batch, rows);
        for (int i = 0; i < used; i += LANES)
            for (int k = 0; k < DRAWS; k++)
                store_some(out + k * stride + done + i, load(rows + i * DRAWS + k * LANES),
                           (int)todai_clamp(used - i, 0, LANES));
    }
}

/* The lanes hold successive blocks of one source's draws. */
static void draw_sparsely(const todai_block_baths *baths, todai_generator generator)
{
    static const uint64_t lane_numbers[] = {0, 1, 2, 3, 4, 5, 6, 7};
    for (ptrdiff_t i = 0; i < baths->source_count; i++) {
        const uint64_t seed = baths->seeds[i], stream = baths->streams[i];
        const uint64_t key = generator == TODAI_NOISE_POLAR
                                 ? todai_random_mix(todai_random_mix(seed) + stream)
                                 : stream;
        counters batch;
        batch.seed = splat_word(seed);
        batch.count = SPARSE_DRAWS / (DRAWS * LANES);
        for (int u = 0; u < batch.count; u++) {
            batch.stream[u] = splat_word(key);
            batch.block[u] =
                load_words(lane_numbers) + (baths->first_draw / DRAWS + (uint64_t)u * LANES);
        }
        draw_rows(generator, &batch, baths->noise + i * SPARSE_DRAWS);
    }
}

static void draw_densely(const todai_block_baths *baths, todai_generator generator)
{
    for (ptrdiff_t done = 0; done < baths->source_count; done += BATCH * LANES) {
        counters batch;
        start_counters(&batch, load_words(baths->seeds));
        for (ptrdiff_t i = done; i < baths->source_count && batch.count < BATCH; i += LANES)
            add_counters(&batch, generator, load_words(baths->streams + i),
                         splat_word(baths->first_draw / DRAWS));
        draw_rows(generator, &batch, baths->noise + done * DRAWS);
    }
}

void KERNEL(draw_noise)(todai_block_baths *baths, todai_generator generator, uint64_t draw)
{
    assert(baths->is_sparse || baths->source_count == baths->row_count * LANES);
    baths->first_draw = draw - draw % (baths->is_sparse ? SPARSE_DRAWS : DRAWS);
    (baths->is_sparse ? draw_sparsely : draw_densely)(baths, generator);
}
