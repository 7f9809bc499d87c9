#include "steppers/methods/tiled/folded.h"

#include <string.h>

static ptrdiff_t start_of(const todai_tile *tile)
{
    return tile->segment.medium.bonds.from < 0 ? -TODAI_WINDOW_ALIGNMENT : 0;
}

static bool fold(todai_folded *chain, const todai_tile *tile)
{
    const todai_kernels *kernels = tile->segment.kernels;
    const ptrdiff_t start = start_of(tile), block = 4 * (ptrdiff_t)kernels->lanes;
    const ptrdiff_t rows = (tile->segment.count - start + block - 1) / block * 4;
    if (rows < TODAI_FEWEST_ROWS)
        return false;
    *chain = (todai_folded){tile->segment.medium, rows, tile->work[0], tile->work[1]};
    chain->medium.bonds = todai_span_from(chain->medium.bonds, start);
    chain->medium.particles = todai_span_from(chain->medium.particles, start);
    kernels->fold(chain->x, rows, tile->in[0] + start);
    kernels->fold(chain->y, rows, tile->in[1] + start);
    return true;
}

static void unfold(const todai_folded *chain, const todai_tile *tile)
{
    const ptrdiff_t start = start_of(tile);
    const todai_span own = todai_span_from(tile->own, start);
    tile->segment.kernels->unfold(tile->out[0] + start, own, chain->x, chain->rows);
    tile->segment.kernels->unfold(tile->out[1] + start, own, chain->y, chain->rows);
    /* Plain sweeps expect zeros before a work array, where the seams were. */
    const size_t seam = TODAI_SPARE_ROWS * (size_t)tile->segment.kernels->lanes;
    memset(chain->x - seam, 0, seam * sizeof(double));
    memset(chain->y - seam, 0, seam * sizeof(double));
}

bool todai_folded_runge_kutta(const todai_fused_tableau *tableau, todai_tile *tile, int steps)
{
    enum { WORTH_FOLDING = 4 };
    todai_folded chain;
    if (!tile->segment.kernels->has_few_registers ||
        tile->segment.medium.law.kind == TODAI_LAW_TODA || steps < WORTH_FOLDING ||
        !fold(&chain, tile))
        return false;
    for (int step = 0; step < steps; step++)
        tile->segment.kernels->folded_runge_kutta(&chain, tableau);
    unfold(&chain, tile);
    return true;
}
