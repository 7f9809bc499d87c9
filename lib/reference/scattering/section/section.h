/* The inverse problem on a finite section of the lattice.
 *
 * Ends that are out of reach for the time asked change nothing, and make the whole spectrum
 * discrete. Each norming constant then gains the factor exp(2 lambda t), and the lattice is rebuilt
 * from the poles alone, in double-double. No rounding is amplified, however strong the reflection,
 * but the cost grows as t^2. Sites count from the data's centre. */
#ifndef TODAI_SCATTERING_SECTION_H
#define TODAI_SCATTERING_SECTION_H

#include "reference/scattering/forward/estimate.h"

/* The most sites in a section. It then takes a minute or two, and 30 MB. */
#define MAX_SECTION 100000

/* The seconds of modelled work for sites `first` to `last`; infinite past MAX_SECTION. */
double todai_section_seconds(const toda_scattering *data, double time, int64_t first, int64_t last);

/* Fills `count` values from site `first`, on up to two threads. Reports `share` of the call's work
 * to the query's monitor. */
toda_status todai_section_solve(const query *q, int64_t first, int count, site_value *values,
                                int threads, double share, toda_error *error);

#endif
