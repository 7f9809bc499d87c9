/* Gauss-Legendre rules on [-1, 1]. */
#ifndef TODAI_SCATTERING_GAUSS_H
#define TODAI_SCATTERING_GAUSS_H

#include "reference/scattering/common/plane.h"

/* The largest rule, on which functions are sampled to learn how smooth they are. */
#define SAMPLES 32

typedef struct gauss_rule {
    double node[SAMPLES], weight[SAMPLES]; /* The nodes ascend. */
} gauss_rule;

typedef struct gauss_tables {
    gauss_rule even[SAMPLES / 2];
    double legendre[SAMPLES][SAMPLES]; /* P_k at node j of the largest rule, as [k][j]. */
} gauss_tables;

void todai_gauss_fill(gauss_tables *tables);

static inline const gauss_rule *gauss_of_order(const gauss_tables *tables, int even_order)
{
    return &tables->even[even_order / 2 - 1];
}

/* |integral of f P_degree|, from f times the weights of the largest rule. */
double todai_gauss_moment(const gauss_tables *tables, const cplx *weighted, int degree);

/* log of the sum of the semi-axes of the ellipse through x with foci -1 and 1. A rule of order p
 * meets a singularity at x with an error of exp(-2 p rate). */
double todai_gauss_rate(cplx x);

#endif
