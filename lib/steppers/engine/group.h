/* The function RUNNER, a group_runner for groups of WIDTH rows. It takes the last group if IS_LAST.
 *
 * pass.c includes this once for each. Every instruction jumps straight to the next, which costs a
 * third of what a switch does, and a function with such jumps cannot be inlined. */
// clang-format off
static void RUNNER(pass *p, const todai_instruction *start, ptrdiff_t at, ptrdiff_t end)
{
    static const void *const labels[] = {
        AT(LOAD_R), AT(LOAD_N), AT(STORE_R), AT(ADD_R), AT(ADD_N), AT(TIMES_R), AT(TIMES_N),
        AT(OVER_R), AT(OVER_N), AT(MAX_R), AT(MAX_N), AT(WHEN_R), AT(WHEN_N), AT(UNLESS_R),
        AT(UNLESS_N), AT(POWER_R), AT(POWER_N), AT(HORNER_RR), AT(HORNER_RN), AT(HORNER_NR),
        AT(HORNER_NN), AT(ADD_PRODUCT_RR), AT(ADD_PRODUCT_RN), AT(SQUARE), AT(ROOT), AT(ABS),
        AT(CALL), AT(END), AT(DIFFERENCE), AT(STRETCH), AT(DRIFTED_STRAINS), AT(PULL),
        AT(PULL_R), AT(SUM_NEXT), AT(CUBE), AT(SQUARE_PLUS),
        AT(PREVIOUS), AT(ADD_PAIRS), AT(ADVANCE), AT(DAMP), AT(KICK), AT(DAMP_AND_KICK),
        AT(ACCUMULATE), AT(MOVING), AT(KEEP), AT(DRIVE), AT(BETA), AT(TODA), AT(POLYNOMIAL),
        AT(ADD_POLYNOMIAL)};
    enum { width = WIDTH };
    const seam *const ends = &p->ends;
    double *const *const arrays = p->arrays;
    const double *const numbers = p->numbers;
    const todai_instruction *next = start;
    vec x[WIDTH], rows_ahead[WIDTH + 1];
    FOR_GROUP (u, width)
        x[u] = splat(0);
    if (IS_LAST && start->code == TODAI_CODE_PULL)
        FOR_GROUP (u, width)
            x[u] = p->last_slopes[u];
    goto *labels[next->code];

ARITHMETIC_CASES
ON(DIFFERENCE):
    load_with_next(GROUP, arrays[next->a],
                   next->b == TODAI_NO_OPERAND ? NULL : arrays[next->b], rows_ahead);
    find_differences(GROUP, ends, rows_ahead, next->a == TODAI_OPERAND_X, x);
    GO_ON;
ON(STRETCH): {
    double *strains = rows_at(arrays[next->a], at);
    const vec h = splat(numbers[TODAI_NUMBER_DRIFT]);
    load_with_next(GROUP, arrays[next->b], arrays[TODAI_OPERAND_WEIGHTS], rows_ahead);
    find_differences(GROUP, ends, rows_ahead, false, x);
    FOR_GROUP (u, width)
        store(strains + u * LANES, x[u] = madd(h, x[u], load(strains + u * LANES)));
    GO_ON;
}
ON(DRIFTED_STRAINS): {
    double *q = arrays[next->a], *own = rows_at(q, at);
    const double h = numbers[TODAI_NUMBER_DRIFT];
    load_with_next(GROUP, arrays[next->b], arrays[TODAI_OPERAND_WEIGHTS], rows_ahead);
    /* The last group has drifted before all others. */
    const vec after = load(row_at(GROUP, q, width));
    rows_ahead[width] = !IS_LAST && at + width * LANES == p->last_at
                            ? after : madd(splat(h), rows_ahead[width], after);
    FOR_GROUP (u, width)
        store(own + u * LANES, rows_ahead[u] = madd(splat(h), rows_ahead[u], load(own + u * LANES)));
    find_differences(GROUP, ends, rows_ahead, next->a == TODAI_OPERAND_X, x);
    GO_ON;
}
ON(PULL):
    if (!pull(GROUP, p, x))
        return;
    GO_ON;
ON(PULL_R):
    pull_rows(GROUP, p, arrays[next->a], x);
    GO_ON;
ON(SUM_NEXT): {
    const double *own = rows_at(arrays[next->b], at);
    load_with_next(GROUP, arrays[next->a], NULL, rows_ahead);
    look_ahead(GROUP, ends, rows_ahead, false, x);
    FOR_GROUP (u, width)
        x[u] += load(own + u * LANES);
    GO_ON;
}
ON(PREVIOUS):
    look_back(GROUP, p, arrays[next->a], false, NULL, x);
    GO_ON;
ON(ADVANCE): {
    double *q = rows_at(arrays[next->a], at);
    const double *y = rows_at(arrays[next->b], at), *weights = arrays[TODAI_OPERAND_WEIGHTS];
    const vec h = splat(numbers[TODAI_NUMBER_DRIFT]);
    if (weights)
        FOR_GROUP (u, width)
            add_product(q + u * LANES, h,
                        load(y + u * LANES) * load(weights + at + u * LANES));
    else
        FOR_GROUP (u, width)
            add_product(q + u * LANES, h, load(y + u * LANES));
    GO_ON;
}
ON(DAMP): {
    double *y = rows_at(arrays[next->a], at);
    const double *decays = arrays[TODAI_OPERAND_DECAYS];
    const vec decay = splat(numbers[TODAI_NUMBER_DECAY]);
    FOR_GROUP (u, width)
        add_product(y + u * LANES, decays ? load(decays + at + u * LANES) : decay,
                    load(y + u * LANES));
    GO_ON;
}
ON(KICK): {
    double *y = rows_at(arrays[next->a], at);
    const vec kick = splat(numbers[next->b]);
    keep_moving(GROUP, ends, x);
    FOR_GROUP (u, width)
        add_product(y + u * LANES, kick, x[u]);
    goto on_END;
}
ON(DAMP_AND_KICK): {
    double *y = rows_at(arrays[next->a], at);
    const vec kick = splat(numbers[next->b]),
              decay = splat(numbers[TODAI_NUMBER_DECAY]);
    keep_moving(GROUP, ends, x);
    FOR_GROUP (u, width)
        store(y + u * LANES,
              madd(kick, x[u], madd(decay, load(y + u * LANES), load(y + u * LANES))));
    goto on_END;
}
ON(ACCUMULATE): {
    double *sum = rows_at(arrays[next->a], at), *carry = rows_at(arrays[next->b], at);
    FOR_GROUP (u, width)
        add_with_carry(sum + u * LANES, carry + u * LANES, x[u], LANES);
    GO_ON;
}
ON(MOVING):
    keep_moving(GROUP, ends, x);
    GO_ON;
ON(DRIVE):
    add_drives(GROUP, p, numbers[next->a], x);
    GO_ON;
ON(BETA): {
    const vec factor = splat(numbers[next->a]), c0 = splat(numbers[next->b]);
    FOR_GROUP (u, width)
        x[u] = factor * x[u] * madd(x[u], x[u], c0);
    GO_ON;
}
ON(CUBE):
    FOR_GROUP (u, width)
        x[u] *= x[u] * x[u];
    GO_ON;
ON(SQUARE_PLUS):
    FOR_GROUP (u, width)
        x[u] = madd(x[u], x[u], splat(numbers[next->a]));
    GO_ON;
THROUGH_MEMORY(TODA, toda_slopes((vec *)rows, width))
ON(ADD_PAIRS):
    look_back(GROUP, p, arrays[next->a], true, rows_at(arrays[next->b], at), x);
    GO_ON;
ON(KEEP): {
    const double *marks = rows_at(arrays[next->a], at);
    if (at + (width + next->b) * LANES > ends->last)
        FOR_GROUP (u, width)
            x[u] = only(lanes_below(load(marks + u * LANES), 0), x[u]);
    GO_ON;
}
ON(POLYNOMIAL):
    next = put_polynomial(width, next, numbers, false, NULL, x);
    goto *labels[next->code];
ON(ADD_POLYNOMIAL):
    next = put_polynomial(width, next, numbers, true, rows_at(arrays[next->a], at), x);
    goto *labels[next->code];
ON(END):
    if (IS_LAST || (at += width * LANES) >= end)
        return;
    next = start;
    goto *labels[next->code];
}
// clang-format on

#undef RUNNER
#undef WIDTH
