/* The last samples of two quantities on a ring, as spectra, and their products.
 *
 * The mean of a[m + n] b[m] over m is the sum of A[k] conj(B[k]) exp(2 pi i k n / N), where A and B
 * are the transforms divided by N. Products are summed as spectra, and transformed back when they
 * are read. A total is a ring of one site. */
#ifndef TODAI_STATISTICS_WINDOW_H
#define TODAI_STATISTICS_WINDOW_H

#include <stdbool.h>

#include "fourier/fourier.h"

typedef struct todai_window {
    size_t sites, lags;
    size_t fields;   /* 1 if a is b, and otherwise 2 */
    size_t held;     /* samples, at most `lags` */
    size_t oldest;   /* the place of the oldest */
    double *spectra; /* for each place and field: A[0] to A[N / 2], as real and imaginary parts */
    todai_fourier *fourier;
} todai_window;

static inline size_t todai_spectrum_length(size_t sites)
{
    return 2 * (sites / 2 + 1);
}

/* Each lag's sums are a spectrum, and then the means of a and b. */
static inline size_t todai_window_row_length(size_t sites)
{
    return todai_spectrum_length(sites) + 2;
}

static inline size_t todai_window_size(const todai_window *window)
{
    return window->lags * window->fields * todai_spectrum_length(window->sites);
}

/* Returns false if memory runs out. The caller frees it either way. */
bool todai_window_init(todai_window *window, size_t sites, size_t lags, size_t fields);
void todai_window_free(todai_window *window);

/* Takes a sample of each field, end to end, in place of the oldest if the window is full. */
void todai_window_push(todai_window *window, const double *values);

/* With the oldest sample of a full window as the origin, adds a row to `sums` for each lag. */
void todai_window_add_products(const todai_window *window, double *sums);

/* The distance that a column stands for. */
int64_t todai_window_distance(size_t sites, size_t column);

/* Turns a row's spectrum into a value for each column. */
void todai_window_transform_back(todai_fourier *fourier, size_t sites, const double *row,
                                 double *values);

#endif
