/* The energies of a spectrum, and their entropy. The C library's logarithm does not vectorise, and
 * would cost more than the Fourier transform before it. */
#include <stdint.h>

#include "kernels/analysis/loops.h"

enum { BLOCK = 128 };

void KERNEL(wave_energies)(todai_split_complex spectrum, ptrdiff_t ring,
                           todai_split_complex half_turns, ptrdiff_t count, double scale,
                           double *restrict energies)
{
    const double *re = spectrum.re, *im = spectrum.im, *c = half_turns.re, *s = half_turns.im;
    for (ptrdiff_t i = 0; i < count; i++) {
        /* Twice the transforms of p and of r. A wave to the right has r = -p, half a site on. */
        const ptrdiff_t k = i + 1, back = ring - k;
        const double p_re = re[k] + re[back], p_im = im[k] - im[back];
        const double r_re = im[k] + im[back], r_im = re[back] - re[k];
        const double x = p_re - (r_re * c[i] - r_im * s[i]), y = p_im - (r_re * s[i] + r_im * c[i]);
        energies[i] = scale * (x * x + y * y);
    }
}

void KERNEL(extremes)(const double *values, ptrdiff_t count, double bounds[2])
{
    vec depth = splat(0), height = splat(0), poison = splat(0);
    for (ptrdiff_t i = 0; i < count; i += LANES) {
        const vec value = load_some(values + i, lanes_filled(count - i));
        depth = larger(depth, -value);
        height = larger(height, value);
        poison += value * splat(0);
    }
    bounds[0] = lanes_total(poison) - largest_lane(depth);
    bounds[1] = lanes_total(poison) + largest_lane(height);
}

/* x = 2^exponent mantissa, with the mantissa between sqrt(1/2) and sqrt(2). Zero and subnormal
 * numbers get a finite result, which their own factor then cancels. */
static void take_apart(const double *restrict x, double *restrict exponent,
                       double *restrict mantissa)
{
    const uint64_t one = UINT64_C(0x3ff0000000000000), root_half = UINT64_C(0x3fe6a09e667f3bcd);
    const uint64_t two_to_52 = UINT64_C(0x4330000000000000);
    for (int i = 0; i < BLOCK; i++) {
        uint64_t bits;
        memcpy(&bits, &x[i], sizeof bits);
        const uint64_t biased = (bits + one - root_half) >> 52, whole = two_to_52 | biased;
        bits += one - (biased << 52);
        memcpy(&mantissa[i], &bits, sizeof bits);
        memcpy(&exponent[i], &whole, sizeof whole);
        exponent[i] -= 0x1p52 + 1023;
    }
}

/* ln m = 2 artanh s, with s = (m - 1) / (m + 1) below 0.172, so ten terms reach rounding. */
INLINE vec logarithm(vec exponent, vec mantissa)
{
    const vec s = (mantissa - splat(1)) / (mantissa + splat(1)), square = s * s;
    vec high = splat(2.0 / 19), low = splat(2.0 / 17);
    UNROLLED
    for (int power = 13; power > 0; power -= 4) {
        high = madd(high, square * square, splat(2.0 / (power + 2)));
        low = madd(low, square * square, splat(2.0 / power));
    }
    const vec sum = madd(high, square, low);
    return madd(exponent, splat(0x1.62e42fefa39efp-1), s * sum);
}

void KERNEL(entropy_sums)(const double *values, ptrdiff_t count, double unit, double sums[2])
{
    vec total = splat(0), weighted = splat(0);
    for (ptrdiff_t done = 0; done < count; done += BLOCK) {
        double shares[BLOCK], exponent[BLOCK], mantissa[BLOCK];
        const ptrdiff_t length = count - done < BLOCK ? count - done : BLOCK;
        for (ptrdiff_t i = 0; i < length; i++)
            shares[i] = fabs(values[done + i]) / unit;
        for (ptrdiff_t i = length; i < BLOCK; i++)
            shares[i] = 0;
        take_apart(shares, exponent, mantissa);
        for (ptrdiff_t i = 0; i < length; i += LANES) {
            total += load(shares + i);
            weighted =
                madd(load(shares + i), logarithm(load(exponent + i), load(mantissa + i)), weighted);
        }
    }
    sums[0] = lanes_total(total);
    sums[1] = lanes_total(weighted);
}
