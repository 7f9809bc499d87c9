#include "measure/statistics/spectrum.h"

/* What makes the values add up to the mean square. The taper's is 3/8, and every row but the first
 * and Nyquist's also stands for the negative frequency. */
static double scale_of(const todai_window *window, size_t row)
{
    const double length = (double)window->lags;
    return (row == 0 || 2 * row == window->lags ? 1 : 2) / (0.375 * length * length);
}

/* Hann's taper is (1 - cos) / 2, so its effect is to mix neighbouring coefficients. */
static todai_phasor tapered(const todai_phasor *plain, size_t length, size_t j)
{
    const todai_phasor below = plain[j ? j - 1 : length - 1], above = plain[(j + 1) % length];
    return (todai_phasor){plain[j].re / 2 - (below.re + above.re) / 4,
                          plain[j].im / 2 - (below.im + above.im) / 4};
}

static void add_column(const todai_window *window, const todai_phasor *plain, bool is_forward,
                       double *column)
{
    const size_t length = window->lags;
    for (size_t row = 0; row < todai_spectrum_rows(window); row++) {
        /* A wave exp(i (k n - omega t)) lies at the transform's negative frequency. */
        const todai_phasor z = tapered(plain, length, is_forward && row ? length - row : row);
        column[row * window->sites] += scale_of(window, row) * (z.re * z.re + z.im * z.im);
    }
}

static const todai_phasor *transform(const todai_window *window, todai_fourier *in_time, size_t k)
{
    todai_phasor *input = todai_fourier_input(in_time);
    for (size_t t = 0; t < window->lags; t++) {
        const double *sample = todai_window_sample(window, t, 0);
        input[t] = window->is_spatial ? (todai_phasor){sample[2 * k], sample[2 * k + 1]}
                                      : (todai_phasor){sample[k], 0};
    }
    return todai_fourier_run(in_time);
}

void todai_spectrum_add(todai_window *window, todai_fourier *in_time, double *sums)
{
    const size_t sites = window->sites, zero = window->is_spatial ? (sites - 1) / 2 : 0;
    double *of_means = sums + todai_spectrum_rows(window) * sites;
    for (size_t k = 0; zero + k < sites; k++) {
        const todai_phasor *plain = transform(window, in_time, k);
        add_column(window, plain, true, sums + zero + k);
        if (k > 0 && k <= zero)
            add_column(window, plain, false, sums + zero - k);
        for (size_t j = 0; j < 2 && k < todai_window_means(window); j++)
            of_means[2 * k + j] += tapered(plain, window->lags, j).re;
    }
    todai_window_drop(window, window->lags / 2);
}

/* The two coefficients of a column's mean; NULL for a wave, which has none. */
static const double *coefficients_of(const todai_window *window, const double *sums, size_t column)
{
    if (window->is_spatial && todai_window_distance(window->sites, column) != 0)
        return NULL;
    return sums + todai_spectrum_rows(window) * window->sites +
           (window->is_spatial ? 0 : 2 * column);
}

double todai_spectrum_mean(const todai_window *window, const double *sums, size_t column)
{
    const double *coefficients = coefficients_of(window, sums, column);
    return coefficients ? 2 * coefficients[0] / (double)window->lags : 0;
}

double todai_spectrum_value(const todai_window *window, const double *sums, double segments,
                            size_t row, size_t column, double mean)
{
    const double value = sums[row * window->sites + column];
    const double *coefficients = row < 2 ? coefficients_of(window, sums, column) : NULL;
    if (!coefficients)
        return value;
    /* The tapered transform of a constant has only these two. */
    const double constant = mean * (double)window->lags * (row ? -0.25 : 0.5);
    const double centred =
        value - scale_of(window, row) * constant * (2 * coefficients[row] - segments * constant);
    return centred < 0 ? 0 : centred;
}
