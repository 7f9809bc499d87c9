/* Plane rotations make the band tridiagonal, and the QR iteration then makes it diagonal. LAPACK
 * does the same in one call, which takes up to a minute here and cannot be stopped. */
#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "algebra/band.h"
#include "core/memory.h"

/* Entries are scaled to about 1, so a square below this is far under rounding. */
#define NEGLIGIBLE_SQUARE 1e-200

/* The share of the time that the rotations take. */
#define ROTATING 0.5

typedef struct rotation {
    double c, s;
} rotation;

static void rotate(rotation by, double *x, double *y)
{
    const double first = by.c * *x + by.s * *y;
    *y = by.c * *y - by.s * *x;
    *x = first;
}

/* Zeroes the entry in row p + 1 of `column` by rotating rows and columns p and p + 1. That puts an
 * entry in row p + 3 of column p, just outside the band. */
static void clear_entry(todai_band_column *a, size_t column, size_t p)
{
    double *kept = &a[column][p - column], *cleared = kept + 1;
    const double square = *kept * *kept + *cleared * *cleared;
    if (square < NEGLIGIBLE_SQUARE) {
        *cleared = 0;
        return;
    }
    const double length = sqrt(square);
    const rotation by = {*kept / length, *cleared / length};
    *kept = length;
    *cleared = 0;
    if (column + 1 < p)
        rotate(by, &a[p - 1][1], &a[p - 1][2]);
    /* Written as a transfer between the diagonal entries, which keeps their sum. */
    const double gap = by.s * (a[p + 1][0] - a[p][0]) + 2 * by.c * a[p][1];
    a[p][0] += by.s * gap;
    a[p + 1][0] -= by.s * gap;
    a[p][1] = by.c * gap - a[p][1];
    rotate(by, &a[p][2], &a[p + 1][1]);
    rotate(by, &a[p][3], &a[p + 1][2]);
}

static toda_status make_tridiagonal(todai_band_column *a, size_t count, todai_listener listener,
                                    toda_error *error)
{
    for (size_t j = 0; j + 2 < count; j++) {
        for (size_t column = j, p = j + 1; p + 1 < count && a[column][p + 1 - column] != 0;
             column = p, p += 2)
            clear_entry(a, column, p);
        const double left = 1 - (double)j / (double)count;
        TODAI_TRY(todai_report(listener, ROTATING * (1 - left * left), error));
    }
    return TODA_OK;
}

/* One QR step on rows `top` to `bottom`, shifted by the eigenvalue of the last 2 by 2 block that is
 * nearer its last entry. Entry 1 of each column holds the square of the entry beside the diagonal.
 * Carrying squares of the cosine, sine and pivot avoids all square roots. */
static void shifted_step(todai_band_column *a, size_t top, size_t bottom)
{
    const double half_gap = (a[bottom - 1][0] - a[bottom][0]) / 2, last = a[bottom - 1][1];
    const double shift =
        a[bottom][0] - last / (half_gap + copysign(sqrt(half_gap * half_gap + last), half_gap));
    double cosine2 = 1, sine2 = 0, gamma = a[top][0] - shift, pivot2 = gamma * gamma;
    for (size_t i = top; i < bottom; i++) {
        const double beside2 = a[i][1], length2 = pivot2 + beside2;
        const double old_cosine2 = cosine2, old_gamma = gamma, next = a[i + 1][0];
        if (i > top)
            a[i - 1][1] = sine2 * length2;
        cosine2 = pivot2 / length2;
        sine2 = beside2 / length2;
        gamma = cosine2 * (next - shift) - sine2 * old_gamma;
        a[i][0] = old_gamma + (next - gamma);
        pivot2 = cosine2 > NEGLIGIBLE_SQUARE ? gamma * gamma / cosine2 : old_cosine2 * beside2;
    }
    a[bottom - 1][1] = sine2 * pivot2;
    a[bottom][0] = gamma + shift;
}

static toda_status make_diagonal(todai_band_column *a, size_t count, todai_listener listener,
                                 toda_error *error)
{
    /* An eigenvalue takes about two steps, but a cluster gives up its members in any order. */
    size_t steps_left = 30 * count;
    /* No shift can resolve a coupling below the spacing of the diagonal's doubles. */
    const double split = DBL_EPSILON * DBL_EPSILON / 4;
    for (size_t i = 0; i < count; i++)
        a[i][1] *= a[i][1];
    for (size_t bottom = count - 1; bottom > 0; bottom--) {
        while (a[bottom - 1][1] > split) {
            if (steps_left-- == 0)
                return TODAI_FAIL(error, TODA_ERROR_ACCURACY, "an eigenvalue did not converge");
            size_t top = bottom - 1;
            while (top > 0 && a[top - 1][1] > split)
                top--;
            shifted_step(a, top, bottom);
        }
        const double left = (double)bottom / (double)count;
        TODAI_TRY(todai_report(listener, 1 - (1 - ROTATING) * left * left, error));
    }
    return TODA_OK;
}

static int rising(const void *one, const void *other)
{
    const double x = *(const double *)one, y = *(const double *)other;
    return (x > y) - (x < y);
}

toda_status todai_jacobi_values(const todai_jacobi *matrix, double *values, todai_listener listener,
                                toda_error *error)
{
    todai_band band;
    TODAI_TRY(todai_band_of(matrix, &band, error));
    toda_status status = make_tridiagonal(band.columns, matrix->count, listener, error);
    if (status == TODA_OK)
        status = make_diagonal(band.columns, matrix->count, listener, error);
    if (status == TODA_OK) {
        for (size_t i = 0; i < matrix->count; i++)
            values[i] = band.scale * band.columns[i][0];
        qsort(values, matrix->count, sizeof *values, rising);
    }
    todai_free(band.columns);
    return status;
}
