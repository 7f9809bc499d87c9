/* The random part of the initial data, and the seeds of an ensemble's members. */
#ifndef TOOLS_DRAWS_H
#define TOOLS_DRAWS_H

#include <toda/toda.h>

#include "common/flags.h"

typedef struct random_data {
    bool is_thermal;
    toda_thermal thermal;
    site_range modes; /* Those that get random phases, if any. */
    double energy;
    bool is_spread;
    double q_spread, p_spread;
    uint64_t seed; /* Of member 0. Each further member has the next. */
} random_data;

random_data random_data_from_flags(const char *data);
bool data_is_random(const random_data *draws);

/* Makes the draws of an ensemble's `member`. Any thread may call it. */
toda_status draw_data(const random_data *draws, toda_lattice *lattice, uint64_t member,
                      toda_error *error);

/* --seed and --streams. */
uint64_t seed_from_flags(uint64_t member);

toda_generator generator_from_flags(void);

#endif
