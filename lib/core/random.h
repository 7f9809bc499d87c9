/* Counter-based random numbers: each is a pure function of a seed, a stream and a counter, so there
 * is no state to share or to save. */
#ifndef TODAI_CORE_RANDOM_H
#define TODAI_CORE_RANDOM_H

#include <math.h>
#include <stdint.h>

/* The constants are those of SplitMix64 (Steele, Lea and Flood, 2014). */
static inline uint64_t todai_random_mix(uint64_t bits)
{
    bits += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
    return bits ^ (bits >> 31);
}

static inline uint64_t todai_random_bits(uint64_t seed, uint64_t stream, uint64_t counter)
{
    const uint64_t key = todai_random_mix(todai_random_mix(seed) + stream);
    return todai_random_mix(key ^ todai_random_mix(counter));
}

static inline double todai_random_unit(uint64_t bits)
{
    return ((double)(bits >> 12) + 0.5) * 0x1p-52;
}

/* In the open interval (0, 1). */
static inline double todai_random_uniform(uint64_t seed, uint64_t stream, uint64_t counter)
{
    return todai_random_unit(todai_random_bits(seed, stream, counter));
}

/* Mean 0 and variance 1, by Marsaglia's polar method. */
static inline double todai_random_normal(uint64_t seed, uint64_t stream, uint64_t counter)
{
    for (uint64_t draw = todai_random_bits(seed, stream, counter);; draw += 2) {
        const double u = 2 * todai_random_unit(todai_random_mix(draw)) - 1;
        const double v = 2 * todai_random_unit(todai_random_mix(draw + 1)) - 1;
        const double radius2 = u * u + v * v;
        if (radius2 < 1)
            return u * sqrt(-2 * log(radius2) / radius2);
    }
}

#endif
