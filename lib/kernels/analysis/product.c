/* Products of vectors and of matrices. In the latter, a strip of a is packed once and meets all of
 * b, a few columns at a time. */
#include "kernels/analysis/loops.h"

/* Twelve sums, two vectors of a and one of b fill AVX2's sixteen registers. A strip of this depth
 * and the columns that it meets fit the first-level cache. */
enum { VECTORS = 2, ROWS = VECTORS * LANES, COLUMNS = 6, DEPTH = 128 };

static int least(int x, int y)
{
    return x < y ? x : y;
}

static void pack(double *strip, todai_strided a, double sign, int rows, int depth)
{
    if (rows == ROWS && a.down == 1) {
        for (ptrdiff_t k = 0; k < depth; k++)
            for (ptrdiff_t i = 0; i < ROWS; i += LANES)
                store(strip + k * ROWS + i, splat(sign) * load(a.entries + k * a.across + i));
        return;
    }
    for (ptrdiff_t k = 0; k < depth; k++)
        for (ptrdiff_t i = 0; i < ROWS; i++)
            strip[k * ROWS + i] = i < rows ? sign * a.entries[k * a.across + i * a.down] : 0;
}

INLINE void add_block(const double *strip, todai_strided b, int rows, int columns, int depth,
                      double *c, ptrdiff_t stride)
{
    vec sums[COLUMNS][VECTORS];
    const double *column[COLUMNS];
    UNROLLED
    for (int j = 0; j < COLUMNS; j++) {
        sums[j][0] = sums[j][1] = splat(0);
        column[j] = b.entries + least(j, columns - 1) * b.across;
    }
    for (ptrdiff_t k = 0; k < depth; k++) {
        const vec upper = load(strip + k * ROWS), lower = load(strip + k * ROWS + LANES);
        UNROLLED
        for (int j = 0; j < COLUMNS; j++) {
            const vec factor = splat(column[j][k * b.down]);
            sums[j][0] = madd(upper, factor, sums[j][0]);
            sums[j][1] = madd(lower, factor, sums[j][1]);
        }
    }
    UNROLLED
    for (int j = 0; j < COLUMNS; j++) {
        UNROLLED
        for (ptrdiff_t u = 0; u < VECTORS; u++) {
            if (j >= columns || u * LANES >= rows)
                continue;
            const int filled = lanes_filled(rows - u * LANES);
            double *to = c + j * stride + u * LANES;
            store_some(to, load_some(to, filled) + sums[j][u], filled);
        }
    }
}

static todai_strided from_entry(todai_strided matrix, ptrdiff_t row, ptrdiff_t column)
{
    matrix.entries += row * matrix.down + column * matrix.across;
    return matrix;
}

void KERNEL(add_product)(const todai_product *product)
{
    const todai_product p = *product;
    _Alignas(64) double strip[ROWS * DEPTH];
    for (int k = 0; k < p.depth; k += DEPTH) {
        const int depth = least(DEPTH, p.depth - k);
        for (int i = 0; i < p.rows; i += ROWS) {
            const int rows = least(ROWS, p.rows - i);
            pack(strip, from_entry(p.a, i, k), p.sign, rows, depth);
            int j = 0;
            for (; rows == ROWS && j + COLUMNS <= p.columns; j += COLUMNS)
                add_block(strip, from_entry(p.b, k, j), ROWS, COLUMNS, depth,
                          p.c + i + j * p.stride, p.stride);
            for (; j < p.columns; j += COLUMNS)
                add_block(strip, from_entry(p.b, k, j), rows, least(COLUMNS, p.columns - j), depth,
                          p.c + i + j * p.stride, p.stride);
        }
    }
}

double KERNEL(dot)(const double *x, const double *y, ptrdiff_t count)
{
    enum { SUMS = 4, SPAN = SUMS * LANES }; /* independent sums hide the latency */
    vec sums[SUMS] = {splat(0), splat(0), splat(0), splat(0)};
    ptrdiff_t i = 0;
    for (; i + SPAN <= count; i += SPAN)
        for (ptrdiff_t u = 0; u < SUMS; u++)
            sums[u] = madd(load(x + i + u * LANES), load(y + i + u * LANES), sums[u]);
    for (; i < count; i += LANES) {
        const int filled = lanes_filled(count - i);
        sums[0] = madd(load_some(x + i, filled), load_some(y + i, filled), sums[0]);
    }
    return lanes_total((sums[0] + sums[1]) + (sums[2] + sums[3]));
}

void KERNEL(add_multiple)(double *sum, double factor, const double *x, ptrdiff_t count)
{
    for (ptrdiff_t i = 0; i < count; i++)
        sum[i] += factor * x[i];
}
