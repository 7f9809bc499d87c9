/* The discrete half of the forward problem: from the data to its solitons. */
#ifndef TODAI_SCATTERING_SOLITONS_H
#define TODAI_SCATTERING_SOLITONS_H

#include "reference/scattering/forward/data.h"

toda_status todai_solitons_find(toda_scattering *data, monitor *progress, toda_error *error);

/* log of the product of squared Blaschke factors at zeta_j, over the other solitons that `chosen`
 * marks; over all if it is NULL. */
dd todai_log_interaction(const toda_scattering *data, int j, const bool *chosen);

/* log of gamma(t) zeta^(2 site) / (1 - zeta^2), which is 0 near a lone soliton's peak. */
dd todai_log_weight(const orientation *o, int j, double site);

#endif
