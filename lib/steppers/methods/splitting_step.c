/* A splitting as a method on a frame: the plain path, for whatever the engine does not serve. */
#include <math.h>
#include <string.h>

#include "core/status.h"
#include "steppers/driver/state.h"
#include "steppers/methods/families.h"
#include "steppers/plain/moves.h"

/* The last force of a step is the first of the next. */
static bool shares_force(const toda_splitting *table)
{
    return table->drift[0] == 0 && table->kick[table->stages - 1] != 0;
}

static void copy_start(const toda_frame *frame, size_t history_arrays)
{
    const size_t bytes = frame->count * sizeof(double);
    memcpy(frame->x, frame->start_x, bytes);
    memcpy(frame->y, frame->start_y, bytes);
    for (size_t i = 0; i < history_arrays; i++)
        memcpy(frame->history[i], frame->start_history[i], bytes);
}

toda_status todai_splitting_advance(void *self, toda_frame *frame, double dt, uint64_t steps,
                                    toda_error *error)
{
    (void)error;
    const toda_splitting *table = self;
    todai_segment *segment = &((todai_frame *)frame)->segment;
    const bool keeps_force = shares_force(table);
    const bool compensated = ((todai_frame *)frame)->stepper->options.compensated;
    copy_start(frame, keeps_force + (compensated ? 2U : 0U));
    todai_moves moves = {.segment = segment,
                         .x = frame->x,
                         .y = frame->y,
                         .force = keeps_force ? frame->history[0] : frame->scratch[0],
                         .carry_x = compensated ? frame->history[keeps_force] : NULL,
                         .carry_y = compensated ? frame->history[keeps_force + 1] : NULL,
                         .spare = compensated ? frame->scratch[1] : NULL,
                         .correction = table->corrector != 0 ? frame->scratch[2] : NULL,
                         .force_is_current =
                             keeps_force && frame->values[TODAI_FORCE_IS_KEPT] != 0};
    for (uint64_t step = 0; step < steps; step++)
        todai_moves_step(&moves, table, dt);
    if (keeps_force)
        frame->values[TODAI_FORCE_IS_KEPT] = 1;
    return todai_state_is_sound(segment, frame->x, frame->y, segment->count) ? TODA_OK
                                                                             : TODA_ERROR_BLOWUP;
}

toda_status todai_splitting_create(toda_setup *setup, toda_error *error)
{
    const toda_splitting *table = setup->self;
    if (table->corrector != 0)
        TODAI_TRY(todai_model_require(
            setup->lattice->model, TODAI_TERMS_WITH_JACOBIAN | TODAI_TERM_DAMPING,
            setup->method->name, "use a splitting without a corrector", error));
    const bool compensated = setup->options->compensated, keeps_force = shares_force(table);
    /* The scratch is the force, then room for increments, then for the corrector's force. */
    setup->storage = (toda_storage){.history_arrays = keeps_force + (compensated ? 2U : 0U),
                                    .history_values = keeps_force,
                                    .scratch_arrays = table->corrector != 0 ? 3
                                                      : compensated         ? 2
                                                                            : 1};
    return TODA_OK;
}

/* Users' methods that wrap a splitting call this, as they did when it had something to free. */
void todai_splitting_destroy(void *self)
{
    (void)self;
}

const toda_splitting *todai_method_splitting(const toda_method *method)
{
    const bool is_splitting =
        method->create == todai_splitting_create && method->advance == todai_splitting_advance;
    return is_splitting ? method->context : NULL;
}
