/* A list of observables, and the row that they make: the time, and then each one's columns. */
#ifndef TOOLS_SERIES_H
#define TOOLS_SERIES_H

#include "solve/observables.h"

typedef struct observable {
    const observable_kind *kind;
    site_range indices;     /* One column for each. */
    const toda_bath *baths; /* If it has a column for each of these, their sites are its indices. */
} observable;

typedef struct series {
    size_t count;
    observable *items;
    size_t width;     /* The numbers in a row. */
    site_range state; /* The sites of the item `state`, if it is there. */
    toda_view view;   /* And its view. */
} series;

typedef struct column_name {
    char text[48];
} column_name;

/* The items NAME or NAME:COUNT of the flag `name`. It reads --sites and --view if they apply. */
series series_from_flag(const char *name, probe at);

/* The observable whose last column is the one named by `text`, such as "mode_3". */
observable observable_of_column(const char *flag_name, const char *text, probe at);

/* Fails at once if the chain or the method cannot give one of the observables. */
void series_check(const series *table, toda_lattice *lattice, const toda_stepper *stepper);

toda_status series_measure(const series *table, probe at, double *row, toda_error *error);

column_name observable_column(const observable *what, size_t column);

/* Whether --observe has the item `name`. `count` gets K of NAME:K, or 0. */
bool is_observed(const char *name, size_t *count);

#endif
