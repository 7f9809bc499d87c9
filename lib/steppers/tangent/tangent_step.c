/* The derivative of a drift and a kick is a drift and a kick of a harmonic chain whose springs are
 * the curvatures s V''(r). So the vector runs on the same kernel as the state. */
#include <math.h>
#include <string.h>

#include "core/status.h"
#include "kernels/float_mode.h"
#include "steppers/driver/stepper.h"
#include "steppers/engine/families.h"
#include "steppers/plain/frame.h"
#include "steppers/tangent/tangent.h"

/* Rescaling goes by the stepper's age, so that the bits do not depend on the calls. */
enum { STEPS_BETWEEN_RESCALINGS = 32 };

typedef struct motion {
    toda_frame *frame;
    todai_segment *segment;
    todai_medium chain, linear;
    double *curvatures;
} motion;

static void sweep(const motion *m, const todai_medium *medium, double *x, double *y,
                  const todai_stage *stage)
{
    const ptrdiff_t count = m->segment->count;
    const bool ring = m->segment->ring;
    if (ring) {
        x[-1] = x[count - 1];
        y[-1] = y[count - 1];
        y[count] = y[0];
    }
    const todai_sweep pass = {medium, {0, todai_grain_ceil(count)}, x, y, x, y};
    m->segment->kernels->splitting_sweep(&pass, stage);
    if (ring)
        x[-1] = y[-1] = y[count] = 0;
}

static toda_status move_by_callback(const motion *m, const todai_stage *stage, toda_error *error)
{
    toda_frame *frame = m->frame;
    if (stage->early_drift != 0)
        toda_frame_drift(frame, stage->early_drift, frame->x, frame->y);
    toda_frame_drift(frame, stage->drift, frame->x, frame->y);
    if (stage->kick == 0)
        return TODA_OK;
    toda_frame_force(frame, frame->x, m->curvatures);
    const double *force = m->curvatures;
    toda_frame_combine(frame, frame->y, frame->y, 1, &stage->kick, &force);
    toda_frame_combine(frame, frame->y, frame->y, 1, &stage->late_kick, &force);
    if (m->segment->fault.status != TODA_OK)
        return TODA_ERROR_CALLBACK;
    return toda_lattice_potential(((todai_frame *)frame)->stepper->lattice, frame->first,
                                  (size_t)m->chain.bonds.to, frame->x, NULL, NULL, m->curvatures,
                                  error);
}

static toda_status move(const motion *m, const todai_stage *stage, toda_error *error)
{
    toda_frame *frame = m->frame;
    if (m->segment->model || m->segment->user) {
        TODAI_TRY(move_by_callback(m, stage, error));
    } else {
        sweep(m, &m->chain, frame->x, frame->y, stage);
        if (stage->kick != 0)
            m->segment->kernels->curvatures(&m->chain.law, m->chain.springs, frame->x,
                                            m->curvatures, m->chain.bonds.to);
    }
    if (m->segment->ring)
        m->curvatures[-1] = m->curvatures[frame->count - 1];
    sweep(m, &m->linear, frame->history[0], frame->history[1], stage);
    return TODA_OK;
}

static toda_status keep_in_range(const motion *m, bool may_rescale, toda_error *error)
{
    toda_frame *frame = m->frame;
    const todai_kernels *kernels = m->segment->kernels;
    const double size = kernels->magnitude(frame->history[0], m->segment->count) +
                        kernels->magnitude(frame->history[1], m->segment->count);
    if (!isfinite(size))
        return TODAI_FAIL(error, TODA_ERROR_BLOWUP,
                          "the state or its tangent vector blew up in the step from t = %.15g",
                          frame->time);
    if (!may_rescale || (size > 0x1p-64 && size < 0x1p64))
        return TODA_OK;
    int twos;
    frexp(size, &twos);
    for (int part = 0; part < 2; part++)
        for (size_t i = 0; i < frame->count; i++)
            frame->history[part][i] = ldexp(frame->history[part][i], -twos);
    frame->values[TODAI_TANGENT_TWOS] += twos;
    return TODA_OK;
}

static toda_status run(const motion *m, const toda_splitting *table, double dt, uint64_t steps,
                       toda_error *error)
{
    for (uint64_t age = m->frame->age, end = age + steps; age < end;) {
        const uint64_t due = STEPS_BETWEEN_RESCALINGS - age % STEPS_BETWEEN_RESCALINGS;
        const uint64_t batch = due < end - age ? due : end - age;
        todai_splitting_cursor cursor = {table, dt, (int64_t)batch, 0};
        for (todai_stage stage; todai_splitting_take(&cursor, &stage, 1);)
            TODAI_TRY(move(m, &stage, error));
        TODAI_TRY(keep_in_range(m, batch == due, error));
        age += batch;
    }
    return TODA_OK;
}

toda_status todai_tangent_advance(void *self, toda_frame *frame, double dt, uint64_t steps,
                                  toda_error *error)
{
    const todai_tangent *tangent = self;
    if (frame->age == 0) {
        for (int part = 0; part < 2; part++)
            memcpy(frame->history[part], tangent->start[part], frame->count * sizeof(double));
        frame->values[TODAI_TANGENT_START_LOG] = tangent->start_log;
        frame->values[TODAI_TANGENT_START_TIME] = frame->time;
    }
    todai_segment *segment = &((todai_frame *)frame)->segment;
    motion m = {frame, segment, segment->medium, segment->medium, frame->scratch[0]};
    if (segment->ring)
        m.chain.bonds.from = m.linear.bonds.from = -1;
    m.linear.law = (todai_law){TODAI_LAW_POLYNOMIAL, {1}};
    m.linear.springs = m.curvatures;
    if (!m.linear.inverse_masses)
        m.linear.inverse_masses = tangent->ones;
    m.curvatures[frame->count - 1] = 0; /* a free end's missing bond */
    if (segment->model || segment->user)
        return run(&m, tangent->table, dt, steps, error);
    const todai_float_mode mode = todai_float_mode_enter();
    const toda_status status = run(&m, tangent->table, dt, steps, error);
    todai_float_mode_restore(mode);
    return status;
}
