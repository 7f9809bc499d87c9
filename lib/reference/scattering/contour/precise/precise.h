/* The Riemann-Hilbert problem on a contour, in triple-double.
 *
 * Where little is transmitted, the jumps are large and the solution comes from their
 * cancellation: errors grow by more than 1 / |T|. Triple-double has 31 digits more to lose. It also
 * serves tall solitons, and contours with more nodes than a dense matrix can hold. */
#ifndef TODAI_SCATTERING_PRECISE_H
#define TODAI_SCATTERING_PRECISE_H

#include "reference/scattering/common/monitor.h"
#include "reference/scattering/common/site.h"
#include "reference/scattering/contour/contour.h"

/* Memory that one thread reuses from block to block. */
typedef struct precise_state precise_state;

/* NULL if out of memory. */
precise_state *todai_precise_new(void);
void todai_precise_free(precise_state *s);

typedef struct precise_job {
    double tolerance; /* Of the quadrature. */
    double budget;    /* In seconds of modelled work. */
    monitor *progress;
    double seconds;   /* Out: the work done, which is over the budget if that ended it. */
    dd log_passed;    /* Out: log T_r(0)^2. */
    limitation cause; /* Out: why it failed, if it did. */
} precise_job;

/* How much a relative error in the jumps is likely to grow. Rounding within the elimination grows
 * by the largest jump as well. */
double todai_precise_amplification(const contour *c);

/* What one solve is likely to cost. */
double todai_precise_seconds(const contour *c);

/* Fills states as todai_poles_solve() does, from a contour that has been laid. */
bool todai_precise_solve(precise_state *s, contour *c, precise_job *job, site_state *states);

#endif
