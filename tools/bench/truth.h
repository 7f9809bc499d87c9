#ifndef TOOLS_TRUTH_H
#define TOOLS_TRUTH_H

#include "bench/sweep.h"

/* Makes the references for the key's data, at `count` times from the key's on, or fails. `optional`
 * has the bits of further regions, which are left out if they are refused. */
void make_truth(const sweep *grid, run_key key, size_t count, const toda_lattice *data,
                uint64_t optional, const char *label, toda_reference **references);

#endif
