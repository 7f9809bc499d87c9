/* No stepper has an engine yet, so there is nothing to save or to sum. */
#include "steppers/engine/engine.h"

size_t todai_engine_saved_size(const toda_stepper *stepper)
{
    (void)stepper;
    return 0;
}

void todai_engine_save(const toda_stepper *stepper, double *words)
{
    (void)stepper, (void)words;
}

toda_status todai_engine_restore(toda_stepper *stepper, const double *words, size_t count,
                                 toda_error *error)
{
    (void)stepper, (void)words, (void)error;
    return count ? TODA_ERROR_FORMAT : TODA_OK;
}

bool todai_engine_start_sums(toda_stepper *stepper)
{
    (void)stepper;
    return false;
}

void todai_engine_stop_sums(toda_stepper *stepper)
{
    (void)stepper;
}

void todai_engine_peek_sums(const toda_stepper *stepper, double *temperature, double *currents)
{
    (void)stepper, (void)temperature, (void)currents;
}

void todai_engine_take_sums(toda_stepper *stepper, double *temperature, double *currents)
{
    (void)stepper, (void)temperature, (void)currents;
}
