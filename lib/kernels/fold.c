/* Moves a chain into and out of the folded layout. */
#include "kernels/vector.h"

/* The last block overlaps the one before it where the rows are no multiple of the lanes. */
INLINE ptrdiff_t block_at(ptrdiff_t row, ptrdiff_t rows)
{
    return row + LANES > rows ? rows - LANES : row;
}

void KERNEL(fold)(double *folded, ptrdiff_t rows, const double *plain)
{
    for (ptrdiff_t next = 0; next < rows; next += LANES) {
        const ptrdiff_t row = block_at(next, rows);
        vec block[LANES];
        UNROLLED
        for (int lane = 0; lane < LANES; lane++)
            block[lane] = load(plain + lane * rows + row);
        transpose(block);
        UNROLLED
        for (int i = 0; i < LANES; i++)
            store(folded + (row + i) * LANES, block[i]);
    }
}

static void store_within(double *plain, ptrdiff_t at, vec v, todai_span wanted)
{
    const todai_span part = todai_span_within((todai_span){at, at + LANES}, wanted);
    double lanes[LANES];
    store(lanes, v);
    for (ptrdiff_t i = part.from; i < part.to; i++)
        plain[i] = lanes[i - at];
}

void KERNEL(unfold)(double *plain, todai_span wanted, const double *folded, ptrdiff_t rows)
{
    for (ptrdiff_t next = 0; next < rows; next += LANES) {
        const ptrdiff_t row = block_at(next, rows);
        vec block[LANES];
        UNROLLED
        for (int i = 0; i < LANES; i++)
            block[i] = load(folded + (row + i) * LANES);
        transpose(block);
        UNROLLED
        for (int lane = 0; lane < LANES; lane++) {
            const ptrdiff_t at = lane * rows + row;
            if (at >= wanted.from && at + LANES <= wanted.to)
                store(plain + at, block[lane]);
            else if (at + LANES > wanted.from && at < wanted.to)
                store_within(plain, at, block[lane], wanted);
        }
    }
}
