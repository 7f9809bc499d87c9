#include "reference/waves/gmres.h"

#include <string.h>

#include "reference/waves/vectors.h"

enum { DEPTH = TODAI_GMRES_DEPTH };

static void rotate(double *pair, double cosine, double sine)
{
    const double first = cosine * pair[0] + sine * pair[1];
    pair[1] = cosine * pair[1] - sine * pair[0];
    pair[0] = first;
}

void todai_gmres(todai_operator *apply, void *context, size_t count, double tolerance, double *side,
                 double *basis)
{
    const double size = todai_length(count, side);
    if (!(size > 0))
        return;
    double columns[DEPTH][DEPTH + 1], cosines[DEPTH], sines[DEPTH], weights[DEPTH + 1] = {size};
    memcpy(basis, side, count * sizeof *side);
    todai_stretch(count, basis, 1 / size);
    size_t used = 0;
    for (; used < DEPTH && fabs(weights[used]) > tolerance * size; used++) {
        double *next = basis + (used + 1) * count, *column = columns[used];
        apply(next - count, next, context);
        for (size_t i = 0; i <= used; i++) {
            column[i] = todai_inner(count, next, basis + i * count);
            todai_combine(count, next, next, -column[i], basis + i * count);
        }
        column[used + 1] = todai_length(count, next);
        if (column[used + 1] > 0)
            todai_stretch(count, next, 1 / column[used + 1]);
        for (size_t i = 0; i < used; i++)
            rotate(column + i, cosines[i], sines[i]);
        const double pivot = hypot(column[used], column[used + 1]);
        cosines[used] = column[used] / pivot;
        sines[used] = column[used + 1] / pivot;
        column[used] = pivot;
        rotate(weights + used, cosines[used], sines[used]);
    }
    memset(side, 0, count * sizeof *side);
    while (used-- > 0) {
        const double weight = weights[used] / columns[used][used];
        todai_combine(used, weights, weights, -weight, columns[used]);
        todai_combine(count, side, side, weight, basis + used * count);
    }
}
