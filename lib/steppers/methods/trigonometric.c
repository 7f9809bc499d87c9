/* The impulse method (Deuflhard, ZAMP 30, 1979): the exact flow of the linear part between two half
 * kicks by the rest of the force. It is built from the public frame calls alone. */
#include "steppers/methods/trigonometric.h"

#include "model/model.h"
#include "state/lattice/state.h"

static void add(toda_frame *frame, double h, const double *force)
{
    toda_frame_combine(frame, frame->y, frame->y, 1, &h, &force);
}

/* The last force of a step is the first of the next. */
static toda_status advance(void *self, toda_frame *frame, double dt, uint64_t steps,
                           toda_error *error)
{
    (void)self;
    (void)error;
    double *rest = frame->scratch[0];
    toda_frame_split_force(frame, frame->x, NULL, rest);
    for (uint64_t step = 0; step < steps; step++) {
        add(frame, dt / 2, rest);
        toda_frame_linear_flow(frame, dt, frame->x, frame->y);
        toda_frame_split_force(frame, frame->x, NULL, rest);
        add(frame, dt / 2, rest);
    }
    return TODA_OK;
}

/* A chain whose force depends on the momenta is refused now, and not in the first step. */
static toda_status create(toda_setup *setup, toda_error *error)
{
    const todai_model *model = setup->lattice->model;
    const bool hook_is_served = model->chain.hook_flags & TODA_HOOK_IGNORES_MOMENTA;
    return todai_model_require(model,
                               TODAI_TERMS_WITH_JACOBIAN | (hook_is_served ? TODAI_TERM_HOOK : 0),
                               setup->method->name, "use sv2symp", error);
}

const toda_method todai_trig2 = {.size = sizeof(toda_method),
                                 .name = "trig2",
                                 .summary = "Deuflhard's trigonometric method, exact if linear",
                                 .order = 2,
                                 .flags = TODA_METHOD_SYMPLECTIC | TODA_METHOD_REVERSIBLE |
                                          TODA_METHOD_NEEDS_LINEAR,
                                 .storage.scratch_arrays = 1,
                                 .advance = advance,
                                 .create = create};
