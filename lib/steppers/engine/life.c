/* An engine's life cycle. */
#include <inttypes.h>

#include "core/memory.h"
#include "core/status.h"
#include "steppers/engine/state.h"

static void destroy(todai_resident *resident)
{
    todai_engine *engine = (todai_engine *)resident;
    todai_free(engine->strips);
    todai_free(engine->programs);
    todai_free(engine->bath_numbers);
    todai_free(engine);
}

static bool number_baths(todai_engine *engine)
{
    enum { FEW = 4 }; /* can be searched for */
    const toda_stepper_options *options = &engine->stepper->options;
    if (options->bath_count <= FEW)
        return true;
    engine->bath_numbers = todai_allocate(engine->lattice->count, sizeof *engine->bath_numbers);
    for (size_t i = 0; engine->bath_numbers && i < options->bath_count; i++)
        engine->bath_numbers[options->baths[i].site - engine->lattice->first] = (uint32_t)i + 1;
    return engine->bath_numbers != NULL;
}

toda_status todai_engine_choose(toda_stepper *stepper, toda_error *error)
{
    todai_engine described = {
        .resident = {.owners = 1, .publish = todai_engine_publish, .destroy = destroy},
        .lattice = stepper->lattice,
        .stepper = stepper,
        .kernels = stepper->kernels,
        .sum_units = {1, 1}};
    if (!todai_engine_describe(&described))
        return TODA_OK;
    /* A kernel that serves the opening moves also serves a step of any dt. */
    const bool is_fused = described.kernels->fused_number(&described.dynamics, true) &&
                          (described.bare_fused || !described.opening_count);
    const toda_status status = is_fused ? TODA_OK : todai_engine_write_programs(&described);
    if (status == TODA_ERROR_LIMIT)
        return TODA_OK;
    todai_engine *engine = stepper->engine =
        status == TODA_OK ? todai_allocate_small(1, sizeof *engine) : NULL;
    if (!engine) {
        todai_free(described.programs);
        return TODAI_OUT_OF_MEMORY(error, "a stepper");
    }
    *engine = described;
    if (engine->lattice->model->chain.ends == TODA_ENDS_INFINITE ||
        (number_baths(engine) && todai_engine_lay_out(engine)))
        return TODA_OK;
    return TODAI_FAIL(error, TODA_ERROR_MEMORY, "out of memory for a stepper on %zu sites",
                      engine->lattice->count);
}

void todai_engine_release(toda_stepper *stepper)
{
    todai_engine *engine = stepper->engine;
    if (!engine)
        return;
    todai_resident_lock(&engine->resident);
    engine->stepper = NULL;
    todai_resident_unlock(&engine->resident);
    todai_resident_release(&engine->resident);
    stepper->engine = NULL;
}

void todai_engine_unload(toda_stepper *stepper)
{
    if (stepper->engine)
        stepper->engine->is_loaded = false;
}

bool todai_engine_is_ready(const toda_stepper *stepper, double dt)
{
    const todai_engine *engine = stepper->engine;
    return engine->is_loaded && engine->dt == dt && !engine->orthonormalises && !engine->calls_user;
}

toda_status todai_engine_explain(toda_stepper *stepper, toda_status status, toda_error *error)
{
    const todai_engine *engine = stepper->engine;
    const toda_lattice *lattice = stepper->lattice;
    if (status == TODA_ERROR_CALLBACK) {
        const todai_user_failure failure = engine->programs->failure;
        engine->programs->failure.what = NULL;
        return TODAI_FAIL(error, status, "%s returned %d in the step from t = %.15g", failure.what,
                          failure.code, lattice->time);
    }
    return TODAI_FAIL(error, status,
                      "%s blew up in step %" PRIu64
                      ", from t = %.15g with dt = %g: %s is no longer finite",
                      stepper->method.name, lattice->steps + 1, lattice->time, engine->dt,
                      engine->vectors ? "the state or its tangent vector" : "the state");
}
