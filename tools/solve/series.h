/* Observables as a time series. A row is the time and then each column of --observe. */
#ifndef TOOLS_SERIES_H
#define TOOLS_SERIES_H

#include "solve/observables.h"

typedef struct series {
    size_t count; /* Of observables; 0 if there is no series. */
    observable *observables;
    size_t width; /* The numbers in a row. */
    double interval;
    probe instruments;
    double *kept; /* Rows for the picture. */
    size_t kept_rows;
} series;

bool series_needs_tangent(void);

/* --observe and --every. It fails at once if the stepper's chain lacks an observable. */
series series_from_flags(const toda_lattice *lattice, const toda_stepper *stepper);

toda_status series_measure(series *table, const toda_lattice *lattice, const toda_stepper *stepper,
                           double *row, toda_error *error);

/* `second`, such as ",member", follows the time. */
void series_print_header(const series *table, const char *second);
void series_print_row(const series *table, const double *row, const char *second);

void series_keep(series *table, const double *row);
void series_plot(const series *table, const char *path, const char *title);
void series_free(series *table);

#endif
