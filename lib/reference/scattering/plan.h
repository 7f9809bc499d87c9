/* Which method serves which sites of one call. */
#ifndef TODAI_SCATTERING_PLAN_H
#define TODAI_SCATTERING_PLAN_H

#include "reference/scattering/forward/estimate.h"

typedef struct point {
    double time;
    int64_t site;
    size_t index; /* In the caller's arrays. */
} point;

typedef struct request {
    const toda_scattering *data;
    toda_view view;
    size_t count;
    const point *points; /* By time and site; NULL for a run of sites from `start`. */
    point start;
    double *x, *y, *estimate; /* The caller's; any may be NULL. */
} request;

/* The point with the largest estimate. */
typedef struct worst_point {
    point where;
    site_value value;
} worst_point;

/* Fills the caller's arrays with the best values that it finds, also after a failure. A missed
 * tolerance is no failure here. */
toda_status todai_plan_serve(const request *r, monitor *progress, worst_point *worst,
                             toda_error *error);

#endif
