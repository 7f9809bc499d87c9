/* Stockham's self-sorting transform for powers of two, and Bluestein's convolution for the rest. */
#include "fourier/fourier.h"

#include <math.h>
#include <string.h>

#include "core/memory.h"

struct todai_fourier {
    size_t length;
    size_t padded; /* the power of two that is transformed */
    todai_phasor *data, *spare, *roots;
    todai_phasor *chirp, *filter; /* NULL if the length is a power of two */
    _Alignas(64) todai_phasor arrays[];
};

todai_phasor todai_turn(uint64_t part, uint64_t whole)
{
    part %= whole;
    const uint64_t quarters = (4 * part + whole / 2) / whole;
    const double angle =
        TODAI_PI / 2 * ((double)(4 * part) - (double)(quarters * whole)) / (double)whole;
    todai_phasor turn = {cos(angle), -sin(angle)};
    for (uint64_t i = 0; i < quarters; i++)
        turn = (todai_phasor){turn.im, -turn.re};
    return turn;
}

static todai_phasor plus(todai_phasor a, todai_phasor b)
{
    return (todai_phasor){a.re + b.re, a.im + b.im};
}

static todai_phasor minus(todai_phasor a, todai_phasor b)
{
    return (todai_phasor){a.re - b.re, a.im - b.im};
}

/* Splits `stride` interleaved transforms into four times as many. */
static void split_in_four(const todai_phasor *restrict in, todai_phasor *restrict out,
                          const todai_phasor *restrict roots, size_t quarter, size_t stride)
{
    for (size_t start = 0; start < quarter; start += stride) {
        const todai_phasor w1 = roots[start], w2 = roots[2 * start], w3 = roots[3 * start];
        for (size_t i = 0; i < stride; i++) {
            const todai_phasor *x = in + start + i;
            todai_phasor *y = out + 4 * start + i;
            const todai_phasor even_sum = plus(x[0], x[2 * quarter]);
            const todai_phasor even_gap = minus(x[0], x[2 * quarter]);
            const todai_phasor odd_sum = plus(x[quarter], x[3 * quarter]);
            const todai_phasor odd_gap = minus(x[quarter], x[3 * quarter]);
            const todai_phasor turned = {odd_gap.im, -odd_gap.re};
            y[0] = plus(even_sum, odd_sum);
            y[stride] = todai_phasor_times(w1, plus(even_gap, turned));
            y[2 * stride] = todai_phasor_times(w2, minus(even_sum, odd_sum));
            y[3 * stride] = todai_phasor_times(w3, minus(even_gap, turned));
        }
    }
}

static void transform_padded(todai_fourier *fourier)
{
    size_t stride = 1;
    for (; 4 * stride <= fourier->padded; stride *= 4) {
        todai_phasor *in = fourier->data;
        split_in_four(in, fourier->spare, fourier->roots, fourier->padded / 4, stride);
        fourier->data = fourier->spare;
        fourier->spare = in;
    }
    todai_phasor *x = fourier->data;
    for (size_t i = 0; stride < fourier->padded && i < stride; i++) {
        const todai_phasor low = x[i], high = x[i + stride];
        x[i] = plus(low, high);
        x[i + stride] = minus(low, high);
    }
}

/* j k = (j^2 + k^2 - (k - j)^2) / 2 turns the transform into a convolution with a chirp. */
static void prepare_chirp(todai_fourier *fourier)
{
    const size_t padded = fourier->padded;
    for (size_t j = 0; j < fourier->length; j++) {
        const todai_phasor chirp = todai_turn((uint64_t)j * j, 2 * (uint64_t)fourier->length);
        fourier->chirp[j] = chirp;
        fourier->data[j] = fourier->data[j ? padded - j : 0] =
            (todai_phasor){chirp.re / (double)padded, -chirp.im / (double)padded};
    }
    transform_padded(fourier);
    memcpy(fourier->filter, fourier->data, padded * sizeof *fourier->filter);
}

todai_fourier *todai_fourier_new(size_t length)
{
    const size_t needed = length & (length - 1) ? 2 * length - 2 : length;
    size_t padded = 1;
    while (padded < needed)
        padded *= 2;
    const size_t roots = 3 * padded / 4, extra = padded == length ? 0 : length + padded;
    todai_fourier *fourier =
        todai_allocate(1, sizeof *fourier + (2 * padded + roots + extra) * sizeof(todai_phasor));
    if (!fourier)
        return NULL;
    todai_phasor *arrays = fourier->arrays;
    *fourier = (todai_fourier){.length = length,
                               .padded = padded,
                               .data = arrays,
                               .spare = arrays + padded,
                               .roots = arrays + 2 * padded};
    for (size_t j = 0; j < roots; j++)
        fourier->roots[j] = todai_turn(j, padded);
    if (extra) {
        fourier->chirp = fourier->roots + roots;
        fourier->filter = fourier->chirp + length;
        prepare_chirp(fourier);
    }
    return fourier;
}

void todai_fourier_free(todai_fourier *fourier)
{
    todai_free(fourier);
}

todai_phasor *todai_fourier_input(todai_fourier *fourier)
{
    return fourier->data;
}

const todai_phasor *todai_fourier_run(todai_fourier *fourier)
{
    const size_t length = fourier->length, padded = fourier->padded;
    if (!fourier->chirp) {
        transform_padded(fourier);
        return fourier->data;
    }
    for (size_t j = 0; j < length; j++)
        fourier->data[j] = todai_phasor_times(fourier->data[j], fourier->chirp[j]);
    memset(fourier->data + length, 0, (padded - length) * sizeof *fourier->data);
    transform_padded(fourier);
    for (size_t k = 0; k < padded; k++)
        fourier->data[k] =
            todai_phasor_conjugate(todai_phasor_times(fourier->data[k], fourier->filter[k]));
    transform_padded(fourier);
    for (size_t k = 0; k < length; k++)
        fourier->data[k] =
            todai_phasor_times(todai_phasor_conjugate(fourier->data[k]), fourier->chirp[k]);
    return fourier->data;
}
