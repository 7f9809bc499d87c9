#ifndef TOOLS_TRUTH_H
#define TOOLS_TRUTH_H

#include "bench/sweep.h"

/* Initial data, and the solitary wave or periodic orbit that it is, if any. */
typedef struct initial_data {
    toda_lattice *lattice;
    toda_wave *wave;
} initial_data;

/* With --frequency, `data` is only a guess at the orbit. */
initial_data initial_data_from_flags(const char *data);
void initial_data_free(initial_data data);

/* Makes the references for the key's data, at `count` times from the key's on, or fails. `optional`
 * has the bits of further regions, which are left out if they are refused. */
void make_truth(const sweep *grid, run_key key, size_t count, initial_data data, uint64_t optional,
                const char *label, toda_reference **references);

#endif
