/* The loops of energies and currents, compiled once for each instruction set. */
#ifndef TODAI_KERNELS_MODEL_ENERGY_H
#define TODAI_KERNELS_MODEL_ENERGY_H

#include <stddef.h>
#include <toda/kernel.h>

/* A sum with its rounding errors, in separate parts that vectors work on side by side. */
enum { TODAI_TOTAL_PARTS = 8 };
typedef struct todai_total {
    double high[TODAI_TOTAL_PARTS], low[TODAI_TOTAL_PARTS];
} todai_total;

typedef struct todai_energy_kernels {
    /* q from the strains, where q[0] is `start`. Returns what q[count] would be. */
    double (*displacements)(double start, const double *r, double *q, ptrdiff_t count);
    /* Adds up `terms`, and p v / 2 unless p is NULL. */
    void (*add_up)(todai_total *total, const double *terms, const double *p, const double *v,
                   ptrdiff_t count);
    /* out[i] = (p[i] v[i] + bonds[i-1] + bonds[i]) / 2 */
    void (*site_energies)(const double *p, const double *v, const double *bonds, double *out,
                          ptrdiff_t count);
    /* out[i] = -slopes[i] (v[i] + v[i+1]) / 2 */
    void (*currents)(const double *slopes, const double *v, double *out, ptrdiff_t count);
} todai_energy_kernels;

/* Those of the best instruction set. */
const todai_energy_kernels *todai_energy_kernels_best(void);

#endif
