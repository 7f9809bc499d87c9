/* A state as a table of sites, and as a picture. */
#ifndef TOOLS_PROFILE_H
#define TOOLS_PROFILE_H

#include <stdio.h>
#include <toda/toda.h>

#include "common/flags.h"

typedef struct profile {
    toda_view view;
    site_range sites; /* No sites stands for all that matter. */
    double *x;
    double *y;
    double *estimate; /* Or NULL. */
} profile;

/* --view and --sites, with no arrays yet. */
profile profile_from_flags(void);

/* Settles the sites for a state that occupies `occupied` on the chain of `lattice`, and makes room
 * for x and y. */
void profile_allocate(profile *table, const toda_lattice *lattice, site_range occupied);

profile profile_of_lattice(profile request, const toda_lattice *lattice);

/* Each line begins with `prefix`. */
void profile_write_header(const profile *table, const char *prefix, FILE *file);
void profile_write_rows(const profile *table, const char *prefix, FILE *file);

/* Prints it, draws it unless `plot` is NULL, and frees its arrays. */
void profile_publish(profile *table, const char *plot, const char *title, double time);

void profile_free(profile *table);

#endif
