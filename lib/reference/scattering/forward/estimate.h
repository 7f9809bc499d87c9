/* The error estimate of a site: the method's own part, and those that the forward problem adds. */
#ifndef TODAI_SCATTERING_ESTIMATE_H
#define TODAI_SCATTERING_ESTIMATE_H

#include "reference/scattering/common/site.h"
#include "reference/scattering/forward/data.h"

/* What a solve is asked for. */
typedef struct query {
    const toda_scattering *data;
    toda_view view;
    double time;
    monitor *progress; /* May be NULL. */
} query;

/* The value of `states[index]`, to which a method has added `method_error` in the query's view. */
site_value todai_site_estimate(const query *q, const site_state *states, int count, int index,
                               spectral_error spectral, double method_error);

#endif
