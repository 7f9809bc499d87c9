#include "algebra/general.h"

#include "algebra/lapack.h"
#include "core/memory.h"
#include "core/status.h"

toda_status todai_general_solve(int order, int sides, double *matrix, int *sign, const char *what,
                                toda_error *error)
{
    const size_t rows = (size_t)order;
    int *pivots = todai_allocate(rows, sizeof *pivots), info = 0;
    if (!pivots)
        return TODAI_OUT_OF_MEMORY(error, "a linear system");
    todai_lapack lapack;
    const toda_status status = todai_lapack_enter(&lapack, what, error);
    if (status == TODA_OK) {
        lapack.dgesv(&order, &sides, matrix, &order, pivots, matrix + rows * rows, &order, &info);
        todai_lapack_leave(&lapack);
        *sign = info == 0;
        for (size_t i = 0; i < rows; i++)
            if ((matrix[i * (rows + 1)] < 0) != (pivots[i] != (int)i + 1))
                *sign = -*sign;
    }
    todai_free(pivots);
    return status;
}

toda_status todai_general_eigenvalues(int order, double *matrix, double *real, double *imaginary,
                                      const char *what, toda_error *error)
{
    /* Enough for LAPACK's blocked reduction. */
    const int room = 66 * order + 4200, one = 1;
    double *work = todai_allocate((size_t)room, sizeof *work), unused;
    if (!work)
        return TODAI_OUT_OF_MEMORY(error, "the eigenvalues");
    int info = 0;
    todai_lapack lapack;
    const toda_status status = todai_lapack_enter(&lapack, what, error);
    if (status == TODA_OK) {
        lapack.dgeev("N", "N", &order, matrix, &order, real, imaginary, &unused, &one, &unused,
                     &one, work, &room, &info, 1, 1);
        todai_lapack_leave(&lapack);
    }
    todai_free(work);
    if (info)
        return TODAI_FAIL(error, TODA_ERROR_ACCURACY, "LAPACK's eigenvalues did not converge");
    return status;
}
