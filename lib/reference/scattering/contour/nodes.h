/* The poles that stand for a contour's jumps, in double. */
#ifndef TODAI_SCATTERING_NODES_H
#define TODAI_SCATTERING_NODES_H

#include "reference/scattering/contour/contour.h"

/* The matrix then takes 19 MB. With more, the precise solver is the quicker. */
#define MAX_NODES 768

/* A complex pole at q = -exp(-i angle) (1 + excess), with its weight at the site after the block.
 * Its conjugate is implied. */
typedef struct node {
    cplx excess, weight;
    double noise; /* Of the weight, relative. */
} node;

typedef struct node_list {
    double neglected; /* The weight of the panels left out. */
    int samples;      /* Of the jump, taken to find them. */
    int count;
    node nodes[MAX_NODES];
} node_list;

/* False if they do not fit. */
bool todai_nodes_place(const contour *c, double tolerance, node_list *list);

#endif
