/* A quadratic energy of the nodes' displacements, as a network of springs. */
#ifndef TODAI_INITIAL_THERMAL_NETWORK_H
#define TODAI_INITIAL_THERMAL_NETWORK_H

#include "state/initial/thermal/gibbs.h"

/* The energy is the sum of link (q[j] - q[i])^2 / 2 + pin q[i]^2 / 2 - force q[i]. A node with an
 * infinite pin stays at 0. */
typedef struct todai_network {
    const todai_gibbs *gibbs;
    size_t range;  /* a node has links to this many after it, */
    size_t border; /* and to this many at the end, which close a ring */
    double *pins, *forces, *links;
} todai_network;

/* For links between nodes up to `range` apart. The caller frees `pins`. */
toda_status todai_network_new(todai_network *network, const todai_gibbs *gibbs, size_t range,
                              toda_error *error);
void todai_network_clear(const todai_network *network);
void todai_network_link(const todai_network *network, size_t i, size_t j, double stiffness);

/* Adds the couplings, expanded about q, or about rest if that is NULL. Those past the network's
 * range only pin their nodes. */
typedef enum todai_expansion {
    TODAI_EXACT,    /* with forces */
    TODAI_WEIGHTED, /* over the temperatures, and with no forces */
    TODAI_CONVEX    /* with forces, and the size of each curvature */
} todai_expansion;
void todai_network_couple(const todai_network *network, const double *q, todai_expansion how);

bool todai_network_has_forces(const todai_network *network);

/* Puts the minimum in q, or with `is_random` a draw from exp(-energy). It uses up the network. */
toda_status todai_network_solve(const todai_network *network, bool is_random, double *q,
                                toda_error *error);

#endif
