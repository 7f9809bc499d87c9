/* Reading the heat that baths and collisions have moved. */
#include "core/status.h"
#include "steppers/baths/baths.h"
#include "steppers/driver/state.h"

static toda_status check_method(const toda_stepper *stepper, toda_error *error)
{
    if (todai_bath_scheme_of(&stepper->method) == TODAI_BATHS_NONE)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "%s tallies no heat; use obabo, baoab, nose-hoover or andersen",
                          stepper->method.name);
    return TODA_OK;
}

/* By entry; NULL if the next step is a fresh start. */
static const double *tally(const toda_stepper *stepper, size_t array)
{
    todai_lattice_refresh(stepper->lattice);
    return todai_stepper_is_current(stepper) ? stepper->history[array] : NULL;
}

toda_status toda_stepper_heat(const toda_stepper *stepper, double *heat, toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    TODAI_TRY(check_method(stepper, error));
    const toda_stepper_options *options = &stepper->options;
    if (options->bath_count == 0)
        return TODA_OK;
    TODAI_REQUIRE(heat, error);
    const double *by_entry = tally(stepper, TODAI_HISTORY_HEAT);
    for (size_t i = 0; i < options->bath_count; i++)
        heat[i] = by_entry ? by_entry[options->baths[i].site - stepper->lattice->first] : 0;
    return TODA_OK;
}

toda_status toda_stepper_exchanged(const toda_stepper *stepper, double *energies, toda_error *error)
{
    TODAI_REQUIRE(stepper, error);
    TODAI_REQUIRE(energies, error);
    if (stepper->options.exchange_rate == 0)
        return TODAI_FAIL(error, TODA_ERROR_UNSUPPORTED,
                          "this stepper has no momentum exchange: its exchange rate is 0");
    const double *by_entry = tally(stepper, stepper->storage.history_arrays - 1);
    for (ptrdiff_t i = 0; i < todai_lattice_live_bonds(stepper->lattice).to; i++)
        energies[i] = by_entry ? by_entry[i] : 0;
    return TODA_OK;
}
