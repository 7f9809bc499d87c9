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
INLINE ptrdiff_t row_at(group g, int u)
{
    return u == g.width && g.is_last ? 0 : g.at + u * LANES;
}

/* The group's rows of an array and the one after them, times the weights unless those are NULL. */
INLINE void load_with_next(group g, const double *array, const double *weights, vec *rows)
{
    FOR_GROUP (u, g.width + 1)
        rows[u] = load(array + row_at(g, u));
    if (weights)
        FOR_GROUP (u, g.width + 1)
            rows[u] *= load(weights + row_at(g, u));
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

INLINE void run_group(group g, pass *p, const operands *r, const todai_instruction *next, vec *x)
{
    const int width = g.width;
    const ptrdiff_t at = g.at;
    const seam *ends = &p->ends;
    vec rows_ahead[WIDEST_RUN + 1];
    for (;; next++)
        switch (next->code) {
            ARITHMETIC_CASES
        case TODAI_CODE_DIFFERENCE:
            load_with_next(g, r->arrays[next->a],
                           next->b == TODAI_NO_OPERAND ? NULL : r->arrays[next->b], rows_ahead);
            find_differences(g, ends, rows_ahead, next->a == TODAI_OPERAND_X, x);
            break;
        case TODAI_CODE_STRETCH: {
            double *strains = r->arrays[next->a] + at;
            const vec h = splat(r->numbers[TODAI_NUMBER_DRIFT]);
            load_with_next(g, r->arrays[next->b], r->arrays[TODAI_OPERAND_WEIGHTS], rows_ahead);
            find_differences(g, ends, rows_ahead, false, x);
            FOR_GROUP (u, width)
                store(strains + u * LANES, x[u] = madd(h, x[u], load(strains + u * LANES)));
            break;
        }
        case TODAI_CODE_DRIFTED_STRAINS: {
            const double *q = r->arrays[next->a];
            const vec h = splat(r->numbers[TODAI_NUMBER_DRIFT]);
            load_with_next(g, r->arrays[next->b], r->arrays[TODAI_OPERAND_WEIGHTS], rows_ahead);
            FOR_GROUP (u, width + 1)
                rows_ahead[u] = madd(h, rows_ahead[u], load(q + row_at(g, u)));
            find_differences(g, ends, rows_ahead, next->a == TODAI_OPERAND_X, x);
            break;
        }
        case TODAI_CODE_PULL:
            if (!pull(g, p, x))
                return;
            break;
        case TODAI_CODE_NEXT:
            load_with_next(g, r->arrays[next->a], NULL, rows_ahead);
            look_ahead(g, ends, rows_ahead, false, x);
            break;
        case TODAI_CODE_PREVIOUS:
            look_back(g, p, r->arrays[next->a], x);
            break;
        case TODAI_CODE_ADVANCE: {
            double *q = r->arrays[next->a] + at;
            const double *y = r->arrays[next->b] + at, *weights = r->arrays[TODAI_OPERAND_WEIGHTS];
            const vec h = splat(r->numbers[TODAI_NUMBER_DRIFT]);
            if (weights)
                FOR_GROUP (u, width)
                    add_product(q + u * LANES, h,
                                load(y + u * LANES) * load(weights + at + u * LANES));
            else
                FOR_GROUP (u, width)
                    add_product(q + u * LANES, h, load(y + u * LANES));
            break;
        }
        case TODAI_CODE_DAMP: {
            double *y = r->arrays[next->a] + at;
            const double *decays = r->arrays[TODAI_OPERAND_DECAYS];
            const vec decay = splat(r->numbers[TODAI_NUMBER_DECAY]);
            FOR_GROUP (u, width)
                add_product(y + u * LANES, decays ? load(decays + at + u * LANES) : decay,
                            load(y + u * LANES));
            break;
        }
        case TODAI_CODE_KICK: {
            double *y = r->arrays[next->a] + at;
            const vec kick = splat(r->numbers[next->b]);
            keep_moving(g, ends, x);
            FOR_GROUP (u, width)
                add_product(y + u * LANES, kick, x[u]);
            break;
        }
        case TODAI_CODE_DAMP_AND_KICK: {
            double *y = r->arrays[next->a] + at;
            const vec kick = splat(r->numbers[next->b]),
                      decay = splat(r->numbers[TODAI_NUMBER_DECAY]);
            keep_moving(g, ends, x);
            FOR_GROUP (u, width)
                store(y + u * LANES,
                      madd(kick, x[u], madd(decay, load(y + u * LANES), load(y + u * LANES))));
            break;
        }
        case TODAI_CODE_ACCUMULATE: {
            double *sum = r->arrays[next->a] + at, *carry = r->arrays[next->b] + at;
            FOR_GROUP (u, width)
                add_with_carry(sum + u * LANES, carry + u * LANES, x[u], LANES);
            break;
        }
        case TODAI_CODE_MOVING:
            keep_moving(g, ends, x);
            break;
        case TODAI_CODE_DRIVE:
            add_drives(g, p, r->numbers[next->a], x);
            break;
        case TODAI_CODE_BETA: {
            const vec factor = splat(r->numbers[next->a]), c0 = splat(r->numbers[next->b]);
            FOR_GROUP (u, width)
                x[u] = factor * x[u] * madd(x[u], x[u], c0);
            break;
        }
        case TODAI_CODE_TODA: {
            vec rows[WIDEST_RUN];
            FOR_GROUP (u, width)
                rows[u] = x[u];
            toda_slopes(rows, width);
            FOR_GROUP (u, width)
                x[u] = rows[u];
            break;
        }
        case TODAI_CODE_END:
            return;
        default: /* The linker writes no other code into a pass. */
            __builtin_unreachable();
        }
}

INLINE void run_groups(int width, bool is_last, pass *p, const todai_instruction *first,
                       ptrdiff_t at, ptrdiff_t end)
{
    const operands given = p->given;
    vec x[WIDEST_RUN];
    FOR_GROUP (u, width)
        x[u] = is_last && p->part == FROM_PULL ? p->last_slopes[u] : splat(0);
    do
        run_group((group){width, at, is_last}, p, &given, first, x);
    while (!is_last && (at += width * LANES) < end);
}

#define DEFINE_RUNNER(name, width, is_last)                                                        \
    static void name(pass *p, const todai_instruction *first, ptrdiff_t at, ptrdiff_t end)         \
    {                                                                                              \
        run_groups(width, is_last, p, first, at, end);                                             \
    }

/* The middle group leaves the last one the rows that the seam needs. */
enum { MIDDLE_WIDTH = WIDEST_RUN - 2 };

DEFINE_RUNNER(run_wide, WIDEST_RUN, false)
DEFINE_RUNNER(run_middle, MIDDLE_WIDTH, false)
DEFINE_RUNNER(run_last_1, 1, true)
DEFINE_RUNNER(run_last_2, 2, true)
DEFINE_RUNNER(run_last_3, 3, true)
DEFINE_RUNNER(run_last_4, 4, true)
DEFINE_RUNNER(run_last_5, 5, true)
DEFINE_RUNNER(run_last_6, 6, true)
DEFINE_RUNNER(run_last_7, 7, true)
DEFINE_RUNNER(run_last_8, 8, true)

void KERNEL(prepare_pass)(pass *p, const todai_block *block, double closure)
{
    static const group_runner lasts[WIDEST_RUN] = {run_last_1, run_last_2, run_last_3, run_last_4,
                                                   run_last_5, run_last_6, run_last_7, run_last_8};
    const ptrdiff_t wide = (block->rows - 1) / WIDEST_RUN * WIDEST_RUN;
    const bool has_middle = wide && block->rows - wide == 1;
    p->ends = seam_of(block, closure);
    p->left = splat(0);
    p->block = block;
    p->middle_at = (wide - (has_middle ? WIDEST_RUN : 0)) * LANES;
    p->last_at = p->middle_at + (has_middle ? MIDDLE_WIDTH * LANES : 0);
    p->last = lasts[block->rows - p->last_at / LANES - 1];
}

void KERNEL(run_pass)(pass *p, const todai_instruction *opening)
{
    const todai_instruction *first = opening + 1;
    const bool splits_last = opening->a && p->last_at;
    p->next_drive = p->block->clock ? p->block->clock->drives : NULL;
    p->part = splits_last ? UP_TO_PULL : WHOLE;
    if (splits_last) {
        p->last(p, first, p->last_at, 0);
        p->part = FROM_PULL;
    }
    if (p->middle_at)
        run_wide(p, first, 0, p->middle_at);
    if (p->middle_at < p->last_at)
        run_middle(p, first, p->middle_at, p->last_at);
    p->last(p, splits_last ? opening + opening->a : first, p->last_at, 0);
}
