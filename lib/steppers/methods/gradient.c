/* Both methods kick by F + c dt^2 F' M^-1 F, the force of a modified potential, and are built from
 * the public frame calls alone. docs/methods.md derives their coefficients. */
#include "steppers/methods/gradient.h"

#include "core/status.h"
#include "model/model.h"
#include "state/lattice/state.h"

enum { FORCE, ACCELERATION, GRADIENT, SCRATCH_ARRAYS };

static void gradient_kick(toda_frame *frame, double h, double gradient_weight)
{
    double *const *work = frame->scratch;
    toda_frame_force(frame, frame->x, work[FORCE]);
    toda_frame_velocities(frame, work[FORCE], work[ACCELERATION]);
    toda_frame_jacobian(frame, frame->x, work[ACCELERATION], work[GRADIENT]);
    toda_frame_combine(frame, frame->y, frame->y, 2, (const double[]){h, h * gradient_weight},
                       (const double *const[]){work[FORCE], work[GRADIENT]});
}

/* The last force of a step is the first of the next. */
static toda_status advance_chin(void *self, toda_frame *frame, double dt, uint64_t steps,
                                toda_error *error)
{
    (void)self;
    (void)error;
    const double *force = frame->scratch[FORCE], sixth = dt / 6;
    toda_frame_force(frame, frame->x, frame->scratch[FORCE]);
    for (uint64_t step = 0; step < steps; step++) {
        toda_frame_combine(frame, frame->y, frame->y, 1, &sixth, &force);
        toda_frame_drift(frame, dt / 2, frame->x, frame->y);
        gradient_kick(frame, dt - 2 * sixth, dt * dt / 24);
        toda_frame_drift(frame, dt / 2, frame->x, frame->y);
        toda_frame_force(frame, frame->x, frame->scratch[FORCE]);
        toda_frame_combine(frame, frame->y, frame->y, 1, &sixth, &force);
    }
    return TODA_OK;
}

static toda_status advance_takahashi(void *self, toda_frame *frame, double dt, uint64_t steps,
                                     toda_error *error)
{
    (void)self;
    (void)error;
    for (uint64_t step = 0; step < steps; step++) {
        toda_frame_drift(frame, dt / 2, frame->x, frame->y);
        gradient_kick(frame, dt, dt * dt / 12);
        toda_frame_drift(frame, dt / 2, frame->x, frame->y);
    }
    return TODA_OK;
}

/* The flow of the commutator of drift and kick for a time 2 a b, up to terms of fourth order. */
static void commute(toda_frame *frame, double a, double b)
{
    static const double drifts[] = {1, -1, -1, 1}, kicks[] = {1, -1, -1, 1};
    for (int i = 0; i < 4; i++) {
        toda_frame_drift(frame, drifts[i] * a, frame->x, frame->y);
        toda_frame_kick(frame, kicks[i] * b, frame->x, frame->y);
    }
}

static toda_status preprocess(void *self, toda_frame *frame, double dt, toda_error *error)
{
    (void)self;
    (void)error;
    commute(frame, dt / 4, -dt / 12);
    return TODA_OK;
}

static toda_status postprocess(void *self, toda_frame *frame, double dt, toda_error *error)
{
    (void)self;
    (void)error;
    commute(frame, dt / 4, dt / 12);
    return TODA_OK;
}

/* The force must have a known gradient, and must not depend on the momenta. */
static toda_status create(toda_setup *setup, toda_error *error)
{
    const unsigned served = TODAI_TERMS_WITH_JACOBIAN;
    return todai_model_require(setup->lattice->model, served, setup->method->name, "use gauss4",
                               error);
}

const toda_method todai_chin4 = {.size = sizeof(toda_method),
                                 .name = "chin4",
                                 .summary = "Chin, 2 forces and a gradient",
                                 .order = 4,
                                 .flags = TODA_METHOD_SYMPLECTIC | TODA_METHOD_REVERSIBLE,
                                 .storage.scratch_arrays = SCRATCH_ARRAYS,
                                 .advance = advance_chin,
                                 .create = create};

const toda_method todai_takahashi4 = {.size = sizeof(toda_method),
                                      .name = "takahashi4",
                                      .summary =
                                          "Takahashi and Imada, processed, 1 force and a gradient",
                                      .order = 4,
                                      .flags = TODA_METHOD_SYMPLECTIC | TODA_METHOD_REVERSIBLE,
                                      .storage.scratch_arrays = SCRATCH_ARRAYS,
                                      .advance = advance_takahashi,
                                      .create = create,
                                      .preprocess = preprocess,
                                      .postprocess = postprocess};
