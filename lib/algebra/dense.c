/* Gaussian elimination with row pivoting. Halving the columns puts most of the work into matrix
 * products.
 *
 * It is not LAPACK's because many threads solve at once, and must get the same bits each time. Some
 * builds of LAPACK are not thread-safe, and the others start threads of their own, which only a
 * setting for the whole process can stop. */
#include "algebra/dense.h"

#include <math.h>
#include <stddef.h>

#include "kernels/analysis/analysis.h"

/* A panel is factorised before the columns to its right hear of it. Pieces of at most LEAF columns
 * are too thin for the product's kernel. */
enum { PANEL = 64, LEAF = 4 };

typedef struct grid {
    const todai_analysis *kernels;
    double *entries;
    int rows;
} grid;

/* Rows or columns from `from` up to but not including `to`. */
typedef struct range {
    int from, to;
} range;

static double *at(grid m, int row, int column)
{
    return m.entries + row + (ptrdiff_t)column * m.rows;
}

/* m[rows, columns] -= m[rows, inner] m[inner, columns] */
static void subtract_product(grid m, range rows, range inner, range columns)
{
    m.kernels->add_product(&(todai_product){.rows = rows.to - rows.from,
                                            .columns = columns.to - columns.from,
                                            .depth = inner.to - inner.from,
                                            .sign = -1,
                                            .a = {at(m, rows.from, inner.from), 1, m.rows},
                                            .b = {at(m, inner.from, columns.from), 1, m.rows},
                                            .c = at(m, rows.from, columns.from),
                                            .stride = m.rows});
}

/* Cuts at a multiple of LEAF, so that most pieces fill whole vectors. */
static int middle(range whole)
{
    return whole.from + (whole.to - whole.from + 2 * LEAF - 1) / (2 * LEAF) * LEAF;
}

/* Applies the inverse of a diagonal block's unit lower triangle to its rows of `columns`. */
static void solve_lower(grid m, range block, range columns) // NOLINT(misc-no-recursion)
{
    if (block.to - block.from > LEAF) {
        const range head = {block.from, middle(block)}, tail = {head.to, block.to};
        solve_lower(m, head, columns);
        subtract_product(m, tail, head, columns);
        solve_lower(m, tail, columns);
        return;
    }
    for (int k = block.from; k < block.to; k++)
        for (int i = k + 1; i < block.to; i++) {
            const double factor = *at(m, i, k);
            for (int j = columns.from; j < columns.to; j++)
                *at(m, i, j) -= factor * *at(m, k, j);
        }
}

static void solve_upper(grid m, range block, range columns) // NOLINT(misc-no-recursion)
{
    if (block.to - block.from > LEAF) {
        const range head = {block.from, middle(block)}, tail = {head.to, block.to};
        solve_upper(m, tail, columns);
        subtract_product(m, head, tail, columns);
        solve_upper(m, head, columns);
        return;
    }
    for (int k = block.to - 1; k >= block.from; k--)
        for (int j = columns.from; j < columns.to; j++) {
            const double unknown = *at(m, k, j) /= *at(m, k, k);
            for (int i = block.from; i < k; i++)
                *at(m, i, j) -= *at(m, i, k) * unknown;
        }
}

/* pivots[k % PANEL] is the row that changes places with row k. */
static void swap_rows(grid m, range rows, const int *pivots, range columns)
{
    for (int j = columns.from; j < columns.to; j++) {
        double *column = at(m, 0, j);
        for (int k = rows.from; k < rows.to; k++) {
            const double kept = column[k];
            column[k] = column[pivots[k % PANEL]];
            column[pivots[k % PANEL]] = kept;
        }
    }
}

/* Brings `columns` up to date with the factors of the columns `done`. */
static void eliminate(grid m, range done, const int *pivots, range columns)
{
    swap_rows(m, done, pivots, columns);
    solve_lower(m, done, columns);
    subtract_product(m, (range){done.to, m.rows}, done, columns);
}

static int largest_below(const double *column, int from, int to)
{
    int place = from;
    double size = fabs(column[from]);
    for (int i = from + 1; i < to; i++)
        if (__builtin_expect(fabs(column[i]) > size, 0)) {
            size = fabs(column[i]);
            place = i;
        }
    return place;
}

static bool factorise_leaf(grid m, range leaf, int *pivots)
{
    for (int k = leaf.from; k < leaf.to; k++) {
        double *restrict column = at(m, 0, k);
        pivots[k % PANEL] = largest_below(column, k, m.rows);
        swap_rows(m, (range){k, k + 1}, pivots, leaf);
        const double inverse = 1 / column[k];
        if (!isfinite(inverse))
            return false;
        for (int i = k + 1; i < m.rows; i++)
            column[i] *= inverse;
        for (int j = k + 1; j < leaf.to; j++) {
            double *restrict other = at(m, 0, j);
            const double factor = other[k];
            for (int i = k + 1; i < m.rows; i++)
                other[i] -= factor * column[i];
        }
    }
    return true;
}

static bool factorise(grid m, range panel, int *pivots) // NOLINT(misc-no-recursion)
{
    if (panel.to - panel.from <= LEAF)
        return factorise_leaf(m, panel, pivots);
    const range head = {panel.from, middle(panel)}, tail = {head.to, panel.to};
    if (!factorise(m, head, pivots))
        return false;
    eliminate(m, head, pivots, tail);
    if (!factorise(m, tail, pivots))
        return false;
    swap_rows(m, tail, pivots, head);
    return true;
}

bool todai_dense_solve(int order, int sides, double *matrix)
{
    grid m = {.kernels = todai_analysis_for(TODA_KERNEL_AUTO), .rows = order};
    m.entries = matrix;
    for (int k = 0; k < order; k += PANEL) {
        const range panel = {k, k + PANEL < order ? k + PANEL : order};
        int pivots[PANEL] = {0};
        if (!factorise(m, panel, pivots))
            return false;
        eliminate(m, panel, pivots, (range){panel.to, order + sides});
    }
    solve_upper(m, (range){0, order}, (range){order, order + sides});
    return true;
}

void todai_dense_add_gram(int order, int sides, const double *x, const double *y, double *product)
{
    enum { STRIP = 16 }; /* rows that reach no further right than their last diagonal entry */
    const todai_analysis *kernels = todai_analysis_for(TODA_KERNEL_AUTO);
    for (int i = 0; i < sides; i += STRIP) {
        const int rows = sides - i < STRIP ? sides - i : STRIP;
        todai_product strip = {.rows = rows,
                               .columns = i + rows,
                               .depth = order,
                               .sign = 1,
                               .a = {x + (ptrdiff_t)i * order, order, 1},
                               .b = {y, 1, order},
                               .stride = sides};
        strip.c = product + i;
        kernels->add_product(&strip);
    }
}
