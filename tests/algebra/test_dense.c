#include <math.h>
#include <stdlib.h>

#include "algebra/dense.h"
#include "kernels/analysis/analysis.h"
#include "support/testing.h"

static double *random_array(uint64_t *seed, int count)
{
    double *values = calloc((size_t)count, sizeof *values);
    assert_non_null(values);
    for (int i = 0; i < count; i++)
        values[i] = random_between(seed, -1, 1);
    return values;
}

static void check_product(const todai_analysis *kernels, uint64_t *seed)
{
    const int rows = (int)random_between(seed, 1, 40), columns = (int)random_between(seed, 1, 20);
    const int depth = (int)random_between(seed, 1, 300);
    const bool transposed = random_between(seed, 0, 1) < 0.5;
    double *a = random_array(seed, rows * depth), *b = random_array(seed, depth * columns);
    double *c = random_array(seed, rows * columns), expected[40 * 20];
    const todai_product product = {
        rows,          columns, depth, -1, {a, transposed ? depth : 1, transposed ? 1 : rows},
        {b, 1, depth}, c,       rows};
    for (int at = 0; at < rows * columns; at++) {
        expected[at] = c[at];
        for (int k = 0; k < depth; k++)
            expected[at] -=
                a[at % rows * product.a.down + k * product.a.across] * b[k + at / rows * depth];
    }
    kernels->add_product(&product);
    for (int at = 0; at < rows * columns; at++)
        assert_near(c[at], expected[at], 1e-13);
    free(a), free(b), free(c);
}

static void each_kernel_multiplies_as_plain_sums_do(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (toda_kernel kernel = TODA_KERNEL_PORTABLE; toda_kernel_name(kernel); kernel++)
        for (int round = 0; toda_kernel_available(kernel) && round < 40; round++)
            check_product(todai_analysis_for(kernel), &seed);
}

static void check_solve(int order, int sides, uint64_t *seed)
{
    const int entries = order * (order + sides), square = order * order;
    double *matrix = random_array(seed, entries), *given = random_array(seed, entries);
    matrix[0] = order > 1 ? 0 : 1; /* it must pivot */
    memcpy(given, matrix, (size_t)entries * sizeof *given);
    assert_true(todai_dense_solve(order, sides, matrix));
    for (int at = 0; at < order * sides; at++) {
        double sum = 0, size = 0;
        for (int k = 0; k < order; k++) {
            const double unknown = matrix[square + at / order * order + k];
            sum += given[at % order + k * order] * unknown;
            size += fabs(unknown);
        }
        assert_near(sum, given[square + at], 4e-15 * size);
    }
    double *gram = calloc((size_t)sides * (size_t)sides, sizeof *gram);
    assert_non_null(gram);
    todai_dense_add_gram(order, sides, given, given + square, gram);
    for (int i = 0; i < sides; i++)
        for (int j = 0; j <= i; j++) {
            double sum = 0;
            for (int k = 0; k < order; k++)
                sum += given[k + i * order] * given[square + k + j * order];
            assert_near(gram[i + j * sides], sum, 1e-13);
        }
    free(matrix), free(given), free(gram);
}

static void solutions_leave_a_residual_of_rounding(void **state)
{
    (void)state;
    uint64_t seed = 2;
    const int orders[] = {1, 2, 3, 4, 5, 8, 9, 17, 63, 64, 65, 131, 200};
    for (size_t i = 0; i < COUNT_OF(orders); i++)
        check_solve(orders[i], 1 + (int)i * 3, &seed);
}

static void a_singular_matrix_is_reported(void **state)
{
    (void)state;
    assert_false(todai_dense_solve(2, 1, (double[]){1, 2, 2, 4, 1, 1}));
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_kernel_multiplies_as_plain_sums_do),
                                       cmocka_unit_test(solutions_leave_a_residual_of_rounding),
                                       cmocka_unit_test(a_singular_matrix_is_reported)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
