/* From a user's text to quantities. gauge.h declares the calls that make gauges of them. */
#ifndef TODAI_MEASURE_NAMES_H
#define TODAI_MEASURE_NAMES_H

#include "measure/quantity.h"

/* The quantity of a name such as "energy", "modes:3" or one of the definitions, and its count, or 0
 * if it has none. The caller passes it to todai_gauge_new() or drops it. */
toda_status todai_quantity_find(const todai_quantity **quantity, size_t *count, const char *name,
                                const char *definitions, const toda_lattice *lattice,
                                toda_error *error);

#endif
