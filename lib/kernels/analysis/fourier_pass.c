/* One pass of the Fourier transform. Lanes hold neighbouring butterflies. */
#include "kernels/analysis/loops.h"

typedef struct complex_vec {
    vec re, im;
} complex_vec;

INLINE complex_vec plus(complex_vec a, complex_vec b)
{
    return (complex_vec){a.re + b.re, a.im + b.im};
}

INLINE complex_vec minus(complex_vec a, complex_vec b)
{
    return (complex_vec){a.re - b.re, a.im - b.im};
}

INLINE complex_vec times(complex_vec a, complex_vec b)
{
    return (complex_vec){madd(a.re, b.re, -(a.im * b.im)), madd(a.re, b.im, a.im * b.re)};
}

INLINE complex_vec add_scaled(complex_vec sum, double factor, complex_vec a)
{
    return (complex_vec){madd(splat(factor), a.re, sum.re), madd(splat(factor), a.im, sum.im)};
}

INLINE complex_vec load_complex(todai_split_complex array, ptrdiff_t i)
{
    return (complex_vec){load(array.re + i), load(array.im + i)};
}

/* a + i b and a - i b */
INLINE void turn_both_ways(complex_vec a, complex_vec b, complex_vec *ahead_by_i,
                           complex_vec *back_by_i)
{
    *ahead_by_i = (complex_vec){a.re - b.im, a.im + b.re};
    *back_by_i = (complex_vec){a.re + b.im, a.im - b.re};
}

/* Inputs j and radix - j meet conjugate roots, and so do outputs k and radix - k. */
INLINE void odd_butterfly(int radix, todai_split_complex roots, complex_vec *x, complex_vec *y)
{
    y[0] = x[0];
    for (int j = 1; 2 * j < radix; j++) {
        const complex_vec sum = plus(x[j], x[radix - j]);
        x[radix - j] = minus(x[j], x[radix - j]);
        x[j] = sum;
        y[0] = plus(y[0], sum);
    }
    for (int k = 1; 2 * k < radix; k++) {
        complex_vec even = x[0], odd = {splat(0), splat(0)};
        for (int j = 1, power = k; 2 * j < radix; j++) {
            even = add_scaled(even, roots.re[power], x[j]);
            odd = add_scaled(odd, roots.im[power], x[radix - j]);
            power += power + k < radix ? k : k - radix;
        }
        turn_both_ways(even, odd, &y[k], &y[radix - k]);
    }
}

INLINE void butterfly(int radix, todai_split_complex roots, complex_vec *x, complex_vec *y)
{
    if (radix == 2) {
        y[0] = plus(x[0], x[1]);
        y[1] = minus(x[0], x[1]);
    } else if (radix == 4) {
        const complex_vec even = plus(x[0], x[2]), odd = plus(x[1], x[3]);
        y[0] = plus(even, odd);
        y[2] = minus(even, odd);
        turn_both_ways(minus(x[0], x[2]), minus(x[1], x[3]), &y[3], &y[1]);
    } else {
        odd_butterfly(radix, roots, x, y);
    }
}

/* A vector lies within one group. The last one overlaps its neighbour, and repeats its values. */
INLINE void pass_within_groups(int radix, todai_fourier_pass pass, todai_split_complex in,
                               todai_split_complex out, complex_vec *x, complex_vec *y)
{
    const ptrdiff_t stride = pass.stride, span = stride * pass.groups;
    for (ptrdiff_t g = 0; g < pass.groups; g++) {
        for (ptrdiff_t next = 0; next < stride; next += LANES) {
            const ptrdiff_t i = next + LANES <= stride ? next : stride - LANES;
            for (int j = 0; j < radix; j++)
                x[j] = load_complex(in, g * stride + j * span + i);
            butterfly(radix, pass.roots, x, y);
            for (int k = 0; k < radix; k++) {
                const ptrdiff_t at = (k - 1) * pass.groups + g, to = (radix * g + k) * stride + i;
                const complex_vec turned =
                    k ? times(y[k], (complex_vec){splat(pass.twiddles.re[at]),
                                                  splat(pass.twiddles.im[at])})
                      : y[0];
                store(out.re + to, turned.re);
                store(out.im + to, turned.im);
            }
        }
    }
}

INLINE void store_transposed(const complex_vec *y, todai_split_complex out, ptrdiff_t to)
{
    vec re[LANES], im[LANES];
    for (int k = 0; k < LANES; k++) {
        re[k] = y[k].re;
        im[k] = y[k].im;
    }
    transpose(re);
    transpose(im);
    for (ptrdiff_t k = 0; k < LANES; k++) {
        store(out.re + to + k * LANES, re[k]);
        store(out.im + to + k * LANES, im[k]);
    }
}

/* A vector spans several groups, so its lanes go to separate places. */
INLINE void pass_across_groups(int radix, todai_fourier_pass pass, todai_split_complex in,
                               todai_split_complex out, complex_vec *x, complex_vec *y)
{
    const ptrdiff_t stride = pass.stride, span = stride * pass.groups;
    for (ptrdiff_t i = 0, within = 0, to = 0; i < span; i += LANES) {
        for (int j = 0; j < radix; j++)
            x[j] = load_complex(in, j * span + i);
        butterfly(radix, pass.roots, x, y);
        for (int k = 1; k < radix; k++)
            y[k] = times(y[k], load_complex(pass.twiddles, (k - 1) * span + i));
        const int filled = lanes_filled(span - i);
        if (radix == LANES && stride == 1 && filled == LANES) {
            store_transposed(y, out, to);
            to += (ptrdiff_t)LANES * LANES;
            continue;
        }
        for (int lane = 0; lane < filled; lane++, to++) {
            for (int k = 0; k < radix; k++) {
                memcpy(out.re + to + k * stride, (const double *)&y[k].re + lane, sizeof(double));
                memcpy(out.im + to + k * stride, (const double *)&y[k].im + lane, sizeof(double));
            }
            if (++within == stride) {
                within = 0;
                to += (radix - 1) * stride;
            }
        }
    }
}

INLINE void run_pass(int radix, const todai_fourier_pass *pass, todai_split_complex in,
                     todai_split_complex out, complex_vec *x, complex_vec *y)
{
    if (pass->stride >= LANES)
        pass_within_groups(radix, *pass, in, out, x, y);
    else
        pass_across_groups(radix, *pass, in, out, x, y);
}

static void run_large_radix(const todai_fourier_pass *pass, todai_split_complex in,
                            todai_split_complex out)
{
    complex_vec x[TODAI_MAX_RADIX], y[TODAI_MAX_RADIX];
    x[0] = (complex_vec){splat(0), splat(0)};
    run_pass(pass->radix | 1, pass, in, out, x, y);
}

void KERNEL(fourier_pass)(const todai_fourier_pass *pass, todai_split_complex in,
                          todai_split_complex out)
{
    /* A constant radix keeps the butterfly in registers. */
    complex_vec x[7], y[7];
    if (pass->radix == 2)
        run_pass(2, pass, in, out, x, y);
    else if (pass->radix == 3)
        run_pass(3, pass, in, out, x, y);
    else if (pass->radix == 4)
        run_pass(4, pass, in, out, x, y);
    else if (pass->radix == 5)
        run_pass(5, pass, in, out, x, y);
    else if (pass->radix == 7)
        run_pass(7, pass, in, out, x, y);
    else
        run_large_radix(pass, in, out);
}
