#include "algebra/band.h"

#include <math.h>

#include "core/memory.h"

toda_status todai_band_of(const todai_jacobi *matrix, todai_band *band, toda_error *error)
{
    enum { SPARE_COLUMNS = 4 };
    const size_t count = matrix->count;
    double largest = 1e-300;
    for (size_t i = 0; i < count; i++) {
        const double size = fabs(matrix->diagonal[i]) + 2 * fabs(matrix->beside[i]);
        if (!(size < 1e300))
            return TODAI_FAIL(error, TODA_ERROR_LIMIT, "an entry of the chain's matrix overflows");
        largest = fmax(largest, size);
    }
    band->scale = ldexp(2, ilogb(largest));
    band->columns = todai_allocate(count + SPARE_COLUMNS, sizeof *band->columns);
    if (!band->columns)
        return TODAI_OUT_OF_MEMORY(error, "the chain's matrix");
    for (size_t i = 0; i < count; i++) {
        const size_t here = todai_band_row(matrix, i);
        const size_t next = todai_band_row(matrix, (i + 1) % count);
        const size_t column = here < next ? here : next, below = here + next - 2 * column;
        band->columns[here][0] += matrix->diagonal[i] / band->scale;
        /* A ring of one row joins it to itself on both sides. */
        if (matrix->ring || i + 1 < count)
            band->columns[column][below] += (below ? 1 : 2) * matrix->beside[i] / band->scale;
    }
    return TODA_OK;
}
