/* OpenBLAS gives large calls to its own threads, which would fight ours and make the bits depend
 * on their number. It can only be told not to for the whole process. So the factorisation is
 * blocked here, into calls too small for it to share out. */
#include "scattering/dense.h"

#ifdef TODAI_HAVE_LAPACK
#include <cblas.h>
#include <lapacke.h>
#include <stddef.h>

/* OpenBLAS shares out dgemm above 2^18 products, and dtrsm from 1024 entries. */
enum { BLOCK = 32, TILE_ROWS = 128, TILE_COLUMNS = 60, STRIP = 28 };

static int least(int x, int y)
{
    return x < y ? x : y;
}

typedef struct grid {
    double *entries;
    int rows, columns;
} grid;

static double *at(grid m, int row, int column)
{
    return m.entries + row + (size_t)column * (size_t)m.rows;
}

/* Applies the inverse of the diagonal block at `k` to its rows, from column `from` on, and
 * eliminates them from rows `top` to `bottom` - 1. */
static void eliminate(grid m, int k, int size, CBLAS_UPLO triangle, int top, int bottom, int from)
{
    for (int j = from; j < m.columns; j += STRIP)
        cblas_dtrsm(CblasColMajor, CblasLeft, triangle, CblasNoTrans,
                    triangle == CblasLower ? CblasUnit : CblasNonUnit, size,
                    least(STRIP, m.columns - j), 1, at(m, k, k), m.rows, at(m, k, j), m.rows);
    for (int j = from; j < m.columns; j += TILE_COLUMNS)
        for (int i = top; i < bottom; i += TILE_ROWS)
            cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, least(TILE_ROWS, bottom - i),
                        least(TILE_COLUMNS, m.columns - j), size, -1, at(m, i, k), m.rows,
                        at(m, k, j), m.rows, 1, at(m, i, j), m.rows);
}

static void swap_rows(grid m, int k, int size, const lapack_int *pivots)
{
    for (int j = k + size; j < m.columns; j++) {
        double *column = at(m, k, j);
        for (int i = 0; i < size; i++) {
            const double kept = column[i];
            column[i] = column[pivots[i] - 1];
            column[pivots[i] - 1] = kept;
        }
    }
}

bool todai_dense_solve(int order, int sides, double *matrix)
{
    grid m = {.rows = order, .columns = order + sides};
    m.entries = matrix;
    for (int k = 0; k < order; k += BLOCK) {
        const int size = least(BLOCK, order - k);
        lapack_int pivots[BLOCK];
        if (LAPACKE_dgetf2_work(LAPACK_COL_MAJOR, order - k, size, at(m, k, k), order, pivots))
            return false;
        swap_rows(m, k, size, pivots);
        eliminate(m, k, size, CblasLower, k + size, order, k + size);
    }
    for (int k = (order - 1) / BLOCK * BLOCK; k >= 0; k -= BLOCK)
        eliminate(m, k, least(BLOCK, order - k), CblasUpper, 0, k, order);
    return true;
}

void todai_dense_add_gram(int order, int sides, const double *x, const double *y, double *product)
{
    for (int j = 0; j < sides; j += TILE_COLUMNS)
        for (int i = j; i < sides; i += BLOCK)
            for (int k = 0; k < order; k += TILE_ROWS)
                cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, least(BLOCK, sides - i),
                            least(TILE_COLUMNS, sides - j), least(TILE_ROWS, order - k), 1,
                            x + k + (size_t)i * (size_t)order, order,
                            y + k + (size_t)j * (size_t)order, order, 1, product + i + j * sides,
                            sides);
}

bool todai_dense_available(void)
{
    return true;
}

#else

bool todai_dense_solve(int order, int sides, double *matrix)
{
    (void)order, (void)sides, (void)matrix;
    return false;
}

void todai_dense_add_gram(int order, int sides, const double *x, const double *y, double *product)
{
    (void)order, (void)sides, (void)x, (void)y, (void)product;
}

bool todai_dense_available(void)
{
    return false;
}

#endif
