/* Stockham's self-sorting transform for lengths with small factors, and Bluestein's convolution for
 * the rest. docs/observables.md says why this is not a library's. */
#include "fourier/fourier.h"

#include <math.h>
#include <string.h>

#include "core/memory.h"

enum { MOST_PASSES = 40 }; /* 3^40 is past any length */

typedef struct plan {
    size_t length;
    int count;
    todai_fourier_pass passes[MOST_PASSES];
} plan;

struct todai_fourier {
    const todai_analysis *kernels;
    size_t length;
    plan plan; /* of the length itself, or of the convolution's */
    todai_phasor *values;
    todai_split_complex data, spare;
    todai_split_complex chirp, filter; /* NULL without a convolution */
    double *memory;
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

/* Fours and large factors come first, so that the stride soon fills a vector. 0 if all factors are
 * too large. */
static int next_radix(size_t length)
{
    if (length % 4 == 0)
        return 4;
    int largest = length % 2 ? 0 : 2;
    for (int radix = 3; radix <= TODAI_MAX_RADIX; radix += 2)
        for (; length % (size_t)radix == 0; length /= (size_t)radix)
            largest = radix;
    return largest;
}

/* Returns the cost, in about a vector operation for each entry; infinite if there is no plan. */
static double make_plan(size_t length, plan *result)
{
    *result = (plan){.length = length};
    double cost = 0;
    for (size_t left = length, stride = 1; left > 1;) {
        const int radix = next_radix(left);
        if (!radix)
            return INFINITY;
        left /= (size_t)radix;
        result->passes[result->count++] = (todai_fourier_pass){
            .radix = radix, .stride = (ptrdiff_t)stride, .groups = (ptrdiff_t)left};
        stride *= (size_t)radix;
        /* Loads, stores and twiddles, the butterfly, and the lanes that the last vector wastes. */
        cost += (8 + (radix % 2 ? radix : 1)) * (double)(length + 2 * (size_t)radix);
    }
    return cost;
}

/* The convolution may have any length from 2 n - 2 on. One of these multiples of a power of two is
 * always within a fifth of that. */
static void choose_plan(size_t length, plan *best)
{
    static const size_t odd_parts[] = {1, 3, 5, 9, 15, 25, 27};
    double least = make_plan(length, best);
    for (size_t i = 0; length > 2 && i < sizeof odd_parts / sizeof *odd_parts; i++) {
        size_t padded = odd_parts[i];
        while (padded < 2 * length - 2)
            padded *= 2;
        plan candidate;
        const double cost = 2 * make_plan(padded, &candidate) + 12 * (double)padded;
        if (cost < least) {
            least = cost;
            *best = candidate;
        }
    }
}

/* Hands out arrays from one block. Without the block it only counts. */
typedef struct carver {
    double *memory;
    size_t used;
} carver;

/* The gap after each array lets kernels read past its end, and keeps arrays whose length is a power
 * of two out of each other's cache sets. */
static double *carve(carver *from, size_t count)
{
    enum { GAP = 9 * TODAI_ANALYSIS_LANES };
    double *array = from->memory ? from->memory + from->used : NULL;
    from->used += (count + GAP) / TODAI_ANALYSIS_LANES * TODAI_ANALYSIS_LANES;
    return array;
}

static todai_split_complex carve_complex(carver *from, size_t count)
{
    double *re = carve(from, count);
    return (todai_split_complex){re, carve(from, count)};
}

static size_t twiddle_repeats(const todai_fourier *fourier, const todai_fourier_pass *pass)
{
    return pass->stride < fourier->kernels->lanes ? (size_t)pass->stride : 1;
}

static size_t lay_out(todai_fourier *fourier)
{
    carver from = {fourier->memory, 0};
    const size_t padded = fourier->plan.length;
    fourier->values = (todai_phasor *)carve(&from, 2 * fourier->length);
    fourier->data = carve_complex(&from, padded);
    fourier->spare = carve_complex(&from, padded);
    if (padded != fourier->length) {
        fourier->chirp = carve_complex(&from, fourier->length);
        fourier->filter = carve_complex(&from, padded);
    }
    for (int i = 0; i < fourier->plan.count; i++) {
        todai_fourier_pass *pass = &fourier->plan.passes[i];
        const size_t radix = (size_t)pass->radix;
        pass->roots = carve_complex(&from, radix);
        pass->twiddles = carve_complex(&from, (radix - 1) * (size_t)pass->groups *
                                                  twiddle_repeats(fourier, pass));
    }
    return from.used;
}

static todai_phasor get(todai_split_complex array, size_t i)
{
    return (todai_phasor){array.re[i], array.im[i]};
}

static void put(todai_split_complex array, size_t i, todai_phasor value)
{
    array.re[i] = value.re;
    array.im[i] = value.im;
}

static void fill_tables(const todai_fourier_pass *pass, size_t repeats)
{
    const size_t radix = (size_t)pass->radix, groups = (size_t)pass->groups;
    for (size_t j = 0; j < radix; j++)
        put(pass->roots, j, todai_turn(j, radix));
    for (size_t k = 1, at = 0; k < radix; k++)
        for (size_t g = 0; g < groups; g++) {
            const todai_phasor twiddle = todai_turn(g * k, radix * groups);
            for (size_t i = 0; i < repeats; i++)
                put(pass->twiddles, at++, twiddle);
        }
}

static void transform(todai_fourier *fourier)
{
    for (int i = 0; i < fourier->plan.count; i++) {
        const todai_split_complex in = fourier->data;
        fourier->kernels->fourier_pass(&fourier->plan.passes[i], in, fourier->spare);
        fourier->data = fourier->spare;
        fourier->spare = in;
    }
}

/* j k = (j^2 + k^2 - (k - j)^2) / 2 turns the transform into a convolution with a chirp. */
static void prepare_chirp(todai_fourier *fourier)
{
    const size_t padded = fourier->plan.length;
    for (size_t j = 0; j < fourier->length; j++) {
        const todai_phasor chirp = todai_turn((uint64_t)j * j, 2 * (uint64_t)fourier->length);
        const todai_phasor tap = {chirp.re / (double)padded, -chirp.im / (double)padded};
        put(fourier->chirp, j, chirp);
        put(fourier->data, j, tap);
        put(fourier->data, j ? padded - j : 0, tap);
    }
    transform(fourier);
    memcpy(fourier->filter.re, fourier->data.re, padded * sizeof(double));
    memcpy(fourier->filter.im, fourier->data.im, padded * sizeof(double));
}

todai_fourier *todai_fourier_new_on(size_t length, toda_kernel kernel)
{
    todai_fourier *fourier = todai_allocate(1, sizeof *fourier);
    if (!fourier)
        return NULL;
    fourier->kernels = todai_analysis_for(kernel);
    fourier->length = length;
    choose_plan(length, &fourier->plan);
    fourier->memory = todai_allocate(lay_out(fourier), sizeof(double));
    if (!fourier->memory) {
        todai_free(fourier);
        return NULL;
    }
    lay_out(fourier);
    for (int i = 0; i < fourier->plan.count; i++)
        fill_tables(&fourier->plan.passes[i], twiddle_repeats(fourier, &fourier->plan.passes[i]));
    if (fourier->chirp.re)
        prepare_chirp(fourier);
    return fourier;
}

todai_fourier *todai_fourier_new(size_t length)
{
    return todai_fourier_new_on(length, TODA_KERNEL_AUTO);
}

void todai_fourier_free(todai_fourier *fourier)
{
    if (fourier)
        todai_free(fourier->memory);
    todai_free(fourier);
}

/* The inverse transform is the transform with the real and imaginary parts exchanged. */
static void exchange_parts(todai_split_complex *array)
{
    *array = (todai_split_complex){array->im, array->re};
}

static void multiply(double *restrict re, double *restrict im, todai_split_complex by, size_t count)
{
    for (size_t j = 0; j < count; j++) {
        const todai_phasor product = todai_phasor_times((todai_phasor){re[j], im[j]}, get(by, j));
        re[j] = product.re;
        im[j] = product.im;
    }
}

todai_split_complex todai_fourier_parts(todai_fourier *fourier)
{
    return fourier->data;
}

todai_split_complex todai_fourier_run_parts(todai_fourier *fourier)
{
    const size_t length = fourier->length, padded = fourier->plan.length;
    todai_split_complex *data = &fourier->data;
    if (!fourier->chirp.re) {
        transform(fourier);
        return *data;
    }
    multiply(data->re, data->im, fourier->chirp, length);
    memset(data->re + length, 0, (padded - length) * sizeof(double));
    memset(data->im + length, 0, (padded - length) * sizeof(double));
    transform(fourier);
    multiply(data->re, data->im, fourier->filter, padded);
    exchange_parts(data);
    transform(fourier);
    exchange_parts(data);
    multiply(data->re, data->im, fourier->chirp, length);
    return *data;
}

todai_phasor *todai_fourier_input(todai_fourier *fourier)
{
    return fourier->values;
}

const todai_phasor *todai_fourier_run(todai_fourier *fourier)
{
    for (size_t j = 0; j < fourier->length; j++)
        put(fourier->data, j, fourier->values[j]);
    const todai_split_complex spectrum = todai_fourier_run_parts(fourier);
    for (size_t k = 0; k < fourier->length; k++)
        fourier->values[k] = get(spectrum, k);
    return fourier->values;
}
