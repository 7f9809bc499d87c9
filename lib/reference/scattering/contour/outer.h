/* The scalar problem. The radiation that has passed a site transmits as T_r, the outer function
 * with |T_r| = |T| on the arc through -1 between the junction and its conjugate, and 1 elsewhere.
 * Dividing by it leaves triangular jumps. Points are z = -exp(-(i angle + offset)), so that an
 * offset of 0 is the junction. */
#ifndef TODAI_SCATTERING_OUTER_H
#define TODAI_SCATTERING_OUTER_H

#include "reference/scattering/forward/data.h"

#define OUTER_PANELS 64

typedef struct outer_panel {
    double low, high; /* Of r, where z = junction (1 - r). */
    double r[SAMPLES];
    cplx weighted[SAMPLES]; /* log T without its poles, times the rule's weights. */
} outer_panel;

typedef struct outer_function {
    const orientation *orientation;
    double angle;
    double largest; /* Of |log T|. */
    double nu;      /* -log|T| / pi at the junction. */
    int count;
    outer_panel panels[OUTER_PANELS];
} outer_function;

/* False if log T cannot be resolved. */
bool todai_outer_build(outer_function *outer, const orientation *o, double angle);

/* log T_r on the side of z = 1; log(T_r / T), with T's poles divided out, on the side of -1. The
 * sides meet on the radii to the junction and its conjugate. */
cplx todai_outer_log(const outer_function *outer, cplx offset);

/* log T(0) with its poles divided out, and log T_r(0). */
triple todai_outer_log_whole(const toda_scattering *data);
double todai_outer_log_at_origin(const outer_function *outer);

#endif
