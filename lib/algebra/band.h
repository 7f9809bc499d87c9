/* A Jacobi matrix or ring as a symmetric band matrix. */
#ifndef TODAI_ALGEBRA_BAND_H
#define TODAI_ALGEBRA_BAND_H

#include "algebra/jacobi.h"

/* Entry k of column j lies k rows below the diagonal. The last is room for one more band. */
typedef double todai_band_column[4];

typedef struct todai_band {
    todai_band_column *columns; /* with a few columns of zeros past the end; the caller frees it */
    double scale;               /* the matrix is this times the band, whose entries are below 1 */
} todai_band;

/* Where row i of the matrix lies in the band. Taking a ring's rows from its two ends in turn puts
 * neighbours at most two apart. */
static inline size_t todai_band_row(const todai_jacobi *matrix, size_t i)
{
    if (!matrix->ring)
        return i;
    return 2 * i < matrix->count ? 2 * i : 2 * (matrix->count - 1 - i) + 1;
}

toda_status todai_band_of(const todai_jacobi *matrix, todai_band *band, toda_error *error);

#endif
