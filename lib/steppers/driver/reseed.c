/* A new seed for a stepper's noise and its tangent vectors. */
#include "core/status.h"
#include "steppers/driver/state.h"
#include "steppers/tangent/tangent.h"

toda_status toda_stepper_reseed(toda_stepper *stepper, uint64_t seed, toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    TODAI_TRY(todai_lattice_check_idle(stepper->lattice, error));
    todai_lattice_refresh(stepper->lattice);
    stepper->options.seed = seed;
    stepper->started = false;
    if (todai_tangent_of(stepper))
        todai_tangent_draw_start(todai_tangent_of(stepper), stepper->lattice, seed);
    return TODA_OK;
}
