/* The list of a stepper's measurements. */
#ifndef TODAI_MEASURE_MEASUREMENT_H
#define TODAI_MEASURE_MEASUREMENT_H

#include "measure/statistics/state.h"

/* NULL past the last. */
todai_measurement *todai_measurement_at(const toda_stepper *stepper, size_t index);

/* Like toda_stepper_measure(), but it does not try to read the quantity. */
toda_status todai_measurement_add(todai_measurement **added, toda_stepper *stepper,
                                  const toda_measurement *plan, toda_error *error);

/* The same for the quantities and indices of gauges, which the stepper shares if they serve its
 * chain. `earlier` may be NULL. */
toda_status todai_measure_gauges(toda_stepper *stepper, const toda_measurement *plan,
                                 todai_gauge *later, todai_gauge *earlier, toda_error *error);

/* toda_stepper_measure(), sharing the gauges of `other` where it can. */
toda_status todai_measure_like(toda_stepper *stepper, const toda_measurement *measurement,
                               const toda_stepper *other, toda_error *error);

/* Makes each measurement share a gauge, or those of another stepper, that reads what its own does.
 */
void todai_measurements_adopt(toda_stepper *stepper, todai_gauge *gauge);
void todai_measurements_share(toda_stepper *stepper, const toda_stepper *other);

/* Undoes the last toda_stepper_measure(), before any step. */
void todai_measurement_drop_last(toda_stepper *stepper);

#endif
