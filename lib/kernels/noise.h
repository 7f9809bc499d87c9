/* The noise of a block's baths. */
#ifndef TODAI_KERNELS_NOISE_H
#define TODAI_KERNELS_NOISE_H

#include "kernels/block.h"
#include "kernels/vector.h"

/* Fills the baths' rows of noise with the draws around `draw`. */
void KERNEL(draw_noise)(todai_block_baths *baths, todai_generator generator, uint64_t draw);

#endif
