/* Reads one quantity from a lattice. */
#ifndef TODAI_STATISTICS_QUANTITIES_H
#define TODAI_STATISTICS_QUANTITIES_H

#include <stdbool.h>
#include <toda/observables.h>
#include <toda/statistics.h>

typedef enum todai_indexing {
    TODAI_TOTAL,
    TODAI_BY_PARTICLE,
    TODAI_BY_BOND,
    TODAI_BY_MODE,
    TODAI_BY_INTEGRAL,
    TODAI_BY_BATH,
    TODAI_BY_USER
} todai_indexing;

typedef struct todai_gauge {
    toda_quantity quantity;
    const toda_measurement *plan; /* has the indices and the user's function */
    toda_modes *modes;            /* made at the first need, like `parts` */
    double *parts;
    size_t part_count;
} todai_gauge;

/* The quantity must be one that has a name. */
todai_indexing todai_quantity_indexing(toda_quantity quantity);

/* Whether it is the growth of one of the stepper's tallies, and no function of the state. */
bool todai_quantity_is_tallied(toda_quantity quantity);

/* Checks a plan's `first` and `count`, and fills in their defaults. */
toda_status todai_quantity_choose_indices(toda_measurement *plan, const toda_stepper *stepper,
                                          const toda_lattice *lattice, toda_error *error);

/* Writes the plan's `count` values, of any quantity that is not tallied. */
toda_status todai_gauge_read(todai_gauge *gauge, const toda_lattice *lattice, double *values,
                             toda_error *error);

void todai_gauge_free(todai_gauge *gauge);

#endif
