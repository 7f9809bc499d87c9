#include "model/convolution.h"

#include <string.h>

#include "core/memory.h"
#include "core/status.h"
#include "formula/derivative.h"
#include "fourier/fourier.h"

enum { POWERS = TODAI_MOST_DEGREE, LEAST_DISTANCES = 48 };

/* The transforms see the chain, and on a ring `margin` more entries of it at each end. */
struct todai_convolution {
    todai_fourier *fourier;
    size_t length, entries, margin;
    int powers;           /* of r in V', from 0 */
    double norms[POWERS]; /* of each power's coefficients; 0 if it has none */
    /* Each of these is `length` long: the transforms of each power's coefficients, in two parts;
     * that of two powers of x; x, which is q scaled to [-1, 1]; a power of it; and a sum for each
     * power of the particle's own x. */
    double *filters[POWERS][2], *spectrum[2], *x, *power, *sums[POWERS];
    double arrays[];
};

bool todai_is_convolved(const todai_coupling *coupling)
{
    const uint32_t allowed = TODAI_ON(TODAI_R) | TODAI_ON(TODAI_D);
    const size_t nearest =
        coupling->nearest > TODAI_NEAREST_CONVOLVED ? coupling->nearest : TODAI_NEAREST_CONVOLVED;
    return coupling->energy.degree <= POWERS &&
           !(coupling->energy.of[TODAI_SLOPE]->depends & ~allowed) &&
           coupling->farthest >= nearest + LEAST_DISTANCES;
}

/* The shortest length from `least` on that has only small factors. */
static size_t quick_length(size_t least)
{
    static const size_t odd_parts[] = {1, 3, 5, 9};
    size_t best = SIZE_MAX;
    for (size_t i = 0; i < sizeof odd_parts / sizeof *odd_parts; i++) {
        size_t length = odd_parts[i];
        while (length < least)
            length *= 2;
        best = length < best ? length : best;
    }
    return best;
}

/* A pair pulls its first particle by V'(r), and its second by -V'(r), where r has the other sign.
 */
static toda_status add_coefficients(todai_convolution *c, const todai_coupling *coupling,
                                    toda_error *error)
{
    todai_tape tape = {0};
    todai_ref slope, coefficients[POWERS];
    todai_formula_import(coupling->energy.of[TODAI_SLOPE], &tape, &slope);
    for (int k = 0; k < c->powers; k++) {
        coefficients[k] = todai_at(&tape, slope, TODAI_R, 0);
        slope = todai_derivative(&tape, slope, TODAI_R);
        slope = todai_apply(&tape, TODAI_OP_DIVIDE, slope, todai_number(&tape, k + 1));
    }
    todai_formula *formula;
    const toda_status status = todai_formula_new(&formula, &tape, coefficients, c->powers,
                                                 (todai_site_range){0}, "the coupling", error);
    todai_tape_free(&tape);
    TODAI_TRY(status);
    double values[POWERS] = {0}, *outputs[POWERS];
    for (int k = 0; k < POWERS; k++)
        outputs[k] = &values[k];
    const size_t nearest =
        coupling->nearest > TODAI_NEAREST_CONVOLVED ? coupling->nearest : TODAI_NEAREST_CONVOLVED;
    for (size_t d = nearest; d <= coupling->farthest; d++) {
        const double weight = coupling->halves_farthest && d == coupling->farthest ? 0.5 : 1;
        todai_formula_evaluate(formula, &(todai_arguments){.distance = (double)d}, outputs, 1);
        for (int k = 0; k < c->powers; k++) {
            c->filters[k][0][c->length - d] += weight * values[k];
            c->filters[k][0][d] += (k % 2 ? weight : -weight) * values[k];
        }
    }
    todai_formula_free(formula);
    return TODA_OK;
}

static void transform_to(todai_convolution *c, double *const to[2])
{
    const todai_split_complex result = todai_fourier_run_parts(c->fourier);
    memcpy(to[0], result.re, c->length * sizeof(double));
    memcpy(to[1], result.im, c->length * sizeof(double));
}

static void transform_filters(todai_convolution *c)
{
    for (int k = 0; k < c->powers; k++) {
        const todai_split_complex input = todai_fourier_parts(c->fourier);
        for (size_t i = 0; i < c->length; i++) {
            c->norms[k] = hypot(c->norms[k], c->filters[k][0][i]);
            input.re[i] = c->filters[k][0][i] / (double)c->length;
            input.im[i] = 0;
        }
        transform_to(c, c->filters[k]);
    }
}

static todai_convolution *allocate(const toda_chain *chain, size_t reach, int powers,
                                   toda_kernel kernel)
{
    const size_t entries = chain->particles + (chain->ends == TODA_ENDS_FIXED ? 2 : 0);
    const size_t margin = chain->ends == TODA_ENDS_PERIODIC ? reach : 0;
    const size_t length = quick_length(entries + margin + reach);
    todai_convolution *c =
        todai_allocate(1, sizeof *c + (3 * (size_t)powers + 4) * length * sizeof(double));
    if (!c)
        return NULL;
    *c = (todai_convolution){todai_fourier_new_on(length, kernel), length, entries, margin,
                             .powers = powers};
    double *next = c->arrays;
    double **const singles[] = {&c->spectrum[0], &c->spectrum[1], &c->x, &c->power};
    for (size_t i = 0; i < sizeof singles / sizeof *singles; i++, next += length)
        *singles[i] = next;
    for (int k = 0; k < powers; k++, next += 3 * length) {
        c->filters[k][0] = next;
        c->filters[k][1] = next + length;
        c->sums[k] = next + 2 * length;
    }
    return c;
}

toda_status todai_convolution_new(todai_convolution **convolution, const todai_model *model,
                                  toda_kernel kernel, toda_error *error)
{
    *convolution = NULL;
    const todai_coupling *const end = model->couplings + model->coupling_count;
    size_t reach = 0;
    int powers = 1;
    for (const todai_coupling *each = model->couplings; each < end; each++)
        if (todai_is_convolved(each)) {
            reach = each->farthest > reach ? each->farthest : reach;
            powers = each->energy.degree > powers ? each->energy.degree : powers;
        }
    if (!reach)
        return TODA_OK;
    todai_convolution *c = allocate(&model->chain, reach, powers, kernel);
    toda_status status =
        c && c->fourier ? TODA_OK : TODAI_OUT_OF_MEMORY(error, "a coupling of long range");
    for (const todai_coupling *each = model->couplings; status == TODA_OK && each < end; each++)
        status = todai_is_convolved(each) ? add_coefficients(c, each, error) : TODA_OK;
    if (status != TODA_OK) {
        todai_convolution_free(c);
        return status;
    }
    transform_filters(c);
    *convolution = c;
    return TODA_OK;
}

void todai_convolution_free(todai_convolution *convolution)
{
    if (convolution)
        todai_fourier_free(convolution->fourier);
    todai_free(convolution);
}

/* Sets x, and returns what it is to be multiplied by. */
static double scale_displacements(todai_convolution *c, const double *q)
{
    const size_t count = c->entries + 2 * c->margin;
    const double stretch = c->margin ? q[c->entries] - q[0] : 0;
    double *restrict x = c->x, low = q[0], high = q[0];
    memcpy(x + c->margin, q, c->entries * sizeof *q);
    for (size_t i = 0; i < c->margin; i++) {
        x[i] = q[c->entries - c->margin + i] - stretch;
        x[c->margin + c->entries + i] = q[i] + stretch;
    }
    for (size_t i = 0; i < count; i++) {
        low = x[i] < low ? x[i] : low;
        high = x[i] > high ? x[i] : high;
    }
    const double middle = (low + high) / 2, size = (high - low) / 2,
                 factor = size > 0x1p-1000 ? 1 / size : 0;
    for (size_t i = 0; i < count; i++) {
        x[i] = (x[i] - middle) * factor;
        c->power[i] = 1;
    }
    return size;
}

/* The next two powers of x are the two parts of one complex sequence. */
static void transform_powers(todai_convolution *c)
{
    const size_t count = c->entries + 2 * c->margin;
    const todai_split_complex input = todai_fourier_parts(c->fourier);
    double *restrict re = input.re, *restrict im = input.im, *restrict power = c->power;
    for (size_t i = 0; i < count; i++) {
        re[i] = power[i];
        im[i] = power[i] * c->x[i];
        power[i] = im[i] * c->x[i];
    }
    memset(re + count, 0, (c->length - count) * sizeof *re);
    memset(im + count, 0, (c->length - count) * sizeof *im);
    transform_to(c, c->spectrum);
}

/* Convolves those two powers with a filter. Swapping the parts before and after inverts a
 * transform. */
static todai_split_complex convolved(todai_convolution *c, double *const filter[2])
{
    const todai_split_complex input = todai_fourier_parts(c->fourier);
    double *restrict re = input.im, *restrict im = input.re;
    const double *a = c->spectrum[0], *b = c->spectrum[1], *f = filter[0], *g = filter[1];
    for (size_t i = 0; i < c->length; i++) {
        re[i] = a[i] * f[i] - b[i] * g[i];
        im[i] = a[i] * g[i] + b[i] * f[i];
    }
    const todai_split_complex result = todai_fourier_run_parts(c->fourier);
    return (todai_split_complex){result.im + c->margin, result.re + c->margin};
}

static void add_multiple(double *restrict sum, double factor, const double *restrict terms,
                         size_t count)
{
    for (size_t i = 0; i < count; i++)
        sum[i] += factor * terms[i];
}

static double binomial(int n, int k)
{
    return k ? binomial(n - 1, k - 1) * n / k : 1;
}

bool todai_convolution_add_forces(todai_convolution *c, const double *q, double tension, double h,
                                  double *out)
{
    const double size = scale_displacements(c, q);
    double rounding = 0;
    for (int k = 0; k < c->powers; k++) {
        rounding += c->norms[k] * pow(2 * size, k) * 0x1p-52;
        memset(c->sums[k], 0, c->entries * sizeof(double));
    }
    if (!(rounding <= 1e-12 * tension))
        return false;
    for (int m = 0; m < c->powers; m += 2) {
        transform_powers(c);
        for (int k = m; k < c->powers; k++) {
            if (c->norms[k] == 0)
                continue;
            const todai_split_complex sums = convolved(c, c->filters[k]);
            add_multiple(c->sums[k - m], binomial(k, m) * pow(size, k), sums.re, c->entries);
            if (k > m)
                add_multiple(c->sums[k - m - 1], binomial(k, m + 1) * pow(size, k), sums.im,
                             c->entries);
        }
    }
    const double *x = c->x + c->margin;
    for (int k = c->powers - 1; k > 0; k--)
        for (size_t i = 0; i < c->entries; i++)
            c->sums[k - 1][i] -= x[i] * c->sums[k][i];
    add_multiple(out, h, c->sums[0], c->entries);
    return true;
}
