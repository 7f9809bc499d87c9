/* The entries of todai_analysis for the instruction set being compiled. */
#ifndef TODAI_KERNELS_ANALYSIS_LOOPS_H
#define TODAI_KERNELS_ANALYSIS_LOOPS_H

#include "kernels/analysis/analysis.h"
#include "kernels/vector.h"

void KERNEL(add_product)(const todai_product *product);
double KERNEL(dot)(const double *x, const double *y, ptrdiff_t count);
void KERNEL(add_multiple)(double *sum, double factor, const double *x, ptrdiff_t count);
void KERNEL(fourier_pass)(const todai_fourier_pass *pass, todai_split_complex in,
                          todai_split_complex out);
void KERNEL(wave_energies)(todai_split_complex spectrum, ptrdiff_t ring,
                           todai_split_complex half_turns, ptrdiff_t count, double scale,
                           double *energies);
void KERNEL(extremes)(const double *values, ptrdiff_t count, double bounds[2]);
void KERNEL(entropy_sums)(const double *values, ptrdiff_t count, double unit, double sums[2]);
void KERNEL(toda_energies)(const double *r, ptrdiff_t count, double decay, double *out);
void KERNEL(low_traces)(const double *r, const double *v, const double *energy, ptrdiff_t count,
                        double decay, double *traces);

/* How many lanes the first vector of `count` entries fills. */
INLINE int lanes_filled(ptrdiff_t count)
{
    return count < LANES ? (int)count : LANES;
}

INLINE double lanes_total(vec v)
{
    double lanes[LANES], total = 0;
    store(lanes, v);
    for (int i = 0; i < LANES; i++)
        total += lanes[i];
    return total;
}

#endif
