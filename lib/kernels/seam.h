/* Where a block's last row meets its first: the ends of the chain, and of each lane's stretch. */
#ifndef TODAI_KERNELS_SEAM_H
#define TODAI_KERNELS_SEAM_H

#include "kernels/block.h"
#include "kernels/vector.h"

/* See todai_seam_lanes. */
typedef struct seam {
    vec closure;
    lane_mask is_short, has_next, has_before, first_moves, last_moves, has_last_bond, ends_chain;
    ptrdiff_t last; /* where the last row starts */
    bool has_members, is_in_order;
} seam;

INLINE seam seam_of(const todai_block *block, double closure)
{
    const todai_seam_lanes *lanes = &block->lanes;
    return (seam){.is_short = lanes_of_bits(lanes->is_short),
                  .has_next = lanes_of_bits(lanes->has_next),
                  .has_before = lanes_of_bits(lanes->has_before),
                  .first_moves = lanes_of_bits(lanes->first_moves),
                  .last_moves = lanes_of_bits(lanes->last_moves),
                  .has_last_bond = lanes_of_bits(lanes->has_last_bond),
                  .ends_chain = lanes_of_bits(lanes->ends_chain),
                  .closure = only(lanes_of_bits(lanes->ends_chain), splat(closure)),
                  .last = (block->rows - 1) * LANES,
                  .has_members = block->layout == TODAI_CHAIN_IN_EACH_LANE,
                  .is_in_order = block->layout == TODAI_IN_SITE_ORDER};
}

INLINE vec splat_lane(vec v, ptrdiff_t lane)
{
    double lanes[LANES];
    store(lanes, v);
    return splat(lanes[lane]);
}

/* The rest are not for a block in site order. */

/* What follows each lane's stretch, from the first row. */
INLINE vec after_seam(const seam *ends, vec first)
{
    return only(ends->has_next, ends->has_members ? first : rotated_ahead(first));
}

/* What comes before each lane's stretch, from the last two rows. */
INLINE vec before_seam(const seam *ends, vec second_last, vec last)
{
    const vec final = choose(ends->is_short, second_last, last);
    return only(ends->has_before, ends->has_members ? final : rotated_behind(final));
}

/* The differences across the bonds of the last two rows, from the values of their particles and of
 * the first row's. Displacements are `closed` by the length of the chain. */
INLINE void seam_differences(const seam *ends, bool closed, vec first, vec second_last, vec last,
                             vec differences[2])
{
    const vec next = after_seam(ends, first);
    differences[0] = choose(ends->is_short, next, last) - second_last;
    differences[1] = only(ends->has_last_bond, closed ? next - last + ends->closure : next - last);
}

#endif
