/* One pass of a program over a block. */
#include "steppers/engine/pass.h"

#include "kernels/exponential.h"

/* The functions here work on a group of `width` rows, which starts `at` numbers into the arrays. */
typedef struct group {
    int width;
    ptrdiff_t at;
    bool is_last;
} group;

/* Where the group starts in an array. Hiding the sum keeps GCC from adding it up for each row. */
INLINE double *rows_at(double *array, ptrdiff_t at)
{
    array += at;
    __asm__("" : "+r"(array));
    return array;
}

/* Where row u starts. The row after the last is the first. */
INLINE const double *row_at(group g, const double *array, int u)
{
    return u == g.width && g.is_last ? array : rows_at((double *)array, g.at) + u * LANES;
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
    if (!p->ends.is_in_order)
        return before_seam(&p->ends, second_last, last);
    /* A branch spares an open chain the wait for its last row. */
    return p->block->lanes.has_before ? splat_lane(last, LANES - 1 - p->block->short_lanes)
                                      : splat(0);
}

INLINE vec row_before(group g, const pass *p, const double *array)
{
    const double *last = array + p->ends.last;
    return g.at ? load(array + g.at - LANES)
                : before_first_row(p, load(p->ends.last ? last - LANES : last), load(last));
}

/* x = the value of each entry's previous one; or x += that and the rows `own`. */
INLINE void look_back(group g, const pass *p, const double *array, bool adds, const double *own,
                      vec *x)
{
    const double *rows = row_at(g, array, 0);
    const vec before = row_before(g, p, array);
    if (__builtin_expect(p->ends.is_in_order, 0)) {
        FOR_GROUP (u, g.width) {
            const vec previous = u ? load(rows + u * LANES - 1) : behind(before, load(rows));
            x[u] = adds ? x[u] + (previous + load(own + u * LANES)) : previous;
        }
        return;
    }
    FOR_GROUP (u, g.width) {
        const vec previous = u ? load(rows + (u - 1) * LANES) : before;
        x[u] = adds ? x[u] + (previous + load(own + u * LANES)) : previous;
    }
}

INLINE void subtract_previous(group g, const pass *p, vec left, vec *x)
{
    const int last = g.width - 1;
    if (__builtin_expect(p->ends.is_in_order, 0))
        FOR_GROUP (u, g.width)
            x[last - u] -= behind(u < last ? x[last - u - 1] : left, x[last - u]);
    else
        FOR_GROUP (u, g.width)
            x[last - u] -= u < last ? x[last - u - 1] : left;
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
    subtract_previous(g, p, left, x);
    return true;
}

INLINE void pull_rows(group g, const pass *p, const double *slopes, vec *x)
{
    FOR_GROUP (u, g.width)
        x[u] = load(row_at(g, slopes, u));
    if (g.is_last)
        x[g.width - 1] = only(p->ends.has_last_bond, x[g.width - 1]);
    subtract_previous(g, p, row_before(g, p, slopes), x);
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
 * the terms.
 *
 * In a wide group, all but the sums wait in memory. If the registers ran short here, the compiler
 * would keep a row of the accumulator in memory for every instruction, and all would wait for it.
 */
INLINE const todai_instruction *put_polynomial(int width, const todai_instruction *opening,
                                               const double *numbers, bool adds, const double *r,
                                               vec *x)
{
    const bool is_wide = width > (FEW_REGISTERS ? 4 : 9);
    vec given[WIDEST_RUN], powers[WIDEST_RUN];
    const todai_instruction *term = opening + 2;
    const vec top = splat(numbers[opening[1].a]), second = splat(numbers[term->a]);
    FOR_GROUP (u, width)
        given[u] = x[u];
    if (opening->b)
        FOR_GROUP (u, width) {
            const vec argument = adds ? load(r + u * LANES) : x[u];
            x[u] = madd(top, powers[u] = argument * argument, second);
        }
    else
        FOR_GROUP (u, width)
            x[u] = madd(top, powers[u] = adds ? load(r + u * LANES) : x[u], second);
    _Pragma("GCC unroll 1") for (term++; term->code == TODAI_CODE_TERM; term++)
    {
        if (is_wide)
            __asm__("" : "+m"(powers));
        FOR_GROUP (u, width)
            x[u] = madd(x[u], powers[u], splat(numbers[term->a]));
    }
    if (is_wide)
        __asm__("" : "+m"(given));
    FOR_GROUP (u, width)
        x[u] = adds ? madd(x[u], load(r + u * LANES), given[u]) : x[u] * given[u];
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
#define ROWS(operand) rows_at(arrays[operand], at & -(ptrdiff_t)((operand) >= 0))
#define GROUP ((group){WIDTH, at, IS_LAST})

#define IS_LAST false
#define RUNNER run_inner
#define WIDTH 8
#include "steppers/engine/group.h"
#if !defined(TODAI_SET_PORTABLE)
#define RUNNER run_wide
#define WIDTH WIDEST_RUN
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
    /* The wide groups leave a multiple of 8 rows. */
    const ptrdiff_t unit = LANES == 1 ? 8 : WIDEST_RUN % 8 ? 2 * WIDEST_RUN : WIDEST_RUN;
    p->inner_at = inner_rows / unit * unit * LANES;
    p->last_at = inner_rows * LANES;
    p->last = lasts[block->rows - inner_rows - 1];
}
