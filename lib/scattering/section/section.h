/* The inverse problem on a finite section of the lattice, for data too hard for the contours.
 *
 * Ends that are out of reach for the time asked change nothing, and make the whole spectrum
 * discrete. Each norming constant then gains the factor exp(2 lambda t) (Moser), and the lattice
 * is rebuilt from the poles alone, in double-double. No rounding is amplified, however strong the
 * reflection, but the cost grows as t^2. */
#ifndef TODAI_SCATTERING_SECTION_H
#define TODAI_SCATTERING_SECTION_H

#include "scattering/common/monitor.h"
#include "scattering/contour/poles.h"

#define MAX_SECTION 100000

/* The sites of a section that serves all those within `distance` of the centre. */
double todai_section_size(const toda_scattering *data, double time, double distance);

/* Fills `count` values from site `first`, counted from the centre. Reports `share` of the call's
 * work to the monitor. */
toda_status todai_section_solve(const toda_scattering *data, double time, int first, int count,
                                site_value *values, monitor *progress, double share,
                                toda_error *error);

#endif
