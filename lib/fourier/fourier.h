/* The discrete Fourier transform of any length. */
#ifndef TODAI_FOURIER_FOURIER_H
#define TODAI_FOURIER_FOURIER_H

#include <stddef.h>
#include <stdint.h>

#include "kernels/analysis/analysis.h"

#define TODAI_PI 3.14159265358979323846

/* Not C's complex type, whose product checks for infinities. */
typedef struct todai_phasor {
    double re, im;
} todai_phasor;

static inline todai_phasor todai_phasor_times(todai_phasor a, todai_phasor b)
{
    return (todai_phasor){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

static inline todai_phasor todai_phasor_conjugate(todai_phasor a)
{
    return (todai_phasor){a.re, -a.im};
}

/* exp(-2 pi i part / whole), good to rounding for any part. */
todai_phasor todai_turn(uint64_t part, uint64_t whole);

typedef struct todai_fourier todai_fourier;

/* NULL if memory runs out. */
todai_fourier *todai_fourier_new(size_t length);
todai_fourier *todai_fourier_new_on(size_t length, toda_kernel kernel);
void todai_fourier_free(todai_fourier *fourier);

/* Where the caller puts the `length` inputs x[j]. */
todai_phasor *todai_fourier_input(todai_fourier *fourier);

/* Returns the sums of x[j] exp(-2 pi i j k / length), which last until the next input. */
const todai_phasor *todai_fourier_run(todai_fourier *fourier);

/* The same two calls with the parts in separate arrays, which saves two copies. */
todai_split_complex todai_fourier_parts(todai_fourier *fourier);
todai_split_complex todai_fourier_run_parts(todai_fourier *fourier);

#endif
