/* --average and --correlate: what the library measures inside a run. */
#ifndef TOOLS_MEASUREMENTS_H
#define TOOLS_MEASUREMENTS_H

#include "solve/output.h"
#include "solve/plots.h"
#include "solve/series.h"

typedef struct measurement {
    toda_measurement request;
    char name[48]; /* The quantity, or the pair. */
    indexing index;
    size_t values; /* About how many numbers it gives. */
} measurement;

typedef struct measurement_list {
    size_t count;
    measurement *items;
    bool are_correlations;
    series averaged; /* The observables, unless they are correlations. */
} measurement_list;

/* For a run of `members` chains like the probe's, from `start` to `end`. */
measurement_list measurements_from_flags(probe at, size_t members, double start, double end);

/* Measures the quantities that the library does not know by name. */
int measure_custom(const toda_lattice *lattice, int64_t first, size_t count, double *values,
                   void *context);

/* These take a table for each measurement. */
void averages_print(const measurement_list *list, toda_statistics *const *tables, output *out);
void averages_draw(const measurement_list *list, toda_statistics *const *tables,
                   const plot_request *plot, const char *title);
void correlations_print(const measurement_list *list, toda_statistics *const *tables, output *out);
void correlations_draw(const measurement_list *list, toda_statistics *const *tables,
                       const plot_request *plot, const char *title);

/* One row of a table. */
typedef struct estimates {
    size_t rows, columns; /* Of the table. */
    double *means, *errors;
} estimates;

estimates estimates_new(const toda_statistics *table);

void estimates_read(estimates *row, const toda_statistics *table, size_t index);
void estimates_free(estimates *row);

#endif
