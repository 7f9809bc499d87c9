/* One pass of a program over a block. */
#include "steppers/engine/pass.h"

#include "kernels/exponential.h"

/* The functions here work on a group of `width` rows, which starts `at` numbers into the arrays. */
typedef struct group {
    int width;
    ptrdiff_t at;
    bool is_last;
} group;

/* Where row u starts. The row after the last is the first. */
INLINE const double *row_at(group g, const double *array, int u)
{
    return u == g.width && g.is_last ? array : array + g.at + u * LANES;
}

/* The group's rows of an array and the one after them, times the weights unless those are NULL. */
INLINE void load_with_next(group g, const double *array, const double *weights, vec *rows)
{
    FOR_GROUP (u, g.width + 1)
        rows[u] = load(row_at(g, array, u));
    if (__builtin_expect(weights != NULL, 0))
        FOR_GROUP (u, g.width + 1)
            rows[u] *= load(row_at(g, weights, u));
}

/* x = the value of each entry's next one, less its own if `subtracts`. */
INLINE void look_ahead(group g, const seam *ends, const vec *rows, bool subtracts, vec *x)
{
    const int last = g.width - 1;
    if (__builtin_expect(ends->is_in_order, 0)) {
        FOR_GROUP (u, g.width) {
            vec next = ahead(rows[u], rows[u + 1]);
            if (u == last && g.is_last)
                next = only(ends->has_next,
                            choose(ends->ends_chain, splat_lane(rows[u + 1], 0), next));
            x[u] = subtracts ? next - rows[u] : next;
        }
        return;
    }
    FOR_GROUP (u, g.width) {
        vec next = rows[u + 1];
        if (u == last - 1 && g.is_last)
            next = choose(ends->is_short, after_seam(ends, rows[g.width]), next);
        if (u == last && g.is_last)
            next = after_seam(ends, next);
        x[u] = subtracts ? next - rows[u] : next;
    }
}

/* The differences across the bonds. Those of the state's displacements are closed by the length of
 * the chain. */
INLINE void find_differences(group g, const seam *ends, const vec *rows, bool closed, vec *x)
{
    look_ahead(g, ends, rows, true, x);
    if (g.is_last)
        x[g.width - 1] =
            only(ends->has_last_bond, closed ? x[g.width - 1] + ends->closure : x[g.width - 1]);
}

/* What the first row has before it, from the last two. */
INLINE vec before_first_row(const pass *p, vec second_last, vec last)
{
    return p->ends.is_in_order
               ? only(p->ends.has_before, splat_lane(last, LANES - 1 - p->block->short_lanes))
               : before_seam(&p->ends, second_last, last);
}

INLINE void look_back(group g, const pass *p, const double *array, vec *x)
{
    const double *last = array + p->ends.last;
    x[0] = g.at ? load(array + g.at - LANES)
                : before_first_row(p, load(p->ends.last ? last - LANES : last), load(last));
    FOR_GROUP (u, g.width - 1)
        x[u + 1] = load(array + g.at + u * LANES);
    if (p->ends.is_in_order)
        FOR_GROUP (u, g.width)
            x[u] = behind(x[u], load(array + g.at + u * LANES));
}

/* The first row needs the slopes of the last. So unless there is only one group, the last one runs
 * up to here before all others, and then this returns false. */
INLINE bool pull(group g, pass *p, vec *x)
{
    const int last = g.width - 1;
    vec left = p->left;
    if (g.is_last && p->part != FROM_PULL) {
        x[last] = only(p->ends.has_last_bond, x[last]);
        left = before_first_row(p, x[last ? last - 1 : 0], x[last]);
        if (p->part == UP_TO_PULL) {
            FOR_GROUP (u, g.width)
                p->last_slopes[u] = x[u];
            p->left = left;
            return false;
        }
    }
    p->left = x[last];
    if (__builtin_expect(p->ends.is_in_order, 0))
        FOR_GROUP (u, g.width)
            x[last - u] -= behind(u < last ? x[last - u - 1] : left, x[last - u]);
    else
        FOR_GROUP (u, g.width)
            x[last - u] -= u < last ? x[last - u - 1] : left;
    return true;
}

INLINE void keep_moving(group g, const seam *ends, vec *x)
{
    if (g.at == 0)
        x[0] = only(ends->first_moves, x[0]);
    if (g.is_last)
        x[g.width - 1] = only(ends->last_moves, x[g.width - 1]);
}

INLINE void add_drives(group g, pass *p, double factor, vec *x)
{
    const todai_clock *clock = p->block->clock;
    if (!clock)
        return;
    for (const todai_drive *drive = p->next_drive, *end = clock->drives + clock->force_count;
         drive < end && drive->at < g.at + g.width * LANES; p->next_drive = ++drive) {
        const vec force = only(lanes_of_bits(drive->lanes),
                               splat(factor * clock->values[drive - clock->drives][p->tick]));
        FOR_GROUP (u, g.width)
            if (drive->at == g.at + u * LANES)
                x[u] += force;
    }
}

static __attribute__((noinline)) void toda_slopes(vec *x, int width)
{
    int done = 0;
    for (; done + 4 <= width; done += 4)
        one_minus_exp_minus_each(4, x + done);
    for (; done < width; done++)
        x[done] = one_minus_exp_minus(x[done]);
}

/* x = r P(r) or r P(r^2) for r = x; or x += that for the rows `r`. Returns the instruction after
 * the terms. */
INLINE const todai_instruction *put_polynomial(int width, const todai_instruction *opening,
                                               const double *numbers, bool adds, const double *r,
                                               vec *x)
{
    const int abreast = width == 16 ? 8 : !FEW_REGISTERS || width <= 4 ? width : width % 3 ? 4 : 3;
    const todai_instruction *term = NULL;
    FOR_GROUP (part, (width + abreast - 1) / abreast) {
        const int from = part * abreast, count = width - from < abreast ? width - from : abreast;
        vec powers[WIDEST_RUN], sums[WIDEST_RUN];
        FOR_GROUP (u, count) {
            powers[u] = adds ? load(r + (from + u) * LANES) : x[from + u];
            sums[u] = splat(numbers[opening[1].a]);
        }
        if (opening->b)
            FOR_GROUP (u, count)
                powers[u] *= powers[u];
        for (term = opening + 2; term->code == TODAI_CODE_TERM; term++)
            FOR_GROUP (u, count)
                sums[u] = madd(sums[u], powers[u], splat(numbers[term->a]));
        FOR_GROUP (u, count)
            x[from + u] = adds ? madd(sums[u], load(r + (from + u) * LANES), x[from + u])
                               : sums[u] * x[from + u];
    }
    return term;
}

/* Addresses of labels are an extension that GCC and Clang share. */
#pragma GCC diagnostic ignored "-Wpedantic"

#define ON(name) on_##name
// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define AT(name) [TODAI_CODE_##name] = &&on_##name
// NOLINTNEXTLINE(bugprone-macro-parentheses)
#define GO_ON goto *labels[(++next)->code]
/* A temporary has a negative index, and the same rows in every group. */
#define ROWS(operand) (arrays[operand] + (at & -(ptrdiff_t)((operand) >= 0)))
#define GROUP ((group){WIDTH, at, IS_LAST})

#define IS_LAST false
#define RUNNER run_inner
#define WIDTH 8
#include "steppers/engine/group.h"
#if defined(TODAI_SET_AVX512) || defined(TODAI_SET_NEON)
#define RUNNER run_wide
#define WIDTH 16
#include "steppers/engine/group.h"
#else
#define run_wide run_inner
#endif
#undef IS_LAST

#define IS_LAST true
#define RUNNER run_last_1
#define WIDTH 1
#include "steppers/engine/group.h"
#define RUNNER run_last_2
#define WIDTH 2
#include "steppers/engine/group.h"
#define RUNNER run_last_3
#define WIDTH 3
#include "steppers/engine/group.h"
#define RUNNER run_last_4
#define WIDTH 4
#include "steppers/engine/group.h"
#define RUNNER run_last_5
#define WIDTH 5
#include "steppers/engine/group.h"
#define RUNNER run_last_6
#define WIDTH 6
#include "steppers/engine/group.h"
#define RUNNER run_last_7
#define WIDTH 7
#include "steppers/engine/group.h"
#define RUNNER run_last_8
#define WIDTH 8
#include "steppers/engine/group.h"
#define RUNNER run_last_9
#define WIDTH 9
#include "steppers/engine/group.h"

/* The last group has the two rows that the seam needs, or the one of a short block in site order.
 */
void KERNEL(prepare_pass)(pass *p, const todai_block *block, double closure)
{
    static const group_runner lasts[WIDEST_LAST] = {run_last_1, run_last_2, run_last_3,
                                                    run_last_4, run_last_5, run_last_6,
                                                    run_last_7, run_last_8, run_last_9};
    const ptrdiff_t inner_rows = (block->rows - 2) / (WIDEST_LAST - 1) * (WIDEST_LAST - 1);
    p->ends = seam_of(block, closure);
    p->left = splat(0);
    FOR_GROUP (u, WIDEST_LAST)
        p->last_slopes[u] = splat(0);
    p->block = block;
    p->wide = run_wide, p->inner = run_inner;
    p->inner_at =
        ((int)WIDEST_RUN > WIDEST_LAST ? inner_rows / WIDEST_RUN * WIDEST_RUN : inner_rows) * LANES;
    p->last_at = inner_rows * LANES;
    p->last = lasts[block->rows - inner_rows - 1];
}
