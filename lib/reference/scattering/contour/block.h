/* A block of sites by the Riemann-Hilbert problem, with error estimates. */
#ifndef TODAI_SCATTERING_BLOCK_H
#define TODAI_SCATTERING_BLOCK_H

#include "reference/scattering/contour/poles.h"
#include "reference/scattering/contour/precise/precise.h"
#include "reference/scattering/forward/bounds.h"
#include "reference/scattering/forward/estimate.h"

/* What one thread keeps between blocks. Start from zeros. */
typedef struct workspace {
    query query;
    orientation orientation;
    quiet_zone quiet; /* Of `orientation`. */
    double goal;      /* The estimate that is good enough. */
    double budget;    /* In seconds of modelled work. */
    double spent;
    int sites_left; /* That the budget must pay for. */
    bool out_of_memory;
    contour contour;
    node_list nodes;
    arena memory;
    precise_state *precise; /* Made when first needed. */
} workspace;

void todai_workspace_free(workspace *w);

typedef struct block {
    double first; /* In the workspace's orientation. */
    int span;
    double worst; /* The largest estimate that a better solve could lower. */
    /* With the signs of the lattice itself, but in the order of the orientation. */
    site_value values[MAX_SPAN];
} block;

/* Each lowers the block's span to what one contour serves. */
void todai_block_solve(workspace *w, block *result);
void todai_block_solve_precisely(workspace *w, block *result);

#endif
