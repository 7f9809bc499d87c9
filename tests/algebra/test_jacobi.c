#include <math.h>
#include <stdlib.h>

#include "algebra/jacobi.h"
#include "kernels/analysis/analysis.h"
#include "support/chains.h"

enum { MOST = 600 };

static const todai_listener nobody;
static double diagonal[MOST], beside[MOST], values[MOST];

static void a_uniform_ring_has_cosines(void **state)
{
    (void)state;
    const size_t counts[] = {1, 2, 3, 4, 5, 16, 97, MOST};
    for (size_t c = 0; c < COUNT_OF(counts); c++) {
        const size_t count = counts[c];
        for (size_t i = 0; i < count; i++)
            diagonal[i] = 0.25, beside[i] = -0.5;
        assert_ok(todai_jacobi_values(&(todai_jacobi){count, true, diagonal, beside}, values,
                                      nobody, &error));
        for (size_t k = 0; k < count; k++) {
            const size_t harmonic = (k + 1) / 2;
            assert_near(values[k], 0.25 - cos(2 * PI * (double)harmonic / (double)count), 1e-14);
        }
    }
}

static void check_vectors(const todai_jacobi *matrix)
{
    const size_t count = matrix->count;
    double *vectors = calloc(count * count, sizeof *vectors);
    assert_non_null(vectors);
    assert_ok(todai_jacobi_values(matrix, values, nobody, &error));
    assert_ok(todai_jacobi_vectors(matrix, vectors, nobody, &error));
    const todai_analysis *kernels = todai_analysis_for(TODA_KERNEL_AUTO);
    double residual = 0, overlap = 0;
    for (size_t k = 0; k < count; k++) {
        const double *v = vectors + k * count;
        for (size_t i = 0; i < count; i++) {
            const size_t left = (i + count - 1) % count, right = (i + 1) % count;
            const double row = diagonal[i] * v[i] +
                               (matrix->ring || i ? beside[left] * v[left] : 0) +
                               (matrix->ring || right ? beside[i] * v[right] : 0);
            assert_true(isfinite(row));
            residual = fmax(residual, fabs(row - values[k] * v[i]));
        }
        for (size_t j = 0; j <= k; j += k - j > 24 ? 7 : 1)
            overlap = fmax(overlap,
                           fabs(kernels->dot(v, vectors + j * count, (ptrdiff_t)count) - (j == k)));
    }
    assert_near(residual, 0, 1e-12);
    assert_near(overlap, 0, 1e-12);
    free(vectors);
}

/* Disorder, double eigenvalues, and copies of one cell that barely feel each other. */
static void vectors_are_orthonormal_and_solve_the_matrix(void **state)
{
    (void)state;
    if (!has_lapack())
        skip();
    uint64_t seed = 3;
    for (int kind = 0; kind < 4; kind++)
        for (int variant = 0; variant < 4; variant++) {
            const size_t count = variant / 2 ? 520 : 40;
            for (size_t i = 0; i < count; i++) {
                diagonal[i] = kind ? 1 + (double)(i % 2) : random_between(&seed, 0, 2);
                beside[i] = kind > 1 && i % 4 == 0 ? (kind == 2 ? 1e-9 : 1e-15) : -0.7;
            }
            check_vectors(&(todai_jacobi){count, variant % 2, diagonal, beside});
        }
}

static int stop_halfway(double fraction, void *context)
{
    double *last = context;
    assert_true(fraction >= *last && fraction <= *last + 0.02);
    *last = fraction;
    return fraction > 0.6;
}

static void large_problems_report_often_and_stop(void **state)
{
    (void)state;
    for (size_t i = 0; i < MOST; i++)
        diagonal[i] = (double)(i % 2), beside[i] = 1;
    const todai_jacobi matrix = {MOST, true, diagonal, beside};
    double last = 0;
    const todai_listener listener = {stop_halfway, &last};
    assert_refused(todai_jacobi_values(&matrix, values, listener, &error), TODA_STOPPED, "stopped");
    static double vectors[MOST * MOST];
    last = 0;
    assert_refused(todai_jacobi_vectors(&matrix, vectors, listener, &error),
                   has_lapack() ? TODA_STOPPED : TODA_ERROR_UNSUPPORTED, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_uniform_ring_has_cosines),
        cmocka_unit_test(vectors_are_orthonormal_and_solve_the_matrix),
        cmocka_unit_test(large_problems_report_often_and_stop)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
