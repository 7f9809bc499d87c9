/* The discrete Riemann-Hilbert problem in double: a block of sites from its poles. */
#ifndef TODAI_SCATTERING_POLES_H
#define TODAI_SCATTERING_POLES_H

#include "reference/scattering/common/site.h"
#include "reference/scattering/contour/nodes.h"

/* Memory that one thread reuses from block to block. Start from zeros. */
typedef struct arena {
    double *entries;
    size_t capacity;
} arena;

void todai_arena_free(arena *memory);

/* Fills `c->span` states, as the contour's orientation sees them, and their rounding errors. In
 * place of q it gives what the poles add to log of the product of 4a^2 from the site on. States
 * are NaN where the system is singular. False if out of memory. */
bool todai_poles_solve(const contour *c, const node_list *list, arena *memory, site_state *states,
                       site_error *errors);

/* The number of real unknowns. */
static inline int poles_order(const contour *c, const node_list *list)
{
    return c->real_count + 2 * list->count;
}

#endif
