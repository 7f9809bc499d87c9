/* Power spectra by Welch's method: the mean of the
 * periodograms of segments that overlap by half, each under Hann's taper. */
#ifndef TODAI_MEASURE_SPECTRUM_H
#define TODAI_MEASURE_SPECTRUM_H

#include "measure/statistics/window.h"

/* Row j has the frequency of j cycles in a segment, which is the window's `lags` samples. */
static inline size_t todai_spectrum_rows(const todai_window *window)
{
    return window->lags / 2 + 1;
}

/* The sums are the rows, and then for each mean the real parts of its first two coefficients. */
static inline size_t todai_spectrum_width(const todai_window *window)
{
    return todai_spectrum_rows(window) * window->sites + 2 * todai_window_means(window);
}

/* Adds the periodogram of a full window, and drops its older half. `in_time` has its length. */
void todai_spectrum_add(todai_window *window, todai_fourier *in_time, double *sums);

/* The sum over a block's segments of the mean that belongs to a column. */
double todai_spectrum_mean(const todai_window *window, const double *sums, size_t column);

/* A block's sum of one value, as if `mean` had been taken off the samples of its segments. */
double todai_spectrum_value(const todai_window *window, const double *sums, double segments,
                            size_t row, size_t column, double mean);

#endif
