/* A chain's couplings, linearised about rest. */
#ifndef TODAI_MODES_LINKS_H
#define TODAI_MODES_LINKS_H

#include "model/model.h"

/* Nodes are the walls and the particles, from the left. Pair i at the distance d joins the nodes i
 * and i + d. All zeros is a chain without couplings. */
typedef struct todai_links {
    const todai_model *model; /* shared */
    size_t range;
    bool is_uniform;     /* all pairs at one distance are equal */
    double *stiffnesses; /* by distance from 1, and then by pair unless they are uniform */
    double *room;        /* for two numbers at each node, and one node more */
} todai_links;

/* The caller frees the links whether or not this succeeds. */
toda_status todai_links_new(todai_links *links, const todai_model *model, toda_error *error);
void todai_links_free(const todai_links *links);

/* Whether a model has the couplings of these links. */
bool todai_links_match(const todai_links *links, const todai_model *model);

/* Adds the couplings to a symmetric matrix of stiffnesses, which has a row for each particle. */
void todai_links_add_matrix(const todai_links *links, double *matrix);

/* Twice the energy of the particles' displacements. */
double todai_links_quadratic(const todai_links *links, const double *q);

/* Returns the force on each particle for these strains of the bonds, in the links' room. */
const double *todai_links_forces(const todai_links *links, const double *strain);

#endif
