/* The inner loops of the precise solver, in vector lanes. */
#ifndef TODAI_SCATTERING_PRECISE_KERNELS_H
#define TODAI_SCATTERING_PRECISE_KERNELS_H

#include "reference/scattering/common/triple.h"

/* digits * 2^exponent */
typedef struct big_complex {
    ctriple digits;
    int exponent;
} big_complex;

/* The state of the sweep in forward/jost.c after the first site, times 2^exponent. */
typedef struct jost_end {
    ctriple mu, step;
    int exponent;
} jost_end;

/* What elimination needs of a pole and its conjugate; see eliminate.c. Their two real rows are the
 * real and the imaginary part. */
typedef struct pole_row {
    ctriple level; /* q + 1/q, less its value at the junction. */
    ctriple u, v;
    ctriple diagonal;
} pole_row;

#define ROW_DOUBLES (sizeof(pole_row) / sizeof(double))

typedef struct precise_kernels {
    int lanes;
    /* Across `width` sites with these 4a^2 - 1 and b, at `count` points. */
    void (*jost)(int width, const triple *excess, const double *b, int count, const ctriple *z,
                 jost_end *ends);
    /* The product of (zeta - z) / (1 - zeta z) over `terms` zetas. */
    void (*blaschke)(int terms, const triple *zetas, int count, const ctriple *z,
                     big_complex *products);
    /* The sum of f / (r - x) over `terms` pairs of r and f. */
    void (*cauchy)(int terms, const triple *r, const ctriple *f, int count, const ctriple *x,
                   ctriple *sums);
    /* Takes a pivot out of `count` rows. They are stored in groups of `lanes`, in which each double
     * of a row is followed by the same of the next row. `inverse` is that of the block of the
     * pivot's two real rows: its first, mixed and last entry. */
    void (*eliminate)(const pole_row *pivot, const triple inverse[3], int count, double *rows);
    /* sums += factor.re terms.re + factor.im terms.im */
    void (*add_dots)(const ctriple *factor, int count, const ctriple *terms, triple *sums);
} precise_kernels;

extern const precise_kernels todai_precise_portable, todai_precise_avx2;

#endif
