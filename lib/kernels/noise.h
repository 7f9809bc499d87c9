/* The noise of a block's baths. */
#ifndef TODAI_KERNELS_NOISE_H
#define TODAI_KERNELS_NOISE_H

#include "kernels/block.h"
#include "kernels/vector.h"

enum { DRAWS = TODAI_DRAWS_AT_ONCE, SPARSE_DRAWS = TODAI_SPARSE_DRAWS * LANES };

/* Where a sparse source keeps one of its draws. A lane computes DRAWS in a row. */
INLINE uint64_t sparse_place(uint64_t draw)
{
    return draw / (DRAWS * LANES) * (DRAWS * LANES) + draw % DRAWS * LANES + draw / DRAWS % LANES;
}

/* Fills the baths' rows of noise with the draws around `draw`. */
void KERNEL(draw_noise)(todai_block_baths *baths, todai_generator generator, uint64_t draw);

#endif
