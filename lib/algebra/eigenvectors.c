/* A small matrix goes to LAPACK whole. A large one would keep it for many seconds, with no way to
 * stop, so its vectors are found one by one, by inverse iteration on the band. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "algebra/band.h"
#include "algebra/lapack.h"
#include "core/memory.h"
#include "core/random.h"
#include "kernels/analysis/analysis.h"

/* The reference LAPACK, which is the slowest, takes about half a second at this order. */
enum { LARGEST_WHOLE = 512 };

static const char WHAT[] = "the modes of an unequal chain";

/* The matrix is dense and in `vectors`, unless `line` gives it. */
static int solve_whole(const todai_lapack *lapack, size_t count, const todai_jacobi *line,
                       double *vectors, double *work, int reals, int integers)
{
    const int n = (int)count;
    double *values = work + reals, *beside = values + count;
    int *integer_work = (int *)(beside + count), info;
    if (line) {
        memcpy(values, line->diagonal, count * sizeof *values);
        memcpy(beside, line->beside, count * sizeof *beside);
        lapack->dstevd("V", &n, values, beside, vectors, &n, work, &reals, integer_work, &integers,
                       &info, 1);
    } else {
        lapack->dsyevd("V", "L", &n, vectors, &n, values, work, &reals, integer_work, &integers,
                       &info, 1, 1);
    }
    return info;
}

/* `values` may be NULL. */
static toda_status call_lapack(size_t count, const todai_jacobi *line, double *vectors,
                               double *values, toda_error *error)
{
    /* The least work space that LAPACK documents, and 64 columns for its blocked code. */
    const int n = (int)count;
    const int reals = 1 + 70 * n + (line ? 1 : 2) * n * n, integers = 3 + 5 * n;
    double *work = todai_allocate((size_t)reals + 2 * count + (size_t)integers, sizeof *work);
    if (!work)
        return TODAI_OUT_OF_MEMORY(error, "the modes");
    todai_lapack lapack;
    toda_status status = todai_lapack_enter(&lapack, WHAT, error);
    if (status == TODA_OK) {
        const int info = solve_whole(&lapack, count, line, vectors, work, reals, integers);
        todai_lapack_leave(&lapack);
        if (info)
            status = TODAI_FAIL(error, TODA_ERROR_ACCURACY,
                                "LAPACK's eigensolver failed with code %d", info);
    }
    if (values)
        memcpy(values, work + reals, count * sizeof *values);
    todai_free(work);
    return status;
}

toda_status todai_symmetric_vectors(size_t count, double *matrix, double *values, toda_error *error)
{
    return call_lapack(count, NULL, matrix, values, error);
}

static toda_status find_whole(const todai_jacobi *matrix, double *vectors, toda_error *error)
{
    const size_t count = matrix->count;
    for (size_t i = 0; matrix->ring && i < count; i++) {
        const size_t j = (i + 1) % count;
        vectors[i * count + i] += matrix->diagonal[i];
        vectors[i * count + j] += matrix->beside[i];
        vectors[j * count + i] += matrix->beside[i];
    }
    return call_lapack(count, matrix->ring ? NULL : matrix, vectors, NULL, error);
}

/* LAPACK stores a band's factors by columns, with the diagonal in row DIAGONAL. */
enum { WIDTH = 2, DIAGONAL = 2 * WIDTH, FACTOR_ROWS = 3 * WIDTH + 1 };

/* Rounding mixes two vectors by about 1e-16 over the distance of their eigenvalues. Those closer
 * than this are made orthogonal by hand, so the rest are so to about 1e-13. */
#define NEIGHBOURLY 1e-3

typedef struct iteration {
    const todai_jacobi *matrix;
    todai_band band;
    double *values, *factors, *vectors;
    int *pivots;
} iteration;

static void factorise_shifted(const todai_lapack *lapack, const iteration *it, double shift)
{
    const size_t count = it->matrix->count;
    memset(it->factors, 0, (count + WIDTH) * FACTOR_ROWS * sizeof *it->factors);
    for (size_t j = 0; j < count; j++) {
        double *diagonal = it->factors + j * FACTOR_ROWS + DIAGONAL;
        *diagonal = it->band.columns[j][0] - shift;
        for (size_t k = 1; k <= WIDTH; k++)
            diagonal[k] = diagonal[k * FACTOR_ROWS - k] = it->band.columns[j][k];
    }
    const int n = (int)count, width = WIDTH;
    int zero_pivot;
    lapack->dgbtf2(&n, &n, &width, &width, it->factors, &(int){FACTOR_ROWS}, it->pivots,
                   &zero_pivot);
    /* The matrix is singular on purpose. A pivot of the size of rounding serves as well as 0. */
    for (size_t j = 0; j < count; j++) {
        double *pivot = it->factors + j * FACTOR_ROWS + DIAGONAL;
        *pivot = copysign(fmax(fabs(*pivot), DBL_EPSILON), *pivot);
    }
}

/* Takes vectors `from` to k - 1 out of vector k, and gives it length 1. */
static void orthonormalise(const iteration *it, size_t from, size_t k)
{
    const size_t count = it->matrix->count;
    const todai_analysis *kernels = todai_analysis_for(TODA_KERNEL_AUTO);
    double *vector = it->vectors + k * count;
    for (size_t j = from; j < k; j++) {
        const double *other = it->vectors + j * count;
        kernels->add_multiple(vector, -kernels->dot(vector, other, (ptrdiff_t)count), other,
                              (ptrdiff_t)count);
    }
    const double scale = 1 / sqrt(kernels->dot(vector, vector, (ptrdiff_t)count));
    for (size_t i = 0; i < count; i++)
        vector[i] *= scale;
}

static toda_status find_vector(const iteration *it, size_t from, size_t k, double shift,
                               toda_error *error)
{
    /* Each solve multiplies a distant vector's share by rounding over the distance. */
    enum { SOLVES = 3 };
    const size_t count = it->matrix->count;
    const int n = (int)count, width = WIDTH;
    double *vector = it->vectors + k * count;
    for (size_t i = 0; i < count; i++)
        vector[i] = todai_random_unit(todai_random_mix(k * count + i)) - 0.5;
    todai_lapack lapack;
    TODAI_TRY(todai_lapack_enter(&lapack, WHAT, error));
    factorise_shifted(&lapack, it, shift);
    for (int solve = 0, info; solve < SOLVES; solve++) {
        lapack.dgbtrs("N", &n, &width, &width, &(int){1}, it->factors, &(int){FACTOR_ROWS},
                      it->pivots, vector, &n, &info, 1);
        orthonormalise(it, from, k);
    }
    todai_lapack_leave(&lapack);
    orthonormalise(it, from, k);
    return TODA_OK;
}

/* The eigenvalues take about this share of the time. */
#define VALUES_SHARE 0.1

static int report_values(double fraction, void *context)
{
    return todai_report(*(const todai_listener *)context, VALUES_SHARE * fraction, NULL) != TODA_OK;
}

static toda_status iterate(const iteration *it, todai_listener listener, toda_error *error)
{
    const size_t count = it->matrix->count;
    TODAI_TRY(todai_jacobi_values(it->matrix, it->values,
                                  (todai_listener){report_values, &listener}, error));
    double shift = -INFINITY;
    for (size_t k = 0, from = 0; k < count; k++) {
        /* Equal shifts would favour the same vector again and again. */
        shift = fmax(it->values[k] / it->band.scale, shift + 2 * DBL_EPSILON);
        while (it->values[k] - it->values[from] > NEIGHBOURLY * it->band.scale)
            from++;
        TODAI_TRY(find_vector(it, from, k, shift, error));
        TODAI_TRY(todai_report(
            listener, VALUES_SHARE + (1 - VALUES_SHARE) * (double)(k + 1) / (double)count, error));
    }
    for (double *vector = it->vectors; vector < it->vectors + count * count; vector += count) {
        memcpy(it->values, vector, count * sizeof *vector);
        for (size_t i = 0; i < count; i++)
            vector[i] = it->values[todai_band_row(it->matrix, i)];
    }
    return TODA_OK;
}

static toda_status find_singly(iteration *it, todai_listener listener, toda_error *error)
{
    const size_t count = it->matrix->count, factor_count = (count + WIDTH) * FACTOR_ROWS;
    it->values = todai_allocate(2 * count + factor_count, sizeof *it->values);
    if (!it->values)
        return TODAI_OUT_OF_MEMORY(error, "the modes");
    it->factors = it->values + count;
    it->pivots = (int *)(it->factors + factor_count);
    const toda_status status = iterate(it, listener, error);
    todai_free(it->values);
    return status;
}

toda_status todai_jacobi_vectors(const todai_jacobi *matrix, double *vectors,
                                 todai_listener listener, toda_error *error)
{
    iteration it = {.matrix = matrix, .vectors = vectors};
    TODAI_TRY(todai_band_of(matrix, &it.band, error));
    const toda_status status = matrix->count <= LARGEST_WHOLE ? find_whole(matrix, vectors, error)
                                                              : find_singly(&it, listener, error);
    todai_free(it.band.columns);
    return status;
}
