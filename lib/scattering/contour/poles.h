/* The discrete Riemann-Hilbert problem: a block of sites from its poles. */
#ifndef TODAI_SCATTERING_POLES_H
#define TODAI_SCATTERING_POLES_H

#include "scattering/contour/contour.h"

typedef struct site_value {
    double a_minus_half, b, estimate;
} site_value;

/* Memory that one thread reuses from block to block. Start from zeros. */
typedef struct arena {
    double *entries;
    size_t capacity;
} arena;

void todai_arena_free(arena *memory);

/* Fills `c->span` values. Their estimates cover rounding alone, and are infinite where the system
 * is singular. False if out of memory. */
bool todai_poles_solve(const contour *c, arena *memory, site_value *values);

/* The number of real unknowns. */
static inline int poles_order(const contour *c)
{
    return c->real_count + 2 * c->node_count;
}

#endif
