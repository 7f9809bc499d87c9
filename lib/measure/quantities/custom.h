/* The quantity that a function of the caller gives. */
#ifndef TODAI_MEASURE_CUSTOM_H
#define TODAI_MEASURE_CUSTOM_H

#include "measure/quantity.h"

toda_status todai_custom_new(const todai_quantity **made, toda_measure_fn measure, void *context,
                             toda_error *error);

#endif
