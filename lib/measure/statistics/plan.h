/* Checks a caller's toda_measurement, and makes its gauges. */
#ifndef TODAI_MEASURE_PLAN_H
#define TODAI_MEASURE_PLAN_H

#include "measure/gauge.h"

/* Fills in the plan's defaults. The second gauge is the origin's, and stays NULL if that is the
 * quantity itself. The caller releases the gauges even after a failure. */
toda_status todai_plan_read(toda_measurement *plan, todai_gauge *gauges[2],
                            const toda_measurement *given, const toda_stepper *stepper,
                            toda_error *error);

/* Makes a plan name the quantities and indices of these gauges, with text that they own. */
void todai_plan_name(toda_measurement *plan, todai_gauge *const gauges[2]);

/* Whether a correlation or a spectrum transforms along the chain, and does not take each index by
 * itself. A total counts as a ring of one site. */
bool todai_plan_is_spatial(const toda_measurement *plan, todai_gauge *const gauges[2],
                           const toda_lattice *lattice);

#endif
