/* The routines that we take from LAPACK, by their Fortran interface, which every provider has. */
#ifndef TODAI_ALGEBRA_LAPACK_H
#define TODAI_ALGEBRA_LAPACK_H

#include <stddef.h>
#include <toda/status.h>

/* Fortran passes the length of each text after the other arguments. */
typedef void todai_dsyevd(const char *job, const char *triangle, const int *order, double *matrix,
                          const int *rows, double *values, double *work, const int *work_count,
                          int *integers, const int *integer_count, int *info, size_t, size_t);
typedef void todai_dstevd(const char *job, const int *order, double *diagonal, double *beside,
                          double *vectors, const int *rows, double *work, const int *work_count,
                          int *integers, const int *integer_count, int *info, size_t);
typedef void todai_dgbtf2(const int *rows, const int *columns, const int *below, const int *above,
                          double *bands, const int *band_rows, int *pivots, int *info);
typedef void todai_dgbtrs(const char *transpose, const int *order, const int *below,
                          const int *above, const int *sides, const double *bands,
                          const int *band_rows, const int *pivots, double *solutions,
                          const int *rows, int *info, size_t);
typedef void todai_dgesv(const int *order, const int *sides, double *matrix, const int *rows,
                         int *pivots, double *solutions, const int *solution_rows, int *info);
typedef void todai_dgeev(const char *left_job, const char *right_job, const int *order,
                         double *matrix, const int *rows, double *real, double *imaginary,
                         double *left, const int *left_rows, double *right, const int *right_rows,
                         double *work, const int *work_count, int *info, size_t, size_t);

typedef struct todai_lapack {
    todai_dsyevd *dsyevd;
    todai_dstevd *dstevd;
    todai_dgbtf2 *dgbtf2;
    todai_dgbtrs *dgbtrs;
    todai_dgesv *dgesv;
    todai_dgeev *dgeev;
    int host_threads; /* the provider's setting, to be put back */
} todai_lapack;

/* Every use of the routines lies between these two calls, and should be short: threads take turns.
 * `what` starts the message if there is no LAPACK. */
toda_status todai_lapack_enter(todai_lapack *lapack, const char *what, toda_error *error);
void todai_lapack_leave(const todai_lapack *lapack);

#endif
