#include "statistics/window.h"

#include "core/memory.h"

bool todai_window_init(todai_window *window, size_t sites, size_t lags, size_t fields)
{
    *window = (todai_window){.sites = sites, .lags = lags, .fields = fields};
    window->spectra = todai_allocate(todai_window_size(window), sizeof *window->spectra);
    window->fourier = todai_fourier_new(sites);
    return window->spectra && window->fourier;
}

void todai_window_free(todai_window *window)
{
    todai_free(window->spectra);
    todai_fourier_free(window->fourier);
}

/* `lag` counts from the oldest sample, and is below 2 lags. */
static double *spectrum_at(const todai_window *window, size_t lag, size_t field)
{
    size_t place = window->oldest + lag;
    place -= place < window->lags ? 0 : window->lags;
    return window->spectra +
           (place * window->fields + field) * todai_spectrum_length(window->sites);
}

void todai_window_push(todai_window *window, const double *values)
{
    const size_t sites = window->sites;
    if (window->held == window->lags) {
        window->oldest = (window->oldest + 1) % window->lags;
        window->held--;
    }
    const double scale = 1 / (double)sites;
    for (size_t field = 0; field < window->fields; field++) {
        todai_phasor *input = todai_fourier_input(window->fourier);
        for (size_t i = 0; i < sites; i++)
            input[i] = (todai_phasor){scale * values[field * sites + i], 0};
        const todai_phasor *output = todai_fourier_run(window->fourier);
        double *spectrum = spectrum_at(window, window->held, field);
        for (size_t k = 0; 2 * k <= sites; k++) {
            spectrum[2 * k] = output[k].re;
            spectrum[2 * k + 1] = output[k].im;
        }
    }
    window->held++;
}

static void add_row(double *restrict row, const double *a, const double *b, size_t length)
{
    for (size_t i = 0; i < length; i += 2) {
        row[i] += a[i] * b[i] + a[i + 1] * b[i + 1];
        row[i + 1] += a[i + 1] * b[i] - a[i] * b[i + 1];
    }
    row[length] += a[0];
    row[length + 1] += b[0];
}

void todai_window_add_products(const todai_window *window, double *sums)
{
    const double *origin = spectrum_at(window, 0, window->fields - 1);
    for (size_t lag = 0; lag < window->lags; lag++)
        add_row(sums + lag * todai_window_row_length(window->sites), spectrum_at(window, lag, 0),
                origin, todai_spectrum_length(window->sites));
}

int64_t todai_window_distance(size_t sites, size_t column)
{
    return (int64_t)column - (int64_t)((sites - 1) / 2);
}

/* The result is real, so it is also the forward transform of the conjugate. */
void todai_window_transform_back(todai_fourier *fourier, size_t sites, const double *row,
                                 double *values)
{
    todai_phasor *input = todai_fourier_input(fourier);
    for (size_t k = 0; k < sites; k++)
        input[k] = 2 * k <= sites ? (todai_phasor){row[2 * k], -row[2 * k + 1]}
                                  : (todai_phasor){row[2 * (sites - k)], row[2 * (sites - k) + 1]};
    const todai_phasor *output = todai_fourier_run(fourier);
    for (size_t column = 0; column < sites; column++)
        values[column] =
            output[(size_t)((int64_t)sites + todai_window_distance(sites, column)) % sites].re;
}
