/* The _work calls are used because the others allocate, and print if that fails. */
#include "modes/eigen.h"

#include <lapacke.h>
#include <math.h>

#include "core/memory.h"
#include "core/status.h"

static toda_status check_entries(size_t count, const double *diagonal, const double *beside,
                                 toda_error *error)
{
    for (size_t i = 0; i < count; i++)
        if (!(fabs(diagonal[i]) + fabs(beside[i]) < 1e300))
            return TODAI_FAIL(error, TODA_ERROR_LIMIT, "an entry of the chain's matrix overflows");
    return TODA_OK;
}

static toda_status outcome(lapack_int info, toda_error *error)
{
    if (info)
        return TODAI_FAIL(error, TODA_ERROR_ACCURACY, "LAPACK's eigensolver failed with code %d",
                          (int)info);
    return TODA_OK;
}

toda_status todai_jacobi_vectors(size_t count, bool ring, double *diagonal, double *beside,
                                 double *vectors, toda_error *error)
{
    TODAI_TRY(check_entries(count, diagonal, beside, error));
    const lapack_int n = (lapack_int)count;
    const lapack_int reals = 1 + 70 * n + (ring ? 2 : 1) * n * n, integers = 3 + 5 * n;
    double *work = todai_allocate((size_t)reals + (size_t)integers, sizeof *work);
    if (!work)
        return TODAI_OUT_OF_MEMORY(error, "the modes");
    lapack_int *integer_work = (lapack_int *)(work + reals), info;
    if (ring) {
        for (size_t i = 0; i < count; i++) {
            const size_t j = (i + 1) % count;
            vectors[i * count + i] += diagonal[i];
            vectors[i * count + j] += beside[i];
            vectors[j * count + i] += beside[i];
        }
        info = LAPACKE_dsyevd_work(LAPACK_COL_MAJOR, 'V', 'L', n, vectors, n, diagonal, work, reals,
                                   integer_work, integers);
    } else {
        info = LAPACKE_dstevd_work(LAPACK_COL_MAJOR, 'V', n, diagonal, beside, vectors, n, work,
                                   reals, integer_work, integers);
    }
    todai_free(work);
    return outcome(info, error);
}

/* Taking rows from the two ends in turn puts neighbours on a ring at most two apart. */
static size_t zigzag(size_t i, size_t count)
{
    return 2 * i < count ? 2 * i : 2 * (count - 1 - i) + 1;
}

toda_status todai_jacobi_ring_values(size_t count, double *diagonal, const double *beside,
                                     toda_error *error)
{
    enum { BANDS = 3, WORK = 3 };
    TODAI_TRY(check_entries(count, diagonal, beside, error));
    double *bands = todai_allocate((BANDS + WORK) * count, sizeof *bands);
    if (!bands)
        return TODAI_OUT_OF_MEMORY(error, "the Lax matrix");
    for (size_t i = 0; i < count; i++) {
        const size_t here = zigzag(i, count), next = zigzag((i + 1) % count, count);
        const size_t column = here < next ? here : next, band = here + next - 2 * column;
        bands[BANDS * here] += diagonal[i];
        bands[BANDS * column + band] += band ? beside[i] : 2 * beside[i];
    }
    double unused;
    const lapack_int info =
        LAPACKE_dsbev_work(LAPACK_COL_MAJOR, 'N', 'L', (lapack_int)count, BANDS - 1, bands, BANDS,
                           diagonal, &unused, 1, bands + BANDS * count);
    todai_free(bands);
    return outcome(info, error);
}
