/* Takes a run on a block by the engine's programs. */
#include "steppers/engine/pass.h"

typedef struct interpreter {
    pass current;
    const todai_block *block;
    const todai_run *run;
    todai_programs *programs;
    bool calls;
    double **arrays;
    double numbers[TODAI_MOST_LINKED_NUMBERS];
} interpreter;

static todai_move_kind kind_of(const todai_move *move, const todai_run *run)
{
    if (move->kick == 0)
        return TODAI_MOVE_DRIFTS;
    if (move->corrects)
        return move->drift != 0 ? TODAI_MOVE_DRIFTS_AND_CORRECTS : TODAI_MOVE_CORRECTS;
    if (move->drift == 0)
        return TODAI_MOVE_KICKS;
    return todai_has_array(run->dynamics, TODAI_KINETIC_SUM) ? TODAI_MOVE_SUMS
                                                             : TODAI_MOVE_DRIFTS_AND_KICKS;
}

/* A corrector's factor never goes into the forces, since it multiplies their square. */
static void set_move(interpreter *it, int index)
{
    const todai_dynamics *dynamics = it->run->dynamics;
    const todai_move *move = &it->run->moves[index];
    const bool forces_have_kick = todai_forces_have_kick(dynamics) && !move->corrects;
    double *numbers = it->numbers;
    numbers[TODAI_NUMBER_DRIFT] = move->drift;
    numbers[TODAI_NUMBER_DECAY] = move->decay;
    numbers[TODAI_NUMBER_FORCE] = forces_have_kick ? move->kick : 1;
    numbers[TODAI_NUMBER_KICK] = forces_have_kick ? 1 : move->kick;
    numbers[TODAI_NUMBER_WHOLE_KICK] = move->kick;
    if (todai_has_array(dynamics, TODAI_DAMPING) && !it->run->is_bare) {
        double *damping =
            todai_block_array(it->block, dynamics, TODAI_DAMPING) + 2 * index * it->block->stride;
        it->arrays[TODAI_OPERAND_WEIGHTS] = damping;
        it->arrays[TODAI_OPERAND_DECAYS] = damping + it->block->stride;
        numbers[TODAI_NUMBER_DRIFT] = 1;
    }
    const todai_multiple *multiple = it->programs->multiples;
    for (const todai_multiple *end = multiple + it->programs->multiple_count; multiple < end;
         multiple++)
        numbers[multiple->number] = numbers[multiple->of] * multiple->constant;
}

/* Moves the walls, and sets the timed numbers, for the move that ends at this tick. */
static void set_time(interpreter *it, uint64_t tick, bool drifts)
{
    todai_clock *clock = it->block->clock;
    const todai_programs *programs = it->programs;
    const uint64_t before = tick - !it->run->is_bare;
    if (before < clock->first_tick || tick - clock->first_tick >= TODAI_CLOCK_MOVES)
        KERNEL(wind_clock)(clock, programs, it->run, before);
    const ptrdiff_t now = it->current.tick = (ptrdiff_t)(tick - clock->first_tick);
    it->current.next_drive = clock->drives;
    double closure = it->run->dynamics->closure;
    for (ptrdiff_t i = clock->force_count; i < clock->drive_count; i++) {
        const todai_drive *wall = &clock->drives[i];
        const double *places = clock->values[i];
        if (wall->kind == TODAI_DRIVE_CLOSURE)
            it->current.ends.closure =
                only(it->current.ends.ends_chain, splat(closure += places[now]));
        else if (drifts && tick != before)
            add_to(it->block->state + wall->at,
                   only(lanes_of_bits(wall->lanes),
                        splat(wall->sign * (places[now] - places[now - 1]))));
    }
    double(*values)[TODAI_CLOCK_MOVES] = clock->values + clock->drive_count;
    for (int f = 0; programs->timed_numbers && f < programs->formula_count; f++) {
        const todai_formula *formula = programs->formulas[f].formula;
        for (int i = 0; formula->depends & TODAI_ON(TODAI_T) && i < formula->numbers_end; i++)
            if (formula->nodes[i].depends & TODAI_ON(TODAI_T))
                it->numbers[programs->formulas[f].first_number + i] = (*values++)[now];
    }
}

static int call_potential(const interpreter *it, const todai_instruction *call)
{
    const toda_chain *chain = &it->programs->model->chain;
    const todai_dynamics *dynamics = it->run->dynamics;
    return chain->callback(
        it->programs->first_site, todai_chain_bond_count(chain), it->arrays[call->a], NULL,
        todai_block_array(it->block, dynamics, TODAI_CALLBACK_SLOPES),
        call->b ? todai_block_array(it->block, dynamics, TODAI_CALLBACK_CURVATURES) : NULL,
        chain->context);
}

/* The hook may read q of the site after the last. */
static int call_hook(const interpreter *it, const todai_instruction *call, double time)
{
    const toda_chain *chain = &it->programs->model->chain;
    double *forces = todai_block_array(it->block, it->run->dynamics, TODAI_HOOK_FORCES);
    const ptrdiff_t walls = chain->ends == TODA_ENDS_FIXED,
                    end = walls + (ptrdiff_t)chain->particles;
    double *q = it->block->state, closure[LANES];
    store(closure, it->current.ends.closure);
    q[end] = chain->ends == TODA_ENDS_FREE
                 ? q[end - 1]
                 : closure[(end - 1) % LANES] + (chain->ends == TODA_ENDS_PERIODIC ? q[0] : 0);
    memset(forces, 0, (size_t)(it->block->rows * LANES) * sizeof *forces);
    return chain->hook(time, chain->particles, q + walls, it->arrays[call->a] + walls,
                       forces + walls, NULL, chain->hook_context);
}

/* Returns false if a user's function fails. */
static bool call_user(const interpreter *it, const todai_instruction *call, uint64_t repeat,
                      const todai_move *move)
{
    const todai_run *run = it->run;
    const bool is_hook = call->code == TODAI_CODE_CALL_HOOK;
    const double time =
        run->origin + ((double)(int64_t)(run->steps_from_origin + repeat) + move->until) * run->dt;
    const int code = is_hook ? call_hook(it, call, time) : call_potential(it, call);
    if (code)
        it->programs->failure = (todai_user_failure){
            is_hook ? "the force hook" : "the potential's callback", code, run->step + repeat};
    return !code;
}

static void move_vectors(interpreter *it, const todai_instruction *first)
{
    const todai_dynamics *dynamics = it->run->dynamics;
    double *x = todai_block_array(it->block, dynamics, TODAI_TANGENTS);
    for (int k = 0; k < dynamics->tangents; k++, x += 2 * it->block->stride) {
        it->arrays[TODAI_OPERAND_TANGENT_X] = x;
        it->arrays[TODAI_OPERAND_TANGENT_Y] = x + it->block->stride;
        for (const todai_instruction *next = first; next->code == TODAI_CODE_PASS; next += next->b)
            run_pass(&it->current, next);
    }
}

INLINE bool take_move(interpreter *it, uint64_t repeat, int index)
{
    const todai_run *run = it->run;
    const todai_move *move = &run->moves[index];
    if (run->count > 1 || repeat == 0)
        set_move(it, index);
    if (it->block->clock)
        set_time(it,
                 (run->steps_from_origin + repeat) * (uint64_t)it->block->clock->move_count +
                     (run->is_bare ? 0 : (uint64_t)index + 1),
                 move->drift != 0);
    if (todai_has_array(run->dynamics, TODAI_FIRST_DISPLACEMENT) && move->drift != 0)
        follow_first_entry(it->block, run->dynamics, it->numbers[TODAI_NUMBER_DRIFT],
                           it->arrays[TODAI_OPERAND_WEIGHTS]);
    const todai_instruction *next =
        it->programs->instructions + it->programs->starts[kind_of(move, run)];
    while (next->code != TODAI_CODE_END)
        if (next->code == TODAI_CODE_PASS) {
            run_pass(&it->current, next);
            next += next->b;
        } else if (next->code == TODAI_CODE_EACH_VECTOR) {
            move_vectors(it, next + 1);
            break;
        } else if (!it->calls || call_user(it, next, repeat, move)) {
            next++;
        } else {
            return false;
        }
    return true;
}

static bool interpret(const todai_block *block, const todai_run *run, todai_programs *programs,
                      bool calls)
{
    _Alignas(64) double temporaries[TODAI_MOST_LINKED_TEMPORARIES * WIDEST_RUN * LANES];
    double *const groups[] = {[TODAI_IN_STATE] = block->state,
                              [TODAI_IN_COEFFICIENTS] = block->coefficients,
                              [TODAI_IN_WORK] = run->work};
    if (calls && programs->failure.what)
        return false;
    interpreter it;
    double *operands[TODAI_MOST_LINKED_TEMPORARIES + TODAI_MOST_ARRAYS];
    it.arrays = operands + TODAI_MOST_LINKED_TEMPORARIES;
    for (int i = 0; i < programs->temporaries; i++)
        it.arrays[~i] = temporaries + i * WIDEST_RUN * LANES;
    it.block = block, it.run = run, it.programs = programs, it.calls = calls;
    for (int i = 0; i < programs->operand_count; i++) {
        const todai_operand operand = programs->operands[i];
        it.arrays[i] =
            operand.place < 0 ? NULL : groups[operand.group] + operand.place * block->stride;
    }
    memcpy(it.numbers, programs->numbers, (size_t)programs->number_count * sizeof(double));
    KERNEL(prepare_pass)(&it.current, block, run->dynamics->closure);
    it.current.arrays = it.arrays, it.current.numbers = it.numbers;

    bathing baths;
    const bool has_baths = block->baths && !run->is_bare;
    if (has_baths) {
        KERNEL(prepare_baths)(&baths, block, run);
        baths.slopes = it.arrays[programs->slopes];
    }
    for (uint64_t repeat = 0; repeat < run->repeats; repeat++) {
        if (has_baths)
            baths.open(&baths, run->step + repeat);
        for (int index = 0; index < run->count; index++)
            if (!take_move(&it, repeat, index))
                return false;
        if (has_baths && baths.close)
            baths.close(&baths, run->step + repeat);
    }
    return run->is_bare || KERNEL(looks_sound)(block, run->dynamics);
}

const todai_engine_kernels KERNEL(engine_kernels) = {interpret, KERNEL(orthonormalise)};
