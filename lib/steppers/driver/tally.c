/* How many forces a stepper has evaluated. Frames count theirs as they go. The engine repeats the
 * same moves in every step, so its count follows from the steps and costs them nothing. */
#include "steppers/driver/health.h"
#include "steppers/engine/state.h"

/* A corrector takes the force's gradient, and the force too unless the move before left it. */
static uint64_t forces_in(const todai_move *moves, int count)
{
    uint64_t forces = 0;
    for (const todai_move *move = moves; move < moves + count; move++)
        forces += move->corrects ? 1U + (move->drift != 0) : move->kick != 0;
    return forces;
}

uint64_t toda_stepper_forces(const toda_stepper *stepper)
{
    if (!stepper)
        return 0;
    const todai_engine *engine = stepper->engine;
    const uint64_t steps = todai_health_life(stepper);
    if (!engine || steps == 0)
        return stepper->plain.forces;
    /* The opening moves all take their force at the first q. */
    const uint64_t opening =
        engine->dynamics.has_corrector ? 2 : forces_in(engine->opening, engine->opening_count);
    return opening + steps * forces_in(engine->moves, engine->move_count);
}
