/* Verlet on a short polynomial chain that stays in registers, with the bits of the fused pass.
 *
 * A step of such a chain waits for the one before, so all that is irregular is kept off that path.
 * A short lane repeats the next lane's first entry in its last row, every lane follows the bond
 * before its first entry by itself, and a bond that must not pull has coefficients of zero. */
#include "kernels/passes.h"
#include "kernels/shape.h"

/* Enough for 64 particles between walls on 4 lanes, and for 128 on 8. */
enum { MOST_ROWS = 17 };

INLINE polynomial only_in(lane_mask lanes, polynomial law)
{
    law.factor = only(lanes, law.factor);
    FOR_GROUP (i, TODAI_SHAPE_TERMS)
        law.c[i] = only(lanes, law.c[i]);
    return law;
}

/* One lane has no such kernels. */
__attribute__((unused)) INLINE void take_steps(todai_shape shape, int rows,
                                               const todai_block *block, const todai_run *run)
{
    const seam ends = seam_of(block, 0);
    const unsigned is_short = block->lanes.is_short;
    const lane_mask follows_short = lanes_of_bits(is_short << 1);
    const polynomial law = polynomial_of(shape, run->dynamics->bond, run->moves->kick);
    const polynomial before_law = only_in(ends.has_before, law),
                     wall_law = only_in(ends.first_moves, law),
                     last_law = only_in(lanes_of_bits(block->lanes.has_last_bond | is_short), law);
    const int last = rows - 1;
    double *const strains = block->state, *const momenta = strains + block->stride;
    vec x[MOST_ROWS], y[MOST_ROWS];
    FOR_GROUP (j, rows)
        x[j] = load(strains + j * LANES), y[j] = load(momenta + j * LANES);
    vec before = rotated_behind(choose(ends.is_short, x[last - 1], x[last]));
    x[last] = choose(ends.is_short, rotated_ahead(x[0]), x[last]);
    y[last] = choose(ends.is_short, rotated_ahead(y[0]), y[last]);
    for (uint64_t steps = run->repeats; steps; steps--) {
        const vec after = only(ends.has_next, rotated_ahead(choose(follows_short, y[1], y[0])));
        before += y[0] - rotated_behind(choose(ends.is_short, y[last - 1], y[last]));
        vec left = shape_slope(shape, before_law, before);
        FOR_GROUP (j, rows) {
            x[j] += (j < last ? y[j + 1] : after) - y[j];
            const vec slope = shape_slope(shape, j < last ? law : last_law, x[j]);
            y[j] += (j ? slope : shape_slope(shape, wall_law, x[0])) - left;
            left = slope;
        }
    }
    x[last] = only(ends.has_last_bond, x[last]);
    y[last] = only(ends.last_moves, y[last]);
    FOR_GROUP (j, rows)
        store(strains + j * LANES, x[j]), store(momenta + j * LANES, y[j]);
}

// clang-format off
#define EACH_COUNT(CALL, name, shape)                                                              \
    CALL(name, shape, 3) CALL(name, shape, 4) CALL(name, shape, 5) CALL(name, shape, 6)            \
    CALL(name, shape, 7) CALL(name, shape, 8) CALL(name, shape, 9) CALL(name, shape, 10)           \
    CALL(name, shape, 11) CALL(name, shape, 12) CALL(name, shape, 13) CALL(name, shape, 14)        \
    CALL(name, shape, 15) CALL(name, shape, 16) CALL(name, shape, 17)
// clang-format on
#define EACH_KERNEL(CALL)                                                                          \
    EACH_COUNT(CALL, alpha, TODAI_SHAPE_ALPHA)                                                     \
    EACH_COUNT(CALL, beta, TODAI_SHAPE_BETA)                                                       \
    EACH_COUNT(CALL, alpha_beta, TODAI_SHAPE_ALPHA_BETA)                                           \
    EACH_COUNT(CALL, odd_septic, TODAI_SHAPE_ODD_SEPTIC)
#define DEFINE(name, shape, rows)                                                                  \
    static void name##_##rows(const todai_block *block, const todai_run *run)                      \
    {                                                                                              \
        take_steps(shape, rows, block, run);                                                       \
    }
#define LIST(name, shape, rows) [shape][rows] = name##_##rows,

#if defined(TODAI_SET_PORTABLE)
#undef EACH_KERNEL
#define EACH_KERNEL(CALL)
#endif

EACH_KERNEL(DEFINE)

bool KERNEL(run_in_registers)(const todai_block *block, const todai_run *run)
{
    static void (*const kernels[TODAI_SHAPE_OTHER][MOST_ROWS + 1])(
        const todai_block *, const todai_run *) = {{NULL}, EACH_KERNEL(LIST)};
    const todai_dynamics *dynamics = run->dynamics;
    /* A single step gains nothing by it. */
    if (run->repeats == 1 || block->rows > MOST_ROWS || !dynamics->has_only_x_and_y ||
        !dynamics->has_unit_drift || run->is_bare || block->layout != TODAI_FOLDED ||
        !kernels[dynamics->shape][block->rows])
        return false;
    kernels[dynamics->shape][block->rows](block, run);
    return true;
}
