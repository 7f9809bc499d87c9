/* The list of a stepper's measurements. */
#ifndef TODAI_STATISTICS_MEASUREMENT_H
#define TODAI_STATISTICS_MEASUREMENT_H

#include "statistics/state.h"

/* NULL past the last. */
todai_measurement *todai_measurement_at(const toda_stepper *stepper, size_t index);

/* Like toda_stepper_measure(), but it does not try to read the quantity. */
toda_status todai_measurement_add(todai_measurement **added, toda_stepper *stepper,
                                  const toda_measurement *plan, toda_error *error);

/* Undoes the last toda_stepper_measure(), before any step. */
void todai_measurement_drop_last(toda_stepper *stepper);

#endif
