#ifndef TODAI_SERIES_COLUMNS_H
#define TODAI_SERIES_COLUMNS_H

#include "core/span.h"
#include "formula/tape.h"

/* The values of a node that depends on the site alone, for `entries` sites from `first` on, and 0
 * outside `live`. The low parts follow if `is_precise`. NULL if memory is short. */
double *todai_column_new(const todai_tape *tape, todai_ref root, int64_t first, ptrdiff_t entries,
                         todai_span live, bool is_precise);

#endif
