#include "measure/statistics/window.h"

#include "core/memory.h"

bool todai_window_allocate(todai_window *window)
{
    window->samples = todai_allocate(todai_window_size(window), sizeof *window->samples);
    window->centres =
        todai_allocate(window->fields * todai_window_means(window), sizeof *window->centres);
    window->fourier = window->is_spatial ? todai_fourier_new(window->sites) : NULL;
    return window->samples && window->centres && (window->fourier || !window->is_spatial);
}

void todai_window_free(todai_window *window)
{
    todai_free(window->samples);
    todai_free(window->centres);
    todai_fourier_free(window->fourier);
}

double *todai_window_sample(const todai_window *window, size_t lag, size_t field)
{
    size_t place = window->oldest + lag;
    place -= place < window->lags ? 0 : window->lags;
    return window->samples + (place * window->fields + field) * todai_window_sample_length(window);
}

void todai_window_drop(todai_window *window, size_t count)
{
    window->oldest = (window->oldest + count) % window->lags;
    window->held -= count;
}

static void choose_centres(todai_window *window, const double *values)
{
    const size_t each = window->sites / todai_window_means(window);
    for (size_t i = 0; i < window->fields * window->sites; i++)
        window->centres[i / each] += values[i] / (double)each;
    window->has_centres = true;
}

static void transform(const todai_window *window, const double *values, double centre,
                      double *spectrum)
{
    const size_t sites = window->sites;
    const double scale = 1 / (double)sites;
    todai_phasor *input = todai_fourier_input(window->fourier);
    for (size_t i = 0; i < sites; i++)
        input[i] = (todai_phasor){scale * (values[i] - centre), 0};
    const todai_phasor *output = todai_fourier_run(window->fourier);
    for (size_t k = 0; 2 * k <= sites; k++) {
        spectrum[2 * k] = output[k].re;
        spectrum[2 * k + 1] = output[k].im;
    }
}

void todai_window_push(todai_window *window, const double *values)
{
    const size_t sites = window->sites;
    if (!window->has_centres)
        choose_centres(window, values);
    if (window->held == window->lags)
        todai_window_drop(window, 1);
    for (size_t field = 0; field < window->fields; field++, values += sites) {
        double *sample = todai_window_sample(window, window->held, field);
        if (window->is_spatial)
            transform(window, values, window->centres[field], sample);
        else
            for (size_t i = 0; i < sites; i++)
                sample[i] = values[i] - window->centres[field * sites + i];
    }
    window->held++;
}

static void add_spectra(double *restrict row, const double *a, const double *b, size_t length)
{
    for (size_t i = 0; i < length; i += 2) {
        row[i] += a[i] * b[i] + a[i + 1] * b[i + 1];
        row[i + 1] += a[i + 1] * b[i] - a[i] * b[i + 1];
    }
    row[length] += a[0];
    row[length + 1] += b[0];
}

static void add_pairs(double *restrict row, const double *a, const double *b, size_t length)
{
    for (size_t i = 0; i < length; i++) {
        row[i] += a[i] * b[i];
        row[length + i] += a[i];
        row[2 * length + i] += b[i];
    }
}

void todai_window_add_products(const todai_window *window, double *sums)
{
    const double *origin = todai_window_sample(window, 0, window->fields - 1);
    const size_t length = todai_window_sample_length(window);
    for (size_t lag = 0; lag < window->lags; lag++, sums += todai_window_row_length(window)) {
        const double *later = todai_window_sample(window, lag, 0);
        if (window->is_spatial)
            add_spectra(sums, later, origin, length);
        else
            add_pairs(sums, later, origin, length);
    }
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
