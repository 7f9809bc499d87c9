/* A grid of runs, by data, method, time and step, and their scores. */
#ifndef TOOLS_SWEEP_H
#define TOOLS_SWEEP_H

#include <stdio.h>

#include "common/methods.h"

/* A run that is left out stays pending. */
typedef enum run_state { RUN_PENDING, RUN_SCORED, RUN_FAILED } run_state;

typedef struct run_result {
    run_state state;
    double seconds; /* Processor time of the stepping. */
    toda_score score;
} run_result;

/* An index on each axis. `dt` is also the index of a tolerance; see sweep_tolerance(). */
typedef struct run_key {
    size_t data, method, time, dt;
} run_key;

typedef enum sweep_format { FORMAT_TABLE, FORMAT_CSV } sweep_format;
typedef enum sweep_figure {
    FIGURE_DT,
    FIGURE_TIME,
    FIGURE_SITES,
    FIGURE_GROWTH,
    FIGURE_FORCES,
    FIGURE_ENERGY
} sweep_figure;

enum { MOST_REGIONS = TODA_REGION_WHOLE + 1 };

typedef struct region_list {
    size_t count;
    toda_region items[MOST_REGIONS];
} region_list;

typedef struct sweep {
    word_list data;
    method_list methods;
    number_list times;
    number_list dts;
    number_list tolerances; /* Empty unless there are several. */
    bool has_free_steps;    /* Adaptive methods run with no bound on their step. */
    bool is_finite;
    region_list regions;
    toda_convention convention;
    toda_solver solver;
    sweep_format format;
    bool shows_cost;
    const char *plot; /* Or NULL. */
    sweep_figure figure;
    int threads;
    size_t count;
    run_result *results;
} sweep;

/* Reads --convention, --format, --threads, --plot and --figure, and takes the paper's regions. The
 * axes must be set, and `convention` to its default. */
void sweep_read_flags(sweep *grid);

/* After that, reads --regions and --reference. */
void sweep_read_truth(sweep *grid);

#define REGIONS_FLAG                                                                               \
    {                                                                                              \
        "regions", "LIST", "soliton, dispersive, soliton-right, dispersive-right, chain, whole",   \
            NULL                                                                                   \
    }
#define CONVENTION_FLAG                                                                            \
    {                                                                                              \
        "convention", "NAME", "stated (default): the paper's text; tables: its numbers", NULL      \
    }
#define REFERENCE_FLAG                                                                             \
    {                                                                                              \
        "reference", "NAME", "quickest (default), auto, ist, extended or wave", NULL               \
    }

#define FREQUENCY_FLAG                                                                             \
    {                                                                                              \
        "frequency", "W", "start on the periodic orbit near the data, as toda orbit finds it",     \
            NULL                                                                                   \
    }

/* Makes room for the results, once the axes, the regions and the figure are final. */
void sweep_prepare(sweep *grid);

/* Cell 2i is a in region i of the list, and cell 2i + 1 is b. It is all zeros if there is none. */
const toda_cell *sweep_cell(const sweep *grid, const run_result *result, size_t cell);

/* Whether the reference of a run that was scored had region i of the list. */
bool sweep_has_region(const sweep *grid, const run_result *result, size_t region);

/* Runs are numbered with the time varying fastest. */
run_key sweep_key(const sweep *grid, size_t run);
run_result *sweep_result(const sweep *grid, run_key key);

/* With several tolerances, adaptive methods run at each of those, and the others at each step. The
 * two lists share one axis, as long as the longer. */
size_t sweep_settings(const sweep *grid);
bool sweep_has_run(const sweep *grid, run_key key);

/* These are 0 for a run that has none from its list. */
double sweep_dt(const sweep *grid, run_key key);
double sweep_tolerance(const sweep *grid, run_key key);

/* Such as "dt = 0.01" or "tol = 1e-09", for the caller to free. */
char *sweep_setting_name(const sweep *grid, run_key key);

/* Roughly in proportion to the work of a run's steps from 0 to `time`. */
double sweep_cost(const sweep *grid, run_key key, double time);

/* Such as "quad, rk4, T = 1000, dt = 0.01", for the caller to free. */
char *sweep_run_name(const sweep *grid, run_key key);

/* In the columns of the published errors. Pending runs are left out. */
void sweep_write_csv(const sweep *grid, FILE *file);

/* The table or the CSV, on stdout. */
void sweep_print(const sweep *grid);

/* Any figure but the errors by site. */
void sweep_plot(const sweep *grid);

/* Errors by site. There is a state for each run, and a reference for each data and time. */
void sweep_plot_sites(const sweep *grid, toda_lattice *const *states,
                      toda_reference *const *references);

/* Where the reference of a run is among those. */
size_t sweep_reference_index(const sweep *grid, run_key key);

#endif
