/* A quantity that a user's formula defines, from each site's q, p, r and energy e. */
#ifndef TODAI_MEASURE_DEFINED_H
#define TODAI_MEASURE_DEFINED_H

#include "measure/quantity.h"

/* In both, the name is the first `length` bytes, and NULL definitions are the chain's own. */

bool todai_is_defined(const char *name, size_t length, const char *definitions,
                      const toda_lattice *lattice);

/* It is a total if every variable is inside a sum. It must not outlive the lattice's model. */
toda_status todai_defined_new(const todai_quantity **made, const char *name, size_t length,
                              const char *definitions, const toda_lattice *lattice,
                              toda_error *error);

#endif
