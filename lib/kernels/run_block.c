/* Runs a block, and looks at the result. */
#include "kernels/passes.h"

/* Whether every entry is below 2, as dt p mostly is; or else below 1e154, so that the sum of their
 * squares is finite. */
INLINE bool is_moderate(const double *y, ptrdiff_t length)
{
    words any[2] = {as_words(load(y + length - LANES)), as_words(splat(0))};
    _Pragma("GCC unroll 2") for (ptrdiff_t at = 0; at + LANES < length; at += 2 * LANES)
        FOR_GROUP (u, 2) any[u] |= as_words(load(y + at + u * LANES));
    /* Only the top bit of the exponent counts. */
    if (all_below(as_vec((any[0] | any[1]) & as_words(splat(2))), 2))
        return true;
    vec squares[2] = {load(y + length - LANES) * load(y + length - LANES), splat(0)};
    for (ptrdiff_t at = 0; at + LANES < length; at += 2 * LANES)
        FOR_GROUP (u, 2)
            squares[u] += load(y + at + u * LANES) * load(y + at + u * LANES);
    return all_below(squares[0] + squares[1], INFINITY);
}

/* Check only the momenta for overflow; strains change only through them. */
bool KERNEL(looks_sound)(const todai_block *block, const todai_dynamics *dynamics)
{
    const ptrdiff_t length = block->rows * LANES;
    bool is_sound = is_moderate(block->state + block->stride, length);
    for (int k = 0; is_sound && k < dynamics->tangents; k++)
        is_sound = is_moderate(todai_block_array(block, dynamics, TODAI_TANGENTS) +
                                   (2 * k + 1) * block->stride,
                               length);
    return is_sound;
}

bool KERNEL(run_block)(const todai_block *block, const todai_run *run)
{
    assert(block->rows >= TODAI_FEWEST_BLOCK_ROWS && block->stride >= block->rows * LANES);
    assert(block->short_lanes >= 0 &&
           block->short_lanes < (block->layout == TODAI_FOLDED ? LANES : 1));
    assert(block->lanes.is_short + block->lanes.last_moves == (1 << LANES) - 1);
    assert(run->count > 0 && run->repeats > 0);
    assert(run->fused && run->fused == KERNEL(fused_number)(run->dynamics, run->is_bare));
    bathing prepared;
    const bool has_baths = block->baths && !run->is_bare;
    if (has_baths)
        KERNEL(prepare_baths)(&prepared, block, run);
    if (has_baths || !KERNEL(run_in_registers)(block, run))
        KERNEL(fused_runs)[run->fused](block, run, has_baths ? &prepared : NULL);
    return run->is_bare || KERNEL(looks_sound)(block, run->dynamics);
}

void KERNEL(fold_block)(const todai_block *block, double *folded, const double *plain)
{
    assert(block->layout == TODAI_FOLDED);
    const double *stretches[LANES];
    FOR_GROUP (lane, LANES)
        stretches[lane] = plain + todai_stretch_start(block, lane);
    const ptrdiff_t whole_rows = block->rows - (block->short_lanes > 0);
    ptrdiff_t row = 0;
    for (; row + LANES <= whole_rows; row += LANES) {
        vec square[LANES];
        FOR_GROUP (lane, LANES)
            square[lane] = load(stretches[lane] + row);
        transpose(square);
        FOR_GROUP (u, LANES)
            store(folded + (row + u) * LANES, square[u]);
    }
    for (; row < block->rows; row++)
        FOR_GROUP (lane, LANES)
            folded[row * LANES + lane] =
                row < whole_rows || lane >= block->short_lanes ? stretches[lane][row] : 0;
}

/* Unfolds `rows` one entry at a time. */
static void unfold_rows(const todai_block *block, const double *folded, todai_span rows,
                        todai_span wanted, double factor, double *plain)
{
    for (int lane = 0; rows.from < rows.to && lane < LANES; lane++) {
        const ptrdiff_t start = todai_stretch_start(block, lane);
        const todai_span stretch = {start, todai_stretch_start(block, lane + 1)};
        const todai_span part =
            todai_span_within(todai_span_from(todai_span_within(wanted, stretch), start), rows);
        for (ptrdiff_t row = part.from; row < part.to; row++)
            plain[start + row - wanted.from] = factor * folded[row * LANES + lane] + 0;
    }
}

/* Adding 0 clears the sign of a zero, which depends on the layout. */
void KERNEL(unfold_block)(const todai_block *block, const double *folded, todai_span wanted,
                          double factor, double *plain)
{
    assert(block->layout == TODAI_FOLDED && wanted.from >= 0 &&
           wanted.to <= todai_stretch_start(block, LANES));
    /* The rows that are wanted in every lane. */
    const ptrdiff_t whole_rows = block->rows - (block->short_lanes > 0);
    const ptrdiff_t first = todai_clamp(wanted.from, 0, whole_rows);
    const ptrdiff_t end =
        todai_clamp(wanted.to - todai_stretch_start(block, LANES - 1), first, whole_rows);
    ptrdiff_t starts[LANES], row = first;
    FOR_GROUP (lane, LANES)
        starts[lane] = todai_stretch_start(block, lane) - wanted.from;
    for (; row + LANES <= end; row += LANES) {
        vec square[LANES];
        FOR_GROUP (u, LANES)
            square[u] = splat(factor) * load(folded + (row + u) * LANES) + splat(0);
        transpose(square);
        FOR_GROUP (lane, LANES)
            store(plain + (starts[lane] + row), square[lane]);
    }
    unfold_rows(block, folded, (todai_span){0, first}, wanted, factor, plain);
    unfold_rows(block, folded, (todai_span){row, block->rows}, wanted, factor, plain);
}
