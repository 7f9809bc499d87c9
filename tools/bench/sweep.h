/* A grid of runs, by data, method, time and step, and their scores. */
#ifndef TOOLS_SWEEP_H
#define TOOLS_SWEEP_H

#include <stdio.h>

#include "common/methods.h"

typedef enum run_state { RUN_PENDING, RUN_SCORED, RUN_FAILED } run_state;

typedef struct run_result {
    run_state state;
    double seconds; /* Processor time of the stepping. */
    toda_score score;
} run_result;

/* An index on each axis. */
typedef struct run_key {
    size_t data, method, time, dt;
} run_key;

typedef enum sweep_format { FORMAT_TABLE, FORMAT_CSV } sweep_format;
typedef enum sweep_figure { FIGURE_DT, FIGURE_TIME, FIGURE_SITES } sweep_figure;

typedef struct sweep {
    word_list data;
    method_list methods;
    number_list times;
    number_list dts;
    bool has_free_steps; /* Adaptive methods run with no bound on their step. */
    bool is_finite;      /* The chain has one region rather than two. */
    toda_convention convention;
    sweep_format format;
    const char *plot; /* Or NULL. */
    sweep_figure figure;
    int threads;
    size_t count;
    run_result *results;
} sweep;

/* Reads --convention, --format, --threads and --plot, and makes room for the results. The axes
 * must be set, and `convention` to its default. */
void sweep_prepare(sweep *grid);

/* Runs are numbered with the time varying fastest. */
run_key sweep_key(const sweep *grid, size_t run);
run_result *sweep_result(const sweep *grid, run_key key);

double sweep_dt(const sweep *grid, run_key key);
size_t sweep_regions(const sweep *grid);
toda_region sweep_region(const sweep *grid, size_t index);

/* Roughly in proportion to the work of a run's steps from 0 to `time`. */
double sweep_cost(const sweep *grid, run_key key, double time);

/* Such as "quad, rk4, T = 1000, dt = 0.01", for the caller to free. */
char *sweep_run_name(const sweep *grid, run_key key);

/* In the columns of the published errors. Pending runs are left out. */
void sweep_write_csv(const sweep *grid, FILE *file);

/* The table or the CSV, on stdout. */
void sweep_print(const sweep *grid);

/* Error against dt or against run time. */
void sweep_plot(const sweep *grid);

/* Errors by site. There is a state for each run, and a reference for each data and time. */
void sweep_plot_sites(const sweep *grid, toda_lattice *const *states,
                      toda_reference *const *references);

/* Where the reference of a run is among those. */
size_t sweep_reference_index(const sweep *grid, run_key key);

#endif
