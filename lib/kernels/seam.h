/* Where a block's last row meets its first: the ends of the chain, and of each lane's stretch. */
#ifndef TODAI_KERNELS_SEAM_H
#define TODAI_KERNELS_SEAM_H

#include "kernels/block.h"
#include "kernels/vector.h"

typedef struct seam {
    lane_mask is_short;   /* the lanes without a last row */
    lane_mask has_next;   /* those whose last bond leads to an entry */
    lane_mask has_before; /* those whose first entry has a bond before it */
    lane_mask first_moves, last_moves, has_last_bond;
    vec closure;
    ptrdiff_t last; /* where the last row starts */
    bool has_members;
} seam;

/* All lanes, or all but those that hold a chain's first entry, or its last. */
INLINE lane_mask all_but_first(const todai_block *block, bool leaves_out)
{
    return lanes_within(!leaves_out ? 0 : block->has_members ? LANES : 1, LANES);
}

INLINE int lanes_before_last(const todai_block *block, bool leaves_out)
{
    return !leaves_out ? LANES : block->has_members ? 0 : LANES - 1;
}

INLINE seam seam_of(const todai_block *block, double closure)
{
    return (seam){.is_short = lanes_within(0, block->short_lanes),
                  .has_next = lanes_within(0, lanes_before_last(block, !block->wraps)),
                  .has_before = all_but_first(block, !block->wraps),
                  .first_moves = all_but_first(block, block->has_wall),
                  .last_moves = lanes_within(block->short_lanes, LANES),
                  .has_last_bond = lanes_within(block->short_lanes,
                                                lanes_before_last(block, block->has_free_end)),
                  .closure = keep_lanes(splat(closure), lanes_before_last(block, true), LANES),
                  .last = (block->rows - 1) * LANES,
                  .has_members = block->has_members};
}

/* What follows each lane's stretch, from the first row. */
INLINE vec after_seam(const seam *ends, vec first)
{
    return only(ends->has_next, ends->has_members ? first : ahead(first, first));
}

/* What comes before each lane's stretch, from the last two rows. */
INLINE vec before_seam(const seam *ends, vec second_last, vec last)
{
    const vec final = choose(ends->is_short, second_last, last);
    return only(ends->has_before, ends->has_members ? final : behind(final, final));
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
