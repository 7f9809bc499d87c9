/* The last samples of one or two quantities, and their products.
 *
 * A spatial window holds the transforms along the chain, divided by N. The mean of a[m + n] b[m]
 * over a ring's m is the sum of A[k] conj(B[k]) exp(2 pi i k n / N), so products are summed as
 * spectra, and transformed back when they are read. Any other window holds each index by itself. */
#ifndef TODAI_MEASURE_WINDOW_H
#define TODAI_MEASURE_WINDOW_H

#include <stdbool.h>

#include "fourier/fourier.h"

typedef struct todai_window {
    size_t sites, lags;
    size_t fields; /* 1 if a is b, and otherwise 2 */
    bool is_spatial;
    size_t held;   /* samples, at most `lags` */
    size_t oldest; /* the place of the oldest */
    /* For each place and field: the values, or A[0] to A[N / 2] as real and imaginary parts. */
    double *samples;
    /* For each field and mean: what is taken off every sample, so that products keep their digits
     * under a large offset. It is the first sample's. */
    double *centres;
    bool has_centres;
    todai_fourier *fourier;
} todai_window;

static inline size_t todai_window_sample_length(const todai_window *window)
{
    return window->is_spatial ? 2 * (window->sites / 2 + 1) : window->sites;
}

/* How many means a field has. They are the first numbers of a sample. */
static inline size_t todai_window_means(const todai_window *window)
{
    return window->is_spatial ? 1 : window->sites;
}

/* Each lag's sums are the products, then the means of a, and then those of b. */
static inline size_t todai_window_row_length(const todai_window *window)
{
    return todai_window_sample_length(window) + 2 * todai_window_means(window);
}

static inline size_t todai_window_size(const todai_window *window)
{
    return window->lags * window->fields * todai_window_sample_length(window);
}

/* Allocates for the first four fields. Returns false if memory runs out; free it either way. */
bool todai_window_allocate(todai_window *window);
void todai_window_free(todai_window *window);

/* `lag` counts from the oldest sample, and is at most `lags`. */
double *todai_window_sample(const todai_window *window, size_t lag, size_t field);

/* Forgets the oldest samples. */
void todai_window_drop(todai_window *window, size_t count);

/* Takes a sample of each field, end to end, in place of the oldest if the window is full. */
void todai_window_push(todai_window *window, const double *values);

/* With the oldest sample of a full window as the origin, adds a row to `sums` for each lag. */
void todai_window_add_products(const todai_window *window, double *sums);

/* The distance, or the harmonic, that a column of a spatial window stands for. */
int64_t todai_window_distance(size_t sites, size_t column);

/* Turns a row's spectrum into a value for each column. */
void todai_window_transform_back(todai_fourier *fourier, size_t sites, const double *row,
                                 double *values);

#endif
