/* Keeps the engine's tangent vectors within range, and apart. */
#include <string.h>

#include "core/status.h"
#include "steppers/engine/state.h"
#include "steppers/tangent/tangent.h"

/* By a power of two, which is exact, and at fixed ages, so that no bit depends on the calls. */
void todai_engine_rescale_vector(todai_engine *engine)
{
    const int first = engine->dynamics.place[TODAI_TANGENTS];
    double size = 0;
    todai_engine_fill_halos(engine);
    for (const todai_strip *strip = engine->strips; strip < todai_strips_end(engine); strip++)
        for (int place = first; place < first + 2; place++) {
            const double largest = engine->kernels->magnitude(
                todai_strip_array(strip, place), strip->block.rows * engine->kernels->lanes);
            size = largest > size ? largest : size;
        }
    if ((size > 0x1p-64 && size < 0x1p64) || !isnormal(size))
        return;
    const int exponent = ilogb(size);
    const double factor = ldexp(1, -exponent);
    for (int place = first; place < first + 2; place++)
        todai_engine_multiply(engine, place, factor);
    engine->now.tangent_log2_scale += exponent;
}

/* Returns false, and changes nothing, if the vectors cannot be told apart. */
static bool orthonormalise_in_place(todai_engine *engine, double *growths)
{
    double lengths[TODA_MAX_TANGENTS];
    if (!engine->has_snapshot)
        todai_engine_keep_snapshot(engine);
    const todai_float_mode mode = todai_engine_enter(engine);
    const bool are_apart = todai_engine_kernels_of(engine)->orthonormalise(
        &engine->strips->block, &engine->dynamics, engine->vectors, engine->momentum_unit, lengths);
    if (!are_apart)
        todai_engine_replay_to(engine, engine->now.steps);
    for (int k = 0; are_apart && k < engine->vectors; k++)
        growths[k] += log(lengths[k]);
    todai_float_mode_restore(mode);
    engine->has_snapshot = false;
    todai_resident_mark_ahead(&engine->resident);
    return are_apart;
}

/* This comes before a step rather than after one, so that a failure has nothing to take back. A
 * reader makes its own copy orthonormal, and sees no difference. */
toda_status todai_engine_orthonormalise(toda_stepper *stepper, uint64_t *steps, toda_error *error)
{
    todai_engine *engine = stepper->engine;
    if (!engine->orthonormalises)
        return TODA_OK;
    const todai_tangent *tangent = todai_tangent_of(stepper);
    const uint64_t age = stepper->progress.age, left = tangent->period - age % tangent->period;
    *steps = *steps < left ? *steps : left;
    if (age == 0 || left != tangent->period)
        return TODA_OK;
    /* A longer chain's sums are taken in site order, so that no bit depends on its strips. */
    if (tangent->kind == TODAI_TANGENT_ORTHONORMAL &&
        stepper->lattice->count <= TODAI_ALWAYS_ONE_STRIP && !engine->calls_user &&
        orthonormalise_in_place(engine, stepper->values + TODAI_TANGENT_GROWTHS))
        return TODA_OK;
    const size_t bytes = stepper->storage.history_values * sizeof(double);
    todai_lattice_refresh(stepper->lattice);
    memcpy(stepper->next_values, stepper->values, bytes);
    toda_error cause;
    const toda_status status =
        todai_tangent_renormalise(tangent, stepper->history, stepper->next_values, &cause);
    if (status != TODA_OK) {
        todai_resident_mark_ahead(&engine->resident);
        return TODAI_FAIL(error, status, "before the step from t = %.15g, %.400s",
                          stepper->lattice->time, cause.message);
    }
    memcpy(stepper->values, stepper->next_values, bytes);
    todai_engine_take_vectors(engine);
    return TODA_OK;
}
