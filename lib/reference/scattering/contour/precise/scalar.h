/* The scalar problem of contour/outer.h, in triple-double. */
#ifndef TODAI_SCATTERING_PRECISE_SCALAR_H
#define TODAI_SCATTERING_PRECISE_SCALAR_H

#include "reference/scattering/contour/precise/state.h"

/* To an absolute `tolerance` in log T_r. False if log T cannot be resolved, or work must end. */
bool todai_precise_outer_build(precise_state *s, double tolerance);

/* todai_outer_log() at up to FULL_ORDER points, each given as exp(-offset) - 1. */
void todai_precise_outer_log(precise_state *s, int count, const ctriple *excess, ctriple *logs);

triple todai_precise_outer_log_at_origin(const precise_state *s);

/* The seconds that todai_precise_outer_log() takes at one point. */
static inline double outer_seconds(const precise_state *s)
{
    return 5e-6 * (s->outer.count + 2);
}

#endif
