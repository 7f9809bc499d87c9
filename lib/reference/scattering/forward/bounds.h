/* Where the radiation ends, and where everything does. */
#ifndef TODAI_SCATTERING_BOUNDS_H
#define TODAI_SCATTERING_BOUNDS_H

#include "reference/scattering/forward/data.h"

/* From `site` on, the loop at `depth` adds nothing, and only the poles within it count. */
typedef struct quiet_zone {
    double site, depth;
} quiet_zone;

/* Needs the solitons. */
void todai_bounds_fill(toda_scattering *data);

quiet_zone todai_quiet_zone(const orientation *o);

/* The first site from which the solution is below `threshold`. */
double todai_background_site(const orientation *o, double threshold);

/* How far ahead of a front that has gone `distance` sites its wave falls below NEGLIGIBLE. The wave
 * is Airy's function of twice the lead over distance^(1/3), and Ai(18) is 1e-23. The constant is
 * for short times, at which it is Bessel's. */
static inline double front_tail(double distance)
{
    return 9 * cbrt(distance) + 24;
}

#endif
