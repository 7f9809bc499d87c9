/* The hot loops of measurement and linear algebra, compiled once for each instruction set. */
#ifndef TODAI_KERNELS_ANALYSIS_ANALYSIS_H
#define TODAI_KERNELS_ANALYSIS_ANALYSIS_H

#include <stddef.h>
#include <toda/kernel.h>

/* Entry (i, j) is entries[i * down + j * across]. */
typedef struct todai_strided {
    const double *entries;
    ptrdiff_t down, across;
} todai_strided;

/* c += sign a b, where c has `rows` by `columns` entries, stored by columns `stride` apart. */
typedef struct todai_product {
    int rows, columns, depth;
    double sign;
    todai_strided a, b;
    double *c;
    ptrdiff_t stride;
} todai_product;

/* Complex numbers, with their parts in separate arrays. */
typedef struct todai_split_complex {
    double *re, *im;
} todai_split_complex;

enum {
    TODAI_MAX_RADIX = 127,
    /* No instruction set has more lanes. Kernels may read this far past an array's end. */
    TODAI_ANALYSIS_LANES = 8
};

/* One pass of Stockham's transform, which splits `stride` interleaved transforms of length
 * radix * groups into `radix` times as many:
 *   out[stride (radix g + k) + i] = w(g, k) sum over j of in[stride (g + groups j) + i] root^(j k)
 * The twiddle w(g, k), for k from 1, is entry (k - 1) groups + g. If the stride is below the count
 * of lanes, each twiddle is stored `stride` times in a row. */
typedef struct todai_fourier_pass {
    int radix; /* 2, 4 or odd */
    ptrdiff_t stride, groups;
    todai_split_complex twiddles;
    todai_split_complex roots; /* exp(-2 pi i j / radix) */
} todai_fourier_pass;

typedef struct todai_analysis {
    int lanes;
    void (*add_product)(const todai_product *product);
    double (*dot)(const double *x, const double *y, ptrdiff_t count);
    void (*add_multiple)(double *sum, double factor, const double *x, ptrdiff_t count);
    void (*fourier_pass)(const todai_fourier_pass *pass, todai_split_complex in,
                         todai_split_complex out);
    /* `scale` times the energies of waves 1 to `count` on a ring, from the spectrum of p + i r.
     * Entry k - 1 of `half_turns` shifts wave k by half a site. */
    void (*wave_energies)(todai_split_complex spectrum, ptrdiff_t ring,
                          todai_split_complex half_turns, ptrdiff_t count, double scale,
                          double *energies);
    /* The least and the greatest of 0 and the values; NaN for both if one is not finite. */
    void (*extremes)(const double *values, ptrdiff_t count, double bounds[2]);
    /* The sums of e and of e ln e, where e is each value over `unit`, and lies in [0, 1]. */
    void (*entropy_sums)(const double *values, ptrdiff_t count, double unit, double sums[2]);
    /* out = (exp(-decay r) - 1 + decay r) / decay^2, which is r^2 / 2 if `decay` is 0. */
    void (*toda_energies)(const double *r, ptrdiff_t count, double decay, double *out);
    /* Adds the terms of `count` sites to the second, third and fourth of `traces`, as
     * observables/integrals.c defines them. Each term is the same in the chain's mirror image.
     * It also reads one site to each side. */
    void (*low_traces)(const double *r, const double *v, const double *energy, ptrdiff_t count,
                       double decay, double *traces);
} todai_analysis;

/* The kernel must be available. */
const todai_analysis *todai_analysis_for(toda_kernel kernel);

#endif
